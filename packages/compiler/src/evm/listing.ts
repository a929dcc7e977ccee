/** Assembled code as text: a line for each instruction, under its block's name, with its source line where that changes. */
import { positionOf } from "../diagnostics/span.ts";
import { MACHINE_OPS } from "../ir/ops.ts";
import type { Assembled, Placed } from "./assemble.ts";
import { DUP, INVALID, JUMP, JUMPDEST, JUMPI, POP, PUSH0, SWAP } from "./assembly.ts";

const NAMES = new Map<number | undefined, string>(
  Object.entries({ POP, JUMP, JUMPI, JUMPDEST, INVALID }).map(([name, opcode]) => [opcode, name]),
);
for (const [name, { opcode }] of Object.entries(MACHINE_OPS)) NAMES.set(opcode, name.toUpperCase());
for (let n = 0; n <= 32; n++) NAMES.set(PUSH0 + n, `PUSH${n}`);
for (let n = 1; n <= 16; n++) NAMES.set(DUP + n, `DUP${n}`).set(SWAP + n, `SWAP${n}`);

export function listAssembly({ placed, bytes }: Assembled): string {
  const lines: string[] = [];
  let lastPlace = "";
  for (const item of placed) {
    if (item.opcode === JUMPDEST) lines.push(`${item.block.name}:`);
    const span = item.origin?.span;
    const place = span ? `${span.file.path}:${positionOf(span.file, span.start).line}` : lastPlace;
    const text = `  ${item.pc.toString(16).padStart(4, "0")}  ${NAMES.get(item.opcode)} ${operandOf(item, bytes)}`;
    lines.push(place === lastPlace ? text.trimEnd() : `${text.padEnd(48)} ; ${place}`);
    lastPlace = place;
  }
  return `${lines.join("\n")}\n`;
}

function operandOf({ instruction, opcode, pc }: Placed, bytes: Uint8Array): string {
  if (instruction.kind === "op" || opcode === PUSH0) return "";
  if (instruction.kind === "label") return `@${instruction.block.name}`;
  if (instruction.kind === "immutable") return `<${instruction.immutable.name}>`;
  return `0x${Buffer.from(bytes.subarray(pc + 1, pc + 1 + opcode - PUSH0)).toString("hex")}`;
}
