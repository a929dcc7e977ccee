/** Cleans up the graph of assembly blocks: jumps skip empty blocks, and equal failing paths become one. */
import { COLD } from "../ir/analysis/frequency.ts";
import { type AsmBlock, type Instruction, reachableFrom } from "./assembly.ts";

export function tidy(entry: AsmBlock, mergesAll: boolean): void {
  const blocks = reachableFrom(entry);
  const replacements = new Map<AsmBlock, AsmBlock>();
  const resolve = (block: AsmBlock): AsmBlock => {
    for (let next = replacements.get(block); next !== undefined; next = replacements.get(block)) block = next;
    return block;
  };
  for (const block of blocks) {
    const isEmpty = block.items.length === 0 && !block.taken && !block.calls;
    if (!isEmpty || !block.next || resolve(block.next) === block) continue;
    replacements.set(block, block.next);
  }
  // The jump to shared code is all that tells where it was reached from, so it takes the position of the failure.
  for (const block of blocks) {
    const failing = block.taken && [block.taken, block.next].find((target) => target?.frequency === COLD);
    if (failing && !failing.taken && block.frequency > COLD) block.exitOrigin = failing.exitOrigin ?? block.exitOrigin;
  }
  const numbers = new Map(blocks.map((block, i) => [block, i]));
  const numberOf = (block: AsmBlock | undefined): number | undefined => block && numbers.get(resolve(block));
  const twins = new Map<string, AsmBlock>();
  for (const block of blocks.toReversed()) {
    if (replacements.has(block) || block.taken || block.calls || (block.frequency > COLD && !mergesAll)) continue;
    const parts = block.items.map(({ instruction }) => keyOf(instruction));
    if (parts.includes(undefined) || block.items.length < (block.frequency > COLD ? 6 : 1)) continue;
    const key = `${parts.join()}>${numberOf(block.next)}`;
    const twin = twins.get(key);
    if (twin === undefined) twins.set(key, block);
    else replacements.set(block, forgetOrigins(twin, block));
  }
  for (const block of blocks) {
    const { next, taken } = block;
    block.next = next && resolve(next);
    block.taken = taken && resolve(taken);
    block.items = block.items.map((item) => {
      const { instruction, origin } = item;
      if (instruction.kind === "label")
        return { instruction: { kind: "label", block: resolve(instruction.block) }, origin };
      return "blocks" in instruction
        ? { instruction: { ...instruction, blocks: instruction.blocks.map(resolve) }, origin }
        : item;
    });
  }
}

function keyOf(instruction: Instruction): string | undefined {
  if (instruction.kind === "op") return `${instruction.opcode}`;
  return instruction.kind === "word" ? `#${instruction.word}` : undefined;
}

function forgetOrigins(kept: AsmBlock, dropped: AsmBlock): AsmBlock {
  if (kept.exitOrigin === dropped.exitOrigin) return kept;
  kept.items = kept.items.map(({ instruction }) => ({ instruction, origin: undefined }));
  kept.exitOrigin = undefined;
  return kept;
}
