/** The errors, events and messages of a program by their selectors, to turn the bytes of a run back into source. */
import { bytesToHex } from "@noble/hashes/utils.js";
import { abiDecode } from "../evaluate/abi-decode.ts";
import { ERROR_STRING, PANIC_ERROR, PANIC_REASONS } from "../evaluate/machine.ts";
import { bytesToNumber, numberToBytes, typedParts, type Value, type VariantValue } from "../evaluate/values.ts";
import { abiComponents, selectorOf, signatureHash, signatureOf } from "../tree/abi.ts";
import {
  type Actor,
  ENTRY_EXISTS,
  type ErrorDecl,
  type EventDecl,
  INVALID_VALUE,
  type Message,
  MISSING_ENTRY,
  type NamedType,
  PANIC,
  REENTRANCY,
} from "../tree/declarations.ts";
import { brandBase, fieldsOf, representation, unrefined, variantsOf } from "../tree/type-structure.ts";
import type { Type } from "../tree/types.ts";
import { addressText } from "./addresses.ts";
import { reachedFrom } from "./reach.ts";

export interface RawLog {
  readonly topics: readonly Uint8Array[];
  readonly data: Uint8Array;
}

const FAILED_ASSERTION = "an `assert!`, an `unwrap` or a run-time claim fails";
const HASHED_IN_TOPICS = new Set(["bytes", "string", "array", "vec"]);

const hex = (bytes: Uint8Array): string => `0x${bytesToHex(bytes)}`;
const selectorIn = (data: Uint8Array): number => (data.length < 4 ? -1 : Number(bytesToNumber(data.subarray(0, 4))));

export function decodeFields(data: Uint8Array, fields: readonly NamedType[]): Value[] | undefined {
  const types = fields.map((field) => field.type);
  return abiDecode(data, types, () => undefined);
}

export class Catalogue {
  /** Accounts and contracts, as the current run has named them. */
  readonly labels = new Map<bigint, string>();
  readonly #errors = new Map<number, ErrorDecl>();
  readonly #events = new Map<bigint, EventDecl[]>();
  readonly #messages = new Map<number, Message>();

  /** Of all that the test and the contracts that it spawns can run. The test's own names come first. */
  constructor(test: Actor) {
    const builtIn = [ERROR_STRING, PANIC_ERROR, INVALID_VALUE, MISSING_ENTRY, ENTRY_EXISTS, REENTRANCY];
    for (const error of [...builtIn, ...test.errors]) this.#addError(error);
    for (const expr of reachedFrom(test)) {
      if (expr.kind === "revert" && expr.failure.kind === "error") this.#addError(expr.failure.error);
      if (expr.kind === "emit") this.#addEvent(expr.event);
      if (expr.kind !== "message") continue;
      const selector = selectorOf(signatureOf(expr.message.abiName, expr.message.inputs));
      if (!this.#messages.has(selector)) this.#messages.set(selector, expr.message);
    }
  }

  messageOf(calldata: Uint8Array): Message | undefined {
    return this.#messages.get(selectorIn(calldata));
  }

  /** The error that `data` is, with each of its arguments as text. */
  errorOf(data: Uint8Array): { readonly error: ErrorDecl; readonly args: readonly string[] } | undefined {
    const error = this.#errors.get(selectorIn(data));
    const values = error && decodeFields(data.subarray(4), error.fields);
    return values && { error, args: values.map((value, index) => this.showValue(value, error.fields[index].type)) };
  }

  showRevert(data: Uint8Array): string {
    const decoded = this.errorOf(data);
    if (decoded === undefined) return data.length === 0 ? "no data" : hex(data);
    const { error, args } = decoded;
    if (error === ERROR_STRING) return args[0];
    if (error !== PANIC_ERROR) return withArguments(error.name, error.fields, args);
    const code = Number(args[0]);
    const reason = code === PANIC.assertion ? FAILED_ASSERTION : (PANIC_REASONS[code] as string | undefined);
    return `Panic(0x${BigInt(args[0]).toString(16).padStart(2, "0")})${reason === undefined ? "" : ` (${reason})`}`;
  }

  showLog({ topics, data }: RawLog): string {
    const candidates = topics.length === 0 ? [] : (this.#events.get(bytesToNumber(topics[0])) ?? []);
    const event = candidates.find(({ fields }) => fields.filter(({ indexed }) => indexed).length === topics.length - 1);
    const plain = event?.fields.filter(({ indexed }) => !indexed);
    const values = plain && decodeFields(data, plain);
    if (event === undefined || values === undefined) return `log(${[...topics, data].map(hex).join(", ")})`;
    let [topic, word] = [1, 0];
    const args = event.fields.map((field) =>
      field.indexed ? this.#showTopic(topics[topic++], field) : this.showValue(values[word++], field.type),
    );
    return withArguments(event.name, event.fields, args);
  }

  /** As it would be written in source. */
  showValue(value: Value, type: Type): string {
    const shape = unrefined(type);
    const parts = (): string[] => typedParts(value, shape).map(([part, partType]) => this.showValue(part, partType));
    switch (shape.kind) {
      case "brand":
        return `${shape.decl.name}(${this.showValue(value, brandBase(shape))})`;
      case "address":
      case "contract":
        return this.showAddress(value as bigint);
      case "fixedBytes":
        return hex(numberToBytes(value as bigint, shape.size));
      case "bytes":
        return `hex"${bytesToHex(value as Uint8Array)}"`;
      case "string":
        return quoted(new TextDecoder("utf-8", { ignoreBOM: true }).decode(value as Uint8Array));
      case "array":
      case "vec":
        return `[${parts().join(", ")}]`;
      case "tuple":
        return `(${parts().join(", ")})`;
      case "struct": {
        const names = fieldsOf(shape).flatMap(({ name, ghost }) => (ghost ? [] : [name]));
        const members = parts().map((part, index) => `${names[index]}: ${part}`);
        return `${shape.decl.name} ${members.length === 0 ? "{}" : `{ ${members.join(", ")} }`}`;
      }
      case "sum": {
        const { name, fields } = variantsOf(shape)[(value as VariantValue).tag];
        return fields.length === 0 ? name : `${name}(${parts().join(", ")})`;
      }
      default:
        return (value as bigint | boolean).toString();
    }
  }

  showAddress(address: bigint): string {
    return this.labels.get(address) ?? (address === 0n ? "Address::zero()" : addressText(address));
  }

  #showTopic(topic: Uint8Array, field: NamedType): string {
    const isHashed = HASHED_IN_TOPICS.has(representation(field.type).kind) || abiComponents(field.type) !== undefined;
    const values = isHashed ? undefined : decodeFields(topic, [field]);
    return values ? this.showValue(values[0], field.type) : hex(topic);
  }

  #addError(error: ErrorDecl): void {
    const selector = selectorOf(signatureOf(error.name, error.fields));
    if (!this.#errors.has(selector)) this.#errors.set(selector, error);
  }

  #addEvent(event: EventDecl): void {
    const topic = signatureHash(signatureOf(event.name, event.fields));
    const known = this.#events.get(topic) ?? [];
    if (!known.includes(event)) this.#events.set(topic, [...known, event]);
  }
}

function withArguments(name: string, fields: readonly NamedType[], args: readonly string[]): string {
  return `${name}(${args.map((arg, index) => (fields[index].name === "" ? arg : `${fields[index].name}: ${arg}`)).join(", ")})`;
}

const ESCAPES: Readonly<Record<string, string>> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function quoted(text: string): string {
  const escape = (character: string): string => ESCAPES[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return `"${text.replace(/["\\\p{C}\p{Zl}\p{Zp}]/gu, escape)}"`;
}
