import { isUtf8 } from "node:buffer";
import type { FunctionDecl } from "../tree/declarations.ts";
import { refinedPart } from "../tree/type-properties.ts";
import { brandBase, representation } from "../tree/type-structure.ts";
import { boundsOf, type RefinedType, type Type } from "../tree/types.ts";
import { within } from "./arithmetic.ts";
import { callFunction } from "./evaluate.ts";
import { cellOf, type Machine, Revert, spend } from "./machine.ts";
import { characterCount, typedParts, type Value, weightOf } from "./values.ts";

/** A revert costs far more time than a step does. */
const REVERT_STEPS = 500;

/** Whether `value` is a value of `target`, at every depth. */
export function satisfies(machine: Machine, value: Value, target: Type): boolean {
  spend(machine, 2);
  if (target.kind === "int") return within(value as bigint, boundsOf(target));
  if (target.kind === "brand") return satisfies(machine, value, brandBase(target));
  if (target.kind === "refined") return satisfies(machine, value, target.base) && meetsClauses(machine, value, target);
  return !refinedPart(target) || typedParts(value, target).every(([part, type]) => satisfies(machine, part, type));
}

function meetsClauses(machine: Machine, value: Value, type: RefinedType): boolean {
  const { range, length, predicate } = type.refinement;
  const text = representation(type).kind === "string" ? (value as Uint8Array) : undefined;
  if (text) spend(machine, 4 * weightOf(text));
  if (text && !isUtf8(text)) return false;
  if (range && !within(value as bigint, range)) return false;
  if (length && !within(text ? characterCount(text) : BigInt((value as Value[]).length), length)) return false;
  return !predicate || holds(machine, predicate, value);
}

function holds(machine: Machine, predicate: FunctionDecl, value: Value): boolean {
  try {
    return callFunction(machine, predicate, [cellOf(value)]) as boolean;
  } catch (error) {
    if (!(error instanceof Revert)) throw error;
    spend(machine, REVERT_STEPS);
    return false;
  }
}
