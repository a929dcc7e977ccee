/** Reaching into a datum, wherever it lies. Nothing here copies, checks bounds or allocates. */
import type { Operand, Value } from "../../ir/index.ts";
import { assumeClean } from "../arithmetic.ts";
import type { Emitter } from "../emitter.ts";
import { storedByteCount } from "../storage/bytes.ts";
import { loadStored, packedReader, storedElement, storedMember } from "../storage/words.ts";
import { type Datum, fromWords, located, type Slice, type Space, type Tenure, wordDatum } from "./datum.ts";
import { headWordsOf, perSlot, type Shape, shapeAs } from "./shape.ts";

/** The elements of an array, a `Vec` or a `Set`. */
export interface Items {
  readonly element: Shape;
  readonly space: Space | "storage";
  readonly tenure: Tenure;
  /** An address, or a slot. */
  readonly start: Value;
  readonly length: Value;
}

const COPY_OPS = { memory: "mcopy", buffer: "mcopy", calldata: "calldatacopy", code: "codecopy" } as const;

export function copyRange(b: Emitter, target: Value, space: Space, source: Value, size: Operand): void {
  b.op(COPY_OPS[space], target, source, size);
}

export function loadFrom(b: Emitter, space: Space, address: Value): Value {
  if (space !== "code") return b.op(space === "calldata" ? "calldataload" : "mload", address);
  return b.shared({ name: "load_code", results: 1, words: [address] }, (b, _, [offset]) => {
    const scratch = b.allocate(32);
    copyRange(b, scratch, "code", offset, 32);
    return [b.op("mload", scratch)];
  })[0];
}

/** The value whose every word is zero, which any shape has, whether or not its type admits it. */
export function zeroOf(b: Emitter, shape: Shape): Datum {
  if (shape.small) return fromWords(shape, new Array<Value>(shape.words).fill(b.value(0)), "fresh");
  // Past its end calldata reads as zeros, and there every offset leads to an empty list.
  return located(shape, "calldata", b.op("calldatasize"));
}

export function wordOf(b: Emitter, datum: Datum): Value {
  if (datum.form === "word") return datum.word;
  if (datum.form === "stored") return loadStored(b, datum);
  if (datum.form !== "located") throw new Error(`expected a word, but found ${datum.form}`);
  return assumeClean(b, loadFrom(b, datum.space, datum.address), shapeAs(datum.shape, "word"));
}

/** Of a `Vec` or of bytes, outside storage. */
export function sliceOf(b: Emitter, datum: Datum): Slice {
  if (datum.form === "slice") return datum;
  if (datum.form !== "located") throw new Error(`expected a list, but found ${datum.form}`);
  const { shape, space, tenure, address } = datum;
  const word = (index: number): Value => loadFrom(b, space, b.add(address, 32 * index));
  if (space === "memory") {
    const [start, length] = [word(0), b.asLength(word(1))];
    return { form: "slice", shape, space, tenure, start, length, capacity: shape.kind === "vec" ? word(2) : undefined };
  }
  const isNative = space === "buffer" && !(shape.kind === "vec" && shape.element.dynamic);
  const [start, length] = [b.add(address, 32), b.asLength(word(0))];
  return { form: "slice", shape, space: isNative ? "memory" : space, tenure: "frozen", start, length };
}

/** Takes in hand a word, or the bounds of a list. Anything else stays where it is. */
export function fetch(b: Emitter, datum: Datum): Datum {
  const { shape } = datum;
  if (shape.kind === "word") return datum.form === "word" ? datum : wordDatum(shape, wordOf(b, datum));
  return datum.form === "located" && (shape.kind === "bytes" || shape.kind === "vec") ? sliceOf(b, datum) : datum;
}

/** One of the values that are encoded in a row from `start`, whose head is at `head`. */
function encodedAt(b: Emitter, shape: Shape, space: Space, start: Value, head: Value): Datum {
  return located(shape, space, shape.dynamic ? b.add(start, loadFrom(b, space, head)) : head);
}

export function memberOf(b: Emitter, record: Datum, index: number): Datum {
  const member = shapeAs(record.shape, "record").members[index];
  if (record.form === "stored") return storedMember(b, record.slot, member.shape, member);
  if (record.form === "parts") return record.parts.at(index) ?? zeroOf(b, member.shape);
  if (record.form !== "located") throw new Error(`expected a record, but found ${record.form}`);
  const { space, address, tenure } = record;
  if (space === "memory") return located(member.shape, space, b.add(address, 32 * member.word), tenure);
  return encodedAt(b, member.shape, space, address, b.add(address, 32 * member.headWord));
}

export function membersOf(b: Emitter, record: Datum): Datum[] {
  return shapeAs(record.shape, "record").members.map((_, index) => memberOf(b, record, index));
}

export function tagOf(b: Emitter, sum: Datum): Value {
  return wordOf(b, sum.shape.kind === "word" ? sum : memberOf(b, sum, 0));
}

export function payloadOf(b: Emitter, sum: Datum, tag: number): Datum[] {
  const indices = sum.shape.kind === "record" ? sum.shape.variants?.[tag] : undefined;
  return (indices ?? []).map((index) => memberOf(b, sum, index));
}

export function lengthOf(b: Emitter, list: Datum): Value {
  if (list.shape.kind === "array") return b.value(list.shape.length);
  if (list.form !== "stored") return sliceOf(b, list).length;
  const header = b.op("sload", list.slot);
  return b.asLength(list.shape.kind === "bytes" ? storedByteCount(b, header) : header);
}

export function itemsOf(b: Emitter, list: Datum): Items {
  const { element, kind } = shapeAs(list.shape, "array", "vec", "set");
  if (list.form === "stored") {
    const start = kind === "array" ? list.slot : b.hash([list.slot]);
    return { element, space: "storage", tenure: "live", start, length: lengthOf(b, list) };
  }
  if (kind === "vec") {
    const { space, tenure, start, length } = sliceOf(b, list);
    return { element, space, tenure, start, length };
  }
  // An array of no size is nowhere.
  const { space, tenure, address } = list.form === "located" ? list : located(list.shape, "memory", b.value(0));
  return { element, space, tenure, start: address, length: lengthOf(b, list) };
}

export function itemAt(b: Emitter, { element, space, start, tenure }: Items, index: Value): Datum {
  if (space === "storage") return storedElement(b, start, element, index);
  if (space === "memory") return located(element, space, b.add(start, b.times(index, b.sizeOf(element))), tenure);
  return encodedAt(b, element, space, start, b.add(start, b.times(index, 32 * headWordsOf(element))));
}

/** For a loop that takes each element in turn, while none changes. */
export function itemReader(b: Emitter, items: Items): (index: Value) => Datum {
  const isPacked = items.space === "storage" && perSlot(items.element) > 1;
  return isPacked ? packedReader(b, items) : (index) => itemAt(b, items, index);
}

export function forEachItem(b: Emitter, items: Items, body: (item: Datum, index: Value) => void): void {
  const itemOf = itemReader(b, items);
  b.count(0, items.length, (index) => body(itemOf(index), index));
}

/** Runs `body` on `datum`: in place if its code stays short, and otherwise in a helper that all such data share. */
export function outlined(
  b: Emitter,
  helper: { name: string; key?: string | number | boolean; results?: number; fallible?: boolean },
  datum: Datum,
  words: readonly Value[],
  body: (b: Emitter, datum: Datum, words: readonly Value[]) => readonly Operand[] | void,
): Value[] {
  if (datum.form !== "parts" && (datum.shape.dynamic || !datum.shape.small)) {
    return b.shared({ ...helper, data: [fetch(b, datum)], words }, (b, [inner], rest) => body(b, inner, rest));
  }
  return (body(b, datum, words) ?? []).map((result) => b.value(result));
}
