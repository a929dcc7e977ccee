/** Between symbolic values and the evaluator's. */
import type { Value as Plain, VariantValue } from "../../evaluate/values.ts";
import { mapPart } from "../../tree/type-properties.ts";
import { representation } from "../../tree/type-structure.ts";
import { BOOL, type Type, U256 } from "../../tree/types.ts";
import { constantOf, FALSE, isFormula, number, type Term, TRUE } from "../logic/terms.ts";
import { elementType, keyType, leavesOf, listOf, variant, zeroOf } from "../model/collections.ts";
import type { Machine } from "../model/machine.ts";
import { literalValue } from "../model/patterns.ts";
import { contentOf } from "../model/places.ts";
import { bytesOf } from "../model/text.ts";
import { fields, fieldTypes, payloadTypes, type Value } from "../model/values.ts";
import type { Access, Observation } from "./scenario.ts";

/** Gives the value of a term, if it has one. A formula's is one or zero. */
export interface Reader {
  number(term: Term): bigint | undefined;
  bytes(text: Term): Uint8Array | undefined;
}

export const CONSTANTS: Reader = {
  number: (term) => (term === TRUE ? 1n : term === FALSE ? 0n : isFormula(term) ? undefined : constantOf(term)),
  bytes: bytesOf,
};

const LONGEST_LIST = 256n;

/** For a value that holds no map. Gives nothing if any part of it has no value. */
export function toPlain(reader: Reader, value: Value, type: Type): Plain | undefined {
  const every = (parts: (Plain | undefined)[]): Plain[] | undefined =>
    parts.includes(undefined) ? undefined : (parts as Plain[]);
  switch (value.kind) {
    case "fields":
      return every(fieldTypes(type).map((it, at) => (it.ghost ? [] : toPlain(reader, value.fields[at], it.type))));
    case "variant": {
      const tag = Number(reader.number(value.tag));
      const payload = value.payloads[tag]?.map((part, at) => toPlain(reader, part, payloadTypes(type)[tag][at]));
      const parts = payload && every(payload);
      return parts && { tag, fields: parts };
    }
    case "sequence": {
      const length = reader.number(value.length);
      if (length === undefined || length > LONGEST_LIST) return undefined;
      const element = (at: number): Plain | undefined =>
        toPlain(reader, value.at(number(BigInt(at))), elementType(type));
      return every(Array.from({ length: Number(length) }, (_, at) => element(at)));
    }
    case "mapping":
      return undefined;
    default: {
      const { kind } = representation(type);
      if (kind === "bytes" || kind === "string") return reader.bytes(value);
      const word = reader.number(value);
      return kind === "bool" && word !== undefined ? word === 1n : word;
    }
  }
}

export function fromPlain(value: Plain, type: Type): Value {
  if (typeof value !== "object" || value instanceof Uint8Array) return literalValue(value);
  if (!Array.isArray(value)) {
    const { tag, fields: payload } = value as VariantValue;
    return variant(
      type,
      tag,
      payload.map((part, at) => fromPlain(part, payloadTypes(type)[tag][at])),
    );
  }
  const { kind } = representation(type);
  if (kind === "array" || kind === "vec")
    return listOf(
      type,
      value.map((part) => fromPlain(part, elementType(type))),
    );
  return fields(fieldTypes(type).map((it, at) => (it.ghost ? zeroOf(it.type) : fromPlain(value[at], it.type))));
}

const MOST_OBSERVATIONS = 200;

/** All of the storage that has a known value, with each map at every key that the run has changed. */
export function observeState(m: Machine): Observation[] {
  const observations: Observation[] = [];
  for (const variable of m.actor?.state.filter((it) => it.kind === "storage") ?? []) {
    const observe = (value: Value, type: Type, path: readonly Access[]): void => {
      if (observations.length >= MOST_OBSERVATIONS) return;
      const inner = (part: Value, access: Access): void => observe(part, access.type, [...path, access]);
      if (!mapPart(type)) {
        const plain = toPlain(CONSTANTS, value, type);
        if (plain !== undefined) observations.push({ variable, path, expected: [plain, type] });
      } else if (value.kind === "fields") {
        fieldTypes(type).forEach(
          (it, index) => it.ghost || inner(value.fields[index], { kind: "field", index, type: it.type }),
        );
      } else if (value.kind === "sequence") {
        for (let at = 0n; at < (constantOf(value.length) ?? 0n) && at < LONGEST_LIST; at++) {
          inner(value.at(number(at)), { kind: "index", key: [at, U256], type: elementType(type) });
        }
      } else if (value.kind === "mapping") {
        const isSet = representation(type).kind === "set";
        if (isSet) inner(value.total(), { kind: "length", type: U256 });
        for (const [leaves, plain] of keysFor(m, keyType(type))) {
          const [entry, key] = [value.at(leaves), [plain, keyType(type)] as const];
          if (isSet || entry.present !== TRUE) inner(entry.present, { kind: "contains", key, type: BOOL });
          else inner(entry.value, { kind: "index", key, type: elementType(type) });
        }
      }
    };
    observe(contentOf(m, variable), variable.type, []);
  }
  return observations;
}

function keysFor(m: Machine, type: Type): [Term[], Plain][] {
  const keys = new Map<string, [Term[], Plain]>();
  for (const { value } of m.record.keys.filter((key) => representation(key.type) === representation(type))) {
    const [leaves, plain] = [leavesOf(value, type), toPlain(CONSTANTS, value, type)];
    if (plain !== undefined) keys.set(leaves.map((leaf) => leaf.id).join(), [leaves, plain]);
  }
  return [...keys.values()];
}
