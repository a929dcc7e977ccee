/** Reads ABI data as strictly as Solidity does: every word is clean, and nothing lies past the end. */
import { abiComponents } from "../tree/abi.ts";
import { fieldsOf, representation, variantsOf } from "../tree/type-structure.ts";
import type { SumType, Type } from "../tree/types.ts";
import { encodeValue, headSize, staticSize, wordSize } from "./abi-encode.ts";
import { wrapped } from "./arithmetic.ts";
import { bytesToNumber, equalValues, type Value, zeroValue } from "./values.ts";

class Malformed extends Error {}

interface Input {
  readonly data: Uint8Array;
  /** Offsets may point at one another's data, so a short input can hold a great many values. */
  spend(steps: number): void;
}

function demand(condition: boolean): void {
  if (!condition) throw new Malformed();
}

function bytesAt(input: Input, at: number, length: number): Uint8Array {
  demand(at + length <= input.data.length);
  input.spend(16 + (length >> 5));
  return input.data.slice(at, at + length);
}

/** Exact for every length or offset that could be valid. */
const countAt = (input: Input, at: number): number => Number(bytesToNumber(bytesAt(input, at, 32)));

function decodeSequence(input: Input, start: number, types: readonly Type[]): Value[] {
  demand(start + headSize(types) <= input.data.length);
  let head = start;
  return types.map((type) => {
    const size = staticSize(type);
    const at = size === undefined ? start + countAt(input, head) : head;
    head += size ?? 32;
    return decodeValue(input, at, type);
  });
}

function decodeList(input: Input, start: number, element: Type, length: number): Value[] {
  demand(start + length * headSize([element]) <= input.data.length);
  input.spend(length);
  return decodeSequence(input, start, new Array<Type>(length).fill(element));
}

function decodeWord(word: Uint8Array, type: Type): Value {
  const shape = representation(type);
  const size = wordSize(type);
  const number = bytesToNumber(shape.kind === "fixedBytes" ? word.subarray(0, size) : word.subarray(32 - size));
  const value = shape.kind === "int" ? wrapped(number, type) : shape.kind === "bool" ? number !== 0n : number;
  demand(equalValues(encodeValue(value, type), word));
  return shape.kind === "sum" ? variantOf(shape, [number]) : value;
}

/** `members` are the tag and then every variant's fields. */
function variantOf(type: SumType, members: readonly Value[]): Value {
  const tag = Number(members[0]);
  demand(tag < type.decl.variants.length);
  let next = 1;
  const payloads = variantsOf(type).map((variant, index) => {
    const fields = members.slice(next, (next += variant.fields.length));
    demand(index === tag || equalValues(fields, variant.fields.map(zeroValue)));
    return fields;
  });
  return { tag, fields: payloads[tag] };
}

function decodeValue(input: Input, at: number, type: Type): Value {
  const shape = representation(type);
  if (shape.kind === "bytes" || shape.kind === "string") return bytesAt(input, at + 32, countAt(input, at));
  if (shape.kind === "vec") return decodeList(input, at + 32, shape.element, countAt(input, at));
  if (shape.kind === "array") return decodeList(input, at, shape.element, shape.length);
  const components = abiComponents(type)?.map((component) => component.type);
  if (components === undefined) return decodeWord(bytesAt(input, at, 32), type);
  const members = decodeSequence(input, at, components);
  if (shape.kind === "sum") return variantOf(shape, members);
  let next = 0;
  return shape.kind === "struct" ? fieldsOf(shape).map((field) => (field.ghost ? [] : members[next++])) : members;
}

/** Nothing if the data is malformed. Refinements are not looked at. */
export function abiDecode(data: Uint8Array, types: readonly Type[], spend: Input["spend"]): Value[] | undefined {
  try {
    return decodeSequence({ data, spend }, 0, types);
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}
