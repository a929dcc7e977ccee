/** Writing whole values to storage. Each slot is written once, and whatever the old value no longer needs is zeroed. */
import type { Value } from "../../ir/index.ts";
import { forEachItem, itemAt, type Items, itemsOf, membersOf, outlined, sliceOf, wordOf } from "../data/access.ts";
import { shield } from "../data/copy.ts";
import { CHANGES_STORAGE, type Datum, type Stored, stored } from "../data/datum.ts";
import { perSlot, type RecordShape, type Shape, shapeAs } from "../data/shape.ts";
import { type Emitter, isConstant } from "../emitter.ts";
import { releaseBytes, storeBytes } from "./bytes.ts";
import { pack, slotsFor, storedElement, storedMember, storeWord, zeroSlots } from "./words.ts";

/** More slots than this are zeroed by a loop. */
const MOST_UNROLLED_SLOTS = 4n;

/** `isBlank` promises that the place is all zeros, so that nothing there needs to be released. */
export function store(b: Emitter, place: Stored, datum: Datum, isBlank = false): void {
  write(b, place, shield(b, datum, CHANGES_STORAGE), isBlank);
}

function write(b: Emitter, place: Stored, datum: Datum, isBlank: boolean): void {
  const { shape } = place;
  if (shape.words === 0) return;
  if (shape.kind === "word") return storeWord(b, place, wordOf(b, datum));
  if (datum.form === "slice" && isConstant(datum.length, 0n))
    return isBlank ? void b.op("sstore", place.slot, 0) : clear(b, place);
  if (shape.kind === "bytes") return storeBytes(b, place.slot, sliceOf(b, datum), isBlank);
  const key = `${shape.id} ${isBlank && shape.dynamic}`;
  outlined(b, { name: "store", key }, datum, [place.slot], (b, source, [slot]) => {
    if (shape.kind === "record") return writeRecord(b, slot, shape, source, isBlank);
    const { element } = shapeAs(shape, "array", "vec");
    const items = itemsOf(b, source);
    if (shape.kind === "array") return writeElements(b, slot, element, items, isBlank);
    const start = b.hash([slot]);
    if (!isBlank) clearElements(b, start, element, items.length, b.op("sload", slot));
    b.op("sstore", slot, items.length);
    writeElements(b, start, element, items, isBlank);
  });
}

function writeRecord(b: Emitter, base: Value, { members }: RecordShape, record: Datum, isBlank: boolean): void {
  const shared = new Map<bigint, Value>();
  membersOf(b, record).forEach((part, index) => {
    const member = members[index];
    if (!member.sharesSlot) return write(b, storedMember(b, base, member.shape, member), part, isBlank);
    const packed = pack(b, wordOf(b, part), shapeAs(member.shape, "word"), b.value(member.shift));
    const earlier = shared.get(member.slot);
    shared.set(member.slot, earlier ? b.op("or", earlier, packed) : packed);
  });
  for (const [slot, word] of shared) b.op("sstore", b.add(base, slot), word);
}

function writeElements(b: Emitter, start: Value, element: Shape, items: Items, isBlank: boolean): void {
  if (element.words === 0) return;
  if (perSlot(element) === 1) {
    return forEachItem(b, items, (item, index) => write(b, storedElement(b, start, element, index), item, isBlank));
  }
  const narrow = shapeAs(element, "word");
  const next = b.variable(0);
  b.count(0, slotsFor(b, element, items.length), (slot) => {
    const [word, shift] = [b.variable(0), b.variable(0)];
    b.while(
      () => b.op("and", b.op("lt", b.get(next), items.length), b.op("lt", b.get(shift), 257 - narrow.bits)),
      () => {
        const packed = pack(b, wordOf(b, itemAt(b, items, b.get(next))), narrow, b.get(shift));
        b.set(word, b.op("or", b.get(word), packed));
        b.set(shift, b.add(b.get(shift), narrow.bits));
        b.set(next, b.add(b.get(next), 1));
      },
    );
    b.op("sstore", b.add(start, slot), b.get(word));
  });
}

/** Leaves alone the slot of the elements before `from`, which the caller writes whole. */
function clearElements(b: Emitter, start: Value, element: Shape, from: Value, to: Value): void {
  if (element.words === 0) return;
  if (element.dynamic) b.count(from, to, (index) => clear(b, storedElement(b, start, element, index)));
  else zeroSlots(b, start, slotsFor(b, element, from), slotsFor(b, element, to));
}

/** Zeroes a value and all that it leads to. */
export function clear(b: Emitter, place: Stored): void {
  const { shape } = place;
  if (shape.words === 0) return;
  if (shape.kind === "word") return storeWord(b, place, b.value(0));
  if (!shape.dynamic && shape.slots > MOST_UNROLLED_SLOTS) {
    return zeroSlots(b, place.slot, b.value(0), b.value(shape.slots));
  }
  if (!shape.dynamic) {
    for (let slot = 0n; slot < shape.slots; slot++) b.op("sstore", b.add(place.slot, slot), 0);
    return;
  }
  b.shared({ name: "clear", key: shape.id, words: [place.slot] }, (b, _, [slot]) => {
    if (shape.kind === "record") {
      // The first of the members that share a slot clears all of it.
      for (const member of shape.members) {
        if (member.shift === 0) clear(b, stored(member.shape, b.add(slot, member.slot)));
      }
      return;
    }
    if (shape.kind === "bytes") releaseBytes(b, slot, b.value(0));
    else {
      const { start, element, length } = itemsOf(b, stored(shape, slot));
      clearElements(b, start, element, b.value(0), length);
    }
    if (shape.kind !== "array") b.op("sstore", slot, 0);
  });
}
