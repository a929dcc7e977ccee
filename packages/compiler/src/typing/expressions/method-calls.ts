/** `a.b(args)`: a method, a message to another contract, or a call into a part. */
import type * as ast from "../../syntax/ast.ts";
import type { Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { unrefined } from "../../tree/type-structure.ts";
import { ADDRESS, NEVER, type Type, U256, vecType } from "../../tree/types.ts";
import { callFunction } from "./calls.ts";
import { type Context, fail, findBinding, loneName } from "../context.ts";
import { abandon, infer } from "./expressions.ts";
import { requireArity, writtenArguments } from "./inference.ts";
import { flexibility } from "./literals.ts";
import { partNamed } from "./members.ts";
import { checkMessage, messageNames, splitOptions } from "./messages.ts";
import { findMethod, methodNames, needsNoWidth } from "../functions/methods.ts";
import { findItem, reportUnknown } from "../names/names.ts";
import { callIntoPart } from "./part-calls.ts";

const ADDRESS_HABITS = new Map([
  ["transfer", "send(to, wei)"],
  ["send", "send(to, wei)"],
  ["call", "call(to, wei, data)"],
  ["staticcall", "static_call(to, data)"],
]);

export function memberNames(cx: Context, type: Type): string[] {
  return [...(unrefined(type).kind === "array" ? ["len"] : []), ...methodNames(cx, type), ...messageNames(cx, type)];
}

/** `self.helper()` and `math.min()` are habits from other languages. */
function helpForHabit(cx: Context, { receiver, name }: ast.MethodCall): string | undefined {
  const owner = loneName(receiver);
  if (owner === undefined || findBinding(cx, owner.text)) return undefined;
  if (owner.text === "self" && cx.scope.instance)
    return `an actor's \`fn\`s are called without \`self\`: \`${name.text}(…)\``;
  const item = findItem(cx.checker, cx.scope, "values", owner);
  if (item === undefined && ["msg", "block"].includes(owner.text))
    return `\`${owner.text}\` has only fields, which take no parentheses`;
  return item?.kind === "module" ? `write \`${owner.text}::${name.text}(…)\`` : undefined;
}

export function checkMethodCall(cx: Context, call: ast.MethodCall, hint?: Type): Expr {
  const { name, args, span } = call;
  const part = partNamed(cx, call.receiver);
  if (part) return callIntoPart(cx, part, call, hint);
  const { addressee, written } = splitOptions(call);
  if (written.length > 0) {
    const target = infer(cx, addressee);
    // A type of the program's own may have methods that are named as the options are.
    if (!methodNames(cx, target.type).includes(written[0].name.text))
      return checkMessage(cx, call, { catches: false, target });
    const receiver = written.reduce((earlier, step) => callOn(cx, earlier, step), target);
    return callOn(cx, receiver, call, hint);
  }
  const help = helpForHabit(cx, call);
  if (help) {
    fail(cx, "unknown-name", name.span, `no method is called \`${name.text}\` here`, { help });
    return abandon(cx, args, span);
  }
  const keepsType = flexibility(call.receiver) && /^(wrapping|saturating)_/.test(name.text);
  return callOn(cx, infer(cx, call.receiver, keepsType ? hint : undefined), call, hint);
}

function helpForNoMethod(cx: Context, shape: Type, name: string): string | undefined {
  if (shape === ADDRESS && ADDRESS_HABITS.has(name)) return `in C!, write \`${ADDRESS_HABITS.get(name)}\``;
  if (shape.kind !== "array") return undefined;
  const list = vecType(shape.element);
  return methodNames(cx, list).includes(name)
    ? `a \`Vec\` has it: write \`vec![…]\`, or give the list the type \`${typeName(list)}\``
    : undefined;
}

function callOn(cx: Context, receiver: Expr, call: ast.MethodCall, hint?: Type): Expr {
  const { name, args, span } = call;
  const shape = unrefined(receiver.type);
  if (shape.kind === "error") return abandon(cx, args, span);
  if (shape === NEVER) return receiver;
  const found = findMethod(cx, receiver.type, name);
  // An `impl` can't cover arrays of every length.
  if (found === undefined && shape.kind === "array" && name.text === "len" && requireArity(cx, "len", 0, args, span)) {
    return { kind: "builtin", name: "length", args: [receiver], type: U256, span };
  }
  if (found === undefined && shape.kind === "contract")
    return checkMessage(cx, call, { catches: false, target: receiver });
  if (found === undefined) {
    if (name.text === "values" && shape.kind === "map") {
      fail(cx, "unknown-name", name.span, "a map's values can't be listed", {
        help: "only a specification can say `sum(m.values())`",
      });
    } else {
      const what = `no method of \`${typeName(receiver.type)}\``;
      reportUnknown(cx.pass, name, what, methodNames(cx, receiver.type), helpForNoMethod(cx, shape, name.text));
    }
    return abandon(cx, args, span);
  }
  const { method } = found;
  if (method.syntax.receiver === undefined) {
    fail(cx, "type-mismatch", name.span, `\`${name.text}\` takes no \`self\``, {
      help: `call it on the type, with \`::${name.text}(…)\``,
    });
    return abandon(cx, args, span);
  }
  const { typeParameters } = method.fn();
  const own = typeParameters.slice(typeParameters.length - method.ownParameterCount);
  const given = new Map([...(needsNoWidth(method) ? [] : found.given), ...writtenArguments(cx, call, own)]);
  return callFunction(cx, method, name, { site: call, receiver, args, given, hint });
}
