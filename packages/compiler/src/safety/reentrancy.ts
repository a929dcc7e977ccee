/**
 * `state-after-call`. There is one fact: that on some path a call has consumed the state.
 *
 * Each function is solved once, as if it began with the state in hand. Its callers learn whether it can return with
 * the state consumed, whether it touches state at all, and which of its loans it uses too late, since those are
 * mistakes only where state is lent. A late use of state is reported only if a handler that has not waived the rule
 * can reach it: `init` and `#[keeps_state]` handlers may call the same helper.
 */
import type { Problem } from "../diagnostics/problem.ts";
import type { Span } from "../diagnostics/span.ts";
import type { Actor, EntryPoint, FunctionDecl } from "../tree/declarations.ts";
import { solve } from "./dataflow.ts";
import { Facts } from "./facts.ts";
import type { Event, EventOf, Graph, Place } from "./flow/graph.ts";
import { type Consumption, type LateUse, stateAfterCall, type Touch } from "./messages/reentrancy.ts";
import { keepFirst } from "./summaries.ts";
import type { Trail } from "./trails.ts";

export interface CallBehaviour {
  /** On a path that returns. */
  readonly consumes?: Trail;
  readonly touches?: Touch;
  readonly lateState: readonly LateUse[];
  /** By parameter. */
  readonly lateLoans: ReadonlyMap<number, LateUse>;
  /** The first call of each function that has a late use of state in it, at any depth. */
  readonly suspects: ReadonlyMap<FunctionDecl, Span>;
}

type Behaviours = (fn: FunctionDecl) => CallBehaviour;

const CONSUMED = 0;

function touchOf({ place, how }: EventOf<"access">): Touch {
  const name = place.root.kind === "slot" ? (place.root.local?.name ?? "") : place.root.name;
  return { name, verb: how === "read" ? "read" : "written", trail: { span: place.span } };
}

/** Where a late use of `place` belongs: with the state, with a parameter, or nowhere, as a local's or an immutable's. */
function ownerOf({ root }: Place): "state" | number | undefined {
  if (root.kind !== "slot") return root.kind === "storage" ? "state" : undefined;
  return root.role === "loan" ? root.id : undefined;
}

export function analyzeCalls(graph: Graph, behaviourOf: Behaviours): CallBehaviour {
  let touches: Touch | undefined;
  /** By the call that came too early, since moving that one call mends them all. */
  const lateState = new Map<Span, LateUse>();
  const lateLoans = new Map<number, LateUse>();
  const suspects = new Map<FunctionDecl, Span>();

  function noteLate(owner: "state" | number | undefined, use: LateUse): void {
    if (owner === "state") keepFirst(lateState, use.consumption.trail.span, use);
    else if (owner !== undefined) keepFirst(lateLoans, owner, use);
  }

  function noteTouch(owner: "state" | number | undefined, touch: Touch, consumption: Consumption | undefined): void {
    if (owner === "state") touches ??= touch;
    if (consumption) noteLate(owner, { touch, consumption, lentAt: [] });
  }

  function inspectCall({ callee, span, loans }: EventOf<"call">, consumption: Consumption | undefined): void {
    const inner = behaviourOf(callee);
    if (inner.touches) {
      noteTouch("state", { ...inner.touches, trail: { span, callee, next: inner.touches.trail } }, consumption);
    }
    if (inner.lateState.length > 0 || inner.suspects.size > 0) keepFirst(suspects, callee, span);
    for (const { place, parameter } of loans) {
      const use = inner.lateLoans.get(parameter);
      if (use) noteLate(ownerOf(place), { ...use, lentAt: [{ place, callee }, ...use.lentAt] });
    }
  }

  function consumingTrail(event: Event): Trail | undefined {
    if (event.kind === "callOut") return { span: event.span };
    const next = event.kind === "call" ? behaviourOf(event.callee).consumes : undefined;
    return event.kind === "call" && next ? { span: event.span, callee: event.callee, next } : undefined;
  }

  const atExit = solve<Consumption>(graph, {
    initial: Facts.none(1),
    step(event, facts) {
      const trail = consumingTrail(event);
      return trail ? facts.withFirst(CONSUMED, { trail }) : facts;
    },
    inspect(event, facts) {
      const consumption = facts.get(CONSUMED);
      if (event.kind === "access" && !event.erased) {
        const owner = ownerOf(event.place);
        if (owner !== undefined) noteTouch(owner, touchOf(event), consumption);
      } else if (event.kind === "balance") {
        noteTouch("state", { name: "self.balance", verb: "read", trail: { span: event.span } }, consumption);
      } else if (event.kind === "call" && !event.erased) {
        inspectCall(event, consumption);
      }
    },
    fromEarlierRound: (consumption) => ({ ...consumption, inEarlierRound: true }),
  });
  return { consumes: atExit?.get(CONSUMED)?.trail, touches, lateState: [...lateState.values()], lateLoans, suspects };
}

/** A function that a handler reaches, and the call by which it does. */
export interface Reach {
  readonly fn: FunctionDecl;
  readonly from?: { readonly caller: Reach; readonly span: Span };
}

export function checkReentrancy(actor: Actor, behaviourOf: Behaviours): Problem[] {
  if (actor.kind === "test") return [];
  const problems: Problem[] = [];
  const seen = new Set<FunctionDecl>();
  const search = (entry: EntryPoint, reach: Reach): void => {
    if (seen.has(reach.fn)) return;
    seen.add(reach.fn);
    const { lateState, suspects } = behaviourOf(reach.fn);
    for (const use of lateState) problems.push(stateAfterCall(use, entry, reach));
    for (const [fn, span] of suspects) search(entry, { fn, from: { caller: reach, span } });
  };
  for (const entry of actor.entryPoints) if (!entry.keepsState) search(entry, { fn: entry.handler });
  return problems;
}
