/** Drops what only shows once memory is laid out and the moves are chosen, such as the addition of an address that is zero. */
import { OPS } from "../ir/ops.ts";
import { type AsmBlock, DUP, instructionFor, type Item, POP, SWAP } from "./assembly.ts";

const KEEPS_WITH_ZERO = new Set([OPS.add.opcode, OPS.or.opcode, OPS.xor.opcode]);

const opcodeOf = (item: Item | undefined): number => (item?.instruction.kind === "op" ? item.instruction.opcode : -1);
const isZero = (item: Item | undefined): boolean => item?.instruction.kind === "word" && item.instruction.word === 0n;
const isDup = (opcode: number): boolean => opcode > DUP && opcode <= DUP + 16;

export function peephole(block: AsmBlock): void {
  const items: Item[] = [];
  for (const item of block.items) {
    const [opcode, last] = [opcodeOf(item), items.at(-1)];
    const previous = opcodeOf(last);
    const undoes =
      (opcode === POP && (isDup(previous) || last?.instruction.kind === "word")) ||
      (opcode === previous && opcode > SWAP && opcode <= SWAP + 16) ||
      (KEEPS_WITH_ZERO.has(opcode) && isZero(last));
    if (undoes) items.pop();
    else if (opcode === SWAP + 1 && previous === DUP + 1) continue;
    else if (
      (KEEPS_WITH_ZERO.has(opcode) || opcode === OPS.sub.opcode) &&
      isDup(previous - 1) &&
      isDup(previous) &&
      isZero(items.at(-2))
    ) {
      items.splice(-2, 2, { instruction: instructionFor(previous - 1), origin: item.origin });
    } else items.push(item);
  }
  block.items = items;
}
