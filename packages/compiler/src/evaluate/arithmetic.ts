/**
 * The one meaning of each operator on words. Each is computed exactly and then held against the bounds of its type,
 * so nothing here depends on how a machine represents numbers.
 */
import { PANIC } from "../tree/declarations.ts";
import type { BinaryOperator, Conversion } from "../tree/expressions.ts";
import { memoize, representation } from "../tree/type-structure.ts";
import { boundsOf, type Interval, type Type } from "../tree/types.ts";
import { equalValues, type Value } from "./values.ts";

/** An operation that reverts with `Panic(code)`. */
export class Panic {
  readonly code: number;

  constructor(code: number) {
    this.code = code;
  }
}

const OVERFLOW = new Panic(PANIC.overflow);
const DIVISION_BY_ZERO = new Panic(PANIC.divisionByZero);

interface Width extends Interval {
  readonly bits: number;
}

/** Of an integer or a `BytesN`. */
const widthOf = memoize((type: Type): Width => {
  const shape = representation(type);
  if (shape.kind === "int") return { bits: shape.bits, ...boundsOf(shape) };
  const bits = shape.kind === "fixedBytes" ? shape.size * 8 : 256;
  return { bits, low: 0n, high: (1n << BigInt(bits)) - 1n };
});

export const within = (number: bigint, { low, high }: Interval): boolean => low <= number && number <= high;

export function checked(exact: bigint, type: Type): bigint | Panic {
  return within(exact, widthOf(type)) ? exact : OVERFLOW;
}

export function wrapped(exact: bigint, type: Type): bigint {
  const { bits, low } = widthOf(type);
  return low < 0n ? BigInt.asIntN(bits, exact) : BigInt.asUintN(bits, exact);
}

export function saturated(exact: bigint, type: Type): bigint {
  const { low, high } = widthOf(type);
  return exact < low ? low : exact > high ? high : exact;
}

function power(base: bigint, exponent: bigint, type: Type): bigint | Panic {
  if (exponent <= 256n) return checked(base ** exponent, type);
  return base >= -1n && base <= 1n ? base ** (2n + (exponent % 2n)) : OVERFLOW;
}

const shiftOf = (amount: bigint): bigint => (amount < 256n ? amount : 256n);

type NumberOperator = Exclude<BinaryOperator, "==" | "!=">;

const MEANINGS: Record<NumberOperator, (a: bigint, b: bigint, type: Type) => bigint | boolean | Panic> = {
  "+": (a, b, type) => checked(a + b, type),
  "-": (a, b, type) => checked(a - b, type),
  "*": (a, b, type) => checked(a * b, type),
  "/": (a, b, type) => (b === 0n ? DIVISION_BY_ZERO : checked(a / b, type)),
  "%": (a, b) => (b === 0n ? DIVISION_BY_ZERO : a % b),
  "**": power,
  "wrapping+": (a, b, type) => wrapped(a + b, type),
  "wrapping-": (a, b, type) => wrapped(a - b, type),
  "wrapping*": (a, b, type) => wrapped(a * b, type),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b, type) => wrapped(a << shiftOf(b), type),
  ">>": (a, b) => a >> shiftOf(b),
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** `type` is that of the left operand. */
export function applyBinary(operator: BinaryOperator, left: Value, right: Value, type: Type): bigint | boolean | Panic {
  if (operator === "==" || operator === "!=") return equalValues(left, right) === (operator === "==");
  if (typeof left === "boolean") return Boolean(MEANINGS[operator](BigInt(left), BigInt(right as boolean), type));
  return MEANINGS[operator](left as bigint, right as bigint, type);
}

export function applyUnary(operator: "!" | "-" | "~", operand: Value, type: Type): bigint | boolean | Panic {
  if (typeof operand === "boolean") return !operand;
  return operator === "-" ? checked(-(operand as bigint), type) : wrapped(~(operand as bigint), type);
}

export function applyConversion(how: Conversion, operand: Value, target: Type): Value | Panic {
  if (how === "checked") return checked(operand as bigint, target);
  return how === "truncate" ? wrapped(operand as bigint, target) : operand;
}
