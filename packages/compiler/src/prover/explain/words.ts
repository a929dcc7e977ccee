/** A model's values, written as the source would write them. */
import { brandBase, fieldsOf, representation, unrefined, variantsOf } from "../../tree/type-structure.ts";
import type { Type } from "../../tree/types.ts";
import { scope } from "../logic/scope.ts";
import { isPositive, number, type Term } from "../logic/terms.ts";
import { elementType, keyType, leavesOf, listOf, recordsKeys, speltLength, zeroOf } from "../model/collections.ts";
import type { Named } from "../model/record.ts";
import { bytesOf, charactersOf, lengthOf } from "../model/text.ts";
import { elementKey } from "../model/unknowns.ts";
import { fields, fieldTypes, type Mapping, payloadTypes, type Value } from "../model/values.ts";
import type { Model } from "../solver/model.ts";

const MOST_ELEMENTS = 8;
const LONGEST_TEXT = 4096n;
const LETTERS = "abcdefghijklmnopqrstuvwxyz";

/** The value with the given leaves, which it takes off the list. */
function fromLeaves(type: Type, leaves: bigint[]): Value {
  const shape = representation(type);
  if (shape.kind === "tuple" || shape.kind === "struct") {
    return fields(fieldTypes(type).map((field) => (field.ghost ? zeroOf(field.type) : fromLeaves(field.type, leaves))));
  }
  const length = speltLength(type);
  if (length !== undefined)
    return listOf(
      type,
      Array.from({ length }, () => fromLeaves(elementType(type), leaves)),
    );
  const leaf = number(leaves.shift() ?? 0n);
  if (shape.kind === "sum") {
    return {
      kind: "variant",
      tag: leaf,
      payloads: payloadTypes(type).map((types) => types.map((it) => fromLeaves(it, leaves))),
    };
  }
  return shape.kind === "bool" ? isPositive(leaf) : leaf;
}

function spellNumber(value: bigint): string {
  for (const bits of [64n, 128n, 255n, 256n]) {
    const [limit, name] = bits === 255n ? [(1n << bits) - 1n, "i256::MAX"] : [(1n << bits) - 1n, `u${bits}::MAX`];
    if (value <= limit && limit - value < 1000n) return value === limit ? name : `${name} - ${limit - value}`;
  }
  return value === -(1n << 255n) ? "i256::MIN" : String(value);
}

export class Words {
  readonly model: Model;
  readonly #letters: string[];
  readonly #addresses = new Map<bigint, string>();
  readonly #texts = new Map<bigint, Uint8Array>();

  /** No address is called by one of `taken`, the names in the source. */
  constructor(model: Model, taken: ReadonlySet<string>) {
    this.model = model;
    this.#letters = [...LETTERS].filter((letter) => !taken.has(letter));
    for (const term of scope().terms.values()) {
      const bytes = bytesOf(term);
      if (bytes) this.#texts.set(model.valueOf(term), bytes);
    }
  }

  address(value: bigint): string {
    if (value === 0n) return "Address::zero()";
    const count = this.#addresses.size;
    if (!this.#addresses.has(value)) this.#addresses.set(value, this.#letters[count] ?? `address${count}`);
    return this.#addresses.get(value) as string;
  }

  /** Some text with the length that the model gives it, which differs from the others where it can. */
  bytes(text: Term): Uint8Array | undefined {
    const code = this.model.valueOf(text);
    if (!this.#texts.has(code)) {
      const stated = [lengthOf(text), charactersOf(text)].filter((size) => this.model.mentions(size));
      const length = code === 0n ? 0n : stated.length > 0 ? this.model.valueOf(stated[stated.length - 1]) : 1n;
      if (length > LONGEST_TEXT) return undefined;
      this.#texts.set(code, new Uint8Array(Number(length)).fill(LETTERS.charCodeAt(this.#texts.size % LETTERS.length)));
    }
    return this.#texts.get(code);
  }

  value(value: Value, type: Type): string {
    const shape = unrefined(type);
    const list = (values: readonly Value[], types: readonly Type[]): string =>
      values.map((part, index) => this.value(part, types[index])).join(", ");
    if (shape.kind === "brand") return `${shape.decl.name}(${this.value(value, brandBase(shape))})`;
    if (value.kind === "mapping") return "{…}";
    if (value.kind === "fields") {
      if (shape.kind !== "struct")
        return `(${list(
          value.fields,
          fieldTypes(type).map((field) => field.type),
        )})`;
      const members = fieldsOf(shape).map((field, at) => `${field.name}: ${this.value(value.fields[at], field.type)}`);
      return `${shape.decl.name} {${members.length === 0 ? "" : ` ${members.join(", ")} `}}`;
    }
    if (value.kind === "variant") {
      const tag = Number(this.model.valueOf(value.tag));
      const variant = shape.kind === "sum" ? variantsOf(shape).at(tag) : undefined;
      if (variant === undefined) return "_";
      return variant.fields.length === 0
        ? variant.name
        : `${variant.name}(${list(value.payloads[tag] ?? [], variant.fields)})`;
    }
    if (value.kind === "sequence") {
      const length = this.model.valueOf(value.length);
      const shown = Array.from({ length: Math.max(0, Math.min(Number(length), MOST_ELEMENTS)) }, (_, at) =>
        this.value(value.at(number(BigInt(at))), elementType(type)),
      );
      return `[${[...shown, ...(length > MOST_ELEMENTS ? [`… (${spellNumber(length)} in all)`] : [])].join(", ")}]`;
    }
    return this.#word(value, shape);
  }

  #word(term: Term, type: Type): string {
    const value = this.model.valueOf(term);
    switch (type.kind) {
      case "bool":
        return String(value === 1n);
      case "address":
      case "contract":
        return this.address(value);
      case "fixedBytes":
        return `0x${value.toString(16).padStart(2 * type.size, "0")}`;
      case "bytes":
      case "string": {
        const bytes = this.bytes(term);
        if (bytes === undefined || bytes.length > 40)
          return `(${spellNumber(this.model.valueOf(lengthOf(term)))} bytes)`;
        const text = Buffer.from(bytes);
        return type.kind === "string" ? JSON.stringify(text.toString()) : `hex"${text.toString("hex")}"`;
      }
      case "array":
      case "vec":
        return "[…]";
      default:
        return spellNumber(value);
    }
  }

  /** `name = value`, or for what holds a map, that of each entry which the model mentions. */
  equations({ name, type, value }: Named, onlyIfMentioned: boolean): string[] {
    if (value.kind === "mapping") return this.#entries(name, type, value);
    const shape = representation(type);
    if (value.kind === "fields" && shape.kind === "struct" && onlyIfMentioned) {
      return fieldsOf(shape).flatMap((field, at) =>
        this.equations({ name: `${name}.${field.name}`, type: field.type, value: value.fields[at] }, true),
      );
    }
    return onlyIfMentioned && !this.#isMentioned(value) ? [] : [`${name} = ${this.value(value, type)}`];
  }

  #isMentioned(value: Value): boolean {
    if (value.kind === "fields") return value.fields.some((field) => this.#isMentioned(field));
    if (value.kind === "variant") return this.model.mentions(value.tag);
    if (value.kind === "mapping") return false;
    if (value.kind !== "sequence") return this.model.mentions(value);
    return this.model.mentions(value.length) || this.#isMentioned(value.at(number(0n)));
  }

  #entries(name: string, type: Type, map: Mapping): string[] {
    const identity = map.identity();
    if (identity.kind !== "apply" || !identity.operator.key.endsWith(".identity")) return [];
    const prefix = elementKey(identity.operator.key.slice(0, -".identity".length));
    const owner = identity.args.map((arg) => this.model.valueOf(arg));
    const width = leavesOf(zeroOf(keyType(type)), keyType(type)).length;
    const keys = new Map<string, bigint[]>();
    for (const [operator, rows] of this.model.rows) {
      for (const { args } of operator.startsWith(prefix) ? rows.values() : []) {
        const key = args.slice(owner.length, owner.length + width);
        if (owner.every((value, at) => value === args[at])) keys.set(key.join(), key);
      }
    }
    return [...keys.values()].slice(0, MOST_ELEMENTS).flatMap((leaves) => {
      const { present, value } = map.at(leaves.map(number));
      const key = this.value(fromLeaves(keyType(type), [...leaves]), keyType(type));
      const isPresent = this.model.isTrue(present);
      if (representation(type).kind === "set" || (recordsKeys(type) && !isPresent))
        return [`${name}.contains(${key}) = ${isPresent}`];
      return this.equations({ name: `${name}[${key}]`, type: elementType(type), value }, true);
    });
  }
}
