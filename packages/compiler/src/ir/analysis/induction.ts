/**
 * What a loop's phi can be. Followed backwards through sums, differences and other phis, its value is some starting
 * value plus a number of steps. If the steps all go one way and can't wrap, the start bounds it. And since every step
 * costs gas, there are only so many: a counter that starts small and takes small steps never wraps.
 */
import { type IntegerType, resolve, type Value } from "../ir.ts";
import { MAX } from "../word.ts";
import { type Facts, isExact } from "./facts.ts";
import { ANY_WORD, asSigned, asUnsigned, between, type Interval, intervalOf, union, wrapped } from "./intervals.ts";

/** Gas is a 64-bit number, and a round of a loop takes at most `MAX_CHAIN` steps. */
const MAX_STEPS = 1n << 70n;
const MAX_CHAIN = 32;
const MAX_ESTIMATE_DEPTH = 3;
const LINKS = new Set(["phi", "add", "sub", "cadd", "csub"]);

export interface Induction {
  readonly interval: Interval;
  /** How the phi compares with its value on entry to the loop. */
  readonly trend: "rises" | "falls" | undefined;
}

/** `entering` holds the phi's first value, and `returning` are its operands on the back edges. */
export function analyzeInduction(phi: Value, entering: Interval, returning: Value[], facts: Facts): Induction {
  const estimate = (value: Value, depth = 0): Interval => {
    const actual = resolve(value);
    if (facts.isDefined(actual)) return facts.of(actual);
    return intervalOf(actual, (arg) => (depth < MAX_ESTIMATE_DEPTH ? estimate(arg, depth + 1) : ANY_WORD));
  };
  const anyRound = returning.reduce((all, value) => union(all, estimate(value)), entering);
  let [start, restarts] = [entering, false];
  /** The longest steps each way, and whether all are known not to wrap. */
  let [up, down, areExact] = [0n, 0n, true];
  const seen = new Set([phi]);
  const pending = [...returning];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const value = resolve(next);
    if (seen.has(value)) continue;
    if (seen.add(value).size > MAX_CHAIN) return { interval: anyRound, trend: undefined };
    if (!LINKS.has(value.op) || facts.isDefined(value)) {
      [start, restarts] = [union(start, estimate(value)), true];
    } else if (value.op === "phi") pending.push(...value.args);
    else {
      const adds = value.op === "add" || value.op === "cadd";
      const [first, second] = value.args.map(resolve);
      const [link, step] = adds && (second === phi || !LINKS.has(first.op)) ? [second, first] : [first, second];
      const isSigned = (value.ref as IntegerType | undefined)?.signed === true;
      const { lo, hi } = (isSigned ? asSigned : asUnsigned)(estimate(step));
      const [rise, fall] = adds ? [hi, -lo] : [-lo, hi];
      [up, down] = [rise > up ? rise : up, fall > down ? fall : down];
      areExact &&= isExact(value, adds ? "add" : "sub");
      pending.push(link);
    }
  }
  const { lo, hi } = areExact ? asUnsigned(start) : start;
  const reach = between(lo - down * MAX_STEPS, hi + up * MAX_STEPS);
  if (!areExact && (reach.lo < 0n || reach.hi > MAX))
    return { interval: narrower(wrapped(reach), anyRound), trend: undefined };
  const interval = between(reach.lo < 0n ? 0n : reach.lo, reach.hi > MAX ? MAX : reach.hi);
  const trend = restarts ? undefined : down === 0n ? "rises" : up === 0n ? "falls" : undefined;
  return { interval: narrower(interval, anyRound), trend };
}

function narrower(a: Interval, b: Interval): Interval {
  return a.hi - a.lo <= b.hi - b.lo ? a : b;
}
