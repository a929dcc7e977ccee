import { gcd } from "../logic/ranges.ts";

/** In lowest terms, with a positive denominator. */
export interface Rational {
  readonly top: bigint;
  readonly bottom: bigint;
}

export const whole = (top: bigint): Rational => ({ top, bottom: 1n });

function ratio(top: bigint, bottom: bigint): Rational {
  if (bottom === 1n) return { top, bottom };
  const common = bottom < 0n ? -gcd(top, bottom) : gcd(top, bottom);
  return { top: top / common, bottom: bottom / common };
}

export const plus = (a: Rational, b: Rational): Rational =>
  a.bottom === b.bottom
    ? ratio(a.top + b.top, a.bottom)
    : ratio(a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom);
export const times = (a: Rational, b: Rational): Rational => ratio(a.top * b.top, a.bottom * b.bottom);
export const over = (a: Rational, b: Rational): Rational => ratio(a.top * b.bottom, a.bottom * b.top);
export const negated = (a: Rational): Rational => ({ top: -a.top, bottom: a.bottom });

/** Its sign is that of `a - b`. */
export const excess = (a: Rational, b: bigint): bigint => (a.bottom === 1n ? a.top - b : a.top - b * a.bottom);
