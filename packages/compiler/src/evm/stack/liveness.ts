/** Which values each block needs on the stack. From each use, the value is marked live back to its definition. */
import { locateValues } from "../../ir/analysis/uses.ts";
import type { Block, Fn, Value } from "../../ir/ir.ts";
import { isPure } from "../../ir/ops.ts";

/** A literal, or a read of the environment that costs less than a `DUP`. */
export function isPushed(value: Value): boolean {
  const { info } = value;
  return info.literal || (info.inputs === 0 && info.opcode !== undefined && isPure(info));
}

export class Liveness {
  /** By block id. A block's own phis are not among them. */
  readonly entering: Set<Value>[] = [];

  constructor(fn: Fn) {
    const homes = locateValues(fn);
    for (const block of fn.blocks) this.entering[block.id] = new Set();
    const pending: Block[] = [];
    const use = (value: Value, user: Block): void => {
      if (homes[value.id] === user || isPushed(value)) return;
      pending.push(user);
      for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
        if (homes[value.id] === block || this.entering[block.id].has(value)) continue;
        this.entering[block.id].add(value);
        for (const pred of block.preds) pending.push(pred);
      }
    };
    for (const block of fn.blocks) {
      for (const phi of block.phis) phi.args.forEach((arg, i) => use(arg, block.preds[i]));
      for (const value of block.code) for (const arg of value.args) use(arg, block);
      for (const arg of block.end.args) use(arg, block);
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
