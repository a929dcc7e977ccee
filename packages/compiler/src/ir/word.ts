/** The one meaning of each pure operation on words. */
import { keccak_256 } from "@noble/hashes/sha3.js";
import type { IntegerType } from "./ir.ts";
import type { Op } from "./ops.ts";

export const WORD = 1n << 256n;
export const MAX = WORD - 1n;
export const SIGN = 1n << 255n;

export const wrap = (value: bigint): bigint => BigInt.asUintN(256, value);
export const signed = (word: bigint): bigint => BigInt.asIntN(256, word);
const ONES = Array.from({ length: 257 }, (_, bits) => (1n << BigInt(bits)) - 1n);
export const ones = (bits: number): bigint => ONES[bits];
export const isPowerOfTwo = (word: bigint): boolean => word > 0n && (word & (word - 1n)) === 0n;
const truth = (holds: boolean): bigint => (holds ? 1n : 0n);

export function bitLength(word: bigint): number {
  if (word <= 0xffffffffn) return 32 - Math.clz32(Number(word));
  if (word >= SIGN) return 256;
  const digits = word.toString(16);
  return (digits.length - 1) * 4 + 32 - Math.clz32(parseInt(digits[0], 16));
}

export const byteLength = (word: bigint): number => (bitLength(word) + 7) >> 3;
export const trailingZeros = (word: bigint): number => (word === 0n ? 256 : bitLength(word & -word) - 1);

function power(base: bigint, exponent: bigint): bigint {
  let result = 1n;
  for (let [square, rest] = [base, exponent]; rest > 0n; [square, rest] = [wrap(square * square), rest >> 1n]) {
    if (rest & 1n) result = wrap(result * square);
  }
  return result;
}

const MEANINGS: Partial<Record<Op, (a: bigint, b: bigint, c: bigint) => bigint>> = {
  add: (a, b) => wrap(a + b),
  mul: (a, b) => wrap(a * b),
  sub: (a, b) => wrap(a - b),
  div: (a, b) => (b === 0n ? 0n : a / b),
  sdiv: (a, b) => (b === 0n ? 0n : wrap(signed(a) / signed(b))),
  mod: (a, b) => (b === 0n ? 0n : a % b),
  smod: (a, b) => (b === 0n ? 0n : wrap(signed(a) % signed(b))),
  addmod: (a, b, c) => (c === 0n ? 0n : (a + b) % c),
  mulmod: (a, b, c) => (c === 0n ? 0n : (a * b) % c),
  exp: power,
  signextend: (a, b) => (a < 31n ? wrap(BigInt.asIntN(Number(a) * 8 + 8, b)) : b),
  lt: (a, b) => truth(a < b),
  gt: (a, b) => truth(a > b),
  slt: (a, b) => truth(signed(a) < signed(b)),
  sgt: (a, b) => truth(signed(a) > signed(b)),
  eq: (a, b) => truth(a === b),
  iszero: (a) => truth(a === 0n),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  not: (a) => MAX ^ a,
  byte: (a, b) => (a < 32n ? (b >> (248n - a * 8n)) & 0xffn : 0n),
  shl: (a, b) => (a < 256n ? wrap(b << a) : 0n),
  shr: (a, b) => (a < 256n ? b >> a : 0n),
  sar: (a, b) => wrap(signed(b) >> (a < 256n ? a : 255n)),
  clz: (a) => BigInt(256 - bitLength(a)),
};

export const FOLDABLE = Object.keys(MEANINGS) as readonly Op[];

/** Undefined for an operation that is not a function of its operands. */
export function fold(op: Op, args: readonly bigint[]): bigint | undefined {
  return MEANINGS[op]?.(args[0], args[1], args[2]);
}

export function limitsOf(type: IntegerType): [bigint, bigint] {
  return type.signed ? [-(1n << BigInt(type.bits - 1)), ones(type.bits - 1)] : [0n, ones(type.bits)];
}

/** Undefined on overflow. */
export function foldChecked(op: Op, type: IntegerType, left: bigint, right: bigint): bigint | undefined {
  const [a, b] = type.signed ? [signed(left), signed(right)] : [left, right];
  const exact = op === "cadd" ? a + b : op === "csub" ? a - b : a * b;
  const [min, max] = limitsOf(type);
  return exact < min || exact > max ? undefined : wrap(exact);
}

export function hashWords(words: readonly bigint[]): bigint {
  const bytes = Buffer.from(words.map((word) => word.toString(16).padStart(64, "0")).join(""), "hex");
  return BigInt(`0x${Buffer.from(keccak_256(bytes)).toString("hex")}`);
}
