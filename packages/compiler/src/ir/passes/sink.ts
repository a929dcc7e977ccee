/**
 * Moves work down to the block that needs it, where that block runs less often: above all, onto failing paths. What has
 * at most one operand to keep also moves to a block that runs as often, since the stack can only gain by it.
 */
import { Dominators } from "../analysis/dominators.ts";
import { Frequencies } from "../analysis/frequency.ts";
import { Loops } from "../analysis/loops.ts";
import { writesOf } from "../analysis/calls.ts";
import type { Block, Fn, Value } from "../ir.ts";

export function sinkValues(fn: Fn): void {
  if (fn.blocks.length === 1) return;
  const dominators = new Dominators(fn);
  const loops = new Loops(fn);
  const frequencies = new Frequencies(fn, loops);
  /** For each value, the last block that dominates all of its uses. */
  const needs = new Array<Block | undefined>(fn.valueCount).fill(undefined);
  const use = (value: Value, block: Block): void => {
    const other = needs[value.id];
    if (!value.info.literal) needs[value.id] = other ? dominators.commonAncestor(other, block) : block;
  };
  for (const { phis, preds } of fn.blocks) for (const phi of phis) phi.args.forEach((arg, i) => use(arg, preds[i]));

  const arrivals = new Map<Block, Value[]>();
  for (const block of fn.blocks.toReversed()) {
    for (const arg of block.end.args) use(arg, block);
    let writtenLater = 0;
    const targetOf = (value: Value): Block => {
      const { pinned, reads, writes } = value.info;
      const target = needs[value.id] ?? block;
      if (target === block || pinned || writes !== 0 || value.op === "result") return block;
      const isUndisturbed =
        reads === 0 || ((reads & writtenLater) === 0 && target.preds.length === 1 && target.preds[0] === block);
      const loop = loops.of(target);
      const entersLoop = loop !== undefined && !loops.contains(loop, block);
      const freesSlot = reads === 0 && value.args.filter((arg) => !arg.info.literal).length <= 1;
      const pays = frequencies.of(target) < (freesSlot ? 1.1 : 0.9) * frequencies.of(block);
      return isUndisturbed && !entersLoop && pays ? target : block;
    };
    const kept: Value[] = [];
    for (const value of block.code.toReversed()) {
      const target = targetOf(value);
      if (target !== block && !arrivals.has(target)) arrivals.set(target, []);
      (target === block ? kept : arrivals.get(target))?.push(value);
      for (const arg of value.args) use(arg, target);
      writtenLater |= writesOf(value);
    }
    block.code = kept.reverse();
  }
  for (const [block, values] of arrivals) block.code = [...values.reverse(), ...block.code];
}
