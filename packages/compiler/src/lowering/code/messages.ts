/** Everything that leaves the contract: messages, raw calls, `spawn`, precompiles and the console. */
import { MALFORMED, NO_DATA, type Operand, type Value } from "../../ir/index.ts";
import { selectorOf, signatureOf } from "../../tree/abi.ts";
import { INVALID_VALUE, isView, type Message } from "../../tree/declarations.ts";
import type { CallOption, ExprOf } from "../../tree/expressions.ts";
import { refinedPart } from "../../tree/type-properties.ts";
import { memoize } from "../../tree/type-structure.ts";
import { TAGS } from "../../tree/types.ts";
import { decodeAt, decodeCopy } from "../abi/decode.ts";
import { encodeValues, type Extent } from "../abi/encode.ts";
import { requireRefinements } from "../abi/refinements.ts";
import { holdingLock } from "../contract/lock.ts";
import { copyRange, fetch, memberOf, wordOf, zeroOf } from "../data/access.ts";
import { bytesInMemory, literalBytes } from "../data/bytes.ts";
import { type Datum, memorySlice, NOTHING, wordDatum } from "../data/datum.ts";
import { buildVariant } from "../data/build.ts";
import { BYTES_SHAPE, shapeOf, tupleShape } from "../data/shape.ts";
import { type Emitter, isConstant } from "../emitter.ts";
import { lowerAll } from "./expressions.ts";
import { Join, type Scope } from "./scope.ts";

const [ECRECOVER, SHA256] = [1, 2];
/** Hardhat's network prints what is sent here. The address spells "console.log". */
const CONSOLE = 0x636f6e736f6c652e6c6f67n;

export const messageSelector = memoize((message: Message): number =>
  selectorOf(signatureOf(message.abiName, message.inputs)),
);

/** Whether the parts of its reply are its outputs. If not, the reply is the only one. */
export const spreadsReply = (message: Message): boolean => shapeOf(message.returns) === tupleShape(message.outputs);

/** Unless `success` is nonzero, reverts with what the last call did. */
function passOnFailure(b: Emitter, success: Value): void {
  b.if(b.op("iszero", success), () => b.reverting(() => b.rethrow()));
}

function returnedBytes(b: Emitter): Datum {
  const size = b.asLength(b.op("returndatasize"));
  const start = b.allocateOnHeap(size);
  b.op("returndatacopy", start, 0, size);
  return memorySlice(BYTES_SHAPE, start, size, "fresh");
}

interface Outgoing {
  readonly isStatic: boolean;
  readonly to: Value;
  readonly value?: Value;
  readonly gas?: Value;
  readonly input: readonly Operand[];
  readonly output?: Extent;
}

function callOut(scope: Scope, { isStatic, to, value, gas, input, output }: Outgoing): Value {
  const { b } = scope;
  const rest = [...input, ...(output ?? [0, 0])];
  return holdingLock(scope, () => {
    const allowance = gas ?? b.op("gas");
    return isStatic ? b.op("staticcall", allowance, to, ...rest) : b.op("call", allowance, to, value ?? 0, ...rest);
  });
}

export function lowerRawCall(scope: Scope, expr: ExprOf<"builtin">, args: readonly Datum[]): Datum {
  const { b } = scope;
  const isStatic = expr.name === "staticCall";
  const [to, value] = args.slice(0, isStatic ? 1 : 2).map((datum) => wordOf(b, datum));
  const input = expr.name === "send" ? [0, 0] : bytesInMemory(b, args[args.length - 1]);
  const success = callOut(scope, { isStatic, to, value, input });
  if (expr.name === "send") return (passOnFailure(b, success), NOTHING);
  const [result, reply] = [shapeOf(expr.type), returnedBytes(b)];
  const join = new Join(b, result);
  const give = (tag: number) => () => join.arrive(buildVariant(b, result, tag, [reply]));
  b.if(success, give(TAGS.Ok), give(TAGS.Err));
  return join.finish();
}

function optionOf(
  b: Emitter,
  options: readonly CallOption[],
  values: readonly Datum[],
  name: string,
): Value | undefined {
  const index = options.findLastIndex((option) => option.name === name);
  return index < 0 ? undefined : wordOf(b, values[index]);
}

export function lowerMessage(scope: Scope, expr: ExprOf<"message">): Datum {
  const { b } = scope;
  const { message, options } = expr;
  const [target, ...operands] = lowerAll(scope, [expr.target, ...options.map(({ value }) => value), ...expr.args]);
  const [value, gas] = ["value", "gas"].map((name) => optionOf(b, options, operands, name));
  const to = wordOf(b, target);
  const outputs = tupleShape(message.outputs);
  const size = outputs.dynamic ? 0 : b.sizeOf(outputs);
  const output: Extent | undefined = size > 0 ? [b.allocate(size), b.value(size)] : undefined;

  const send = (): Value => {
    // A reply shows that there is code. Only ether must not be sent on trust, where a failure is no revert.
    const staysSilent = outputs.headWords === 0;
    const risksEther = expr.catches && value !== undefined && !isConstant(value, 0n);
    if (staysSilent || risksEther) b.guard(b.op("extcodesize", to), NO_DATA);
    const input = encodeValues(b, operands.slice(options.length), { selector: messageSelector(message) });
    return callOut(scope, { isStatic: isView(message), to, value, gas, input, output });
  };
  const decode = (): Datum => {
    const length = b.op("returndatasize");
    const decoded = output
      ? decodeAt(b, outputs, "memory", output[0], length)
      : decodeCopy(b, outputs, length, (target, count) => b.op("returndatacopy", target, 0, count));
    return spreadsReply(message) ? decoded : fetch(b, memberOf(b, decoded, 0));
  };
  if (expr.catches) return tryMessage(b, expr, send, decode);
  passOnFailure(b, send());
  const reply = decode();
  requireRefinements(b, reply, message.returns);
  return reply;
}

function tryMessage(b: Emitter, expr: ExprOf<"message">, send: () => Value, decode: () => Datum): Datum {
  const result = shapeOf(expr.type);
  const join = new Join(b, result);
  const give = (tag: number, datum: Datum): void => join.arrive(buildVariant(b, result, tag, [datum]));
  const { returns } = expr.message;
  const receive = (): void => {
    b.if(b.op("iszero", send()), () => give(TAGS.Err, returnedBytes(b)));
    const reply = decode();
    if (refinedPart(returns)) {
      const invalid = Buffer.from(b.unit.failureOf(INVALID_VALUE).data, "hex");
      b.attempt(
        () => requireRefinements(b, reply, returns),
        () => give(TAGS.Err, literalBytes(b, BYTES_SHAPE, invalid)),
      );
    }
    give(TAGS.Ok, reply);
  };
  b.attempt(receive, () => give(TAGS.Err, zeroOf(b, BYTES_SHAPE)));
  return join.finish();
}

export function lowerSpawn(scope: Scope, expr: ExprOf<"spawn">): Datum {
  const { b } = scope;
  const operands = lowerAll(scope, [...expr.args, ...expr.options.map(({ value }) => value)]);
  const given = operands.splice(expr.args.length);
  const [value, salt] = ["value", "salt"].map((name) => optionOf(b, expr.options, given, name));
  const code = b.unit.options.creationCodeOf(expr.actor, expr.span);
  const start = b.heapTop();
  copyRange(b, start, "code", b.data(code), code.length);
  const size = b.add(encodeValues(b, operands, { at: b.add(start, code.length) })[1], code.length);
  const address = holdingLock(scope, () =>
    salt ? b.op("create2", value ?? 0, start, size, salt) : b.op("create", value ?? 0, start, size),
  );
  passOnFailure(b, address);
  return wordDatum(shapeOf(expr.type), address);
}

/** Gives the word that it replied, which means nothing unless it replied at all. */
function callPrecompile(b: Emitter, address: number, input: Extent): Value {
  const output = b.allocate(32);
  passOnFailure(b, b.op("staticcall", b.op("gas"), address, ...input, output, 32));
  return b.op("mload", output);
}

export function sha256(b: Emitter, input: Extent): Value {
  const hash = callPrecompile(b, SHA256, input);
  b.guard(b.op("eq", b.op("returndatasize"), 32), MALFORMED);
  return hash;
}

export function recoverSigner(b: Emitter, args: readonly Datum[]): Value {
  const signer = callPrecompile(b, ECRECOVER, encodeValues(b, args));
  return b.op("mul", signer, b.op("eq", b.op("returndatasize"), 32));
}

export function print(b: Emitter, text: Datum): void {
  const input = encodeValues(b, [text], { selector: selectorOf("log(string)") });
  b.op("staticcall", b.op("gas"), CONSOLE, ...input, 0, 0);
}
