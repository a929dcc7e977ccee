/** The ABI's JSON, as solc writes it. */
import type { AbiEntry, AbiParameter } from "../../api.ts";
import { abiComponents, abiName, canonicalType, hasPayload, signatureOf } from "../../tree/abi.ts";
import type { Actor, EntryPoint, ErrorDecl, EventDecl, NamedType } from "../../tree/declarations.ts";
import { typeName } from "../../tree/type-names.ts";
import { representation, unrefined } from "../../tree/type-structure.ts";
import type { NominalType, Type } from "../../tree/types.ts";

/** Tools make identifiers of these names, so `Option<u256>` is `Option_u256`. */
export const identifierOf = (type: NominalType): string => typeName(type).split(/\W+/).filter(Boolean).join("_");

function internalTypeOf(type: Type): string | undefined {
  const plain = unrefined(type);
  switch (plain.kind) {
    case "struct":
      return `struct ${identifierOf(plain)}`;
    case "sum":
      return `${hasPayload(plain) ? "struct" : "enum"} ${identifierOf(plain)}`;
    case "brand":
      return internalTypeOf(representation(plain));
    case "contract":
      return `contract ${plain.decl.name}`;
    default:
      return undefined;
  }
}

function parameterOf({ name, type }: NamedType): AbiParameter {
  let [element, suffix] = [type, ""];
  for (let list = representation(type); list.kind === "array" || list.kind === "vec"; list = representation(element)) {
    [element, suffix] = [list.element, `[${list.kind === "array" ? list.length : ""}]${suffix}`];
  }
  const components = abiComponents(element)?.map(parameterOf);
  const base = components ? "tuple" : canonicalType(element);
  const internalType = (internalTypeOf(element) ?? base) + suffix;
  return { ...(components && { components }), internalType, name, type: base + suffix };
}

function entryOf({ role, message }: EntryPoint): AbiEntry {
  const { abiName: name, mutability } = message;
  if (role !== "selector") return { stateMutability: mutability === "payable" ? "payable" : "nonpayable", type: role };
  const [inputs, outputs] = [message.inputs.map(parameterOf), message.outputs.map(parameterOf)];
  return { inputs, name, outputs, stateMutability: mutability, type: "function" };
}

/** One of each that the ABI can tell apart, in the order of their signatures. */
export function distinct<T extends ErrorDecl | EventDecl>(declarations: Iterable<T>): T[] {
  const known = new Map<string, T>();
  for (const declaration of declarations) {
    const topics = declaration.fields.map((field) => "indexed" in field && field.indexed).join();
    const key = signatureOf(declaration.name, declaration.fields) + topics;
    if (!known.has(key)) known.set(key, declaration);
  }
  return [...known].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, declaration]) => declaration);
}

export function abiOf(actor: Actor, errors: readonly ErrorDecl[], events: readonly EventDecl[]): AbiEntry[] {
  const inputs = actor.init.parameters.map(({ name, type }) => parameterOf({ name: abiName(name), type }));
  const stateMutability = actor.initIsPayable ? "payable" : "nonpayable";
  return [
    { inputs, stateMutability, type: "constructor" },
    ...errors.map(({ name, fields }): AbiEntry => ({ inputs: fields.map(parameterOf), name, type: "error" })),
    ...events.map(({ name, fields }): AbiEntry => {
      const parameters = fields.map((field) => ({ indexed: field.indexed, ...parameterOf(field) }));
      return { anonymous: false, inputs: parameters, name, type: "event" };
    }),
    ...actor.entryPoints.map(entryOf),
  ];
}
