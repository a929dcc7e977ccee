/**
 * Turns ordered blocks into bytes. Every push of an address starts as narrow as possible and widens until all fit.
 * The alignment of the dispatcher's targets grows likewise, until a byte can name each. Jump tables and constant data follow the code.
 */
import type { Data, Origin } from "../ir/ir.ts";
import { byteLength, wrap } from "../ir/word.ts";
import {
  alignedBlocks,
  type AsmBlock,
  type Instruction,
  instructionFor,
  INVALID,
  JUMPDEST,
  PUSH0,
} from "./assembly.ts";

export interface Placed {
  readonly pc: number;
  readonly opcode: number;
  readonly origin: Origin | undefined;
  readonly instruction: Instruction;
  readonly block: AsmBlock;
}

export interface Assembled {
  readonly bytes: Uint8Array;
  readonly placed: readonly Placed[];
  readonly immutablePlaces: ReadonlyMap<string, { start: number; length: number }[]>;
}

interface Slot extends Placed {
  pc: number;
  opcode: number;
  width: number;
  /** Its address must be a multiple of the alignment. */
  readonly isAligned: boolean;
}

const STOP = instructionFor("stop");

/** Marks that never run. Hardhat's EVM finds them in solc's output, and relies on them. */
export interface Marks {
  /** `INVALID` before the data, without which creation code crashes it. */
  readonly isCreation?: boolean;
  /** `REVERT INVALID` after the code, without which it does not recognise code that has more appended to it. */
  readonly hasTail?: boolean;
}

export function assemble(blocks: readonly AsmBlock[], { isCreation, hasTail }: Marks): Assembled {
  const { slots, starts } = flatten(blocks);
  for (const instruction of hasTail ? [instructionFor("revert"), instructionFor(INVALID)] : []) {
    slots.push({ ...slots[slots.length - 1], instruction, origin: undefined, width: 0, isAligned: false });
  }
  const { tables, pieces, dataOffsets } = collectData(slots);
  let [codeSize, dataStart, size, alignment] = [0, 0, 0, 0];
  const addressOf = (block: AsmBlock): number => starts.get(block)?.pc ?? 0;
  const operandOf = (instruction: Instruction): bigint => {
    switch (instruction.kind) {
      case "word":
        return instruction.word;
      case "label":
        return BigInt(addressOf(instruction.block));
      case "data":
        return wrap(BigInt(dataStart + (dataOffsets.get(instruction.data) ?? 0)) + instruction.offset);
      case "codeEnd":
        return wrap(BigInt(size) + instruction.offset);
      case "codeTable":
        return BigInt(codeSize);
      case "wordTable": {
        const bytes = instruction.blocks.map((block) =>
          ((addressOf(block) >> alignment) & 0xff).toString(16).padStart(2, "0"),
        );
        return BigInt(`0x${bytes.join("").padEnd(64, "0")}`);
      }
      case "alignment":
        return BigInt(alignment);
      default:
        return 0n;
    }
  };
  const movable = slots.filter(({ instruction: { kind } }) => kind !== "op" && kind !== "word" && kind !== "immutable");
  const lastAligned = slots.findLast((slot) => slot.isAligned);
  for (let grew = true; grew;) {
    codeSize = 0;
    for (const slot of slots) {
      slot.pc = slot.isAligned ? Math.ceil(codeSize / 2 ** alignment) * 2 ** alignment : codeSize;
      codeSize = slot.pc + 1 + slot.width;
    }
    if (lastAligned !== undefined && lastAligned.pc >> alignment > 0xff) {
      alignment++;
      continue;
    }
    dataStart = codeSize + 2 * tables.length + (isCreation ? 1 : 0);
    size = pieces.reduce((sum, piece) => sum + piece.length, dataStart);
    grew = false;
    for (const slot of movable) {
      const width = byteLength(operandOf(slot.instruction));
      if (width > slot.width) [slot.width, grew] = [width, true];
    }
  }

  const bytes = Buffer.alloc(size);
  const immutablePlaces = new Map<string, { start: number; length: number }[]>();
  const placed: Placed[] = [];
  let end = 0;
  for (const slot of slots) {
    const { instruction, pc, width } = slot;
    for (; end < pc; end++)
      placed.push({ pc: end, opcode: 0, origin: undefined, instruction: STOP, block: slot.block });
    placed.push(slot);
    end = pc + 1 + width;
    bytes[pc] = slot.opcode = instruction.kind === "op" ? instruction.opcode : PUSH0 + width;
    if (instruction.kind === "immutable") {
      const { name } = instruction.immutable;
      if (!immutablePlaces.has(name)) immutablePlaces.set(name, []);
      immutablePlaces.get(name)?.push({ start: pc + 1, length: width });
    } else if (width === 1) bytes[pc + 1] = Number(operandOf(instruction));
    else if (width > 0) {
      const digits = operandOf(instruction).toString(16);
      bytes.write(digits.padStart(2 * width, "0"), pc + 1, "hex");
    }
  }
  tables.forEach((block, i) => bytes.writeUInt16BE(addressOf(block) & 0xffff, codeSize + 2 * i));
  if (isCreation) bytes[dataStart - 1] = INVALID;
  bytes.set(Buffer.concat(pieces), dataStart);
  return { bytes, placed, immutablePlaces };
}

function flatten(blocks: readonly AsmBlock[]): { slots: Slot[]; starts: Map<AsmBlock, Slot> } {
  const targets = new Set<AsmBlock>();
  for (const { items } of blocks) {
    for (const { instruction } of items) {
      if (instruction.kind === "label") targets.add(instruction.block);
      else if ("blocks" in instruction) for (const block of instruction.blocks) targets.add(block);
    }
  }
  const aligned = alignedBlocks(blocks[0]);
  const slots: Slot[] = [];
  const starts = new Map<AsmBlock, Slot>();
  for (const block of blocks) {
    const add = (instruction: Instruction, origin: Origin | undefined, isAligned = false): Slot => {
      let width = instruction.kind === "word" ? byteLength(instruction.word) : 0;
      if (instruction.kind === "immutable") width = instruction.immutable.bytes;
      const slot = { pc: 0, opcode: 0, origin, instruction, block, width, isAligned };
      slots.push(slot);
      return slot;
    };
    if (targets.has(block))
      starts.set(block, add(instructionFor(JUMPDEST), block.items.at(0)?.origin, aligned.has(block)));
    for (const { instruction, origin } of block.items) add(instruction, origin);
  }
  return { slots, starts };
}

function collectData(slots: Slot[]): { tables: AsmBlock[]; pieces: Uint8Array[]; dataOffsets: Map<Data, number> } {
  let tables: AsmBlock[] = [];
  const pieces: Uint8Array[] = [];
  const dataOffsets = new Map<Data, number>();
  const offsetsByContent = new Map<string, number>();
  let size = 0;
  for (const { instruction } of slots) {
    if (instruction.kind === "codeTable") tables = instruction.blocks;
    if (instruction.kind !== "data" || dataOffsets.has(instruction.data)) continue;
    const { bytes } = instruction.data;
    const content = Buffer.from(bytes).toString("latin1");
    if (!offsetsByContent.has(content)) {
      offsetsByContent.set(content, size);
      pieces.push(bytes);
      size += bytes.length;
    }
    dataOffsets.set(instruction.data, offsetsByContent.get(content) ?? 0);
  }
  return { tables, pieces, dataOffsets };
}
