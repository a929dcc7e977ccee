/** Refinements at run time, at every depth of a value. */
import { type Failure, NO_DATA, type Value } from "../../ir/index.ts";
import { INVALID_VALUE } from "../../tree/declarations.ts";
import { refinedPart } from "../../tree/type-properties.ts";
import { brandBase, fieldsOf, variantsOf } from "../../tree/type-structure.ts";
import { boundsOf, type Interval, type RefinedType, type Type } from "../../tree/types.ts";
import { outside } from "../arithmetic.ts";
import { callFunction } from "../code/calls.ts";
import { fetch, forEachItem, itemsOf, lengthOf, memberOf, payloadOf, sliceOf, tagOf, wordOf } from "../data/access.ts";
import { shield } from "../data/copy.ts";
import { CHANGES_STORAGE, type Datum } from "../data/datum.ts";
import { FULL_WORD, shapeAs } from "../data/shape.ts";
import { countCharacters, requireUtf8 } from "../data/text.ts";
import type { Emitter } from "../emitter.ts";

/** Reverts with `InvalidValue()` unless `datum`, which is a value of `type` but for its refinements, meets them. */
export function requireRefinements(b: Emitter, datum: Datum, type: Type): void {
  if (refinedPart(type)) requireType(b, datum, type, b.unit.failureOf(INVALID_VALUE));
}

export function satisfies(b: Emitter, datum: Datum, target: Type): Value {
  const holds = b.variable(1);
  b.attempt(
    () => requireType(b, datum, target, NO_DATA),
    () => b.set(holds, 0),
  );
  return b.get(holds);
}

function requireWithin(b: Emitter, datum: Datum, { low, high }: Interval, failure: Failure): void {
  b.forbid(outside(b, wordOf(b, datum), shapeAs(datum.shape, "word"), low, high), failure);
}

function requireType(b: Emitter, datum: Datum, type: Type, failure: Failure): void {
  if (type.kind === "int") return requireWithin(b, datum, boundsOf(type), failure);
  if (type.kind === "brand") return requireType(b, datum, brandBase(type), failure);
  if (!refinedPart(type)) return;
  const check = (b: Emitter, value: Datum): void =>
    type.kind === "refined" ? requireClauses(b, value, type, failure) : requireParts(b, value, type, failure);
  if (datum.shape.kind === "word") return check(b, fetch(b, datum));
  const helper = { name: "check_refinements", key: b.unit.identityOf(type), fallible: true, data: [fetch(b, datum)] };
  b.shared(helper, (b, [value]) => check(b, value));
}

function requireParts(b: Emitter, datum: Datum, type: Type, failure: Failure): void {
  if (type.kind === "array" || type.kind === "vec" || type.kind === "set") {
    forEachItem(b, itemsOf(b, datum), (item) => requireType(b, item, type.element, failure));
  } else if (type.kind === "sum") {
    variantsOf(type).forEach(({ fields }, tag) => {
      if (!fields.some(refinedPart)) return;
      b.if(b.op("eq", tagOf(b, datum), tag), () => {
        payloadOf(b, datum, tag).forEach((part, index) => requireType(b, part, fields[index], failure));
      });
    });
  } else if (type.kind === "tuple" || type.kind === "struct") {
    const parts = type.kind === "tuple" ? type.elements : fieldsOf(type).map((field) => !field.ghost && field.type);
    parts.forEach(
      (part, index) => part && refinedPart(part) && requireType(b, memberOf(b, datum, index), part, failure),
    );
  }
}

function requireClauses(b: Emitter, value: Datum, { base, refinement }: RefinedType, failure: Failure): void {
  const { range, length, predicate } = refinement;
  const isText = value.shape.kind === "bytes" && value.shape.isText;
  const datum = isText ? shield(b, value, CHANGES_STORAGE) : value;
  requireType(b, datum, base, failure);
  if (isText && !refinedPart(base)) requireUtf8(b, sliceOf(b, datum), failure);
  if (range) requireWithin(b, datum, range, failure);
  if (length) requireLength(b, datum, isText, length, failure);
  if (predicate === undefined) return;
  b.attempt(
    () => b.guard(wordOf(b, callFunction(b, predicate, [datum])), failure),
    () => b.fail(failure),
  );
}

function requireLength(b: Emitter, list: Datum, isText: boolean, { low, high }: Interval, failure: Failure): void {
  const size = lengthOf(b, list);
  const requireCount = (count: Value): void => b.forbid(outside(b, count, FULL_WORD, low, high), failure);
  if (!isText) return requireCount(size);
  // A character has one to four bytes, so most texts need no counting.
  const mayBreak = outside(b, size, FULL_WORD, low > 0n ? 4n * low - 3n : 0n, high);
  b.if(mayBreak, () => requireCount(countCharacters(b, sliceOf(b, list))));
}
