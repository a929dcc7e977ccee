/** `name(args)`: a call of a function, or whatever else is written that way. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import { isBuiltin } from "../../tree/builtins.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import { ownEffect } from "../../tree/effects.ts";
import type { Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { unrefined } from "../../tree/type-structure.ts";
import { ADDRESS, type Type } from "../../tree/types.ts";
import { convert, invalid, literal } from "../build.ts";
import { checkTryFrom } from "./casts.ts";
import { checkBrand, checkVariant } from "./constructions.ts";
import { type Context, fail, loneName, requireErased, requireRealCode } from "../context.ts";
import { coerce } from "./conversions.ts";
import { abandon, infer } from "./expressions.ts";
import { type Application, type Applied, applySignature, requireArity, writtenArguments } from "./inference.ts";
import { instantiate } from "../functions/instances.ts";
import type { Callable } from "../items.ts";
import { findAssociated } from "../functions/methods.ts";
import { findCallable } from "../names/names.ts";
import { type Meaning, reportNoMember, resolvePath } from "./paths.ts";
import type { TypeHead } from "../types/resolve-type.ts";
import { checkOld, checkSum, expandSpec, mapOfValues } from "../claims/specs.ts";
import { hasError } from "../types/type-relations.ts";

function expandIntrinsic(cx: Context, name: string, { args, returns: type }: Applied, span: Span): Expr {
  switch (name) {
    case "emptyVec":
      return { kind: "list", elements: [], type, span };
    case "emptyMap":
      return { kind: "emptyMap", type, span };
    case "zero":
      return literal(0n, type, span);
    case "retype":
    case "truncate":
      return { kind: "convert", how: name, operand: args[0], type, span };
    case "wrapping+":
    case "wrapping-":
    case "wrapping*":
      return { kind: "binary", operator: name, left: args[0], right: args[1], type, span };
  }
  if (!isBuiltin(name)) return fail(cx, "unsupported", span, `there is no built-in operation \`${name}\``);
  const expr: Expr = { kind: "builtin", name, args, type, span };
  const effect = ownEffect(expr);
  if ((effect === "consumingCall" || effect === "staticCall") && !requireRealCode(cx, span, "make a call"))
    return invalid(span);
  return name === "fresh" && !requireErased(cx, span, "`fresh()`") ? invalid(span) : expr;
}

function noteFunction(cx: Context, use: ast.Name, fn: FunctionDecl): void {
  const what = fn.kind === "handler" ? "handler" : "function";
  cx.pass.references.push({
    span: use.span,
    definition: fn.nameSpan,
    name: fn.name,
    what,
    type: fn.returns,
    function: fn,
    about: fn,
  });
}

export function callFunction(
  cx: Context,
  { fn: declared, intrinsic }: Callable,
  name: ast.Name,
  application: Application,
): Expr {
  const fn = declared();
  const { span } = application.site;
  noteFunction(cx, name, fn);
  if (intrinsic === "abiEncode" || intrinsic === "abiEncodePacked") {
    return {
      kind: "builtin",
      name: intrinsic,
      args: application.args.map((arg) => infer(cx, arg)),
      type: fn.returns,
      span,
    };
  }
  const { typeParameters, parameters, returns } = fn;
  const applied = applySignature(
    cx,
    { name: fn.name, typeParameters, parameters, returns, isBuiltin: !!intrinsic },
    application,
  );
  if (applied === undefined) return invalid(span);
  if (applied.typeArguments.some(hasError)) return { ...invalid(span), type: applied.returns };
  if (intrinsic) return expandIntrinsic(cx, intrinsic, applied, span);
  const callee = instantiate(cx.checker, fn, applied.typeArguments, span);
  return { kind: "call", callee, args: applied.args, type: applied.returns, span };
}

function callType(cx: Context, call: ast.Call, head: TypeHead, hint?: Type): Expr {
  const { args, span } = call;
  const shape = unrefined(head.type);
  const name = typeName(head.type);
  if (shape.kind === "brand") return checkBrand(cx, call, head, shape, hint);
  if (shape.kind !== "contract") {
    const help =
      shape.kind === "struct" ? `write \`${shape.decl.name} { field: value, … }\`` : `write \`value as ${name}\``;
    fail(cx, "type-mismatch", call.callee.span, `the type \`${name}\` can't be called`, { help });
    return abandon(cx, args, span);
  }
  if (!requireArity(cx, name, 1, args, span)) return invalid(span);
  const value = infer(cx, args[0], ADDRESS);
  const address =
    unrefined(value.type).kind === "contract" ? convert("retype", value, ADDRESS) : coerce(cx, value, ADDRESS);
  return coerce(cx, convert("retype", address, shape, span), head.type);
}

function callMember(
  cx: Context,
  call: ast.Call,
  { head, segment }: Extract<Meaning, { kind: "member" }>,
  hint?: Type,
): Expr {
  const { args, span } = call;
  const found = findAssociated(cx, head, segment.name, hint);
  if (found) {
    const own = found.method
      .fn()
      .typeParameters.slice(found.method.fn().typeParameters.length - found.method.ownParameterCount);
    const given = new Map([...found.given, ...writtenArguments(cx, segment, own)]);
    return callFunction(cx, found.method, segment.name, { site: call, args, given, hint });
  }
  if (segment.name.text === "try_from" && head.open.length === 0) {
    return requireArity(cx, "try_from", 1, args, span) ? checkTryFrom(cx, head.type, args[0], span) : invalid(span);
  }
  reportNoMember(cx, head, segment.name);
  return abandon(cx, args, span);
}

/** `old` and `sum` are ordinary names wherever something else is called so, but for the claims of a `fn sum` itself. */
function specificationForm(cx: Context, call: ast.Call): "old" | "sum" | undefined {
  const name = loneName(call.callee);
  if (name?.text !== "old" && name?.text !== "sum") return undefined;
  const item = findCallable(cx.checker, cx.scope, name);
  if (item?.kind !== "function" && item?.kind !== "spec") return name.text;
  const isOwnClaim = cx.claim && item.kind === "function" && item.fn() === cx.fn;
  return (name.text === "old" ? cx.claim : isOwnClaim || mapOfValues(call.args[0])) ? name.text : undefined;
}

export function checkCall(cx: Context, call: ast.Call, hint?: Type): Expr {
  const { callee, args, span } = call;
  const form = specificationForm(cx, call);
  if (form) return form === "old" ? checkOld(cx, call, hint) : checkSum(cx, call);
  const meaning = callee.kind === "path" ? resolvePath(cx, callee, hint, true) : undefined;
  if (meaning?.kind === "variant") return checkVariant(cx, call, meaning, args, hint);
  if (meaning?.kind === "type") return callType(cx, call, meaning.head, hint);
  if (meaning?.kind === "member") return callMember(cx, call, meaning, hint);
  if (meaning?.item.kind === "function") {
    const given = writtenArguments(cx, meaning.segment, meaning.item.fn().typeParameters);
    return callFunction(cx, meaning.item, meaning.segment.name, { site: call, args, given, hint });
  }
  if (meaning?.item.kind === "spec") return expandSpec(cx, meaning.item, args, span);
  if (meaning || (callee.kind !== "path" && !hasError(infer(cx, callee).type))) {
    fail(
      cx,
      "type-mismatch",
      callee.span,
      meaning?.item.kind === "test" ? "a test can't be called" : "this is no function, so it can't be called",
    );
  }
  return abandon(cx, args, span);
}
