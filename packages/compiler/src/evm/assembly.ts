/** EVM code as a graph of blocks, before their order and addresses are known. */
import type { Data, Immutable, Origin, Region } from "../ir/ir.ts";
import { MACHINE_OPS, type MachineOp } from "../ir/ops.ts";

export const [POP, JUMP, JUMPI, JUMPDEST, PUSH0, INVALID] = [0x50, 0x56, 0x57, 0x5b, 0x5f, 0xfe];
/** Add `n` for `DUPn` and `SWAPn`. */
export const [DUP, SWAP] = [0x7f, 0x8f];

/** What one byte of code is worth, in gas of one run. */
export const BYTE_COST = 0.125;

export type Instruction =
  | { readonly kind: "op"; readonly opcode: number; readonly jump?: "in" | "out" }
  | { readonly kind: "word"; readonly word: bigint }
  | { readonly kind: "label"; readonly block: AsmBlock }
  | { readonly kind: "address"; readonly region: Region; readonly offset: bigint }
  | { readonly kind: "data"; readonly data: Data; readonly offset: bigint }
  | { readonly kind: "codeEnd"; readonly offset: bigint }
  | { readonly kind: "immutable"; readonly immutable: Immutable }
  /** The addresses of blocks: in one word, a byte each and without their low bits; or as the offset of a table in the code. */
  | { readonly kind: "wordTable" | "codeTable"; readonly blocks: AsmBlock[] }
  /** How many low bits are zero in every address of the `wordTable`. */
  | { readonly kind: "alignment" };

export interface Item {
  readonly instruction: Instruction;
  readonly origin: Origin | undefined;
}

export class AsmBlock {
  readonly name: string;
  /** How often it is expected to run. */
  readonly frequency: number;
  items: Item[] = [];
  /** Where control goes after the items, unless they end it. */
  next: AsmBlock | undefined = undefined;
  /** Where it goes instead if the top of the stack is not zero. */
  taken: AsmBlock | undefined = undefined;
  takenFrequency = 0;
  /** Whether `next` is a function that is being called. */
  calls = false;
  /** It must lie right after the dispatcher. */
  goesFirst = false;
  exitOrigin: Origin | undefined = undefined;

  constructor(name: string, frequency: number) {
    this.name = name;
    this.frequency = frequency;
  }

  add(instruction: Instruction, origin?: Origin): this {
    this.items.push({ instruction, origin });
    return this;
  }

  /** A name is an operation, a `bigint` is pushed, and a number is an opcode. */
  write(...parts: (MachineOp | bigint | number | Instruction)[]): this {
    for (const part of parts) this.add(instructionFor(part));
    return this;
  }

  branch(taken: AsmBlock, next: AsmBlock, takenFrequency: number): void {
    [this.taken, this.next, this.takenFrequency] = [taken, next, takenFrequency];
  }

  /** Every block whose address it needs or to which it falls. */
  targets(): AsmBlock[] {
    const targets: AsmBlock[] = [];
    for (const { instruction } of this.items) {
      if (instruction.kind === "label") targets.push(instruction.block);
      else if ("blocks" in instruction) targets.push(...instruction.blocks);
    }
    if (this.next) targets.push(this.next);
    if (this.taken) targets.push(this.taken);
    return targets;
  }
}

const OPERATIONS = Array.from({ length: 256 }, (_, opcode): Instruction => ({ kind: "op", opcode }));

export function instructionFor(part: MachineOp | bigint | number | Instruction): Instruction {
  if (typeof part === "object") return part;
  if (typeof part === "bigint") return { kind: "word", word: part };
  return OPERATIONS[typeof part === "number" ? part : (MACHINE_OPS[part].opcode ?? INVALID)];
}

/** The blocks of the `wordTable` that the code's first block pushes, if it does. */
export function alignedBlocks({ items }: AsmBlock): Set<AsmBlock> {
  return new Set(items.flatMap(({ instruction }) => (instruction.kind === "wordTable" ? instruction.blocks : [])));
}

/** In depth-first order. */
export function reachableFrom(entry: AsmBlock): AsmBlock[] {
  const seen = new Set<AsmBlock>();
  const pending = [entry];
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    if (seen.has(block)) continue;
    seen.add(block);
    pending.push(...block.targets().reverse());
  }
  return [...seen];
}
