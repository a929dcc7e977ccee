/** Lists the symbolic runs that a program needs. Code with nothing to prove is never run. */
import type { Actor, Claim, EntryPoint, FunctionDecl, Program } from "../tree/declarations.ts";
import type { Expr } from "../tree/expressions.ts";
import { memoize, mentionsParameter } from "../tree/type-structure.ts";
import { changedPlaces, findExpr, visit } from "../tree/walk.ts";
import { mentionedBy, reachableFrom } from "./model/call-graph.ts";
import { provedClaims } from "./model/calls.ts";
import { runConstructor, runEntry, runHelper, runWaiting } from "./model/entries.ts";
import { footprintOfCall } from "./model/footprints.ts";
import type { Machine } from "./model/machine.ts";
import { holdsRefinement, refinementsOf } from "./model/refinements.ts";
import type { Value } from "./model/values.ts";

export interface Task {
  /** In `waiting`, nothing runs: ether is forced in and time passes. */
  readonly kind: "constructor" | "entry" | "waiting" | "helper";
  readonly fn: FunctionDecl;
  readonly actor?: Actor;
  readonly entry?: EntryPoint;
  readonly perform: (m: Machine) => Value;
}

/** Those on it, and those on its loops and statements. */
export const claimsIn = memoize((fn: FunctionDecl): readonly Claim[] => {
  const claims = [...fn.claims];
  visit(fn.body, (expr) => {
    if (expr.kind === "assert") claims.push(expr.claim);
    if ("invariants" in expr) claims.push(...expr.invariants);
  });
  return claims;
});

function isRefinedAround(place: Expr): boolean {
  if (place.kind !== "field" && place.kind !== "index") return false;
  return refinementsOf(place.base.type).length > 0 || isRefinedAround(place.base);
}

const hasObligations = memoize((fn: FunctionDecl): boolean => {
  const obliges = (expr: Expr): boolean =>
    expr.kind === "refine" ||
    (expr.kind === "call" && provedClaims(expr.callee, "pre").length > 0) ||
    changedPlaces(expr).some((place) => holdsRefinement(place.type) || isRefinedAround(place));
  return (
    claimsIn(fn).some((claim) => !claim.runtime && claim.kind !== "pre") || findExpr(fn.body, obliges) !== undefined
  );
});

const isHelper = (fn: FunctionDecl): boolean => fn.kind === "function" || fn.kind === "predicate";

/** The functions whose claims are proved in the run of `fn`: itself, and the handlers and `init`s that it runs in place. */
export function provedWithin(fn: FunctionDecl): FunctionDecl[] {
  return fn.actor?.parts.length ? [...reachableFrom([fn])].filter((it) => it === fn || !isHelper(it)) : [fn];
}

export const statesInvariants = (actor: Actor): boolean =>
  actor.invariants.length > 0 || actor.entryPoints.some((entry) => entry.rules.length > 0);

function actorTasks(actor: Actor): Task[] {
  const hasInvariants = statesInvariants(actor);
  const isNeeded = (fn: FunctionDecl, reentrant = false): boolean =>
    hasInvariants ||
    claimsIn(fn).length > 0 ||
    (reentrant ? [...reachableFrom([fn])] : provedWithin(fn)).some((it) => hasObligations(it) || it.claims.length > 0);
  const tasks: Task[] = [];
  const fn = actor.init;
  if (isNeeded(fn)) tasks.push({ kind: "constructor", fn, actor, perform: (m) => runConstructor(m, actor) });
  for (const entry of actor.entryPoints.filter((it) => isNeeded(it.handler, it.reentrant))) {
    tasks.push({ kind: "entry", fn: entry.handler, actor, entry, perform: (m) => runEntry(m, entry) });
  }
  if (actor.invariants.length > 0) tasks.push({ kind: "waiting", fn, actor, perform: runWaiting });
  return tasks;
}

/** A generic function is proved for each of its instances, and as it is written only if it has none. */
function helpersOf({ functions }: Program): FunctionDecl[] {
  const isClosed = (fn: FunctionDecl): boolean =>
    fn.typeParameters.length === 0 && !fn.instanceOf?.args.some(mentionsParameter);
  const instantiated = new Set(functions.filter(isClosed).map((fn) => fn.instanceOf?.generic));
  const roots = functions.filter((fn) => isClosed(fn) || (fn.typeParameters.length > 0 && !instantiated.has(fn)));
  return [...reachableFrom(roots, mentionedBy)].filter(isHelper);
}

export function planTasks(program: Program): Task[] {
  const entries = program.actors.flatMap((actor) => actor.entryPoints);
  const reachedBy = (reentrant: boolean): FunctionDecl[] =>
    entries.filter((entry) => entry.reentrant === reentrant).map((entry) => entry.handler);
  const unlocked = reachableFrom(reachedBy(true));
  const locked =
    unlocked.size === 0 ? unlocked : reachableFrom([...reachedBy(false), ...program.actors.map((it) => it.init)]);
  const helperTasks = helpersOf(program).flatMap((fn): Task[] => {
    if (!hasObligations(fn) && claimsIn(fn).length === 0) return [];
    const isReentered = unlocked.has(fn) && footprintOfCall(fn).callsOut;
    const kinds = isReentered ? (locked.has(fn) ? [false, true] : [true]) : [false];
    return kinds.map((reentrant) => ({
      kind: "helper",
      fn,
      actor: fn.actor,
      perform: (m) => runHelper(m, fn, reentrant),
    }));
  });
  return [...helperTasks, ...program.actors.flatMap(actorTasks)];
}
