/** Spells out hashes, logs and replies of whole words as stores to scratch memory and one EVM operation. */
import { applyReplacements, type Fn, resolveArgs, SCRATCH, type Value } from "../ir.ts";
import type { Op } from "../ops.ts";
import { Rewriter } from "../rewriter.ts";
import { hashWords } from "../word.ts";

/** A revert with no more words than this keeps them on the stack, and jumps to code that all such reverts share. */
export const MAX_SHARED_REVERT_WORDS = 8;

export function expandWords(fn: Fn): void {
  const rewriter = new Rewriter(fn);
  const scratch = (offset: number): Value => fn.literal("addr", BigInt(offset), SCRATCH);
  const place = new Map<Value, number>();

  /** The word that was computed last is likely on top of the stack, so it is stored first. */
  const layOut = (words: readonly Value[], start = 0): Value[] => {
    const order = words.map((_, i) => i).sort((i, j) => (place.get(words[j]) ?? -1) - (place.get(words[i]) ?? -1));
    for (const i of order) rewriter.emit("mstore", [scratch(start + 32 * i), words[i]]);
    return [scratch(0), fn.constant(32 * words.length)];
  };

  const expand = (value: Value): void => {
    const { args } = value;
    place.set(value, place.size);
    resolveArgs(value);
    if (value.op === "hash" && args.every((arg) => arg.op === "const")) {
      value.forward = fn.constant(hashWords(args.map((arg) => arg.imm)));
    } else if (value.op === "hash") value.become("keccak256", layOut(args));
    else if (value.op === "returnwords") value.become("return", layOut(args));
    else if (value.op === "logwords") {
      const topics = Number(value.imm);
      value.become(`log${topics}` as Op, [...layOut(args.slice(topics)), ...args.slice(0, topics)]);
    } else if (value.op === "revertwords" && args.length > MAX_SHARED_REVERT_WORDS) {
      rewriter.emit("mstore", [scratch(0), value.imm]);
      layOut(args, 32);
      value.become("revert", [scratch(28), fn.constant(4 + 32 * args.length)]);
    }
  };
  for (const block of fn.blocks) rewriter.rewrite(block, expand);
  applyReplacements(fn);
}
