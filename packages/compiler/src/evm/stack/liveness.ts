/** Which values each block needs on the stack. From each use, the value is marked live back to its definition. */
import { locateValues } from "../../ir/analysis/uses.ts";
import type { Block, Fn, Value } from "../../ir/ir.ts";
import { isPure } from "../../ir/ops.ts";

/** A literal, or a read of the environment that costs less than a `DUP`. */
export function isPushed(value: Value): boolean {
  const { info } = value;
  return info.literal || (info.inputs === 0 && info.opcode !== undefined && isPure(info));
}

/** Far more than the stack can hold. The bound keeps the work linear. */
const MAX_TRACKED = 48;

export class Liveness {
  /** By block id. A block's own phis are not among them. */
  readonly entering: Set<Value>[] = [];
  /** The longest-lived values of crowded blocks. They are not tracked, and count as live everywhere. */
  readonly untracked = new Set<Value>();

  constructor(fn: Fn) {
    const homes = locateValues(fn);
    for (const block of fn.blocks) this.entering[block.id] = new Set();
    const uses: { value: Value; user: Block; distance: number }[] = [];
    const use = (value: Value, user: Block): void => {
      const home = homes[value.id];
      if (home !== user && !isPushed(value))
        uses.push({ value, user, distance: user.position - (home?.position ?? 0) });
    };
    for (const block of fn.blocks) {
      for (const phi of block.phis) phi.args.forEach((arg, i) => use(arg, block.preds[i]));
      for (const value of block.code) for (const arg of value.args) use(arg, block);
      for (const arg of block.end.args) use(arg, block);
    }
    for (const { value, user } of uses.sort((a, b) => a.distance - b.distance)) this.mark(value, user, homes[value.id]);
  }

  private mark(value: Value, user: Block, home: Block | undefined): void {
    const pending = [user];
    for (let block = pending.pop(); block !== undefined && !this.untracked.has(value); block = pending.pop()) {
      const live = this.entering[block.id];
      if (block === home || live.has(value)) continue;
      if (live.size === MAX_TRACKED) this.untracked.add(value);
      else live.add(value);
      for (const pred of block.preds) pending.push(pred);
    }
  }

  /** What the block's successors, their phis or its function's caller need from it. */
  leaving(block: Block): Set<Value> {
    const live = new Set<Value>();
    for (const succ of block.succs) {
      for (const value of this.entering[succ.id]) live.add(value);
      const at = succ.phis.length > 0 ? succ.preds.indexOf(block) : 0;
      for (const phi of succ.phis) if (!isPushed(phi.args[at])) live.add(phi.args[at]);
    }
    if (block.end.op === "ret") for (const arg of block.end.args) if (!isPushed(arg)) live.add(arg);
    return live;
  }
}
