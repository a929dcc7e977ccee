/** What an includer may call in a part: its `init`, its `pub fn`s and specs, and its handlers, which run in place. */
import { CURSOR_NAME } from "../../diagnostics/problem.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Expr } from "../../tree/expressions.ts";
import { TAGS, type Type } from "../../tree/types.ts";
import { variant } from "../build.ts";
import { callFunction } from "./calls.ts";
import { initOf } from "../actors/constructors.ts";
import { type Context, fail } from "../context.ts";
import { coerce } from "./conversions.ts";
import { entriesOf } from "../actors/entries.ts";
import { abandon } from "./expressions.ts";
import { writtenArguments } from "./inference.ts";
import type { Instance } from "../items.ts";
import { chooseMessage, requireReplyType } from "./messages.ts";
import { reportPrivate } from "../names/modules.ts";
import { reportUnknown } from "../names/names.ts";
import { helpForUnknown } from "../names/suggestions.ts";
import { asPrelude } from "../types/prelude.ts";
import { expandSpec } from "../claims/specs.ts";
import { hasError } from "../types/type-relations.ts";

function callInit(cx: Context, part: Instance, call: ast.MethodCall): Expr {
  const { name, args, span } = call;
  const init = initOf(cx.checker, part);
  const isIncluder = [...(cx.scope.instance?.included.values() ?? [])].includes(part);
  if (init === undefined) {
    fail(cx, "unknown-name", name.span, `\`${part.definition.syntax.name.text}\` has no \`init\``, {
      help: ["remove the call", listFunctions(part)].filter(Boolean).join("; "),
    });
  } else if (!isIncluder || (cx.fn?.kind !== "constructor" && cx.fn?.kind !== "partInit")) {
    fail(
      cx,
      "uninitialized-state",
      span,
      "only the `init` of the actor that includes a part may call the part's `init`",
      {
        help: "a part is set up exactly once; move the call there",
      },
    );
  } else {
    return callFunction(cx, { fn: () => init }, name, { site: call, args });
  }
  return abandon(cx, args, span);
}

function listFunctions(part: Instance): string | undefined {
  const offered = [...part.names.values].filter(([, item]) => item.kind === "function" && item.isPublic);
  return offered.length === 0 ? undefined : `its \`pub fn\`s: ${offered.map(([name]) => `\`${name}\``).join(", ")}`;
}

export function callIntoPart(cx: Context, part: Instance, call: ast.MethodCall, hint?: Type): Expr {
  const { name, args, span } = call;
  const item = part.names.values.get(name.text);
  if (item?.kind === "spec") return expandSpec(cx, item, args, span);
  if (item?.kind === "function") {
    if (!item.isPublic) reportPrivate(cx.checker, name, item.name.span);
    return callFunction(cx, item, name, {
      site: call,
      args,
      given: writtenArguments(cx, call, item.fn().typeParameters),
      hint,
    });
  }
  if (name.text === "init") return callInit(cx, part, call);
  const entries = entriesOf(cx.checker, part);
  const message = chooseMessage(
    entries.map((entry) => entry.message),
    call,
  );
  const handler = entries.find((entry) => entry.message === message)?.handler;
  if (!message || !handler) {
    const known = [...part.names.values.keys(), ...entries.map((entry) => entry.message.name)];
    const help = name.text === CURSOR_NAME ? undefined : (helpForUnknown(name.text, known) ?? listFunctions(part));
    reportUnknown(cx.pass, name, `nothing in \`${part.definition.syntax.name.text}\``, known, help);
    return abandon(cx, args, span);
  }
  if (!requireReplyType(cx, message, span)) return abandon(cx, args, span);
  const value = callFunction(cx, { fn: () => handler }, name, { site: call, args });
  // The original has already reverted on an `Err`.
  const result = hint && !hasError(hint) && asPrelude(hint, "Result");
  return result ? variant(result, TAGS.Ok, [coerce(cx, value, result.args[0])], span) : value;
}
