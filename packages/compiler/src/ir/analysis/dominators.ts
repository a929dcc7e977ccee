/**
 * The dominator tree. Control flow is reducible, so back edges make no difference, and in reverse postorder a block's
 * parent is the common ancestor of the predecessors before it. Each block also has a skip link further up, whose lengths
 * follow a skew-binary pattern, so that an ancestor is found in logarithmic time.
 */
import type { Block, Fn } from "../ir.ts";

interface Node {
  readonly block: Block;
  readonly depth: number;
  /** The entry has neither. */
  readonly parent: Node | undefined;
  readonly skip: Node | undefined;
  readonly children: Node[];
  /** Its place in a depth-first walk, and how many blocks it dominates. */
  first: number;
  size: number;
}

function meet(a: Node, b: Node): Node {
  if (a.depth < b.depth) return meet(b, a);
  while (a.parent && a.depth > b.depth) a = a.skip && a.skip.depth >= b.depth ? a.skip : a.parent;
  while (a !== b && a.parent && b.parent) {
    const skips = a.skip !== b.skip;
    a = (skips && a.skip) || a.parent;
    b = (skips && b.skip) || b.parent;
  }
  return a;
}

export class Dominators {
  /** By the position of their blocks. */
  private readonly nodes: Node[] = [];

  /** The function's blocks must be sorted. */
  constructor(fn: Fn) {
    const { nodes } = this;
    for (const block of fn.blocks) {
      let parent: Node | undefined;
      for (const { position } of block.preds) {
        if (position < block.position) parent = parent ? meet(parent, nodes[position]) : nodes[position];
      }
      const far = parent?.skip?.skip;
      const doubles = parent?.skip && far && parent.depth - parent.skip.depth === parent.skip.depth - far.depth;
      const node = {
        block,
        depth: (parent?.depth ?? -1) + 1,
        parent,
        skip: doubles ? far : parent,
        children: [],
        first: 0,
        size: 1,
      };
      nodes.push(node);
      parent?.children.push(node);
    }
    for (const node of nodes.toReversed()) if (node.parent) node.parent.size += node.size;
    for (const node of nodes) {
      let next = node.first + 1;
      for (const child of node.children) {
        child.first = next;
        next += child.size;
      }
    }
  }

  /** The entry is its own parent. */
  parent(block: Block): Block {
    return this.nodes[block.position].parent?.block ?? block;
  }

  commonAncestor(a: Block, b: Block): Block {
    return this.dominates(a, b) ? a : meet(this.nodes[a.position], this.nodes[b.position]).block;
  }

  dominates(a: Block, b: Block): boolean {
    const above = this.nodes[a.position];
    const distance = this.nodes[b.position].first - above.first;
    return distance >= 0 && distance < above.size;
  }

  /** Visits the tree depth first. A block comes after all of its predecessors but those that loop back to it. */
  walk(enter: (block: Block) => void, leave: (block: Block) => void): void {
    const pending = [0];
    for (let at = pending.pop(); at !== undefined; at = pending.pop()) {
      if (at < 0) {
        leave(this.nodes[~at].block);
        continue;
      }
      const { block, children } = this.nodes[at];
      enter(block);
      pending.push(~at);
      for (let i = children.length - 1; i >= 0; i--) pending.push(children[i].block.position);
    }
  }

  /** The blocks where each block's dominance ends, by its position. */
  frontiers(): (Block[] | undefined)[] {
    const frontiers = new Array<Block[] | undefined>(this.nodes.length);
    for (const { block } of this.nodes) {
      if (block.preds.length < 2) continue;
      const parent = this.parent(block);
      for (const pred of block.preds) {
        for (let runner = pred; runner !== parent; runner = this.parent(runner)) {
          const frontier = (frontiers[runner.position] ??= []);
          if (frontier.at(-1) === block) break;
          frontier.push(block);
        }
      }
    }
    return frontiers;
  }
}
