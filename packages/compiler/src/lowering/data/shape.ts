/**
 * What is left of a type at run time. Brands, refinements, phantoms and ghosts are gone, and a sum type with payloads
 * is a record of its tag and every variant's fields, of which those of the other variants are always zero. That one
 * form serves memory, storage and the ABI. Shapes are interned by structure, so `id` tells all that code depends on.
 *
 * In memory a value is `words` words in a row. `Bytes` and `String` are an address and a length, and a `Vec` has a
 * capacity too. So a shape that is not `dynamic` lies in memory exactly as the ABI encodes it.
 */
import { hasPayload } from "../../tree/abi.ts";
import { hasZero } from "../../tree/type-properties.ts";
import { fieldsOf, memoize, representation, variantsOf } from "../../tree/type-structure.ts";
import type { SumType, Type } from "../../tree/types.ts";
import { type Position, packSlots } from "../storage/slots.ts";

interface Common {
  readonly id: number;
  readonly words: number;
  /** As the ABI means it. */
  readonly dynamic: boolean;
  /** It is held as separate words. Anything larger stays in memory, and is held by its address. */
  readonly small: boolean;
  /** It points to memory that can be changed in place. The text of a `String` never is. */
  readonly hasBuffers: boolean;
  /** In storage. A word may share its slot. */
  readonly slots: bigint;
}

/** Always held clean, as the ABI encodes it. */
export interface WordShape extends Common {
  readonly kind: "word";
  readonly bits: number;
  readonly signed: boolean;
  /** True of `BytesN`. */
  readonly leftAligned: boolean;
  /** How many values a `bool` or a tag has. */
  readonly count?: number;
}

export interface Member extends Position {
  readonly shape: Shape;
  /** Words before it in memory, and in the head of its record's encoding. */
  readonly word: number;
  readonly headWord: number;
}

export interface RecordShape extends Common {
  readonly kind: "record";
  readonly members: readonly Member[];
  readonly headWords: number;
  /** For a sum type, which members are each variant's fields. The tag is member 0. */
  readonly variants?: readonly (readonly number[])[];
}

export interface MapShape extends Common {
  readonly kind: "map";
  /** What a key leads to: the value, or the record `(present, value)` if the map records its keys. */
  readonly entry: Shape;
  readonly recordsKeys: boolean;
}

export type Shape =
  | WordShape
  | RecordShape
  | MapShape
  | (Common & { readonly kind: "array"; readonly element: Shape; readonly length: number })
  | (Common & { readonly kind: "vec"; readonly element: Shape })
  | (Common & { readonly kind: "bytes"; readonly isText: boolean })
  /** In storage, a `Vec` of the elements and then a map from each to its position, counted from 1. */
  | (Common & { readonly kind: "set"; readonly element: Shape });

export type ShapeOf<K extends Shape["kind"]> = Extract<Shape, { readonly kind: K }>;

const MOST_SMALL_WORDS = 8;
const STORAGE_ONLY = { words: 0, dynamic: false, small: true, hasBuffers: false } as const;
const shapes = new Map<string, Shape>();

function intern<S extends Shape>(key: string, make: () => Omit<S, "id">): S {
  let shape = shapes.get(key);
  if (shape === undefined) shapes.set(key, (shape = { ...make(), id: shapes.size } as S));
  return shape as S;
}

function wordShape(bits: number, signed = false, leftAligned = false, count?: number): WordShape {
  return intern<WordShape>(`word ${bits} ${signed} ${leftAligned} ${count}`, () => ({
    ...{ kind: "word", bits, signed, leftAligned, count },
    ...{ words: 1, dynamic: false, small: true, hasBuffers: false, slots: 1n },
  }));
}

function bytesShape(isText: boolean): ShapeOf<"bytes"> {
  return intern<ShapeOf<"bytes">>(`bytes ${isText}`, () => ({
    ...{ kind: "bytes", isText },
    ...{ words: 2, dynamic: true, small: true, hasBuffers: !isText, slots: 1n },
  }));
}

export const headWordsOf = (shape: Shape): number => (shape.dynamic ? 1 : shape.words);

export function recordShape(parts: readonly Shape[], variants?: RecordShape["variants"]): RecordShape {
  const key = `record ${parts.map(({ id }) => id).join()} ${variants?.map(({ length }) => length).join()}`;
  return intern<RecordShape>(key, () => {
    const { positions, slots } = packSlots(parts);
    let [words, headWords] = [0, 0];
    const members = parts.map((shape, index) => {
      const member = { ...positions[index], shape, word: words, headWord: headWords };
      words += shape.words;
      headWords += headWordsOf(shape);
      return member;
    });
    const small = words <= MOST_SMALL_WORDS && parts.every((part) => part.small);
    const [dynamic, hasBuffers] = [parts.some((part) => part.dynamic), parts.some((part) => part.hasBuffers)];
    return { kind: "record", members, headWords, variants, words, dynamic, small, hasBuffers, slots };
  });
}

export function vecShape(element: Shape): ShapeOf<"vec"> {
  return intern<ShapeOf<"vec">>(`vec ${element.id}`, () => ({
    ...{ kind: "vec", element },
    ...{ words: 3, dynamic: true, small: true, hasBuffers: true, slots: 1n },
  }));
}

/** How many elements of an array or a `Vec` share a slot. */
export const perSlot = (element: Shape): number => (element.kind === "word" ? Math.floor(256 / element.bits) : 1);

function arrayShape(element: Shape, length: number): Shape {
  return intern<ShapeOf<"array">>(`array ${element.id} ${length}`, () => {
    const words = length && element.words * length;
    const slots = BigInt(Math.ceil(length / perSlot(element))) * element.slots;
    const { dynamic, hasBuffers } = element;
    return { kind: "array", element, length, words, dynamic, small: words === 0, hasBuffers, slots };
  });
}

function mapShape(value: Shape, recordsKeys: boolean): MapShape {
  const entry = recordsKeys ? recordShape([FLAG, value]) : value;
  const key = `map ${value.id} ${recordsKeys}`;
  return intern<MapShape>(key, () => ({ kind: "map", entry, recordsKeys, ...STORAGE_ONLY, slots: 1n }));
}

function sumShape(type: SumType): Shape {
  const count = type.decl.variants.length;
  const parts: Shape[] = [wordShape(8, false, false, count)];
  if (!hasPayload(type)) return parts[0];
  const variants = variantsOf(type).map(({ fields }) => fields.map((field) => parts.push(shapeOf(field)) - 1));
  return recordShape(parts, variants);
}

export const FULL_WORD = wordShape(256);
export const BYTE = wordShape(8);
export const FLAG = wordShape(8, false, false, 2);
export const BYTES_SHAPE = bytesShape(false);
export const NO_SIZE = recordShape([]);

export const shapeOf: (type: Type) => Shape = memoize((type) => {
  const made = representation(type);
  switch (made.kind) {
    case "bool":
      return FLAG;
    case "int":
      return wordShape(made.bits, made.signed);
    case "address":
    case "contract":
      return wordShape(160);
    case "fixedBytes":
      return wordShape(8 * made.size, false, true);
    case "bytes":
    case "string":
      return bytesShape(made.kind === "string");
    case "array":
      return arrayShape(shapeOf(made.element), made.length);
    case "vec":
      return vecShape(shapeOf(made.element));
    case "map":
      return mapShape(shapeOf(made.value), !hasZero(made.value));
    case "set": {
      const element = shapeOf(made.element);
      return intern<ShapeOf<"set">>(`set ${element.id}`, () => ({ kind: "set", element, ...STORAGE_ONLY, slots: 2n }));
    }
    case "tuple":
      return recordShape(made.elements.map(shapeOf));
    case "struct":
      return recordShape(fieldsOf(made).map((field) => (field.ghost ? NO_SIZE : shapeOf(field.type))));
    case "sum":
      return sumShape(made);
    case "unbounded":
    case "never":
      return NO_SIZE;
    case "parameter":
    case "error":
      throw new Error(`a type of kind ${made.kind} reached lowering`);
  }
});

export const tupleShape = (fields: readonly { readonly type: Type }[]): RecordShape =>
  recordShape(fields.map(({ type }) => shapeOf(type)));

/** Narrows a shape whose kind the typed tree guarantees. */
export function shapeAs<K extends Shape["kind"]>(shape: Shape, ...kinds: K[]): ShapeOf<K> {
  if (!kinds.includes(shape.kind as K)) throw new Error(`expected ${kinds.join(" or ")}, but found ${shape.kind}`);
  return shape as ShapeOf<K>;
}

/** The word that holds a literal's number. */
export function wordFor(shape: WordShape, number: bigint): bigint {
  return BigInt.asUintN(256, shape.leftAligned ? number << BigInt(256 - shape.bits) : number);
}
