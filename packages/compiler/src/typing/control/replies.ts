/**
 * Infers a handler's reply type. Replies with a firm type decide, and literals follow them if they can. Tuples, `Some`,
 * `Ok` and `Err` that are written out are decided part by part, so the `0` of `(false, 0)` follows the `n` of `(true, n)`.
 */
import type * as ast from "../../syntax/ast.ts";
import type { Expr } from "../../tree/expressions.ts";
import { argumentsOf, withArguments } from "../../tree/type-structure.ts";
import { NEVER, TAGS, type Type, UNIT } from "../../tree/types.ts";
import type { Context, Exit, Reply } from "../context.ts";
import { fits } from "../expressions/conversions.ts";
import { flexibility, I256, isWithin } from "../expressions/literals.ts";
import { asPrelude } from "../types/prelude.ts";
import { erase, join, sameHead } from "../types/type-relations.ts";

function partsOf(syntax: ast.Expr, value: Expr): Reply["parts"] {
  if (syntax.kind === "tuple" && value.kind === "tuple")
    return value.elements.map((element, index) => describeReply(syntax.elements[index], element));
  if (syntax.kind !== "call" || value.kind !== "variant" || value.fields.length !== 1) return undefined;
  const part = describeReply(syntax.args[0], value.fields[0]);
  if (asPrelude(value.type, "Result")) return value.tag === TAGS.Ok ? [part] : [undefined, part];
  return asPrelude(value.type, "Option") && [part];
}

export function describeReply(syntax: ast.Expr, value: Expr): Reply {
  const isList = syntax.kind === "array" || syntax.kind === "repeat";
  return {
    type: value.type,
    isFlexible: isList || flexibility(syntax) !== undefined,
    number: value.kind === "literal" && typeof value.value === "bigint" ? value.value : undefined,
    parts: partsOf(syntax, value),
  };
}

function joinByParts(replies: readonly Reply[]): Type | undefined {
  const head = replies.find((reply) => reply.parts)?.type;
  if (head === undefined) return undefined;
  const alike = replies.filter(({ type }) => sameHead(erase(type), erase(head)));
  const partAt = ({ type, parts }: Reply, index: number): Reply =>
    parts?.[index] ?? { type: argumentsOf(erase(type))[index], isFlexible: false };
  const args = argumentsOf(erase(head)).map((_, index) => joinAll(alike.map((reply) => partAt(reply, index))));
  return withArguments(erase(head), args);
}

function joinAll(replies: readonly Reply[]): Type {
  const widen = (some: readonly Reply[], first: Type): Type =>
    some.reduce((all, { type }) => join(all, erase(type)) ?? all, first);
  const firmOnes = replies.filter((reply) => !reply.isFlexible);
  const firm = joinByParts(firmOnes) ?? widen(firmOnes, NEVER);
  const adapts = ({ number }: Reply): boolean => firm.kind !== "int" || number === undefined || isWithin(number, firm);
  const isOpen = firm === NEVER || firm.kind === "error";
  const flexible = replies.filter((reply) => reply.isFlexible && (isOpen || !adapts(reply)));
  return widen(flexible, flexible.some(({ type }) => type === I256) ? I256 : firm);
}

/** The type that all of a handler's replies fit. Where they disagree one wins, and the next pass objects. */
export function joinReplies(cx: Context, { seen, hint }: Exit): Type {
  const joined = joinAll(seen);
  if (joined === NEVER) return hint ?? UNIT;
  if (hint && fits(cx, joined, hint)) return hint;
  const result = asPrelude(joined, "Result");
  return result?.args[0].kind === "error" ? withArguments(result, [UNIT, result.args[1]]) : joined;
}
