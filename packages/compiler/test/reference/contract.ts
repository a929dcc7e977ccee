/**
 * The reference interpreter: one actor of the typed tree, run by the evaluator in a world of plain values. It shares
 * nothing with lowering or the back end. The only other contract in its world is `ECHO`.
 */
import { keccak_256 } from "@noble/hashes/sha3.js";
import { getBytes, hexlify } from "ethers";
import type { Hex } from "../../src/api.ts";
import { abiEncode, abiMembers, encodeValue, padded, type TypedValue } from "../../src/evaluate/abi-encode.ts";
import { decodeChecked } from "../../src/evaluate/builtins.ts";
import { callFunction } from "../../src/evaluate/evaluate.ts";
import { type Cell, cellOf, type Machine, newMachine, Revert } from "../../src/evaluate/machine.ts";
import { copyValue, joinBytes, numberToBytes, type Value, zeroValue } from "../../src/evaluate/values.ts";
import { DEFAULT_CHAIN_ID, FIRST_BLOCK, type Log, type Receipt } from "../../src/sandbox/chain.ts";
import { selectorOf, signatureHash, signatureOf } from "../../src/tree/abi.ts";
import type { Actor, EntryPoint, FunctionDecl, Message, StateVariable } from "../../src/tree/declarations.ts";
import type { Expr, ExprOf } from "../../src/tree/expressions.ts";
import { TAGS } from "../../src/tree/types.ts";
import { storageOf } from "./storage.ts";

/** A contract that replies with its calldata, less the selector. */
export const ECHO = `0x${"ec40".padStart(40, "0")}` as const;
export const ECHO_CODE = "0x600436038060045f375ff3";

const MOST_STEPS = 60_000;

export type Outcome = Pick<Receipt, "success" | "data" | "logs">;

interface Incoming {
  readonly data: Hex;
  readonly from: Hex;
  readonly value: bigint;
}

const typed = (values: readonly Value[], fields): TypedValue[] =>
  values.map((value, index) => [value, fields[index].type]);

/** What an indexed list or struct is the hash of: its words and padded bytes, with no lengths or offsets. */
function inPlace([value, type]: TypedValue): Uint8Array {
  if (value instanceof Uint8Array) return padded(value);
  const members = abiMembers(value, type);
  return members ? joinBytes(members.map(inPlace)) : encodeValue(value, type);
}

function topicOf([value, type]: TypedValue): Uint8Array {
  if (value instanceof Uint8Array) return keccak_256(value);
  return abiMembers(value, type) ? keccak_256(inPlace([value, type])) : encodeValue(value, type);
}

export class ReferenceContract {
  readonly #actor: Actor;
  readonly #address: Hex;
  #state: Map<StateVariable, Cell>;
  #balance = 0n;

  constructor(actor: Actor, address: Hex) {
    this.#actor = actor;
    this.#address = address;
    this.#state = new Map(actor.state.map((variable) => [variable, cellOf(zeroValue(variable.type))]));
  }

  /** A transaction works on a copy, so these values stay as they are. */
  variables(): Map<StateVariable, Value> {
    return new Map([...this.#state].map(([variable, cell]) => [variable, cell.get()]));
  }

  entryFor(data: Hex): EntryPoint | undefined {
    const selector = data.length < 10 ? undefined : Number(data.slice(0, 10));
    return this.#actor.entryPoints.find(
      ({ message }) => selectorOf(signatureOf(message.abiName, message.inputs)) === selector,
    );
  }

  storage(): Map<bigint, bigint> {
    const stored = [...this.variables()].filter(([variable]) => variable.kind === "storage");
    return storageOf(stored.map(([variable, value]) => [value, variable.type]));
  }

  /** `data` holds the arguments alone. Like `call`, it throws `TooCostly` and changes nothing if it runs too long. */
  deploy(incoming: Incoming): Outcome {
    const { init, initIsPayable } = this.#actor;
    return this.#transact(incoming, init, initIsPayable, getBytes(incoming.data), () => new Uint8Array());
  }

  call(incoming: Incoming): Outcome {
    const data = getBytes(incoming.data);
    const entry = this.entryFor(incoming.data);
    if (entry === undefined) return { success: false, data: "0x", logs: [] };
    const { message, handler } = entry;
    return this.#transact(incoming, handler, message.mutability === "payable", data.subarray(4), (reply) =>
      encodeReply(message, reply),
    );
  }

  #transact(incoming: Incoming, fn: FunctionDecl, payable: boolean, args: Uint8Array, encode): Outcome {
    if (incoming.value > 0n && !payable) return { success: false, data: "0x", logs: [] };
    const [state, balance] = [this.#state, this.#balance];
    this.#state = new Map([...state].map(([variable, cell]) => [variable, cellOf(copyValue(cell.get()))]));
    this.#balance += incoming.value;
    const logs: Log[] = [];
    const variable = (expr: ExprOf<"state">) => this.#state.get(expr.variable);
    const perform = (expr: Expr, operands: Value[]) => this.#perform(machine, expr, operands, incoming, logs);
    const machine = newMachine({ variable, perform }, MOST_STEPS);
    try {
      const values = decodeChecked(
        machine,
        args,
        fn.parameters.map((parameter) => parameter.type),
        fn.span,
      );
      return { success: true, data: hexlify(encode(callFunction(machine, fn, values.map(cellOf)))) as Hex, logs };
    } catch (error) {
      [this.#state, this.#balance] = [state, balance];
      if (error instanceof Revert) return { success: false, data: hexlify(error.data) as Hex, logs: [] };
      throw error;
    }
  }

  #perform(machine: Machine, expr: Expr, operands: Value[], incoming: Incoming, logs: Log[]): Value {
    if (expr.kind === "environment") {
      const own = { selfAddress: this.#address, selfBalance: this.#balance, chainId: DEFAULT_CHAIN_ID };
      if (expr.name === "data") return getBytes(incoming.data);
      return BigInt({ ...FIRST_BLOCK, ...own, sender: incoming.from, value: incoming.value }[expr.name]);
    }
    if (expr.kind === "message" && operands[0] === BigInt(ECHO)) return echo(machine, expr, operands);
    if (expr.kind !== "emit") throw new Error(`the reference interpreter has no meaning for this ${expr.kind}`);
    const { name, fields } = expr.event;
    const values = typed(operands, fields);
    const topics = values.filter((_, index) => fields[index].indexed).map(topicOf);
    logs.push({
      address: this.#address,
      topics: [numberToBytes(signatureHash(signatureOf(name, fields))), ...topics].map(hexlify) as Hex[],
      data: hexlify(abiEncode(values.filter((_, index) => !fields[index].indexed))) as Hex,
    });
    return [];
  }
}

const encodeReply = ({ returns, outputs }: Message, reply: Value) =>
  abiEncode(typed(returns.kind === "tuple" ? (reply as Value[]) : [reply], outputs));

function echo(machine: Machine, { message, options, catches, span }: ExprOf<"message">, operands: Value[]): Value {
  const sent = abiEncode(typed(operands.slice(1 + options.length), message.inputs));
  try {
    const [reply] = decodeChecked(machine, sent, [message.returns], span);
    return catches ? { tag: TAGS.Ok, fields: [reply] } : reply;
  } catch (error) {
    if (catches && error instanceof Revert) return { tag: TAGS.Err, fields: [error.data] };
    throw error;
  }
}
