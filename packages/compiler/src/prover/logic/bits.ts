/** `&`, `|` and `^` on numbers that are not negative. A constant mask is written with quotients and remainders. */
import { quotient, remainder } from "./arithmetic.ts";
import { greatest, least } from "./ranges.ts";
import {
  add,
  and,
  apply,
  atMost,
  constantOf,
  equal,
  implies,
  isNegative,
  not,
  number,
  type Operator,
  scale,
  subtract,
  sum,
  type Summand,
  type Term,
} from "./terms.ts";

const MOST_RUNS_IN_A_MASK = 8;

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

/** Nothing but its range is known of it where an operand is negative. */
export const BIT_AND: Operator = {
  key: "&",
  inexact: true,
  range: ([a, b]) => ({ low: 0n, high: greatest(least(a.range.high, b.range.high), 0n) }),
  facts(self) {
    const [a, b] = self.args;
    const high = greatest(a.range.high, b.range.high, 0n);
    const union = subtract(add(a, b), self);
    return implies(
      and(not(isNegative(a)), not(isNegative(b))),
      and(
        atMost(self, a),
        atMost(self, b),
        implies(equal(a, b), equal(self, a)),
        ...(typeof high === "bigint" ? [atMost(union, number(onesUpTo(high)))] : []),
      ),
    );
  },
  fold([a, b]) {
    const [left, right] = [constantOf(a), constantOf(b)];
    if (left !== undefined && right !== undefined) return number(left < 0n || right < 0n ? 0n : left & right);
    return a.id > b.id ? apply(BIT_AND, [b, a]) : undefined;
  },
};

export function bitAnd(a: Term, b: Term): Term {
  if (a === b) return a;
  const [left, right] = [constantOf(a), constantOf(b)];
  const simple = left !== undefined && left >= 0n ? masked(b, left) : undefined;
  return simple ?? (right !== undefined && right >= 0n ? masked(a, right) : undefined) ?? apply(BIT_AND, [a, b]);
}

export const bitOr = (a: Term, b: Term): Term => subtract(add(a, b), bitAnd(a, b));
export const bitXor = (a: Term, b: Term): Term => subtract(add(a, b), scale(bitAnd(a, b), 2n));
