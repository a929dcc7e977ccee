/**
 * A word of scratch memory to which a loop only ever writes one value, such as a map's slot beside each key, is written
 * once before the loop. As `expandWords` leaves it, scratch memory is never read without being written just before.
 */
import { groupBy } from "../../group-by.ts";
import { locateValues } from "../analysis/uses.ts";
import { applyReplacements, discard, type Fn, SCRATCH } from "../ir.ts";
import { preheaderOf, withPreheaders } from "../preheaders.ts";

export function hoistScratch(fn: Fn): void {
  const loops = withPreheaders(fn);
  const homes = locateValues(fn);
  for (const loop of loops.all) {
    const code = loop.isInnermost ? loop.blocks.flatMap((block) => block.code) : [];
    if (code.some(({ op }) => op === "invoke")) continue;
    const stores = code.filter(({ op, args }) => op === "mstore" && args[0].ref === SCRATCH);
    for (const group of groupBy(stores, ({ args }) => args[0]).values()) {
      const [{ args, origin }] = group;
      if (loops.contains(loop, homes[args[1].id]) || group.some((store) => store.args[1] !== args[1])) continue;
      preheaderOf(loop).code.push(fn.value("mstore", [...args], origin));
      for (const store of group) discard(fn, store);
    }
  }
  applyReplacements(fn);
}
