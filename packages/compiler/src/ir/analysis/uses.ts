import { type Block, type Fn, forEachValue, type Value } from "../ir.ts";

/** How many operands each value is, by its id. */
export function countUses(fn: Fn): Int32Array {
  const counts = new Int32Array(fn.valueCount);
  forEachValue(fn, (value) => {
    for (const arg of value.args) counts[arg.id]++;
  });
  return counts;
}

/** The block of each instruction, by its id. Literals and parameters have none. */
export function locateValues(fn: Fn): (Block | undefined)[] {
  const blocks = new Array<Block | undefined>(fn.valueCount).fill(undefined);
  forEachValue(fn, (value, block) => (blocks[value.id] = block));
  return blocks;
}

/** The instructions that use each value, once for each operand, by its id. */
export function listUsers(fn: Fn): (Value[] | undefined)[] {
  const users = new Array<Value[] | undefined>(fn.valueCount).fill(undefined);
  forEachValue(fn, (value) => {
    for (const arg of value.args) if (!arg.info.literal) (users[arg.id] ??= []).push(value);
  });
  return users;
}
