/**
 * Finds a message's handler at constant cost. A hash of the selector, searched for at compile time, picks a bucket from
 * a table of addresses: sixteen buckets fit in one pushed word, and more are read from the code. Nearly every bucket
 * has one handler, which compares the selector itself, along with its other checks on entry.
 */
import type { Entry } from "../ir/ir.ts";
import type { MachineOp } from "../ir/ops.ts";
import { AsmBlock, DUP, JUMP } from "./assembly.ts";

interface Hash {
  /** Applied to the selector before `mask`. */
  readonly mix?: { readonly op: Extract<MachineOp, "shr" | "mod">; readonly by: number };
  /** `PACKED_MASK` for a table in a word, zero for no table, else even: the offset into a table in the code. */
  readonly mask: number;
}

export interface DispatchPlan {
  readonly hash: Hash;
  readonly buckets: readonly (readonly Entry[])[];
}

const PACKED_MASK = 0xf0;
const [PACKED_GAS, CODE_TABLE_GAS] = [30, 41];
/** To pass a handler that is not the one, and to compare the selector apart from a handler's other checks. */
const [MISS_GAS, COMPARE_GAS] = [23, 13];
const WRITER_WEIGHT = 2;
const MIX_GAS = { shr: 6, mod: 8 };
const MAX_PACKED_SELECTORS = 26;
/** Bounds the search, in selectors hashed. */
const SEARCH_EFFORT = 100_000;

function bucketOf(selector: number, { mix, mask }: Hash): number {
  const mixed = mix === undefined ? selector : mix.op === "shr" ? selector >>> mix.by : selector % mix.by;
  return (mixed & mask) >> (mask === PACKED_MASK ? 4 : 1);
}

function bucketCount(mask: number): number {
  return mask === PACKED_MASK ? 16 : mask / 2 + 1;
}

/** Handlers that change state go first in a bucket, and count for more, since most reads are not paid for. */
export function planDispatch(unordered: readonly Entry[], changesState: (entry: Entry) => boolean): DispatchPlan {
  const entries = [...unordered.filter(changesState), ...unordered.filter((entry) => !changesState(entry))];
  const selectors = Uint32Array.from(entries, ({ selector }) => selector);
  const weights = Int32Array.from(entries, (entry) => (changesState(entry) ? WRITER_WEIGHT : 1));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const count = entries.length;

  /** What all handlers together pay for sharing buckets, or a figure no lower than `limit`. */
  const crowding = (hash: Hash, sizes: Int32Array, lasts: Int32Array, limit: number): number => {
    let gas = 0;
    sizes.fill(0);
    for (let i = 0; i < count && gas < limit; i++) {
      const bucket = bucketOf(selectors[i], hash);
      if (sizes[bucket] > 0) gas += MISS_GAS * sizes[bucket] * weights[i] + COMPARE_GAS * weights[lasts[bucket]];
      sizes[bucket]++;
      lasts[bucket] = i;
    }
    return gas;
  };

  let hash: Hash = { mask: 0 };
  let lowest = crowding(hash, new Int32Array(1), new Int32Array(1), Infinity);
  const masks = count <= MAX_PACKED_SELECTORS ? [PACKED_MASK] : [];
  if (count > 8) masks.push(2 ** Math.ceil(Math.log2(count * 2)) * 2 - 2);
  for (const mask of masks) {
    const [sizes, lasts] = [0, 1].map(() => new Int32Array(bucketCount(mask)));
    for (let attempt = 0; attempt < Math.max(64, SEARCH_EFFORT / count); attempt++) {
      const mix = attempt === 0 ? undefined : mixFor(attempt, mask);
      const lookup = total * ((mask === PACKED_MASK ? PACKED_GAS : CODE_TABLE_GAS) + (mix ? MIX_GAS[mix.op] : 0));
      if (lookup >= lowest) break;
      const candidate = { mix, mask };
      const gas = lookup + crowding(candidate, sizes, lasts, lowest - lookup);
      if (gas < lowest) [hash, lowest] = [candidate, gas];
    }
  }
  const buckets = Array.from({ length: bucketCount(hash.mask) }, (): Entry[] => []);
  for (const entry of entries) buckets[bucketOf(entry.selector, hash)].push(entry);
  return { hash, buckets };
}

function mixFor(attempt: number, mask: number): Hash["mix"] {
  return attempt <= 26 ? { op: "shr", by: attempt } : { op: "mod", by: mask + 2 * (attempt - 26) + 1 };
}

/** Whether calldata shorter than a selector, padded with zeros, could be taken for this one. */
export function endsInZero(entry: Entry): boolean {
  return (entry.selector & 0xff) === 0;
}

export interface DispatchTargets {
  readonly handlerOf: (entry: Entry) => AsmBlock;
  /** The handlers that take the selector from the stack and compare it themselves. */
  readonly checksItself: (entry: Entry) => boolean;
  /** Where a message with no handler goes. */
  readonly miss: AsmBlock;
  readonly missReverts: boolean;
}

export function emitDispatch({ hash, buckets }: DispatchPlan, targets: DispatchTargets): AsmBlock {
  if (buckets.every((bucket) => bucket.length === 0)) return targets.miss;
  const blocks = buckets.map((bucket) =>
    bucket.reduceRight((next, entry) => compare(entry, next, targets), targets.miss),
  );
  const start = new AsmBlock("dispatch", 1).write(0n, "calldataload", 224n, "shr");
  if (hash.mask === 0) {
    start.next = blocks[0];
    return start;
  }
  start.write(hash.mask === PACKED_MASK ? { kind: "packedTable", blocks } : 2n);
  if (hash.mix === undefined) start.write(DUP + 2);
  else if (hash.mix.op === "shr") start.write(DUP + 2, BigInt(hash.mix.by), "shr");
  else start.write(BigInt(hash.mix.by), DUP + 3, "mod");
  start.write(BigInt(hash.mask), "and");
  if (hash.mask === PACKED_MASK) return start.write("shr", 0xffffn, "and", JUMP);
  return start.write({ kind: "codeTable", blocks }, "add", 30n, "codecopy", 0n, "mload", JUMP);
}

/** Whether the dispatcher leaves the first word of memory as it found it. */
export function leavesMemoryClean({ hash }: DispatchPlan): boolean {
  return hash.mask === 0 || hash.mask === PACKED_MASK;
}

function compare(entry: Entry, otherwise: AsmBlock, targets: DispatchTargets): AsmBlock {
  if (targets.checksItself(entry)) return targets.handlerOf(entry);
  const block = new AsmBlock(`is.${entry.fn.name}`, 1).write(DUP + 1, BigInt(entry.selector), "xor");
  if (endsInZero(entry) && !targets.missReverts) block.write(4n, "calldatasize", "lt", "or");
  block.branch(otherwise, targets.handlerOf(entry), 0.25);
  return block;
}
