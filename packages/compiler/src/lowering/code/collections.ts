/** The built-ins that change a place: those of `Vec`, `Map` and `Set`, and `replace`. */
import { panic, type Value } from "../../ir/index.ts";
import { PANIC } from "../../tree/declarations.ts";
import type { ExprOf } from "../../tree/expressions.ts";
import { itemAt, itemsOf, sliceOf, wordOf, zeroOf } from "../data/access.ts";
import { own, shield, takeOut, writeMemory } from "../data/copy.ts";
import { CHANGES_STORAGE, changeTenure, type Datum, NOTHING, partsDatum, wordDatum } from "../data/datum.ts";
import { withRoom } from "../data/build.ts";
import { FLAG, shapeAs, shapeOf } from "../data/shape.ts";
import type { Emitter } from "../emitter.ts";
import { asStored, insertEntry, insertInSet, pushStored, removeEntry, removeFromSet } from "../storage/maps.ts";
import { clear } from "../storage/store.ts";
import { lendMutably } from "./calls.ts";
import { lowerAll } from "./expressions.ts";
import { checkBounds, type Place, read, take, write } from "./places.ts";
import type { Scope } from "./scope.ts";

const EMPTY_POP = panic(PANIC.emptyPop, "bounds");

function setLength(b: Emitter, place: Place, vec: Datum, length: Value): void {
  if (place.form === "stored") return void b.op("sstore", place.slot, length);
  const slice = sliceOf(b, vec);
  write(b, place, { ...slice, length, capacity: slice.capacity ?? slice.length, tenure: "fresh" });
}

function push(b: Emitter, place: Place, value: Datum): void {
  if (place.form === "stored") return void pushStored(b, place, value);
  const vec = withRoom(b, sliceOf(b, read(b, place)));
  const slot = itemAt(b, itemsOf(b, vec), vec.length);
  if (slot.form === "located") writeMemory(b, slot.address, value);
  setLength(b, place, vec, b.add(vec.length, 1));
}

/** Removes the last element, or else puts it in place of the one at `index`. */
function remove(scope: Scope, expr: ExprOf<"builtin">, place: Place, isWanted: boolean, index?: Value): Datum {
  const { b } = scope;
  const vec = read(b, place);
  const items = itemsOf(b, vec);
  if (index) checkBounds(scope, expr, index, items.length);
  else if (!scope.omitsCheck(expr, "bounds")) b.guard(items.length, EMPTY_POP);
  const shorter = b.op("sub", items.length, 1);
  const [gap, last] = [itemAt(b, items, index ?? shorter), itemAt(b, items, shorter)];
  const removed = isWanted ? takeOut(b, gap) : zeroOf(b, gap.shape);
  if (index) write(b, gap, changeTenure(last, "live", "fresh"));
  if (last.form === "stored") clear(b, last);
  setLength(b, place, vec, shorter);
  return removed;
}

export function lowerChange(scope: Scope, expr: ExprOf<"builtin">): Datum {
  const { b } = scope;
  const isWanted = scope.discarded !== expr;
  const place = lendMutably(scope, expr.args[0]);
  const [first, second] = lowerAll(scope, expr.args.slice(1)).map((datum) => shield(b, datum, CHANGES_STORAGE));
  switch (expr.name) {
    case "push":
      return (push(b, place, first), NOTHING);
    case "pop":
      return remove(scope, expr, place, isWanted);
    case "swapRemove":
      return remove(scope, expr, place, isWanted, wordOf(b, first));
    case "clear":
      if (place.form === "stored") clear(b, place);
      else setLength(b, place, read(b, place), b.value(0));
      return NOTHING;
    case "setInsert":
      return wordDatum(FLAG, insertInSet(b, asStored(place), first));
    case "setRemove":
      return wordDatum(FLAG, removeFromSet(b, asStored(place), first));
    case "mapInsert":
      return (insertEntry(b, asStored(place), first, second), NOTHING);
    case "mapRemove": {
      const option = shapeAs(shapeOf(expr.type), "record");
      const [tag, value] = removeEntry(b, asStored(place), first, isWanted);
      return partsDatum(option, [wordDatum(option.members[0].shape, tag), value]);
    }
    case "replace": {
      const value = place.form === "stored" ? first : own(b, first);
      const old = take(b, place);
      write(b, place, value);
      return old;
    }
    default:
      throw new Error(`${expr.name} changes no place`);
  }
}
