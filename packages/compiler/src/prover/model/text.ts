/**
 * `Bytes` and `String`. A text is one number that stands for its content, so texts compare, hash and serve as keys as
 * integers do. The empty text is zero. Its length and its bytes are functions of that number.
 */
import { isUtf8 } from "node:buffer";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToNumber, characterCount, joinBytes } from "../../evaluate/values.ts";
import { BIT, NATURAL, type Range } from "../logic/ranges.ts";
import {
  add,
  and,
  apply,
  atMost,
  below,
  choose,
  constantOf,
  equal,
  equals,
  iff,
  implies,
  isNegative,
  isPositive,
  not,
  number,
  type Operator,
  scale,
  subtract,
  type Term,
} from "../logic/terms.ts";

/** Nothing longer can be paid for, and the compiled code refuses to build it. */
export const LENGTHS: Range = { low: 0n, high: (1n << 64n) - 1n };

const LONGEST_SPELT_OUT = 32;

interface Literal extends Operator {
  readonly bytes: Uint8Array;
}

export function bytesOf(text: Term): Uint8Array | undefined {
  return text.kind === "apply" && "bytes" in text.operator ? (text.operator as Literal).bytes : undefined;
}

/** A function of a text, both as it is and as folded for a literal. Facts about a literal need the first. */
function measure(
  operator: Operator,
  ofLiteral: (bytes: Uint8Array) => bigint,
): { unfolded: (text: Term) => Term; of: (text: Term) => Term } {
  const unfolded = (text: Term): Term => apply(operator, [text]);
  const of = (text: Term): Term => {
    const bytes = bytesOf(text);
    return bytes ? number(ofLiteral(bytes)) : unfolded(text);
  };
  return { unfolded, of };
}

const LENGTH = measure(
  { key: "length", range: () => NATURAL, facts: (self) => iff(equals(self, 0n), equals(self.args[0], 0n)) },
  (bytes) => BigInt(bytes.length),
);
const CHARACTERS = measure(
  { key: "characters", range: () => NATURAL, facts: (self) => atMost(self, lengthOf(self.args[0])) },
  characterCount,
);
const VALID = measure(
  {
    key: "utf8",
    range: () => BIT,
    facts: (self) => implies(isPositive(self), atMost(lengthOf(self.args[0]), scale(charactersOf(self.args[0]), 4n))),
  },
  (bytes) => BigInt(isUtf8(bytes)),
);

export const lengthOf = (text: Term): Term => LENGTH.of(text);
export const charactersOf = (text: Term): Term => CHARACTERS.of(text);
export const isValidText = (text: Term): Term => isPositive(VALID.of(text));

export function literalText(bytes: Uint8Array): Term {
  const marked = bytes.length < LONGEST_SPELT_OUT ? [Uint8Array.of(1), bytes] : [Uint8Array.of(2), sha256(bytes)];
  const code = bytes.length === 0 ? 0n : bytesToNumber(joinBytes(marked));
  const operator: Literal = {
    key: `"${code.toString(32)}`,
    bytes,
    range: () => ({ low: code, high: code }),
    facts: (self) => and(...[LENGTH, CHARACTERS, VALID].map(({ unfolded, of }) => equal(unfolded(self), of(self)))),
  };
  return apply(operator, []);
}

export function unknownText(key: string, args: readonly Term[]): Term {
  const facts = (self: Term): Term => atMost(lengthOf(self), number(LENGTHS.high as bigint));
  return apply({ key, range: () => NATURAL, facts }, args);
}

const hasLength = (text: Term, length: Term): Term => implies(not(isNegative(length)), equal(lengthOf(text), length));

export function textOfLength(key: string, args: readonly Term[], length: Term): Term {
  const facts: Operator["facts"] = (self) => hasLength(self, self.args[0]);
  return apply({ key, range: () => NATURAL, facts }, [length, ...args]);
}

const CONCAT: Operator = {
  key: "concat",
  range: () => NATURAL,
  fold([a, b]) {
    const [left, right] = [bytesOf(a), bytesOf(b)];
    if (left && right && left.length + right.length < 4096) return literalText(joinBytes([left, right]));
    return left?.length === 0 ? b : right?.length === 0 ? a : undefined;
  },
  facts(self) {
    const [a, b] = self.args;
    return and(
      equal(lengthOf(self), add(lengthOf(a), lengthOf(b))),
      equal(charactersOf(self), add(charactersOf(a), charactersOf(b))),
      implies(and(isValidText(a), isValidText(b)), isValidText(self)),
    );
  },
};

export const isSlice = (text: Term, from: Term, to: Term): Term => and(atMost(from, to), atMost(to, lengthOf(text)));

const SLICE: Operator = {
  key: "slice",
  range: () => NATURAL,
  fold([text, from, to]) {
    const [bytes, start, end] = [bytesOf(text), constantOf(from), constantOf(to)];
    const known = bytes && start !== undefined && end !== undefined && start >= 0n && start <= end;
    return known && end <= bytes.length ? literalText(bytes.slice(Number(start), Number(end))) : undefined;
  },
  facts(self) {
    const [text, from, to] = self.args;
    const whole = and(equals(from, 0n), equal(to, lengthOf(text)));
    return implies(
      and(not(isNegative(from)), isSlice(text, from, to)),
      and(equal(lengthOf(self), subtract(to, from)), implies(whole, equal(self, text))),
    );
  },
};

const WITH_BYTE: Operator = {
  key: "withByte",
  range: () => NATURAL,
  facts: (self) => equal(lengthOf(self), lengthOf(self.args[0])),
};
const BYTE: Operator = { key: "byte", range: () => ({ low: 0n, high: 255n }) };
const ZEROS = "zeros";

export const concat = (a: Term, b: Term): Term => apply(CONCAT, [a, b]);
export const slice = (text: Term, from: Term, to: Term): Term => apply(SLICE, [text, from, to]);
export const withByte = (text: Term, index: Term, byte: Term): Term => apply(WITH_BYTE, [text, index, byte]);
export const zeroBytes = (length: Term): Term => textOfLength(ZEROS, [], length);

/** Right only for an index that is in range. */
export function byteOf(text: Term, index: Term): Term {
  const [first, second, third] = text.args;
  const bytes = bytesOf(text);
  const place = constantOf(index);
  if (bytes && place !== undefined) return number(BigInt(bytes[Number(place)] ?? 0));
  if (bytes && bytes.length <= 2 * LONGEST_SPELT_OUT) {
    const pick = (rest: Term, byte: number, at: number): Term =>
      choose(equals(index, BigInt(at)), number(BigInt(byte)), rest);
    return bytes.reduce(pick, number(0n));
  }
  if (text.kind === "if") return choose(first, byteOf(second, index), byteOf(third, index));
  switch (text.kind === "apply" && text.operator.key) {
    case CONCAT.key:
      return choose(
        below(index, lengthOf(first)),
        byteOf(first, index),
        byteOf(second, subtract(index, lengthOf(first))),
      );
    case SLICE.key:
      return byteOf(first, add(second, index));
    case WITH_BYTE.key:
      return choose(equal(index, second), third, byteOf(first, index));
    case ZEROS:
      return number(0n);
    default:
      return apply(BYTE, [text, index]);
  }
}
