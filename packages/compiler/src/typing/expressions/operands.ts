/** Bringing two operands, or several branches, to one type. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { unboundedPart } from "../../tree/type-properties.ts";
import { representation } from "../../tree/type-structure.ts";
import { intType, NEVER, type Type, UNBOUNDED } from "../../tree/types.ts";
import { type Context, fail, fillHoles, findBinding, loneName } from "../context.ts";
import { coerce, fits, holdsWider } from "./conversions.ts";
import { infer } from "./expressions.ts";
import { flexibility, I256, isNumeric } from "./literals.ts";
import { sumsWithVariant } from "../names/names.ts";
import { erase, hasError, join, sameHead } from "../types/type-relations.ts";

const ORDERS = new Set(["<", "<=", ">", ">="]);

/** Arithmetic on literals with a `<<` or a `**` in it, such as `(1 << 64) - 1`. */
function isPower(syntax: ast.Expr): boolean {
  if (syntax.kind === "unary") return syntax.operator === "-" && isPower(syntax.operand);
  if (syntax.kind !== "binary" || !flexibility(syntax)) return false;
  if (syntax.operator === "<<" || syntax.operator === "**") return true;
  return ["+", "-", "*", "/"].includes(syntax.operator) && (isPower(syntax.left) || isPower(syntax.right));
}

/** A limit often lies just outside the type that it limits: as a `u64`, the `1 << 64` of `n < 1 << 64` would be zero. */
function typeBeside(cx: Context, syntax: ast.Expr, peer: Type, operator: string): Type {
  if (!isNumeric(peer) || !isPower(syntax)) return peer;
  if (cx.mode !== "code") return ORDERS.has(operator) || operator === "==" || operator === "!=" ? UNBOUNDED : peer;
  return ORDERS.has(operator) && peer.kind === "int" ? intType(256, peer.signed) : peer;
}

function inferBeside(cx: Context, syntax: ast.Expr, peer: Type, operator: string, hint: Type | undefined): Expr {
  const wanted = peer === NEVER ? hint : typeBeside(cx, syntax, erase(peer), operator);
  const value = infer(cx, syntax, wanted);
  const isTooBig = syntax.kind === "number" && wanted?.kind === "int" && value.type !== wanted && !hasError(value.type);
  return isTooBig && hint ? infer(cx, syntax, hint) : value;
}

/** How much an operand's type depends on its neighbours: that of `(n, 0)` does in part, and that of `0` wholly. */
function dependence(cx: Context, syntax: ast.Expr): number {
  if (flexibility(syntax)) return 3;
  if (syntax.kind === "block") return syntax.tail ? dependence(cx, syntax.tail) : 0;
  const inParts = (parts: readonly ast.Expr[]): number => (parts.some((part) => dependence(cx, part) > 0) ? 1 : 0);
  if (syntax.kind === "tuple" || syntax.kind === "array") return inParts(syntax.elements);
  const name = loneName(syntax.kind === "call" ? syntax.callee : syntax);
  const sums = name && !findBinding(cx, name.text) ? sumsWithVariant(cx.checker, cx.scope.module, name.text) : [];
  if (sums.length > 1) return 2;
  return sums.length === 0 ? 0 : syntax.kind === "call" ? inParts(syntax.args) : 1;
}

function inferPair(
  cx: Context,
  left: ast.Expr,
  right: ast.Expr,
  operator: string,
  outer: Type | undefined,
): [Expr, Expr] {
  const hint = outer && erase(outer);
  if (dependence(cx, left) > dependence(cx, right)) {
    const second = infer(cx, right, hint);
    return [inferBeside(cx, left, second.type, operator, hint), second];
  }
  const needsSign =
    cx.mode === "code" && !(hint && isNumeric(hint)) && flexibility(left) && flexibility(right) === "negated";
  const first = infer(cx, left, needsSign ? I256 : hint);
  return [first, inferBeside(cx, right, first.type, operator, hint)];
}

function commonType(cx: Context, a: Type, b: Type): Type | undefined {
  const joined = join(a, b) ?? (fits(cx, a, b) ? b : fits(cx, b, a) ? a : undefined);
  if (joined || cx.mode === "code") return joined;
  // Specifications compare any two numbers, but a brand still meets only itself and `Int`.
  const isNumber = (type: Type, other: Type): boolean =>
    isNumeric(other === UNBOUNDED ? representation(type) : erase(type));
  return isNumber(a, b) && isNumber(b, a) ? UNBOUNDED : undefined;
}

const BUILT_IN_PLACE = new Set<Expr["kind"]>(["variant", "struct", "tuple", "list", "if", "match", "block"]);

/** In a specification `Some(n + 1)` holds an `Int`, and is built as the real value that it is compared with. */
function realTypeOf(cx: Context, built: Expr, other: Type): Type | undefined {
  const yields =
    cx.mode === "spec" && BUILT_IN_PLACE.has(built.kind) && unboundedPart(built.type) && !unboundedPart(other);
  return yields && sameHead(erase(built.type), other) ? other : undefined;
}

function helpForMixing(a: Type, b: Type): string | undefined {
  if (a.kind === "brand" || b.kind === "brand")
    return "a brand mixes only with itself: brand the other side, or take the brand off with `as`";
  return a.kind === "int" && b.kind === "int"
    ? "convert one side with `as`, which reverts if the value does not fit"
    : undefined;
}

/** Both with one representation; nothing after a mistake. */
export function checkOperands(
  cx: Context,
  left: ast.Expr,
  right: ast.Expr,
  operator: string,
  span: Span,
  hint?: Type,
): [Expr, Expr] | undefined {
  const [first, second] = inferPair(cx, left, right, operator, hint);
  const [a, b] = [erase(first.type), erase(second.type)];
  const mayAgree = sameHead(a, b) || [a, b].some((type) => type.kind === "error" || type === NEVER);
  if (mayAgree && (hasError(a) || hasError(b))) {
    fillHoles(cx, second.type, first.type, second.kind === "literal");
    return undefined;
  }
  const type = realTypeOf(cx, first, b) ?? realTypeOf(cx, second, a) ?? commonType(cx, a, b);
  if (type) return [coerce(cx, first, type), coerce(cx, second, type)];
  fail(
    cx,
    "type-mismatch",
    span,
    `\`${operator}\` can't mix \`${typeName(first.type)}\` and \`${typeName(second.type)}\``,
    {
      help: helpForMixing(a, b),
    },
  );
  return undefined;
}

export interface Alternative {
  readonly syntax: ast.Expr;
  readonly cx: Context;
}

/** Checks the branches of an `if` or a `match`, or the elements of a list. Their type is `never` if there are none. */
export function unify(cx: Context, alternatives: readonly Alternative[], hint?: Type): { values: Expr[]; type: Type } {
  const values: Expr[] = [];
  const syntaxes = alternatives.map((alternative) => alternative.syntax);
  const isKnown = hint !== undefined && !hasError(hint);
  const needsSign = cx.mode === "code" && syntaxes.some((syntax) => flexibility(syntax) === "negated");
  let type = NEVER;
  let agree = true;
  const dependences = alternatives.map((it) => dependence(it.cx, it.syntax));
  for (const index of [...syntaxes.keys()].sort((a, b) => dependences[a] - dependences[b])) {
    const fallback = type !== NEVER ? erase(type) : needsSign && flexibility(syntaxes[index]) ? I256 : hint;
    values[index] = infer(alternatives[index].cx, syntaxes[index], isKnown ? hint : fallback);
    const found = values[index].type;
    const joined = commonType(cx, type, found) ?? (holdsWider(type, found) ? erase(found) : undefined);
    agree &&= joined !== undefined;
    type = joined ?? type;
  }
  if (!agree && isKnown) type = erase(hint);
  return { values: values.map((value) => coerce(cx, value, type)), type };
}
