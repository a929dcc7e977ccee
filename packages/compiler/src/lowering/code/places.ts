/** Places. One is reached in two stages: first its index expressions run, and later its bounds are checked. */
import { panic, type Value, type Variable } from "../../ir/index.ts";
import { MISSING_ENTRY, PANIC } from "../../tree/declarations.ts";
import type { Expr, ExprOf } from "../../tree/expressions.ts";
import { assumeClean } from "../arithmetic.ts";
import { fetch, itemAt, itemsOf, lengthOf, memberOf, sliceOf, wordOf } from "../data/access.ts";
import { byteAt, wordsOfBytes } from "../data/bytes.ts";
import { own, shield, takeOut, writeMemory } from "../data/copy.ts";
import { changeTenure, type Datum, fromWords, type Space, type Tenure, toWords, wordDatum } from "../data/datum.ts";
import { lookUp } from "../data/build.ts";
import { BYTE, type Shape, shapeAs, shapeOf, wordFor } from "../data/shape.ts";
import type { Emitter } from "../emitter.ts";
import { storedByte } from "../storage/bytes.ts";
import { asStored, entryOf, isPresent } from "../storage/maps.ts";
import { store } from "../storage/store.ts";
import { lower, lowerWord } from "./expressions.ts";
import type { Scope } from "./scope.ts";

export type Place =
  | Datum
  /** A small value that changes, in its standard form. */
  | { readonly form: "variables"; readonly shape: Shape; readonly variables: Variable[]; readonly tenure: Tenure }
  | { readonly form: "byte"; readonly shape: Shape; readonly space: Space; readonly start: Value }
  /** Of a `BytesN`. */
  | { readonly form: "byteOfWord"; readonly shape: Shape; readonly holder: Place; readonly index: Value };

export const OUT_OF_BOUNDS = panic(PANIC.index, "bounds");

export function read(b: Emitter, place: Place): Datum {
  switch (place.form) {
    case "variables": {
      const words = place.variables.map((variable) => b.get(variable));
      return fromWords(place.shape, words, place.tenure);
    }
    case "byte":
      return wordDatum(BYTE, byteAt(b, place, 0));
    case "byteOfWord":
      return wordDatum(BYTE, b.op("byte", place.index, wordOf(b, read(b, place.holder))));
    default:
      return fetch(b, place);
  }
}

/** The value of a place that is overwritten next. */
export function take(b: Emitter, place: Place): Datum {
  if (place.form === "variables") return read(b, { ...place, tenure: "fresh" });
  return takeOut(b, place.form === "located" ? place : read(b, place));
}

export function write(b: Emitter, place: Place, datum: Datum): void {
  switch (place.form) {
    case "variables":
      return toWords(own(b, datum)).forEach((word, index) => b.set(place.variables[index], word));
    case "located":
      // The new value is finished first, since it may be made from the old.
      return writeMemory(b, place.address, own(b, datum));
    case "stored":
      return store(b, place, datum);
    case "byte":
      return void b.op("mstore8", place.start, wordOf(b, datum));
    case "byteOfWord": {
      const old = wordOf(b, read(b, place.holder));
      const flips = b.op("xor", b.op("byte", place.index, old), wordOf(b, datum));
      const word = b.op("xor", old, b.op("shl", b.op("sub", 248, b.times(place.index, 8)), flips));
      return write(b, place.holder, wordDatum(place.holder.shape, word));
    }
    default:
      if (place.shape.words > 0) throw new Error(`can't write to ${place.form}`);
  }
}

function fieldOf(b: Emitter, base: Place, index: number): Place {
  if (base.form !== "variables") return memberOf(b, read(b, base), index);
  const { shape, word } = shapeAs(base.shape, "record").members[index];
  return { ...base, shape, variables: base.variables.slice(word, word + shape.words) };
}

export function checkBounds(scope: Scope, expr: Expr, index: Value, length: Value): void {
  const inBounds = scope.b.op("lt", index, length);
  if (scope.omitsCheck(expr, "bounds")) scope.b.assume(inBounds);
  else scope.b.guard(inBounds, OUT_OF_BOUNDS);
}

function elementOf(scope: Scope, expr: ExprOf<"index">, base: Place, key: Datum): Place {
  const { b } = scope;
  const { shape } = base;
  b.span = expr.span;
  if (shape.kind === "map") {
    const entry = entryOf(b, asStored(base), key);
    if (!shape.recordsKeys) return entry;
    if (!scope.omitsCheck(expr, "entry")) b.guard(isPresent(b, entry), b.unit.failureOf(MISSING_ENTRY, "entry"));
    return memberOf(b, entry, 1);
  }
  const index = wordOf(b, key);
  if (shape.kind === "word") {
    checkBounds(scope, expr, index, b.value(shape.bits / 8));
    return { form: "byteOfWord", shape: BYTE, holder: base, index };
  }
  const list = read(b, base);
  if (shape.kind !== "bytes") {
    const items = itemsOf(b, list);
    checkBounds(scope, expr, index, items.length);
    return itemAt(b, items, index);
  }
  checkBounds(scope, expr, index, lengthOf(b, list));
  if (list.form === "stored") return storedByte(b, list.slot, index);
  const { space, start, constant } = sliceOf(b, list);
  if (constant && constant.length <= 32) return wordDatum(BYTE, b.op("byte", index, wordsOfBytes(constant).at(0) ?? 0));
  return { form: "byte", shape: BYTE, space, start: b.add(start, index) };
}

function constantWordsOf(list: Expr): bigint[] | undefined {
  if (list.kind !== "list" || list.elements.length === 0) return undefined;
  const words = list.elements.map((element) => {
    const shape = shapeOf(element.type);
    const isWord = element.kind === "literal" && typeof element.value !== "object" && shape.kind === "word";
    return isWord ? wordFor(shape, BigInt(element.value)) : undefined;
  });
  return words.every((word) => word !== undefined) ? words : undefined;
}

/** A constant list that is only indexed is never built. */
function lookUpIn(scope: Scope, expr: ExprOf<"index">, table: readonly bigint[]): () => Place {
  const { b } = scope;
  const [index, shape] = [lowerWord(scope, expr.index), shapeAs(shapeOf(expr.type), "word")];
  return () => {
    b.span = expr.span;
    checkBounds(scope, expr, index, b.value(table.length));
    return wordDatum(shape, assumeClean(b, lookUp(b, table, index), shape));
  };
}

function variableAt(scope: Scope, expr: ExprOf<"local">): Place {
  const place = scope.locals.get(expr.local);
  if (place === undefined) throw new Error(`${expr.local.name} is not in scope`);
  const handsOver = scope.usage.handsOver(expr);
  if (place.form === "variables") return handsOver ? { ...place, tenure: "fresh" } : place;
  const datum = place as Datum;
  if (!handsOver) return changeTenure(datum, "fresh", "frozen");
  return scope.usage.of(expr.local).changes ? changeTenure(datum, "live", "fresh") : datum;
}

/** Runs the first stage, and gives the second. `later` are the changes of what runs between them. */
export function locate(scope: Scope, expr: Expr, later = 0): () => Place {
  const { b } = scope;
  switch (expr.kind) {
    case "local":
      return () => variableAt(scope, expr);
    case "state":
      return () => b.unit.state.placeOf(b, expr.variable);
    case "refine":
      return locate(scope, expr.operand, later);
    case "field": {
      const base = locate(scope, expr.base, later);
      return () => fieldOf(b, base(), expr.index);
    }
    case "index": {
      const table = constantWordsOf(expr.base);
      if (table) return lookUpIn(scope, expr, table);
      const base = locate(scope, expr.base, later | scope.usage.changesOf(expr.index));
      const key = shield(b, lower(scope, expr.index), later);
      return () => elementOf(scope, expr, base(), key);
    }
    default: {
      const temporary = shield(b, lower(scope, expr), later);
      return () => temporary;
    }
  }
}
