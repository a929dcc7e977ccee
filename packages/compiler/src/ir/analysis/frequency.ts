/** A guess at how often each block runs for one call: loops go round a few times, and nothing reverts. */
import type { Block, Fn } from "../ir.ts";
import { ACCOUNTS } from "../ops.ts";
import type { Loops } from "./loops.ts";

const ROUNDS = 8;
export const COLD = 0.001;
const [RAREST, MOST_FREQUENT] = [0.05, 4096];
const FAILING = new Set(["fail", "revert", "revertwords", "rethrow", "unreachable"]);

export class Frequencies {
  private readonly loops: Loops;
  private readonly doomed: Uint8Array;
  private readonly estimates: Float64Array;

  constructor(fn: Fn, loops: Loops) {
    this.loops = loops;
    this.doomed = new Uint8Array(fn.blockCount);
    this.estimates = new Float64Array(fn.blockCount);
    for (const block of fn.blocks.toReversed()) {
      const { succs } = block;
      this.doomed[block.id] = Number(succs.length > 0 ? succs.every((succ) => this.isCold(succ)) : fails(block));
    }
    for (const block of fn.blocks) {
      let sum = block.preds.length === 0 ? 1 : 0;
      for (const pred of block.preds) if (!loops.isBackEdge(pred, block)) sum += this.ofEdge(pred, block);
      if (loops.headedBy(block)) sum *= ROUNDS;
      this.estimates[block.id] = this.isCold(block) ? COLD : Math.min(Math.max(sum, RAREST), MOST_FREQUENT);
    }
  }

  /** Whether every path from it reverts. */
  isCold(block: Block): boolean {
    return this.doomed[block.id] === 1;
  }

  of(block: Block): number {
    return this.estimates[block.id];
  }

  ofEdge(from: Block, to: Block): number {
    if (from.succs.length === 1) return this.of(from);
    const other = from.succs[from.succs[0] === to ? 1 : 0];
    const [mine, theirs] = [this.likelihood(from, to), this.likelihood(from, other)];
    return (this.of(from) * mine) / (mine + theirs);
  }

  private likelihood(from: Block, to: Block): number {
    if (this.isCold(to)) return COLD;
    const loop = this.loops.of(from);
    if (loop !== undefined && !this.loops.contains(loop, to)) return 1 / (ROUNDS - 1);
    const entersLoop = to.succs.length === 1 && this.loops.headedBy(to.succs[0]) && this.loops.of(to.succs[0]) !== loop;
    return entersLoop ? 4 : 1;
  }
}

function fails(block: Block): boolean {
  // A call that never returns may well end the message with a reply.
  const call = block.code.at(-1);
  if (block.end.op === "unreachable" && call?.op === "invoke") return ((call.ref as Fn).reads & ACCOUNTS) === 0;
  return FAILING.has(block.end.op);
}
