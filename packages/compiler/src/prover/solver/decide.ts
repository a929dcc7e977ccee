/**
 * Puts one question to Z3, in as many forms as it takes: without quantifiers first, then with them, then over bit
 * vectors. Only `unsat` is ever a proof. A model counts only if it gives every operator its true meaning.
 */
import type { ProofCache } from "../../api.ts";
import { PRODUCT } from "../logic/arithmetic.ts";
import { prepareQuery, type Query } from "../logic/query.ts";
import { type TermScope, withinWork } from "../logic/scope.ts";
import { allEqual, apply, equal, implies, number, type Term } from "../logic/terms.ts";
import { BitVectorScript, fitsBitVectors, isAboutBits, isBitOperation, suitsBitVectors } from "./bit-vectors.ts";
import { Model } from "./model.ts";
import { preferencesFor } from "./preferences.ts";
import { Script } from "./smtlib.ts";
import { askZ3, type Job, SolverFailure } from "./z3.ts";

export interface Z3Access {
  readonly budget: number;
  readonly cache: ProofCache | undefined;
  readonly onWork: (milliseconds: number) => void;
}

export type Decision =
  | { readonly status: "refuted" | "unknown" | "too-large" }
  | { readonly status: "model"; readonly model: Model }
  | { readonly status: "solver-failed"; readonly reason: string };

/** Runs whatever builds terms, with the run's switches set. */
export type Builder = <T>(action: () => T) => T;

interface Options {
  readonly around?: Builder;
  /** Formulas that a model should satisfy if it can. */
  readonly wishes?: readonly Term[];
  /** For a question that is not worth every tactic. */
  readonly triesOnce?: boolean;
  /** A question with more products of unknowns is not asked. */
  readonly mostProducts?: number;
  /** A model is of no use, so none is made small or checked. */
  readonly onlyToRefute?: boolean;
}

class TooLarge extends Error {}

const WORK_FOR_A_QUERY = 1_500_000;
const MOST_CORRECTIONS = 4;
/** Nonlinear search is a matter of luck, so a query that fails is tried again in other forms. None reads the clock. */
const TACTICS = [
  "smt",
  "(then simplify propagate-values solve-eqs (using-params simplify :som true) smt)",
  "(using-params smt :arith.solver 2)",
];
const BIT_TACTIC = "(then simplify propagate-values solve-eqs simplify smt)";
/** Linear arithmetic and bit vectors use up Z3's units about this many times as fast as products and quantifiers do. */
const CHEAP_UNITS = 10;

export async function decide(
  terms: TermScope,
  access: Z3Access,
  assertions: () => Term[],
  { around = (action) => action(), ...options }: Options = {},
): Promise<Decision> {
  const build: Builder = (action) => {
    const built = withinWork(terms, WORK_FOR_A_QUERY, () => [around(action)] as const);
    if (built === undefined) throw new TooLarge();
    return built[0];
  };
  try {
    return await decideQuery(build, access, build(assertions), options);
  } catch (error) {
    if (error instanceof TooLarge) return { status: "too-large" };
    if (error instanceof SolverFailure) return { status: "solver-failed", reason: error.message };
    throw error;
  }
}

async function decideQuery(
  build: Builder,
  access: Z3Access,
  assertions: readonly Term[],
  { wishes = [], triesOnce = false, mostProducts = Infinity, onlyToRefute = false }: Options,
): Promise<Decision> {
  const query = build(() => prepareQuery(assertions));

  async function ask(script: Script, { witnesses }: Query, tactic: string, budget: number): Promise<Decision> {
    const bits = script instanceof BitVectorScript ? script.width : undefined;
    const job = build((): Job => {
      const preferred = bits || onlyToRefute ? [] : [...wishes.map((wish) => [wish]), ...preferencesFor(script.atoms)];
      const preferences = preferred.map((list) => list.map((term) => script.nameOf(term)));
      return {
        wanted: script.atoms.map((atom) => script.nameOf(atom)),
        preferences,
        script: script.text,
        tactic,
        budget: Math.min(budget, 2 ** 32 - 1),
      };
    });
    const { status, values } = await askZ3(job, access.cache, access.onWork);
    if (status !== "sat") return { status: status === "unsat" ? "refuted" : "unknown" };
    const signed = values.map((value) => (bits ? String(BigInt.asIntN(bits, BigInt(value))) : value));
    return { status: "model", model: build(() => new Model(script.atoms, signed, witnesses)) };
  }

  async function askIntegers(asked: Query, quantified: boolean): Promise<Decision> {
    const script = build(() => new Script().add(asked, quantified));
    const products = script.atoms.filter((atom) => atom.kind === "apply" && atom.operator === PRODUCT).length;
    if (products > mostProducts) return { status: "unknown" };
    for (const tactic of products === 0 || quantified || triesOnce ? TACTICS.slice(0, 1) : TACTICS) {
      const decision = await ask(
        script,
        asked,
        tactic,
        access.budget * (products === 0 && !quantified ? CHEAP_UNITS : 1),
      );
      if (decision.status !== "unknown") return decision;
    }
    return { status: "unknown" };
  }

  async function askBits(): Promise<Decision> {
    const whole = build(() => prepareQuery(assertions, isBitOperation));
    const fitting = build(() => ({ ...whole, formulas: whole.formulas.filter(fitsBitVectors) }));
    const decision = await ask(
      build(() => new BitVectorScript(fitting)),
      fitting,
      BIT_TACTIC,
      access.budget * CHEAP_UNITS,
    );
    if (decision.status !== "model") return decision;
    const { model } = decision;
    const isWhole = fitting.formulas.length === whole.formulas.length;
    const isReal = build(
      () => model.mistakes().length === 0 && (isWhole || assertions.every((it) => model.isTrue(it))),
    );
    return isReal ? decision : { status: "unknown" };
  }

  const onBits = build(() => suitsBitVectors(query)) ? await askBits() : undefined;
  if (onBits?.status === "refuted") return onBits;
  // A model over the integers is still wanted, because it can be made small.
  let decision = await askIntegers(query, false);
  if (decision.status === "unknown" && onBits) return onBits;
  if (decision.status !== "refuted" && query.universals.length > 0) {
    // If Z3 can't say more, a model that holds at every key in the query stands.
    const whole = await askIntegers(query, true);
    if (whole.status === "refuted" || (whole.status === "model" && decision.status !== "model")) decision = whole;
  }
  if (onlyToRefute) return decision;
  let corrected = query;
  for (let round = 0; decision.status === "model"; round++) {
    const { model } = decision;
    const mistakes = build(() => model.mistakes());
    if (mistakes.length === 0) break;
    if (round === 0 && mistakes.some(isAboutBits)) {
      const exact = onBits ?? (await askBits());
      if (exact.status !== "unknown") return exact;
    }
    if (round === MOST_CORRECTIONS) return { status: "unknown" };
    const corrections = build(() =>
      mistakes.map((term) => {
        const args = term.args.map((arg) => number(model.valueOf(arg)));
        return implies(allEqual(term.args, args), equal(term, apply(term.operator, args)));
      }),
    );
    corrected = { ...corrected, formulas: [...corrected.formulas, ...corrections] };
    decision = await askIntegers(corrected, false);
  }
  return decision;
}
