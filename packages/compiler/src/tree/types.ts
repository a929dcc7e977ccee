/**
 * Types. They are interned, so one type is one object: compare with `===`, and memoize in a `WeakMap`.
 * Build them only with the functions in this file.
 */
import type { Span } from "../diagnostics/span.ts";
import type { FunctionDecl, InterfaceDecl } from "./declarations.ts";

export interface IntType {
  readonly kind: "int";
  readonly bits: number;
  readonly signed: boolean;
}
export interface StructType {
  readonly kind: "struct";
  readonly decl: StructDecl;
  readonly args: readonly Type[];
}
export interface SumType {
  readonly kind: "sum";
  readonly decl: SumDecl;
  readonly args: readonly Type[];
}
export interface BrandType {
  readonly kind: "brand";
  readonly decl: BrandDecl;
  readonly args: readonly Type[];
}
/** `base` may be refined in turn, and so may the types inside it. */
export interface RefinedType {
  readonly kind: "refined";
  readonly base: Type;
  readonly refinement: Refinement;
  /** The alias that it was declared under, for messages. */
  readonly name?: string;
}
export type NominalType = StructType | SumType | BrandType;

export type Type =
  | IntType
  | NominalType
  | RefinedType
  | TypeParameter
  | { readonly kind: "bool" }
  /** `Int`: unbounded, and found only in specifications and ghost code. */
  | { readonly kind: "unbounded" }
  | { readonly kind: "address" }
  | { readonly kind: "fixedBytes"; readonly size: number }
  | { readonly kind: "bytes" }
  | { readonly kind: "string" }
  | { readonly kind: "array"; readonly element: Type; readonly length: number }
  | { readonly kind: "vec"; readonly element: Type }
  | { readonly kind: "map"; readonly key: Type; readonly value: Type }
  | { readonly kind: "set"; readonly element: Type }
  | { readonly kind: "tuple"; readonly elements: readonly Type[] }
  /** An address that speaks an interface or a contract. */
  | { readonly kind: "contract"; readonly decl: InterfaceDecl }
  /** Of an expression that never gives a value. It may stand where any type is expected. */
  | { readonly kind: "never" }
  /** Stands in after a reported mistake. No stage after typing sees it. */
  | { readonly kind: "error" };

/** Each bound implies those before it. */
export const BOUNDS = ["Drop", "Copy", "Eq", "Num"] as const;
export type Bound = (typeof BOUNDS)[number];

export interface TypeParameter {
  readonly kind: "parameter";
  readonly name: string;
  readonly bound?: Bound;
}

/** Both ends are included. */
export interface Interval {
  readonly low: bigint;
  readonly high: bigint;
}

/** A value meets every clause that is present, tested in this order. */
export interface Refinement {
  readonly range?: Interval;
  /** Of `.len()`, so characters for a `String`. */
  readonly length?: Interval;
  /** `fn(it: borrow Base) -> bool`, free of effects. A value meets it if it returns true without reverting. */
  readonly predicate?: FunctionDecl;
  /** The clauses as messages show them. */
  readonly text: string;
  admitsZero(): boolean;
}

export type Ownership = "plain" | "affine" | "linear";

interface TypeDeclBase {
  readonly name: string;
  /** Of its name. */
  readonly span: Span;
  readonly doc?: string;
  readonly isPublic: boolean;
  readonly parameters: readonly TypeParameter[];
  /** As declared. `ownershipOf` adds what its parts demand. */
  readonly ownership: Ownership;
  /** True of linear and affine types too. */
  readonly opaque: boolean;
  readonly noStore: boolean;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  /** A ghost field has no size, and `==`, the ABI and the layout leave it out. */
  readonly ghost: boolean;
  readonly span: Span;
}
export interface Variant {
  readonly name: string;
  readonly fields: readonly Type[];
  /** As written, or empty. They name the arguments of the error that the variant may become. */
  readonly fieldNames?: readonly string[];
  readonly span: Span;
}

/** The members of these three mention `parameters`. Read them with `fieldsOf`, `variantsOf` and `brandBase`. */
export interface StructDecl extends TypeDeclBase {
  readonly kind: "struct";
  fields: readonly Field[];
}
export interface SumDecl extends TypeDeclBase {
  readonly kind: "sum";
  variants: readonly Variant[];
  /** Marks the prelude's `Option` and `Result`. */
  readonly role?: "Option" | "Result";
}
export interface BrandDecl extends TypeDeclBase {
  readonly kind: "brand";
  base: Type;
}
export type TypeDecl = StructDecl | SumDecl | BrandDecl;

/** A variant's tag is its place in the declaration. */
export const TAGS = { None: 0, Some: 1, Ok: 0, Err: 1 } as const;

/** A trie with weak edges, so that a type is forgotten together with the program that declared its parts. */
interface Shelf {
  readonly deeper: WeakMap<object, Shelf>;
  readonly types: Map<string, Type>;
}
const newShelf = (): Shelf => ({ deeper: new WeakMap(), types: new Map() });
const rootShelf = newShelf();

function intern<T extends Type>(parts: readonly object[], detail: string, type: T): T {
  let shelf = rootShelf;
  for (const part of parts) {
    let next = shelf.deeper.get(part);
    if (next === undefined) shelf.deeper.set(part, (next = newShelf()));
    shelf = next;
  }
  const key = type.kind + detail;
  const known = shelf.types.get(key);
  if (known !== undefined) return known as T;
  shelf.types.set(key, type);
  return type;
}

export const intType = (bits: number, signed: boolean): IntType =>
  intern([], `${signed ? "i" : "u"}${bits}`, { kind: "int", bits, signed });
export const fixedBytesType = (size: number): Type => intern([], `${size}`, { kind: "fixedBytes", size });
export const arrayType = (element: Type, length: number): Type =>
  intern([element], `${length}`, { kind: "array", element, length });
export const vecType = (element: Type): Type => intern([element], "", { kind: "vec", element });
export const setType = (element: Type): Type => intern([element], "", { kind: "set", element });
export const mapType = (key: Type, value: Type): Type => intern([key, value], "", { kind: "map", key, value });
export const tupleType = (elements: readonly Type[]): Type => intern(elements, "", { kind: "tuple", elements });
export const contractType = (decl: InterfaceDecl): Type => intern([decl], "", { kind: "contract", decl });
export const refinedType = (base: Type, refinement: Refinement, name?: string): RefinedType =>
  intern([refinement, base], name ?? "", { kind: "refined", base, refinement, name });
export const nominalType = (decl: TypeDecl, args: readonly Type[]): NominalType =>
  intern([decl, ...args], "", { kind: decl.kind, decl, args } as NominalType);

export const BOOL: Type = { kind: "bool" };
export const UNBOUNDED: Type = { kind: "unbounded" };
export const ADDRESS: Type = { kind: "address" };
export const BYTES: Type = { kind: "bytes" };
export const STRING: Type = { kind: "string" };
export const NEVER: Type = { kind: "never" };
export const ERROR: Type = { kind: "error" };
export const UNIT = tupleType([]);
export const U8 = intType(8, false);
export const U256 = intType(256, false);
export const HASH = fixedBytesType(32);

export function boundsOf(type: IntType): Interval {
  const values = 1n << BigInt(type.bits);
  return type.signed ? { low: -values / 2n, high: values / 2n - 1n } : { low: 0n, high: values - 1n };
}
