/**
 * Makes a query, a list of formulas that should have no model, ready for a solver that knows nothing of quantifiers
 * or of what the operators mean. It only ever adds formulas that are true, so a refutation is always a proof.
 *
 * Each `forall` stays as an atom. Where it may be false it gets a witness. Where it may be true it is instantiated with
 * the terms that the query uses as keys of the same functions. Each application brings its operator's facts. All of
 * that is repeated for a few rounds on what it adds.
 */
import { scope } from "./scope.ts";
import { instance, substitute } from "./substitute.ts";
import {
  type Application,
  apply,
  freshOperator,
  implies,
  not,
  partsOfSum,
  scale,
  subterms,
  subtract,
  type Term,
  TRUE,
} from "./terms.ts";

type Quantifier = Extract<Term, { kind: "forall" }>;

export interface Query {
  readonly formulas: readonly Term[];
  /** Those that may be true. A model of `formulas` may break one at a key that the query does not mention. */
  readonly universals: readonly Term[];
  /** For each quantified variable, the value at which its quantifier fails, if it does. */
  readonly witnesses: ReadonlyMap<Term, Term>;
}

const ROUNDS = 3;
const MOST_INSTANCES_IN_A_ROUND = 150;
const MOST_TUPLES = 4000;
const [MAY_HOLD, MAY_FAIL, EITHER] = [1, 2, 3];

/** An application that the solver `understands` needs no facts. */
export function prepareQuery(assertions: readonly Term[], understands?: (term: Application) => boolean): Query {
  const formulas = new Set<Term>();
  const polarities = new Map<Term, number>();
  const applications = new Map<string, Application[]>();
  const universals = new Map<Quantifier, Set<string>>();
  const witnesses = new Map<Term, Term>();
  const applicationsOf = (key: string): Application[] => applications.get(key) ?? [];

  /** `guard` is not searched: its quantifier has its polarity from where it was found. */
  function assert(root: Term, guard: Term = TRUE): void {
    formulas.add(implies(guard, root));
    const stack: [Term, number][] = [[root, MAY_HOLD]];
    for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
      const [term, wanted] = top;
      const before = polarities.get(term) ?? 0;
      const added = (term.kind === "not" || term.kind === "and" || term.kind === "forall" ? wanted : EITHER) & ~before;
      if (added === 0) continue;
      polarities.set(term, before | added);
      scope().spend(1);
      if (term.kind === "forall") {
        if (added & MAY_HOLD) universals.set(term, new Set());
        if (added & MAY_FAIL) addWitness(term);
        continue;
      }
      const passed = term.kind !== "not" || added === EITHER ? added : EITHER - added;
      for (const arg of term.args) stack.push([arg, passed]);
      if (term.kind !== "apply") continue;
      if (!applications.has(term.operator.key)) applications.set(term.operator.key, []);
      applicationsOf(term.operator.key).push(term);
      if (term.operator.facts && !understands?.(term)) assert(term.operator.facts(term));
    }
  }

  function addWitness(quantifier: Quantifier): void {
    const values = quantifier.variables.map((variable) => apply(freshOperator(variable.range), []));
    quantifier.variables.forEach((variable, index) => {
      if (!witnesses.has(variable)) witnesses.set(variable, values[index]);
    });
    assert(not(substitute(quantifier.args[0], quantifier.variables, values)), not(quantifier));
  }

  function instantiate(quantifier: Quantifier, used: Set<string>): Term[] {
    let tuples: Term[][] = [[]];
    const inside = subterms(quantifier.args, (term) => term.free.length > 0);
    for (const variable of quantifier.variables) {
      const candidates = candidatesFor(variable, inside, applicationsOf);
      const values = candidates.length > 0 ? candidates : [...witnesses.values()];
      tuples = tuples.flatMap((tuple) => values.map((value) => [...tuple, value])).slice(0, MOST_TUPLES);
    }
    const nameOf = (tuple: Term[]): string => tuple.map((value) => value.id).join();
    const unused = tuples.filter((tuple) => !used.has(nameOf(tuple))).slice(0, MOST_INSTANCES_IN_A_ROUND);
    for (const tuple of unused) used.add(nameOf(tuple));
    return unused.map((tuple) => instance(quantifier.variables, quantifier.args[0], tuple));
  }

  for (const assertion of assertions) assert(assertion);
  for (let round = 0; round < ROUNDS; round++) {
    const found = [...universals].map(([quantifier, used]) => [quantifier, instantiate(quantifier, used)] as const);
    for (const [quantifier, instances] of found) for (const body of instances) assert(body, quantifier);
  }
  for (const [{ operator }] of applications.values())
    if (operator.relate) formulas.add(operator.relate(applicationsOf));
  return { formulas: [...formulas], universals: [...universals.keys()], witnesses };
}

/** The values of `variable` at which some key in `inside` is one that the query uses, or some equation holds. */
function candidatesFor(
  variable: Term,
  inside: readonly Term[],
  applicationsOf: (key: string) => readonly Application[],
): Term[] {
  const candidates = new Set<Term>();
  const signIn = (term: Term): bigint | undefined => {
    const { summands } = partsOfSum(term);
    const open = summands.filter(([, part]) => part.free.length > 0);
    return open.length === 1 && open[0][1] === variable ? open[0][0] : undefined;
  };
  for (const term of inside) {
    if (!term.free.includes(variable)) continue;
    if (term.kind === "apply") {
      term.args.forEach((arg, position) => {
        if (signIn(arg) !== 1n) return;
        const shift = subtract(arg, variable);
        for (const known of applicationsOf(term.operator.key)) candidates.add(subtract(known.args[position], shift));
      });
    }
    const sign = term.kind === "isZero" ? signIn(term.args[0]) : undefined;
    if (sign === 1n || sign === -1n) candidates.add(subtract(variable, scale(term.args[0], sign)));
  }
  return [...candidates];
}
