/** Spells out `deploy`: copy the runtime code to memory, write the immutables into it, and return it. */
import { type Fn, type Immutable, SCRATCH, type Value } from "../ir/ir.ts";
import { Rewriter } from "../ir/rewriter.ts";
import type { Assembled } from "./assemble.ts";

export function expandDeploy(fn: Fn, runtime: Assembled, immutables: readonly Immutable[]): void {
  const rewriter = new Rewriter(fn);
  const places = immutables.map((immutable) => runtime.immutablePlaces.get(immutable.name) ?? []);
  // A narrow immutable is merged into the word that ends where it ends, which must not begin before the copy's memory does.
  const margin = places.flat().some(({ start, length }) => start + length < 32) ? 32 : 0;
  const size = runtime.bytes.length;
  for (const { code, end } of fn.blocks) {
    if (end.op !== "deploy" && end.op !== "deploywith") continue;
    [rewriter.code, rewriter.origin] = [code, end.origin];
    const tail = end.args.splice(0, end.op === "deploy" ? 0 : 2);
    // Scratch memory has a fixed size, so code with a tail is put together on the heap, after that tail.
    const start = tail.length === 0 ? undefined : rewriter.emit("add", tail);
    const at = (offset: number): Value =>
      start ? rewriter.emit("add", [start, margin + offset]) : fn.literal("addr", BigInt(margin + offset), SCRATCH);
    rewriter.emit("codecopy", [at(0), fn.literal("data", 0n, { bytes: runtime.bytes }), size]);
    end.args.forEach((value, i) => {
      for (const { start, length } of places[i]) {
        const address = at(start + length - 32);
        const word = length === 32 ? value : rewriter.emit("or", [rewriter.emit("mload", [address]), value]);
        rewriter.emit("mstore", [address, word]);
      }
    });
    if (start) rewriter.emit("mcopy", [at(size), ...tail]);
    end.become("return", [at(0), start ? rewriter.emit("add", [tail[1], size]) : fn.constant(size)]);
  }
}
