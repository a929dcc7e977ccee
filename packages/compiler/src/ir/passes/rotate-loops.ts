/**
 * Moves a loop's test from its top to its bottom, by making the first test in a copy before the loop. A round then
 * takes one jump, and the body is known to run once the loop is entered, which lets more be hoisted out of it.
 */
import { sizeOfBlock } from "../analysis/size.ts";
import { splitEdge } from "../cfg.ts";
import { Duplicator } from "../duplicate.ts";
import type { Fn } from "../ir.ts";
import { preheaderOf, withPreheaders } from "../preheaders.ts";

const MAX_COPIED_BYTES = 32;

export function rotateLoops(fn: Fn): boolean {
  const loops = withPreheaders(fn);
  const rotations = loops.all.flatMap((loop) => {
    const { header, latches } = loop;
    const inside = header.succs.filter((succ) => loops.contains(loop, succ));
    const testsAtTop = header.succs.length === 2 && inside.length === 1 && !latches.includes(header);
    return testsAtTop && sizeOfBlock(header) <= MAX_COPIED_BYTES
      ? [{ header, body: inside[0], entry: preheaderOf(loop) }]
      : [];
  });
  const duplicator = new Duplicator(fn);
  for (const { header, body, entry } of rotations) {
    // The body's first block becomes the header, so it must not head an inner loop too.
    if (body.preds.length > 1) splitEdge(fn, header, body);
    duplicator.copy(header, entry);
  }
  return duplicator.finish();
}
