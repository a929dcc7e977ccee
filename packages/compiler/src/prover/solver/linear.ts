/**
 * Our own solver, for linear arithmetic with functions. It settles most obligations in less time than Z3 takes to
 * start on one, and it alone decides which checks are removed: it counts steps, so its answers never vary.
 *
 * Comparisons that must hold become bounds in a simplex tableau, and disjunctions wait in a list. The tableau's values
 * are a candidate model. While they break a disjunction, one of its alternatives is guessed; a contradiction names the
 * guesses that it follows from, so the search jumps back over the others. When no disjunction is broken, the model
 * may still give one function two values, or an integer a fraction: that adds a disjunction which rules it out.
 */
import { linearFactsOfProduct, PRODUCT } from "../logic/arithmetic.ts";
import { floorDivide } from "../logic/ranges.ts";
import { OutOfWork, scope } from "../logic/scope.ts";
import {
  allEqual,
  type Application,
  apply,
  atMost,
  chooseFormula,
  equal,
  freshOperator,
  implies,
  isNegative,
  isPositive,
  not,
  number,
  offset,
  partsOfSum,
  subterms,
  type Term,
} from "../logic/terms.ts";
import { plus, type Rational, times, whole } from "./rational.ts";
import { type Reasons, Simplex, type Unknown } from "./simplex.ts";

/** `satisfiable` is said only when the model needs nothing that this solver does not understand. */
export type LinearAnswer = "refuted" | "satisfiable" | "unsure";

interface Disjunction {
  readonly alternatives: readonly Term[];
  readonly reasons: Reasons;
}

/** Throws `OutOfWork` when the scope's steps run out. */
export function solveLinear(formulas: readonly Term[]): LinearAnswer {
  const search = new Search(formulas);
  if (search.refute() !== undefined) return "refuted";
  return search.applications.some(({ operator }) => operator.inexact) ? "unsure" : "satisfiable";
}

class Search {
  readonly applications: Application[] = [];
  readonly #undo: (() => void)[] = [];
  readonly #simplex = new Simplex(this.#undo);
  readonly #unknowns = new Map<Term, Unknown>();
  /** The formulas that are taken to hold, with their reasons. */
  readonly #held = new Map<Term, Reasons>();
  readonly #waiting: Disjunction[] = [];
  /** They hold whatever is guessed. */
  readonly #axioms: Term[];
  /** Splitting at fractions can go on for ever. */
  #splitsLeft = 40;

  constructor(formulas: readonly Term[]) {
    this.#axioms = [...formulas];
    this.#register(formulas);
  }

  #register(formulas: readonly Term[]): void {
    for (const term of subterms(formulas, (parent) => parent.kind !== "forall" && !this.#unknowns.has(parent))) {
      if ((term.kind !== "apply" && term.kind !== "if") || this.#unknowns.has(term)) continue;
      const finite = (end: bigint | number): bigint | undefined => (typeof end === "bigint" ? end : undefined);
      const unknown = this.#simplex.variable(finite(term.range.low), finite(term.range.high));
      this.#unknowns.set(term, unknown);
      if (term.kind === "apply") {
        this.applications.push(term);
        const facts = term.operator === PRODUCT ? [linearFactsOfProduct(term)] : [];
        this.#axioms.push(...facts);
        this.#register(facts);
        continue;
      }
      // Comparing the choice itself with its branches would fold to nothing.
      const name = apply(freshOperator(term.range), []);
      this.#unknowns.set(name, unknown);
      this.#axioms.push(chooseFormula(term.args[0], equal(name, term.args[1]), equal(name, term.args[2])));
    }
  }

  /** The guesses from which a contradiction follows, or nothing if there is a model. */
  refute(depth = 0n, axiomsHeld = 0): Reasons | undefined {
    for (;;) {
      let conflict: Reasons | undefined;
      while (conflict === undefined && axiomsHeld < this.#axioms.length) {
        conflict = this.#hold(this.#axioms[axiomsHeld++], 0n);
      }
      conflict ??= this.#propagate() ?? this.#simplex.solve();
      if (conflict !== undefined) return conflict;
      let guess = this.#brokenAlternative();
      if (guess === undefined && this.#addCongruences()) continue;
      if (guess === undefined) {
        const fractions = this.applications.filter((application) => this.#valueOf(application).bottom !== 1n);
        if (fractions.length === 0) return undefined;
        for (const fraction of fractions) conflict ??= this.#simplex.indivisible(this.#unknownOf(fraction));
        if (conflict !== undefined) return conflict;
        if (this.#splitsLeft-- === 0) throw new OutOfWork();
        const { top, bottom } = this.#valueOf(fractions[0]);
        guess = atMost(fractions[0], number(floorDivide(top, bottom)));
      }

      const mark = this.#undo.length;
      const bit = 1n << depth;
      conflict = this.#hold(guess, bit) ?? this.refute(depth + 1n, axiomsHeld);
      if (conflict === undefined) return undefined;
      while (this.#undo.length > mark) this.#undo.pop()?.();
      if ((conflict & bit) === 0n) return conflict;
      conflict = this.#hold(not(guess), conflict & ~bit);
      if (conflict !== undefined) return conflict;
    }
  }

  #hold(formula: Term, reasons: Reasons): Reasons | undefined {
    if (this.#held.has(formula)) return undefined;
    const denial = this.#held.get(not(formula));
    if (denial !== undefined) return denial | reasons;
    this.#held.set(formula, reasons);
    this.#undo.push(() => this.#held.delete(formula));

    const holds = formula.kind !== "not";
    const atom = holds ? formula : formula.args[0];
    if (atom.kind === "forall") return undefined;
    if (atom.kind === "and" && holds) {
      for (const part of atom.args) {
        const conflict = this.#hold(part, reasons);
        if (conflict !== undefined) return conflict;
      }
      return undefined;
    }
    if (atom.kind === "and" || (atom.kind === "isZero" && !holds)) {
      const [sum] = atom.args;
      const alternatives = atom.kind === "and" ? atom.args.map(not) : [isNegative(sum), isPositive(sum)];
      this.#waiting.push({ alternatives, reasons });
      this.#undo.push(() => this.#waiting.pop());
      return undefined;
    }
    const limit = -partsOfSum(atom.args[0]).constant;
    const unknown = this.#unknownOf(offset(atom.args[0], limit));
    if (!holds) return this.#simplex.tighten(unknown, "low", limit + 1n, reasons);
    const conflict = this.#simplex.tighten(unknown, "high", limit, reasons);
    return conflict ?? (atom.kind === "isZero" ? this.#simplex.tighten(unknown, "low", limit, reasons) : undefined);
  }

  #unknownOf(term: Term): Unknown {
    let unknown = this.#unknowns.get(term);
    if (unknown === undefined) {
      if (term.kind !== "sum") throw new Error("the linear solver met a term that is not in its query");
      unknown = this.#simplex.sum(term.args.map((arg, index) => [term.coefficients[index], this.#unknownOf(arg)]));
      this.#unknowns.set(term, unknown);
    }
    return unknown;
  }

  /** Holds the last alternative of every disjunction whose others are denied. */
  #propagate(): Reasons | undefined {
    for (let changed = true; changed;) {
      changed = false;
      for (const { alternatives, reasons } of this.#waiting) {
        scope().spend(1);
        if (alternatives.some((alternative) => this.#held.has(alternative))) continue;
        const open = this.#notDenied(alternatives);
        if (open.length > 1) continue;
        const because = alternatives.reduce((found, it) => found | (this.#held.get(not(it)) ?? 0n), reasons);
        const conflict = open.length === 0 ? because : this.#hold(open[0], because);
        if (conflict !== undefined) return conflict;
        changed = true;
      }
    }
    return undefined;
  }

  #notDenied(alternatives: readonly Term[]): Term[] {
    return alternatives.filter((alternative) => !this.#held.has(not(alternative)));
  }

  #brokenAlternative(): Term | undefined {
    const known = new Map<Term, boolean>();
    const isTrue = (formula: Term): boolean => {
      let truth = known.get(formula);
      if (truth === undefined) known.set(formula, (truth = this.#held.has(formula) || evaluate(formula)));
      return truth;
    };
    const evaluate = (formula: Term): boolean => {
      scope().spend(1);
      const holds = formula.kind !== "not";
      const atom = holds ? formula : formula.args[0];
      if (atom.kind === "forall") return !holds && !this.#held.has(atom);
      if (atom.kind === "and") return holds ? atom.args.every(isTrue) : atom.args.some((part) => isTrue(not(part)));
      const value = this.#valueOf(atom.args[0]);
      return (atom.kind === "isZero" ? value.top === 0n : value.top <= 0n) === holds;
    };
    const broken = this.#waiting.find(({ alternatives }) => !alternatives.some(isTrue));
    return broken && this.#notDenied(broken.alternatives)[0];
  }

  #valueOf(term: Term): Rational {
    if (term.kind !== "sum") return this.#unknownOf(term).value;
    return term.args.reduce(
      (total, arg, index) => plus(total, times(whole(term.coefficients[index]), this.#valueOf(arg))),
      whole(term.constant),
    );
  }

  /** Whether the model gave a function two values for the same arguments. */
  #addCongruences(): boolean {
    const before = this.#axioms.length;
    const spell = (term: Term): string => {
      const { top, bottom } = this.#valueOf(term);
      return `${top.toString(32)}/${bottom}`;
    };
    const seen = new Map<string, Application>();
    for (const application of this.applications) {
      if (application.args.length === 0) continue;
      scope().spend(1);
      const place = `${application.operator.key} ${application.args.map(spell).join()}`;
      const twin = seen.get(place);
      if (twin === undefined) seen.set(place, application);
      else if (spell(twin) !== spell(application)) {
        this.#axioms.push(implies(allEqual(twin.args, application.args), equal(twin, application)));
      }
    }
    return this.#axioms.length > before;
  }
}
