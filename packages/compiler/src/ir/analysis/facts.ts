/**
 * What is known of values at one point of a walk down the dominator tree: an interval for each, and which are below
 * which as unsigned words. Facts are learned from definitions, branches and guards, and forgotten on the way back up.
 */
import { EXACT, type IntegerType, type Value } from "../ir.ts";
import { MAX, ones, SIGN } from "../word.ts";
import { ANY_WORD, asSigned, asUnsigned, between, intersection, type Interval, intervalOf } from "./intervals.ts";

interface Bound {
  readonly value: Value;
  readonly isStrict: boolean;
  readonly next: Bound | undefined;
}

interface Knowledge {
  readonly interval: Interval;
  /** The values that it is known not to exceed, latest first. */
  readonly bounds: Bound | undefined;
}

const [ZERO, NONZERO] = [between(0n, 0n), between(1n, MAX)];
const MAX_CONDITION_DEPTH = 8;
/** How many values one question about order may look at. */
const SEARCH_EFFORT = 24;

/** Whether it is an `add` or `sub` whose result is the true unsigned one. */
export function isExact(value: Value, op: "add" | "sub"): boolean {
  if (value.op === op) return value.imm === EXACT;
  return value.op === (op === "add" ? "cadd" : "csub") && !(value.ref as IntegerType).signed;
}

export class Facts {
  private readonly known = new Map<Value, Knowledge | undefined>();
  private readonly undo: [Value, Knowledge | undefined][] = [];
  private readonly marks: number[] = [];
  private effort = 0;

  readonly of = (value: Value): Interval =>
    value.info.literal ? intervalOf(value, this.of) : (this.known.get(value)?.interval ?? ANY_WORD);

  unsigned(value: Value): Interval {
    return asUnsigned(this.of(value));
  }

  /** Whether its definition dominates this point. */
  isDefined(value: Value): boolean {
    return value.info.literal || this.known.get(value) !== undefined;
  }

  open(): void {
    this.marks.push(this.undo.length);
  }

  /** Forgets what was learned since the matching `open`. */
  close(): void {
    for (const [value, knowledge] of this.undo.splice(this.marks.pop() ?? 0).reverse())
      this.known.set(value, knowledge);
  }

  define(value: Value, interval: Interval): void {
    this.set(value, { interval, bounds: undefined });
    const [a, b] = value.args;
    if (isExact(value, "sub")) {
      this.order(b, a, false);
      this.bound(value, a, this.unsigned(b).lo > 0n);
    } else if (value.op === "div" || value.op === "mod" || value.op === "and") {
      this.bound(value, a, false);
      if (value.op === "and") this.bound(value, b, false);
      if (value.op === "mod" && this.unsigned(b).lo > 0n) this.bound(value, b, true);
    } else if (value.op === "shr") this.bound(value, b, false);
  }

  /** Whether the value is nonzero, if that is known. */
  truthOf(value: Value): boolean | undefined {
    const { lo, hi } = this.of(value);
    if (lo > 0n || hi < 0n) return true;
    if (lo === 0n && hi === 0n) return false;
    const [a, b] = value.args;
    switch (value.op) {
      case "iszero": {
        const truth = a.op === "iszero" ? undefined : this.truthOf(a);
        return truth === undefined ? undefined : !truth;
      }
      case "lt":
        return this.compare(a, b);
      case "gt":
        return this.compare(b, a);
      case "slt":
        return this.compareSigned(a, b);
      case "sgt":
        return this.compareSigned(b, a);
      case "eq":
        return this.areEqual(a, b);
      case "xor":
        return this.areEqual(a, b) === false ? true : undefined;
      default:
        return undefined;
    }
  }

  /** Whether `a < b` is known, or just `a <= b` if not `isStrict`. */
  isBelow(a: Value, b: Value, isStrict: boolean): boolean {
    this.effort = SEARCH_EFFORT;
    return this.search(a, b, isStrict);
  }

  learn(condition: Value, truth: boolean, depth = 0): void {
    if (depth > MAX_CONDITION_DEPTH) return;
    this.narrow(condition, truth ? NONZERO : ZERO);
    const { op } = condition;
    const [a, b] = op === "gt" || op === "sgt" ? condition.args.toReversed() : condition.args;
    if (op === "iszero") this.learn(a, !truth, depth + 1);
    else if (op === "lt" || op === "gt") this.order(truth ? a : b, truth ? b : a, truth);
    else if (op === "slt" || op === "sgt") this.orderSigned(truth ? a : b, truth ? b : a, truth);
    else if (op === "eq" || op === "xor" || op === "sub") {
      if (truth === (op === "eq")) this.equate(a, b);
      else this.distinguish(a, b);
    } else if (op === (truth ? "and" : "or")) {
      this.learn(a, truth, depth + 1);
      this.learn(b, truth, depth + 1);
    } else if (op === "shr" && !truth && a.op === "const" && a.imm < 256n) {
      this.narrow(b, between(0n, ones(Number(a.imm))));
    }
  }

  /** Learns that `a < b`, or just `a <= b` if not `isStrict`. */
  order(a: Value, b: Value, isStrict: boolean): void {
    const gap = isStrict ? 1n : 0n;
    const [lo, hi] = [this.unsigned(a).lo + gap, this.unsigned(b).hi - gap];
    if (lo > MAX || hi < 0n) return;
    if (hi < MAX) this.narrow(a, between(0n, hi));
    if (lo > 0n) this.narrow(b, between(lo, MAX));
    this.bound(a, b, isStrict);
    if (!isExact(a, "add")) return;
    for (const [part, other] of [a.args, a.args.toReversed()]) {
      this.narrow(part, between(0n, hi));
      this.bound(part, b, isStrict || this.unsigned(other).lo > 0n);
    }
  }

  private orderSigned(a: Value, b: Value, isStrict: boolean): void {
    const gap = isStrict ? 1n : 0n;
    const [left, right] = [asSigned(this.of(a)), asSigned(this.of(b))];
    if (left.lo + gap > right.hi) return;
    this.narrow(a, between(left.lo, right.hi - gap));
    this.narrow(b, between(left.lo + gap, right.hi));
    if (left.lo >= 0n) this.bound(a, b, isStrict);
  }

  private equate(a: Value, b: Value): void {
    this.narrow(a, this.of(b));
    this.narrow(b, this.of(a));
    this.bound(a, b, false);
    this.bound(b, a, false);
  }

  private distinguish(a: Value, b: Value): void {
    if (this.isBelow(a, b, false)) this.order(a, b, true);
    else if (this.isBelow(b, a, false)) this.order(b, a, true);
  }

  private compare(a: Value, b: Value): boolean | undefined {
    if (this.isBelow(a, b, true)) return true;
    return this.isBelow(b, a, false) ? false : undefined;
  }

  private compareSigned(a: Value, b: Value): boolean | undefined {
    const [left, right] = [asSigned(this.of(a)), asSigned(this.of(b))];
    if (left.hi < right.lo) return true;
    if (left.lo >= right.hi) return false;
    return left.lo >= 0n && right.lo >= 0n && right.hi < SIGN ? this.compare(a, b) : undefined;
  }

  private areEqual(a: Value, b: Value): false | undefined {
    const [left, right] = [asSigned(this.of(a)), asSigned(this.of(b))];
    const areApart = left.hi < right.lo || right.hi < left.lo || this.isBelow(a, b, true) || this.isBelow(b, a, true);
    return areApart ? false : undefined;
  }

  private search(a: Value, b: Value, isStrict: boolean): boolean {
    if (a === b) return !isStrict;
    const [highest, lowest] = [this.unsigned(a).hi, this.unsigned(b).lo];
    if (highest < lowest || (highest === lowest && !isStrict)) return true;
    const bounds = this.known.get(a)?.bounds;
    for (let bound = bounds, left = SEARCH_EFFORT; bound && left > 0; bound = bound.next, left--) {
      if (bound.value === b && (bound.isStrict || !isStrict)) return true;
    }
    if (--this.effort < 0) return false;
    if (isExact(b, "add")) {
      const [x, y] = b.args;
      if (this.search(a, x, isStrict && this.unsigned(y).lo === 0n)) return true;
      if (this.search(a, y, isStrict && this.unsigned(x).lo === 0n)) return true;
    }
    const isSuccessor = a.op === "add" && a.args[1].op === "const" && a.args[1].imm === 1n;
    if (isSuccessor && !isStrict && this.search(a.args[0], b, true)) return true;
    const ceilings = isSuccessor && isStrict ? this.known.get(a.args[0])?.bounds : undefined;
    for (let bound = ceilings; bound && --this.effort > 0; bound = bound.next) {
      if (bound.isStrict && this.search(bound.value, b, true)) return true;
    }
    for (let bound = bounds; bound && --this.effort > 0; bound = bound.next) {
      if (this.search(bound.value, b, isStrict && !bound.isStrict)) return true;
    }
    return false;
  }

  private narrow(value: Value, limits: Interval): void {
    const knowledge = this.known.get(value);
    if (knowledge === undefined) return;
    const interval = intersection(knowledge.interval, limits);
    if (interval !== knowledge.interval) this.set(value, { interval, bounds: knowledge.bounds });
  }

  private bound(value: Value, by: Value, isStrict: boolean): void {
    const knowledge = this.known.get(value);
    if (knowledge === undefined || by.op === "const") return;
    this.set(value, { interval: knowledge.interval, bounds: { value: by, isStrict, next: knowledge.bounds } });
  }

  private set(value: Value, knowledge: Knowledge): void {
    this.undo.push([value, this.known.get(value)]);
    this.known.set(value, knowledge);
  }
}
