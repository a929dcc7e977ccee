/**
 * The lock that makes an actor busy: one word of transient storage, which nothing else uses. A handler that calls out
 * at most once holds it just around that call. One that may call more often takes it before the first call and keeps
 * it until it replies, which nobody can tell apart; a word of memory says whether it has. No other path touches it.
 */
import type { Region, Value } from "../../ir/index.ts";
import { type EntryPoint, type FunctionDecl, isView, REENTRANCY } from "../../tree/declarations.ts";
import { type Effect, effectsOf, ownEffect } from "../../tree/effects.ts";
import type { Expr } from "../../tree/expressions.ts";
import { memoize } from "../../tree/type-structure.ts";
import type { Scope } from "../code/scope.ts";
import { runningChildren } from "../code/usage.ts";
import type { Emitter } from "../emitter.ts";

export type Locking = "never" | "aroundCall" | "untilReply";

const LOCK_SLOT = 0;
const HOLDS_LOCK: Region = { kind: "global", size: 32 };
const GUARDED: readonly Effect[] = ["readsStorage", "writesStorage", "touchesGhost", "selfBalance"];
const SEVERAL = 2;

/** On any one path, counted no further than `SEVERAL`. */
function callsIn(expr: Expr): number {
  const counts = runningChildren(expr).map(callsIn);
  const effect = ownEffect(expr);
  if (effect === "staticCall" || effect === "consumingCall") counts.push(1);
  if (expr.kind === "call") counts.push(callsBy(expr.callee));
  const branches = expr.kind === "if" || (expr.kind === "match" && !expr.arms.some((arm) => arm.guard));
  const alternatives = branches ? counts.splice(1) : [];
  const total = counts.reduce(
    (sum, count) => sum + count,
    alternatives.reduce((a, b) => Math.max(a, b), 0),
  );
  return Math.min(SEVERAL, "invariants" in expr ? total * SEVERAL : total);
}

const callsBy: (fn: FunctionDecl) => number = memoize((fn) => callsIn(fn.body));

export const callsOut = (fn: FunctionDecl): boolean => callsBy(fn) > 0;

export function lockingOf({ message, reentrant, handler }: EntryPoint): Locking {
  if (isView(message) || reentrant || !callsOut(handler)) return "never";
  return callsBy(handler) < SEVERAL ? "aroundCall" : "untilReply";
}

export function staysOpen({ handler }: EntryPoint): boolean {
  return !callsOut(handler) && !GUARDED.some((effect) => effectsOf(handler).kinds.has(effect));
}

const holdsLock = (b: Emitter): Value => b.op("mload", b.global(HOLDS_LOCK));

export function refuseIfBusy(b: Emitter): void {
  b.forbid(b.op("tload", LOCK_SLOT), b.unit.failureOf(REENTRANCY));
}

/** An open handler may ask for any account's balance, and that account may turn out to be the actor. */
export function guardOwnBalance(b: Emitter, account: Value): void {
  if (b.unit.hasLock) b.if(b.op("gt", b.op("eq", account, b.op("address")), holdsLock(b)), () => refuseIfBusy(b));
}

export function holdingLock({ b, locking }: Scope, call: () => Value): Value {
  if (locking === "aroundCall") b.op("tstore", LOCK_SLOT, 1);
  if (locking === "untilReply") {
    b.if(b.op("iszero", holdsLock(b)), () => b.op("tstore", LOCK_SLOT, 1));
    b.op("mstore", b.global(HOLDS_LOCK), 1);
  }
  const outcome = call();
  if (locking === "aroundCall") b.op("tstore", LOCK_SLOT, 0);
  return outcome;
}

/** Before each reply. A revert releases the lock by itself. */
export function releaseLock(b: Emitter, locking: Locking): void {
  if (locking === "untilReply") b.if(holdsLock(b), () => b.op("tstore", LOCK_SLOT, 0));
}
