/** Interval arithmetic on integers. An end that is a `number` is infinite. */
export type End = bigint | number;

export interface Range {
  readonly low: End;
  readonly high: End;
}

export const ANY: Range = { low: -Infinity, high: Infinity };
export const NATURAL: Range = { low: 0n, high: Infinity };
export const BIT: Range = { low: 0n, high: 1n };

/** Ends past this say nothing useful, and would grow without limit in a long chain of products. */
const HUGE = 1n << 2048n;

export const least = (...ends: End[]): End => ends.reduce((a, b) => (b < a ? b : a));
export const greatest = (...ends: End[]): End => ends.reduce((a, b) => (b > a ? b : a));

const plus = (a: End, b: End): End => (typeof a === "number" ? a : typeof b === "number" ? b : a + b);

function times(a: End, b: End): End {
  if (a === 0n || b === 0n) return 0n;
  if (typeof a === "bigint" && typeof b === "bigint") return a * b;
  return a > 0 === b > 0 ? Infinity : -Infinity;
}

export const addRanges = (a: Range, b: Range): Range => ({ low: plus(a.low, b.low), high: plus(a.high, b.high) });

export function scaleRange({ low, high }: Range, factor: bigint): Range {
  const [from, to] = [times(low, factor), times(high, factor)];
  return factor < 0n ? { low: to, high: from } : { low: from, high: to };
}

export function multiplyRanges(a: Range, b: Range): Range {
  const corners = [times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)];
  const [low, high] = [least(...corners), greatest(...corners)];
  return { low: low < -HUGE ? -Infinity : least(low, HUGE), high: high > HUGE ? Infinity : greatest(high, -HUGE) };
}

export const hull = (a: Range, b: Range): Range => ({ low: least(a.low, b.low), high: greatest(a.high, b.high) });

export const includes = (outer: Range, inner: Range): boolean => outer.low <= inner.low && inner.high <= outer.high;

/** Rounds down. `divisor` is positive. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const truncated = dividend / divisor;
  return dividend % divisor < 0n ? truncated - 1n : truncated;
}

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}
