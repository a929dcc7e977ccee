/**
 * Values, as the evaluator holds them. Lists and tables are changed in place, so whoever reads one out of a variable
 * copies it. Bytes are never changed, and are shared.
 */
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { fieldsOf, memoize, representation, variantsOf } from "../tree/type-structure.ts";
import type { Type } from "../tree/types.ts";

export interface VariantValue {
  readonly tag: number;
  readonly fields: Value[];
}

/** A `Map`, by `keyOf` each key. */
export type Table = Map<string, { readonly key: Value; value: Value }>;

/** A list is a tuple, a struct, an array, a `Vec` or a `Set`. A ghost field holds `()`. */
export type Value = bigint | boolean | Uint8Array | Value[] | VariantValue | Table;

export function copyValue(value: Value): Value {
  if (typeof value !== "object" || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map(copyValue);
  if (value instanceof Map) {
    return new Map([...value].map(([name, entry]) => [name, { key: entry.key, value: copyValue(entry.value) }]));
  }
  return { tag: value.tag, fields: value.fields.map(copyValue) };
}

/** About how many words it takes. */
export function weightOf(value: Value): number {
  if (typeof value !== "object") return 1;
  if (value instanceof Uint8Array) return 1 + (value.length >> 5);
  if (value instanceof Map) return weightOf([...value.values()].map((entry) => entry.value));
  return (Array.isArray(value) ? value : value.fields).reduce<number>((total, part) => total + weightOf(part), 1);
}

/** Of two plain values of one type. */
export function equalValues(a: Value, b: Value): boolean {
  if (typeof a !== "object" || a instanceof Map) return a === b;
  if (a instanceof Uint8Array) return Buffer.compare(a, b as Uint8Array) === 0;
  if (!Array.isArray(a)) return a.tag === (b as VariantValue).tag && equalValues(a.fields, (b as VariantValue).fields);
  const others = b as Value[];
  return a.length === others.length && a.every((part, index) => equalValues(part, others[index]));
}

/** Two plain values of one type have the same key exactly when they are equal. */
export function keyOf(value: Value): string {
  if (typeof value !== "object") return String(value);
  if (value instanceof Uint8Array) return `x${bytesToHex(value)}`;
  if (Array.isArray(value)) return `[${value.map(keyOf).join()}]`;
  return `${(value as VariantValue).tag}${keyOf((value as VariantValue).fields)}`;
}

/** What zeroed storage holds, whether or not the language counts that as a value of `type`. */
export function zeroValue(type: Type): Value {
  const shape = representation(type);
  switch (shape.kind) {
    case "bool":
      return false;
    case "bytes":
    case "string":
      return new Uint8Array();
    case "array":
      return Array.from({ length: shape.length }, () => zeroValue(shape.element));
    case "vec":
    case "set":
      return [];
    case "map":
      return new Map();
    case "tuple":
      return shape.elements.map(zeroValue);
    case "struct":
      return fieldsOf(shape).map((field) => (field.ghost ? [] : zeroValue(field.type)));
    case "sum":
      return { tag: 0, fields: variantsOf(shape)[0].fields.map(zeroValue) };
    default:
      return 0n;
  }
}

/** The weight of `zeroValue(type)`, without building it. */
export const zeroWeight: (type: Type) => number = memoize((type) => {
  const shape = representation(type);
  if (shape.kind === "array") return 1 + shape.length * zeroWeight(shape.element);
  const hasFields = shape.kind === "tuple" || shape.kind === "struct" || shape.kind === "sum";
  return (hasFields ? fieldTypes(shape, 0) : []).reduce((total, part) => total + zeroWeight(part), 1);
});

function fieldTypes(shape: Extract<Type, { kind: "tuple" | "struct" | "sum" }>, tag: number): readonly Type[] {
  if (shape.kind === "tuple") return shape.elements;
  return shape.kind === "struct" ? fieldsOf(shape).map((field) => field.type) : variantsOf(shape)[tag].fields;
}

/** What a value directly holds, each part with its type. Ghost fields are left out. */
export function typedParts(value: Value, type: Type): readonly (readonly [Value, Type])[] {
  const shape = representation(type);
  const parts = value as Value[];
  switch (shape.kind) {
    case "array":
    case "vec":
    case "set":
      return parts.map((part) => [part, shape.element]);
    case "tuple":
      return parts.map((part, index) => [part, shape.elements[index]]);
    case "struct":
      return fieldsOf(shape).flatMap((field, index) => (field.ghost ? [] : [[parts[index], field.type] as const]));
    case "sum": {
      const { tag, fields } = value as VariantValue;
      return fields.map((field, index) => [field, fieldTypes(shape, tag)[index]]);
    }
    default:
      return [];
  }
}

/** The low `size` bytes of a number in two's complement, big-endian. */
export function numberToBytes(number: bigint, size = 32): Uint8Array {
  const digits = BigInt.asUintN(size * 8, number).toString(16);
  return hexToBytes(digits.padStart(size * 2, "0"));
}

export function bytesToNumber(bytes: Uint8Array): bigint {
  return BigInt(`0x0${bytesToHex(bytes)}`);
}

/** Unlike a spread, this takes any number of pieces. */
export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  return new Uint8Array(Buffer.concat(pieces));
}

export function characterCount(text: Uint8Array): bigint {
  return BigInt(text.reduce((count, byte) => count + (byte >> 6 === 0b10 ? 0 : 1), 0));
}
