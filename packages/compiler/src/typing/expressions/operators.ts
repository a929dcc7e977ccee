/** Unary and binary operators. In specifications and ghost code, arithmetic is done on `Int`. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { ComparisonOperator, Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { ownershipOf } from "../../tree/type-properties.ts";
import { brandBase, representation, unrefined } from "../../tree/type-structure.ts";
import { BOOL, NEVER, type Type, U256, UNBOUNDED } from "../../tree/types.ts";
import { block, convert, invalid, not } from "../build.ts";
import { type Context, fail } from "../context.ts";
import { coerce } from "./conversions.ts";
import { check, infer } from "./expressions.ts";
import { checkInteger, I256, isNumeric, takesTypeOfLeft } from "./literals.ts";
import { requireOwnFile } from "../types/opacity.ts";
import { checkOperands } from "./operands.ts";
import { checkBound } from "../types/resolve-type.ts";
import { erase, hasError } from "../types/type-relations.ts";

export const isExact = (operator: ast.ArithmeticOperator): boolean =>
  ["+", "-", "*", "/", "%", "**"].includes(operator);

function helpForOperand(operator: string, type: Type): string | undefined {
  if (type.kind === "parameter") return `add the bound: \`${type.name}: Num\``;
  if (type.kind === "brand")
    return `two of one brand compare, add and subtract; for more, take the brand off with \`as ${typeName(brandBase(type))}\``;
  return operator === "+" && (type.kind === "string" || type.kind === "bytes") ? "write `.concat(…)`" : undefined;
}

function refuse(cx: Context, operator: string, type: Type, span: Span, help = helpForOperand(operator, type)): Expr {
  return fail(cx, "type-mismatch", span, `\`${operator}\` does not work on \`${typeName(type)}\``, { help });
}

/** Reports, and gives false, unless `operator` works on values of `type`. */
export function requireOperator(cx: Context, operator: ast.ArithmeticOperator, type: Type, span: Span): boolean {
  if (isNumeric(type) || (!isExact(operator) && type.kind === "fixedBytes")) return true;
  if (type === BOOL && ["&", "|", "^"].includes(operator)) return true;
  if (
    type.kind === "brand" &&
    (operator === "+" || operator === "-") &&
    isNumeric(representation(type)) &&
    ownershipOf(type) === "plain"
  ) {
    return brandsOf(type).every((brand) => requireOwnFile(cx, brand.decl, span, "build it"));
  }
  refuse(cx, operator, type, span);
  return false;
}

function brandsOf(type: Type): Extract<Type, { kind: "brand" }>[] {
  const shape = unrefined(type);
  return shape.kind === "brand" ? [shape, ...brandsOf(brandBase(shape))] : [];
}

/** Bits belong to a width, so an `Int` is given the widest. */
const withWidth = (value: Expr): Expr => (value.type === UNBOUNDED ? convert("checked", value, U256) : value);

/** The right side of a shift or of `**`. */
export function checkAmount(cx: Context, operator: string, syntax: ast.Expr): Expr {
  const amount = withWidth(infer(cx, syntax, U256));
  const type = unrefined(amount.type);
  if (hasError(type) || type === NEVER || (type.kind === "int" && !type.signed)) return amount;
  return fail(
    cx,
    "type-mismatch",
    amount.span,
    `the right side of \`${operator}\` must be unsigned, not \`${typeName(amount.type)}\``,
    {
      help: "convert it with `as u256`",
    },
  );
}

export function checkUnary(cx: Context, { operator, operand: syntax, span }: ast.ExprOf<"unary">, hint?: Type): Expr {
  const wanted = hint && erase(hint);
  if (operator === "-" && syntax.kind === "number") return checkInteger(cx, syntax, -syntax.value, wanted, span);
  const isSigned = wanted?.kind === "int" && wanted.signed;
  const operand = infer(cx, syntax, operator === "-" && !isSigned && cx.mode === "code" ? I256 : wanted);
  const type = erase(operand.type);
  if (hasError(type)) return operator === "!" ? { ...invalid(span), type: BOOL } : invalid(span);
  if (type === NEVER) return operand;
  if (operator === "-") {
    if (cx.mode !== "code" && isNumeric(representation(type)))
      return { kind: "unary", operator, operand: coerce(cx, operand, UNBOUNDED), type: UNBOUNDED, span };
    if (type.kind === "int" && type.signed) return { kind: "unary", operator, operand, type, span };
    return refuse(cx, operator, type, span, isNumeric(type) ? "only a signed integer can be negated" : undefined);
  }
  if (type === BOOL && operator === "!") return { ...not(operand), span };
  if (!isNumeric(type) && type.kind !== "fixedBytes") return refuse(cx, operator, type, span);
  return { kind: "unary", operator: "~", operand: withWidth(operand), type: type === UNBOUNDED ? U256 : type, span };
}

function isOrdered(type: Type): boolean {
  const shape = representation(type);
  return isNumeric(shape) || shape.kind === "address" || shape.kind === "fixedBytes";
}

function checkComparison(cx: Context, syntax: ast.Binary, operator: ComparisonOperator): Expr {
  const { span } = syntax;
  const operands = checkOperands(cx, syntax.left, syntax.right, operator, span);
  if (operands === undefined) return { ...invalid(span), type: BOOL };
  const [left, right] = operands;
  if (left.type === NEVER) return left;
  if (operator !== "==" && operator !== "!=") {
    if (!isOrdered(left.type)) return refuse(cx, operator, erase(left.type), span);
  } else if (cx.mode === "code") {
    cx.pass.deferred.push(() => checkBound(cx.checker, left.type, "Eq", span, `\`${operator}\``));
  }
  return { kind: "binary", operator, left, right, type: BOOL, span };
}

/** Brands come off for the operation and go back on, so that a refinement inside one is proved like any other. */
function combine(cx: Context, operator: ast.ArithmeticOperator, left: Expr, right: Expr, span: Span): Expr {
  const type = erase(left.type);
  if (type.kind !== "brand") return { kind: "binary", operator, left, right, type, span };
  const base = brandBase(type);
  const inner = combine(cx, operator, convert("retype", left, base), convert("retype", right, base), span);
  return convert("retype", coerce(cx, inner, base), type);
}

/** Outside code a literal is an `Int`, unless its bits are wanted. */
function hintForOperands(cx: Context, operator: ast.ArithmeticOperator, outer?: Type): Type | undefined {
  if (cx.mode === "code" || (outer && outer !== UNBOUNDED)) return outer;
  return takesTypeOfLeft(operator) ? undefined : U256;
}

function checkArithmetic(cx: Context, syntax: ast.Binary, operator: ast.ArithmeticOperator, outer?: Type): Expr {
  const { span } = syntax;
  const isUnbounded = cx.mode !== "code" && isExact(operator);
  const hint = isUnbounded ? undefined : hintForOperands(cx, operator, outer && erase(outer));
  const operands = takesTypeOfLeft(operator)
    ? [infer(cx, syntax.left, hint), checkAmount(cx, operator, syntax.right)]
    : isUnbounded
      ? [infer(cx, syntax.left), infer(cx, syntax.right)]
      : checkOperands(cx, syntax.left, syntax.right, operator, span, hint);
  if (operands === undefined || operands.some((operand) => hasError(operand.type))) return invalid(span);
  const [left, right] = operands;
  if (left.type === NEVER || right.type === NEVER) return block(operands, undefined, span);
  if (isUnbounded) {
    const other = operands.find((operand) => !isNumeric(representation(operand.type)));
    if (other) return refuse(cx, operator, erase(other.type), span);
    const second = operator === "**" ? right : coerce(cx, right, UNBOUNDED);
    return { kind: "binary", operator, left: coerce(cx, left, UNBOUNDED), right: second, type: UNBOUNDED, span };
  }
  if (!requireOperator(cx, operator, erase(left.type), span)) return invalid(span);
  // A shift multiplies or divides by a power of two, which needs no width.
  return combine(cx, operator, takesTypeOfLeft(operator) ? left : withWidth(left), withWidth(right), span);
}

export function checkBinary(cx: Context, syntax: ast.Binary, hint?: Type): Expr {
  const { operator, span } = syntax;
  switch (operator) {
    case "&&":
    case "||":
      return {
        kind: "logical",
        operator,
        left: check(cx, syntax.left, BOOL),
        right: check(cx, syntax.right, BOOL),
        type: BOOL,
        span,
      };
    case "implies":
      return {
        kind: "logical",
        operator: "||",
        left: not(check(cx, syntax.left, BOOL)),
        right: check(cx, syntax.right, BOOL),
        type: BOOL,
        span,
      };
    case "==":
    case "!=":
    case "<":
    case "<=":
    case ">":
    case ">=":
      return checkComparison(cx, syntax, operator);
    default:
      return checkArithmetic(cx, syntax, operator, hint);
  }
}
