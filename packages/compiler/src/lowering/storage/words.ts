/** Words in storage, where narrow ones share a slot from its low end, without sign extension or padding. */
import type { Value } from "../../ir/index.ts";
import { ones } from "../../ir/word.ts";
import { clean } from "../arithmetic.ts";
import type { Items } from "../data/access.ts";
import { type Datum, type Stored, stored, wordDatum } from "../data/datum.ts";
import { perSlot, type Shape, shapeAs, type WordShape } from "../data/shape.ts";
import { type Emitter, isConstant } from "../emitter.ts";
import type { Position } from "./slots.ts";

export function storedMember(b: Emitter, base: Value, shape: Shape, { slot, shift, sharesSlot }: Position): Stored {
  return stored(shape, b.add(base, slot), sharesSlot ? b.value(shift) : undefined);
}

export function storedElement(b: Emitter, start: Value, element: Shape, index: Value): Stored {
  const count = perSlot(element);
  if (count === 1) return stored(element, b.add(start, b.times(index, element.slots)));
  const shift = b.times(b.op("mod", index, count), shapeAs(element, "word").bits);
  return stored(element, b.add(start, b.op("div", index, count)), shift);
}

/** How many slots `length` elements take. */
export function slotsFor(b: Emitter, element: Shape, length: Value): Value {
  const count = perSlot(element);
  return count === 1 ? b.times(length, element.slots) : b.op("div", b.add(length, count - 1), count);
}

const shifted = (b: Emitter, op: "shl" | "shr", shift: Value | undefined, word: Value): Value =>
  shift === undefined || isConstant(shift, 0n) ? word : b.op(op, shift, word);

/** The value in the low bits of `bits`. */
function unpack(b: Emitter, bits: Value, shape: WordShape): Value {
  return shape.leftAligned ? shifted(b, "shl", b.value(256 - shape.bits), bits) : clean(b, bits, shape);
}

/** A word as its slot holds it. */
export function pack(b: Emitter, word: Value, shape: WordShape, shift: Value | undefined): Value {
  if (shape.leftAligned) return shifted(b, "shl", shift, shifted(b, "shr", b.value(256 - shape.bits), word));
  return shifted(b, "shl", shift, shape.signed && shape.bits < 256 ? b.op("and", word, ones(shape.bits)) : word);
}

export function loadStored(b: Emitter, { shape, slot, shift }: Stored): Value {
  return unpack(b, shifted(b, "shr", shift, b.op("sload", slot)), shapeAs(shape, "word"));
}

export function storeWord(b: Emitter, { shape, slot, shift }: Stored, word: Value): void {
  const narrow = shapeAs(shape, "word");
  const packed = pack(b, word, narrow, shift);
  if (shift === undefined) return void b.op("sstore", slot, packed);
  const others = b.op("and", b.op("sload", slot), b.op("not", b.op("shl", shift, ones(narrow.bits))));
  b.op("sstore", slot, b.op("or", others, packed));
}

/** Reads elements that share slots, with one load for each slot. It must be asked for each index in turn, from zero. */
export function packedReader(b: Emitter, items: Items): (index: Value) => Datum {
  const element = shapeAs(items.element, "word");
  const count = perSlot(element);
  const rest = b.variable(0);
  return (index) => {
    const bits = b.choose(
      b.op("mod", index, count),
      () => b.op("shr", element.bits, b.get(rest)),
      () => b.op("sload", b.add(items.start, b.op("div", index, count))),
    );
    b.set(rest, bits);
    return wordDatum(element, unpack(b, bits, element));
  };
}

export function zeroSlots(b: Emitter, start: Value, from: Value, to: Value): void {
  b.shared({ name: "zero_slots", words: [start, from, to] }, (b, _, [base, first, end]) => {
    b.count(first, end, (index) => b.op("sstore", b.add(base, index), 0));
  });
}
