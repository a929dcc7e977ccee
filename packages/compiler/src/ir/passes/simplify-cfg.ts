/**
 * Tidies control flow. Branches and guards on constants are settled, a branch to a bare failure becomes a guard, phis
 * with one value go, empty blocks are skipped, and a block joins the one block that leads only to it.
 */
import { calleeOf } from "../analysis/calls.ts";
import { endWith, incomingValues, keepSuccessor, moveEnd, redirectEdge, sortBlocks } from "../cfg.ts";
import { applyReplacements, type Block, constantOf, type Fn, resolve, type Value } from "../ir.ts";

/** Each round can only uncover more of the same, and what is left over is harmless. */
const MAX_ROUNDS = 4;

/** Leaves the blocks sorted. */
export function simplifyCfg(fn: Fn): void {
  for (let round = 0, changed = true; changed && round < MAX_ROUNDS; round++) {
    changed = false;
    for (const block of fn.blocks) changed = cutShort(fn, block) || changed;
    if (fn.blocks.length === 1) return;
    for (const block of fn.blocks.toReversed()) changed = settleBranch(fn, block) || changed;
    sortBlocks(fn);
    const removed = removeTrivialPhis(fn);
    const count = fn.blocks.length;
    for (const block of fn.blocks) absorbSuccessors(block);
    for (const block of fn.blocks.toReversed()) bypass(block);
    sortBlocks(fn);
    changed ||= removed || fn.blocks.length < count;
  }
}

/** Ends a block at a guard that always fails, or at a call that never returns. */
function cutShort(fn: Fn, block: Block): boolean {
  const { code } = block;
  const at = code.findIndex((value) =>
    value.op === "guard" ? constantOf(value.args[0]) === 0n : value.op === "invoke" && !calleeOf(value).returns,
  );
  if (at < 0) return false;
  const { op, origin, ref } = code[at];
  if (op === "invoke" && at === code.length - 1 && block.end.op === "unreachable") return false;
  code.length = op === "guard" ? at : at + 1;
  endWith(block, op === "guard" ? fn.value("fail", [], origin, 0n, ref) : fn.value("unreachable", [], origin));
  return true;
}

function settleBranch(fn: Fn, block: Block): boolean {
  const { end, succs } = block;
  if (end.op !== "branch") return false;
  let [condition] = end.args;
  if (condition.op === "const") {
    keepSuccessor(block, succs[condition.imm === 0n ? 1 : 0]);
    return true;
  }
  const side = succs.findIndex(({ code, end }) => code.length === 0 && (end.op === "fail" || end.op === "unreachable"));
  if (side < 0) return false;
  const { op, origin, ref } = succs[side].end;
  if (side === 0) block.code.push((condition = fn.value("iszero", [condition], end.origin)));
  block.code.push(fn.value(op === "fail" ? "guard" : "assume", [condition], origin, 0n, ref));
  keepSuccessor(block, succs[1 - side]);
  return true;
}

function removeTrivialPhis(fn: Fn): boolean {
  let removed = false;
  for (let changed = true; changed; removed ||= changed) {
    changed = false;
    for (const block of fn.blocks) {
      for (const phi of block.phis) {
        if (phi.forward === undefined && (phi.forward = onlyValueOf(phi)) !== undefined) changed = true;
      }
    }
  }
  if (removed) applyReplacements(fn);
  return removed;
}

function onlyValueOf(phi: Value): Value | undefined {
  let only: Value | undefined;
  for (const arg of phi.args) {
    const value = resolve(arg);
    if (value === phi || value === only) continue;
    if (only !== undefined) return undefined;
    only = value;
  }
  return only;
}

function absorbSuccessors(block: Block): void {
  while (block.succs.length === 1 && block.succs[0].preds.length === 1) {
    const [next] = block.succs;
    for (const value of next.code) block.code.push(value);
    [next.code, next.preds] = [[], []];
    moveEnd(next, block);
  }
}

function bypass(block: Block): void {
  if (block.code.length > 0 || block.phis.length > 0 || block.succs.length !== 1) return;
  const [target] = block.succs;
  if (target === block) return;
  const values = incomingValues(target, block);
  for (const pred of [...block.preds]) {
    if (!pred.succs.includes(target)) redirectEdge(pred, block, target, values);
    else if (incomingValues(target, pred).every((value, i) => value === values[i])) keepSuccessor(pred, target);
  }
}
