/**
 * What a loop's earlier rounds must have done, read off the one round that stands for them all. A number to which that
 * round adds a fixed amount has had it added once for each round. Whatever the round must pass to reach its end, each
 * earlier round has passed, as far as that can be said with those numbers and with what the loop does not change.
 */
import { multiply } from "../logic/arithmetic.ts";
import { BIT, NATURAL } from "../logic/ranges.ts";
import { scope } from "../logic/scope.ts";
import { instance, replace } from "../logic/substitute.ts";
import {
  add,
  all,
  apply,
  below,
  equal,
  forall,
  freshOperator,
  implies,
  isPositive,
  subterms,
  subtract,
  type Term,
  TRUE,
  variable,
} from "../logic/terms.ts";
import { assume, type Machine, settle } from "./machine.ts";
import { stepsOf } from "./paths.ts";
import { freshKey, unknownWord } from "./unknowns.ts";

/** A point before the loop's changes are forgotten. Every unknown made after it may differ from round to round. */
export interface LoopStart {
  readonly serial: number;
  readonly numbers: readonly Term[];
}

export const loopStart = (numbers: readonly Term[]): LoopStart => ({ serial: scope().nextSerial(), numbers });

/** Call it where the round starts, and call what it gives where the round ends, with the same numbers each time. */
export function assumeHistory(m: Machine, start: LoopStart, now: readonly Term[]): (after: readonly Term[]) => void {
  const { bound } = m;
  const isNew = (term: Term): boolean =>
    term.kind === "apply" && Number(/^#(\d+)/.exec(term.operator.key)?.[1]) > start.serial;
  const isFixed = (term: Term): boolean => !subterms([term]).some(isNew);
  const rounds = unknownWord(freshKey(), NATURAL, bound);
  let history = TRUE;
  const operator = freshOperator(BIT, {
    facts: ({ args }) => instance(bound, settle(m, history), args.slice(0, bound.length)),
  });
  // The numbers are arguments only so that a query about them finds this relevant.
  const reached = isPositive(apply(operator, [...bound, ...now]));
  assume(m, reached);
  const { path } = m;

  return (after) => {
    const earlier = variable(NATURAL);
    const thenValues = new Map<Term, Term>();
    const facts = now.flatMap((term, index) => {
      const step = subtract(after[index], term);
      if (!isFixed(step)) return [];
      const at = (round: Term): Term => add(start.numbers[index], multiply(step, round));
      if (isNew(term)) thenValues.set(term, at(earlier));
      return [equal(term, at(rounds))];
    });
    const passed = stepsOf(m.path, path)
      .flatMap(({ holds }) => (holds.kind === "and" ? holds.args : [holds]))
      .map((fact) => replace(fact, thenValues))
      .filter(isFixed);
    history = implies(reached, all([...facts, forall([earlier], implies(below(earlier, rounds), all(passed)))]));
  };
}
