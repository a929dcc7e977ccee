/**
 * The dominator tree. Control flow is reducible, so back edges make no difference, and in reverse postorder a block's
 * parent is the common ancestor of the predecessors before it. Each block also has a skip link further up, whose lengths
 * follow a skew-binary pattern, so that an ancestor is found in logarithmic time.
 */
import type { Block, Fn } from "../ir.ts";

export class Dominators {
  /** A block's place in reverse postorder, by its id. */
  readonly position: Int32Array;
  private readonly blocks: readonly Block[];
  /** The rest are by position. */
  private readonly parents: Int32Array;
  private readonly skips: Int32Array;
  private readonly depths: Int32Array;
  private readonly first: Int32Array;
  private readonly size: Int32Array;
  private readonly children: Block[][];

  /** The function's blocks must be sorted. */
  constructor(fn: Fn) {
    const blocks = (this.blocks = fn.blocks.slice());
    const position = (this.position = new Int32Array(fn.blockCount));
    blocks.forEach((block, i) => (position[block.id] = i));
    const parents = (this.parents = new Int32Array(blocks.length));
    const skips = (this.skips = new Int32Array(blocks.length));
    const depths = (this.depths = new Int32Array(blocks.length));
    for (let i = 1; i < blocks.length; i++) {
      let parent = -1;
      for (const pred of blocks[i].preds) {
        const other = position[pred.id];
        if (other < i) parent = parent < 0 ? other : this.meet(parent, other);
      }
      const skip = skips[parent];
      parents[i] = parent;
      depths[i] = depths[parent] + 1;
      skips[i] = depths[parent] - depths[skip] === depths[skip] - depths[skips[skip]] ? skips[skip] : parent;
    }
    this.children = blocks.map(() => []);
    this.size = new Int32Array(blocks.length).fill(1);
    this.first = new Int32Array(blocks.length);
    for (let i = blocks.length - 1; i > 0; i--) this.size[parents[i]] += this.size[i];
    const taken = new Int32Array(blocks.length);
    for (let i = 1; i < blocks.length; i++) {
      this.children[parents[i]].push(blocks[i]);
      this.first[i] = this.first[parents[i]] + 1 + taken[parents[i]];
      taken[parents[i]] += this.size[i];
    }
  }

  private meet(a: number, b: number): number {
    const { parents, skips, depths } = this;
    if (depths[a] < depths[b]) return this.meet(b, a);
    while (depths[a] > depths[b]) a = depths[skips[a]] >= depths[b] ? skips[a] : parents[a];
    while (a !== b) {
      const links = skips[a] === skips[b] ? parents : skips;
      a = links[a];
      b = links[b];
    }
    return a;
  }

  /** The entry is its own parent. */
  parent(block: Block): Block {
    return this.blocks[this.parents[this.position[block.id]]];
  }

  commonAncestor(a: Block, b: Block): Block {
    if (this.dominates(a, b)) return a;
    return this.blocks[this.meet(this.position[a.id], this.position[b.id])];
  }

  dominates(a: Block, b: Block): boolean {
    const above = this.position[a.id];
    const distance = this.first[this.position[b.id]] - this.first[above];
    return distance >= 0 && distance < this.size[above];
  }

  /** Visits the tree depth first. A block comes after all of its predecessors but those that loop back to it. */
  walk(enter: (block: Block) => void, leave: (block: Block) => void): void {
    const pending = [0];
    for (let at = pending.pop(); at !== undefined; at = pending.pop()) {
      if (at < 0) {
        leave(this.blocks[~at]);
        continue;
      }
      enter(this.blocks[at]);
      pending.push(~at);
      const children = this.children[at];
      for (let i = children.length - 1; i >= 0; i--) pending.push(this.position[children[i].id]);
    }
  }

  /** The blocks where each block's dominance ends, by its id. */
  frontiers(): (Block[] | undefined)[] {
    const frontiers = new Array<Block[] | undefined>(this.position.length);
    for (const block of this.blocks) {
      if (block.preds.length < 2) continue;
      const parent = this.parent(block);
      for (const pred of block.preds) {
        for (let runner = pred; runner !== parent; runner = this.parent(runner)) {
          const frontier = (frontiers[runner.id] ??= []);
          if (frontier.at(-1) === block) break;
          frontier.push(block);
        }
      }
    }
    return frontiers;
  }
}
