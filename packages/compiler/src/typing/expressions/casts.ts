/** The conversions that are asked for: `x as T` and `T::try_from(x)`. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import { hasPayload } from "../../tree/abi.ts";
import { PANIC } from "../../tree/declarations.ts";
import type { Expr, MatchArm } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { ownershipOf } from "../../tree/type-properties.ts";
import { brandBase, representation, unrefined } from "../../tree/type-structure.ts";
import {
  ADDRESS,
  BYTES,
  intType,
  NEVER,
  STRING,
  type SumType,
  TAGS,
  type Type,
  U8,
  UNBOUNDED,
} from "../../tree/types.ts";
import { convert, invalid, literal, revert, variant, variantPattern, wildcard } from "../build.ts";
import { type Context, fail } from "../context.ts";
import { coerce, fits, tested, testedOrRevert } from "./conversions.ts";
import { infer } from "./expressions.ts";
import { flexibility, I256, isNumeric } from "./literals.ts";
import { requireOwnFile } from "../types/opacity.ts";
import { preludeType } from "../types/prelude.ts";
import { checkBound, resolveType } from "../types/resolve-type.ts";
import { erase, guarantees, hasError, widens } from "../types/type-relations.ts";

const U160 = intType(160, false);

/** The unsigned integer that has the same bits. */
function numberOf(type: Type): Type | undefined {
  return type === ADDRESS ? U160 : type.kind === "fixedBytes" ? intType(8 * type.size, false) : undefined;
}

function resize(value: Expr, to: Type, span: Span): Expr {
  const from = unrefined(value.type);
  return from === to ? value : convert(to === UNBOUNDED || widens(from, to) ? "widen" : "checked", value, to, span);
}

function tagOf(value: Expr, type: SumType, span: Span): Expr {
  const arms = type.decl.variants.map((_, tag): MatchArm => ({
    pattern: variantPattern(type, tag, [], span),
    body: literal(BigInt(tag), U8, span),
  }));
  return { kind: "match", scrutinee: value, arms, type: U8, span };
}

/** The variant that has this number. As with any `as`, a number that does not fit reverts. */
function variantAt(value: Expr, type: SumType, span: Span): Expr {
  const arms = type.decl.variants.map((_, tag): MatchArm => ({
    pattern: { kind: "literal", value: BigInt(tag), type: U8, span },
    body: variant(type, tag, [], span),
  }));
  arms.push({ pattern: wildcard(U8, span), body: revert({ kind: "panic", code: PANIC.overflow }, span) });
  return { kind: "match", scrutinee: resize(value, U8, span), arms, type, span };
}

/** Between types that are neither branded nor refined. */
function castPlain(cx: Context, value: Expr, to: Type, span: Span): Expr | undefined {
  const from = erase(value.type);
  if (fits(cx, from, to)) return coerce(cx, value, to);
  const isAddress = (type: Type): boolean => type === ADDRESS || type.kind === "contract";
  if ((isAddress(from) && isAddress(to)) || (from === STRING && to === BYTES) || (from === BYTES && to === STRING)) {
    return convert("retype", value, to, span);
  }
  if (from.kind === "fixedBytes" && to === BYTES)
    return { kind: "builtin", name: "abiEncodePacked", args: [value], type: to, span };
  const [source, target] = [numberOf(from), numberOf(to)];
  if (source && (source === (target ?? to) || (from === ADDRESS && isNumeric(to)) || to === UNBOUNDED)) {
    const number = convert("bits", value, source, span);
    return target ? convert("bits", number, to, span) : resize(number, to, span);
  }
  if (target && (from === target || from === UNBOUNDED || (to === ADDRESS && from.kind === "int" && !from.signed))) {
    return convert("bits", resize(value, target, span), to, span);
  }
  if (from.kind === "int" && to.kind === "sum" && !hasPayload(to) && cx.mode === "code")
    return requireOwnFile(cx, to.decl, span, "build it") ? variantAt(value, to, span) : invalid(span);
  if (!isNumeric(to)) return undefined;
  if (isNumeric(from)) return resize(value, to, span);
  if (from.kind === "bool")
    return {
      kind: "if",
      condition: value,
      then: literal(1n, to, span),
      otherwise: literal(0n, to, span),
      type: to,
      span,
    };
  if (from.kind !== "sum" || hasPayload(from)) return undefined;
  return requireOwnFile(cx, from.decl, span, "take it apart")
    ? resize(tagOf(value, from, span), to, span)
    : invalid(span);
}

type Test = (value: Expr, target: Type) => Expr;

/** Only a brand's own base comes off, so that one brand is never turned into another. */
function unbrand(cx: Context, value: Expr, target: Type, span: Span): Expr {
  const from = unrefined(value.type);
  if (from.kind !== "brand" || erase(from) === erase(target)) return value;
  const base = brandBase(from);
  if (unrefined(target).kind === "brand" && erase(base) !== erase(target)) return value;
  if (ownershipOf(base) !== "plain" && !requireOwnFile(cx, from.decl, span, "take it apart")) return invalid(span);
  return unbrand(cx, convert("retype", value, base, span), target, span);
}

/** `test` turns a value into one of a type with more refinements, or a narrower integer. */
function cast(cx: Context, value: Expr, target: Type, span: Span, test: Test): Expr | undefined {
  const [from, to] = [erase(value.type), erase(target)];
  if (hasError(from)) return value;
  if (from === to) return guarantees(value.type, target) ? convert("retype", value, target, span) : test(value, target);
  if (to.kind === "brand") {
    if (!requireOwnFile(cx, to.decl, span, "build it")) return invalid(span);
    const isOtherBrand = from.kind === "brand" && from !== erase(brandBase(to));
    const base = isOtherBrand ? undefined : cast(cx, value, brandBase(to), span, test);
    return base && cast(cx, convert("retype", base, to, span), target, span, test);
  }
  if (to !== target && isNumeric(from) && to.kind === "int") return test(value, target);
  const plain = castPlain(cx, value, to, span);
  return plain && (hasError(plain.type) || guarantees(plain.type, target) ? plain : test(plain, target));
}

function helpForCast(from: Type, to: Type): string | undefined {
  if (from.kind === "brand" && to.kind === "brand")
    return `two brands never mix; if you mean it, go by way of \`as ${typeName(brandBase(from))}\``;
  const [source, target] = [numberOf(from), numberOf(to)];
  if (from === BYTES && target)
    return "read what was encoded with `abi::decode`, or build the number from `b[i]` with `<<` and `|`";
  const steps = [source ?? from, target ?? to];
  if (!steps.every((step) => step.kind === "int")) return undefined;
  const route = `go by way of \`${[source, target].flatMap((step) => (step ? `as ${typeName(step)}` : [])).join(" ")}\``;
  return from.kind === "fixedBytes" && to.kind === "fixedBytes"
    ? `${route}, and shift: a number keeps its low bytes, where Solidity's conversion keeps the first`
    : route;
}

function refuse(cx: Context, value: Expr, target: Type, span: Span): Expr {
  const help = helpForCast(unrefined(value.type), unrefined(target));
  return fail(
    cx,
    "type-mismatch",
    span,
    `a \`${typeName(value.type)}\` can't be turned into a \`${typeName(target)}\``,
    { help },
  );
}

/** A lone literal takes the target's type if it can. Arithmetic on literals keeps its full width until the cast. */
function inferOperand(cx: Context, syntax: ast.Expr, target: Type): Expr {
  const shape = representation(target);
  if (syntax.kind === "number") {
    const value = infer(cx, syntax, erase(shape));
    const number = numberOf(shape);
    return number && value.type !== shape && !hasError(value.type) ? infer(cx, syntax, number) : value;
  }
  if (!flexibility(syntax)) return infer(cx, syntax, isNumeric(shape) ? undefined : erase(target));
  return infer(cx, syntax, shape.kind === "int" ? (shape.signed ? I256 : undefined) : erase(shape));
}

export function checkCast(cx: Context, syntax: ast.ExprOf<"cast">): Expr {
  const { span } = syntax;
  const target = resolveType(cx.checker, cx.scope, syntax.type);
  const value = inferOperand(cx, syntax.operand, target);
  if (hasError(target) || hasError(value.type)) return { ...invalid(span), type: target };
  if (value.type === NEVER) return value;
  const result = cast(cx, unbrand(cx, value, target, span), target, span, (it, type) => testedOrRevert(it, type, span));
  if (result === undefined) return refuse(cx, value, target, span);
  // Never a place, so that `(x as T) = …` is refused like any other assignment to a value.
  return result === value ? { kind: "convert", how: "retype", operand: value, type: target, span } : result;
}

export function checkTryFrom(cx: Context, target: Type, syntax: ast.Expr, span: Span): Expr {
  const value = inferOperand(cx, syntax, target);
  const option = preludeType(cx.checker, "Option", target);
  if (hasError(value.type)) return { ...invalid(span), type: option };
  const brand = target.kind === "brand" ? target : undefined;
  if (brand && !requireOwnFile(cx, brand.decl, span, "build it")) return invalid(span);
  const inner = brand ? brandBase(brand) : target;
  const [from, to] = [erase(value.type), erase(inner)];
  if (from !== to && !(isNumeric(from) && isNumeric(to))) return refuse(cx, value, target, span);
  cx.pass.deferred.push(() => checkBound(cx.checker, from, "Drop", span, "`try_from`"));
  return tested(value, inner, span, (condition, passed) => {
    const then = variant(option, TAGS.Some, [convert("retype", passed, target)], span);
    return { kind: "if", condition, then, otherwise: variant(option, TAGS.None, [], span), type: option, span };
  });
}
