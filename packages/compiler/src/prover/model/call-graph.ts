/** What is asked of a function before it is unfolded. */
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Expr } from "../../tree/expressions.ts";
import { memoize } from "../../tree/type-structure.ts";
import { visit } from "../../tree/walk.ts";

function callsIn(roots: readonly Expr[]): FunctionDecl[] {
  const callees: FunctionDecl[] = [];
  for (const root of roots) visit(root, (expr) => void (expr.kind === "call" && callees.push(expr.callee)));
  return callees;
}

const calleesOf = memoize((fn: FunctionDecl) => callsIn([fn.body]));
export const mentionedBy = memoize((fn: FunctionDecl) => [
  ...calleesOf(fn),
  ...callsIn(fn.claims.map((claim) => claim.condition)),
]);

/** `roots` and all that they call. */
export function reachableFrom(roots: Iterable<FunctionDecl>, next = calleesOf): Set<FunctionDecl> {
  const reached = new Set(roots);
  for (const fn of reached) for (const callee of next(fn)) reached.add(callee);
  return reached;
}

/** The nodes of an expression, with every call replaced by its body. */
export function unfoldedSize(root: Expr): number {
  let size = 0;
  visit(root, (expr) => (size += expr.kind === "call" ? 1 + unfoldedSizeOf(expr.callee) : 1));
  return size;
}

export const unfoldedSizeOf: (fn: FunctionDecl) => number = memoize((fn) => unfoldedSize(fn.body));

/** A function past this size is known only by its claims. */
export const LARGEST_UNFOLDING = 10_000;
