/** Checks a pattern against the type of what it matches, and declares the names that it binds. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Expr, Local, Pattern } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { brandBase, fieldsOf, unrefined, variantsOf } from "../../tree/type-structure.ts";
import { boundsOf, ERROR, type Type, type TypeDecl } from "../../tree/types.ts";
import { bindingsOf, subpatternsOf } from "../../tree/walk.ts";
import { variantPattern, wildcard } from "../build.ts";
import { plural, rejectDuplicates, reportDuplicate } from "../checker.ts";
import { evaluate } from "../types/constants.ts";
import { structNamed } from "../expressions/constructions.ts";
import { type Context, declareLocal, fail, requireErased } from "../context.ts";
import { missingCase } from "./exhaustiveness.ts";
import { check } from "../expressions/expressions.ts";
import { findItem, reportUnknown, sumsWithVariant } from "../names/names.ts";
import { requireOwnFile } from "../types/opacity.ts";
import { resolvePath, tagNamed } from "../expressions/paths.ts";
import { erase, hasError } from "../types/type-relations.ts";

interface Binder {
  readonly cx: Context;
  /** In a `let`, a lone name is never a constant. */
  readonly mayFail: boolean;
  /** Shared by the alternatives of a `|`. */
  readonly locals: Map<string, Local>;
  readonly bound: Set<string>;
}

function bindName(binder: Binder, { name, mutable, span }: ast.BindingPattern, type: Type): Pattern {
  const local = binder.locals.get(name.text) ?? { name: name.text, type, span: name.span, mutable, mode: "value" };
  if (binder.bound.has(name.text)) reportDuplicate(binder.cx.pass, name, local.span);
  else if (local.type !== type && !hasError(type) && !hasError(local.type)) {
    fail(
      binder.cx,
      "type-mismatch",
      span,
      `\`${name.text}\` is a \`${typeName(local.type)}\` in one alternative and a \`${typeName(type)}\` in another`,
    );
  }
  binder.locals.set(name.text, local);
  binder.bound.add(name.text);
  return { kind: "binding", local, type, span };
}

function partsOfSyntax(syntax: ast.Pattern): readonly ast.Pattern[] {
  if (syntax.kind === "struct") return syntax.fields.map((field) => field.pattern);
  return syntax.kind === "or" ? syntax.alternatives.slice(0, 1) : "elements" in syntax ? syntax.elements : [];
}

/** After a mistake, the names are still bound, so that their uses cause no more errors. */
function abandonPattern(binder: Binder, syntax: ast.Pattern, expected?: Type): Pattern {
  if (expected && expected.kind !== "error")
    fail(binder.cx, "type-mismatch", syntax.span, `this pattern can't match a \`${typeName(expected)}\``);
  for (const part of partsOfSyntax(syntax)) checkPart(binder, part, ERROR);
  return wildcard(ERROR, syntax.span);
}

function checkElements(
  binder: Binder,
  syntax: ast.Pattern & Partial<ast.PatternList>,
  types: readonly Type[],
): Pattern[] | undefined {
  const { elements = [], restAt, span } = syntax;
  const skipped = types.length - elements.length;
  if (skipped < 0 || (skipped > 0 && restAt === undefined)) {
    fail(
      binder.cx,
      "type-mismatch",
      span,
      `this pattern has ${plural(elements.length, "part")}, and the value has ${types.length}`,
      { help: skipped > 0 ? "write `_` for one part that does not matter, or `..` for several" : undefined },
    );
    return undefined;
  }
  const at = restAt ?? elements.length;
  return types.map((type, index) =>
    index >= at && index < at + skipped
      ? wildcard(type, span)
      : checkPart(binder, elements[index < at ? index : index - skipped], type),
  );
}

function patternOfConstant(cx: Context, value: Expr, type: Type, span: Span): Pattern {
  const shape = unrefined(type);
  const below = (parts: readonly Expr[], types: readonly Type[]): Pattern[] =>
    parts.map((part, index) => patternOfConstant(cx, part, types[index], span));
  if (hasError(value.type)) return wildcard(ERROR, span);
  if (shape.kind === "brand") {
    const inner = value.kind === "convert" ? value.operand : value;
    return { kind: "brand", inner: patternOfConstant(cx, inner, brandBase(shape), span), type, span };
  }
  if (value.kind === "convert") return patternOfConstant(cx, value.operand, type, span);
  if (value.kind === "literal") return { kind: "literal", value: value.value, type, span };
  if (value.kind === "variant" && shape.kind === "sum")
    return variantPattern(type, value.tag, below(value.fields, variantsOf(shape)[value.tag].fields), span);
  if (value.kind === "tuple" && shape.kind === "tuple")
    return { kind: "fields", fields: below(value.elements, shape.elements), type, span };
  return wildcard(
    fail(cx, "type-mismatch", span, `a \`${typeName(type)}\` constant can't be a pattern`, {
      help: "compare it in a guard: `x if x == …`",
    }).type,
    span,
  );
}

function constantOf(cx: Context, syntax: ast.Expr, type: Type): Expr {
  const value = check(cx, syntax, erase(type));
  return hasError(value.type) || hasError(type) ? { ...value, type: ERROR } : evaluate(cx.checker, value);
}

function checkRange({ cx }: Binder, { start, end, inclusive, span }: ast.Range, type: Type): Pattern {
  const shape = unrefined(type);
  if (shape.kind !== "int")
    return wildcard(fail(cx, "type-mismatch", span, `a range can't match a \`${typeName(type)}\``).type, span);
  const valueOf = (syntax: ast.Expr): bigint | undefined => {
    const constant = constantOf(cx, syntax, shape);
    return constant.kind === "literal" && typeof constant.value === "bigint" ? constant.value : undefined;
  };
  const { low: least, high: most } = boundsOf(shape);
  const isPastMost = !inclusive && end?.kind === "number" && end.value === most + 1n;
  const [low, last] = [start ? valueOf(start) : least, end && !isPastMost ? valueOf(end) : most + 1n];
  if (low === undefined || last === undefined) return wildcard(ERROR, span);
  const high = end && inclusive ? last : last - 1n;
  if (low <= high) return { kind: "range", low, high, type, span };
  return wildcard(
    fail(cx, "type-mismatch", span, "this range is empty", { help: "`a..b` leaves `b` out; `a..=b` takes it in" }).type,
    span,
  );
}

/** A variant, a brand or a constant. */
function checkNamed(binder: Binder, syntax: ast.Pattern, path: ast.Path, type: Type): Pattern {
  const { cx } = binder;
  const { span } = syntax;
  const shape = unrefined(type);
  const meaning = resolvePath(cx, path, type, syntax.kind === "variant");
  if (meaning === undefined) return abandonPattern(binder, syntax);
  if (syntax.kind !== "variant" && (meaning.kind === "item" || meaning.kind === "member"))
    return patternOfConstant(cx, constantOf(cx, path, type), type, span);
  const named = meaning.kind === "variant" || meaning.kind === "type" ? unrefined(meaning.head.type) : ERROR;
  const decl: TypeDecl | undefined = "args" in named ? named.decl : undefined;
  if (meaning.kind === "variant" && shape.kind === "sum" && shape.decl === decl) {
    requireOwnFile(cx, shape.decl, span, "take it apart");
    const { name, fields: types, span: definition } = variantsOf(shape)[meaning.tag];
    cx.pass.references.push({ span: meaning.segment.name.span, definition, name, what: "variant", type });
    const fields = checkElements(binder, syntax, types);
    return fields ? variantPattern(type, meaning.tag, fields, span) : abandonPattern(binder, syntax);
  }
  if (meaning.kind !== "type" || shape.kind !== "brand" || shape.decl !== decl)
    return abandonPattern(binder, syntax, type);
  requireOwnFile(cx, shape.decl, span, "take it apart");
  const inner = checkElements(binder, syntax, [brandBase(shape)])?.[0];
  return inner ? { kind: "brand", inner, type, span } : abandonPattern(binder, syntax);
}

/** A misspelt variant would match everything, so against a sum type a capital letter always means a variant. */
function isBinding({ cx, mayFail }: Binder, { name, mutable }: ast.BindingPattern, type: Type): boolean {
  const shape = unrefined(type);
  if (mutable) return true;
  if (shape.kind === "sum" && tagNamed(shape.decl, name.text) >= 0) return false;
  if (!mayFail) return true;
  if (findItem(cx.checker, cx.scope, "values", name)?.kind === "const") return false;
  return (
    !/^[A-Z]/.test(name.text) ||
    (shape.kind !== "sum" && sumsWithVariant(cx.checker, cx.scope.module, name.text).length === 0)
  );
}

function checkStructPattern(binder: Binder, syntax: ast.StructPattern, type: Type): Pattern {
  const { cx } = binder;
  const { span } = syntax;
  const head = structNamed(cx, syntax.path);
  const [named, shape] = [head && unrefined(head.type), unrefined(type)];
  if (named?.kind !== "struct") return abandonPattern(binder, syntax);
  if (
    shape.kind !== "struct" ||
    shape.decl !== named.decl ||
    (head?.open.length === 0 && erase(named) !== erase(shape))
  )
    return abandonPattern(binder, syntax, type);
  requireOwnFile(cx, shape.decl, span, "take it apart");
  const declared = fieldsOf(shape);
  rejectDuplicates(
    cx.pass,
    syntax.fields.map((field) => field.name),
  );
  const stranger = syntax.fields.find(({ name }) => !declared.some((field) => field.name === name.text));
  if (stranger) {
    reportUnknown(
      cx.pass,
      stranger.name,
      `no field of \`${shape.decl.name}\``,
      declared.map((field) => field.name),
    );
    return abandonPattern(binder, syntax);
  }
  const fields = declared.map(({ name, type: fieldType, ghost }) => {
    const written = syntax.fields.find((field) => field.name.text === name);
    if (!written && !ghost && !syntax.hasRest)
      fail(cx, "type-mismatch", span, `this pattern lacks \`${name}\``, {
        help: "name it, or end the pattern with `..`",
      });
    if (written && ghost && written.pattern.kind !== "wildcard")
      requireErased(cx, written.span, `the field \`${name}\``);
    return written ? checkPart(binder, written.pattern, fieldType) : wildcard(fieldType, span);
  });
  return { kind: "fields", fields, type, span };
}

function checkAlternatives(binder: Binder, syntax: ast.OrPattern, type: Type): Pattern {
  const alternatives = syntax.alternatives.map((it) =>
    checkPart({ ...binder, bound: new Set(binder.bound) }, it, type),
  );
  const all = new Set(alternatives.flatMap(bindingsOf));
  for (const alternative of alternatives) {
    const absent = [...all].find((local) => !bindingsOf(alternative).includes(local));
    if (absent && !hasError(alternative.type))
      fail(
        binder.cx,
        "type-mismatch",
        alternative.span,
        `this alternative does not bind \`${absent.name}\`, as another does`,
      );
  }
  for (const local of all) binder.bound.add(local.name);
  return { kind: "or", alternatives, type, span: syntax.span };
}

function checkPart(binder: Binder, syntax: ast.Pattern, type: Type): Pattern {
  const { span } = syntax;
  if (syntax.kind === "wildcard") return wildcard(type, span);
  if (syntax.kind === "binding" && isBinding(binder, syntax, type)) return bindName(binder, syntax, type);
  if (type.kind === "error" || syntax.kind === "error") return abandonPattern(binder, syntax);
  switch (syntax.kind) {
    case "binding":
      return checkNamed(binder, syntax, { kind: "path", segments: [{ name: syntax.name, span }], span }, type);
    case "path":
      return checkNamed(binder, syntax, syntax, type);
    case "variant":
      return checkNamed(binder, syntax, syntax.path, type);
    case "literal":
      return patternOfConstant(binder.cx, constantOf(binder.cx, syntax.value, type), type, span);
    case "range":
      return checkRange(binder, syntax, type);
    case "struct":
      return checkStructPattern(binder, syntax, type);
    case "or":
      return checkAlternatives(binder, syntax, type);
    case "tuple": {
      const shape = unrefined(type);
      if (shape.kind !== "tuple") return abandonPattern(binder, syntax, type);
      const fields = checkElements(binder, syntax, shape.elements);
      return fields ? { kind: "fields", fields, type, span } : abandonPattern(binder, syntax);
    }
  }
}

function isSound(pattern: Pattern): boolean {
  return !hasError(pattern.type) && subpatternsOf(pattern).every(isSound);
}

/** `isSound` is false after a mistake, when what the pattern covers is not known. */
export function checkPattern(
  cx: Context,
  syntax: ast.Pattern,
  type: Type,
  mayFail = true,
): { pattern: Pattern; isSound: boolean } {
  const binder: Binder = { cx, mayFail, locals: new Map(), bound: new Set() };
  const pattern = checkPart(binder, syntax, type);
  for (const local of binder.locals.values()) declareLocal(cx, local);
  return { pattern, isSound: isSound(pattern) };
}

export function checkIrrefutable(cx: Context, syntax: ast.Pattern, type: Type): Pattern {
  const { pattern, isSound } = checkPattern(cx, syntax, type, false);
  const missing = isSound && pattern.kind !== "binding" ? missingCase([pattern], type, pattern.span) : undefined;
  if (missing !== undefined) {
    fail(cx, "non-exhaustive-match", pattern.span, `this pattern does not match \`${missing}\``, {
      help: "use `if let` or `match`",
    });
  }
  return pattern;
}
