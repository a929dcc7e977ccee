/** What an actor says to the world: messages to other contracts, `spawn` and `emit`. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import { abiName } from "../../tree/abi.ts";
import type { Message } from "../../tree/declarations.ts";
import type { CallOption, Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { unrefined } from "../../tree/type-structure.ts";
import { BYTES, contractType, HASH, type Type, U256, UNIT } from "../../tree/types.ts";
import { convert, invalid } from "../build.ts";
import { ensureBody } from "../functions/completion.ts";
import { constructorOf, isPayableInit } from "../actors/constructors.ts";
import { type Context, fail, requireRealCode } from "../context.ts";
import { coerce } from "./conversions.ts";
import { abandon, check, infer } from "./expressions.ts";
import { checkFields } from "./failures.ts";
import { reportUnknown, resolveItem } from "../names/names.ts";
import { preludeType } from "../types/prelude.ts";
import { hasError } from "../types/type-relations.ts";

const OPTIONS = new Map<string, CallOption["name"]>([
  ["with_value", "value"],
  ["with_gas", "gas"],
]);

/** Takes `pool.with_value(v).with_gas(g).Buy(1)` apart into `pool` and the options, in the order written. */
export function splitOptions(call: ast.MethodCall): { addressee: ast.Expr; written: ast.MethodCall[] } {
  const written: ast.MethodCall[] = [];
  let addressee = call.receiver;
  for (; addressee.kind === "method" && OPTIONS.has(addressee.name.text); addressee = addressee.receiver)
    written.unshift(addressee);
  return { addressee, written };
}

function messagesOf(cx: Context, type: Type): readonly Message[] {
  const shape = unrefined(type);
  return (shape.kind === "contract" && cx.checker.protocols.get(shape.decl)?.messages()) || [];
}

export function messageNames(cx: Context, type: Type): string[] {
  return messagesOf(cx, type).map((message) => message.name);
}

/** By the name that it is declared with, or else by its name in the ABI, so that `TotalSupply` finds a getter. */
export function chooseMessage(messages: readonly Message[], { name, args }: ast.MethodCall): Message | undefined {
  const exact = messages.filter((message) => message.name === name.text);
  const named = [...exact, ...messages.filter((message) => message.abiName === abiName(name.text))];
  return named.find((message) => message.inputs.length === args.length) ?? named[0];
}

/** A reply type that is left out is known once the handler's body is checked. */
export function requireReplyType(cx: Context, message: Message, span: Span): boolean {
  const handler = cx.checker.handlers.get(message);
  if (handler === undefined || !hasError(message.returns) || ensureBody(cx.checker, handler)) return true;
  fail(cx, "type-mismatch", span, `what \`${message.name}\` replies depends on this very message`, {
    causes: [{ span: message.span, message: "declared here without a reply type" }],
    help: "write the type down: `-> T`, or `-> ()`",
  });
  return false;
}

function requirePayable(cx: Context, options: readonly CallOption[], isPayable: boolean, name: string): void {
  const value = options.find((option) => option.name === "value")?.value;
  if (value && !isPayable)
    fail(cx, "not-payable", value.span, `${name} takes no ether`, { help: "send none, or mark it `#[payable]`" });
}

function checkOption(cx: Context, { name, args, span }: ast.MethodCall, earlier: readonly CallOption[]): CallOption[] {
  const option = OPTIONS.get(name.text);
  if (option && args.length === 1 && !earlier.some((it) => it.name === option))
    return [{ name: option, value: check(cx, args[0], U256) }];
  fail(cx, "type-mismatch", span, `\`${name.text}\` takes one argument, and stands once before a message`);
  return [];
}

/** Where a guess would mislead: the nearest message to `safeTransfer` is the unsafe `Transfer`. */
function helpForNoMessage(name: string): string | undefined {
  if (OPTIONS.has(name)) return `it stands straight before a message: \`pool.${name}(…).Buy(1)\``;
  const fn = ["safe_transfer", "safe_transfer_from", "force_approve"].find((it) => abiName(it) === abiName(name));
  return fn && `for an ERC-20, write \`${fn}(token, …)\`, with \`use std::token::${fn}\``;
}

/** `target` is the addressee, if that has been checked already. */
export function checkMessage(cx: Context, call: ast.MethodCall, how: { catches: boolean; target?: Expr }): Expr {
  const { name, span } = call;
  const { addressee, written } = splitOptions(call);
  const target = how.target ?? infer(cx, addressee);
  const options = written.reduce<CallOption[]>(
    (earlier, option) => [...earlier, ...checkOption(cx, option, earlier)],
    [],
  );
  const shape = unrefined(target.type);
  const message = chooseMessage(messagesOf(cx, shape), call);
  if (shape.kind !== "contract" || message === undefined) {
    const owner = typeName(target.type);
    if (shape.kind === "contract")
      reportUnknown(cx.pass, name, `no message of \`${owner}\``, messageNames(cx, shape), helpForNoMessage(name.text));
    else if (!hasError(shape))
      fail(cx, "type-mismatch", span, `a \`${owner}\` takes no messages`, {
        help:
          how.catches && target.kind === "message"
            ? `\`try\` takes the last call of a chain; write \`(try ….${target.message.name}(…)).${name.text}(…)\``
            : "send it to an interface or a contract: `IPool(address).Buy(…)`",
      });
    return abandon(cx, call.args, span);
  }
  if (!requireRealCode(cx, span, "send a message") || !requireReplyType(cx, message, span))
    return abandon(cx, call.args, span);
  const contract = cx.checker.protocols.get(shape.decl)?.definition;
  if (contract) cx.checker.requiredActors.add(contract);
  if (call.typeArguments) fail(cx, "type-mismatch", name.span, "a message takes no type arguments");
  requirePayable(cx, options, message.mutability === "payable", `\`${message.name}\``);
  const { returns, inputs: fields } = message;
  cx.pass.references.push({
    span: name.span,
    definition: message.span,
    name: message.name,
    what: "handler",
    type: returns,
    about: message,
  });
  const args = checkFields(cx, { name: message.name, fields }, call.args, span);
  const type = how.catches ? preludeType(cx.checker, "Result", returns, BYTES) : returns;
  return args ? { kind: "message", target, options, message, args, catches: how.catches, type, span } : invalid(span);
}

export function checkTry(cx: Context, { operand, span }: ast.ExprOf<"try">): Expr {
  if (operand.kind === "method") return { ...checkMessage(cx, operand, { catches: true }), span };
  fail(cx, "type-mismatch", span, "`try` goes before a message to another contract", {
    help: "write `try pool.Buy(1)`, in parentheses if more follows; `call` gives a `Result` by itself",
  });
  return abandon(cx, [operand], span);
}

function checkSalt(cx: Context, syntax: ast.Expr): Expr {
  const salt = infer(cx, syntax, HASH);
  return unrefined(salt.type).kind === "int" ? convert("bits", coerce(cx, salt, U256), HASH) : coerce(cx, salt, HASH);
}

export function checkSpawn(cx: Context, syntax: ast.Spawn): Expr {
  const { span } = syntax;
  const item = resolveItem(cx.checker, cx.scope, syntax.actor, "actor", "actor");
  const operands = [...syntax.args, ...syntax.options.map((option) => option.value)];
  if (item === undefined || !requireRealCode(cx, span, "spawn a contract")) return abandon(cx, operands, span);
  const { definition, name } = item;
  if (!definition.isContract) {
    fail(cx, "type-mismatch", syntax.actor.span, `\`${name.text}\` is no contract`, {
      help: "mark it `#[contract(evm)]`, or include it in one",
    });
    return abandon(cx, operands, span);
  }
  cx.checker.requiredActors.add(definition);
  const root = definition.root();
  const args = checkFields(
    cx,
    { name: name.text, fields: constructorOf(cx.checker, root).parameters },
    syntax.args,
    span,
  );
  const options = syntax.options.map(({ name, value }): CallOption =>
    name.text === "salt"
      ? { name: "salt", value: checkSalt(cx, value) }
      : { name: "value", value: check(cx, value, U256) },
  );
  requirePayable(cx, options, isPayableInit(root), `the \`init\` of \`${name.text}\``);
  const type = contractType(item.protocol.decl);
  return args ? { kind: "spawn", actor: root.actor, args, options, type, span } : { ...invalid(span), type };
}

export function checkEmit(cx: Context, syntax: ast.ExprOf<"emit">): Expr {
  const { span } = syntax;
  const event = resolveItem(cx.checker, cx.scope, syntax.event, "event", "event")?.event();
  if (event === undefined || !requireRealCode(cx, span, "emit an event")) return abandon(cx, syntax.args, span);
  const args = checkFields(cx, event, syntax.args, span);
  return args ? { kind: "emit", event, args, type: UNIT, span } : invalid(span);
}
