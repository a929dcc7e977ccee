/** The raw storage that some state must have, by the rules of docs/storage-and-abi.md. */
import { keccak_256 } from "@noble/hashes/sha3.js";
import { abiEncode, abiMembers, padded, type TypedValue, wordSize } from "../../src/evaluate/abi-encode.ts";
import { bytesToNumber, joinBytes, numberToBytes, type Table, type Value } from "../../src/evaluate/values.ts";
import { abiComponents } from "../../src/tree/abi.ts";
import { hasZero } from "../../src/tree/type-properties.ts";
import { representation } from "../../src/tree/type-structure.ts";
import { BOOL } from "../../src/tree/types.ts";

const hashOf = (...pieces: Uint8Array[]) => bytesToNumber(keccak_256(joinBytes(pieces)));
const entrySlot = ([key, type]: TypedValue, slot: bigint) =>
  hashOf(key instanceof Uint8Array ? key : abiEncode([[key, type]]), numberToBytes(slot));
const isWord = (type) =>
  !["bytes", "string", "array", "vec", "map", "set"].includes(representation(type).kind) && !abiComponents(type);

/** Every slot that is not zero. */
export function storageOf(variables: readonly TypedValue[]): Map<bigint, bigint> {
  const slots = new Map<bigint, bigint>();
  const put = (slot: bigint, bits: bigint) => bits !== 0n && slots.set(slot, (slots.get(slot) ?? 0n) | bits);

  /** Words share a slot while they fit. Gives the first slot after the row. */
  function layRow(row: readonly TypedValue[], next: bigint): bigint {
    let used = 32;
    for (const [value, type] of row) {
      if (!isWord(type)) {
        const after = layOut(value, type, next);
        if (after > next) [next, used] = [after, 32];
        continue;
      }
      const size = wordSize(type);
      if (used + size > 32) [next, used] = [next + 1n, 0];
      put(next - 1n, BigInt.asUintN(8 * size, BigInt(value.tag ?? value)) << BigInt(8 * used));
      used += size;
    }
    return next;
  }

  function layBytes(bytes: Uint8Array, slot: bigint) {
    const words = padded(bytes);
    if (bytes.length < 32) return put(slot, bytesToNumber(words) + BigInt(2 * bytes.length));
    put(slot, BigInt(2 * bytes.length + 1));
    const first = hashOf(numberToBytes(slot));
    for (let at = 0; at < words.length; at += 32)
      put(first + BigInt(at / 32), bytesToNumber(words.subarray(at, at + 32)));
  }

  function layOut(value: Value, type, slot: bigint): bigint {
    const shape = representation(type);
    if (value instanceof Uint8Array) layBytes(value, slot);
    else if (shape.kind === "map") {
      for (const entry of (value as Table).values()) {
        const flag: TypedValue[] = hasZero(shape.value) ? [] : [[true, BOOL]];
        layRow([...flag, [entry.value, shape.value]], entrySlot([entry.key, shape.key], slot));
      }
    } else if (shape.kind === "vec" || shape.kind === "set") {
      const elements = (value as Value[]).map((element): TypedValue => [element, shape.element]);
      put(slot, BigInt(elements.length));
      layRow(elements, hashOf(numberToBytes(slot)));
      if (shape.kind === "vec") return slot + 1n;
      elements.forEach((element, index) => put(entrySlot(element, slot + 1n), BigInt(index + 1)));
      return slot + 2n;
    } else return layRow(abiMembers(value, type), slot);
    return slot + 1n;
  }

  layRow(variables, 0n);
  return slots;
}
