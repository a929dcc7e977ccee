/**
 * Drops writes that nothing can see. Walking backwards, a place is dead if every path overwrites it before it may be
 * read, or ends in a way that discards it: a return discards the function's frames, the end of the message all memory,
 * and a revert everything. A reply or a call reads all of storage, so a store before an early exit stays. Nothing is
 * known across a loop's back edge.
 */
import { Aliases, covers, type Effect, type Location } from "../analysis/aliases.ts";
import { readsOf } from "../analysis/calls.ts";
import { applyReplacements, type Block, discard, type Fn, type Value } from "../ir.ts";
import { MEMORY, STORAGE, TRANSIENT } from "../ops.ts";

const MAX_LISTED = 32;
const [NOTHING, FRAMES, ALL_MEMORY, ALL] = [0, 1, 2, 3];

interface Future {
  overwritten: Location[];
  /** What every path discards in the end, and what may be read before that. */
  discards: number;
  reads: Effect[];
}

export function removeDeadStores(fn: Fn): void {
  const aliases = new Aliases(fn);
  const entering = new Map<Block, Future>();

  const isDead = ({ overwritten, discards, reads }: Future, location: Location): boolean => {
    if (overwritten.some((later) => covers(later, location))) return true;
    const needed = location.space !== MEMORY ? ALL : location.region?.kind === "frame" ? FRAMES : ALL_MEMORY;
    return discards >= needed && !reads.some((read) => aliases.touches(read, location));
  };

  const after = ({ succs, end }: Block): Future => {
    if (succs.length === 0) return { overwritten: [], discards: discardedBy(end), reads: [] };
    const futures = succs.map((succ) => entering.get(succ) ?? { overwritten: [], discards: NOTHING, reads: [] });
    const candidates = new Set(futures.flatMap(({ overwritten }) => overwritten));
    return {
      overwritten: [...candidates].filter((location) => futures.every((future) => isDead(future, location))),
      discards: Math.min(...futures.map(({ discards }) => discards)),
      reads: [...new Set(futures.flatMap(({ reads }) => reads))],
    };
  };

  const visit = (value: Value, future: Future): void => {
    const { writes, pinned, hasResult } = value.info;
    const isStore = (writes === MEMORY || writes === STORAGE || writes === TRANSIENT) && !pinned && !hasResult;
    const location = isStore ? aliases.written(value).location : undefined;
    if (location !== undefined) {
      if (isDead(future, location)) return discard(fn, value);
      future.overwritten.push(location);
      future.reads = future.reads.filter(
        (read) => read.spaces !== MEMORY || !read.location || !covers(location, read.location),
      );
    }
    if (value.op !== "ret" && readsOf(value) !== 0) {
      const read = aliases.read(value);
      future.overwritten = future.overwritten.filter((later) => !aliases.touches(read, later));
      if (future.discards === ALL || (future.discards > NOTHING && read.spaces & MEMORY)) future.reads.push(read);
    }
    if (future.overwritten.length > MAX_LISTED) future.overwritten = future.overwritten.slice(-MAX_LISTED);
    if (future.reads.length > MAX_LISTED) [future.discards, future.reads] = [NOTHING, []];
  };

  for (const block of fn.blocks.toReversed()) {
    const future = after(block);
    visit(block.end, future);
    for (let i = block.code.length - 1; i >= 0; i--) visit(block.code[i], future);
    entering.set(block, future);
  }
  applyReplacements(fn);
}

function discardedBy({ op, info }: Value): number {
  if (op === "ret") return FRAMES;
  return info.reads & STORAGE ? ALL_MEMORY : ALL;
}
