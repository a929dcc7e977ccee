/** Spells out `deploy`: copy the runtime code to memory, write the immutables into it, and return it. */
import { type Fn, type Immutable, SCRATCH, type Value } from "../ir/ir.ts";
import { Rewriter } from "../ir/rewriter.ts";
import type { Assembled } from "./assemble.ts";

export function expandDeploy(fn: Fn, runtime: Assembled, immutables: readonly Immutable[]): void {
  const rewriter = new Rewriter(fn);
  const places = immutables.map((immutable) => runtime.immutablePlaces.get(immutable.name) ?? []);
  // A narrow immutable is merged into the word that ends where it ends, which must not begin before memory does.
  const base = places.flat().some(({ start, length }) => start + length < 32) ? 32 : 0;
  const at = (offset: number): Value => fn.literal("addr", BigInt(base + offset), SCRATCH);
  const size = fn.constant(runtime.bytes.length);
  for (const block of fn.blocks) {
    if (block.end.op !== "deploy") continue;
    rewriter.rewrite(block, (end) => {
      if (end !== block.end) return;
      rewriter.emit("codecopy", [at(0), fn.literal("data", 0n, { bytes: runtime.bytes }), size]);
      end.args.forEach((value, i) => {
        for (const { start, length } of places[i]) {
          const address = at(start + length - 32);
          const word = length === 32 ? value : rewriter.emit("or", [rewriter.emit("mload", [address]), value]);
          rewriter.emit("mstore", [address, word]);
        }
      });
      end.become("return", [at(0), size]);
    });
  }
}
