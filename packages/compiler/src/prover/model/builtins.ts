/** The built-in operations. One that the prover does not look into is an unknown function of its arguments. */
import { sha256 } from "@noble/hashes/sha2.js";
import { keccak_256 } from "@noble/hashes/sha3.js";
import type { Span } from "../../diagnostics/span.ts";
import { headSize, staticSize, wordSize } from "../../evaluate/abi-encode.ts";
import { bytesToNumber } from "../../evaluate/values.ts";
import type { Expr, ExprOf } from "../../tree/expressions.ts";
import { mentionsParameter, representation } from "../../tree/type-structure.ts";
import { BOOL, TAGS, type Type } from "../../tree/types.ts";
import { argumentMode } from "../../tree/walk.ts";
import { remainder } from "../logic/arithmetic.ts";
import { scope } from "../logic/scope.ts";
import {
  add,
  and,
  atMost,
  choose,
  equal,
  equals,
  FALSE,
  isIndex,
  not,
  number,
  offset,
  or,
  scale,
  type Term,
  TRUE,
} from "../logic/terms.ts";
import { elementType, keyType, leavesOf, shortened, variant, withElement, withEntry, zeroOf } from "./collections.ts";
import { run } from "./execute.ts";
import { assume, checked, freshValue, type Machine, revertUnless } from "./machine.ts";
import { EXACT, saturate } from "./numbers.ts";
import { rawCall, send } from "./outside.ts";
import { change, contentOf, locate, type Place, reach, read } from "./places.ts";
import { conforms, nameOf, requireOuterRefinements, requireValueOf, sizeOf } from "./refinements.ts";
import { bytesOf, charactersOf, concat, isSlice, LENGTHS, lengthOf, slice, textOfLength, zeroBytes } from "./text.ts";
import { fits, unknownValue } from "./unknowns.ts";
import { isTerm, type Mapping, merge, type Sequence, UNIT, type Value } from "./values.ts";

type Call = ExprOf<"builtin">;

/** Below this, building a list is only a matter of gas. */
const AFFORDABLE = 1n << 24n;

export function requireAffordable(m: Machine, length: Term, span: Span): void {
  if (m.mode !== "code" || length.range.high < AFFORDABLE) return;
  revertUnless(m, or(atMost(length, number(AFFORDABLE)), freshValue(m, BOOL) as Term), span, "this is too long");
  assume(m, atMost(length, number(LENGTHS.high as bigint)));
}

const optional = (type: Type, isSome: Term, value: Value): Value =>
  merge(isSome, variant(type, TAGS.Some, [value]), variant(type, TAGS.None, []));

/** Runs the values that a `print!` shows, but not the code that formats them, which has the place of its value. */
function runShown(m: Machine, text: Expr): Value {
  if (text.kind === "builtin" && text.name === "concat") text.args.forEach((part) => runShown(m, part));
  else if (text.kind === "call" && text.args.at(0)?.span === text.span) {
    m.record.formatters.add(text.callee);
    run(m, text.args[0]);
  } else run(m, text);
  return UNIT;
}

export function builtin(m: Machine, expr: Call): Value {
  if (expr.name === "print") return runShown(m, expr.args[0]);
  // A lent place is read once every argument has run, as the operation itself would read it.
  const passed = expr.args.map((arg, index) =>
    argumentMode(expr, index).startsWith("borrow") ? reach(m, locate(m, arg)) : { value: run(m, arg) },
  );
  const args = passed.map((it) => ("value" in it ? it.value : readLent(m, it)));
  if (expr.args.length > 0 && argumentMode(expr, 0) === "borrowMut") return mutate(m, expr, passed[0] as Place, args);
  return onNumbers(m, expr, args as Term[]) ?? onTexts(m, expr, args) ?? onOthers(m, expr, args);
}

/** In a specification, a place that is out of range reads as unknown each time. */
export const readLent = (m: Machine, place: Place): Value =>
  read(m, m.mode === "code" ? place : { ...place, checkedSteps: place.lentSteps });

function mutate(m: Machine, expr: Call, place: Place, args: readonly Value[]): Value {
  const [{ type, span }] = expr.args;
  const [value, result] = expr.name === "replace" ? [args[1], args[0]] : changed(m, expr, args);
  const site = { span: expr.span, name: nameOf(span), value, type, afterChange: true };
  if (expr.name === "replace") requireValueOf(m, site, expr.args[1].type);
  else requireOuterRefinements(m, site);
  change(m, place, value, expr.span);
  return result;
}

/** The collection after the operation, and the operation's own value. */
function changed(m: Machine, expr: Call, [first, second, third]: readonly Value[]): [Value, Value] {
  const { type } = expr.args[0];
  if (first.kind === "mapping") {
    const key = leavesOf(second, keyType(type));
    const { present, value } = first.at(key);
    m.record.keys.push({ type: keyType(type), value: second });
    if (expr.name === "mapInsert" && m.mode === "code") revertUnless(m, not(present), expr.span, "this entry exists");
    const inserts = expr.name === "mapInsert" || expr.name === "setInsert";
    const entry = { present: inserts ? TRUE : FALSE, value: expr.name === "mapInsert" ? third : value };
    const results = { setInsert: () => not(present), setRemove: () => present, mapInsert: () => UNIT };
    const result = expr.name in results ? results[expr.name as keyof typeof results]() : undefined;
    return [withEntry(first, type, key, entry), result ?? optional(expr.type, present, value)];
  }
  const list = first as Sequence;
  if (expr.name === "clear") return [zeroOf(type), UNIT];
  if (expr.name === "push") return [withElement(list, type, list.length, second, offset(list.length, 1n)), UNIT];
  const last = offset(list.length, -1n);
  const index = expr.name === "pop" ? last : (second as Term);
  const passes = isIndex(index, list.length);
  const what = expr.name === "pop" ? "there is nothing to pop" : "this is out of range";
  const removed = checked(m, expr, { passes, what, operands: [index] }, () => list.at(index));
  const shorter = shortened(expr.name === "pop" ? list : withElement(list, type, index, list.at(last)), last);
  return [m.mode === "code" ? shorter : merge(passes, shorter, list), removed];
}

function onNumbers(m: Machine, expr: Call, [a, b, modulus]: readonly Term[]): Value | undefined {
  const exact = (): Term => EXACT[/add/i.test(expr.name) ? "+" : /sub/i.test(expr.name) ? "-" : "*"](a, b);
  switch (expr.name) {
    case "saturatingAdd":
    case "saturatingSub":
    case "saturatingMul":
      return saturate(exact(), expr.type);
    case "checkedAdd":
    case "checkedSub":
    case "checkedMul":
      return optional(expr.type, fits(exact(), expr.args[0].type), exact());
    case "addMod":
    case "mulMod": {
      const check = { passes: not(equals(modulus, 0n)), what: "this divides by zero", operands: [a, b] };
      return checked(m, expr, check, () => remainder(exact(), modulus));
    }
    default:
      return undefined;
  }
}

/** A word takes only its own bytes, except in a list, whose elements are words. */
function packedSize(value: Value, type: Type): Term {
  if (value.kind === "sequence") return scale(value.length, BigInt(headSize([elementType(type)])));
  return staticSize(type) === undefined ? lengthOf(value as Term) : number(BigInt(wordSize(type)));
}

function onTexts(m: Machine, expr: Call, args: readonly Value[]): Value | undefined {
  const [text, second, third] = args as Term[];
  switch (expr.name) {
    case "characterCount":
      return charactersOf(text);
    case "concat":
      return concat(text, second);
    case "slice": {
      const check = {
        passes: isSlice(text, second, third),
        what: "this is out of range",
        operands: [text, second, third],
      };
      return checked(m, expr, check, () => slice(text, second, third));
    }
    case "zeroBytes":
      requireAffordable(m, text, expr.span);
      return zeroBytes(text);
    case "keccak256":
    case "sha256": {
      const bytes = bytesOf(text);
      const hash = expr.name === "sha256" ? sha256 : keccak_256;
      return bytes ? number(bytesToNumber(hash(bytes))) : unknownValue(expr.type, expr.name, [text]);
    }
    case "abiEncode":
    case "abiEncodePacked": {
      const types = expr.args.map((arg) => arg.type);
      const leaves = args.flatMap((value, index) => leavesOf(value, types[index]));
      const key = `${expr.name}(${types.map((type) => scope().numberOf(representation(type))).join()})`;
      if (types.some(mentionsParameter)) return unknownValue(expr.type, key, leaves);
      if (expr.name === "abiEncodePacked")
        return textOfLength(key, leaves, add(...args.map((it, at) => packedSize(it, types[at]))));
      return types.every((type) => staticSize(type) !== undefined)
        ? textOfLength(key, leaves, number(BigInt(headSize(types))))
        : unknownValue(expr.type, key, leaves);
    }
    case "abiDecode":
      return decode(m, expr, text);
    default:
      return undefined;
  }
}

function decode(m: Machine, expr: Call, data: Term): Value {
  const key = `abiDecode${scope().numberOf(expr.type)}`;
  const value = unknownValue(expr.type, key, [data]);
  if (m.mode === "code") {
    const isWellFormed = unknownValue(BOOL, `${key}?`, [data]) as Term;
    revertUnless(m, and(isWellFormed, conforms(m, value, expr.type, { tested: true })), expr.span, "this is malformed");
  }
  return value;
}

function onOthers(m: Machine, expr: Call, args: readonly Value[]): Value {
  const [first, second] = args;
  const type = expr.args.at(0)?.type as Type;
  const ofAccount = (): Value => unknownValue(expr.type, expr.name, [contentOf(m, "accounts") as Term, first as Term]);
  switch (expr.name) {
    case "length":
      return isTerm(first) ? lengthOf(first) : sizeOf(first, type);
    case "contains":
      return (first as Mapping).at(leavesOf(second, keyType(type))).present;
    case "sum":
      return first.kind === "sequence" ? first.totalOfFirst(first.length) : (first as Mapping).total();
    case "fresh":
      return freshValue(m, expr.type);
    case "ecrecover":
      return unknownValue(expr.type, expr.name, args as Term[]);
    case "hasCode":
      return ofAccount();
    case "balance": {
      const isOwn = m.open ? FALSE : equal(first as Term, m.environment.selfAddress);
      return choose(isOwn, contentOf(m, "balance") as Term, ofAccount() as Term);
    }
    case "send":
      return send(m, expr, args as Term[]);
    case "call":
    case "staticCall":
      return rawCall(m, expr, args as Term[]);
    default:
      throw new Error(`the prover has no meaning for the built-in ${expr.name}`);
  }
}
