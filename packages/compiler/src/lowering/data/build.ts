/** Building lists and variants. */
import { constantOf, panic, type Value } from "../../ir/index.ts";
import { byteLength } from "../../ir/word.ts";
import type { Emitter } from "../emitter.ts";
import { copyRange, loadFrom, zeroOf } from "./access.ts";
import { moveToTop } from "./bytes.ts";
import { inMemory, writeMemory } from "./copy.ts";
import { changeTenure, type Datum, located, memorySlice, partsDatum, type Slice, toWords, wordDatum } from "./datum.ts";
import { type Shape, shapeAs } from "./shape.ts";

/** A longer list could not be paid for. */
export const MOST_ELEMENTS = 2 ** 32;
/** Solidity's code for it. */
const TOO_MUCH_MEMORY = panic(0x41);
/** What storing a constant word takes in code, besides the word; and the most that a table may take beyond that. */
const [STORE_BYTES, MOST_TABLE_EXCESS] = [5, 1024];
const FEWEST_TABLE_WORDS = 5;
/** With more members than this, the code that spells out the zeros of other variants would be long. */
const MOST_SPELLED_MEMBERS = 12;

/** The list's encoding, if it is constant and better kept in the code than built each time. */
function tableOf(b: Emitter, elements: readonly Datum[]): Uint8Array | undefined {
  const isPlain = (datum: Datum): boolean =>
    datum.form === "parts" ? datum.parts.every(isPlain) : datum.form === "word" && datum.word.op === "const";
  if (!elements.every((datum) => datum.shape.small && isPlain(datum))) return undefined;
  const words = elements.flatMap((datum) => toWords(inMemory(b, datum)).map((word) => word.imm));
  const excess = words.reduce((sum, word) => sum + 32 - STORE_BYTES - byteLength(word), 0);
  if (words.length < FEWEST_TABLE_WORDS || excess > MOST_TABLE_EXCESS) return undefined;
  return Buffer.from(words.map((word) => word.toString(16).padStart(64, "0")).join(""), "hex");
}

/** Memory for `length` elements, which `fill` writes. */
function newList(b: Emitter, shape: Shape, length: Value, fill: (start: Value, stride: number) => void): Datum {
  const { element, kind } = shapeAs(shape, "array", "vec");
  const stride = b.sizeOf(element);
  if (kind === "array" && shape.words === 0) return partsDatum(shape, []);
  if (stride === 0 || constantOf(length) === 0n) return memorySlice(shape, b.value(0), length, "fresh");
  const start = kind === "array" ? b.allocate(b.sizeOf(shape)) : b.allocateOnHeap(b.times(length, stride));
  fill(start, stride);
  return kind === "array" ? located(shape, "memory", start, "fresh") : memorySlice(shape, start, length, "fresh");
}

export function buildList(b: Emitter, shape: Shape, elements: readonly Datum[]): Datum {
  const [table, length] = [tableOf(b, elements), b.value(elements.length)];
  if (table && !elements[0].shape.dynamic) {
    if (shape.kind === "array") return located(shape, "code", b.data(table));
    return { form: "slice", shape, space: "code", tenure: "frozen", start: b.data(table), length };
  }
  return newList(b, shape, length, (start, stride) => {
    elements.forEach((datum, index) => writeMemory(b, b.add(start, stride * index), datum));
  });
}

function zeroFill(b: Emitter, start: Value, size: Value): void {
  copyRange(b, start, "calldata", b.op("calldatasize"), size);
}

export function buildVariant(b: Emitter, shape: Shape, tag: number, payload: readonly Datum[]): Datum {
  if (shape.kind !== "record") return wordDatum(shape, b.value(tag));
  const given = new Map(shape.variants?.[tag].map((member, index) => [member, payload[index]]));
  given.set(0, wordDatum(shape.members[0].shape, b.value(tag)));
  if (shape.small || shape.members.length <= MOST_SPELLED_MEMBERS) {
    return partsDatum(
      shape,
      shape.members.map((member, index) => given.get(index) ?? zeroOf(b, member.shape)),
    );
  }
  const address = b.allocate(b.sizeOf(shape));
  zeroFill(b, address, b.value(b.sizeOf(shape)));
  for (const [index, part] of given) writeMemory(b, b.add(address, 32 * shape.members[index].word), part);
  return located(shape, "memory", address, "fresh");
}

/** One of some constant words, from a table whose entries are no wider than they need be. `index` is in range. */
export function lookUp(b: Emitter, words: readonly bigint[], index: Value): Value {
  const size = words.reduce((most, word) => Math.max(most, byteLength(word)), 1);
  const digits = words.map((word) => word.toString(16).padStart(2 * size, "0")).join("");
  const offset = b.times(index, size);
  const entry =
    digits.length <= 64
      ? b.op("shl", b.times(offset, 8), BigInt(`0x${digits.padEnd(64, "0")}`))
      : loadFrom(b, "code", b.add(b.data(Buffer.from(digits, "hex")), offset));
  return b.op("shr", 256 - 8 * size, entry);
}

function limitLength(b: Emitter, length: Value): Value {
  b.guard(b.op("lt", length, MOST_ELEMENTS + 1), TOO_MUCH_MEMORY);
  return length;
}

export function repeatElement(b: Emitter, shape: Shape, element: Datum, count: Value): Datum {
  const original = changeTenure(inMemory(b, element), "fresh", "frozen");
  const isZero = original.shape.small && toWords(original).every((word) => constantOf(word) === 0n);
  // The zeros past the end of calldata are an array already, which need not be copied to be stored or read.
  if (isZero && shape.kind === "array" && shape.words > 0) return located(shape, "calldata", b.op("calldatasize"));
  return newList(b, shape, limitLength(b, count), (start, stride) => {
    if (isZero) zeroFill(b, start, b.times(count, stride));
    else b.count(0, count, (index) => writeMemory(b, b.add(start, b.times(index, stride)), original));
  });
}

export function zeroBytes(b: Emitter, shape: Shape, length: Value): Slice {
  const start = b.allocateOnHeap(limitLength(b, length));
  zeroFill(b, start, length);
  return memorySlice(shape, start, length, "fresh");
}

/** `vec` with room for one more element. It doubles when it is full, so pushing takes linear time. */
export function withRoom(b: Emitter, vec: Slice): Slice {
  const stride = b.sizeOf(shapeAs(vec.shape, "vec").element);
  if (stride === 0) return vec;
  const [start, capacity] = [b.variable(vec.start), b.variable(vec.capacity ?? vec.length)];
  b.if(b.op("eq", vec.length, b.get(capacity)), () => {
    const doubled = b.add(b.times(vec.length, 2), 4);
    const moved = moveToTop(b, vec.start, b.times(vec.length, stride));
    b.setHeapTop(b.add(moved, b.times(doubled, stride)));
    b.set(start, moved);
    b.set(capacity, doubled);
  });
  return { ...vec, start: b.get(start), capacity: b.get(capacity) };
}
