/**
 * Symbolic values. A word or a text is a term. A collection is a function from keys to values, which a write wraps in
 * a test of the key, so the solvers need no theory of arrays and two keys are equal unless shown otherwise.
 */
import { fieldsOf, representation, variantsOf } from "../../tree/type-structure.ts";
import type { Type } from "../../tree/types.ts";
import { scope } from "../logic/scope.ts";
import { choose, chooseFormula, FALSE, isFormula, type Term, TRUE } from "../logic/terms.ts";

/** A tuple or a struct, ghost fields included. */
export interface Fields {
  readonly kind: "fields";
  readonly fields: readonly Value[];
}

export interface Variant {
  readonly kind: "variant";
  readonly tag: Term;
  /** By tag. A tag that it is known not to have may have none. */
  readonly payloads: readonly (readonly Value[] | undefined)[];
}

/** An array or a `Vec`. */
export interface Sequence {
  readonly kind: "sequence";
  readonly length: Term;
  /** It means nothing out of range. */
  readonly at: (index: Term) => Value;
  /** The total of the first `count` elements, which are integers. */
  readonly totalOfFirst: (count: Term) => Term;
  /** A number that stands for its content, as a text's does. */
  readonly identity: () => Term;
}

export interface Entry {
  /** Always true where the map does not record its keys. */
  readonly present: Term;
  readonly value: Value;
}

/** A `Map`, or a `Set` as a map from its members to one. */
export interface Mapping {
  readonly kind: "mapping";
  readonly at: (key: readonly Term[]) => Entry;
  /** Of the values that are present, which are integers. */
  readonly total: () => Term;
  readonly identity: () => Term;
}

export type Value = Term | Fields | Variant | Sequence | Mapping;

export const fields = (values: readonly Value[]): Fields => ({ kind: "fields", fields: values });
export const UNIT = fields([]);

export const isTerm = (value: Value): value is Term => "id" in value;

/** Of a tuple or a struct. */
export function fieldTypes(type: Type): readonly { readonly type: Type; readonly ghost: boolean }[] {
  const shape = representation(type);
  if (shape.kind === "struct") return fieldsOf(shape);
  return shape.kind === "tuple" ? shape.elements.map((element) => ({ type: element, ghost: false })) : [];
}

export function payloadTypes(type: Type): readonly (readonly Type[])[] {
  const shape = representation(type);
  return shape.kind === "sum" ? variantsOf(shape).map((variant) => variant.fields) : [];
}

/** Without this, reading through a chain of joins would take time exponential in its length. */
function remembered<A extends Term | readonly Term[] | void, R>(compute: (argument: A) => R): (argument: A) => R {
  const known = new Map<string, R>();
  return (argument) => {
    const name = [argument ?? []].flat().reduce((text: string, term) => `${text} ${(term as Term).id}`, "");
    let result = known.get(name);
    if (result === undefined) {
      scope().spend(1);
      known.set(name, (result = compute(argument)));
    }
    return result;
  };
}

export function sequence({ length, at, totalOfFirst, identity }: Omit<Sequence, "kind">): Sequence {
  const lazy = {
    at: remembered(at),
    totalOfFirst: remembered(totalOfFirst),
    identity: remembered<void, Term>(identity),
  };
  return { kind: "sequence", length, ...lazy };
}

export function mapping({ at, total, identity }: Omit<Mapping, "kind">): Mapping {
  const [lazyTotal, lazyIdentity] = [total, identity].map((compute) => remembered<void, Term>(compute));
  return { kind: "mapping", at: remembered(at), total: lazyTotal, identity: lazyIdentity };
}

export function mergeEntries(condition: Term, a: Entry, b: Entry): Entry {
  return { present: chooseFormula(condition, a.present, b.present), value: merge(condition, a.value, b.value) };
}

/** `a` if `condition`, else `b`. They are of one type. */
export function merge(condition: Term, a: Value, b: Value): Value {
  if (a === b || condition === TRUE) return a;
  if (condition === FALSE) return b;
  const each = (as: readonly Value[], bs: readonly Value[]): Value[] =>
    as.map((part, index) => merge(condition, part, bs[index]));
  scope().spend(1);
  switch (a.kind) {
    case "fields":
      return fields(each(a.fields, (b as Fields).fields));
    case "variant": {
      const other = b as Variant;
      const payloads = a.payloads.map((mine, tag) => {
        const theirs = other.payloads[tag];
        return mine && theirs ? each(mine, theirs) : (mine ?? theirs);
      });
      return { kind: "variant", tag: choose(condition, a.tag, other.tag), payloads };
    }
    case "sequence": {
      const other = b as Sequence;
      return sequence({
        length: choose(condition, a.length, other.length),
        at: (index) => merge(condition, a.at(index), other.at(index)),
        totalOfFirst: (count) => choose(condition, a.totalOfFirst(count), other.totalOfFirst(count)),
        identity: () => choose(condition, a.identity(), other.identity()),
      });
    }
    case "mapping": {
      const other = b as Mapping;
      return mapping({
        at: (key) => mergeEntries(condition, a.at(key), other.at(key)),
        total: () => choose(condition, a.total(), other.total()),
        identity: () => choose(condition, a.identity(), other.identity()),
      });
    }
    default:
      return (isFormula(a) ? chooseFormula : choose)(condition, a, b as Term);
  }
}
