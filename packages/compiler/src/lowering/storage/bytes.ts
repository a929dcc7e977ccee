/**
 * `Bytes` and `String` in storage, as Solidity keeps them. Up to 31 bytes lie in the slot itself, above twice their
 * length. For more, the slot holds twice the length plus one, and the bytes begin at its hash. Unused bytes are zero.
 */
import type { Value } from "../../ir/index.ts";
import { sliceOf } from "../data/access.ts";
import { chunkAt, wordsOfBytes } from "../data/bytes.ts";
import { type Slice, type Stored, stored } from "../data/datum.ts";
import { BYTE } from "../data/shape.ts";
import type { Emitter } from "../emitter.ts";
import { zeroSlots } from "./words.ts";

const isLong = (b: Emitter, header: Value): Value => b.op("and", header, 1);
const wordCount = (b: Emitter, length: Value): Value => b.op("shr", 5, b.add(length, 31));

export function storedByteCount(b: Emitter, header: Value): Value {
  return b.op("shr", 1, b.op("and", header, b.op("or", b.op("sub", 0, isLong(b, header)), 0xff)));
}

export function storedByte(b: Emitter, slot: Value, index: Value): Stored {
  const holder = b.choose(
    isLong(b, b.op("sload", slot)),
    () => b.add(b.hash([slot]), b.op("shr", 5, index)),
    () => slot,
  );
  return stored(BYTE, holder, b.op("shl", 3, b.op("and", b.op("not", index), 31)));
}

/** Writes whole words, padded with zeros, and gives the length. */
export function copyStoredBytes(b: Emitter, address: Value, source: Value): Value {
  const [count] = b.shared({ name: "load_bytes", results: 1, words: [address, source] }, (b, _, [target, slot]) => {
    const header = b.op("sload", slot);
    const copyLong = (): Value => {
      const [length, start] = [b.asLength(b.op("shr", 1, header)), b.hash([slot])];
      b.count(0, wordCount(b, length), (index) => {
        b.op("mstore", b.add(target, b.times(index, 32)), b.op("sload", b.add(start, index)));
      });
      return length;
    };
    const copyShort = (): Value => {
      const doubled = b.op("and", header, 0xff);
      b.op("mstore", target, b.op("xor", header, doubled));
      return b.op("shr", 1, doubled);
    };
    return [b.choose(isLong(b, header), copyLong, copyShort)];
  });
  return b.asLength(count);
}

/** Zeroes the words after the first `kept` of what `slot` now leads to. */
export function releaseBytes(b: Emitter, slot: Value, kept: Value): void {
  b.shared({ name: "release_bytes", words: [slot, kept] }, (b, _, [holder, from]) => {
    const header = b.op("sload", holder);
    b.if(isLong(b, header), () => zeroSlots(b, b.hash([holder]), from, wordCount(b, b.op("shr", 1, header))));
  });
}

export function storeBytes(b: Emitter, slot: Value, bytes: Slice, isBlank: boolean): void {
  const { constant } = bytes;
  if (constant !== undefined && constant.length < 32) {
    if (!isBlank) releaseBytes(b, slot, b.value(0));
    return void b.op("sstore", slot, (wordsOfBytes(constant).at(0) ?? 0n) | BigInt(2 * constant.length));
  }
  b.shared({ name: "store_bytes", key: isBlank, data: [bytes], words: [slot] }, (b, [datum], [holder]) => {
    const slice = sliceOf(b, datum);
    const [doubled, long] = [b.op("shl", 1, slice.length), b.op("gt", slice.length, 31)];
    const words = wordCount(b, slice.length);
    if (!isBlank) releaseBytes(b, holder, b.op("mul", long, words));
    const storeLong = (): Value => {
      const start = b.hash([holder]);
      b.count(0, words, (index) => b.op("sstore", b.add(start, index), chunkAt(b, slice, b.times(index, 32))));
      return b.value(1);
    };
    const content = b.choose(long, storeLong, () => chunkAt(b, slice, 0));
    b.op("sstore", holder, b.op("or", content, doubled));
  });
}
