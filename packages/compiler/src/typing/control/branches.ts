/** `if`, `if let` and `match`. */
import type * as ast from "../../syntax/ast.ts";
import type { Expr, MatchArm, Pattern } from "../../tree/expressions.ts";
import { BOOL, NEVER, type Type, UNIT } from "../../tree/types.ts";
import { discard } from "./blocks.ts";
import { literal, unit, wildcard } from "../build.ts";
import { report } from "../checker.ts";
import { type Context, fail, nested } from "../context.ts";
import { isUseful, missingCase } from "./exhaustiveness.ts";
import { check, infer } from "../expressions/expressions.ts";
import { type Alternative, unify } from "../expressions/operands.ts";
import { checkPattern } from "./patterns.ts";
import { hasError } from "../types/type-relations.ts";

type Bodies = (alternatives: readonly Alternative[]) => { values: Expr[]; type: Type };

const asStatements: Bodies = (alternatives) => {
  const values = alternatives.map(({ cx, syntax }) => discard(cx, syntax));
  return { values, type: values.every((value) => value.type === NEVER) ? NEVER : UNIT };
};

/** The test of an `if let` or a `while let`, and the context in which its names are bound. */
export function checkLetCondition(
  cx: Context,
  syntax: ast.Pattern,
  condition: ast.Expr,
): { scrutinee: Expr; pattern: Pattern; rest: Pattern; inner: Context } {
  const scrutinee = infer(cx, condition);
  const inner = nested(cx);
  const { pattern } = checkPattern(inner, syntax, scrutinee.type);
  return { scrutinee, pattern, rest: wildcard(pattern.type, pattern.span), inner };
}

function buildIf(cx: Context, syntax: ast.If, bodies: Bodies): Expr {
  const { span } = syntax;
  const test = syntax.pattern && checkLetCondition(cx, syntax.pattern, syntax.condition);
  const condition = test?.scrutinee ?? check(cx, syntax.condition, BOOL);
  const first = { cx: test?.inner ?? cx, syntax: syntax.then };
  const branches = syntax.otherwise
    ? bodies([first, { cx, syntax: syntax.otherwise }])
    : { ...asStatements([first]), type: UNIT };
  const [then, otherwise] = branches.values as [Expr, Expr?];
  const { type } = branches;
  if (!test) return { kind: "if", condition, then, otherwise, type, span };
  const end = unit({ ...span, start: span.end - 1 });
  const arms = [
    { pattern: test.pattern, body: then },
    { pattern: test.rest, body: otherwise ?? end },
  ];
  return { kind: "match", scrutinee: condition, arms, type, span };
}

function checkCoverage(cx: Context, syntax: ast.Match, scrutinee: Expr, arms: readonly MatchArm[]): void {
  const covered: Pattern[] = [];
  const search = { steps: 0, span: syntax.subject.span };
  for (const { pattern, guard } of arms) {
    if (cx.scope.module.origin === "source" && !isUseful(covered, pattern, search)) {
      report(cx.pass, "unreachable-pattern", pattern.span, "this arm can't be reached", {
        help: "earlier arms take every value that it matches; remove it",
      });
    }
    if (!guard) covered.push(pattern);
  }
  const missing = missingCase(covered, scrutinee.type, syntax.span);
  if (missing === undefined) return;
  fail(cx, "non-exhaustive-match", syntax.subject.span, `this \`match\` has no arm for \`${missing}\``, {
    help: `add one, or \`_ => …\`${arms.some((arm) => arm.guard) ? "; an arm with a guard does not count" : ""}`,
  });
}

function buildMatch(cx: Context, syntax: ast.Match, bodies: Bodies): Expr {
  const scrutinee = infer(cx, syntax.subject);
  if (scrutinee.type === NEVER) return scrutinee;
  const heads = syntax.arms.map((arm) => {
    const inner = nested(cx);
    const checked = checkPattern(inner, arm.pattern, scrutinee.type);
    return { ...checked, guard: arm.guard && check(inner, arm.guard, BOOL), cx: inner, syntax: arm.body };
  });
  const { values, type } = bodies(heads);
  const arms = heads.map(({ pattern, guard }, index) => ({ pattern, guard, body: values[index] }));
  if (!hasError(scrutinee.type) && heads.every((head) => head.isSound)) checkCoverage(cx, syntax, scrutinee, arms);
  return { kind: "match", scrutinee, arms, type, span: syntax.span };
}

export function checkMatches(cx: Context, syntax: ast.ExprOf<"matches">): Expr {
  const { span } = syntax;
  const { scrutinee, pattern, rest, inner } = checkLetCondition(cx, syntax.pattern, syntax.subject);
  const arms = [
    { pattern, guard: syntax.guard && check(inner, syntax.guard, BOOL), body: literal(true, BOOL, span) },
    { pattern: rest, body: literal(false, BOOL, span) },
  ];
  return scrutinee.type === NEVER ? scrutinee : { kind: "match", scrutinee, arms, type: BOOL, span };
}

export const checkIf = (cx: Context, syntax: ast.If, hint?: Type): Expr =>
  buildIf(cx, syntax, (branches) => unify(cx, branches, hint));
export const checkMatch = (cx: Context, syntax: ast.Match, hint?: Type): Expr =>
  buildMatch(cx, syntax, (arms) => unify(cx, arms, hint));
export const discardIf = (cx: Context, syntax: ast.If): Expr => buildIf(cx, syntax, asStatements);
export const discardMatch = (cx: Context, syntax: ast.Match): Expr => buildMatch(cx, syntax, asStatements);
