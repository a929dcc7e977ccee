/** The storage layout, in solc's format. A type that Solidity lacks is shown as the struct that it is laid out as. */
import type { StorageEntry, StorageLayout, StorageType } from "../../api.ts";
import { abiComponents, canonicalType, hasPayload } from "../../tree/abi.ts";
import type { Actor, NamedType } from "../../tree/declarations.ts";
import { hasZero } from "../../tree/type-properties.ts";
import { fieldsOf, representation, type Representation } from "../../tree/type-structure.ts";
import { BOOL, mapType, type Type, U256, vecType } from "../../tree/types.ts";
import { shapeOf } from "../data/shape.ts";
import { packSlots } from "../storage/slots.ts";
import { identifierOf } from "./abi.ts";
import { fullName } from "./state.ts";

class LayoutReport {
  readonly types = new Map<string, StorageType>();
  private readonly contract: string;
  private readonly ids = new Map<Type, string>();
  private numbered = 0;

  constructor(contract: string) {
    this.contract = contract;
  }

  entriesOf(members: readonly NamedType[]): StorageEntry[] {
    const sized = members.filter(({ type }) => shapeOf(type).slots > 0n);
    const { positions } = packSlots(sized.map(({ type }) => shapeOf(type)));
    return sized.map(({ name, type }, index) => ({
      astId: ++this.numbered,
      contract: this.contract,
      label: name,
      offset: positions[index].shift / 8,
      slot: `${positions[index].slot}`,
      type: this.idOf(type),
    }));
  }

  private idOf(type: Type): string {
    const made = representation(type);
    const id = this.ids.get(made) ?? this.describe(made);
    this.ids.set(made, id);
    return id;
  }

  private add(id: string, type: StorageType): string {
    this.types.set(id, type);
    return id;
  }

  private labelOf(id: string): string {
    return this.types.get(id)?.label ?? id;
  }

  private struct(name: string, members: readonly NamedType[]): string {
    const id = `t_struct(${name})${++this.numbered}_storage`;
    const numberOfBytes = `${32n * packSlots(members.map(({ type }) => shapeOf(type))).slots}`;
    return this.add(id, {
      encoding: "inplace",
      label: `struct ${name}`,
      members: this.entriesOf(members),
      numberOfBytes,
    });
  }

  private mapping(keyType: Type, valueType: Type): string {
    const { kind } = representation(keyType);
    const key =
      kind === "string" || kind === "bytes"
        ? this.add(`t_${kind}_memory_ptr`, { encoding: "bytes", label: kind, numberOfBytes: "32" })
        : this.idOf(keyType);
    const entry = [
      { name: "present", type: BOOL },
      { name: "value", type: valueType },
    ];
    const value = hasZero(valueType) ? this.idOf(valueType) : this.struct("Entry", entry);
    const label = `mapping(${this.labelOf(key)} => ${this.labelOf(value)})`;
    return this.add(`t_mapping(${key},${value})`, { encoding: "mapping", key, label, numberOfBytes: "32", value });
  }

  private describe(type: Representation): string {
    const shape = shapeOf(type);
    const numberOfBytes = `${shape.kind === "word" ? shape.bits / 8 : 32n * shape.slots}`;
    const word = (id: string, label: string): string => this.add(id, { encoding: "inplace", label, numberOfBytes });
    switch (type.kind) {
      case "bytes":
      case "string":
        return this.add(`t_${type.kind}_storage`, { encoding: "bytes", label: type.kind, numberOfBytes });
      case "array":
      case "vec": {
        const base = this.idOf(type.element);
        const length = type.kind === "array" ? `${type.length}` : "";
        const [encoding, label] = [length ? "inplace" : "dynamic_array", `${this.labelOf(base)}[${length}]`] as const;
        return this.add(`t_array(${base})${length || "dyn"}_storage`, { base, encoding, label, numberOfBytes });
      }
      case "map":
        return this.mapping(type.key, type.value);
      case "set":
        return this.struct("Set", [
          { name: "values", type: vecType(type.element) },
          { name: "positions", type: mapType(type.element, U256) },
        ]);
      case "tuple": {
        const members = type.elements.map((element, index) => ({ name: `_${index}`, type: element }));
        return this.struct("Tuple", members);
      }
      case "struct": {
        const members = fieldsOf(type).filter((field) => !field.ghost);
        return this.struct(identifierOf(type), members);
      }
      case "sum":
        if (hasPayload(type)) return this.struct(identifierOf(type), abiComponents(type) ?? []);
        return word(`t_enum(${identifierOf(type)})${++this.numbered}`, `enum ${identifierOf(type)}`);
      case "contract":
        return word(`t_contract(${type.decl.name})${++this.numbered}`, `contract ${type.decl.name}`);
      default:
        return word(`t_${canonicalType(type)}`, canonicalType(type));
    }
  }
}

export function storageLayoutOf(actor: Actor): StorageLayout {
  const report = new LayoutReport(`${actor.span.file.path}:${actor.name}`);
  const variables = actor.state.filter(({ kind }) => kind === "storage");
  const storage = report.entriesOf(variables.map((variable) => ({ name: fullName(variable), type: variable.type })));
  const types = [...report.types].sort(([a], [b]) => (a < b ? -1 : 1));
  return { storage, types: storage.length === 0 ? null : Object.fromEntries(types) };
}
