import type { Actor, FunctionDecl } from "../tree/declarations.ts";
import type { Expr } from "../tree/expressions.ts";
import { visit } from "../tree/walk.ts";

const codeOf = (actor: Actor): FunctionDecl[] => [actor.init, ...actor.entryPoints.map(({ handler }) => handler)];

/** Every expression that a test can run, in its helpers and in the contracts that it spawns too. Its own come first. */
export function reachedFrom(test: Actor): Expr[] {
  const functions = new Set(codeOf(test));
  const reached: Expr[] = [];
  for (const fn of functions) {
    visit(fn.body, (expr) => {
      reached.push(expr);
      if (expr.kind === "call") functions.add(expr.callee);
      if (expr.kind === "spawn") for (const code of codeOf(expr.actor)) functions.add(code);
    });
  }
  return reached;
}
