/**
 * Gives every region its address. Scratch memory is at the bottom. A function's frame lies above its own scratch and
 * above all that its callees use, so frames that are live together are disjoint and all others overlap. Globals lie
 * above everything that the entry points which use them touch, and each entry point's heap begins above that.
 */
import { calleesFirst } from "../ir/analysis/calls.ts";
import { type Fn, forEachValue, type Region, SCRATCH } from "../ir/ir.ts";
import { wrap } from "../ir/word.ts";
import type { Emitted } from "./emit.ts";

/** Replaces the addresses in the functions' code by numbers. `emitted` has callees first. No global lies below `dirtyBytes`. */
export function allocateMemory(roots: readonly Fn[], emitted: ReadonlyMap<Fn, Emitted>, dirtyBytes: number): void {
  const addresses = new Map<Region, number>([[SCRATCH, 0]]);
  const tops = new Map<Fn, number>();
  const topOf = (fn: Fn): number => tops.get(fn) ?? 0;
  const globals = new Map<Fn, Region[]>();
  for (const [fn, code] of emitted) {
    let top = code.calls.reduce((most, { callee }) => Math.max(most, topOf(callee)), scratchSize(fn));
    const regions = regionsOf(code);
    for (const region of regions.filter(({ kind }) => kind === "frame").sort((a, b) => a.size - b.size)) {
      if (addresses.has(region)) throw new Error(`${fn.name} names the frame of another function`);
      addresses.set(region, top);
      top += roundUp(region.size);
    }
    tops.set(fn, top);
    globals.set(
      fn,
      regions.filter(({ kind }) => kind === "global"),
    );
  }

  const users = new Map<Region, Set<Fn>>();
  if ([...globals.values()].some((regions) => regions.length > 0)) {
    for (const root of roots) {
      for (const region of calleesFirst([root]).flatMap((fn) => globals.get(fn) ?? [])) {
        users.set(region, (users.get(region) ?? new Set<Fn>()).add(root));
      }
    }
  }
  for (const [region, entries] of users) {
    const address = [...entries].reduce((most, root) => Math.max(most, topOf(root)), dirtyBytes);
    addresses.set(region, address);
    for (const root of entries) tops.set(root, address + roundUp(region.size));
  }

  for (const [fn, { blocks }] of emitted) {
    for (const block of blocks) {
      block.items = block.items.map((item) => {
        const { instruction, origin } = item;
        if (instruction.kind !== "address") return item;
        // Only an entry point names the heap's start.
        const base = addresses.get(instruction.region) ?? topOf(fn);
        return { instruction: { kind: "word", word: wrap(BigInt(base) + instruction.offset) }, origin };
      });
    }
  }
}

function roundUp(size: number): number {
  return Math.ceil(size / 32) * 32;
}

function regionsOf({ blocks }: Emitted): Region[] {
  const regions = new Set<Region>();
  for (const { items } of blocks) {
    for (const { instruction } of items) if (instruction.kind === "address") regions.add(instruction.region);
  }
  return [...regions];
}

/** Scratch memory is only ever used at constant offsets and sizes. */
function scratchSize(fn: Fn): number {
  let size = 0;
  forEachValue(fn, ({ info, args }) => {
    for (const extent of [info.source, info.target]) {
      if (extent === undefined || args[extent.address].ref !== SCRATCH) continue;
      const bytes = extent.size === undefined ? (extent.bytes ?? 0) : Number(args[extent.size].imm);
      size = Math.max(size, Number(args[extent.address].imm) + bytes);
    }
  });
  return roundUp(size);
}
