/** Leaves out the hypotheses that have nothing to do with a goal. That can only lose a proof, never make one. */
import { memoize } from "../../tree/type-structure.ts";
import { scope } from "./scope.ts";
import { subterms, type Term } from "./terms.ts";

/** The unknowns in a formula. All the parts of one value, such as a map's entries and its total, count as one. */
const unknownsIn = memoize((formula: Term): readonly string[] => {
  const keys = subterms([formula]).map((term) => term.kind === "apply" && /^#\d+/.exec(term.operator.key)?.[0]);
  return [...new Set(keys.filter((key) => typeof key === "string"))];
});

/** Those that share an unknown with `goal`, or with another that does. If the goal has none, that is all of them. */
export function relevantTo(goal: Term, hypotheses: readonly Term[]): readonly Term[] {
  const reached = new Set(unknownsIn(goal));
  if (reached.size === 0) return hypotheses;
  const mentioning = new Map<string, Term[]>();
  for (const hypothesis of hypotheses) {
    scope().spend(1 + (unknownsIn(hypothesis).length >> 2));
    for (const unknown of unknownsIn(hypothesis)) {
      if (!mentioning.has(unknown)) mentioning.set(unknown, []);
      mentioning.get(unknown)?.push(hypothesis);
    }
  }
  const relevant = new Set<Term>();
  for (const unknown of reached) {
    for (const hypothesis of mentioning.get(unknown) ?? []) {
      if (!relevant.has(hypothesis)) for (const other of unknownsIn(hypothesis)) reached.add(other);
      relevant.add(hypothesis);
    }
  }
  return hypotheses.filter((hypothesis) => relevant.has(hypothesis) || unknownsIn(hypothesis).length === 0);
}

const MOST_PARTS_OF_A_PLAIN_FACT = 24;

const isPlain = memoize((formula: Term): boolean => {
  const parts = [formula];
  for (const { args } of parts) {
    if (parts.length + args.length > MOST_PARTS_OF_A_PLAIN_FACT) return false;
    parts.push(...args);
  }
  return true;
});

/** The small ones that have no unknown that `goal` lacks. */
export function plainFactsAbout(goal: Term, hypotheses: readonly Term[]): Term[] {
  scope().spend(hypotheses.length >> 5);
  const known = new Set(unknownsIn(goal));
  return hypotheses.filter((it) => isPlain(it) && unknownsIn(it).every((unknown) => known.has(unknown)));
}
