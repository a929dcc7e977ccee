/**
 * `Bytes` and `String`. In memory they have no header and no padding, so a slice is free, and bytes that end where the
 * heap does can be extended without being moved. Whole words are only ever written past the top of the heap.
 */
import type { Operand, Value } from "../../ir/index.ts";
import type { Emitter } from "../emitter.ts";
import { copyStoredBytes } from "../storage/bytes.ts";
import { copyRange, loadFrom, sliceOf } from "./access.ts";
import { type Datum, memorySlice, type Slice } from "./datum.ts";
import { BYTES_SHAPE, type Shape } from "./shape.ts";

/** A literal longer than this is copied from the code, rather than pushed. */
const MOST_PUSHED_BYTES = 32;

export function literalBytes(b: Emitter, shape: Shape, constant: Uint8Array): Slice {
  const length = b.value(constant.length);
  if (constant.length === 0) return { ...memorySlice(shape, length, length, "fresh"), constant };
  return { form: "slice", shape, space: "code", tenure: "frozen", start: b.data(constant), length, constant };
}

export function wholeCalldata(b: Emitter): Slice {
  const [start, length] = [b.value(0), b.op("calldatasize")];
  return { form: "slice", shape: BYTES_SHAPE, space: "calldata", tenure: "frozen", start, length };
}

export const constantBytesOf = (datum: Datum): Uint8Array | undefined =>
  datum.form === "slice" ? datum.constant : undefined;

/** Padded with zeros on the right. */
export function wordsOfBytes(bytes: Uint8Array): bigint[] {
  const digits =
    Buffer.from(bytes)
      .toString("hex")
      .match(/.{1,64}/g) ?? [];
  return digits.map((word) => BigInt(`0x${word.padEnd(64, "0")}`));
}

export const roundUp = (b: Emitter, size: Operand): Value => b.op("and", b.add(size, 31), -32);

/** The 32 bytes from `offset` on, with zeros in place of those past the end. */
export function chunkAt(b: Emitter, { space, start, length }: Slice, offset: Operand): Value {
  const beyond = b.op("shr", b.op("shl", 3, b.op("sub", length, offset)), -1);
  return b.op("and", loadFrom(b, space, b.add(start, offset)), b.op("not", beyond));
}

export function byteAt(b: Emitter, { space, start }: Pick<Slice, "space" | "start">, index: Operand): Value {
  return b.op("byte", 0, loadFrom(b, space, b.add(start, index)));
}

/** Gives the length. Up to 32 bytes after the copy may be overwritten, with zeros if `pads`. */
export function writeBytes(b: Emitter, target: Value, bytes: Datum, pads = false): Value {
  if (bytes.form === "stored") return copyStoredBytes(b, target, bytes.slot);
  const { space, start, length, constant } = sliceOf(b, bytes);
  if (constant !== undefined && constant.length <= MOST_PUSHED_BYTES) {
    for (const word of wordsOfBytes(constant)) b.op("mstore", target, word);
    return length;
  }
  copyRange(b, target, space, start, length);
  if (pads) b.op("mstore", b.add(target, length), 0);
  return length;
}

/** Gives the address after the last. */
function writeAll(b: Emitter, target: Value, pieces: readonly Datum[]): Value {
  return pieces.reduce((at, piece) => b.add(at, writeBytes(b, at, piece)), target);
}

/** Keeps what has been written from the top of the heap to `end`. */
export function claimBytes(b: Emitter, shape: Shape, start: Value, end: Value): Slice {
  b.setHeapTop(end);
  return memorySlice(shape, start, b.asLength(b.op("sub", end, start)), "fresh");
}

/** A fresh copy of the pieces, one after another. */
export function joinBytes(b: Emitter, shape: Shape, pieces: readonly Datum[]): Slice {
  const start = b.heapTop();
  let length = b.value(0);
  for (const piece of pieces) length = b.add(length, writeBytes(b, b.add(start, length), piece));
  b.setHeapTop(b.add(start, length));
  return memorySlice(shape, start, b.asLength(length), "fresh");
}

/** Gives where the memory begins once nothing is allocated after it. The caller claims it, with whatever it adds. */
export function moveToTop(b: Emitter, start: Value, size: Value): Value {
  return b.shared({ name: "move_to_top", results: 1, words: [start, size] }, (b, _, [from, length]) => {
    const top = b.heapTop();
    const move = (): Value => (b.op("mcopy", top, from, length), top);
    return [b.choose(b.op("eq", b.add(from, length), top), () => from, move)];
  })[0];
}

/** As `joinBytes`, but the first piece stays where it is if it can, so appending in a loop takes linear time. */
export function concatenate(b: Emitter, shape: Shape, [first, ...rest]: readonly Datum[]): Slice {
  const isText = !shape.hasBuffers;
  if (first.form !== "slice" || first.space !== "memory" || first.constant || !(isText || first.tenure === "fresh")) {
    return joinBytes(b, shape, [first, ...rest]);
  }
  const start = moveToTop(b, first.start, first.length);
  return claimBytes(b, shape, start, writeAll(b, b.add(start, first.length), rest));
}

/** Where the bytes can be read in memory, until the heap is next used. */
export function bytesInMemory(b: Emitter, bytes: Datum): [address: Value, size: Value] {
  const slice = bytes.form === "stored" ? undefined : sliceOf(b, bytes);
  if (slice?.space === "memory") return [slice.start, slice.length];
  const top = b.heapTop();
  return [top, writeBytes(b, top, slice ?? bytes)];
}

export const hashBytes = (b: Emitter, bytes: Datum): Value => b.op("keccak256", ...bytesInMemory(b, bytes));
