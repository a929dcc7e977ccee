import { memoize } from "./type-structure.ts";
import type { Type } from "./types.ts";

const LONGEST_NAME = 200;

/** As it is written in source, for messages. Long names are cut short, so this is no key. */
export const typeName: (type: Type) => string = memoize((type) => {
  const name = spell(type);
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name;
});

function spell(type: Type): string {
  const list = (types: readonly Type[]): string => types.map(typeName).join(", ");
  switch (type.kind) {
    case "bool":
      return "bool";
    case "int":
      return `${type.signed ? "i" : "u"}${type.bits}`;
    case "unbounded":
      return "Int";
    case "address":
      return "Address";
    case "fixedBytes":
      return `Bytes${type.size}`;
    case "bytes":
      return "Bytes";
    case "string":
      return "String";
    case "array":
      return `[${typeName(type.element)}; ${type.length}]`;
    case "vec":
      return `Vec<${typeName(type.element)}>`;
    case "set":
      return `Set<${typeName(type.element)}>`;
    case "map":
      return `Map<${list([type.key, type.value])}>`;
    case "tuple":
      return `(${list(type.elements)}${type.elements.length === 1 ? "," : ""})`;
    case "struct":
    case "sum":
    case "brand":
      return type.args.length === 0 ? type.decl.name : `${type.decl.name}<${list(type.args)}>`;
    case "refined":
      return type.name ?? `${typeName(type.base)}{${type.refinement.text}}`;
    case "contract":
      return type.decl.name;
    case "parameter":
      return type.name;
    case "never":
      return "!";
    case "error":
      return "_";
  }
}
