/**
 * Which region of memory each address points into. A sum points where its one pointer operand does, and a phi where all
 * its operands do. A region escapes once an address of it is used in any other way, such as being stored or passed on:
 * from then on, an address of unknown origin may point into it.
 */
import { type Fn, forEachValue, HEAP, HEAP_POINTER, type Region, SCRATCH, type Value } from "../ir.ts";
import { COMPARISONS, type Op } from "../ops.ts";

const TESTS = new Set<Op>([...COMPARISONS, "guard", "branch", "assume"]);

export class Pointers {
  private readonly regions = new Map<Value, Region>();
  private readonly escaped = new Set<Region>();

  constructor(fn: Fn) {
    // Loops are first taken to keep a phi in the region where it starts. If one does not, no loop's phis are trusted.
    if (!this.trace(fn, true)) this.trace(fn, false);
    forEachValue(fn, (value) => {
      const { op, info, args } = value;
      for (let i = 0; i < args.length; i++) {
        const region = this.regionOf(args[i]);
        if (region === undefined || i === info.source?.address || i === info.target?.address) continue;
        const isDistance = op === "sub" && this.regionOf(args[1 - i]) === region;
        if (this.regionOf(value) !== region && !TESTS.has(op) && !isDistance) this.escaped.add(region);
      }
    });
  }

  regionOf(value: Value): Region | undefined {
    return value.op === "addr" ? (value.ref as Region) : this.regions.get(value);
  }

  /** Whether a callee, or an address of unknown origin, may reach it. */
  isShared(region: Region): boolean {
    return region.kind === "frame" ? this.escaped.has(region) : region !== HEAP_POINTER && region !== SCRATCH;
  }

  private trace(fn: Fn, trustsLoops: boolean): boolean {
    this.regions.clear();
    const agrees = (phi: Value, region: Region | undefined): boolean =>
      phi.args.every((arg) => this.regionOf(arg) === region);
    const isTraced = new Uint8Array(fn.blockCount);
    for (const block of fn.blocks) {
      for (const phi of block.phis) {
        const regions = phi.args
          .filter((_, i) => !trustsLoops || isTraced[block.preds[i].id])
          .map((arg) => this.regionOf(arg));
        if (regions[0] && regions.every((region) => region === regions[0])) this.regions.set(phi, regions[0]);
      }
      isTraced[block.id] = 1;
      for (const value of block.code) {
        const region = this.derive(value);
        if (region !== undefined) this.regions.set(value, region);
      }
    }
    return [...this.regions].every(([value, region]) => value.op !== "phi" || agrees(value, region));
  }

  private derive({ op, args }: Value): Region | undefined {
    if (op === "mload") return args[0].ref === HEAP_POINTER ? HEAP : undefined;
    if (op === "sub") return args[1].op === "const" ? this.regionOf(args[0]) : undefined;
    if (op !== "add") return undefined;
    const [left, right] = [this.regionOf(args[0]), this.regionOf(args[1])];
    return left && right ? undefined : (left ?? right);
  }
}
