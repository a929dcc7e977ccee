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
  /** Otherwise it is only there to list claims, to warn and to remove checks, and may be given up. */
  readonly mustProve: boolean;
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
  function messageTask(fn: FunctionDecl, entry: EntryPoint | undefined): Task[] {
    const within = entry?.reentrant ? [...reachableFrom([fn])] : provedWithin(fn);
    const { changes, callsOut } = footprintOfCall(fn);
    const onlyReads = entry !== undefined && entry.rules.length === 0 && changes.size === 0 && !callsOut;
    const mustProve = (hasInvariants && !onlyReads) || within.some(hasObligations);
    if (!mustProve && !hasInvariants && within.every((it) => claimsIn(it).length === 0)) return [];
    const perform = (m: Machine): Value => (entry ? runEntry(m, entry) : runConstructor(m, actor));
    return [{ kind: entry ? "entry" : "constructor", fn, actor, entry, mustProve, perform }];
  }
  const waiting: Task = { kind: "waiting", fn: actor.init, actor, mustProve: true, perform: runWaiting };
  return [
    ...messageTask(actor.init, undefined),
    ...actor.entryPoints.flatMap((entry) => messageTask(entry.handler, entry)),
    ...(actor.invariants.length > 0 ? [waiting] : []),
  ];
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
  const helpers = helpersOf(program);
  const entries = program.actors.flatMap((actor) => actor.entryPoints);
  const handlers = (reentrant: boolean): FunctionDecl[] =>
    entries.filter((entry) => entry.reentrant === reentrant).map((entry) => entry.handler);
  const unlocked = reachableFrom(handlers(true));
  const inits = program.actors.map((actor) => actor.init);
  const locked = reachableFrom([...handlers(false), ...inits, ...helpers.filter((fn) => !unlocked.has(fn))]);
  const helperTasks = helpers.flatMap((fn): Task[] => {
    if (!hasObligations(fn) && claimsIn(fn).length === 0) return [];
    const isReentered = unlocked.has(fn) && footprintOfCall(fn).callsOut;
    const kinds = isReentered ? (locked.has(fn) ? [false, true] : [true]) : [false];
    return kinds.map((reentrant) => ({
      kind: "helper",
      fn,
      actor: fn.actor,
      mustProve: hasObligations(fn),
      perform: (m) => runHelper(m, fn, reentrant),
    }));
  });
  return [...helperTasks, ...program.actors.flatMap(actorTasks)];
}
