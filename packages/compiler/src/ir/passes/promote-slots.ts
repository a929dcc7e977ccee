/**
 * Keeps a storage slot that a loop updates in a value: it is read before the loop and written on the ways out. Nothing
 * else in the loop may touch the slot, and the loop must be sure to write it, so that no store is made up.
 */
import { Aliases, isSameLocation, type Location } from "../analysis/aliases.ts";
import { readsOf, writesOf } from "../analysis/calls.ts";
import { Dominators } from "../analysis/dominators.ts";
import { Frequencies } from "../analysis/frequency.ts";
import { locateValues } from "../analysis/uses.ts";
import { splitEdge } from "../cfg.ts";
import type { Block, Fn, Value } from "../ir.ts";
import { STORAGE } from "../ops.ts";
import { preheaderOf, withPreheaders } from "../preheaders.ts";
import { Rewriter } from "../rewriter.ts";
import { promoteVariables } from "./promote-variables.ts";

const MAX_ACCESSES = 32;

export function promoteSlots(fn: Fn): boolean {
  const loops = withPreheaders(fn);
  const frequencies = new Frequencies(fn, loops);
  const dominators = new Dominators(fn);
  const aliases = new Aliases(fn);
  const homes = locateValues(fn);
  const rewriter = new Rewriter(fn);
  const writeBacks: { from: Block; to: Block; slots: { store: Value; slot: Value; variable: bigint }[] }[] = [];
  let variables = 0n;

  const locationOf = (access: Value): Location => aliases.locate(STORAGE, access.args[0], 1);
  const isAccessOf = (value: Value, slot: Location): boolean =>
    (value.op === "sload" || value.op === "sstore") && isSameLocation(locationOf(value), slot);
  const mayTouch = (value: Value, slot: Location): boolean =>
    aliases.touches(aliases.read(value), slot) || aliases.touches(aliases.written(value), slot);

  for (const loop of loops.all.filter(({ isInnermost }) => isInnermost)) {
    const accesses = loop.blocks.flatMap(({ code }) =>
      code.filter((value) => (readsOf(value) | writesOf(value)) & STORAGE),
    );
    if (accesses.length > MAX_ACCESSES) continue;
    const exits = loop.blocks.flatMap((from) =>
      from.succs.filter((to) => !loops.contains(loop, to)).map((to) => ({ from, to })),
    );
    const isSureToRun = (block: Block | undefined): boolean =>
      block !== undefined && exits.every(({ from, to }) => frequencies.isCold(to) || dominators.dominates(block, from));
    const slots = [];
    for (const store of accesses) {
      if (store.op !== "sstore" || loops.contains(loop, homes[store.args[0].id]) || !isSureToRun(homes[store.id]))
        continue;
      const [slot, location] = [store.args[0], locationOf(store)];
      if (accesses.some((value) => !isAccessOf(value, location) && mayTouch(value, location))) continue;
      const variable = variables++;
      [rewriter.code, rewriter.origin] = [preheaderOf(loop).code, store.origin];
      rewriter.emit("set", [rewriter.emit("sload", [slot])]).imm = variable;
      for (const value of accesses.filter((access) => isAccessOf(access, location))) {
        value.become(value.op === "sload" ? "get" : "set", value.args.slice(1));
        value.imm = variable;
      }
      slots.push({ store, slot, variable });
    }
    if (slots.length > 0) for (const exit of exits) writeBacks.push({ ...exit, slots });
  }

  for (const { from, to, slots } of writeBacks) {
    rewriter.code = splitEdge(fn, from, to).code;
    for (const { store, slot, variable } of slots) {
      rewriter.origin = store.origin;
      const value = rewriter.emit("get", []);
      value.imm = variable;
      rewriter.emit("sstore", [slot, value]);
    }
  }
  if (variables > 0n) promoteVariables(fn);
  return variables > 0n;
}
