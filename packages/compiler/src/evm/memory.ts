/**
 * Gives every region its address. Scratch memory is at the bottom. Globals come next, for the entry points that have
 * any. A function's frame lies above those, its own scratch and all that its callees use, so frames that are live
 * together are disjoint and all others overlap. Each entry point's heap begins above its frame.
 */
import { calleesFirst } from "../ir/analysis/calls.ts";
import { type Fn, forEachValue, type Region, SCRATCH } from "../ir/ir.ts";
import { wrap } from "../ir/word.ts";
import type { Emitted } from "./emit.ts";

/** Replaces the addresses in the functions' code by numbers. `emitted` has callees first. No global lies below `dirtyBytes`. */
export function allocateMemory(roots: readonly Fn[], emitted: ReadonlyMap<Fn, Emitted>, dirtyBytes: number): void {
  const addresses = new Map<Region, number>([[SCRATCH, 0]]);
  const regions = new Map([...emitted].map(([fn, code]) => [fn, regionsOf(code)]));
  const ofKind = (fn: Fn, kind: Region["kind"]): Region[] =>
    (regions.get(fn) ?? []).filter((region) => region.kind === kind).sort((a, b) => a.size - b.size);
  const seesGlobals = new Set<Fn>();
  for (const [fn, { calls }] of emitted) {
    if (ofKind(fn, "global").length > 0 || calls.some(({ callee }) => seesGlobals.has(callee))) seesGlobals.add(fn);
  }
  const underGlobals = new Set(calleesFirst(roots.filter((root) => seesGlobals.has(root))));
  let globalsEnd = [...underGlobals].reduce((most, fn) => Math.max(most, scratchSize(fn)), dirtyBytes);
  for (const region of new Set([...underGlobals].flatMap((fn) => ofKind(fn, "global")))) {
    addresses.set(region, globalsEnd);
    globalsEnd += roundUp(region.size);
  }

  const tops = new Map<Fn, number>();
  const topOf = (fn: Fn): number => tops.get(fn) ?? 0;
  for (const [fn, { calls }] of emitted) {
    const frames = ofKind(fn, "frame");
    const floor = underGlobals.has(fn) && (frames.length > 0 || seesGlobals.has(fn)) ? globalsEnd : scratchSize(fn);
    let top = calls.reduce((most, { callee }) => Math.max(most, topOf(callee)), floor);
    for (const region of frames) {
      if (addresses.has(region)) throw new Error(`${fn.name} names the frame of another function`);
      addresses.set(region, top);
      top += roundUp(region.size);
    }
    tops.set(fn, top);
  }

  for (const [fn, { blocks }] of emitted) {
    for (const block of blocks) {
      block.items.forEach(({ instruction, origin }, i) => {
        if (instruction.kind !== "address") return;
        // Only an entry point names the heap's start.
        const base = addresses.get(instruction.region) ?? topOf(fn);
        block.items[i] = { instruction: { kind: "word", word: wrap(BigInt(base) + instruction.offset) }, origin };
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
