/**
 * A persistent map from small numbers to facts: what an analysis knows at one point of a function.
 *
 * It is a binary trie on the bits of the key, highest first. A change copies one path and shares the rest, and the
 * operations on two maps skip whatever they share. So a join costs as much as its branches differ, however many
 * variables are in scope, and that is what keeps the analysis of a very long function near linear.
 */

interface Node<F> {
  readonly low?: Node<F>;
  readonly high?: Node<F>;
  readonly fact?: F;
}

export type Entry<F> = readonly [key: number, fact: F];

/** A node of `width` holds that many consecutive keys, and one of width 1 holds a fact. No node is empty. */
type Trie<F> = Node<F> | undefined;

function branch<F>(old: Trie<F>, low: Trie<F>, high: Trie<F>): Trie<F> {
  if (low === old?.low && high === old?.high) return old;
  return low || high ? { low, high } : undefined;
}

function put<F>(node: Trie<F>, width: number, key: number, leaf: Trie<F>): Trie<F> {
  if (width === 1 || (!node && !leaf)) return leaf;
  const half = width / 2;
  return key < half
    ? branch(node, put(node?.low, half, key, leaf), node?.high)
    : branch(node, node?.low, put(node?.high, half, key - half, leaf));
}

function keepBelow<F>(node: Trie<F>, width: number, limit: number): Trie<F> {
  if (!node || limit >= width) return node;
  if (limit <= 0) return undefined;
  const half = width / 2;
  return branch(node, keepBelow(node.low, half, limit), keepBelow(node.high, half, limit - half));
}

function unite<F>(first: Trie<F>, second: Trie<F>, width: number): Trie<F> {
  if (!first || !second || first === second || width === 1) return first ?? second;
  const low = unite(first.low, second.low, width / 2);
  const high = unite(first.high, second.high, width / 2);
  return low === second.low && high === second.high ? second : branch(first, low, high);
}

function* lacking<F>(node: Trie<F>, other: Trie<F>, width: number, base: number): Generator<Entry<F>> {
  if (!node || node === other) return;
  if (width === 1) {
    if (!other) yield [base, node.fact as F];
    return;
  }
  yield* lacking(node.low, other?.low, width / 2, base);
  yield* lacking(node.high, other?.high, width / 2, base + width / 2);
}

export class Facts<F> {
  private readonly root: Trie<F>;
  private readonly width: number;

  private constructor(root: Trie<F>, width: number) {
    this.root = root;
    this.width = width;
  }

  /** For the keys below `capacity`. */
  static none<F>(capacity: number): Facts<F> {
    let width = 1;
    while (width < capacity) width *= 2;
    return new Facts<F>(undefined, width);
  }

  private rooted(root: Trie<F>): Facts<F> {
    return root === this.root ? this : new Facts(root, this.width);
  }

  get(key: number): F | undefined {
    let node = this.root;
    for (let bit = this.width >> 1; node && bit > 0; bit >>= 1) node = key & bit ? node.high : node.low;
    return node?.fact;
  }

  with(key: number, fact: F): Facts<F> {
    return this.rooted(put(this.root, this.width, key, { fact }));
  }

  /** As `with`, but a fact that is there stays. */
  withFirst(key: number, fact: F): Facts<F> {
    return this.get(key) === undefined ? this.with(key, fact) : this;
  }

  without(key: number): Facts<F> {
    return this.rooted(put(this.root, this.width, key, undefined));
  }

  below(limit: number): Facts<F> {
    return this.rooted(keepBelow(this.root, this.width, limit));
  }

  /** Where both have a key, the fact of this one stays. */
  union(other: Facts<F>): Facts<F> {
    return this.rooted(unite(this.root, other.root, this.width));
  }

  /** The entries whose keys `other` lacks, in order. */
  notIn(other: Facts<F>): Iterable<Entry<F>> {
    return lacking(this.root, other.root, this.width, 0);
  }

  from(lowest: number): Iterable<Entry<F>> {
    return this.notIn(this.below(lowest));
  }
}
