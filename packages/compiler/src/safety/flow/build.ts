/**
 * Turns a function into its graph, in one walk. What needs no flow to decide is reported on the way: moves out of
 * places that can't give, changes to places that are on loan, and code that can't be reached.
 */
import type { Problem } from "../../diagnostics/problem.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Summary } from "../summaries.ts";
import { Builder } from "./builder.ts";
import { lastCharacterOf } from "./control.ts";
import { evaluate, observe } from "./expressions.ts";
import type { Block, Graph } from "./graph.ts";

function markReturning(exit: Block): void {
  exit.canReturn = true;
  const marked = [exit];
  for (const block of marked) {
    for (const earlier of [...block.predecessors, ...block.backEdges]) {
      if (earlier.canReturn) continue;
      earlier.canReturn = true;
      marked.push(earlier);
    }
  }
}

export function buildGraph(
  fn: FunctionDecl,
  summaryOf: (fn: FunctionDecl) => Summary,
): { graph: Graph; problems: Problem[] } {
  const b = new Builder(fn, summaryOf);
  for (const local of fn.parameters) {
    b.declare(local.mode === "borrow" || local.mode === "borrowMut" ? "loan" : "variable", local, { local });
  }
  // Claims name state too, and the prover relies on it being set and on no loan being another name for it.
  const proved = fn.claims.filter((claim) => !claim.runtime);
  for (const claim of proved) if (claim.kind === "pre") observe(b, claim.condition);
  evaluate(b, fn.body);
  b.leave(0, lastCharacterOf(fn.span), "scope");
  b.begin(b.returnTo.block);
  for (const claim of proved) if (claim.kind !== "pre") observe(b, claim.condition);

  const exit = b.current;
  if (exit) markReturning(exit);
  return { graph: { fn, blocks: b.blocks, exit, slots: b.slots }, problems: b.problems };
}
