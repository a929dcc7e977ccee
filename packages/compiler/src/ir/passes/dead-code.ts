/** Keeps what has an effect and what that depends on, and so also drops phis that only feed each other. */
import type { Fn, Value } from "../ir.ts";

/** Each run marks what it keeps with a number of its own, so that marks need no clearing. */
export function removeDeadCode(fn: Fn): void {
  const mark = ++fn.lastMark;
  const pending: Value[] = [];
  for (const { code, end } of fn.blocks) {
    for (const value of code) if (value.info.pinned || value.info.writes !== 0) pending.push(value);
    pending.push(end);
  }
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    if (value.mark === mark) continue;
    value.mark = mark;
    const { args } = value;
    for (let i = 0; i < args.length; i++) if (args[i].mark !== mark) pending.push(args[i]);
  }
  const isNeeded = (value: Value): boolean => value.mark === mark;
  for (const block of fn.blocks) {
    if (!block.phis.every(isNeeded)) block.phis = block.phis.filter(isNeeded);
    if (!block.code.every(isNeeded)) block.code = block.code.filter(isNeeded);
  }
}

export function removeAssumptions(fn: Fn): void {
  for (const block of fn.blocks) block.code = block.code.filter((value) => value.op !== "assume");
}
