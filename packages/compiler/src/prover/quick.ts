/** What is settled without Z3. Every answer here is a function of the source alone. */
import { prepareQuery } from "./logic/query.ts";
import { plainFactsAbout, relevantTo } from "./logic/relevance.ts";
import { type TermScope, withinWork } from "./logic/scope.ts";
import { all, FALSE, not, type Term, TRUE } from "./logic/terms.ts";
import { type Machine, settle } from "./model/machine.ts";
import { type Path, START, stepsOf } from "./model/paths.ts";
import { type LinearAnswer, solveLinear } from "./solver/linear.ts";

/** A finished symbolic run, with the scope that its terms live in. */
export interface Run {
  readonly terms: TermScope;
  readonly m: Machine;
}

type Hypotheses = (path: Path, goal: Term) => readonly Term[];

const factsOf = (path: Path, most?: number): Term[] =>
  stepsOf(path, START, most).flatMap(({ holds }) => (holds.kind === "and" ? holds.args : [holds]));

function recent(most: number): Hypotheses {
  return (path, goal) => relevantTo(goal, factsOf(path, most));
}

/** Most goals follow from a plain guard or from the last things learnt. Trying those first keeps a long function quick. */
const SHORTCUTS: readonly Hypotheses[] = [(path, goal) => plainFactsAbout(goal, factsOf(path)), recent(4), recent(16)];
const WHOLE_PATH = recent(Infinity);
/** A shorter path is tried whole at once. */
const LONG_PATH = 32;
const WORK_FOR_A_GUESS = { fromClaim: 200_000, other: 12_000 };
/** Less is spent where no claim depends on them, and they can only remove checks. */
const WORK_FOR_ALL_GUESSES = { toProve: 3_000_000, toRemoveChecks: 200_000 };

/** The formulas that have a model exactly if `goal` can be false at `path`. */
export function refutation(m: Machine, path: Path, goal: Term): Term[] {
  return [not(goal), ...stepsOf(path).map((step) => step.holds)].map((term) => settle(m, term));
}

/** The settings of `Machine.detail` that are worth a try, the cheaper first. */
const detailLevels = (m: Machine): boolean[] => (m.record.veiled.size > 0 ? [false, true] : [false]);

export function withDetail<T>(m: Machine, isOn: boolean, action: () => T): T {
  if (isOn) m.switchedOn.add(m.detail);
  try {
    return action();
  } finally {
    m.switchedOn.delete(m.detail);
  }
}

/** `work` is for each attempt. What was used is taken from `purse`, and nothing is tried once that is empty. */
export function tryLinear(
  { terms, m }: Run,
  path: Path,
  goal: Term,
  work: number,
  purse = { work: Infinity },
): LinearAnswer {
  if (goal === TRUE) return "refuted";
  let answer: LinearAnswer | undefined;
  const attempts = [
    ...(path.depth > LONG_PATH ? SHORTCUTS.map((hypotheses) => ({ hypotheses, detail: false })) : []),
    ...detailLevels(m).map((detail) => ({ hypotheses: WHOLE_PATH, detail })),
  ];
  for (const { hypotheses, detail } of attempts) {
    if (answer === "refuted" || purse.work <= 0) break;
    answer = withinWork(terms, work, () =>
      withDetail(m, detail, () => {
        const assertions = [not(goal), ...hypotheses(path, goal)].map((term) => settle(m, term));
        return all(assertions) === FALSE ? "refuted" : solveLinear(prepareQuery(assertions).formulas);
      }),
    );
    purse.work -= work - terms.workLeft;
    if (hypotheses !== WHOLE_PATH && answer !== "refuted") answer = undefined;
  }
  return answer ?? "unsure";
}

/** Leaves switched on the largest set of guessed loop invariants that can be shown to hold together. */
export function settleGuesses(run: Run): void {
  const { record, switchedOn } = run.m;
  if (record.guesses.length === 0) return;
  const isForProofs = record.obligations.some(
    ({ path, goal }) => tryLinear(run, path, goal, WORK_FOR_A_GUESS.other) !== "refuted",
  );
  const purse = { work: isForProofs ? WORK_FOR_ALL_GUESSES.toProve : WORK_FOR_ALL_GUESSES.toRemoveChecks };
  for (const { flag } of record.guesses) switchedOn.add(flag);
  for (let changed = true; changed;) {
    changed = false;
    for (const { flag, tests, isFromClaim } of record.guesses) {
      const work = isFromClaim ? WORK_FOR_A_GUESS.fromClaim : WORK_FOR_A_GUESS.other;
      if (
        !switchedOn.has(flag) ||
        tests.every(({ path, goal }) => tryLinear(run, path, goal, work, purse) === "refuted")
      )
        continue;
      switchedOn.delete(flag);
      changed = true;
    }
  }
}
