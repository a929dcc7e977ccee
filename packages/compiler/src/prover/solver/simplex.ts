/**
 * Decides whether bounds on linear sums can all hold over the rationals, by the simplex method in the form that
 * Dutertre and de Moura gave for SMT solvers. Each sum is a variable with a row that defines it. Variables without a row
 * always lie within their bounds. One with a row that does not is swapped with one in its row that has room to move;
 * if none has, the bounds in that row contradict each other. Always picking the lowest variable rules out cycles.
 */
import { gcd } from "../logic/ranges.ts";
import { scope } from "../logic/scope.ts";
import { excess, negated, over, plus, type Rational, times, whole } from "./rational.ts";

/** The set of guesses that something follows from, with one bit for each. */
export type Reasons = bigint;

interface Bound {
  readonly value: bigint;
  readonly reasons: Reasons;
}

export interface Unknown {
  readonly index: number;
  value: Rational;
  low?: Bound;
  high?: Bound;
  row?: Map<Unknown, Rational>;
  /** The variables whose rows mention it. */
  readonly users: Set<Unknown>;
}

export type Side = "low" | "high";

export class Simplex {
  #count = 0;
  /** Every variable with a row that is out of its bounds is in here. */
  readonly #suspects = new Set<Unknown>();
  readonly #undo: (() => void)[];

  /** Each tightening pushes on `undo` the way to take it back. */
  constructor(undo: (() => void)[]) {
    this.#undo = undo;
  }

  /** It starts as near to zero as it can. */
  variable(low?: bigint, high?: bigint): Unknown {
    const start = low !== undefined && low > 0n ? low : high !== undefined && high < 0n ? high : 0n;
    const fixed = (value?: bigint): Bound | undefined => (value === undefined ? undefined : { value, reasons: 0n });
    return { index: this.#count++, value: whole(start), low: fixed(low), high: fixed(high), users: new Set() };
  }

  sum(summands: readonly (readonly [bigint, Unknown])[]): Unknown {
    const total = this.variable();
    total.row = new Map();
    for (const [coefficient, part] of summands) {
      total.value = plus(total.value, times(whole(coefficient), part.value));
      addToRow(total, whole(coefficient), part.row ?? new Map([[part, whole(1n)]]));
    }
    return total;
  }

  /** Gives the reasons of a contradiction, if the other bound makes one. */
  tighten(unknown: Unknown, side: Side, value: bigint, reasons: Reasons): Reasons | undefined {
    const sign = side === "low" ? 1n : -1n;
    const [old, opposite] = [unknown[side], unknown[side === "low" ? "high" : "low"]];
    if (old !== undefined && sign * old.value >= sign * value) return undefined;
    if (opposite !== undefined && sign * opposite.value < sign * value) return reasons | opposite.reasons;
    unknown[side] = { value, reasons };
    this.#undo.push(() => (unknown[side] = old));
    if (unknown.row) this.#suspects.add(unknown);
    else if (sign * excess(unknown.value, value) < 0n) this.#move(unknown, whole(value));
    return undefined;
  }

  /** Moves every variable within its bounds, or gives the reasons why that can't be done. */
  solve(): Reasons | undefined {
    for (;;) {
      let broken: Unknown | undefined;
      for (const suspect of this.#suspects) {
        if (!suspect.row || brokenSide(suspect) === undefined) this.#suspects.delete(suspect);
        else if (broken === undefined || suspect.index < broken.index) broken = suspect;
      }
      if (broken?.row === undefined) return undefined;
      const side = brokenSide(broken) as Side;
      const target = broken[side] as Bound;
      let reasons = target.reasons;
      let free: Unknown | undefined;
      scope().spend(1 + (broken.row.size >> 2));
      for (const [part, coefficient] of broken.row) {
        const stop = coefficient.top > 0n === (side === "low") ? part.high : part.low;
        if (stop !== undefined && excess(part.value, stop.value) === 0n) reasons |= stop.reasons;
        else if (free === undefined || part.index < free.index) free = part;
      }
      if (free === undefined) return reasons;
      this.#swap(broken, broken.row, free);
      this.#move(broken, whole(target.value));
    }
  }

  /** Every variable is an integer, so no row can make a multiple of some number equal to what is not one. */
  indivisible({ row, low, high }: Unknown): Reasons | undefined {
    if (row === undefined) return undefined;
    const terms = [...row, [{ low, high }, whole(-1n)] as const];
    const scale = terms.reduce((multiple, [, { bottom }]) => (multiple / gcd(multiple, bottom)) * bottom, 1n);
    let [factor, constant, reasons] = [0n, 0n, 0n];
    for (const [part, { top, bottom }] of terms) {
      const coefficient = (top * scale) / bottom;
      if (part.low === undefined || part.low.value !== part.high?.value) factor = gcd(factor, coefficient);
      else
        [constant, reasons] = [constant + coefficient * part.low.value, reasons | part.low.reasons | part.high.reasons];
    }
    return factor !== 0n && constant % factor !== 0n ? reasons : undefined;
  }

  #move(unknown: Unknown, value: Rational): void {
    const change = plus(value, negated(unknown.value));
    unknown.value = value;
    for (const user of unknown.users) {
      user.value = plus(user.value, times(change, user.row?.get(unknown) as Rational));
      this.#suspects.add(user);
    }
  }

  /** Solves `row`, which defines `leaving`, for `entering`, and puts that solution in every other row. */
  #swap(leaving: Unknown, row: Map<Unknown, Rational>, entering: Unknown): void {
    const pivot = row.get(entering) as Rational;
    const solution = new Map([[leaving, over(whole(1n), pivot)]]);
    for (const [part, coefficient] of row) {
      part.users.delete(leaving);
      if (part !== entering) solution.set(part, over(negated(coefficient), pivot));
    }
    leaving.row = undefined;
    for (const user of entering.users) {
      const factor = user.row?.get(entering) as Rational;
      user.row?.delete(entering);
      addToRow(user, factor, solution);
    }
    entering.users.clear();
    entering.row = new Map();
    addToRow(entering, whole(1n), solution);
  }
}

function addToRow(owner: Unknown, factor: Rational, added: ReadonlyMap<Unknown, Rational>): void {
  const row = owner.row as Map<Unknown, Rational>;
  scope().spend(1 + (added.size >> 1));
  for (const [part, coefficient] of added) {
    const total = plus(row.get(part) ?? whole(0n), times(factor, coefficient));
    if (total.top === 0n) {
      row.delete(part);
      part.users.delete(owner);
    } else {
      row.set(part, total);
      part.users.add(owner);
    }
  }
}

function brokenSide({ value, low, high }: Unknown): Side | undefined {
  if (low !== undefined && excess(value, low.value) < 0n) return "low";
  return high !== undefined && excess(value, high.value) > 0n ? "high" : undefined;
}
