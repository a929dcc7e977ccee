/** Edits of the control-flow graph that keep `preds`, `succs` and phis in step. */
import type { Block, Fn, Origin, Value } from "./ir.ts";

/** `values` are the new operands of the target's phis. */
export function addEdge(from: Block, to: Block, values: readonly Value[] = []): void {
  from.succs.push(to);
  to.preds.push(from);
  to.phis.forEach((phi, i) => phi.args.push(values[i]));
}

/** Leaves `pred.succs` alone. */
function removePredecessor(block: Block, pred: Block): void {
  const at = block.preds.indexOf(pred);
  block.preds.splice(at, 1);
  for (const phi of block.phis) phi.args.splice(at, 1);
}

function replacePredecessor(block: Block, old: Block, pred: Block): void {
  block.preds[block.preds.indexOf(old)] = pred;
}

export function incomingValues(block: Block, pred: Block): Value[] {
  if (block.phis.length === 0) return [];
  const at = block.preds.indexOf(pred);
  return block.phis.map((phi) => phi.args[at]);
}

/** Makes the block's terminator, a branch, into a jump to one of its successors. */
export function keepSuccessor(block: Block, kept: Block): void {
  for (const succ of block.succs) if (succ !== kept) removePredecessor(succ, block);
  block.succs = [kept];
  block.end.become("jump", []);
}

/** Ends the block with a terminator that has no successor. */
export function endWith(block: Block, end: Value): void {
  for (const succ of block.succs) removePredecessor(succ, block);
  block.succs = [];
  block.end = end;
}

export function splitEdge(fn: Fn, from: Block, to: Block): Block {
  const middle = fn.block();
  middle.end = fn.value("jump", [], from.end.origin);
  middle.preds = [from];
  middle.succs = [to];
  from.succs[from.succs.indexOf(to)] = middle;
  replacePredecessor(to, from, middle);
  return middle;
}

/** Moves the terminator of `from`, with its edges, to `to`. */
export function moveEnd(from: Block, to: Block): void {
  to.end = from.end;
  to.succs = from.succs;
  from.succs = [];
  for (const succ of to.succs) replacePredecessor(succ, from, to);
}

/** Makes `from` lead to `to` where it led to `old`. `values` are the new operands of the target's phis. */
export function redirectEdge(from: Block, old: Block, to: Block, values: readonly Value[] = []): void {
  removePredecessor(old, from);
  from.succs[from.succs.indexOf(old)] = to;
  to.preds.push(from);
  to.phis.forEach((phi, i) => phi.args.push(values[i]));
}

/** Ends a block that has no successors yet with a jump. */
export function jumpTo(fn: Fn, from: Block, to: Block, origin?: Origin, values?: readonly Value[]): void {
  from.end = fn.value("jump", [], origin);
  addEdge(from, to, values);
}

/** Drops unreachable blocks and puts the others in reverse postorder, which most passes expect. */
export function sortBlocks(fn: Fn): void {
  const visited = new Uint8Array(fn.blockCount);
  const order: Block[] = [];
  const path = [fn.blocks[0]];
  const remaining = [path[0].succs.length];
  visited[path[0].id] = 1;
  while (path.length > 0) {
    const top = path.length - 1;
    if (remaining[top] === 0) {
      order.push(path[top]);
      path.pop();
      remaining.pop();
      continue;
    }
    const next = path[top].succs[--remaining[top]];
    if (visited[next.id]) continue;
    visited[next.id] = 1;
    path.push(next);
    remaining.push(next.succs.length);
  }
  if (order.length < fn.blocks.length) {
    for (const block of order) {
      if (block.preds.every((pred) => visited[pred.id])) continue;
      for (const phi of block.phis) phi.args = phi.args.filter((_, i) => visited[block.preds[i].id]);
      block.preds = block.preds.filter((pred) => visited[pred.id]);
    }
  }
  fn.blocks = order.reverse();
  for (let i = 0; i < order.length; i++) order[i].position = i;
}
