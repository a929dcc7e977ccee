/**
 * A value as the compiler holds it: where its words are, rather than the words themselves. Reading a place moves no
 * data, so arguments are used where they lie in calldata and a reply is encoded straight from storage. Whoever needs
 * a value to last, or to be its own, asks `copy.ts`, which goes by the value's tenure.
 */
import type { Value } from "../../ir/index.ts";
import { NO_SIZE, type Shape } from "./shape.ts";

/** All but `memory` hold ABI encodings that are valid and never change. A `buffer` is one that lies in memory. */
export type Space = "memory" | "buffer" | "calldata" | "code";

/**
 * Who else can reach some memory, at any depth.
 * - `fresh`: nobody.
 * - `frozen`: others may, but nobody changes it while the current function runs.
 * - `live`: it belongs to a variable that may change.
 */
export type Tenure = "fresh" | "frozen" | "live";

export interface Word {
  readonly form: "word";
  readonly shape: Shape;
  readonly word: Value;
}

/** A record whose parts each lie anywhere. One of no size may leave them out. */
export interface Parts {
  readonly form: "parts";
  readonly shape: Shape;
  readonly parts: readonly Datum[];
}

/** The elements of a `Vec`, or some bytes. */
export interface Slice {
  readonly form: "slice";
  readonly shape: Shape;
  readonly space: Space;
  readonly tenure: Tenure;
  readonly start: Value;
  readonly length: Value;
  /** Without it, there is no room to spare. */
  readonly capacity?: Value;
  /** The bytes of a literal. */
  readonly constant?: Uint8Array;
}

/** Anything, at an address. */
export interface Located {
  readonly form: "located";
  readonly shape: Shape;
  readonly space: Space;
  readonly tenure: Tenure;
  readonly address: Value;
}

/** Always live. */
export interface Stored {
  readonly form: "stored";
  readonly shape: Shape;
  readonly slot: Value;
  /** For a word that shares its slot, the bits below it. */
  readonly shift?: Value;
}

export type Datum = Word | Parts | Slice | Located | Stored;

export const wordDatum = (shape: Shape, word: Value): Word => ({ form: "word", shape, word });
export const partsDatum = (shape: Shape, parts: readonly Datum[]): Parts => ({ form: "parts", shape, parts });
export const stored = (shape: Shape, slot: Value, shift?: Value): Stored => ({ form: "stored", shape, slot, shift });
export const NOTHING = partsDatum(NO_SIZE, []);

export function located(shape: Shape, space: Space, address: Value, tenure: Tenure = "frozen"): Located {
  return { form: "located", shape, space: space === "buffer" && !shape.dynamic ? "memory" : space, tenure, address };
}

export function memorySlice(shape: Shape, start: Value, length: Value, tenure: Tenure, capacity?: Value): Slice {
  return { form: "slice", shape, space: "memory", tenure, start, length, capacity };
}

/** The ways in which running some code can spoil a datum that was read before it, as bits. */
export const [CHANGES_MEMORY, CHANGES_STORAGE] = [1, 2];

/** The changes that would show in `datum`. */
export function exposureOf(datum: Datum): number {
  if (datum.form === "parts") return datum.parts.reduce((all, part) => all | exposureOf(part), 0);
  if (datum.form === "stored") return CHANGES_STORAGE;
  return datum.form !== "word" && datum.tenure === "live" && mayChange(datum) ? CHANGES_MEMORY : 0;
}

const mayChange = (datum: Slice | Located): boolean =>
  datum.space === "memory" && (datum.form === "located" || datum.shape.hasBuffers);

/** Whether whoever holds `datum` may change its memory in place. */
export function isFresh(datum: Datum): boolean {
  if (datum.form === "parts") return datum.parts.every(isFresh);
  if (datum.form === "word" || datum.form === "stored") return datum.form === "word";
  return datum.space === "memory" && (datum.tenure === "fresh" || !mayChange(datum));
}

export function changeTenure(datum: Datum, from: Tenure, to: Tenure): Datum {
  if (datum.form === "word" || datum.form === "stored") return datum;
  if (datum.form !== "parts") return datum.tenure === from ? { ...datum, tenure: to } : datum;
  const parts = datum.parts.map((part) => changeTenure(part, from, to));
  return partsDatum(datum.shape, parts);
}

/** How many words hold a value in its standard form: its own if it is small, or else its address. */
export const handleSize = (shape: Shape): number => (shape.small ? shape.words : 1);

/** The datum whose standard form is `words`. */
export function fromWords(shape: Shape, words: readonly Value[], tenure: Tenure): Datum {
  if (!shape.small) return located(shape, "memory", words[0], tenure);
  if (shape.words === 0) return partsDatum(shape, []);
  if (shape.kind === "word") return wordDatum(shape, words[0]);
  if (shape.kind !== "record") return memorySlice(shape, words[0], words[1], tenure, words.at(2));
  const parts = shape.members.map((member) => fromWords(member.shape, words.slice(member.word), tenure));
  return partsDatum(shape, parts);
}

/** Of a datum that is in its standard form. */
export function toWords(datum: Datum): Value[] {
  if (datum.form === "parts") return datum.parts.flatMap(toWords);
  const words = operandsOf(datum);
  return datum.form === "slice" && datum.shape.kind === "vec" ? [...words, datum.capacity ?? datum.length] : words;
}

/** What a function must be passed in order to read `datum` where it lies. */
export function operandsOf(datum: Datum): Value[] {
  switch (datum.form) {
    case "word":
      return [datum.word];
    case "parts":
      return datum.parts.flatMap(operandsOf);
    case "slice":
      return [datum.start, datum.length];
    case "located":
      return [datum.address];
    case "stored":
      return datum.shift ? [datum.slot, datum.shift] : [datum.slot];
  }
}

/** All that code which reads `datum` depends on, besides its operands. */
export function signatureOf(datum: Datum): string {
  if (datum.form === "parts") return `${datum.shape.id}(${datum.parts.map(signatureOf).join()})`;
  const where = datum.form === "word" ? "" : datum.form === "stored" ? datum.shift !== undefined : datum.space;
  return `${datum.shape.id}${datum.form}${where}`;
}

/** `datum` as a function sees it, which takes each of its operands from `next`. */
export function received(datum: Datum, next: () => Value, tenure: Tenure): Datum {
  const { shape } = datum;
  switch (datum.form) {
    case "word":
      return wordDatum(shape, next());
    case "parts": {
      const parts = datum.parts.map((part) => received(part, next, tenure));
      return partsDatum(shape, parts);
    }
    case "slice":
      return { form: "slice", shape, space: datum.space, tenure, start: next(), length: next() };
    case "located":
      return located(shape, datum.space, next(), tenure);
    case "stored":
      return stored(shape, next(), datum.shift && next());
  }
}
