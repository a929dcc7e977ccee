/** Blocks, `let`, and expressions that stand as statements. */
import type * as ast from "../../syntax/ast.ts";
import type { Expr } from "../../tree/expressions.ts";
import { ownershipOf } from "../../tree/type-properties.ts";
import { unrefined } from "../../tree/type-structure.ts";
import { BOOL, ERROR, NEVER, tupleType, type Type, UNIT } from "../../tree/types.ts";
import { bindingsOf, changedPlaces, rootOf } from "../../tree/walk.ts";
import { copyTree } from "../rewrite.ts";
import { discardIf, discardMatch } from "./branches.ts";
import { bindTo, block, read, wildcard } from "../build.ts";
import { hasErrors, report } from "../checker.ts";
import { type Context, fail, nested } from "../context.ts";
import { check, infer } from "../expressions/expressions.ts";
import { checkIrrefutable, checkPattern } from "./patterns.ts";
import { asPrelude } from "../types/prelude.ts";
import { resolveType } from "../types/resolve-type.ts";
import { hasError } from "../types/type-relations.ts";

function checkLet(cx: Context, syntax: ast.Let): Expr {
  const { span } = syntax;
  const declared = syntax.type && resolveType(cx.checker, cx.scope, syntax.type);
  const value = !syntax.value
    ? fail(cx, "syntax", span, "a variable needs its value at once", {
        help: "write `let x = …`; `if` and `match` give values too",
      })
    : declared
      ? check(cx, syntax.value, declared)
      : infer(cx, syntax.value);
  if (!declared && value.type === NEVER) {
    fail(cx, "type-mismatch", value.span, "this never gives a value, so the variable has no type", {
      help: "remove the `let`, or write its type",
    });
  }
  const type = declared ?? (value.type === NEVER ? ERROR : value.type);
  if (syntax.otherwise) return checkLetElse(cx, syntax, syntax.otherwise, value, type);
  // Without a value, the assignments that follow are not a second mistake.
  const written =
    !syntax.value && syntax.pattern.kind === "binding" ? { ...syntax.pattern, mutable: true } : syntax.pattern;
  return { kind: "let", pattern: checkIrrefutable(cx, written, type), value, type: UNIT, span };
}

/** `let Line(n) = e else { … }` is `let (n,) = match e { Line(n) => (n,), _ => … }`. */
function checkLetElse(cx: Context, syntax: ast.Let, otherwise: ast.Block, scrutinee: Expr, matched: Type): Expr {
  const { span } = syntax;
  const exit = discard(cx, otherwise);
  if (exit.type !== NEVER && !hasErrors(cx.pass)) {
    fail(cx, "type-mismatch", otherwise.span, "the `else` of a `let` can't run on to the next statement", {
      help: `end it with \`${cx.exit?.word ?? "return"}\`, \`revert!\`, \`break\` or \`continue\``,
    });
  }
  const { pattern } = checkPattern(cx, syntax.pattern, matched);
  const twins = new Map(bindingsOf(pattern).map((local) => [local, { ...local, mutable: false }]));
  const type = tupleType([...twins.keys()].map((local) => local.type));
  const body: Expr = { kind: "tuple", elements: [...twins.values()].map((twin) => read(twin, twin.span)), type, span };
  const arms = [
    { pattern: copyTree(pattern, { local: (local) => twins.get(local) ?? local }), body },
    { pattern: wildcard(matched, pattern.span), body: exit },
  ];
  const value: Expr = { kind: "match", scrutinee, arms, type, span };
  const fields = [...twins.keys()].map(bindTo);
  return { kind: "let", pattern: { kind: "fields", fields, type, span: pattern.span }, value, type: UNIT, span };
}

function checkStatements(cx: Context, statements: readonly ast.Statement[]): Expr[] {
  return statements.map((statement) =>
    statement.kind === "let" ? checkLet(cx, statement) : checkStatement(cx, statement.expression),
  );
}

export function checkBlock(outer: Context, syntax: ast.Block, hint?: Type): Expr {
  const cx = nested(outer);
  const statements = checkStatements(cx, syntax.statements);
  const { tail } = syntax;
  const isStatement = hint === UNIT && tail && ["if", "match", "block"].includes(tail.kind);
  return block(statements, tail && (isStatement ? discard(cx, tail) : infer(cx, tail, hint)), syntax.span);
}

const WITHOUT_EFFECT = new Set<Expr["kind"]>([
  "literal",
  "local",
  "state",
  "environment",
  "field",
  "index",
  "unary",
  "binary",
  "struct",
  "variant",
]);

/** As `slot.unwrap().push(1)` does, which leaves `slot` as it was. */
function changesCopy(value: Expr): boolean {
  return changedPlaces(value).some((place) => rootOf(place).kind === "call" && ownershipOf(place.type) === "plain");
}

function reportIgnored(cx: Context, value: Expr): void {
  const { type, span } = value;
  const help = "handle it, or write `let _ = …` if you mean to ignore it";
  if (asPrelude(type, "Result")) {
    report(cx.pass, "unused-result", span, "this `Result` is ignored, and it may be an `Err`", { help });
  } else if (value.kind === "message" && unrefined(type) === BOOL) {
    report(cx.pass, "unused-result", span, `the \`bool\` that \`${value.message.name}\` replies is ignored`, {
      help: "a contract may report failure that way: wrap it in `verify!(…)`, or write `let _ = …`",
    });
  } else if (changesCopy(value)) {
    report(cx.pass, "unused-value", span, "this changes a copy, which is then dropped", {
      help: "keep the copy in a `let mut`, change it, and store it back",
    });
  } else if (WITHOUT_EFFECT.has(value.kind) && !hasError(type) && cx.scope.module.origin === "source") {
    const isComparison = value.kind === "binary" && value.operator === "==";
    report(cx.pass, "unused-value", span, "this value is computed and then dropped", {
      help: isComparison
        ? "write `=` to assign, or `verify!(…)` to test"
        : cx.exit?.word === "reply"
          ? "write `reply …` to send it back"
          : "use it, or remove it",
    });
  }
}

/** An expression whose value nothing uses. Its type may be any. */
function checkStatement(outer: Context, syntax: ast.Expr): Expr {
  if (syntax.kind === "if") return discardIf(outer, syntax);
  if (syntax.kind === "match") return discardMatch(outer, syntax);
  if (syntax.kind === "block") {
    const cx = nested(outer);
    const statements = checkStatements(cx, syntax.statements);
    return block(syntax.tail ? [...statements, checkStatement(cx, syntax.tail)] : statements, undefined, syntax.span);
  }
  const value = infer(outer, syntax);
  reportIgnored(outer, value);
  return value;
}

/** The same, with the type `()`, or `never` if it does not end. */
export function discard(cx: Context, syntax: ast.Expr): Expr {
  const statement = checkStatement(cx, syntax);
  return statement.type === UNIT || statement.type === NEVER
    ? statement
    : block([statement], undefined, statement.span);
}
