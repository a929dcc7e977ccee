/**
 * Calls of functions. The body is read in place, and the callee's own claims, which its own run proves, are added to
 * what is known. A body that is too large is replaced by those claims alone.
 */
import type { Claim, FunctionDecl } from "../../tree/declarations.ts";
import type { ExprOf, Local } from "../../tree/expressions.ts";
import { partFinder } from "../../tree/type-structure.ts";
import { BOOL } from "../../tree/types.ts";
import { findExpr } from "../../tree/walk.ts";
import { OutOfWork } from "../logic/scope.ts";
import { all, and, any, FALSE, implies, isPositive, not, type Term, TRUE } from "../logic/terms.ts";
import { readLent } from "./builtins.ts";
import { isSelfReferring, LARGEST_UNFOLDING, unfoldedSizeOf } from "./call-graph.ts";
import { establish, holds, readOld, statement, wants, writesTo } from "./claims.ts";
import { equalValues } from "./collections.ts";
import { run, untilReturn } from "./execute.ts";
import { footprintOfCall } from "./footprints.ts";
import { callHypothetically, outcomeOf, runApart } from "./hypothetical.ts";
import { forgetChanges } from "./forgetting.ts";
import {
  assume,
  attempt,
  copyOf,
  demand,
  fork,
  type Frame,
  freshValue,
  join,
  type Machine,
  revertUnless,
  within,
} from "./machine.ts";
import { conditionOf, extend } from "./paths.ts";
import { locate, type Place, reach, requireSurroundings } from "./places.ts";
import type { Moment, Named } from "./record.ts";
import { anyValue, conforms } from "./refinements.ts";
import { fieldTypes, type Value } from "./values.ts";

/** A body this small is never worth hiding behind its `#[post]`. */
const SMALLEST_VEILED = 40;

export const provedClaims = (fn: FunctionDecl, ...kinds: Claim["kind"][]): Claim[] =>
  fn.claims.filter((claim) => !claim.runtime && kinds.includes(claim.kind));

export function call(m: Machine, expr: ExprOf<"call">): Value {
  const { callee, span } = expr;
  const passed = expr.args.map((arg, index) =>
    callee.parameters[index].mode.startsWith("borrow") ? reach(m, locate(m, arg)) : { value: run(m, arg) },
  );
  const valuesNow = (): Value[] => passed.map((it) => ("value" in it ? it.value : readLent(m, it)));
  const changesNothing = !callee.parameters.some((parameter) => parameter.mode === "borrowMut");
  if (m.mode !== "code" && changesNothing) return callHypothetically(m, callee, valuesNow()).value;

  const loans = new Map<Local, Place>();
  const lent: { place: Place; span: typeof span }[] = [];
  passed.forEach((it, index) => {
    const parameter = callee.parameters[index];
    if ("value" in it) return void m.store.set(parameter, it.value);
    loans.set(parameter, it);
    if (parameter.mode === "borrowMut") lent.push({ place: it, span });
  });
  // A handler that is run in place, or a part's `init`, has no run of its own. And only here is it known whether a
  // helper that may be re-entered was lent state.
  const proves =
    callee.kind !== "function" || (m.reentrant && m.rules !== undefined && footprintOfCall(callee).callsOut);
  const frame: Frame = { fn: callee, loans, entry: copyOf(m.store), proves: proves && !m.hypothetical };
  for (const claim of provedClaims(callee, "pre")) {
    establish(m, claim, () => within(m, { frame }, () => statement(m, claim, "at this call", span)));
  }
  const perform = m.mode === "code" ? runFunction : runAsGhost;
  const result = within(m, { frame, lent: [...m.lent, ...lent] }, () => perform(m, valuesNow()));
  for (const parameter of callee.parameters) m.store.delete(parameter);
  for (const { place } of lent) requireSurroundings(m, place, span);
  return result;
}

/** Ghost code never reverts. Where the function would, nothing is known of what it changes or gives. */
function runAsGhost(m: Machine, args: readonly Value[]): Value {
  const { fn } = m.frame;
  const { outcomes, reverts, mayNotEnd } = runApart(m, args, copyOf(m.store));
  const fails = outcomes.length === 0 ? TRUE : any([reverts, mayNotEnd ? (freshValue(m, BOOL) as Term) : FALSE]);
  const failing = (): Value => (forgetChanges(m, footprintOfCall(fn)), anyValue(m, fn.returns));
  return fork(m, fails, failing, () => {
    const [{ path, store, value }] = outcomes;
    assume(m, conditionOf(path));
    m.store = store;
    return value;
  });
}

/** Runs the function of the machine's frame, whose parameters are bound to `args`, and deals with its claims. */
export function runFunction(m: Machine, args: readonly Value[]): Value {
  const { fn } = m.frame;
  const trusted = !m.rehearsal && !(m.hypothetical && isSelfReferring(fn));
  const promises = provedClaims(fn, "succeeds_if").map((claim) => {
    const parts: Named[] = [];
    return { claim, parts, given: trusted || wants(m, claim) ? holds(m, claim, parts) : FALSE };
  });
  const [failures, exits]: Moment[][] = [[], []];
  const outcomes = within(m, { failures, exits }, () => attempt(m, () => runBody(m, args, trusted)));

  for (const { claim, parts, given } of promises.filter((it) => wants(m, it.claim))) {
    for (const { path, span, what } of failures) {
      const when = `\`${fn.name}\` can revert though this holds`;
      m.record.obligations.push({ topic: claim, path, goal: not(given), when, parts, moments: [{ path, span, what }] });
    }
  }
  const excused = trusted ? not(any(promises.map(({ given }) => given))) : TRUE;
  if (excused !== FALSE)
    for (const failure of failures) m.failures.push({ ...failure, path: extend(failure.path, excused) });

  const result = join(m, outcomes);
  const lemmas = provedClaims(fn, "post", "invariant").flatMap((claim) => {
    if (!trusted && !wants(m, claim)) return [];
    const parts: Named[] = [];
    const goal = onExit(m, claim, result, parts);
    const moments = [...exits, ...writesTo(m, claim)];
    if (wants(m, claim)) demand(m, claim, { goal, when: `when \`${fn.name}\` ends`, parts, moments });
    return [goal];
  });
  if (trusted && lemmas.length > 0) {
    m.approximations++;
    assume(m, all(lemmas));
  }
  return result;
}

export function onExit(m: Machine, claim: Claim, result: Value | undefined, parts?: Named[]): Term {
  const { fn, entry, loans } = m.frame;
  const store = copyOf(m.store);
  for (const parameter of fn.parameters) {
    if (!loans.has(parameter) && parameter.mode !== "borrowMut") store.set(parameter, entry.get(parameter) as Value);
  }
  if (result) store.set(fn.result, result);
  return within(m, { store }, () => {
    const given = claim.kind === "invariant" && !claim.usesOld ? readOld(m, () => holds(m, claim)) : TRUE;
    return implies(given, holds(m, claim, parts));
  });
}

const hasMoreThanLeaves = partFinder(
  (type) => ["array", "vec"].includes(type.kind) || fieldTypes(type).some((field) => field.ghost),
);

/** Whether callers are better off with its `#[post]` than with its body, which they fall back on. */
function isVeiled(fn: FunctionDecl): boolean {
  const { changes, callsOut } = footprintOfCall(fn);
  if (changes.size > 0 || callsOut || hasMoreThanLeaves(fn.returns) || unfoldedSizeOf(fn) < SMALLEST_VEILED)
    return false;
  const mentionsResult = ({ condition }: Claim): boolean =>
    findExpr(condition, (expr) => expr.kind === "local" && expr.local === fn.result) !== undefined;
  return provedClaims(fn, "post").some(mentionsResult);
}

function runBody(m: Machine, args: readonly Value[], trusted: boolean): Value {
  const { fn, proves } = m.frame;
  if (m.frame === m.root && !m.hypothetical) return untilReturn(m, fn.body);
  const [start, approximations, entry] = [m.path, m.approximations, copyOf(m.store)];
  let result: Value;
  if (unfoldedSizeOf(fn) > LARGEST_UNFOLDING && !proves) result = skipBody(m, fn);
  else result = untilReturn(m, fn.body);

  if (trusted && !proves && isVeiled(fn)) {
    const named = freshValue(m, fn.returns);
    const body = and(conditionOf(m.path, start), equalValues(named, result, fn.returns));
    m.path = extend(start, implies(isPositive(m.detail), body));
    assume(m, conforms(m, (result = named), fn.returns));
    m.record.veiled.add(fn);
  }
  if (m.approximations > approximations && !m.rehearsal) {
    const outcome = within(m, { store: entry }, () => outcomeOf(m, fn, args));
    if (outcome) assume(m, and(outcome.succeeds, equalValues(outcome.value, result, fn.returns)));
  }
  return result;
}

function skipBody(m: Machine, fn: FunctionDecl): Value {
  m.record.unread.add(fn);
  m.mayNotEnd = true;
  const footprint = footprintOfCall(fn);
  if (footprint.callsOut && m.reentrant) throw new OutOfWork();
  revertUnless(m, freshValue(m, BOOL) as Term, fn.nameSpan, "this is too large to read");
  forgetChanges(m, footprint);
  return anyValue(m, fn.returns);
}
