/** Spells a C! type three ways for a TypeScript module: the type of its values, of its ABI form, and its shape. */
import { abiComponents } from "../tree/abi.ts";
import type { FunctionDecl, NamedType } from "../tree/declarations.ts";
import { typeName } from "../tree/type-names.ts";
import { mapPart, unboundedPart } from "../tree/type-properties.ts";
import {
  argumentsOf,
  brandBase,
  isNominal,
  memoize,
  partFinder,
  partsOf,
  representation,
  variantsOf,
} from "../tree/type-structure.ts";
import { type NominalType, nominalType, type RefinedType, type Type, type TypeParameter } from "../tree/types.ts";
import type { Runtime } from "./typescript-runtime.ts";

/** viem takes a longer fixed array as a plain one. */
const MAX_TUPLE_LENGTH = 99;
/** Stands for a type of the module wherever it is not being declared. */
export interface Declarations {
  /** For use in a type. Undefined for a type that the module has no name for. */
  mention(type: Type): string | undefined;
  /** The same, for use in a value: it is declared first. */
  require(type: Type): string | undefined;
  /** The constant that tests a `where` clause. */
  validatorOf(predicate: FunctionDecl): string;
}

export const quoted = (text: string): string => JSON.stringify(text);
export const typeArguments = (items: readonly string[]): string => (items.length ? `<${items.join(", ")}>` : "");

/** The type parameters whose values `type` holds. The others are phantoms. */
export const heldParameters: (type: Type) => readonly TypeParameter[] = memoize((type) =>
  type.kind === "parameter" ? [type] : [...new Set(partsOf(type).flatMap(heldParameters))],
);

const assetPart = partFinder((type) => isNominal(type) && type.decl.ownership !== "plain");
const ambiguousPart = partFinder((type) => type.kind === "struct" && !hasKeys(abiComponents(type) ?? [], true));

/** Why no message can carry a value of `type`, if none can. */
export function whyUnsendable(type: Type): string | undefined {
  if (assetPart(type)) return "it is linear or affine";
  if (mapPart(type)) return "it lives only in state";
  if (unboundedPart(type)) return "it exists only in proofs";
  return ambiguousPart(type) && "two of its fields have the same name in the ABI";
}

function hasKeys(members: readonly NamedType[], ifEmpty: boolean): boolean {
  return members.length === 0 ? ifEmpty : new Set(members.map(({ name }) => name)).size === members.length;
}

function heldArguments({ decl, args }: NominalType): Type[] {
  const held = heldParameters(nominalType(decl, decl.parameters));
  return args.filter((_, index) => held.includes(decl.parameters[index]));
}

/** Each method has two forms: `…Of` refers to a declared type by its name, and `…Inside` spells it out. */
export class TypeSpeller {
  readonly #runtime: Runtime;
  readonly #declarations: Declarations;

  constructor(runtime: Runtime, declarations: Declarations) {
    this.#runtime = runtime;
    this.#declarations = declarations;
  }

  valueOf(type: Type): string {
    const args = (): string[] => argumentsOf(type).map((argument) => this.valueOf(argument));
    // It can only be a phantom argument, which needs no more than to differ from the others.
    if (whyUnsendable(type)) return `[${[quoted(typeName(type).replace(/<.*/, "")), ...args()].join(", ")}]`;
    const name = this.#declarations.mention(type);
    if (name === undefined) return this.valueInside(type);
    return isNominal(type) ? name + typeArguments(args()) : name;
  }

  valueInside(type: Type): string {
    const tuple = (types: readonly Type[]): string => `readonly [${types.map((it) => this.valueOf(it)).join(", ")}]`;
    switch (type.kind) {
      case "int":
        return "bigint";
      case "contract":
        return `${this.#runtime.use("$Named")}<${this.#runtime.use("$Hex")}, ${quoted(type.decl.name)}>`;
      case "array":
      case "vec":
        return `ReadonlyArray<${this.valueOf(type.element)}>`;
      case "tuple":
        return tuple(type.elements);
      case "refined":
        return this.valueOf(type.base);
      case "parameter":
        return `${type.name}$`;
      case "brand":
        return this.#unnamed(representation(type));
      case "struct": {
        const fields = (abiComponents(type) ?? []).map((it) => `  readonly ${it.name}: ${this.valueOf(it.type)};\n`);
        return fields.length === 0 ? "object" : `{\n${fields.join("")}}`;
      }
      case "sum":
        return variantsOf(type)
          .map(({ name, fields }) => {
            const payload = fields.length === 1 ? this.valueOf(fields[0]) : tuple(fields);
            return `\n  | { readonly kind: ${quoted(name)}${fields.length ? `; readonly value: ${payload}` : ""} }`;
          })
          .join("");
      default:
        return this.#elementary(type);
    }
  }

  /** A value has one name, so a brand replaces that of its base. */
  #unnamed(type: Type): string {
    return type.kind === "contract" ? this.#runtime.use("$Hex") : this.valueInside(type);
  }

  abiOf(type: Type): string {
    const name = this.#declarations.require(type);
    if (name === undefined) return this.abiInside(type);
    return `${name}$Abi${typeArguments(isNominal(type) ? heldArguments(type).map((it) => this.abiOf(it)) : [])}`;
  }

  abiInside(type: Type): string {
    switch (type.kind) {
      case "int":
        return type.bits <= 48 ? "number" : "bigint";
      case "array":
      case "vec": {
        const element = this.abiOf(type.element);
        if (type.kind === "vec" || type.length > MAX_TUPLE_LENGTH) return `Array<${element}>`;
        return `${this.#runtime.use("$Repeated")}<${element}, ${type.length}>`;
      }
      case "refined":
        return this.abiOf(type.base);
      case "brand":
        return this.abiOf(brandBase(type));
      case "parameter":
        return `${type.name}$Sent`;
      case "tuple":
      case "struct":
      case "sum": {
        const members = abiComponents(type);
        if (members === undefined) return "number";
        if (!hasKeys(members, false)) {
          return `[${members.map((it) => this.abiOf(it.type)).join(", ")}]`;
        }
        return `{ ${members.map((it) => `${it.name}: ${this.abiOf(it.type)}`).join("; ")} }`;
      }
      default:
        return this.#elementary(type);
    }
  }

  #elementary({ kind }: Type): string {
    return kind === "bool" ? "boolean" : kind === "string" ? kind : this.#runtime.use("$Hex");
  }

  shapeOf(type: Type): string {
    const name = this.#declarations.require(type);
    if (name === undefined) return this.shapeInside(type);
    const args = isNominal(type) ? heldArguments(type).map((it) => this.shapeOf(it)) : [];
    return `${name}$shape${args.length ? `(${args.join(", ")})` : ""}`;
  }

  shapeInside(type: Type): string {
    const call = (name: Parameters<Runtime["use"]>[0], ...args: (string | number | boolean)[]): string =>
      `${this.#runtime.use(name)}(${args.join(", ")})`;
    const field = (it: NamedType): string => `[${quoted(it.name)}, ${this.shapeOf(it.type)}]`;
    switch (type.kind) {
      case "bool":
      case "string":
        return this.#runtime.use(`$${type.kind}`);
      case "int":
        return call("$int", type.bits, type.signed);
      case "bytes":
        return call("$bytes");
      case "fixedBytes":
        return call("$bytes", type.size);
      case "array":
        return call("$list", this.shapeOf(type.element), type.length);
      case "vec":
        return call("$list", this.shapeOf(type.element));
      case "tuple":
        return call("$tuple", ...(abiComponents(type) ?? []).map(field));
      case "brand":
        return this.shapeOf(brandBase(type));
      case "refined":
        return call("$refined", this.shapeOf(type.base), quoted(type.refinement.text), ...this.#tests(type));
      case "parameter":
        return `${type.name}$`;
      case "struct":
        return call("$struct", ...(abiComponents(type) ?? []).map(field));
      case "sum": {
        const payloads = (abiComponents(type) ?? []).slice(1).map(field);
        const variants = variantsOf(type).map(({ name, fields }) => [
          quoted(name),
          ...payloads.splice(0, fields.length),
        ]);
        return call("$sum", ...variants.map((variant) => `[${variant.join(", ")}]`));
      }
      default:
        return this.#runtime.use("$address");
    }
  }

  #tests({ base, refinement: { range, length, predicate } }: RefinedType): string[] {
    const kind = quoted(representation(base).kind);
    return [
      range && `${this.#runtime.use("$range")}(${range.low}n, ${range.high}n)`,
      length && `${this.#runtime.use("$length")}(${kind}, ${length.low}n, ${length.high}n)`,
      predicate && this.#declarations.validatorOf(predicate),
    ].filter((test) => test !== undefined);
  }
}
