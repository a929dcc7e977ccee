/**
 * Replaces a read of memory, storage or the environment by what an earlier read or write found or left there, and drops
 * a write of what is there already. Each block hands on a bounded list of what is known. A write strikes out whatever
 * it may touch; a join keeps what all its predecessors know; a loop's header strikes out all that the loop may write.
 */
import { Aliases, type Effect, isSameLocation, type Location } from "../analysis/aliases.ts";
import { writesOf } from "../analysis/calls.ts";
import { type Loop, Loops } from "../analysis/loops.ts";
import { applyReplacements, type Block, discard, type Fn, resolve, resolveArgs, SCRATCH, type Value } from "../ir.ts";
import { MEMORY, type Op } from "../ops.ts";

const MAX_KNOWN = 32;
const MAX_MERGE_DEPTH = 8;
const LOADS = new Set<Op>(["mload", "sload", "tload"]);
const STORES = new Set<Op>(["mstore", "sstore", "tstore"]);

interface Known {
  readonly spaces: number;
  readonly location: Location | undefined;
  /** The read, unless it is a plain load of `location`. */
  readonly reader?: Value;
  readonly wasStored?: boolean;
  value: Value | undefined;
  /** While there is no `value`: what each predecessor of a join knows, for a phi that is made only if it is wanted. */
  readonly merge?: { readonly block: Block; readonly parts: readonly Known[]; readonly depth: number };
}

/** `zeroWords` are offsets into scratch memory that hold zero on entry. Says whether a read was replaced. */
export function forwardLoads(fn: Fn, zeroWords: readonly number[] = []): boolean {
  return new Forwarder(fn).run(zeroWords);
}

class Forwarder {
  private readonly fn: Fn;
  private readonly aliases: Aliases;
  private known: Known[] = [];
  private hasReplaced = false;

  constructor(fn: Fn) {
    this.fn = fn;
    this.aliases = new Aliases(fn);
  }

  run(zeroWords: readonly number[]): boolean {
    const { fn, aliases } = this;
    const loops = new Loops(fn);
    const leaving = new Map<Block, Known[]>();
    this.known = zeroWords.map((offset) => {
      const location = aliases.locate(MEMORY, fn.literal("addr", BigInt(offset), SCRATCH), 32);
      return { spaces: MEMORY, location, value: fn.constant(0) };
    });
    for (const block of fn.blocks) {
      const loop = loops.headedBy(block);
      const lists = block.preds.flatMap((pred) => (leaving.has(pred) ? [leaving.get(pred) ?? []] : []));
      if (lists.length > 0) this.known = join(block, lists);
      if (loop !== undefined) this.enterLoop(loop);
      for (const value of block.code) this.visit(value);
      leaving.set(block, this.known);
    }
    applyReplacements(fn);
    return this.hasReplaced;
  }

  private enterLoop({ blocks }: Loop): void {
    for (const { code } of blocks) {
      for (const value of code) {
        if (this.known.length > 0 && mayWrite(value)) this.strikeOut(this.aliases.written(value));
      }
    }
  }

  private visit(value: Value): void {
    resolveArgs(value);
    if (mayWrite(value)) this.write(value);
    else if (value.info.reads !== 0 && value.info.hasResult && value.info.gas > 2) this.read(value);
  }

  private read(value: Value): void {
    const { spaces, location } = this.aliases.read(value);
    const wanted: Known = { spaces, location, value, reader: LOADS.has(value.op) ? undefined : value };
    const found = this.known.findLast((known) => isSameRead(known, wanted));
    if (found === undefined) return this.remember(wanted);
    value.forward = this.valueOf(found);
    this.hasReplaced = true;
  }

  private write(value: Value): void {
    const effect = this.aliases.written(value);
    if (!STORES.has(value.op)) return this.strikeOut(effect);
    const stored: Known = { spaces: effect.spaces, location: effect.location, value: value.args[1], wasStored: true };
    const old = this.known.findLast((known) => isSameRead(known, stored));
    // A first write to storage stays even if it changes nothing, since it fails in a static call.
    const mayGo = old?.value !== undefined && (old.wasStored === true || effect.spaces === MEMORY);
    if (mayGo && this.valueOf(old) === stored.value) return discard(this.fn, value);
    this.strikeOut(effect);
    this.remember(stored);
  }

  private remember(known: Known): void {
    if (this.known.push(known) <= MAX_KNOWN) return;
    // To forget a word of memory costs least.
    const cheapest = this.known.findIndex(({ spaces }) => spaces === MEMORY);
    this.known.splice(cheapest >= 0 && cheapest < MAX_KNOWN - 8 ? cheapest : 0, 1);
  }

  private strikeOut(effect: Effect): void {
    this.known = this.known.filter(({ spaces, location }) =>
      location ? !this.aliases.touches(effect, location) : (spaces & effect.spaces) === 0,
    );
  }

  private valueOf(known: Known): Value {
    if (known.value !== undefined) return resolve(known.value);
    const args = known.merge?.parts.map((part) => this.valueOf(part)) ?? [];
    known.value = this.fn.value("phi", args);
    known.merge?.block.phis.push(known.value);
    return known.value;
  }
}

function mayWrite(value: Value): boolean {
  return value.op === "invoke" || writesOf(value) !== 0;
}

function isSameRead(a: Known, b: Known): boolean {
  if (a.reader && b.reader)
    return a.reader.op === b.reader.op && a.reader.args.every((arg, i) => arg === b.reader?.args[i]);
  return !a.reader && !b.reader && !!a.location && !!b.location && isSameLocation(a.location, b.location);
}

function join(block: Block, lists: readonly Known[][]): Known[] {
  if (lists.length === 1) return [...lists[0]];
  return lists[0].flatMap((first): Known[] => {
    const parts = lists.map((list) => (list.includes(first) ? first : list.find((known) => isSameRead(known, first))));
    if (!parts.every((part) => part !== undefined)) return [];
    if (parts.every((part) => part === first)) return [first];
    const { spaces, location, reader, value } = first;
    if (value !== undefined && parts.every((part) => part.value === value))
      return [{ spaces, location, reader, value }];
    const depth = 1 + parts.reduce((most, part) => Math.max(most, part.value ? 0 : (part.merge?.depth ?? 0)), 0);
    const pays = spaces !== MEMORY && reader === undefined && depth <= MAX_MERGE_DEPTH;
    return pays && lists.length === block.preds.length
      ? [{ spaces, location, value: undefined, merge: { block, parts, depth } }]
      : [];
  });
}
