/** What a name or a path means in an expression. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Reference } from "../../tree/declarations.ts";
import type { Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { isNominal, unrefined } from "../../tree/type-structure.ts";
import { boundsOf, nominalType, type SumDecl, type Type } from "../../tree/types.ts";
import { invalid, literal, read } from "../build.ts";
import { constantAt } from "../types/constants.ts";
import { checkVariant } from "./constructions.ts";
import { type Context, fail, findBinding, localNames, loneName, noteLocal, requireErased } from "../context.ts";
import type { Item } from "../items.ts";
import { methodNames } from "../functions/methods.ts";
import {
  findCallable,
  findItem,
  followPath,
  reportNotInScope,
  reportUnknown,
  sumsWithVariant,
  visibleNames,
} from "../names/names.ts";
import { findTypeHead, type TypeHead } from "../types/resolve-type.ts";
import { expandSpec } from "../claims/specs.ts";
import { findTypeConstant } from "../types/type-constants.ts";
import { hasError, refinementsOf } from "../types/type-relations.ts";

export interface VariantName {
  readonly kind: "variant";
  readonly head: TypeHead;
  readonly decl: SumDecl;
  readonly tag: number;
  readonly segment: ast.PathSegment;
}

export type Meaning =
  | VariantName
  | { readonly kind: "item"; readonly item: Item; readonly segment: ast.PathSegment }
  | { readonly kind: "type"; readonly head: TypeHead }
  /** Something that belongs to a type: `u8::MAX`, `Vec::new`. */
  | { readonly kind: "member"; readonly head: TypeHead; readonly segment: ast.PathSegment };

const VALUES = new Set<Item["kind"]>(["function", "const", "state", "spec", "variant", "part", "test", "missing"]);

export const tagNamed = (decl: SumDecl, name: string): number => decl.variants.findIndex((it) => it.name === name);

function variantOf(decl: SumDecl, tag: number, segment: ast.PathSegment): VariantName {
  return {
    kind: "variant",
    head: { type: nominalType(decl, decl.parameters), open: decl.parameters },
    decl,
    tag,
    segment,
  };
}

function meaningOfItem(item: Item, segment: ast.PathSegment): Meaning | undefined {
  if (item.kind === "missing") return undefined;
  return item.kind === "variant" ? variantOf(item.decl, item.tag, segment) : { kind: "item", item, segment };
}

const ELSEWHERE: Record<string, string | undefined> = {
  msg: "only code in an actor sees `msg`; pass what is needed of it as an argument",
  self: "`self` is a method's receiver, or the actor in `self.address` and `self.balance`",
  result: "`result` is the value that a `#[post]` is about",
};

function reportNoValue(cx: Context, name: ast.Name, hint?: Type): undefined {
  const { checker, scope } = cx;
  const isError = findItem(checker, scope, "errors", name)?.kind === "error";
  const isEvent = findItem(checker, scope, "events", name)?.kind === "event";
  const isHandler = scope.instance?.definition.syntax.members.some(
    (it) => it.kind === "handler" && it.name.text === name.text,
  );
  const help = Object.hasOwn(ELSEWHERE, name.text)
    ? ELSEWHERE[name.text]
    : isHandler
      ? "a handler answers only messages; move its body into a `fn`, and call that from both"
      : isEvent || isError
        ? `write \`${isEvent ? `emit ${name.text}(…)` : `revert!(${name.text}(…))`}\``
        : undefined;
  const expected = hint && unrefined(hint);
  const variants = expected?.kind === "sum" ? expected.decl.variants.map((it) => it.name) : [];
  if (help) fail(cx, "unknown-name", name.span, `no value is called \`${name.text}\` here`, { help });
  else
    reportNotInScope(cx.pass, scope, name, "nothing", [
      ...localNames(cx),
      ...variants,
      ...visibleNames(checker, scope, "values"),
    ]);
  return undefined;
}

/** A lone name: a value's, else that of a variant of the expected type, else a type's, else any variant's in scope. */
function resolveName(cx: Context, path: ast.Path, hint: Type | undefined, isCalled: boolean): Meaning | undefined {
  const [segment] = path.segments;
  const { name } = segment;
  const item = isCalled ? findCallable(cx.checker, cx.scope, name) : findItem(cx.checker, cx.scope, "values", name);
  if (item && VALUES.has(item.kind)) return meaningOfItem(item, segment);
  const expected = hint && unrefined(hint);
  const sums = sumsWithVariant(cx.checker, cx.scope.module, name.text);
  if (expected?.kind === "sum" && tagNamed(expected.decl, name.text) >= 0) {
    return variantOf(expected.decl, tagNamed(expected.decl, name.text), segment);
  }
  const head = sums.length > 0 && !(isCalled && item) ? undefined : findTypeHead(cx.checker, cx.scope, path)?.head;
  if (head && hasError(head.type)) return undefined;
  if (head && (sums.length === 0 || ["brand", "contract"].includes(unrefined(head.type).kind)))
    return { kind: "type", head };
  if (sums.length === 1) return variantOf(sums[0], tagNamed(sums[0], name.text), segment);
  if (sums.length === 0) return item ? meaningOfItem(item, segment) : reportNoValue(cx, name, hint);
  if (hint?.kind === "error") return undefined;
  fail(
    cx,
    "type-mismatch",
    name.span,
    `\`${name.text}\` is a variant of ${sums.map((sum) => `\`${sum.name}\``).join(" and of ")}`,
    {
      help: `say which: \`${sums[0].name}::${name.text}\``,
    },
  );
  return undefined;
}

/** Nothing after a report. Variables are not looked for. */
export function resolvePath(
  cx: Context,
  path: ast.Path,
  hint: Type | undefined,
  isCalled: boolean,
): Meaning | undefined {
  if (path.segments.length === 1) return resolveName(cx, path, hint, isCalled);
  const target = followPath(cx.checker, cx.scope, "values", path);
  if (target && VALUES.has(target.item.kind) && (target.rest.length === 0 || target.item.kind === "missing")) {
    return meaningOfItem(target.item, target.segment);
  }
  const found = findTypeHead(cx.checker, cx.scope, path);
  if (found === undefined) {
    if (target === undefined) return reportNoValue(cx, path.segments[0].name);
    fail(cx, "type-mismatch", path.span, `\`${target.segment.name.text}\` is neither a value nor a type with members`);
    return undefined;
  }
  const { head, rest } = found;
  if (hasError(head.type)) return undefined;
  if (rest.length === 0) return { kind: "type", head };
  if (rest.length > 1) return void reportUnknown(cx.pass, rest[1].name, "nothing", []);
  const shape = unrefined(head.type);
  const tag = shape.kind === "sum" ? tagNamed(shape.decl, rest[0].name.text) : -1;
  const [segment] = rest;
  if (shape.kind === "sum" && tag >= 0) return { kind: "variant", head, decl: shape.decl, tag, segment };
  const item = isCalled ? undefined : findTypeConstant(cx, head.type, segment.name);
  return item ? { kind: "item", item, segment } : { kind: "member", head, segment };
}

const constantUses = new WeakSet<Expr>();

/** Whether `expr` was written as the name of a constant. */
export function isConstantUse(expr: Expr): boolean {
  return constantUses.has(expr);
}

function noteValue(cx: Context, use: ast.Name, item: Item, what: Reference["what"], type: Type): void {
  cx.pass.references.push({
    span: use.span,
    definition: item.name.span,
    name: item.name.text,
    what,
    type,
    about: item.about,
  });
}

export function valueOfItem(cx: Context, item: Item, name: ast.Name, span: Span): Expr {
  switch (item.kind) {
    case "const": {
      const value = constantAt(item.value(), span);
      noteValue(cx, name, item, "constant", value.type);
      constantUses.add(value);
      return value;
    }
    case "state": {
      const variable = item.variable();
      noteValue(cx, name, item, "state", variable.type);
      if (variable.kind === "ghost" && !requireErased(cx, span, `\`${name.text}\``)) return invalid(span);
      return { kind: "state", variable, type: variable.type, span };
    }
    case "spec":
      return expandSpec(cx, item, [], span);
    default: {
      const help =
        item.kind === "function"
          ? `call it: \`${name.text}(…)\``
          : item.kind === "part"
            ? `name a member: \`${name.text}.…\``
            : undefined;
      return fail(cx, "type-mismatch", span, `\`${name.text}\` is no value`, { help });
    }
  }
}

export function reportNoMember(cx: Context, { type }: TypeHead, name: ast.Name): Expr {
  const shape = unrefined(type);
  const own =
    shape.kind === "sum" ? shape.decl.variants.map((it) => it.name) : shape.kind === "int" ? ["MAX", "MIN"] : [];
  const instead =
    shape.kind === "string" ? "the literal alone, which is a `String` already" : `\`value as ${typeName(type)}\``;
  const help = name.text === "from" && !isNominal(shape) ? `in C!, write ${instead}` : undefined;
  reportUnknown(cx.pass, name, `nothing of \`${typeName(type)}\``, [...own, ...methodNames(cx, type)], help);
  return invalid(name.span);
}

function checkLimit(cx: Context, head: TypeHead, name: ast.Name, span: Span): Expr {
  const shape = unrefined(head.type);
  const refinements = refinementsOf(head.type);
  if (shape.kind !== "int" || !["MAX", "MIN"].includes(name.text) || refinements.some((it) => it.predicate)) {
    return reportNoMember(cx, head, name);
  }
  const ranges = [boundsOf(shape), ...refinements.flatMap((it) => it.range ?? [])];
  const ends = ranges.map((range) => (name.text === "MAX" ? range.high : range.low));
  return literal(
    ends.reduce((a, b) => (a < b === (name.text === "MAX") ? a : b)),
    shape,
    span,
  );
}

export function checkPath(cx: Context, path: ast.Path, hint?: Type): Expr {
  const { span } = path;
  const name = loneName(path);
  const binding = name && findBinding(cx, name.text);
  if (binding?.kind === "macro") return binding.expand(cx, span);
  if (binding) {
    cx.pass.unread.delete(binding.local);
    noteLocal(cx, binding.local, span);
    return read(binding.local, span);
  }
  const meaning = resolvePath(cx, path, hint, false);
  if (meaning === undefined) return invalid(span);
  if (meaning.kind === "variant") return checkVariant(cx, path, meaning, undefined, hint);
  if (meaning.kind === "type") {
    const shape = unrefined(meaning.head.type);
    const help =
      shape.kind === "struct"
        ? `build one: \`${shape.decl.name} {${shape.decl.fields.length > 0 ? " … " : ""}}\``
        : undefined;
    return fail(cx, "type-mismatch", span, `\`${typeName(meaning.head.type)}\` is a type, not a value`, { help });
  }
  const { segment } = meaning;
  if (segment.typeArguments)
    return fail(cx, "type-mismatch", segment.span, `\`${segment.name.text}\` takes no type arguments here`);
  return meaning.kind === "item"
    ? valueOfItem(cx, meaning.item, segment.name, span)
    : checkLimit(cx, meaning.head, segment.name, span);
}
