/** How C! names and types appear in the ABI. */
import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { NamedType } from "./declarations.ts";
import { typeName } from "./type-names.ts";
import { fieldsOf, memoize, representation, variantsOf } from "./type-structure.ts";
import { type SumType, type Type, U8 } from "./types.ts";

/** `total_supply` and `TotalSupply` are both `totalSupply`. A name of several letters, all capitals, is kept. */
export function abiName(name: string): string {
  if (/[A-Z].*[A-Z]/.test(name) && !/[a-z]/.test(name)) return name;
  const joined = name.replace(/(?<=[^_])_([A-Za-z0-9])/g, (_, letter: string) => letter.toUpperCase());
  return joined.charAt(0).toLowerCase() + joined.slice(1);
}

export function hasPayload(type: SumType): boolean {
  return type.decl.variants.some((variant) => variant.fields.length > 0);
}

/** The members of a type that is a tuple in the ABI: a struct, a tuple, or a sum type with payloads. */
export const abiComponents = memoize((type: Type): readonly NamedType[] | undefined => {
  const shape = representation(type);
  // Solidity has no unnamed members, so tools such as typechain write broken code for them.
  if (shape.kind === "tuple") return shape.elements.map((element, index) => ({ name: `_${index}`, type: element }));
  if (shape.kind === "struct") {
    return fieldsOf(shape).flatMap((field) => (field.ghost ? [] : [{ name: abiName(field.name), type: field.type }]));
  }
  if (shape.kind !== "sum" || !hasPayload(shape)) return undefined;
  const payloads = variantsOf(shape).flatMap(({ name, fields }) =>
    fields.map((field, index) => ({ name: abiName(name) + (fields.length > 1 ? `_${index}` : ""), type: field })),
  );
  return [{ name: "tag", type: U8 }, ...payloads];
});

/** As a signature spells it: `(uint256,address)[]`. */
export const canonicalType: (type: Type) => string = memoize((type) => {
  const components = abiComponents(type);
  if (components !== undefined) return signatureOf("", components);
  const shape = representation(type);
  switch (shape.kind) {
    case "bool":
    case "address":
    case "bytes":
    case "string":
      return shape.kind;
    case "contract":
      return "address";
    case "int":
      return `${shape.signed ? "int" : "uint"}${shape.bits}`;
    case "fixedBytes":
      return `bytes${shape.size}`;
    case "sum":
      return "uint8";
    case "array":
      return `${canonicalType(shape.element)}[${shape.length}]`;
    case "vec":
      return `${canonicalType(shape.element)}[]`;
    default:
      // Typing refuses these at every boundary; the name only serves its messages.
      return typeName(shape);
  }
});

export function signatureOf(name: string, fields: readonly NamedType[]): string {
  return `${name}(${fields.map((field) => canonicalType(field.type)).join(",")})`;
}

/** An event's first topic. */
export function signatureHash(signature: string): bigint {
  return BigInt(`0x${bytesToHex(keccak_256(utf8ToBytes(signature)))}`);
}

export function selectorOf(signature: string): number {
  return Number(signatureHash(signature) >> 224n);
}
