/**
 * Loops. One whose rounds are few and known is run round by round. Any other is proved by induction: what it changes is
 * forgotten, its invariants are assumed, and one round is run. The prover adds guesses of its own to those invariants,
 * and keeps the ones that turn out to hold.
 */
import type { Expr, ExprOf } from "../../tree/expressions.ts";
import { representation } from "../../tree/type-structure.ts";
import { BOOL } from "../../tree/types.ts";
import { bindingsOf } from "../../tree/walk.ts";
import { greatest, type Range } from "../logic/ranges.ts";
import { scope } from "../logic/scope.ts";
import {
  and,
  atMost,
  below,
  equal,
  FALSE,
  not,
  number,
  offset,
  or,
  subtract,
  type Term,
  TRUE,
} from "../logic/terms.ts";
import { unfoldedSize } from "./call-graph.ts";
import { establishClaim, holds } from "./claims.ts";
import { elementType, leavesOf } from "./collections.ts";
import { bind, run, runAll } from "./execute.ts";
import { footprintOf } from "./footprints.ts";
import { forgetChanges } from "./forgetting.ts";
import { guessInvariants, isReadable, measure } from "./guesses.ts";
import { assumeHistory, loopStart } from "./history.ts";
import {
  assume,
  attempt,
  branch,
  decide,
  endPath,
  fork,
  freshValue,
  join,
  type Machine,
  type Outcome,
  revertUnless,
  within,
} from "./machine.ts";
import { extend } from "./paths.ts";
import { conforms } from "./refinements.ts";
import { byteOf, lengthOf } from "./text.ts";
import { fits, freshKey, unknownValue, unknownWord } from "./unknowns.ts";
import { UNIT, type Value } from "./values.ts";

export type Loop = ExprOf<"while" | "forRange" | "forEach">;

/** What a `for` loop evaluates once. Its counter goes from `from` up to, but without, `to`. */
export interface Count {
  readonly from: Term;
  readonly to: Term;
  readonly items?: Value;
}

const MOST_ROUNDS_UNROLLED = 64;
/** A `for` is unrolled only if all its rounds are within this many nodes. */
const LARGEST_UNROLLING = 4000;
/** Unrolling stops when the run has this little work left, so that nested loops can't use it all up. */
const WORK_KEPT_BACK = 250_000;

function countOf(m: Machine, expr: Loop): Count | undefined {
  if (expr.kind === "while") return undefined;
  if (expr.kind === "forRange") {
    const [from, to] = runAll(m, [expr.from, expr.to]) as Term[];
    return { from, to: expr.inclusive ? offset(to, 1n) : to };
  }
  const items = run(m, expr.items);
  const to =
    items.kind === "sequence" ? items.length : items.kind === "mapping" ? items.total() : lengthOf(items as Term);
  return { from: number(0n), to, items };
}

function itemAt(m: Machine, expr: ExprOf<"forEach">, items: Value, index: Term): Value {
  if (items.kind === "sequence") return items.at(index);
  if (items.kind !== "mapping") return byteOf(items as Term, index);
  const type = elementType(expr.items.type);
  const member = unknownValue(type, `member${scope().numberOf(type)}`, [items.identity(), index]);
  m.approximations++;
  assume(m, and(items.at(leavesOf(member, type)).present, conforms(m, member, type)));
  return member;
}

/** Whether a `while` condition that only computes has a known value here. */
function isSettled(m: Machine, condition: Expr): boolean {
  return isReadable(condition) && [TRUE, FALSE].includes(holds(m, { condition, runtime: false }));
}

export function loop(m: Machine, expr: Loop): Value {
  const count = countOf(m, expr);
  const exits: Outcome[] = [];
  const proved = expr.invariants.filter((claim) => !claim.runtime);

  const arrive = (counter: Term): void => void (expr.kind === "forRange" && m.store.set(expr.local, counter));
  const checkInvariants = (): Value => {
    for (const { condition, span, runtime } of expr.invariants) {
      if (runtime) revertUnless(m, run(m, condition) as Term, span, "this is false");
    }
    return UNIT;
  };
  const test = (counter: Term): Term => {
    // After the greatest value of its type an index has no next one, so the code leaves without another test.
    const mayRunOut = expr.kind === "forRange" && expr.inclusive && proved.length < expr.invariants.length;
    fork(m, mayRunOut ? fits(counter, representation(expr.local.type)) : TRUE, checkInvariants, () => UNIT);
    return expr.kind === "while" ? (run(m, expr.condition) as Term) : below(counter, (count as Count).to);
  };
  /** Tests the condition, and runs the body to where the next round starts. */
  const round = (counter: Term, goesOn = test(counter)): void => {
    exits.push(...branch(m, not(goesOn), () => UNIT));
    decide(m, goesOn);
    if (expr.kind === "forEach") bind(m, expr.pattern, itemAt(m, expr, count?.items as Value, counter));
    const jumps = { break: exits, continue: [] };
    const end = within(m, { jumps }, () => attempt(m, () => (run(m, expr.body), UNIT)));
    join(m, [...jumps.continue, ...end]);
    arrive(offset(counter, 1n));
  };
  const requireInvariants = (when: string): void => proved.forEach((claim) => establishClaim(m, claim, when));

  function rehearse(rounds: number): never {
    for (let index = 0; ; index++) {
      const counter = offset(count?.from ?? number(0n), BigInt(index));
      arrive(counter);
      requireInvariants(index === 0 ? "when the loop starts" : "after a round of the loop");
      const goesOn = test(counter);
      round(
        counter,
        index < (goesOn === TRUE ? MOST_ROUNDS_UNROLLED : rounds) ? goesOn : (assume(m, not(goesOn)), FALSE),
      );
    }
  }

  /** Runs the rounds that are certain to start, and gives the counter after them. */
  function unroll(): Term {
    let counter = count?.from ?? number(0n);
    arrive(counter);
    const most = count && subtract(count.to, count.from).range.high;
    const isShort =
      most === undefined ||
      (most <= MOST_ROUNDS_UNROLLED && Number(most) * unfoldedSize(expr.body) <= LARGEST_UNROLLING);
    if (proved.length > 0 || !isShort) return counter;
    for (let index = 0; index <= MOST_ROUNDS_UNROLLED && scope().workLeft > WORK_KEPT_BACK; index++) {
      if (expr.kind === "while" && (exits.length > 0 || !isSettled(m, expr.condition))) break;
      round(counter);
      counter = offset(counter, 1n);
    }
    return counter;
  }

  function induct(first: Term): never {
    requireInvariants("when the loop starts");
    const footprint = footprintOf([expr.body, ...(expr.kind === "while" ? [expr.condition] : [])]);
    if (expr.kind === "forEach") for (const local of bindingsOf(expr.pattern)) footprint.changes.delete(local);
    const guesses = guessInvariants(m, expr, footprint, count && { ...count, from: first });
    guesses.test(first);
    const numbers = (counter: Term): Term[] => [counter, ...measure(m, footprint)];
    const start = m.thorough ? loopStart(numbers(first)) : undefined;
    forgetChanges(m, footprint);
    m.record.usesInduction = true;
    if (!count) m.stalls.push(extend(m.path, freshValue(m, BOOL) as Term));
    if (!m.hypothetical) m.record.loops.push(expr.span);
    const counter = count ? unknownWord(freshKey(), counterRange(first, count.to), m.bound) : first;
    if (count) assume(m, and(atMost(first, counter), or(atMost(counter, count.to), equal(counter, first))));
    arrive(counter);
    for (const claim of proved) assume(m, holds(m, claim));
    guesses.assume(counter);
    const learn = start && assumeHistory(m, start, numbers(counter));
    round(counter);
    learn?.(numbers(count ? offset(counter, 1n) : counter));
    guesses.test(offset(counter, 1n));
    requireInvariants("after a round of the loop");
    return endPath();
  }

  attempt(m, () => (m.rehearsal ? rehearse(m.rehearsal.rounds) : induct(unroll())));
  return join(m, exits);
}

const counterRange = (from: Term, to: Term): Range => ({
  low: from.range.low,
  high: greatest(from.range.high, to.range.high),
});
