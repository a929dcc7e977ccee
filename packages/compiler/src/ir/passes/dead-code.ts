/** Keeps what has an effect and what that depends on, and so also drops phis that only feed each other. */
import { type Fn, forEachValue, type Value } from "../ir.ts";

export function removeDeadCode(fn: Fn): void {
  const needed = new Uint8Array(fn.valueCount);
  const pending: Value[] = [];
  const need = (value: Value): void => {
    if (needed[value.id]) return;
    needed[value.id] = 1;
    pending.push(value);
  };
  forEachValue(fn, (value) => {
    if (value.info.pinned || value.info.writes !== 0) need(value);
  });
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) for (const arg of value.args) need(arg);
  const isNeeded = (value: Value): boolean => needed[value.id] === 1;
  for (const block of fn.blocks) {
    if (!block.phis.every(isNeeded)) block.phis = block.phis.filter(isNeeded);
    if (!block.code.every(isNeeded)) block.code = block.code.filter(isNeeded);
  }
}

export function removeAssumptions(fn: Fn): void {
  for (const block of fn.blocks) block.code = block.code.filter((value) => value.op !== "assume");
}
