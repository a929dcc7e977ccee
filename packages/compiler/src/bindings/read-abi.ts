/** Finds the ABI in a file: a bare one, an artifact, solc's metadata, or a block explorer's answer. */
import type { AbiEntry, AbiParameter, SourceContent } from "../api.ts";
import { AbiError, shown } from "./abi-types.ts";

export interface AbiFile {
  readonly abi: readonly AbiEntry[];
  readonly contractName?: string;
}

type Json = Readonly<Record<string, unknown>>;

const ENTRY_TYPES = ["function", "constructor", "receive", "fallback", "event", "error"] as const;
const MUTABILITIES = ["pure", "view", "nonpayable", "payable"] as const;
/** Well above what the generators accept, and well below what overflows the stack. */
const MAX_JSON_DEPTH = 100;

export function readAbi(content: SourceContent): AbiFile {
  const json = parse(typeof content === "string" ? content : decode(content));
  const held = isObject(json) ? (json.abi ?? json.result ?? (isObject(json.output) && json.output.abi)) : json;
  const entries = typeof held === "string" && held.trimStart().startsWith("[") ? parse(held) : held;
  if (isObject(json) && typeof json.result === "string" && !Array.isArray(entries))
    throw new AbiError(`the block explorer sent no ABI, but this: ${shown(json.result)}`);
  if (!Array.isArray(entries))
    throw new AbiError('expected an ABI (a JSON array), or an artifact with one under "abi"');
  const contractName = isObject(json) && typeof json.contractName === "string" ? json.contractName : undefined;
  return { abi: entries.map((entry, index) => entryOf(entry, `entry ${index + 1}`)), contractName };
}

/**
 * JSON starts with ASCII, so its zero bytes tell UTF-16 and UTF-32 even without a byte-order mark. A legacy code page
 * reads as UTF-8 does wherever it matters, since every name in an ABI is ASCII.
 */
function decode(content: Uint8Array): string {
  const bytes = Buffer.from(content);
  const head = bytes.toString("hex", 0, 4);
  const inUnits = (size: number, read: (offset: number) => number): string =>
    Array.from({ length: Math.floor(bytes.length / size) }, (_, index) => read(index * size))
      .map((unit) => String.fromCodePoint(unit > 0x10ffff ? 0xfffd : unit))
      .join("");
  if (/^(fffe|..00)0000/.test(head)) return inUnits(4, (offset) => bytes.readUInt32LE(offset));
  if (head.startsWith("0000")) return inUnits(4, (offset) => bytes.readUInt32BE(offset));
  if (/^(fffe|..00)/.test(head)) return new TextDecoder("utf-16le").decode(bytes);
  if (/^(feff|00)/.test(head)) return inUnits(2, (offset) => bytes.readUInt16BE(offset));
  return bytes.toString("utf8");
}

function parse(text: string): unknown {
  try {
    // To `trim`, a byte-order mark is a space.
    return JSON.parse(text.trim());
  } catch (error) {
    throw new AbiError(`not JSON: ${shown((error as Error).message)}`);
  }
}

function isObject(value: unknown): value is Json {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function entryOf(entry: unknown, place: string): AbiEntry {
  if (typeof entry === "string")
    throw new AbiError(`${place}: expected an object, not a signature; ethers' Interface.formatJson converts those`);
  if (!isObject(entry)) throw new AbiError(`${place}: expected an object`);
  // Older compilers left out the type of a function, and wrote flags in place of its mutability.
  const type = oneOf(ENTRY_TYPES, entry.type ?? "function", `${place}: "type"`);
  const flagged = entry.payable === true ? "payable" : entry.constant === true ? "view" : "nonpayable";
  const isNamed = type === "function" || type === "event" || type === "error";
  return {
    type,
    name: isNamed ? textOf(entry.name, `${place}: "name"`) : undefined,
    inputs: parametersOf(entry.inputs ?? [], `${place}: "inputs"`, 0),
    outputs: parametersOf(entry.outputs ?? [], `${place}: "outputs"`, 0),
    stateMutability: oneOf(MUTABILITIES, entry.stateMutability ?? flagged, `${place}: "stateMutability"`),
    anonymous: entry.anonymous === true,
  };
}

function parametersOf(list: unknown, place: string, depth: number): AbiParameter[] {
  if (!Array.isArray(list) || !list.every(isObject)) throw new AbiError(`${place} must be an array of objects`);
  if (depth > MAX_JSON_DEPTH) throw new AbiError(`${place} is nested more than ${MAX_JSON_DEPTH} deep`);
  return list.map(({ name, type, internalType, components, indexed }) => ({
    name: textOf(name ?? "", `${place}: a parameter's "name"`),
    type: textOf(type, `${place}: a parameter's "type"`),
    internalType: typeof internalType === "string" ? internalType : undefined,
    components:
      components === undefined || components === null ? undefined : parametersOf(components, place, depth + 1),
    indexed: indexed === true || undefined,
  }));
}

function textOf(value: unknown, place: string): string {
  if (typeof value !== "string") throw new AbiError(`${place} must be a string`);
  return value;
}

function oneOf<T extends string>(choices: readonly T[], value: unknown, place: string): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw new AbiError(`${place} must be one of ${choices.join(", ")}`);
  return choice;
}
