/**
 * The one solver behind every analysis. A fact holds at a point if it holds on *some* path to it, so a join is a union.
 *
 * Blocks are in source order, and so one sweep sees every predecessor first, but for the back edges of loops. What a
 * back edge brings that the loop's head lacked is remembered, and the sweep is repeated until no head learns anything.
 * Most functions need one sweep, and none needs more than two beyond the depth of its loops.
 */
import type { Entry, Facts } from "./facts.ts";
import type { Block, Event, Graph } from "./flow/graph.ts";

export interface Analysis<F> {
  readonly initial: Facts<F>;
  /** What is known after `event`. */
  step(event: Event, facts: Facts<F>): Facts<F>;
  /** Sees each event once, with all that is known before it. */
  inspect(event: Event, facts: Facts<F>, block: Block): void;
  /** Marks a fact that reaches the head of a loop only from its last round. */
  fromEarlierRound(fact: F): F;
}

/** By halves, so that a long run of `break`s does not carry its whole sum through each join. */
function unionOf<F>(all: readonly Facts<F>[]): Facts<F> {
  const middle = all.length >> 1;
  return middle === 0 ? all[0] : unionOf(all.slice(0, middle)).union(unionOf(all.slice(middle)));
}

/** Gives what is known when the function returns, if it can. */
export function solve<F>(graph: Graph, analysis: Analysis<F>): Facts<F> | undefined {
  const before: Facts<F>[] = [];
  const after: Facts<F>[] = [];
  const carried: Entry<F>[][] = [];
  const joinOf = (blocks: readonly Block[]): Facts<F> => unionOf(blocks.map((block) => after[block.index]));

  for (let learnt = true; learnt;) {
    learnt = false;
    for (const block of graph.blocks) {
      let facts = block.index === 0 ? analysis.initial : joinOf(block.predecessors);
      for (const [key, fact] of carried[block.index] ?? []) facts = facts.withFirst(key, fact);
      before[block.index] = facts;
      for (const event of block.events) facts = analysis.step(event, facts);
      after[block.index] = facts;
    }
    for (const { index, backEdges } of graph.blocks) {
      if (backEdges.length === 0) continue;
      for (const [key, fact] of joinOf(backEdges).notIn(before[index])) {
        (carried[index] ??= []).push([key, analysis.fromEarlierRound(fact)]);
        learnt = true;
      }
    }
  }

  for (const block of graph.blocks) {
    let facts = before[block.index];
    for (const event of block.events) {
      analysis.inspect(event, facts, block);
      facts = analysis.step(event, facts);
    }
  }
  return graph.exit && after[graph.exit.index];
}
