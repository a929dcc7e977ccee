/** Solidity's rule for laying out a struct's members or a contract's variables. What has no size takes no room. */
import type { Shape } from "../data/shape.ts";

export interface Position {
  readonly slot: bigint;
  /** Bits below it in its slot. */
  readonly shift: number;
  readonly sharesSlot: boolean;
}

export function packSlots(shapes: readonly Shape[]): { positions: Position[]; slots: bigint } {
  const positions: { -readonly [Key in keyof Position]: Position[Key] }[] = [];
  let slots = 0n;
  /** Of the last slot. */
  let [usedBits, firstTenant] = [256, 0];
  for (const shape of shapes) {
    if (shape.kind === "word" && usedBits + shape.bits <= 256) {
      positions[firstTenant].sharesSlot = true;
      positions.push({ slot: slots - 1n, shift: usedBits, sharesSlot: true });
      usedBits += shape.bits;
      continue;
    }
    if (shape.slots > 0n) [usedBits, firstTenant] = [shape.kind === "word" ? shape.bits : 256, positions.length];
    positions.push({ slot: slots, shift: 0, sharesSlot: false });
    slots += shape.slots;
  }
  return { positions, slots };
}
