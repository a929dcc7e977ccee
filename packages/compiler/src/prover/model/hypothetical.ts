/**
 * Calls from specifications and refinements. The function is run as code, apart from the path, to learn what it would
 * give and whether it would revert. Where a loop leaves that run inexact, the call is named by an unknown function of
 * its inputs, which real calls with the same inputs share, and the run says what is known of it.
 */
import type { FunctionDecl } from "../../tree/declarations.ts";
import { type Effects, effectsOf } from "../../tree/effects.ts";
import { BOOL } from "../../tree/types.ts";
import { BIT } from "../logic/ranges.ts";
import { scope } from "../logic/scope.ts";
import { instance } from "../logic/substitute.ts";
import {
  all,
  and,
  any,
  apply,
  FALSE,
  freshOperator,
  iff,
  implies,
  isPositive,
  type Term,
  TRUE,
} from "../logic/terms.ts";
import { provedClaims, runFunction } from "./calls.ts";
import { holds } from "./claims.ts";
import { equalValues, leavesOf } from "./collections.ts";
import { footprintOfCall } from "./footprints.ts";
import {
  attempt,
  copyOf,
  type Frame,
  freshValue,
  type Machine,
  type Outcome,
  settle,
  type Store,
  within,
} from "./machine.ts";
import { conditionOf, type Path, START } from "./paths.ts";
import { contentOf } from "./places.ts";
import type { Moment } from "./record.ts";
import { conforms } from "./refinements.ts";
import { unknownValue } from "./unknowns.ts";
import { merge, type Value } from "./values.ts";

export interface CallOutcome {
  readonly succeeds: Term;
  /** Nothing is known of it unless the call succeeds. */
  readonly value: Value;
}

/** All but variables that real code with these effects can see. */
export function surroundingsOf(m: Machine, { kinds, touched }: Effects): Term[] {
  return [
    ...[...touched].flatMap((variable) => leavesOf(contentOf(m, variable), variable.type)),
    ...Object.entries(m.environment).flatMap(([name, term]) => (kinds.has(name as "sender") ? [term] : [])),
    ...(kinds.has("selfBalance") || kinds.has("readsAccounts") ? [contentOf(m, "balance") as Term] : []),
    ...(kinds.has("readsAccounts") ? [contentOf(m, "accounts") as Term] : []),
  ];
}

/** A name for what a call does in the present state. There is none if it depends on another contract. */
export function outcomeOf(m: Machine, fn: FunctionDecl, args: readonly Value[]): CallOutcome | undefined {
  const footprint = footprintOfCall(fn);
  if (footprint.callsOut || footprint.changes.size > 0) return undefined;
  const inputs = [
    ...args.flatMap((value, index) => leavesOf(value, fn.parameters[index].type)),
    ...surroundingsOf(m, effectsOf(fn)),
  ];
  const key = `call${scope().numberOf(fn)}`;
  return { succeeds: unknownValue(BOOL, `${key}?`, inputs) as Term, value: unknownValue(fn.returns, key, inputs) };
}

/** Runs the function of the machine's frame as code, on a path of its own. It `fails` by reverting or never ending. */
export function runApart(m: Machine, args: readonly Value[], store: Store): { outcomes: Outcome[]; fails: Term } {
  const [failures, stalls]: [Moment[], Path[]] = [[], []];
  const apart = { store, failures, stalls, path: START, hypothetical: true, parts: undefined, mode: "code" } as const;
  const outcomes = within(m, apart, () => attempt(m, () => runFunction(m, args)));
  return { outcomes, fails: any([...failures.map(({ path }) => path), ...stalls].map((path) => conditionOf(path))) };
}

export function callHypothetically(m: Machine, fn: FunctionDecl, args: readonly Value[]): CallOutcome {
  const store = copyOf(m.store);
  fn.parameters.forEach((parameter, index) => store.set(parameter, args[index]));
  const frame: Frame = { fn, loans: new Map(), entry: copyOf(store), proves: false };
  const named = (): CallOutcome =>
    outcomeOf(m, fn, args) ?? { succeeds: freshValue(m, BOOL) as Term, value: freshValue(m, fn.returns) };
  const before = m.approximations;
  const { outcomes, fails } = within(m, { frame }, () => runApart(m, args, store));
  const returns = outcomes.length === 0 ? FALSE : conditionOf(outcomes[0].path);
  const result = outcomes.at(0)?.value;
  if (m.approximations === before) {
    if (result && returns === TRUE) return { succeeds: TRUE, value: result };
    return { succeeds: returns, value: result ? merge(returns, result, named().value) : named().value };
  }

  const name = named();
  // The run assumed claims that were proved for valid arguments which meet the function's `#[pre]`.
  const isProper = within(m, { store: frame.entry, frame }, () =>
    all([
      ...provedClaims(fn, "pre").map((claim) => holds(m, claim)),
      ...args.map((value, index) => conforms(m, value, fn.parameters[index].type)),
    ]),
  );
  const known = defined(m, (self) =>
    and(
      iff(self, and(isProper, name.succeeds)),
      implies(self, and(returns, result ? equalValues(name.value, result, fn.returns) : TRUE)),
      implies(isProper, any([self, fails])),
    ),
  );
  // Both mention `known` only so that a query about them brings its facts.
  return { succeeds: any([known, name.succeeds]), value: result ? merge(known, result, name.value) : name.value };
}

/** A new formula with the facts that `describe` gives, for every value of the quantified variables around it. */
function defined(m: Machine, describe: (self: Term) => Term): Term {
  const { bound } = m;
  const operator = freshOperator(BIT, { facts: ({ args }) => instance(bound, settle(m, facts), args) });
  const self = isPositive(apply(operator, bound));
  const facts = describe(self);
  return self;
}
