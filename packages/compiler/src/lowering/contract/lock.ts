/**
 * The lock that makes an actor busy: one word of transient storage, which nothing else uses. It is held only while
 * control is away, so a handler that makes no call never touches it, and no path can leave it held.
 */
import type { Value } from "../../ir/index.ts";
import { type EntryPoint, isView, REENTRANCY } from "../../tree/declarations.ts";
import { type Effect, effectsOf } from "../../tree/effects.ts";
import { callsOut } from "../code/calls.ts";
import type { Scope } from "../code/scope.ts";
import type { Emitter } from "../emitter.ts";

const LOCK_SLOT = 0;
const GUARDED: readonly Effect[] = ["readsStorage", "writesStorage", "touchesGhost", "selfBalance"];

export function takesLock({ message, reentrant, handler }: EntryPoint): boolean {
  return !isView(message) && !reentrant && callsOut(handler);
}

export function staysOpen({ handler }: EntryPoint): boolean {
  return !callsOut(handler) && !GUARDED.some((effect) => effectsOf(handler).kinds.has(effect));
}

export function refuseIfBusy(b: Emitter): void {
  b.forbid(b.op("tload", LOCK_SLOT), b.unit.failureOf(REENTRANCY));
}

/** An open handler may ask for any account's balance, and that account may turn out to be the actor. */
export function guardOwnBalance(b: Emitter, account: Value): void {
  if (b.unit.hasLock) b.if(b.op("eq", account, b.op("address")), () => refuseIfBusy(b));
}

export function holdingLock({ b, locks }: Scope, call: () => Value): Value {
  if (!locks) return call();
  b.op("tstore", LOCK_SLOT, 1);
  const outcome = call();
  b.op("tstore", LOCK_SLOT, 0);
  return outcome;
}
