/** What a contract says: replies, events and errors. */
import { NO_DATA, panic, type Value } from "../../ir/index.ts";
import { selectorOf, signatureHash, signatureOf } from "../../tree/abi.ts";
import type { EntryPoint, EventDecl } from "../../tree/declarations.ts";
import type { ExprOf, Failure } from "../../tree/expressions.ts";
import { memoize } from "../../tree/type-structure.ts";
import { failureOperands } from "../../tree/walk.ts";
import { encodeAsFewWords, encodeAsWords, encodeValues, topicOf } from "../abi/encode.ts";
import { membersOf } from "../data/access.ts";
import { bytesInMemory } from "../data/bytes.ts";
import type { Datum } from "../data/datum.ts";
import type { Emitter } from "../emitter.ts";
import { errorSelector, selectorHex } from "../unit.ts";
import { lowerAll } from "./expressions.ts";
import { spreadsReply } from "./messages.ts";
import { leave, type Scope } from "./scope.ts";

const ERROR_STRING = selectorOf("Error(string)");
const LOG_OPS = ["log0", "log1", "log2", "log3", "log4"] as const;

const firstTopic = memoize((event: EventDecl): bigint => signatureHash(signatureOf(event.name, event.fields)));

function revertWith(b: Emitter, selector: number, args: readonly Datum[]): void {
  const words = args.length === 1 ? encodeAsWords(b, args) : encodeAsFewWords(b, args);
  if (words === undefined) return void b.op("revert", ...encodeValues(b, args, { selector }));
  if (!words.every((word) => word.op === "const")) return b.revertWords(selector, words);
  b.fail({ data: selectorHex(selector) + words.map(({ imm }) => imm.toString(16).padStart(64, "0")).join("") });
}

export function lowerRevert(scope: Scope, failure: Failure): never {
  const { b } = scope;
  const args = lowerAll(scope, failureOperands(failure));
  b.reverting(() => {
    switch (failure.kind) {
      case "empty":
        return b.fail(NO_DATA);
      case "panic":
        return b.fail(panic(failure.code));
      case "message":
        return revertWith(b, ERROR_STRING, args);
      case "error":
        b.unit.findings.errors.add(failure.error);
        return revertWith(b, errorSelector(failure.error), args);
      case "raw":
        return void b.op("revert", ...bytesInMemory(b, args[0]));
    }
  });
  return leave();
}

export function lowerEmit(scope: Scope, { event, args }: ExprOf<"emit">): void {
  const { b } = scope;
  const values = lowerAll(scope, args);
  b.unit.findings.events.add(event);
  const indexed = values.filter((_, index) => event.fields[index].indexed);
  const topics: Value[] = [b.value(firstTopic(event)), ...indexed.map((datum) => topicOf(b, datum))];
  const data = values.filter((_, index) => !event.fields[index].indexed);
  const words = encodeAsFewWords(b, data);
  if (words) b.logWords(topics, words);
  else b.op(LOG_OPS[topics.length], ...encodeValues(b, data), ...topics);
}

/** Ends the message. As in Solidity, the bytes that a fallback replies are not encoded. */
export function reply(b: Emitter, { role, message }: EntryPoint, datum: Datum): void {
  if (role === "fallback" && datum.shape.kind === "bytes") return void b.op("return", ...bytesInMemory(b, datum));
  const outputs = spreadsReply(message) ? membersOf(b, datum) : [datum];
  const words = encodeAsFewWords(b, outputs);
  if (words) b.returnWords(words);
  else b.op("return", ...encodeValues(b, outputs));
}
