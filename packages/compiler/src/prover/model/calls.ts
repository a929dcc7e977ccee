/**
 * Calls of functions. The body is read in place, and the callee's own claims, which its own run proves, are added to
 * what is known. A body that is too large is replaced by those claims alone.
 */
import type { Claim, FunctionDecl } from "../../tree/declarations.ts";
import type { ExprOf, Local } from "../../tree/expressions.ts";
import { partFinder } from "../../tree/type-structure.ts";
import { BOOL } from "../../tree/types.ts";
import { OutOfWork } from "../logic/scope.ts";
import { all, and, any, FALSE, implies, isPositive, not, type Term, TRUE } from "../logic/terms.ts";
import { readLent } from "./builtins.ts";
import { LARGEST_UNFOLDING, unfoldedSizeOf } from "./call-graph.ts";
import { establish, holds, readOld, statement, wants, writesTo } from "./claims.ts";
import { equalValues } from "./collections.ts";
import { run, untilReturn } from "./execute.ts";
import { footprintOfCall } from "./footprints.ts";
import { mentionsResult } from "./guesses.ts";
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
import { conditionOf, extend, type Path } from "./paths.ts";
import { locate, type Place, reach, requireSurroundings } from "./places.ts";
import type { Moment, Named } from "./record.ts";
import { anyValue, conforms } from "./refinements.ts";
import { fieldTypes, type Value } from "./values.ts";

/** A body this small is never worth hiding behind its `#[post]`. */
const SMALLEST_VEILED = 40;

export const provedClaims = (fn: FunctionDecl, ...kinds: Claim["kind"][]): Claim[] =>
  fn.claims.filter((claim) => !claim.runtime && kinds.includes(claim.kind));

/** Whether this call is unlike any that the callee's own run stands for, so that its claims must be proved here. */
function isProvedAtCall(m: Machine, callee: FunctionDecl): boolean {
  // A handler that is run in place, or a part's `init`, has no run of its own.
  if (callee.kind !== "function") return true;
  // That run takes the parameters to be apart from the state, but re-entry may change state that was lent.
  return m.reentrant && m.rules !== undefined && footprintOfCall(callee).callsOut;
}

export function call(m: Machine, expr: ExprOf<"call">): Value {
  const { callee, span } = expr;
  const passed = expr.args.map((arg, index) =>
    callee.parameters[index].mode.startsWith("borrow") ? reach(m, locate(m, arg)) : { value: run(m, arg) },
  );
  const valuesNow = (): Value[] => passed.map((it) => ("value" in it ? it.value : readLent(m, it)));
  const changesNothing = !callee.parameters.some((parameter) => parameter.mode === "borrowMut");
  if (m.mode !== "code" && changesNothing) return callHypothetically(m, callee, valuesNow()).value;

  const loans = new Map<Local, Place>();
  passed.forEach((it, index) => {
    const parameter = callee.parameters[index];
    if ("value" in it) m.store.set(parameter, it.value);
    else loans.set(parameter, it);
  });
  const proves = isProvedAtCall(m, callee);
  const frame: Frame = { fn: callee, loans, entry: copyOf(m.store), proves: proves && !m.hypothetical };
  for (const claim of provedClaims(callee, "pre")) {
    establish(m, claim, () => within(m, { frame }, () => statement(m, claim, "at this call", span)));
  }
  const perform = m.mode === "code" ? runFunction : runAsGhost;
  const result = within(m, { frame }, () => perform(m, valuesNow()));
  for (const parameter of callee.parameters) m.store.delete(parameter);
  for (const [{ mode }, place] of loans) if (mode === "borrowMut") requireSurroundings(m, place, span);
  return result;
}

/** Ghost code never reverts. Where the function would, nothing is known of what it changes or gives. */
function runAsGhost(m: Machine, args: readonly Value[]): Value {
  const { fn } = m.frame;
  const { outcomes, fails } = runApart(m, args, copyOf(m.store));
  const failing = (): Value => (forgetChanges(m, footprintOfCall(fn)), anyValue(m, fn.returns));
  return fork(m, outcomes.length === 0 ? TRUE : fails, failing, () => {
    const [{ path, store, value }] = outcomes;
    assume(m, conditionOf(path));
    m.store = store;
    return value;
  });
}

/** Runs the function of the machine's frame, whose parameters are bound to `args`, and deals with its claims. */
export function runFunction(m: Machine, args: readonly Value[]): Value {
  const { fn } = m.frame;
  const trusted = !m.rehearsal;
  const promises = provedClaims(fn, "succeeds_if").map((claim) => {
    const parts: Named[] = [];
    return { claim, parts, given: trusted || wants(m, claim) ? holds(m, claim, parts) : FALSE };
  });
  const [failures, exits]: Moment[][] = [[], []];
  const outcomes = within(m, { failures, exits }, () => attempt(m, () => runBody(m, args)));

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
  return provedClaims(fn, "post").some(({ condition }) => mentionsResult(fn, condition));
}

function runBody(m: Machine, args: readonly Value[]): Value {
  if (m.frame === m.root && !m.hypothetical) return untilReturn(m, m.frame.fn.body);
  const before = { approximations: m.approximations, failures: m.failures.length, stalls: m.stalls.length };
  const store = copyOf(m.store);
  const result = unfold(m);
  if (m.approximations === before.approximations || m.rehearsal) return result;
  // The run was not exact, so tie it to every other call with the same inputs.
  const named = within(m, { store }, () => outcomeOf(m, m.frame.fn, args));
  if (named === undefined) return result;
  assume(m, and(named.succeeds, equalValues(named.value, result, m.frame.fn.returns)));
  const failing = (path: Path): Path => extend(path, not(named.succeeds));
  m.failures.push(...m.failures.splice(before.failures).map((it) => ({ ...it, path: failing(it.path) })));
  m.stalls.push(...m.stalls.splice(before.stalls).map(failing));
  return result;
}

function unfold(m: Machine): Value {
  const { fn, proves } = m.frame;
  if (unfoldedSizeOf(fn) > LARGEST_UNFOLDING && !proves) return skipBody(m, fn);
  const start = m.path;
  const result = untilReturn(m, fn.body);
  if (m.rehearsal || proves || !isVeiled(fn)) return result;
  const veiled = freshValue(m, fn.returns);
  const body = and(conditionOf(m.path, start), equalValues(veiled, result, fn.returns));
  m.path = extend(start, implies(isPositive(m.detail), body));
  assume(m, conforms(m, veiled, fn.returns));
  m.record.veiled.add(fn);
  return veiled;
}

function skipBody(m: Machine, fn: FunctionDecl): Value {
  m.record.unread.add(fn);
  m.stalls.push(m.path);
  const footprint = footprintOfCall(fn);
  if (footprint.callsOut && m.reentrant) throw new OutOfWork();
  revertUnless(m, freshValue(m, BOOL) as Term, fn.nameSpan, "this is too large to read");
  forgetChanges(m, footprint);
  return anyValue(m, fn.returns);
}
