/**
 * On a chain the time and the block's number never change within a message, and the optimizer counts on that. `warp`
 * and `roll` do change them, so a test's own code asks the runner each time. Contracts are left as they are.
 */
import type { Actor, FunctionDecl, Message } from "../tree/declarations.ts";
import { effectsOf } from "../tree/effects.ts";
import type { ExprNode } from "../tree/expressions.ts";
import { memoize } from "../tree/type-structure.ts";
import { ADDRESS } from "../tree/types.ts";
import { visit } from "../tree/walk.ts";
import { literal } from "../typing/build.ts";
import { copyExpr } from "../typing/rewrite.ts";
import { RUNNER } from "./addresses.ts";

/** A contract may share the function, so this is a copy. */
const askingRunner: (fn: FunctionDecl) => FunctionDecl = memoize((fn) => {
  const { kinds } = effectsOf(fn);
  if (!kinds.has("timestamp") && !kinds.has("number")) return fn;
  const body = copyExpr(fn.body, { callee: askingRunner });
  visit(body, (expr) => {
    if (expr.kind !== "environment" || (expr.name !== "timestamp" && expr.name !== "number")) return;
    const { name, type, span } = expr;
    const outputs = [{ name: "", type }];
    const message: Message = { name, abiName: name, span, inputs: [], outputs, returns: type, mutability: "view" };
    const target = literal(RUNNER, ADDRESS, span);
    Object.assign(expr, { kind: "message", target, options: [], message, args: [], catches: false } satisfies ExprNode);
  });
  return { ...fn, body };
});

export function useRunnersClock(test: Actor): void {
  const [entry] = test.entryPoints;
  test.entryPoints[0] = { ...entry, handler: askingRunner(entry.handler) };
}
