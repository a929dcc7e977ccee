/** The types of an ABI as trees, for the generators of interfaces. An ABI is foreign input, so nothing is taken on trust. */
import type { AbiEntry, AbiParameter } from "../api.ts";

/** The ABI, or a name asked for, is not valid. The message says where and why. */
export class AbiError extends Error {}

/** The entry is valid, but the language being written can't spell it. */
export class Unspellable extends Error {}

export type AbiType =
  | { readonly kind: "elementary"; readonly name: string }
  | { readonly kind: "array"; readonly element: AbiType; readonly length?: string }
  | TupleType;

export interface TupleType {
  readonly kind: "tuple";
  /** The struct's name in the source, if the ABI kept it. */
  readonly name?: string;
  readonly fields: readonly Field[];
}

export interface Field {
  readonly name: string;
  readonly type: AbiType;
  readonly indexed: boolean;
}

export interface Member {
  readonly entry: AbiEntry;
  readonly name: string;
  readonly inputs: readonly Field[];
  readonly outputs: readonly Field[];
  readonly signature: string;
}

const MAX_TYPE_DEPTH = 32;
const MAX_SHOWN_LENGTH = 80;
const ALIASES = new Map([
  ["uint", "uint256"],
  ["int", "int256"],
  ["byte", "bytes1"],
]);

/** The entries in order, without the constructor and without the repeats that libraries and inheritance cause. */
export function membersOf(abi: readonly AbiEntry[]): Member[] {
  const members = new Map<string, Member>();
  abi.forEach((entry, index) => {
    const name = entry.name ?? "";
    const place = `entry ${index + 1} (${entry.type} ${shown(name)})`;
    const inputs = fieldsOf(entry.inputs ?? [], place, 0);
    const outputs = fieldsOf(entry.outputs ?? [], place, 0);
    const signature = name + canonical({ kind: "tuple", fields: inputs });
    const key = `${entry.type} ${signature}`;
    if (entry.type !== "constructor" && !members.has(key))
      members.set(key, { entry, name, inputs, outputs, signature });
  });
  return [...members.values()];
}

/** Foreign text on one line of printable ASCII, fit for a message or a comment. */
export function shown(text: string): string {
  const escaped = text.replace(/[^ -~]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
  return escaped.length > MAX_SHOWN_LENGTH ? `${escaped.slice(0, MAX_SHOWN_LENGTH)}...` : escaped;
}

function canonical(type: AbiType): string {
  if (type.kind === "elementary") return type.name;
  if (type.kind === "array") return `${canonical(type.element)}[${type.length ?? ""}]`;
  return `(${type.fields.map((field) => canonical(field.type)).join(",")})`;
}

function fieldsOf(parameters: readonly AbiParameter[], place: string, depth: number): Field[] {
  return parameters.map((parameter) => ({
    name: parameter.name,
    type: typeOf(parameter, place, depth),
    indexed: parameter.indexed === true,
  }));
}

function typeOf(parameter: AbiParameter, place: string, outerDepth: number): AbiType {
  const [base, ...suffixes] = parameter.type.split(/(?=\[)/);
  const depth = outerDepth + 1 + suffixes.length;
  if (depth > MAX_TYPE_DEPTH) throw new AbiError(`${place}: a type is nested more than ${MAX_TYPE_DEPTH} deep`);

  const name = ALIASES.get(base) ?? base;
  if (!(name === "tuple" || isElementary(name)) || !suffixes.every((suffix) => /^\[(0|[1-9]\d*)?\]$/.test(suffix))) {
    throw new AbiError(`${place}: "${shown(parameter.type)}" is not an ABI type`);
  }
  let type: AbiType = { kind: "elementary", name };
  if (name === "tuple") {
    if (parameter.components === undefined) throw new AbiError(`${place}: a tuple has no "components"`);
    const structName = /^struct (?:[\w$]+\.)?([\w$]+)/.exec(parameter.internalType ?? "")?.[1];
    type = { kind: "tuple", name: structName, fields: fieldsOf(parameter.components, place, depth) };
  }
  for (const suffix of suffixes) type = { kind: "array", element: type, length: suffix.slice(1, -1) || undefined };
  return type;
}

function isElementary(name: string): boolean {
  const [, kind, digits] = /^(u?int|bytes)([1-9]\d*)$/.exec(name) ?? [];
  if (kind === undefined) return /^(bool|address|string|bytes|function|u?fixed(\d+x\d+)?)$/.test(name);
  const size = Number(digits);
  return kind === "bytes" ? size <= 32 : size <= 256 && size % 8 === 0;
}
