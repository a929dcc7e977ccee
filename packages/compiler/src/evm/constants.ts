/** Picks how to push a word: as it is, or computed from shorter pushes where the bytes saved are worth the gas. */
import type { MachineOp } from "../ir/ops.ts";
import { bitLength, byteLength, MAX, trailingZeros } from "../ir/word.ts";
import { BYTE_COST, type Instruction, instructionFor } from "./assembly.ts";

type Recipe = (MachineOp | bigint)[];

export function pushWord(word: bigint, frequency: number): Instruction[] {
  if (word <= 0xffffffffn) return [{ kind: "word", word }];
  const recipes: Recipe[] = [[word], [MAX ^ word, "not"], ...shifted(word)];
  for (const recipe of shifted(MAX ^ word)) recipes.push([...recipe, "not"]);
  const costs = recipes.map((recipe) => costOf(recipe, frequency));
  return recipes[costs.indexOf(Math.min(...costs))].map(instructionFor);
}

function shifted(word: bigint): Recipe[] {
  const zeros = BigInt(trailingZeros(word));
  const rest = word >> zeros;
  const recipes: Recipe[] = [[rest, zeros, "shl"]];
  if ((rest & (rest + 1n)) === 0n) {
    const mask: Recipe = [0n, "not", BigInt(256 - bitLength(rest)), "shr"];
    recipes.push(zeros === 0n ? mask : [...mask, zeros, "shl"]);
  }
  return recipes;
}

function costOf(recipe: Recipe, frequency: number): number {
  let cost = 0;
  for (const part of recipe) {
    cost += (part === 0n ? 2 : 3) * frequency + (1 + (typeof part === "bigint" ? byteLength(part) : 0)) * BYTE_COST;
  }
  return cost;
}
