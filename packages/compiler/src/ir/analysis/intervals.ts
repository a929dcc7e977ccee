/**
 * Intervals of words. A word lies in an interval if it is congruent, modulo 2^256, to an integer between its ends, so
 * one interval serves signed and unsigned readings alike: [-1, 1] holds 0, 1 and the word of all ones.
 */
import { EXACT, type Immutable, type IntegerType, type Value } from "../ir.ts";
import { COMPARISONS } from "../ops.ts";
import { bitLength, limitsOf, MAX, ones, SIGN, signed, WORD, wrap } from "../word.ts";

export interface Interval {
  readonly lo: bigint;
  readonly hi: bigint;
}

export const between = (lo: bigint, hi: bigint): Interval => ({ lo, hi });
export const ANY_WORD = between(0n, MAX);
const ANY_SIGNED = between(-SIGN, SIGN - 1n);
const BOOLEAN = between(0n, 1n);
const ADDRESS = between(0n, ones(160));
/** No message can pay for more bytes than this. */
const SIZE = between(0n, ones(64));

const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** The words of the integers from `lo` to `hi`. */
export function wrapped({ lo, hi }: Interval): Interval {
  if (hi - lo >= MAX) return ANY_WORD;
  if (lo >= -SIGN && hi <= MAX) return between(lo, hi);
  const start = signed(lo);
  return start + hi - lo <= MAX ? between(start, start + hi - lo) : ANY_WORD;
}

export function asUnsigned(interval: Interval): Interval {
  if (interval.lo >= 0n) return interval;
  return interval.hi < 0n ? between(interval.lo + WORD, interval.hi + WORD) : ANY_WORD;
}

export function asSigned(interval: Interval): Interval {
  if (interval.hi < SIGN) return interval;
  return interval.lo >= SIGN ? between(interval.lo - WORD, interval.hi - WORD) : ANY_SIGNED;
}

export function union(a: Interval, b: Interval): Interval {
  if (a.lo < 0n || b.lo < 0n || a.lo >= SIGN || b.lo >= SIGN) [a, b] = [asSigned(a), asSigned(b)];
  return between(min(a.lo, b.lo), max(a.hi, b.hi));
}

/** An interval that holds every word that both hold, and is no wider than `a`. */
export function intersection(a: Interval, b: Interval): Interval {
  const view = b.lo < 0n || (a.lo < 0n && b.hi < SIGN) ? asSigned : asUnsigned;
  const [left, right] = [view(a), view(b)];
  const [lo, hi] = [max(left.lo, right.lo), min(left.hi, right.hi)];
  return lo > hi || hi - lo >= a.hi - a.lo ? a : between(lo, hi);
}

export function isWithin(inner: Interval, outer: Interval): boolean {
  return inner.lo >= outer.lo && inner.hi <= outer.hi;
}

export function intervalOfType(type: IntegerType): Interval {
  return between(...limitsOf(type));
}

/** The integers that a sum, difference or product of integers can be. */
export function exactResult(op: string, a: Interval, b: Interval): Interval {
  if (op === "add" || op === "cadd") return between(a.lo + b.lo, a.hi + b.hi);
  if (op === "sub" || op === "csub") return between(a.lo - b.hi, a.hi - b.lo);
  if (a.lo >= 0n && b.lo >= 0n) return between(a.lo * b.lo, a.hi * b.hi);
  const corners = [a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi];
  return between(corners.reduce(min), corners.reduce(max));
}

function clamped(interval: Interval, limits: Interval): Interval {
  const [lo, hi] = [max(interval.lo, limits.lo), min(interval.hi, limits.hi)];
  return lo > hi ? limits : between(lo, hi);
}

/** What an instruction can give, from what its operands can be. */
export function intervalOf(value: Value, of: (operand: Value) => Interval): Interval {
  const { op, args, imm } = value;
  if (COMPARISONS.has(op)) return BOOLEAN;
  switch (op) {
    case "const":
      return between(imm, imm);
    case "addr":
    case "data":
    case "codeend":
      return wrapped(between(imm, imm + SIZE.hi));
    case "calldatasize":
    case "returndatasize":
    case "codesize":
    case "extcodesize":
      return SIZE;
    case "address":
    case "caller":
    case "coinbase":
    case "create":
    case "create2":
      return ADDRESS;
    case "immutable":
      return between(0n, ones(8 * (value.ref as Immutable).bytes));
    case "call":
    case "staticcall":
      return BOOLEAN;
    case "byte":
      return between(0n, 255n);
    case "clz":
      return between(0n, 256n);
    case "addmod":
    case "mulmod":
      return between(0n, max(asUnsigned(of(args[2])).hi - 1n, 0n));
    case "cadd":
    case "csub":
    case "cmul": {
      const type = value.ref as IntegerType;
      const view = type.signed ? asSigned : asUnsigned;
      return clamped(exactResult(op, view(of(args[0])), view(of(args[1]))), intervalOfType(type));
    }
    case "add":
    case "sub":
    case "mul": {
      const [a, b] = [of(args[0]), of(args[1])];
      if (imm === EXACT) return clamped(exactResult(op, asUnsigned(a), asUnsigned(b)), ANY_WORD);
      return wrapped(op === "mul" ? exactResult(op, asSigned(a), asSigned(b)) : exactResult(op, a, b));
    }
    case "signextend":
    case "sar":
    case "sdiv":
    case "smod":
      return signedInterval(value, of(args[0]), of(args[1]));
    case "div":
    case "mod":
    case "and":
    case "or":
    case "xor":
    case "shl":
    case "shr":
      return unsignedInterval(value, asUnsigned(of(args[0])), asUnsigned(of(args[1])));
    default:
      return ANY_WORD;
  }
}

function unsignedInterval({ op }: Value, a: Interval, b: Interval): Interval {
  switch (op) {
    case "div":
      return b.lo === 0n ? between(0n, a.hi) : between(a.lo / b.hi, a.hi / b.lo);
    case "mod":
      return between(0n, min(a.hi, max(b.hi - 1n, 0n)));
    case "and":
      return between(0n, min(a.hi, b.hi));
    case "shr":
      return between(a.hi < 256n ? b.lo >> a.hi : 0n, a.lo < 256n ? b.hi >> a.lo : 0n);
    case "shl": {
      if (a.hi >= 256n) return ANY_WORD;
      return b.hi << a.hi <= MAX ? between(b.lo << a.lo, b.hi << a.hi) : ANY_WORD;
    }
    default:
      return between(op === "or" ? max(a.lo, b.lo) : 0n, ones(bitLength(max(a.hi, b.hi))));
  }
}

function signedInterval({ op }: Value, first: Interval, second: Interval): Interval {
  const [a, b] = [asSigned(first), asSigned(second)];
  if (op === "signextend") {
    if (a.lo !== a.hi || wrap(a.lo) > 30n) return ANY_WORD;
    const limits = intervalOfType({ bits: 8 * Number(a.lo) + 8, signed: true });
    return isWithin(b, limits) ? b : limits;
  }
  if (op === "sar") return between(min(b.lo, 0n), max(b.hi, 0n));
  if (op === "smod" || b.lo >= 0n) return between(min(a.lo, 0n), max(a.hi, 0n));
  const magnitude = max(-a.lo, a.hi);
  return wrapped(between(-magnitude, magnitude));
}
