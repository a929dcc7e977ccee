/**
 * Infers which handlers are `view` or `pure`. That depends on whether the messages that they send are views, so those
 * are settled first. Handlers that send to one another in a circle are no views, unless they say so.
 */
import type { FunctionDecl, Message } from "../../tree/declarations.ts";
import { effectsOf } from "../../tree/effects.ts";
import type { Checker } from "../checker.ts";
import { CHANGES } from "../claims/effect-rules.ts";

function inferMutability(message: Message, handler: FunctionDecl): void {
  if (message.mutability !== "nonpayable") return;
  const effects = [...effectsOf(handler).kinds.keys()];
  if (effects.some((effect) => CHANGES.includes(effect))) return;
  message.mutability = effects.every((effect) => effect === "touchesGhost" || effect === "data") ? "pure" : "view";
}

export function settleMutability(checker: Checker): void {
  const { done } = checker.completion;
  const messageOf = new Map([...checker.handlers].map(([message, handler]) => [handler, message]));
  const successorsOf = (fn: FunctionDecl): FunctionDecl[] => {
    const uses = done.get(fn)?.uses;
    return uses
      ? [...uses.calls.map((call) => call.callee), ...uses.messages.flatMap((it) => checker.handlers.get(it) ?? [])]
      : [];
  };
  // A chain of messages has no limit, so the search keeps its own stack.
  const seen = new Set<FunctionDecl>();
  const stack: { fn?: FunctionDecl; next: FunctionDecl[] }[] = [{ next: [...messageOf.keys()] }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const fn = top.next.pop();
    if (fn === undefined) {
      const message = top.fn && messageOf.get(top.fn);
      if (top.fn && message && done.get(top.fn)?.isFaulty === false) inferMutability(message, top.fn);
      stack.pop();
    } else if (!seen.has(fn)) {
      seen.add(fn);
      stack.push({ fn, next: successorsOf(fn) });
    }
  }
}
