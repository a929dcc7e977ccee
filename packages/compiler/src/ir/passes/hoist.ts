/**
 * Moves out of a loop what gives the same result in every round. Pure work always moves. A read moves if nothing in the
 * loop may write its place and every round makes it; one of memory must also be safe to make early, since a wild address
 * uses up all gas. A check moves only if it is the first thing in the loop that could end the message.
 */
import { Aliases, type Effect } from "../analysis/aliases.ts";
import { writesOf } from "../analysis/calls.ts";
import { Dominators } from "../analysis/dominators.ts";
import { Frequencies } from "../analysis/frequency.ts";
import { locateValues } from "../analysis/uses.ts";
import { type Fn, isChecked, isNearAddress, type Value } from "../ir.ts";
import { isPure, MEMORY } from "../ops.ts";
import { preheaderOf, withPreheaders } from "../preheaders.ts";

/** With more writes than this, a loop is taken to write everywhere. */
const MAX_WRITES = 64;

/** Until loops are rotated their bodies may not run at all, so only a header gives up its reads. */
export function hoistInvariants(fn: Fn, areRotated: boolean): void {
  const loops = withPreheaders(fn);
  const frequencies = new Frequencies(fn, loops);
  const dominators = new Dominators(fn);
  const aliases = new Aliases(fn);
  const homes = locateValues(fn);
  for (const loop of loops.all) {
    const preheader = preheaderOf(loop);
    const writers = loop.blocks.flatMap(({ code }) => code.filter((value) => writesOf(value) !== 0));
    const writes = writers.length > MAX_WRITES ? undefined : writers.map((writer) => aliases.written(writer));
    const isUnchanged = ({ spaces, location }: Effect): boolean =>
      writes?.every((write) => (location ? !aliases.touches(write, location) : (write.spaces & spaces) === 0)) === true;

    for (const block of loop.blocks) {
      if (loops.of(block) !== loop || frequencies.isCold(block)) continue;
      const runsEveryRound =
        block === loop.header || (areRotated && loop.latches.every((latch) => dominators.dominates(block, latch)));
      let isSureToRun = block === loop.header;
      const mayMove = (value: Value): boolean => {
        const { info, args } = value;
        if (args.some((arg) => loops.contains(loop, homes[arg.id]))) return false;
        if (isPure(info)) return true;
        if (value.op === "guard" || isChecked(value)) return isSureToRun;
        if (info.pinned || info.writes !== 0 || !runsEveryRound) return false;
        const isSafe = info.reads !== MEMORY || isSureToRun || (value.op === "mload" && isNearAddress(args[0]));
        return isSafe && isUnchanged(aliases.read(value));
      };
      block.code = block.code.filter((value) => {
        if (!mayMove(value)) {
          isSureToRun &&= !value.info.pinned;
          return true;
        }
        // What was known where it stood need not hold before the loop.
        if (!isSureToRun) value.become(value.op, value.args, value.ref);
        preheader.code.push(value);
        homes[value.id] = preheader;
        return false;
      });
    }
  }
}
