/** `T{range: …, len: …, where: …}`. */
import { zeroExpr } from "../../evaluate/constant.ts";
import { textOf } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Local } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { mapPart } from "../../tree/type-properties.ts";
import { mentionsParameter, representation } from "../../tree/type-structure.ts";
import {
  BOOL,
  boundsOf,
  ERROR,
  type Interval,
  type IntType,
  type Refinement,
  refinedType,
  type Type,
  U256,
} from "../../tree/types.ts";
import { type Checker, once, report, sharedBySyntax } from "../checker.ts";
import { complete } from "../functions/completion.ts";
import { constantInteger, constantSatisfies } from "./constants.ts";
import { bind, checkInPasses } from "../context.ts";
import { requireEffects } from "../claims/effect-rules.ts";
import { check } from "../expressions/expressions.ts";
import { newFunction } from "../functions/functions.ts";
import type { Scope } from "../items.ts";
import { resolveType } from "./resolve-type.ts";
import { hasError } from "./type-relations.ts";

const HAS_LENGTH = new Set<Type["kind"]>(["string", "bytes", "vec"]);

export function resolveRefinement(checker: Checker, scope: Scope, syntax: ast.RefinedType, alias?: string): Type {
  const base = resolveType(checker, scope, syntax.base);
  if (hasError(base)) return ERROR;
  const refinement = sharedBySyntax(checker, syntax, () => readClauses(checker, scope, syntax, base));
  return refinement ? refinedType(base, refinement, mentionsParameter(base) ? undefined : alias) : ERROR;
}

function readClauses(checker: Checker, scope: Scope, syntax: ast.RefinedType, base: Type): Refinement | undefined {
  const intervals: { range?: Interval; len?: Interval } = {};
  const texts = new Map<string, string>();
  let condition: ast.Expr | undefined;
  for (const clause of syntax.clauses) {
    const refuse = (message: string): undefined => void report(checker, "type-mismatch", clause.span, message);
    if (texts.has(clause.kind)) return refuse(`a refinement has at most one \`${clause.kind}\``);
    if (clause.kind === "where") {
      if (mentionsParameter(base)) return refuse("`where` can't refine a type that has type parameters");
      condition = clause.condition;
      texts.set("where", `where: ${textOf(condition.span)}`);
      continue;
    }
    const shape = representation(base);
    const domain =
      clause.kind === "len"
        ? HAS_LENGTH.has(shape.kind)
          ? U256
          : undefined
        : shape.kind === "int"
          ? shape
          : undefined;
    if (domain === undefined) return refuse(`\`${typeName(base)}\` can't be refined by \`${clause.kind}\``);
    const interval = readInterval(checker, scope, clause.range, domain);
    if (interval === undefined) return undefined;
    if (interval.low > interval.high) return refuse("this range is empty");
    intervals[clause.kind] = interval;
    texts.set(
      clause.kind,
      `${clause.kind}: ${interval.low}..${interval.high === boundsOf(domain).high ? "" : interval.high}`,
    );
  }
  const text = [...texts.values()].join(", ");
  const home = condition ? `${scope.module.path} ${scope.instance?.definition.syntax.name.text} ${typeName(base)}` : "";
  const key = `${home} ${text} ${intervals.range?.high}`;
  const known = checker.refinements.get(key);
  if (known && (!known.predicate || known.predicate.parameters[0].type === base)) return known;

  const predicate = condition && declarePredicate(checker, scope, condition, base);
  const admitsZero = once((): boolean => {
    if (![intervals.range, intervals.len].every((it) => !it || (it.low <= 0n && it.high >= 0n))) return false;
    return (
      !predicate || constantSatisfies(checker, zeroExpr(base, syntax.span), refinedType(base, refinement)) !== false
    );
  });
  const refinement: Refinement = { range: intervals.range, length: intervals.len, predicate, text, admitsZero };
  checker.refinements.set(key, refinement);
  return refinement;
}

function readInterval(checker: Checker, scope: Scope, range: ast.Range, domain: IntType): Interval | undefined {
  const low = range.start ? constantInteger(checker, scope, range.start, domain) : boundsOf(domain).low;
  const high = range.end ? constantInteger(checker, scope, range.end, domain) : boundsOf(domain).high;
  return low === undefined || high === undefined ? undefined : { low, high };
}

function declarePredicate(checker: Checker, scope: Scope, condition: ast.Expr, base: Type): FunctionDecl {
  const { span } = condition;
  const it: Local = { name: "it", type: base, span, mutable: false, mode: "borrow" };
  const fn = newFunction({ name: "where", kind: "predicate", span, nameSpan: span, parameters: [it], returns: BOOL });
  checker.pendingBodies.set(fn, () => {
    if (mapPart(base))
      report(checker, "type-mismatch", span, "`where` can't refine a type that holds a `Map` or a `Set`");
    fn.body = checkInPasses(checker, scope, fn, (cx) => {
      bind(cx, "it", { kind: "local", local: it });
      return check(cx, condition, BOOL);
    });
    requireEffects(checker, fn.body, "constant");
  });
  checker.deferred.push(() => complete(checker, fn));
  return fn;
}
