/** The built-in operations that need nothing from the chain. */
import { sha256 } from "@noble/hashes/sha2.js";
import { keccak_256 } from "@noble/hashes/sha3.js";
import type { Span } from "../diagnostics/span.ts";
import type { Builtin } from "../tree/builtins.ts";
import { ENTRY_EXISTS, INVALID_VALUE, PANIC } from "../tree/declarations.ts";
import type { ExprOf } from "../tree/expressions.ts";
import { partFinder, partsOf, unrefined } from "../tree/type-structure.ts";
import { TAGS, tupleType, type Type } from "../tree/types.ts";
import { abiDecode } from "./abi-decode.ts";
import { abiEncode, abiEncodePacked, type TypedValue } from "./abi-encode.ts";
import { checked, Panic, saturated } from "./arithmetic.ts";
import { type Cell, checkIndex, errorRevert, type Machine, panicRevert, Revert, spend, TooCostly } from "./machine.ts";
import { satisfies } from "./satisfies.ts";
import {
  bytesToNumber,
  characterCount,
  equalValues,
  joinBytes,
  keyOf,
  type Table,
  type Value,
  weightOf,
  zeroWeight,
} from "./values.ts";

/** Steps for each word, and once more for the call, of the operations that take time in proportion to their data. */
const STEPS_PER_WORD: Partial<Record<Builtin, number>> = {
  characterCount: 8,
  concat: 2,
  abiEncode: 64,
  abiEncodePacked: 64,
  keccak256: 64,
  sha256: 32,
};

/** Encoding a sum type builds the zeros of the variants that it is not, whose size no step has paid for. */
const hugePayload = partFinder((type) => type.kind === "sum" && partsOf(type).some((part) => zeroWeight(part) > 1000));

const option = (value: Value | undefined): Value =>
  value === undefined ? { tag: TAGS.None, fields: [] } : { tag: TAGS.Some, fields: [value] };

function swapRemove(list: Value[], index: number): Value {
  const removed = list[index];
  list[index] = list[list.length - 1];
  list.pop();
  return removed;
}

/** As calldata and replies are read. */
export function decodeChecked(machine: Machine, data: Uint8Array, types: readonly Type[], span: Span): Value[] {
  const values = abiDecode(data, types, (steps) => spend(machine, 4 * steps));
  if (values === undefined) throw new Revert("the data is malformed", new Uint8Array(), span);
  if (!satisfies(machine, values, tupleType(types))) throw errorRevert(INVALID_VALUE, [], span);
  return values;
}

export function runBuiltin(machine: Machine, expr: ExprOf<"builtin">, cells: readonly Cell[]): Value {
  const args = cells.map((cell) => cell.get());
  const rate = STEPS_PER_WORD[expr.name];
  if (rate !== undefined) spend(machine, rate * weightOf(args));
  if (expr.name === "replace") {
    cells[0].set(args[1]);
    return args[0];
  }
  return (
    onCollections(machine, expr, args) ??
    onNumbers(expr, args as bigint[]) ??
    onBytes(machine, expr, args) ??
    machine.world.perform(expr, args)
  );
}

function onCollections(machine: Machine, expr: ExprOf<"builtin">, [first, second, third]: Value[]): Value | undefined {
  const list = first as Value[];
  const table = first as Table;
  const position = (): number => list.findIndex((element) => equalValues(element, second));
  switch (expr.name) {
    case "length":
      return BigInt(list.length);
    case "push":
      spend(machine, 2);
      list.push(second);
      return [];
    case "pop":
      if (list.length === 0) throw panicRevert(PANIC.emptyPop, expr.span);
      return list.pop();
    case "swapRemove":
      return swapRemove(list, checkIndex(second, list.length, expr.span));
    case "clear":
      list.length = 0;
      return [];
    case "contains":
      return first instanceof Map ? table.has(keyOf(second)) : position() >= 0;
    case "setInsert":
      return position() < 0 && list.push(second) > 0;
    case "setRemove": {
      const index = position();
      if (index >= 0) swapRemove(list, index);
      return index >= 0;
    }
    case "mapInsert":
      if (table.has(keyOf(second))) throw errorRevert(ENTRY_EXISTS, [], expr.span);
      table.set(keyOf(second), { key: second, value: third });
      return [];
    case "mapRemove": {
      const entry = table.get(keyOf(second));
      table.delete(keyOf(second));
      return option(entry?.value);
    }
    default:
      return undefined;
  }
}

function onNumbers(expr: ExprOf<"builtin">, [a, b, modulus]: bigint[]): Value | undefined {
  const exact = (): bigint => (/add/i.test(expr.name) ? a + b : /sub/i.test(expr.name) ? a - b : a * b);
  switch (expr.name) {
    case "saturatingAdd":
    case "saturatingSub":
    case "saturatingMul":
      return saturated(exact(), expr.type);
    case "checkedAdd":
    case "checkedSub":
    case "checkedMul":
      return option(checked(exact(), expr.args[0].type) instanceof Panic ? undefined : exact());
    case "addMod":
    case "mulMod":
      if (modulus === 0n) throw panicRevert(PANIC.divisionByZero, expr.span);
      return exact() % modulus;
    default:
      return undefined;
  }
}

function onBytes(machine: Machine, expr: ExprOf<"builtin">, args: Value[]): Value | undefined {
  const bytes = args[0] as Uint8Array;
  const typed = (): TypedValue[] => args.map((value, index) => [value, expr.args[index].type]);
  switch (expr.name) {
    case "characterCount":
      return characterCount(bytes);
    case "concat":
      return joinBytes(args as Uint8Array[]);
    case "slice": {
      const to = checkIndex(args[2], bytes.length + 1, expr.span);
      return bytes.subarray(checkIndex(args[1], to + 1, expr.span), to);
    }
    case "zeroBytes":
      spend(machine, (args[0] as bigint) >> 3n);
      return new Uint8Array(Number(args[0]));
    case "abiEncode":
      if (expr.args.some((argument) => hugePayload(argument.type))) throw new TooCostly();
      return abiEncode(typed());
    case "abiEncodePacked":
      return abiEncodePacked(typed());
    case "abiDecode": {
      const shape = unrefined(expr.type);
      if (shape.kind !== "tuple") return decodeChecked(machine, bytes, [expr.type], expr.span)[0];
      const values = decodeChecked(machine, bytes, shape.elements, expr.span);
      if (!satisfies(machine, values, expr.type)) throw errorRevert(INVALID_VALUE, [], expr.span);
      return values;
    }
    case "keccak256":
      return bytesToNumber(keccak_256(bytes));
    case "sha256":
      return bytesToNumber(sha256(bytes));
    case "print":
      return [];
    default:
      return undefined;
  }
}
