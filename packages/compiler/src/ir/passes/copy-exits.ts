/** A short block that ends the message or the function is copied to the blocks that jump to it, which saves the jump. */
import { Frequencies } from "../analysis/frequency.ts";
import { Loops } from "../analysis/loops.ts";
import { sizeOfBlock } from "../analysis/size.ts";
import { Duplicator } from "../duplicate.ts";
import type { Fn } from "../ir.ts";

const MAX_COPIED_BYTES = 16;
const MAX_COPIES = 4;

export function copyExits(fn: Fn): boolean {
  const exits = fn.blocks.filter(
    (block) => block.succs.length === 0 && block.preds.length > 1 && sizeOfBlock(block) <= MAX_COPIED_BYTES,
  );
  if (exits.length === 0) return false;
  const frequencies = new Frequencies(fn, new Loops(fn));
  const duplicator = new Duplicator(fn);
  for (const exit of exits.filter((block) => !frequencies.isCold(block))) {
    const jumping = exit.preds.filter((pred) => pred.succs.length === 1);
    for (const pred of jumping.slice(0, MAX_COPIES)) if (exit.preds.length > 1) duplicator.copy(exit, pred);
  }
  return duplicator.finish();
}
