/**
 * Natural loops. Control flow is reducible, so with sorted blocks an edge that does not go forward is a back edge, and
 * a loop is what reaches that edge without passing its header.
 */
import type { Block, Fn } from "../ir.ts";

export interface Loop {
  readonly header: Block;
  /** The blocks that jump back to the header. */
  readonly latches: Block[];
  /** In order, those of inner loops included. */
  readonly blocks: Block[];
  parent: Loop | undefined;
  isInnermost: boolean;
}

export function hasLoops(fn: Fn): boolean {
  return fn.blocks.some((block) => block.preds.some((pred) => pred.position >= block.position));
}

export class Loops {
  /** Inner loops come before those around them. */
  readonly all: Loop[] = [];
  private readonly innermost: (Loop | undefined)[];

  constructor(fn: Fn) {
    this.innermost = new Array<Loop | undefined>(fn.blockCount).fill(undefined);
    if (!hasLoops(fn)) return;
    for (const header of fn.blocks.toReversed()) {
      if (header.preds.length < 2) continue;
      const latches = header.preds.filter((pred) => this.isBackEdge(pred, header));
      if (latches.length > 0) this.discover({ header, latches, blocks: [], parent: undefined, isInnermost: true });
    }
    for (const block of fn.blocks) for (let loop = this.of(block); loop; loop = loop.parent) loop.blocks.push(block);
  }

  private discover(loop: Loop): void {
    this.all.push(loop);
    this.innermost[loop.header.id] = loop;
    const pending = [...loop.latches];
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      let inner = this.of(block);
      if (inner === undefined) {
        this.innermost[block.id] = loop;
        pending.push(...block.preds);
        continue;
      }
      while (inner.parent !== undefined) inner = inner.parent;
      if (inner === loop) continue;
      inner.parent = loop;
      loop.isInnermost = false;
      pending.push(...inner.header.preds);
    }
  }

  isBackEdge(from: Block, to: Block): boolean {
    return to.position <= from.position;
  }

  /** The innermost loop that holds the block. */
  of(block: Block): Loop | undefined {
    return this.innermost[block.id];
  }

  headedBy(block: Block): Loop | undefined {
    const loop = this.of(block);
    return loop?.header === block ? loop : undefined;
  }

  contains(loop: Loop, block: Block | undefined): boolean {
    for (let inner = block && this.of(block); inner; inner = inner.parent) if (inner === loop) return true;
    return false;
  }

  /** The one block outside the loop that leads into it, if there is just one. */
  entryOf(loop: Loop): Block | undefined {
    const { header, latches } = loop;
    if (header.preds.length !== latches.length + 1) return undefined;
    return header.preds.find((pred) => !latches.includes(pred));
  }
}
