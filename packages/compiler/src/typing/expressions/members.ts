/** `a.b` and `a[i]`: fields, elements, the environment, and the members of parts. */
import type * as ast from "../../syntax/ast.ts";
import type { EnvironmentValue, Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { fieldsOf, unrefined } from "../../tree/type-structure.ts";
import { ADDRESS, BYTES, NEVER, type Type, U256, U8 } from "../../tree/types.ts";
import { convert, invalid } from "../build.ts";
import { type Context, fail, findBinding, loneName, requireErased } from "../context.ts";
import { abandon, check, infer } from "./expressions.ts";
import type { Instance } from "../items.ts";
import { memberNames } from "./method-calls.ts";
import { reportPrivate } from "../names/modules.ts";
import { findItem, noteReference, reportUnknown } from "../names/names.ts";
import { valueOfItem } from "./paths.ts";

type Environment = ReadonlyMap<string, readonly [EnvironmentValue, Type]>;
const ENVIRONMENT = new Map<string, Environment>([
  [
    "msg",
    new Map([
      ["sender", ["sender", ADDRESS]],
      ["value", ["value", U256]],
      ["data", ["data", BYTES]],
    ]),
  ],
  [
    "self",
    new Map([
      ["address", ["selfAddress", ADDRESS]],
      ["balance", ["selfBalance", U256]],
    ]),
  ],
  [
    "block",
    new Map([
      ["timestamp", ["timestamp", U256]],
      ["number", ["number", U256]],
      ["chain_id", ["chainId", U256]],
      ["base_fee", ["baseFee", U256]],
      ["coinbase", ["coinbase", ADDRESS]],
      ["prevrandao", ["prevrandao", U256]],
    ]),
  ],
]);

function environmentNamed(cx: Context, syntax: ast.Expr): Environment | undefined {
  const name = loneName(syntax);
  const environment = name && ENVIRONMENT.get(name.text);
  if (!environment || findBinding(cx, name.text) || findItem(cx.checker, cx.scope, "values", name)) return undefined;
  return name.text === "block" || cx.scope.instance || cx.fn?.actor ? environment : undefined;
}

/** The part that `token` or `vault.token` names. */
export function partNamed(cx: Context, syntax: ast.Expr): Instance | undefined {
  const name = syntax.kind === "field" ? syntax.name : loneName(syntax);
  const owner =
    syntax.kind === "field"
      ? partNamed(cx, syntax.target)
      : name && !findBinding(cx, name.text)
        ? cx.scope.instance
        : undefined;
  const item = name && owner?.names.values.get(name.text);
  if (!name || item?.kind !== "part") return undefined;
  noteReference(cx.pass, name, item);
  return owner?.parts.get(name.text);
}

function checkMemberOfPart(cx: Context, part: Instance, { name, span }: ast.FieldAccess): Expr {
  const item = part.names.values.get(name.text);
  if (item === undefined) {
    reportUnknown(cx.pass, name, `nothing in \`${part.definition.syntax.name.text}\``, part.names.values.keys());
    return invalid(span);
  }
  if (item.kind === "const" && !item.isPublic) reportPrivate(cx.checker, name, item.name.span);
  return valueOfItem(cx, item, name, span);
}

function checkEnvironment(cx: Context, environment: Environment, { name, span, target }: ast.FieldAccess): Expr {
  const found = environment.get(name.text);
  if (found) return { kind: "environment", name: found[0], type: found[1], span };
  const owner = loneName(target)?.text;
  if (owner === "self" && cx.scope.instance?.names.values.has(name.text)) {
    return fail(cx, "unknown-name", span, `an actor's members are named without \`self\``, {
      help: `write \`${name.text}\``,
    });
  }
  reportUnknown(cx.pass, name, `nothing of \`${owner}\``, environment.keys());
  return invalid(span);
}

export function checkField(cx: Context, syntax: ast.FieldAccess): Expr {
  const { name, span } = syntax;
  const environment = environmentNamed(cx, syntax.target);
  if (environment) return checkEnvironment(cx, environment, syntax);
  const part = partNamed(cx, syntax.target);
  if (part) return checkMemberOfPart(cx, part, syntax);
  const base = infer(cx, syntax.target);
  const shape = unrefined(base.type);
  if (shape.kind === "error") return invalid(span);
  if (shape === NEVER) return base;
  if (shape === ADDRESS && name.text === "balance") {
    if (base.kind === "environment" && base.name === "selfAddress")
      return { kind: "environment", name: "selfBalance", type: U256, span };
    return { kind: "builtin", name: "balance", args: [base], type: U256, span };
  }
  if (shape.kind === "contract" && name.text === "address") return convert("retype", base, ADDRESS, span);
  if (shape.kind === "tuple" && /^\d+$/.test(name.text) && Number(name.text) < shape.elements.length) {
    return { kind: "field", base, index: Number(name.text), type: shape.elements[Number(name.text)], span };
  }
  const fields = shape.kind === "struct" ? fieldsOf(shape) : [];
  const index = fields.findIndex((field) => field.name === name.text);
  if (index < 0) {
    const members = memberNames(cx, base.type);
    const isMethod = members.includes(name.text);
    const own =
      shape === ADDRESS ? ["balance"] : shape.kind === "contract" ? ["address"] : fields.map((field) => field.name);
    if (isMethod)
      return fail(cx, "unknown-name", name.span, `\`${name.text}\` is no field`, {
        help: `call it: \`.${name.text}(…)\``,
      });
    const hider = loneName(syntax.target)?.text ?? "self";
    const hides = hider !== "self" && ENVIRONMENT.get(hider)?.has(name.text);
    const help = hides ? `this \`${hider}\` is a name of your own, which hides the chain's; rename it` : undefined;
    reportUnknown(cx.pass, name, `no field of \`${typeName(base.type)}\``, [...own, ...members], help);
    return invalid(span);
  }
  const { type, ghost, span: definition } = fields[index];
  cx.pass.references.push({ span: name.span, definition, name: name.text, what: "field", type });
  return ghost && !requireErased(cx, span, `the field \`${name.text}\``)
    ? invalid(span)
    : { kind: "field", base, index, type, span };
}

export function checkIndex(cx: Context, { target, index, span }: ast.ExprOf<"index">): Expr {
  const base = infer(cx, target);
  const shape = unrefined(base.type);
  switch (shape.kind) {
    case "map":
      return { kind: "index", base, index: check(cx, index, shape.key), type: shape.value, span };
    case "array":
    case "vec":
      return { kind: "index", base, index: check(cx, index, U256), type: shape.element, span };
    case "bytes":
    case "fixedBytes":
      return { kind: "index", base, index: check(cx, index, U256), type: U8, span };
    case "error":
      return abandon(cx, [index], span);
    default:
      fail(cx, "type-mismatch", span, `a \`${typeName(base.type)}\` can't be indexed`, {
        help:
          shape.kind === "string"
            ? "write `.as_bytes()[…]`"
            : shape.kind === "set"
              ? "use `.contains(…)`, or `for`"
              : undefined,
      });
      return abandon(cx, [index], span);
  }
}
