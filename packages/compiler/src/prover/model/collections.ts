/** Building, changing and comparing values. */
import { hasZero } from "../../tree/type-properties.ts";
import { representation } from "../../tree/type-structure.ts";
import type { Type } from "../../tree/types.ts";
import { multiply } from "../logic/arithmetic.ts";
import { NATURAL } from "../logic/ranges.ts";
import { scope } from "../logic/scope.ts";
import {
  add,
  all,
  allEqual,
  and,
  apply,
  choose,
  constantOf,
  equal,
  equals,
  FALSE,
  forall,
  freshOperator,
  iff,
  implies,
  indicator,
  isFormula,
  isIndex,
  number,
  subtract,
  type Term,
  TRUE,
  variable,
} from "../logic/terms.ts";
import { LENGTHS, literalText } from "./text.ts";
import {
  type Entry,
  type Fields,
  fields,
  fieldTypes,
  type Mapping,
  mapping,
  merge,
  mergeEntries,
  payloadTypes,
  type Sequence,
  sequence,
  type Value,
  type Variant,
} from "./values.ts";

/** Up to this length, what is said of every element is said of each in turn. */
const LONGEST_SPELT_OUT = 32n;
const LONGEST_KEY = 4;

/** Of an array, a `Vec` or a `Set`, or of a map's values. */
export function elementType(type: Type): Type {
  const shape = representation(type);
  if (shape.kind === "map") return shape.value;
  if (shape.kind === "array" || shape.kind === "vec" || shape.kind === "set") return shape.element;
  throw new Error(`a ${shape.kind} has no elements`);
}

export function keyType(type: Type): Type {
  const shape = representation(type);
  return shape.kind === "map" ? shape.key : elementType(type);
}

export const recordsKeys = (type: Type): boolean => representation(type).kind === "set" || !hasZero(elementType(type));

export function variant(type: Type, tag: number, payload: readonly Value[]): Variant {
  const payloads = payloadTypes(type).map((_, index) => (index === tag ? payload : undefined));
  return { kind: "variant", tag: number(BigInt(tag)), payloads };
}

/** What zeroed storage holds. */
export function zeroOf(type: Type): Value {
  const shape = representation(type);
  scope().spend(1);
  switch (shape.kind) {
    case "bool":
      return FALSE;
    case "bytes":
    case "string":
      return literalText(new Uint8Array());
    case "tuple":
    case "struct":
      return fields(fieldTypes(type).map((field) => zeroOf(field.type)));
    case "sum":
      return variant(type, 0, payloadTypes(type)[0].map(zeroOf));
    case "array":
      return repeated(type, zeroOf(shape.element), number(BigInt(shape.length)));
    case "vec":
      return listOf(type, []);
    case "map":
    case "set": {
      const present = recordsKeys(type) ? FALSE : TRUE;
      const at = (): Entry => ({ present, value: shape.kind === "set" ? number(1n) : zeroOf(shape.value) });
      return mapping({ at, total: () => number(0n), identity: () => apply(freshOperator(NATURAL), []) });
    }
    default:
      return number(0n);
  }
}

/** Of an array that is short enough to stand for itself, so that two of them differ as keys if their elements do. */
export function speltLength(type: Type): number | undefined {
  const shape = representation(type);
  return shape.kind === "array" && shape.length <= LONGEST_KEY ? shape.length : undefined;
}

/** The integers that stand for a value, as many for each value of `type`. Ghost fields are left out, as `==` does. */
export function leavesOf(value: Value, type: Type): Term[] {
  scope().spend(1);
  switch (value.kind) {
    case "fields":
      return fieldTypes(type).flatMap((field, index) => (field.ghost ? [] : leavesOf(value.fields[index], field.type)));
    case "variant": {
      const payloads = payloadTypes(type).flatMap((types, tag) =>
        types
          .flatMap((part, index) => leavesOf(value.payloads[tag]?.[index] ?? zeroOf(part), part))
          .map((leaf) => choose(equals(value.tag, BigInt(tag)), leaf, number(0n))),
      );
      return [value.tag, ...payloads];
    }
    case "sequence": {
      const length = speltLength(type);
      if (length === undefined) return [value.identity()];
      return Array.from({ length }, (_, at) => leavesOf(value.at(number(BigInt(at))), elementType(type))).flat();
    }
    case "mapping":
      return [value.identity()];
    default:
      return [isFormula(value) ? indicator(value) : value];
  }
}

/** New variables that range over every key of a map. */
export const keyVariables = (type: Type): Term[] =>
  leavesOf(zeroOf(keyType(type)), keyType(type)).map(() => variable());

/** The identity of a collection that is made in the named way from `operands`. */
const derivedIdentity = (how: string, operands: readonly Term[]): Term =>
  apply({ key: `${how}/${operands.length}`, range: () => NATURAL }, operands);

/** Past its end it holds zeros, as its totals say: a push there changes them by what it replaces. */
export function listOf(type: Type, elements: readonly Value[]): Sequence {
  const element = elementType(type);
  const at = (index: Term): Value => {
    const place = constantOf(index);
    if (place !== undefined) return elements[Number(place)] ?? zeroOf(element);
    return elements.reduceRight((rest, value, at) => merge(equals(index, BigInt(at)), value, rest), zeroOf(element));
  };
  const counted = (count: Term, value: Value, at: number): Term =>
    choose(isIndex(number(BigInt(at)), count), value as Term, number(0n));
  const length = number(BigInt(elements.length));
  return sequence({
    length,
    at,
    totalOfFirst: (count) => add(...elements.map((value, at) => counted(count, value, at))),
    identity: () => derivedIdentity("list", [length, ...elements.flatMap((value) => leavesOf(value, element))]),
  });
}

export function repeated(type: Type, element: Value, length: Term): Sequence {
  return sequence({
    length,
    at: () => element,
    totalOfFirst: (count) => multiply(count, element as Term),
    identity: () => derivedIdentity("repeat", [length, ...leavesOf(element, elementType(type))]),
  });
}

/** With `length` one more than it was, and `index` the old length, this is a push. */
export function withElement(list: Sequence, type: Type, index: Term, value: Value, length = list.length): Sequence {
  return sequence({
    length,
    at(wanted) {
      const hit = equal(wanted, index);
      return hit === TRUE ? value : merge(hit, value, list.at(wanted));
    },
    totalOfFirst(count) {
      const change = subtract(value as Term, list.at(index) as Term);
      return add(list.totalOfFirst(count), choose(isIndex(index, count), change, number(0n)));
    },
    identity: () => derivedIdentity("put", [list.identity(), length, index, ...leavesOf(value, elementType(type))]),
  });
}

/** `length` is no more than it was. */
export function shortened(list: Sequence, length: Term): Sequence {
  return sequence({ ...list, length, identity: () => derivedIdentity("take", [list.identity(), length]) });
}

export const weightOf = ({ present, value }: Entry): Term => choose(present, value as Term, number(0n));

export function withEntry(map: Mapping, type: Type, key: readonly Term[], entry: Entry): Mapping {
  const content = (): Term[] => (representation(type).kind === "set" ? [] : leavesOf(entry.value, elementType(type)));
  return mapping({
    at(wanted) {
      const hit = allEqual(wanted, key);
      return hit === TRUE ? entry : mergeEntries(hit, entry, map.at(wanted));
    },
    total: () => add(map.total(), subtract(weightOf(entry), weightOf(map.at(key)))),
    identity: () =>
      derivedIdentity(`set${key.length}`, [map.identity(), ...key, indicator(entry.present), ...content()]),
  });
}

/** `say` is given the new variable that it is under, if there is one. */
export function forEveryIndex(length: Term, say: (index: Term, bound: readonly Term[]) => Term): Term {
  const count = constantOf(length);
  if (count !== undefined && count <= LONGEST_SPELT_OUT) {
    return all(Array.from({ length: Number(count) }, (_, index) => say(number(BigInt(index)), [])));
  }
  const index = variable(LENGTHS);
  return forall([index], implies(isIndex(index, length), say(index, [index])));
}

/** `==`. */
export function equalValues(a: Value, b: Value, type: Type): Term {
  if (a === b) return TRUE;
  scope().spend(1);
  switch (a.kind) {
    case "fields": {
      const same = (field: { type: Type; ghost: boolean }, index: number): Term =>
        field.ghost ? TRUE : equalValues(a.fields[index], (b as Fields).fields[index], field.type);
      return all(fieldTypes(type).map(same));
    }
    case "variant": {
      const other = b as Variant;
      const payloads = payloadTypes(type).map((types, tag) => {
        const [mine, theirs] = [a.payloads[tag], other.payloads[tag]];
        if (!mine || !theirs) return TRUE;
        const same = all(types.map((part, index) => equalValues(mine[index], theirs[index], part)));
        return implies(equals(a.tag, BigInt(tag)), same);
      });
      return and(equal(a.tag, other.tag), ...payloads);
    }
    case "sequence": {
      const other = b as Sequence;
      const length = constantOf(other.length) === undefined ? a.length : other.length;
      const same = (index: Term): Term => equalValues(a.at(index), other.at(index), elementType(type));
      return and(equal(a.length, other.length), forEveryIndex(length, same));
    }
    case "mapping": {
      const other = b as Mapping;
      const key = keyVariables(type);
      const [mine, theirs] = [a.at(key), other.at(key)];
      const same =
        representation(type).kind === "set" ? TRUE : equalValues(mine.value, theirs.value, elementType(type));
      return forall(key, and(iff(mine.present, theirs.present), implies(mine.present, same)));
    }
    default:
      return (isFormula(a) ? iff : equal)(a, b as Term);
  }
}
