/** The ABI encoding of values: a head of one part for each value, where a dynamic one leaves the offset of its tail. */
import { abiComponents } from "../tree/abi.ts";
import { memoize, representation, variantsOf } from "../tree/type-structure.ts";
import { type Type, U8 } from "../tree/types.ts";
import { joinBytes, numberToBytes, typedParts, type Value, type VariantValue, zeroValue } from "./values.ts";

export type TypedValue = readonly [Value, Type];

/** In bytes. A dynamic type has none. */
export const staticSize: (type: Type) => number | undefined = memoize((type) => {
  const shape = representation(type);
  if (shape.kind === "bytes" || shape.kind === "string" || shape.kind === "vec") return undefined;
  const parts = shape.kind === "array" ? [shape.element] : abiComponents(type)?.map((part) => part.type);
  if (parts === undefined) return 32;
  if (parts.some((part) => staticSize(part) === undefined)) return undefined;
  return headSize(parts) * (shape.kind === "array" ? shape.length : 1);
});

export function headSize(types: readonly Type[]): number {
  return types.reduce((total, type) => total + (staticSize(type) ?? 32), 0);
}

/** The members of an array, a `Vec` or whatever is a tuple in the ABI; nothing for words and bytes. */
export function abiMembers(value: Value, type: Type): readonly TypedValue[] | undefined {
  const shape = representation(type);
  if (shape.kind !== "array" && shape.kind !== "vec" && abiComponents(type) === undefined) return undefined;
  if (shape.kind !== "sum") return typedParts(value, type);
  const { tag } = value as VariantValue;
  const payloads = variantsOf(shape).flatMap((variant, index) =>
    index === tag ? typedParts(value, type) : variant.fields.map((field): TypedValue => [zeroValue(field), field]),
  );
  return [[BigInt(tag), U8], ...payloads];
}

const numberOf = (word: Value): bigint => BigInt(typeof word === "object" ? (word as VariantValue).tag : word);

export const padded = (bytes: Uint8Array): Uint8Array => joinBytes([bytes, new Uint8Array(-bytes.length & 31)]);

export function encodeValue(value: Value, type: Type): Uint8Array {
  if (value instanceof Uint8Array) return joinBytes([numberToBytes(BigInt(value.length)), padded(value)]);
  const shape = representation(type);
  const members = abiMembers(value, type);
  if (members === undefined) {
    return shape.kind === "fixedBytes"
      ? padded(numberToBytes(value as bigint, shape.size))
      : numberToBytes(numberOf(value));
  }
  const body = abiEncode(members);
  return shape.kind === "vec" ? joinBytes([numberToBytes(BigInt(members.length)), body]) : body;
}

export function abiEncode(values: readonly TypedValue[]): Uint8Array {
  let offset = headSize(values.map(([, type]) => type));
  const tails: Uint8Array[] = [];
  const heads = values.map(([value, type]) => {
    const encoded = encodeValue(value, type);
    if (staticSize(type) !== undefined) return encoded;
    tails.push(encoded);
    offset += encoded.length;
    return numberToBytes(BigInt(offset - encoded.length));
  });
  return joinBytes(heads.concat(tails));
}

/** A word takes only its own bytes, except in a list. */
export function abiEncodePacked(values: readonly TypedValue[]): Uint8Array {
  return joinBytes(
    values.map(([value, type]) => {
      if (value instanceof Uint8Array) return value;
      const members = abiMembers(value, type);
      return members ? abiEncode(members) : numberToBytes(numberOf(value), wordSize(type));
    }),
  );
}

/** How many bytes of a word its type uses. */
export function wordSize(type: Type): number {
  const shape = representation(type);
  if (shape.kind === "int") return shape.bits / 8;
  if (shape.kind === "fixedBytes") return shape.size;
  return shape.kind === "address" || shape.kind === "contract" ? 20 : 1;
}
