/** A guess at how many bytes of EVM code the IR will take. */
import type { Block, Fn, Value } from "../ir.ts";
import type { Op } from "../ops.ts";
import { byteLength } from "../word.ts";

/** Besides the operands. */
const BYTES: Partial<Record<Op, number>> = {
  assume: 0,
  result: 0,
  jump: 2,
  branch: 5,
  guard: 4,
  fail: 3,
  revertwords: 4,
  invoke: 8,
  immutable: 24,
  cadd: 8,
  csub: 8,
  cmul: 14,
};
const STORES_OPERANDS = new Set<Op>(["hash", "logwords", "returnwords"]);

function sizeOfValue({ op, args }: Value): number {
  let size = STORES_OPERANDS.has(op) ? 4 + 3 * args.length : (BYTES[op] ?? 1);
  for (const arg of args) size += arg.op === "const" ? 1 + byteLength(arg.imm) : arg.info.literal ? 2 : 0.75;
  return size;
}

export function sizeOfBlock({ phis, code, end }: Block): number {
  return code.reduce((sum, value) => sum + sizeOfValue(value), phis.length + sizeOfValue(end));
}

export function sizeOfFunction(fn: Fn): number {
  return fn.blocks.reduce((sum, block) => sum + sizeOfBlock(block), 0);
}
