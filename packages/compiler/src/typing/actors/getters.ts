/** The getter of a `pub` variable or constant, which takes and gives what Solidity's would. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import { abiName } from "../../tree/abi.ts";
import type { EntryPoint, NamedType } from "../../tree/declarations.ts";
import type { Expr, Local } from "../../tree/expressions.ts";
import { fieldsOf, unrefined } from "../../tree/type-structure.ts";
import { BOOL, tupleType, type Type, U256 } from "../../tree/types.ts";
import { requireAbiSafe } from "../types/abi-safety.ts";
import { documentationOf, readAttributes } from "../names/attributes.ts";
import { block, read, revert, temporary } from "../build.ts";
import { type Checker, report } from "../checker.ts";
import { constantAt } from "../types/constants.ts";
import { unless } from "../expressions/failures.ts";
import { newFunction, placeInActor } from "../functions/functions.ts";
import { type Instance, scopeOf } from "../items.ts";
import { copyExpr } from "../rewrite.ts";
import { newMessage, setReply } from "./signatures.ts";

interface Access {
  readonly keys: Local[];
  readonly checks: Expr[];
}

/** Takes a key for each map and an index for each list, down to a value that is neither. */
function descend(access: Access, base: Expr, span: Span): Expr {
  const shape = unrefined(base.type);
  const take = (type: Type): Local => access.keys[access.keys.push(temporary("", type, span)) - 1];
  if (shape.kind === "set")
    return { kind: "builtin", name: "contains", args: [base, read(take(shape.element), span)], type: BOOL, span };
  if (shape.kind === "map")
    return descend(access, { kind: "index", base, index: read(take(shape.key), span), type: shape.value, span }, span);
  if (shape.kind !== "vec" && shape.kind !== "array") return base;
  const index = take(U256);
  const length: Expr = { kind: "builtin", name: "length", args: [copyExpr(base, {})], type: U256, span };
  const isWithin: Expr = { kind: "binary", operator: "<", left: read(index, span), right: length, type: BOOL, span };
  access.checks.push(unless(isWithin, revert({ kind: "empty" }, span), span));
  return descend(access, { kind: "index", base, index: read(index, span), type: shape.element, span }, span);
}

const LEFT_OUT = new Set<Type["kind"]>(["map", "set", "vec", "array"]);

/** A struct's fields are given one by one, without its maps and lists. */
function spread(value: Expr): { value: Expr; outputs?: NamedType[] } {
  const shape = unrefined(value.type);
  const { span } = value;
  if (shape.kind !== "struct" || shape.decl.ownership !== "plain") return { value };
  const shown = [...fieldsOf(shape).entries()].filter(
    ([, field]) => !field.ghost && !LEFT_OUT.has(unrefined(field.type).kind),
  );
  const elements = shown.map(([index, { type }]): Expr => ({
    kind: "field",
    base: copyExpr(value, {}),
    index,
    type,
    span,
  }));
  const outputs = shown.map(([, { name, type }]) => ({ name: abiName(name), type }));
  return { value: { kind: "tuple", elements, type: tupleType(outputs.map((output) => output.type)), span }, outputs };
}

export function declareGetter(
  checker: Checker,
  instance: Instance,
  syntax: ast.State | ast.Immutable | ast.Const,
): EntryPoint | undefined {
  const { name } = syntax;
  const { span } = name;
  const item = instance.names.values.get(name.text);
  if (item?.name !== name || (item.kind !== "state" && item.kind !== "const")) return undefined;
  if (syntax.kind === "state" && syntax.isGhost) {
    report(checker, "ghost-leak", span, "ghost state can't have a getter", { help: "remove `pub`" });
    return undefined;
  }
  const root: Expr =
    item.kind === "const"
      ? constantAt(item.value(), span)
      : { kind: "state", variable: item.variable(), type: item.variable().type, span };
  const access: Access = { keys: [], checks: [] };
  const { value, outputs } = spread(descend(access, root, span));
  const attributes = readAttributes(checker, syntax, syntax.kind === "const" ? "a constant" : "a state variable");
  const named = newMessage(
    name,
    attributes,
    access.keys.map(({ type }) => ({ name: "", type })),
  );
  // One capital is how a handler's name starts, but for a variable it is a name in capitals.
  const message = /[a-z]/.test(name.text) ? named : { ...named, abiName: attributes.text("abi") ?? name.text };
  setReply(message, value.type);
  message.outputs = outputs ?? message.outputs;
  message.mutability = "view";
  checker.deferred.push(() => {
    for (const key of access.keys) requireAbiSafe(checker, key.type, "in", span);
    requireAbiSafe(checker, value.type, "out", span);
  });
  const handler = newFunction({
    name: name.text,
    kind: "getter",
    span: syntax.span,
    nameSpan: span,
    parameters: access.keys,
    returns: value.type,
    body: block(access.checks, value, span),
    ...documentationOf(attributes),
    ...placeInActor(scopeOf(instance)),
  });
  checker.handlers.set(message, handler);
  return { role: "selector", message, handler, keepsState: false, reentrant: false, rules: [] };
}
