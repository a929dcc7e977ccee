import { type Loop, Loops } from "./analysis/loops.ts";
import { incomingValues, jumpTo, redirectEdge, sortBlocks } from "./cfg.ts";
import type { Block, Fn } from "./ir.ts";

/** Finds the function's loops, having given each a preheader: one block that is the only way in, and leads nowhere else. */
export function withPreheaders(fn: Fn): Loops {
  const loops = new Loops(fn);
  const lacking = loops.all.filter((loop) => loops.entryOf(loop)?.succs.length !== 1);
  if (lacking.length === 0) return loops;
  for (const { header, latches } of lacking) {
    const entries = header.preds.filter((pred) => !latches.includes(pred));
    const preheader = fn.block();
    if (entries.length > 1) preheader.phis = header.phis.map(() => fn.value("phi", []));
    const values = entries.length > 1 ? preheader.phis : incomingValues(header, entries[0]);
    for (const entry of entries) redirectEdge(entry, header, preheader, incomingValues(header, entry));
    jumpTo(fn, preheader, header, entries[0].end.origin, values);
  }
  sortBlocks(fn);
  return new Loops(fn);
}

export function preheaderOf({ header, latches }: Loop): Block {
  return header.preds.filter((pred) => !latches.includes(pred))[0];
}
