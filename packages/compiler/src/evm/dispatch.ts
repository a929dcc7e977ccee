/**
 * Finds a message's handler at constant cost. A hash of the selector, searched for at compile time, picks a bucket from
 * a table of addresses. Up to 32 buckets fit in one pushed word, a byte each, since the assembler aligns their code;
 * more are read from a table in the code. Nearly every bucket has one handler, which compares the selector itself, along
 * with its other checks on entry.
 */
import type { Entry } from "../ir/ir.ts";
import { byteLength } from "../ir/word.ts";
import { AsmBlock, DUP, JUMP, reachableFrom } from "./assembly.ts";

/** The selector is shifted or reduced, and then masked; a zero leaves that step out. */
interface Hash {
  readonly table: "none" | "word" | "code";
  readonly shift: number;
  readonly modulus: number;
  /** For a table in the code it is even, and gives an offset in bytes. */
  readonly mask: number;
}

export interface DispatchPlan {
  readonly hash: Hash;
  readonly buckets: readonly (readonly Entry[])[];
}

const NO_HASH: Hash = { table: "none", shift: 0, modulus: 1, mask: 0 };
const WORD_BUCKETS = 32;
const TABLE_GAS = { none: 0, word: 24, code: 35 };
/** To pass a handler that is not the one, and to compare the selector apart from a handler's other checks. */
const [MISS_GAS, COMPARE_GAS] = [23, 13];
const WRITER_WEIGHT = 2;
/** A `JUMPDEST`, an `ISZERO` and two jumps. */
const MOST_EXIT_BYTES = 12;
/** Bounds the search for a table in the code, in selectors hashed. */
const SEARCH_EFFORT = 40_000;

function bucketOf(selector: number, { table, shift, modulus, mask }: Hash): number {
  const reduced = modulus === 0 ? selector >>> shift : selector % modulus;
  return (mask === 0 ? reduced : reduced & mask) >> (table === "code" ? 1 : 0);
}

function bucketCount({ table, modulus, mask }: Hash): number {
  return mask === 0 ? modulus : table === "code" ? mask / 2 + 1 : mask + 1;
}

function gasOf({ table, shift, modulus, mask }: Hash): number {
  return TABLE_GAS[table] + (shift > 0 ? 6 : 0) + (modulus > 0 ? 8 : 0) + (mask > 0 ? 6 : 0);
}

/** Hashes into one kind of table, the cheapest first. */
function* hashesFor(table: "word" | "code", count: number): Generator<Hash> {
  const mask = table === "word" ? WORD_BUCKETS - 1 : 2 ** Math.ceil(Math.log2(count * 2)) * 2 - 2;
  yield { table, shift: 0, modulus: 0, mask };
  if (table === "word")
    for (let modulus = WORD_BUCKETS - 1; modulus >= count; modulus--) yield { table, shift: 0, modulus, mask: 0 };
  for (let shift = 1; shift < 28; shift++) yield { table, shift, modulus: 0, mask };
  const attempts = table === "word" ? 16 * count ** 2 : Math.max(64, SEARCH_EFFORT / count);
  for (let i = 1; i < attempts; i++) yield { table, shift: 0, modulus: 2 * (mask + i) + 1, mask };
}

/** Handlers that change state go first in a bucket, and count for more, since most reads are not paid for. */
export function planDispatch(
  unordered: readonly Entry[],
  changesState: (entry: Entry) => boolean,
  mayAlign: boolean,
): DispatchPlan {
  const entries = [...unordered.filter(changesState), ...unordered.filter((entry) => !changesState(entry))];
  const selectors = Uint32Array.from(entries, ({ selector }) => selector);
  const weights = Int32Array.from(entries, (entry) => (changesState(entry) ? WRITER_WEIGHT : 1));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const count = entries.length;

  /** By bucket: how many handlers it has so far, and the weight of the last. */
  const [sizes, lasts] = [0, 1].map(() => new Int32Array(Math.max(4 * count, WORD_BUCKETS)));
  /** What all handlers together pay for sharing buckets, or a figure no lower than `limit`. */
  const crowding = (hash: Hash, limit: number): number => {
    let gas = 0;
    sizes.fill(0);
    for (let i = 0; i < count && gas < limit; i++) {
      const bucket = bucketOf(selectors[i], hash);
      if (sizes[bucket] > 0) gas += MISS_GAS * sizes[bucket] * weights[i] + COMPARE_GAS * lasts[bucket];
      sizes[bucket]++;
      lasts[bucket] = weights[i];
    }
    return gas;
  };

  let [hash, lowest] = [NO_HASH, crowding(NO_HASH, Infinity)];
  const tables =
    count === 0 ? [] : mayAlign && count <= WORD_BUCKETS ? (["word", "code"] as const) : (["code"] as const);
  for (const table of tables) {
    for (const candidate of hashesFor(table, count)) {
      const lookup = total * gasOf(candidate);
      if (lookup >= lowest) break;
      const gas = lookup + crowding(candidate, lowest - lookup);
      if (gas < lowest) [hash, lowest] = [candidate, gas];
    }
  }
  const buckets = Array.from({ length: bucketCount(hash) }, (): Entry[] => []);
  for (const entry of entries) buckets[bucketOf(entry.selector, hash)].push(entry);
  return { hash, buckets };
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
  if (hash.table === "none") {
    start.next = blocks[0];
    return start;
  }
  start.write(hash.table === "word" ? { kind: "wordTable", blocks } : 2n);
  if (hash.modulus > 0) start.write(BigInt(hash.modulus), DUP + 3, "mod");
  else start.write(DUP + 2);
  if (hash.shift > 0) start.write(BigInt(hash.shift), "shr");
  if (hash.mask > 0) start.write(BigInt(hash.mask), "and");
  if (hash.table === "word") return start.write("byte", { kind: "alignment" }, "shl", JUMP);
  const entries = mayExceedTable(blocks) ? throughStubs(blocks) : blocks;
  return start.write({ kind: "codeTable", blocks: entries }, "add", 30n, "codecopy", 0n, "mload", JUMP);
}

/** A table in the code holds addresses of two bytes, and code that is built only for tests may be longer than that allows. */
function mayExceedTable(blocks: AsmBlock[]): boolean {
  let size = 0;
  for (const { items } of reachableFrom(new AsmBlock("table", 0).add({ kind: "codeTable", blocks }))) {
    size += MOST_EXIT_BYTES;
    for (const { instruction: it } of items) {
      size += it.kind === "op" ? 1 : it.kind === "word" ? 1 + byteLength(it.word) : it.kind === "label" ? 4 : 33;
    }
  }
  return size > 0xffff;
}

function throughStubs(blocks: readonly AsmBlock[]): AsmBlock[] {
  const stubs = new Map(
    blocks.map((block) => [block, new AsmBlock(`to.${block.name}`, 1).write({ kind: "label", block }, JUMP)]),
  );
  for (const stub of stubs.values()) stub.goesFirst = true;
  return blocks.map((block) => stubs.get(block) ?? block);
}

/** Whether the dispatcher leaves the first word of memory as it found it. */
export function leavesMemoryClean({ hash }: DispatchPlan): boolean {
  return hash.table !== "code";
}

function compare(entry: Entry, otherwise: AsmBlock, targets: DispatchTargets): AsmBlock {
  if (targets.checksItself(entry)) return targets.handlerOf(entry);
  const block = new AsmBlock(`is.${entry.fn.name}`, 1).write(DUP + 1, BigInt(entry.selector), "xor");
  if (endsInZero(entry) && !targets.missReverts) block.write(4n, "calldatasize", "lt", "or");
  block.branch(otherwise, targets.handlerOf(entry), 0.25);
  return block;
}
