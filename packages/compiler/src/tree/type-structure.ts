/** Looking inside types, and rebuilding them. */
import {
  arrayType,
  type BrandType,
  type Field,
  mapType,
  type NominalType,
  nominalType,
  refinedType,
  setType,
  type StructType,
  type SumType,
  tupleType,
  type Type,
  type TypeParameter,
  type Variant,
  vecType,
} from "./types.ts";

export type Substitution = ReadonlyMap<TypeParameter, Type>;

export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}

/** The types that `type` is written from, phantom arguments included. */
export function argumentsOf(type: Type): readonly Type[] {
  switch (type.kind) {
    case "array":
    case "vec":
    case "set":
      return [type.element];
    case "map":
      return [type.key, type.value];
    case "tuple":
      return type.elements;
    case "refined":
      return [type.base];
    case "struct":
    case "sum":
    case "brand":
      return type.args;
    default:
      return [];
  }
}

/** `type`, with `args` in place of `argumentsOf(type)`. */
export function withArguments(type: Type, args: readonly Type[]): Type {
  switch (type.kind) {
    case "array":
      return arrayType(args[0], type.length);
    case "vec":
      return vecType(args[0]);
    case "set":
      return setType(args[0]);
    case "map":
      return mapType(args[0], args[1]);
    case "tuple":
      return tupleType(args);
    case "refined":
      return refinedType(args[0], type.refinement, type.name);
    case "struct":
    case "sum":
    case "brand":
      return nominalType(type.decl, args);
    default:
      return type;
  }
}

export const mentionsParameter: (type: Type) => boolean = memoize(
  (type) => type.kind === "parameter" || argumentsOf(type).some(mentionsParameter),
);

export function substitute(type: Type, substitution: Substitution): Type {
  if (!mentionsParameter(type)) return type;
  if (type.kind === "parameter") return substitution.get(type) ?? type;
  return withArguments(
    type,
    argumentsOf(type).map((argument) => substitute(argument, substitution)),
  );
}

export function bindParameters(parameters: readonly TypeParameter[], args: readonly Type[]): Substitution {
  return new Map(parameters.map((parameter, index) => [parameter, args[index]]));
}

const applyArguments = (owner: NominalType, member: Type): Type =>
  substitute(member, bindParameters(owner.decl.parameters, owner.args));

/** Ghost fields included. A field's index is its place in this list. */
export const fieldsOf = memoize((type: StructType): readonly Field[] =>
  type.decl.fields.map((field) => ({ ...field, type: applyArguments(type, field.type) })),
);

export const variantsOf = memoize((type: SumType): readonly Variant[] =>
  type.decl.variants.map((variant) => ({
    ...variant,
    fields: variant.fields.map((field) => applyArguments(type, field)),
  })),
);

export function brandBase(type: BrandType): Type {
  return applyArguments(type, type.decl.base);
}

/** Without the refinements on the outside. */
export function unrefined(type: Type): Exclude<Type, { kind: "refined" }> {
  while (type.kind === "refined") type = type.base;
  return type;
}

export type Representation = Exclude<Type, { kind: "refined" | "brand" }>;

/** Without the refinements and brands on the outside: what the value is made of. */
export function representation(type: Type): Representation {
  const plain = unrefined(type);
  return plain.kind === "brand" ? representation(brandBase(plain)) : plain;
}

/** The types of what a value of `type` directly holds at run time: no phantoms and no ghost fields. */
export function partsOf(type: Type): readonly Type[] {
  switch (type.kind) {
    case "struct":
      return fieldsOf(type).flatMap((field) => (field.ghost ? [] : [field.type]));
    case "sum":
      return variantsOf(type).flatMap((variant) => variant.fields);
    case "brand":
      return [brandBase(type)];
    default:
      return argumentsOf(type);
  }
}

/** Makes a search for the first type, in a type or among its parts at any depth, that passes `test`. */
export function partFinder(test: (type: Type) => boolean): (type: Type) => Type | undefined {
  const find: (type: Type) => Type | undefined = memoize((type) => {
    if (test(type)) return type;
    for (const part of partsOf(type)) {
      const found = find(part);
      if (found !== undefined) return found;
    }
    return undefined;
  });
  return find;
}

export function isNominal(type: Type): type is NominalType {
  return type.kind === "struct" || type.kind === "sum" || type.kind === "brand";
}
