/** `Map` and `Set`. */
import type { Value } from "../../ir/index.ts";
import { ENTRY_EXISTS } from "../../tree/declarations.ts";
import { encodeValues } from "../abi/encode.ts";
import { fetch, itemAt, itemsOf, lengthOf, memberOf, wordOf, zeroOf } from "../data/access.ts";
import { writeBytes } from "../data/bytes.ts";
import { inMemory, own } from "../data/copy.ts";
import { type Datum, partsDatum, type Stored, stored, toWords, wordDatum } from "../data/datum.ts";
import { FLAG, shapeAs, vecShape } from "../data/shape.ts";
import type { Emitter } from "../emitter.ts";
import { clear, store } from "./store.ts";

export function asStored(place: { readonly form: string }): Stored {
  if (place.form !== "stored") throw new Error(`expected a place in storage, but found ${place.form}`);
  return place as Stored;
}

/** The hash of the key and then the map's slot. Bytes stand for themselves, and any other key for its ABI encoding. */
function slotOfKey(b: Emitter, map: Value, key: Datum): Value {
  if (key.shape.small && !key.shape.dynamic) return b.hash([...toWords(inMemory(b, key)), map]);
  return b.shared({ name: "hash_key", results: 1, data: [fetch(b, key)], words: [map] }, (b, [datum], [slot]) => {
    const top = b.heapTop();
    const size = datum.shape.kind === "bytes" ? writeBytes(b, top, datum) : encodeValues(b, [datum], { at: top })[1];
    b.op("mstore", b.add(top, size), slot);
    return [b.op("keccak256", top, b.add(size, 32))];
  })[0];
}

export function entryOf(b: Emitter, map: Stored, key: Datum): Stored {
  return stored(shapeAs(map.shape, "map").entry, slotOfKey(b, map.slot, key));
}

/** Of a map that records its keys. */
export const isPresent = (b: Emitter, entry: Stored): Value => wordOf(b, memberOf(b, entry, 0));

export function insertEntry(b: Emitter, map: Stored, key: Datum, value: Datum): void {
  const entry = entryOf(b, map, key);
  b.forbid(isPresent(b, entry), b.unit.failureOf(ENTRY_EXISTS));
  store(b, entry, partsDatum(entry.shape, [wordDatum(FLAG, b.value(1)), value]), true);
}

/** Gives the entry's tag and value, both zero if it is absent, which is just how an `Option` holds them. */
export function removeEntry(b: Emitter, map: Stored, key: Datum, isWanted: boolean): [Value, Datum] {
  const entry = entryOf(b, map, key);
  const [present, held] = [isPresent(b, entry), memberOf(b, entry, 1)];
  const value = isWanted ? own(b, held) : zeroOf(b, held.shape);
  b.if(present, () => clear(b, entry));
  return [present, value];
}

/** Where a set keeps an element's position. */
const positionSlot = (b: Emitter, set: Value, element: Datum): Value => slotOfKey(b, b.add(set, 1), element);

export function contains(b: Emitter, collection: Stored, key: Datum): Value {
  if (collection.shape.kind === "map") return isPresent(b, entryOf(b, collection, key));
  return b.op("iszero", b.op("iszero", b.op("sload", positionSlot(b, collection.slot, key))));
}

/** Gives the new length. */
export function pushStored(b: Emitter, vec: Stored, value: Datum): Value {
  const items = itemsOf(b, vec);
  const length = b.add(items.length, 1);
  store(b, asStored(itemAt(b, items, items.length)), value, true);
  b.op("sstore", vec.slot, length);
  return length;
}

function changeSet(
  b: Emitter,
  name: string,
  [set, element]: [Stored, Datum],
  change: (b: Emitter, values: Stored, element: Datum, slot: Value) => Value,
): Value {
  const shape = vecShape(shapeAs(set.shape, "set").element);
  const helper = { name, key: shape.id, results: 1, data: [fetch(b, element)], words: [set.slot] };
  return b.shared(helper, (b, [datum], [base]) => [
    change(b, stored(shape, base), datum, positionSlot(b, base, datum)),
  ])[0];
}

export function insertInSet(b: Emitter, set: Stored, element: Datum): Value {
  return changeSet(b, "set_insert", [set, element], (b, values, datum, slot) => {
    const isNew = b.op("iszero", b.op("sload", slot));
    b.if(isNew, () => b.op("sstore", slot, pushStored(b, values, datum)));
    return isNew;
  });
}

export function removeFromSet(b: Emitter, set: Stored, element: Datum): Value {
  return changeSet(b, "set_remove", [set, element], (b, values, _, slot) => {
    const position = b.op("sload", slot);
    b.if(position, () => {
      const [items, length] = [itemsOf(b, values), lengthOf(b, values)];
      const last = asStored(itemAt(b, items, b.op("sub", length, 1)));
      b.if(b.op("xor", position, length), () => {
        const moved = own(b, last);
        store(b, asStored(itemAt(b, items, b.op("sub", position, 1))), moved);
        b.op("sstore", positionSlot(b, values.slot, moved), position);
      });
      clear(b, last);
      b.op("sstore", values.slot, b.op("sub", length, 1));
      b.op("sstore", slot, 0);
    });
    return b.op("iszero", b.op("iszero", position));
  });
}
