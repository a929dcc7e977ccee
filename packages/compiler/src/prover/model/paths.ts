/**
 * What is known on the way to a point in the code, as a list that later points share. The list only ever grows
 * forward, so nothing that is learnt later can leak into an earlier obligation.
 */
import { all, FALSE, or, type Term, TRUE } from "../logic/terms.ts";

export interface Path {
  readonly before?: Path;
  readonly depth: number;
  readonly holds: Term;
  /** The part of `holds` that is the choice of a branch. Two paths that part always differ in their choices. */
  readonly choice: Term;
}

export const START: Path = { depth: 0, holds: TRUE, choice: TRUE };

export function extend(before: Path, holds: Term, choice: Term = TRUE): Path {
  return holds === TRUE ? before : { before, depth: before.depth + 1, holds, choice };
}

/** The steps after `start`, which `path` passes through, with the latest first. */
export function stepsOf(path: Path, start: Path = START, most = Infinity): Path[] {
  const steps: Path[] = [];
  for (let step = path; step.depth > start.depth && steps.length < most; step = step.before ?? START) steps.push(step);
  return steps;
}

export const conditionOf = (path: Path, start?: Path): Term => all(stepsOf(path, start).map((step) => step.holds));
export const choicesOf = (path: Path, start?: Path): Term => all(stepsOf(path, start).map((step) => step.choice));

/** The path that is either of two, and the test for its being the first. */
export function joinPaths(first: Path, second: Path): { path: Path; isFirst: Term } {
  let [a, b] = [first, second];
  while (a !== b) {
    if (a.depth >= b.depth) a = a.before ?? START;
    else b = b.before ?? START;
  }
  const isFirst = choicesOf(first, a);
  const holds = or(conditionOf(first, a), conditionOf(second, a));
  const path = extend(a, holds, or(isFirst, choicesOf(second, a)));
  return { path, isFirst: conditionOf(first, a) === FALSE ? FALSE : isFirst };
}
