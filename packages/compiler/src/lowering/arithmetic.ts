/** The operators, on clean words. With `isSafe`, the operation is known not to fail, and gets no check. */
import { constantOf, type IntegerType, type Operand, OVERFLOW, type Value } from "../ir/index.ts";
import { EXACT } from "../ir/ir.ts";
import { limitsOf, ones, SIGN, signed } from "../ir/word.ts";
import type { ArithmeticOperator, BinaryOperator } from "../tree/expressions.ts";
import { type WordShape, wordFor } from "./data/shape.ts";
import type { Emitter } from "./emitter.ts";

export type Overflowable = "add" | "sub" | "mul";

const ARITHMETIC = { "+": "add", "-": "sub", "*": "mul", "/": "div", "%": "mod" } as const;
const WRAPPING = { "wrapping+": "add", "wrapping-": "sub", "wrapping*": "mul" } as const;
const BITWISE = { "&": "and", "|": "or", "^": "xor" } as const;

/** Drops the bits of `word` that a value of `shape` does not have. */
export function clean(b: Emitter, word: Value, shape: IntegerType & { readonly leftAligned?: boolean }): Value {
  if (shape.bits === 256) return word;
  if (shape.signed) return b.op("signextend", shape.bits / 8 - 1, word);
  return b.op("and", word, ones(shape.bits) << BigInt(shape.leftAligned ? 256 - shape.bits : 0));
}

/** Nonzero unless `word` is a clean value of `shape`. */
export function dirtIn(b: Emitter, word: Value, shape: WordShape): Value {
  if (shape.count !== undefined) return b.op("gt", word, shape.count - 1);
  if (shape.bits === 256) return b.value(0);
  if (shape.signed) return b.op("xor", word, clean(b, word, shape));
  return b.op(shape.leftAligned ? "shl" : "shr", shape.bits, word);
}

export function assumeClean(b: Emitter, word: Value, shape: WordShape): Value {
  if (shape.count !== undefined) b.assume(b.op("lt", word, shape.count));
  else if (!shape.leftAligned) b.assumeFits(word, shape);
  return word;
}

export function lessThan(b: Emitter, left: Operand, right: Operand, type: IntegerType): Value {
  return b.op(type.signed ? "slt" : "lt", left, right);
}

/** Whether `word`, an integer of `type`, lies outside the bounds. They may reach beyond the type's own. */
export function outside(b: Emitter, word: Value, type: IntegerType, low: bigint, high: bigint): Value {
  const [min, max] = limitsOf(type);
  if (low > max || high < min || low > high) return b.value(1);
  const tests = [
    ...(low > min ? [lessThan(b, word, low, type)] : []),
    ...(high < max ? [lessThan(b, high, word, type)] : []),
  ];
  return tests.length === 2 ? b.op("or", ...tests) : (tests.at(0) ?? b.value(0));
}

export function overflowing(
  b: Emitter,
  op: Overflowable,
  left: Value,
  right: Value,
  type: IntegerType,
): { result: Value; overflows: Value } {
  const result = b.op(op, left, right);
  const tests: Value[] = [];
  if (type.bits < 256) tests.push(b.op("iszero", b.op("eq", result, clean(b, result, type))));
  if (op === "mul" && type.bits > 128) {
    const restored = b.op("eq", b.op(type.signed ? "sdiv" : "div", result, right), left);
    tests.push(b.op("iszero", b.op("or", restored, b.op("iszero", right))));
    if (type.signed) tests.push(b.op("and", b.op("eq", left, SIGN), b.op("eq", right, -1)));
  } else if (type.bits === 256 && type.signed) {
    tests.push(b.op("xor", b.op(op === "add" ? "slt" : "sgt", result, left), b.op("slt", right, 0)));
  } else if (type.bits === 256) tests.push(b.op("lt", op === "add" ? result : left, right));
  return { result, overflows: tests.reduce((any, test) => b.op("or", any, test)) };
}

export function saturating(b: Emitter, op: Overflowable, left: Value, right: Value, type: IntegerType): Value {
  const { result, overflows } = overflowing(b, op, left, right, type);
  const [min, max] = limitsOf(type);
  const nearest = (): Operand => {
    if (!type.signed) return op === "sub" ? min : max;
    // The exact result has the sign of this word, and `min` is `max` with every bit flipped.
    const sign = op === "mul" ? b.op("xor", left, right) : left;
    return b.op("xor", b.op("sar", 255, sign), max);
  };
  return b.choose(overflows, nearest, () => result);
}

/** The greatest number up to `high` that passes a test which zero passes, and which none passes after one fails. */
function greatest(high: bigint, passes: (number: bigint) => boolean): bigint {
  let low = 0n;
  while (low < high) {
    const middle = (low + high + 1n) / 2n;
    if (passes(middle)) low = middle;
    else high = middle - 1n;
  }
  return low;
}

function powerBySquaring(b: Emitter, base: Value, exponent: Value, type: WordShape): Value {
  const [square, rest, result] = [b.variable(base), b.variable(exponent), b.variable(1)];
  b.while(
    () => b.get(rest),
    () => {
      b.if(b.op("and", b.get(rest), 1), () => b.set(result, b.checked("mul", b.get(result), b.get(square), type)));
      b.set(rest, b.op("shr", 1, b.get(rest)));
      // A square that is still needed is no greater than the result, so if it overflows the result does.
      b.if(b.get(rest), () => b.set(square, b.checked("mul", b.get(square), b.get(square), type)));
    },
  );
  return b.get(result);
}

function power(b: Emitter, base: Value, exponent: Value, type: WordShape): Value {
  const [min, max] = limitsOf(type);
  const [knownBase, knownExponent] = [constantOf(base), constantOf(exponent)];
  if (knownBase !== undefined && knownBase >= 2n && (!type.signed || signed(knownBase) > 0n)) {
    const highest = greatest(256n, (candidate) => knownBase ** candidate <= max);
    b.forbid(b.op("gt", exponent, highest), OVERFLOW);
    return knownBase === 2n ? b.op("shl", exponent, 1) : b.op("exp", base, exponent);
  }
  if (knownExponent !== undefined && knownExponent >= 2n && knownExponent <= 256n) {
    const root = (limit: bigint): bigint =>
      greatest(2n << (256n / knownExponent), (candidate) => candidate ** knownExponent <= limit);
    b.forbid(outside(b, base, type, -root(knownExponent % 2n === 0n ? max : -min), root(max)), OVERFLOW);
    return knownExponent === 2n ? b.op("mul", base, base) : b.op("exp", base, exponent);
  }
  const helper = { name: "power", key: type.id, results: 1, fallible: true, words: [base, exponent] };
  return b.shared(helper, (b, _, words) => {
    // A base of at most `room / exponent` bits has a power of at most `room` bits.
    const room = type.signed ? type.bits - 1 : type.bits;
    const mayOverflow = b.op("shr", b.op("div", room, words[1]), words[0]);
    return [
      b.choose(
        mayOverflow,
        () => powerBySquaring(b, words[0], words[1], type),
        () => b.op("exp", ...words),
      ),
    ];
  })[0];
}

function unchecked(b: Emitter, operator: ArithmeticOperator, left: Value, right: Value, type: WordShape): Value {
  const op = operator === "**" ? "exp" : ARITHMETIC[operator];
  const result = b.op(type.signed && (op === "div" || op === "mod") ? `s${op}` : op, left, right);
  if (!type.signed && (result.op === "add" || result.op === "sub" || result.op === "mul")) result.imm = EXACT;
  return assumeClean(b, result, type);
}

export function applyOperator(
  b: Emitter,
  operator: BinaryOperator,
  [left, right]: readonly Value[],
  shape: WordShape,
  isSafe: boolean,
): Value {
  switch (operator) {
    case "+":
    case "-":
    case "*":
    case "/":
    case "%":
    case "**":
      if (isSafe) return unchecked(b, operator, left, right, shape);
      return operator === "**" ? power(b, left, right, shape) : b.checked(ARITHMETIC[operator], left, right, shape);
    case "wrapping+":
    case "wrapping-":
    case "wrapping*":
      return clean(b, b.op(WRAPPING[operator], left, right), shape);
    case "&":
    case "|":
    case "^":
      return b.op(BITWISE[operator], left, right);
    case "<<": {
      const shifted = b.op("shl", right, left);
      return shape.leftAligned ? shifted : clean(b, shifted, shape);
    }
    case ">>": {
      const shifted = b.op(shape.signed ? "sar" : "shr", right, left);
      return shape.leftAligned ? clean(b, shifted, shape) : shifted;
    }
    case "==":
      return b.op("eq", left, right);
    case "!=":
      return b.op("iszero", b.op("eq", left, right));
    case "<":
      return lessThan(b, left, right, shape);
    case ">":
      return lessThan(b, right, left, shape);
    case "<=":
      return b.op("iszero", lessThan(b, right, left, shape));
    case ">=":
      return b.op("iszero", lessThan(b, left, right, shape));
  }
}

export function complement(b: Emitter, word: Value, shape: WordShape): Value {
  if (shape.count !== undefined) return b.op("iszero", word);
  return shape.signed || shape.bits === 256 ? b.op("not", word) : b.op("xor", word, wordFor(shape, ones(shape.bits)));
}

/** The name under which the removal of an operator's check is reported, if it has one. */
export function checkOf(operator: BinaryOperator): string | undefined {
  if (operator === "/" || operator === "%") return "division";
  return operator === "**" || operator in ARITHMETIC ? "overflow" : undefined;
}
