/**
 * The ABI's encodings, written straight from wherever a value lies. An encoder never allocates, so an encoding of
 * unknown size can be written past the top of the heap, where it lasts until the heap is next used.
 */
import type { Value } from "../../ir/index.ts";
import { forEachItem, itemsOf, membersOf, outlined, wordOf } from "../data/access.ts";
import { constantBytesOf, hashBytes, roundUp, wordsOfBytes, writeBytes } from "../data/bytes.ts";
import { inMemory, writeItems, writeMemory } from "../data/copy.ts";
import { type Datum, toWords } from "../data/datum.ts";
import { headWordsOf, recordShape } from "../data/shape.ts";
import type { Emitter } from "../emitter.ts";

/** Up to this many words are handed to the backend as they are. */
const MOST_LOOSE_WORDS = 8;

export type Extent = [address: Value, size: Value];

const headWordsIn = (data: readonly Datum[]): number => data.reduce((all, { shape }) => all + headWordsOf(shape), 0);

/** Each of these gives the address after what it wrote. */
function encodeRow(b: Emitter, start: Value, data: readonly Datum[]): Value {
  const headSize = 32 * headWordsIn(data);
  let [head, end, hasTail] = [0, b.add(start, headSize), false];
  for (const datum of data) {
    if (datum.shape.dynamic) {
      b.op("mstore", b.add(start, head), hasTail ? b.op("sub", end, start) : headSize);
      [end, hasTail] = [encodeTail(b, end, datum), true];
    } else writeMemory(b, b.add(start, head), datum);
    head += 32 * headWordsOf(datum.shape);
  }
  return end;
}

function encodeTail(b: Emitter, at: Value, value: Datum): Value {
  const encode = (b: Emitter, datum: Datum, [start]: readonly Value[]): Value[] => {
    const { shape } = datum;
    if (shape.kind === "record") return [encodeRow(b, start, membersOf(b, datum))];
    const content = shape.kind === "array" ? start : b.add(start, 32);
    if (shape.kind === "bytes") {
      const length = writeBytes(b, content, datum, true);
      b.op("mstore", start, length);
      return [b.add(content, roundUp(b, length))];
    }
    const items = itemsOf(b, datum);
    if (shape.kind === "vec") b.op("mstore", start, items.length);
    const headsEnd = b.add(content, b.times(items.length, 32 * headWordsOf(items.element)));
    if (!items.element.dynamic) return (writeItems(b, content, items), [headsEnd]);
    const end = b.variable(headsEnd);
    forEachItem(b, items, (item, index) => {
      b.op("mstore", b.add(content, b.times(index, 32)), b.op("sub", b.get(end), content));
      b.set(end, encodeTail(b, b.get(end), item));
    });
    return [b.get(end)];
  };
  if (constantBytesOf(value)) return encode(b, value, [at])[0];
  return outlined(b, { name: "encode", results: 1 }, value, [at], encode)[0];
}

/** As `abi.encode`, after a selector if there is one. `at` must lie past the top of the heap. */
export function encodeValues(b: Emitter, data: readonly Datum[], how: { selector?: number; at?: Value } = {}): Extent {
  const shape = recordShape(data.map((datum) => datum.shape));
  const [size, lead] = [b.sizeOf(shape), how.selector === undefined ? 0 : 32];
  const base = how.at ?? (shape.dynamic ? b.heapTop() : b.allocate(Math.max(lead + size, 32)));
  if (how.selector !== undefined) b.op("mstore", base, how.selector);
  const end = encodeRow(b, b.add(base, lead), data);
  const skipped = lead && 28;
  const address = b.add(base, skipped);
  return [address, shape.dynamic ? b.op("sub", end, address) : b.value(size + lead - skipped)];
}

/** The encoding as separate words, if its size is known and small, or else if it is wholly constant. */
export function encodeAsWords(b: Emitter, data: readonly Datum[]): Value[] | undefined {
  const isLoose = (datum: Datum): boolean => (datum.shape.dynamic ? !!constantBytesOf(datum) : datum.shape.small);
  if (!data.every(isLoose)) return undefined;
  const headWords = headWordsIn(data);
  if (headWords > MOST_LOOSE_WORDS) return undefined;
  const tail: bigint[] = [];
  const heads = data.flatMap((datum) => {
    const constant = constantBytesOf(datum);
    if (constant === undefined) return toWords(inMemory(b, datum));
    const offset = b.value(32 * (headWords + tail.length));
    tail.push(BigInt(constant.length));
    for (const word of wordsOfBytes(constant)) tail.push(word);
    return [offset];
  });
  return [...heads, ...tail.map((word) => b.value(word))];
}

/** As `encodeAsWords`, for those who would spend code on each word. */
export function encodeAsFewWords(b: Emitter, data: readonly Datum[]): Value[] | undefined {
  const isShort = (datum: Datum): boolean => (constantBytesOf(datum)?.length ?? 0) <= 64;
  return data.every(isShort) ? encodeAsWords(b, data) : undefined;
}

/** Every part padded to whole words, without offsets or lengths. */
function encodeInPlace(b: Emitter, at: Value, value: Datum): Value {
  if (!value.shape.dynamic) return (writeMemory(b, at, value), b.add(at, b.sizeOf(value.shape)));
  return outlined(b, { name: "encode_in_place", results: 1 }, value, [at], (b, datum, [start]) => {
    if (datum.shape.kind === "bytes") return [b.add(start, roundUp(b, writeBytes(b, start, datum, true)))];
    if (datum.shape.kind === "record") {
      return [membersOf(b, datum).reduce((end, part) => encodeInPlace(b, end, part), start)];
    }
    const items = itemsOf(b, datum);
    if (!items.element.dynamic) {
      writeItems(b, start, items);
      return [b.add(start, b.times(items.length, b.sizeOf(items.element)))];
    }
    const end = b.variable(start);
    forEachItem(b, items, (item) => b.set(end, encodeInPlace(b, b.get(end), item)));
    return [b.get(end)];
  })[0];
}

/** As `abi.encodePacked`, at the top of the heap. */
export function encodePacked(b: Emitter, data: readonly Datum[]): Extent {
  const start = b.heapTop();
  let size = b.value(0);
  for (const datum of data) {
    const { shape } = datum;
    const at = b.add(start, size);
    if (shape.kind === "word") {
      const word = wordOf(b, datum);
      b.op("mstore", at, shape.leftAligned || shape.bits === 256 ? word : b.op("shl", 256 - shape.bits, word));
      size = b.add(size, shape.bits / 8);
    } else if (shape.kind === "bytes") size = b.add(size, writeBytes(b, at, datum));
    else size = b.op("sub", encodeInPlace(b, at, datum), start);
  }
  return [start, size];
}

/** What stands for an indexed field in a log. */
export function topicOf(b: Emitter, datum: Datum): Value {
  const { shape } = datum;
  if (shape.kind === "word") return wordOf(b, datum);
  if (shape.kind === "bytes") return hashBytes(b, datum);
  if (shape.small && !shape.dynamic && shape.words > 0) return b.hash(toWords(inMemory(b, datum)));
  const start = b.heapTop();
  return b.op("keccak256", start, b.op("sub", encodeInPlace(b, start, datum), start));
}
