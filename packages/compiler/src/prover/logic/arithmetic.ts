/** Exact arithmetic that is not linear, as functions with facts. */
import { ANY, floorDivide, greatest, includes, multiplyRanges, NATURAL, type Range } from "./ranges.ts";
import {
  add,
  all,
  and,
  any,
  apply,
  atMost,
  choose,
  constantOf,
  equal,
  equals,
  implies,
  inRange,
  isIndex,
  isNegative,
  isPositive,
  not,
  number,
  offset,
  type Operator,
  partsOfSum,
  scale,
  subtract,
  type Term,
  TRUE,
} from "./terms.ts";

/** Z3 knows this one natively. */
export const PRODUCT: Operator = {
  key: "*",
  inexact: true,
  range: ([a, b]) => multiplyRanges(a.range, b.range),
  fold([a, b]) {
    for (const [factor, other] of [
      [a, b],
      [b, a],
    ]) {
      const value = constantOf(factor);
      if (value !== undefined) return scale(other, value);
      const { constant, summands } = partsOfSum(factor);
      const [[coefficient, inner]] = summands;
      const isMultiple = constant === 0n && summands.length === 1 && coefficient !== 1n;
      if (isMultiple) return scale(multiply(inner, other), coefficient);
    }
    return a.id > b.id ? multiply(b, a) : undefined;
  },
};

export const multiply = (a: Term, b: Term): Term => apply(PRODUCT, [a, b]);

const MOST_PARTS_EXPANDED = 3;
const SMALL_FACTOR = 1n << 128n;

/** The linear part of what is known of a product, for a solver that can't multiply. */
export function linearFactsOfProduct(product: Term): Term {
  const about = (a: Term, b: Term): Term => {
    const { high } = b.range;
    const upper = high < SMALL_FACTOR ? [atMost(product, scale(a, high as bigint))] : [];
    const grows = implies(isPositive(b), atMost(a, product));
    return and(implies(equals(a, 0n), equals(product, 0n)), implies(not(isNegative(a)), and(grows, ...upper)));
  };
  const [left, right] = product.args;
  return and(
    about(left, right),
    about(right, left),
    expanded(product, left, right) ?? expanded(product, right, left) ?? TRUE,
  );
}

/** That `product` is `factor` times each part of `total`. */
function expanded(product: Term, factor: Term, total: Term): Term | undefined {
  const { constant, summands } = partsOfSum(total);
  if (total.kind !== "sum" || summands.length > MOST_PARTS_EXPANDED) return undefined;
  const parts = summands.map(([coefficient, part]) => scale(multiply(factor, part), coefficient));
  return equal(product, add(scale(factor, constant), ...parts));
}

const magnitude = (term: Term): Term => choose(isNegative(term), scale(term, -1n), term);

// Both are zero where the divisor is not positive, so that their ranges hold on every path.
export const QUOTIENT: Operator = {
  key: "quotient",
  range([a, b]) {
    const divisor = b.range.low > 0 ? (b.range.low as bigint) : 1n;
    const divided = (end: bigint | number): bigint | number =>
      typeof end === "bigint" ? floorDivide(end, divisor) : end;
    const [low, high] = [divided(a.range.low), divided(a.range.high)];
    if (constantOf(b) !== undefined) return { low, high };
    return { low: low < 0 ? low : 0n, high: greatest(high, 0n) };
  },
  fold([a, b]) {
    const divisor = constantOf(b);
    if (divisor === undefined) return undefined;
    if (divisor <= 0n) return number(0n);
    const only = this.range([a, b]);
    return divisor === 1n ? a : only.low === only.high ? number(only.low as bigint) : undefined;
  },
  facts(self) {
    const [a, b] = self.args;
    return implies(isPositive(b), isIndex(subtract(a, multiply(b, self)), b));
  },
};

export const REMAINDER: Operator = {
  key: "remainder",
  range: ([, b]) => ({ low: 0n, high: typeof b.range.high === "bigint" ? greatest(b.range.high - 1n, 0n) : Infinity }),
  fold([a, b]) {
    const divisor = constantOf(b);
    if (divisor === undefined) return undefined;
    if (divisor <= 1n) return number(0n);
    const whole = constantOf(quotient(a, b));
    return whole === undefined ? undefined : offset(a, -whole * divisor);
  },
  facts(self) {
    const [a, b] = self.args;
    return implies(isPositive(b), equal(add(self, multiply(b, quotient(a, b))), a));
  },
  largeFacts(self) {
    const [a, b] = self.args;
    // Not for the remainders that stand for wrapping, whose queries are hard enough.
    if (a.kind !== "apply" || a.operator !== PRODUCT || b.range.high >= SMALL_FACTOR) return TRUE;
    return implies(and(isPositive(b), any(a.args.map((factor) => equals(remainder(factor, b), 0n)))), equals(self, 0n));
  },
};

/** Both round down, and are for a positive `b`. */
export const quotient = (a: Term, b: Term): Term => apply(QUOTIENT, [a, b]);
export const remainder = (a: Term, b: Term): Term => apply(REMAINDER, [a, b]);

/** Toward zero, for any `b` but zero. */
export function truncatedQuotient(a: Term, b: Term): Term {
  const size = quotient(magnitude(a), magnitude(b));
  const signed = choose(isNegative(a), scale(size, -1n), size);
  return choose(isNegative(b), scale(signed, -1n), signed);
}

export function truncatedRemainder(a: Term, b: Term): Term {
  const size = remainder(magnitude(a), magnitude(b));
  return choose(isNegative(a), scale(size, -1n), size);
}

/** The number in `low..=high` that has the same low bits. */
export function wrap(term: Term, low: bigint, high: bigint): Term {
  return offset(remainder(offset(term, -low), number(high - low + 1n)), low);
}

const MOST_POWERS_RELATED = 4;
const LARGEST_FOLDED_BITS = 8192n;
const LARGEST_UNROLLED_EXPONENT = 16n;
/** A power of two or more is past every word by this exponent. */
const TOO_LARGE_EXPONENT = 257n;

const bitLength = (value: bigint): bigint => BigInt((value < 0n ? -value : value).toString(2).length);

function exactPower(base: bigint, exponent: bigint): bigint | undefined {
  if (base >= -1n && base <= 1n && exponent > 2n) return base ** (2n + (exponent % 2n));
  return bitLength(base) * exponent <= LARGEST_FOLDED_BITS ? base ** exponent : undefined;
}

/** One for an exponent that is not positive. */
export const POWER: Operator = {
  key: "power",
  inexact: true,
  range([base, exponent]): Range {
    if (!includes(NATURAL, base.range)) return ANY;
    const [top, most] = [greatest(base.range.high, 1n), greatest(exponent.range.high, 0n)];
    const high = typeof top === "bigint" && typeof most === "bigint" ? exactPower(top, most) : undefined;
    return { low: base.range.low > 0 ? 1n : 0n, high: high ?? Infinity };
  },
  fold([base, exponent]) {
    const [value, times] = [constantOf(base), constantOf(exponent)];
    if (times === undefined) return undefined;
    if (times <= 0n) return number(1n);
    const exact = value === undefined ? undefined : exactPower(value, times);
    if (exact !== undefined) return number(exact);
    return times <= LARGEST_UNROLLED_EXPONENT ? multiply(base, power(base, number(times - 1n))) : undefined;
  },
  facts(self) {
    const [base, exponent] = self.args;
    const grows = not(inRange(base, { low: -1n, high: 1n }));
    const pastWords = not(inRange(self, { low: -(1n << 256n), high: 1n << 256n }));
    return and(
      implies(equals(exponent, 0n), equals(self, 1n)),
      implies(equals(exponent, 1n), equal(self, base)),
      implies(isPositive(exponent), implies(inRange(base, { low: 0n, high: 1n }), equal(self, base))),
      implies(and(isPositive(exponent), isPositive(base)), atMost(base, self)),
      implies(and(grows, atMost(number(TOO_LARGE_EXPONENT), exponent)), pastWords),
    );
  },
  relate(applicationsOf) {
    const powers = applicationsOf(this.key).slice(0, MOST_POWERS_RELATED);
    const between = (a: Term, b: Term): Term => {
      const [[base, times], [otherBase, otherTimes]] = [a.args, b.args];
      const isNext = and(not(isNegative(times)), equal(otherTimes, offset(times, 1n)));
      const isLater = and(isPositive(base), atMost(times, otherTimes));
      const facts = and(implies(isNext, equal(b, multiply(base, a))), implies(isLater, atMost(a, b)));
      return a !== b && base === otherBase ? facts : TRUE;
    };
    return all(powers.flatMap((a) => powers.map((b) => between(a, b))));
  },
  largeFacts(self) {
    const [base, exponent] = self.args;
    const value = constantOf(base);
    if (value === undefined || value < 2n) return implies(equals(exponent, 2n), equal(self, multiply(base, base)));
    const table: Term[] = [];
    let [times, result] = [0n, 1n];
    for (; result <= 1n << 256n; [times, result] = [times + 1n, result * value]) {
      table.push(implies(atMost(exponent, number(times)), atMost(self, number(result))));
      table.push(implies(atMost(number(times), exponent), atMost(number(result), self)));
    }
    return all([...table, implies(atMost(number(times), exponent), atMost(number(result), self))]);
  },
};

export const power = (base: Term, exponent: Term): Term => apply(POWER, [base, exponent]);
