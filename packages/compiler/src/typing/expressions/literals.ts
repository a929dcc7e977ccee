/** Literals, which take their type from where they stand. */
import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { memoize, unrefined } from "../../tree/type-structure.ts";
import { boundsOf, BYTES, type IntType, intType, STRING, type Type, U256, UNBOUNDED } from "../../tree/types.ts";
import { literal } from "../build.ts";
import { type Context, fail } from "../context.ts";

export const I256 = intType(256, true);
const ADDRESS_DIGITS = 40;

export function isWithin(value: bigint, type: IntType): boolean {
  const { low, high } = boundsOf(type);
  return low <= value && value <= high;
}

export function isNumeric(type: Type): boolean {
  return type.kind === "int" || type.kind === "unbounded" || (type.kind === "parameter" && type.bound === "Num");
}

const NOT_ARITHMETIC = new Set<ast.BinaryOperator>(["==", "!=", "<", "<=", ">", ">=", "&&", "||", "implies"]);
export const takesTypeOfLeft = (operator: string): boolean =>
  operator === "<<" || operator === ">>" || operator === "**";

type Flexibility = "plain" | "negated" | undefined;
const both = (a: Flexibility, b: Flexibility): Flexibility => a && b && (a === "negated" ? a : b);

/** Set if the expression's type comes from literals alone, so that it is best checked after its neighbours. */
export const flexibility: (syntax: ast.Expr) => Flexibility = memoize((syntax) => {
  switch (syntax.kind) {
    case "number":
      return syntax.suffix ? undefined : "plain";
    case "string":
    case "hex":
      return "plain";
    case "unary":
      return both(flexibility(syntax.operand), syntax.operator === "-" ? "negated" : "plain");
    case "binary":
      if (NOT_ARITHMETIC.has(syntax.operator)) return undefined;
      return both(flexibility(syntax.left), takesTypeOfLeft(syntax.operator) ? "plain" : flexibility(syntax.right));
    case "block":
      return syntax.tail && flexibility(syntax.tail);
    case "if":
      return syntax.otherwise && both(flexibility(syntax.then), flexibility(syntax.otherwise));
    case "match":
      return syntax.arms.map((arm) => flexibility(arm.body)).reduce(both, syntax.arms.length > 0 ? "plain" : undefined);
    default:
      return undefined;
  }
});

/** The indices of `operands`, with the flexible ones last. */
export function firmFirst(operands: readonly (ast.Expr | undefined)[]): number[] {
  const isFlexible = operands.map((operand) => operand !== undefined && flexibility(operand) !== undefined);
  const indices = [...operands.keys()];
  return [...indices.filter((index) => !isFlexible[index]), ...indices.filter((index) => isFlexible[index])];
}

function checksummed(digits: string): string {
  const lower = digits.toLowerCase();
  const hash = bytesToHex(keccak_256(utf8ToBytes(lower)));
  return [...lower].map((digit, index) => (parseInt(hash[index], 16) >= 8 ? digit.toUpperCase() : digit)).join("");
}

/** One that does not fit the hint gets a default type, and it is the conversion that then objects. */
export function integerLiteral(cx: Context, value: bigint, hint: Type | undefined, span: Span): Expr {
  const wanted = hint && unrefined(hint);
  if (wanted && isNumeric(wanted) && (wanted.kind !== "int" || isWithin(value, wanted)))
    return literal(value, wanted, span);
  if (cx.mode !== "code") return literal(value, UNBOUNDED, span);
  const type = value < 0n ? I256 : U256;
  if (isWithin(value, type)) return literal(value, type, span);
  return fail(cx, "type-mismatch", span, "this number does not fit in 256 bits");
}

/** `value` is that of `syntax`, or its negation. */
export function checkInteger(
  cx: Context,
  { suffix }: ast.NumberLiteral,
  value: bigint,
  hint: Type | undefined,
  span: Span,
): Expr {
  if (suffix === undefined) return integerLiteral(cx, value, hint, span);
  const type = intType(suffix.bits, suffix.signed);
  if (isWithin(value, type)) return literal(value, type, span);
  return fail(cx, "type-mismatch", span, `this number does not fit in \`${typeName(type)}\``);
}

export function checkNumber(cx: Context, syntax: ast.NumberLiteral, hint?: Type): Expr {
  const { value, raw, unit, suffix, span } = syntax;
  if (suffix) return checkInteger(cx, syntax, value, hint, span);
  const wanted = hint && unrefined(hint);
  const digits = unit === undefined && /^0x/i.test(raw) ? raw.slice(2).replaceAll("_", "") : "";
  if (wanted?.kind === "fixedBytes" && (digits.length === 2 * wanted.size || (raw === "0" && !unit)))
    return literal(value, wanted, span);
  if (wanted?.kind !== "address" || digits.length !== ADDRESS_DIGITS) return integerLiteral(cx, value, hint, span);
  if ([digits.toLowerCase(), digits.toUpperCase(), checksummed(digits)].includes(digits))
    return literal(value, wanted, span);
  return fail(cx, "type-mismatch", span, "this address fails its EIP-55 checksum", {
    help: `check it for a typing mistake; if the digits are right, it is written \`0x${checksummed(digits)}\``,
  });
}

export function checkString({ value, span }: ast.ExprOf<"string">, hint?: Type): Expr {
  return literal(utf8ToBytes(value), hint && unrefined(hint) === BYTES ? BYTES : STRING, span);
}

export function checkHex({ value, span }: ast.ExprOf<"hex">, hint?: Type): Expr {
  const wanted = hint && unrefined(hint);
  const isWord = wanted?.kind === "fixedBytes" && wanted.size === value.length;
  return isWord ? literal(BigInt(`0x${bytesToHex(value)}`), wanted, span) : literal(value, BYTES, span);
}
