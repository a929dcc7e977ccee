/**
 * Value semantics. A copy is made only where tenure demands one: what is fresh is taken as it is, and what is frozen
 * is shared by all who only read it. Lists live on the heap. A large value lies in a frame of the function that made
 * it, which is safe because its address is never stored: it is copied into whatever outlives the frame.
 */
import type { Value } from "../../ir/index.ts";
import type { Emitter } from "../emitter.ts";
import { copyRange, fetch, forEachItem, type Items, itemsOf, membersOf, outlined } from "./access.ts";
import { joinBytes } from "./bytes.ts";
import { type Datum, exposureOf, isFresh, located, memorySlice, partsDatum, toWords } from "./datum.ts";

function standardize(b: Emitter, source: Datum, accepts: (inMemory: Datum) => boolean): Datum {
  const { shape } = source;
  if (shape.words === 0) return partsDatum(shape, []);
  if (shape.kind === "record" && shape.small) {
    const parts = membersOf(b, source).map((part) => standardize(b, part, accepts));
    return partsDatum(shape, parts);
  }
  const datum = fetch(b, source);
  if (datum.form === "word" || ("space" in datum && datum.space === "memory" && accepts(datum))) return datum;
  if (shape.kind === "bytes") return joinBytes(b, shape, [datum]);
  if (shape.kind === "vec") return copyVec(b, datum);
  const address = b.allocate(b.sizeOf(shape));
  writeMemory(b, address, datum);
  return located(shape, "memory", address, "fresh");
}

/** `datum` in its standard form, which nothing will change. It may share memory with other values. */
export function settle(b: Emitter, datum: Datum): Datum {
  return standardize(b, datum, (inMemory) => exposureOf(inMemory) === 0);
}

/** `datum` in its standard form, in memory that nothing else can reach. */
export function own(b: Emitter, datum: Datum): Datum {
  return standardize(b, datum, isFresh);
}

/** `datum` in its standard form, for use before anything changes. */
export function inMemory(b: Emitter, datum: Datum): Datum {
  return standardize(b, datum, () => true);
}

/** `datum`, with a copy in place of each part that `changes` would spoil. */
export function shield(b: Emitter, datum: Datum, changes: number): Datum {
  if ((exposureOf(datum) & changes) === 0) return datum;
  if (datum.form !== "parts") return settle(b, datum);
  const parts = datum.parts.map((part) => shield(b, part, changes));
  return partsDatum(datum.shape, parts);
}

/** Takes a value out of a place that is about to be overwritten or given up, so that its lists need no copy. */
export function takeOut(b: Emitter, place: Datum): Datum {
  if (place.form !== "located" || place.shape.words === 0) return own(b, place);
  const taken = { ...place, tenure: "fresh" } as const;
  if (place.shape.small) return own(b, taken);
  const address = b.allocate(b.sizeOf(place.shape));
  writeMemory(b, address, taken);
  return { ...taken, address };
}

function copyVec(b: Emitter, vec: Datum): Datum {
  const [start, length] = outlined(b, { name: "copy_vec", results: 2 }, vec, [], (b, source) => {
    const items = itemsOf(b, source);
    const target = b.allocateOnHeap(b.times(items.length, b.sizeOf(items.element)));
    writeItems(b, target, items);
    return [target, items.length];
  });
  return memorySlice(vec.shape, start, b.asLength(length), "fresh");
}

/** Whether copying the words of such a value gives one that owns all that it points to. */
function copiesPlainly(shape: Items["element"], { space, tenure }: Pick<Items, "space" | "tenure">): boolean {
  return !shape.dynamic || (space === "memory" && (tenure === "fresh" || !shape.hasBuffers));
}

/** Writes a value of its own at `address`, which must not overlap `datum`. It allocates only for a dynamic shape. */
export function writeMemory(b: Emitter, address: Value, datum: Datum): void {
  const { shape } = datum;
  if (shape.words === 0) return;
  if (datum.form === "located" && shape.words > 1 && copiesPlainly(shape, datum)) {
    copyRange(b, address, datum.space, datum.address, b.sizeOf(shape));
  } else if (shape.kind === "record" || shape.kind === "array") {
    outlined(b, { name: "copy" }, datum, [address], (b, source, [target]) => {
      if (shape.kind === "array") return writeItems(b, target, itemsOf(b, source));
      membersOf(b, source).forEach((part, i) => writeMemory(b, b.add(target, 32 * shape.members[i].word), part));
    });
  } else toWords(own(b, datum)).forEach((word, i) => b.op("mstore", b.add(address, 32 * i), word));
}

export function writeItems(b: Emitter, address: Value, items: Items): void {
  const size = b.sizeOf(items.element);
  const write = (item: Datum, index: Value): void => writeMemory(b, b.add(address, b.times(index, size)), item);
  if (size === 0) return;
  if (items.space !== "storage" && copiesPlainly(items.element, items)) {
    copyRange(b, address, items.space, items.start, b.times(items.length, size));
  } else forEachItem(b, items, write);
}
