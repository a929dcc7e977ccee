/**
 * Where an edge into a small block already settles that block's branch, the edge gets a copy of the block that goes
 * straight on. This is what makes `a && b`, or an `Option` that is built and then matched, into plain control flow.
 */
import { Loops } from "../analysis/loops.ts";
import { addEdge, incomingValues, keepSuccessor, moveEnd } from "../cfg.ts";
import { Duplicator } from "../duplicate.ts";
import { type Block, constantOf, type Fn, type Value } from "../ir.ts";
import { fold } from "../word.ts";
import { isBoolean } from "./algebra.ts";

const MAX_COPIED = 6;

export function threadJumps(fn: Fn): boolean {
  const joins = fn.blocks.filter((block) => block.preds.length > 1);
  if (joins.length === 0) return false;
  const loops = new Loops(fn);
  const duplicator = new Duplicator(fn);
  for (const block of joins.filter((join) => !loops.headedBy(join))) {
    const stop = block.code.slice(0, MAX_COPIED + 1).findIndex(({ op }) => op === "guard" || op === "invoke");
    const length = stop < 0 ? block.code.length : stop;
    const test = block.code.at(length) ?? block.end;
    if (length > MAX_COPIED || (test.op !== "guard" && test.op !== "branch")) continue;
    const outcomes = block.preds.map((pred) => ({ pred, truth: outcomeFrom(pred, block, length, test.args[0]) }));
    if (outcomes.every(({ truth }) => truth === undefined)) continue;
    if (test.op === "guard") branchAtGuard(fn, block, length);
    for (const { pred, truth } of outcomes) {
      if (truth === undefined) continue;
      const twin = duplicator.copy(block, pred);
      keepSuccessor(twin, twin.succs[truth ? 0 : 1]);
    }
  }
  return duplicator.finish();
}

function outcomeFrom(pred: Block, block: Block, length: number, condition: Value): boolean | undefined {
  const words = new Map<Value, bigint | undefined>();
  const aliases = new Map(incomingValues(block, pred).map((value, i) => [block.phis[i], value]));
  const isForwarder = pred.succs.length === 1 && pred.preds.length === 1;
  const [fork, side] = isForwarder ? [pred.preds[0], pred] : [pred, block];
  const tested = fork.end.op === "branch" ? fork.end.args[0] : undefined;
  const wasNonzero = fork.succs[0] === side;
  if (tested !== undefined && (!wasNonzero || isBoolean(tested))) words.set(tested, wasNonzero ? 1n : 0n);
  const evaluate = ({ op, args }: Value, wordOf: (arg: Value) => bigint | undefined): bigint | undefined => {
    const operands = args.map(wordOf);
    return operands.every((word) => word !== undefined) ? fold(op, operands) : undefined;
  };
  const before = (value: Value): bigint | undefined => constantOf(value) ?? words.get(value);
  // A branch on `iszero(x)` has become one on `x`, so the phi may hold the opposite of what was tested.
  for (const [phi, value] of aliases) words.set(phi, before(value) ?? evaluate(value, before));
  for (const value of block.code.slice(0, length)) words.set(value, evaluate(value, before));
  if ((aliases.get(condition) ?? condition) === tested) return wasNonzero;
  const word = before(condition);
  return word === undefined ? undefined : word !== 0n;
}

function branchAtGuard(fn: Fn, block: Block, at: number): void {
  const [rest, failure] = [fn.block(), fn.block()];
  const [guard, ...after] = block.code.splice(at);
  rest.code = after;
  moveEnd(block, rest);
  failure.end = fn.value("fail", [], guard.origin, 0n, guard.ref);
  block.end = fn.value("branch", guard.args, guard.origin);
  addEdge(block, rest);
  addEdge(block, failure);
}
