/** `&`, `|` and `^` on numbers that are not negative. A constant mask is written with quotients and remainders. */
import { memoize } from "../../tree/type-structure.ts";
import { POWER, QUOTIENT, quotient, remainder } from "./arithmetic.ts";
import { greatest, least } from "./ranges.ts";
import {
  add,
  all,
  allEqual,
  and,
  apply,
  atMost,
  choose,
  chooseFormula,
  constantOf,
  equal,
  FALSE,
  iff,
  implies,
  indicator,
  isNegative,
  isPositive,
  not,
  number,
  type Operator,
  or,
  partsOfSum,
  scale,
  subtract,
  sum,
  type Summand,
  type Term,
} from "./terms.ts";

const MOST_RUNS_IN_A_MASK = 8;
const MOST_RELATED = 6;

/** The stretches of ones in `mask`, each as the place of its lowest bit and its width. */
function runsOf(mask: bigint): [start: bigint, width: bigint][] {
  const digits = mask.toString(2);
  return [...digits.matchAll(/1+/g)].map(({ index, 0: ones }) => [
    BigInt(digits.length - index - ones.length),
    BigInt(ones.length),
  ]);
}

function masked(term: Term, mask: bigint): Term | undefined {
  const runs = runsOf(mask);
  if (runs.length > MOST_RUNS_IN_A_MASK) return undefined;
  return sum(
    runs.map(([start, width]): Summand => {
      return [1n << start, remainder(quotient(term, number(1n << start)), number(1n << width))];
    }),
  );
}

/** Ones in every place that a value up to `high` can use. */
const onesUpTo = (high: bigint): bigint => (1n << BigInt(high.toString(2).length)) - 1n;

const neitherNegative = ([a, b]: readonly Term[]): Term => and(not(isNegative(a)), not(isNegative(b)));

/** Each is zero where an operand is negative. */
function bitOperator(
  key: string,
  meaning: (a: bigint, b: bigint) => bigint,
  facts: (self: Term, a: Term, b: Term) => Term,
  relate?: Operator["relate"],
): Operator {
  const operator: Operator = {
    key,
    inexact: true,
    relate,
    range([a, b]) {
      const high = greatest((key === "&" ? least : greatest)(a.range.high, b.range.high), 0n);
      return { low: 0n, high: key === "&" || typeof high !== "bigint" ? high : onesUpTo(high) };
    },
    facts: (self) => implies(neitherNegative(self.args), facts(self, self.args[0], self.args[1])),
    fold([a, b]) {
      const [left, right] = [constantOf(a), constantOf(b)];
      if (left !== undefined && right !== undefined) return number(left < 0n || right < 0n ? 0n : meaning(left, right));
      return a.id > b.id ? apply(operator, [b, a]) : undefined;
    },
  };
  return operator;
}

const unionOf = (a: Term, b: Term, common: Term): Term => subtract(add(a, b), common);

/** Operands are put in the order in which they were made, so equal ones can stand on opposite sides. */
function commuting(applications: readonly Term[]): Term {
  const some = applications.slice(0, MOST_RELATED);
  const swapped = (x: Term, y: Term): Term => implies(allEqual(x.args, y.args.toReversed()), equal(x, y));
  return all(some.flatMap((x, index) => some.slice(0, index).map((y) => swapped(x, y))));
}

export const BIT_AND: Operator = bitOperator(
  "&",
  (a, b) => a & b,
  (self, a, b) => and(atMost(self, a), atMost(self, b), implies(equal(a, b), equal(self, a))),
  (applicationsOf) => commuting(applicationsOf("&")),
);
export const BIT_OR = bitOperator(
  "|",
  (a, b) => a | b,
  (self, a, b) => equal(self, unionOf(a, b, apply(BIT_AND, [a, b]))),
);
export const BIT_XOR = bitOperator(
  "^",
  (a, b) => a ^ b,
  (self, a, b) => equal(self, unionOf(a, b, scale(apply(BIT_AND, [a, b]), 2n))),
);

/** `a & b`, if one of them is a mask that quotients can spell. */
function commonBits(a: Term, b: Term): Term | undefined {
  const [left, right] = [constantOf(a), constantOf(b)];
  if (a === b) return a;
  if (left !== undefined && right !== undefined) return undefined;
  if (left !== undefined) return left >= 0n ? masked(b, left) : undefined;
  return right !== undefined && right >= 0n ? masked(a, right) : undefined;
}

export const isPowerOfTwoTerm = (term: Term): boolean =>
  term.kind === "apply" && term.operator === POWER && constantOf(term.args[0]) === 2n;

/** Whether `word` has the one bit of `bit`. It looks through bit operations, so that a bitmap needs no bit vectors. */
function hasBit(word: Term, bit: Term): Term {
  const has: (term: Term) => Term = memoize((term) => {
    const [first, second, third] = term.args;
    if (constantOf(term) === 0n) return FALSE;
    if (term.kind === "if") return chooseFormula(first, has(second), has(third));
    if (isPowerOfTwoTerm(term)) return equal(second, bit.args[1]);
    if (term.kind === "apply" && term.operator === BIT_AND) return and(has(first), has(second));
    if (term.kind === "apply" && term.operator === BIT_OR) return or(has(first), has(second));
    if (term.kind === "apply" && term.operator === BIT_XOR) return not(iff(has(first), has(second)));
    const { constant, summands } = partsOfSum(term);
    const isComplement =
      summands.length === 1 && summands[0][0] === -1n && constant === onesUpTo(constant) && bit.range.high <= constant;
    return isComplement ? not(has(first)) : isPositive(apply(BIT_AND, [term, bit]));
  });
  return has(word);
}

export function bitAnd(a: Term, b: Term): Term {
  for (const [word, mask] of [
    [a, b],
    [b, a],
  ]) {
    if (isPowerOfTwoTerm(mask) && constantOf(word) === undefined) return choose(hasBit(word, mask), mask, number(0n));
    const isShifted = word.kind === "apply" && word.operator === QUOTIENT && isPowerOfTwoTerm(word.args[1]);
    if (isShifted && constantOf(mask) === 1n) return indicator(hasBit(word.args[0], word.args[1]));
  }
  return commonBits(a, b) ?? apply(BIT_AND, [a, b]);
}

export function bitOr(a: Term, b: Term): Term {
  const common = commonBits(a, b);
  return common ? unionOf(a, b, common) : apply(BIT_OR, [a, b]);
}

export function bitXor(a: Term, b: Term): Term {
  const common = commonBits(a, b);
  return common ? unionOf(a, b, scale(common, 2n)) : apply(BIT_XOR, [a, b]);
}
