/** What one evaluation carries along, and the ways in which it can stop early. */
import type { Span } from "../diagnostics/span.ts";
import { selectorOf, signatureOf } from "../tree/abi.ts";
import { type ErrorDecl, PANIC } from "../tree/declarations.ts";
import type { Expr, ExprOf, Local } from "../tree/expressions.ts";
import { STRING, U256 } from "../tree/types.ts";
import { abiEncode } from "./abi-encode.ts";
import { Panic } from "./arithmetic.ts";
import { copyValue, joinBytes, numberToBytes, type Value, weightOf } from "./values.ts";

/** A place whose bounds have been checked. */
export interface Cell {
  get(): Value;
  set(value: Value): void;
}

export function cellOf(value: Value): Cell {
  return { get: () => value, set: (next) => void (value = next) };
}

/** All that lies outside the expression. A constant has none of it. */
export interface World {
  /** A state variable, or a local that the expression does not bind. */
  variable(expr: ExprOf<"state" | "local">): Cell;
  /** Runs the environment, an `emit`, a call out or a question about an account, given its children's values. */
  perform(expr: Expr, operands: readonly Value[]): Value;
}

export interface Machine {
  readonly world: World;
  /** Nothing is recursive, so one table serves every frame. */
  readonly locals: Map<Local, Cell>;
  /** A step is a node, or a word that is made, copied or read. So steps bound memory as well as time. */
  stepsLeft: number;
  depth: number;
}

export function newMachine(world: World, steps: number): Machine {
  return { world, locals: new Map(), stepsLeft: steps, depth: 0 };
}

export class TooCostly extends Error {}

export function spend(machine: Machine, steps: number | bigint): void {
  machine.stepsLeft -= Number(steps);
  if (machine.stepsLeft < 0) throw new TooCostly();
}

export function duplicate(machine: Machine, value: Value): Value {
  if (typeof value !== "object") return value;
  spend(machine, weightOf(value));
  return copyValue(value);
}

export class Revert extends Error {
  readonly data: Uint8Array;
  readonly span: Span;

  constructor(reason: string, data: Uint8Array, span: Span) {
    super(reason);
    this.data = data;
    this.span = span;
  }
}

export const ERROR_STRING: ErrorDecl = { name: "Error", fields: [{ name: "", type: STRING }] };
export const PANIC_ERROR: ErrorDecl = { name: "Panic", fields: [{ name: "", type: U256 }] };

export const PANIC_REASONS: Readonly<Record<number, string>> = {
  [PANIC.assertion]: "an `unwrap` or a run-time claim fails",
  [PANIC.overflow]: "the result does not fit its type",
  [PANIC.divisionByZero]: "it divides by zero",
  [PANIC.emptyPop]: "there is nothing to `pop`",
  [PANIC.index]: "an index is out of range",
};

export function errorRevert(error: ErrorDecl, args: readonly Value[], span: Span, reason?: string): Revert {
  const selector = numberToBytes(BigInt(selectorOf(signatureOf(error.name, error.fields))), 4);
  const data = joinBytes([selector, abiEncode(args.map((value, index) => [value, error.fields[index].type]))]);
  return new Revert(reason ?? `it reverts with \`${error.name}\``, data, span);
}

export function panicRevert(code: number, span: Span): Revert {
  return errorRevert(PANIC_ERROR, [BigInt(code)], span, PANIC_REASONS[code]);
}

export function orPanic(outcome: Value | Panic, span: Span): Value {
  if (outcome instanceof Panic) throw panicRevert(outcome.code, span);
  return outcome;
}

export function checkIndex(index: Value, length: number, span: Span): number {
  if ((index as bigint) >= length) throw panicRevert(PANIC.index, span);
  return Number(index);
}
