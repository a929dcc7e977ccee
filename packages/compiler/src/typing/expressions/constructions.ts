/** Building tuples, lists, structs, variants and brands. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { brandBase, fieldsOf, unrefined, variantsOf } from "../../tree/type-structure.ts";
import { type BrandType, NEVER, tupleType, type Type, U256, vecType } from "../../tree/types.ts";
import { block, convert, invalid, letBe, literal, read, temporary, variant } from "../build.ts";
import { rejectDuplicates } from "../checker.ts";
import { constantInteger } from "../types/constants.ts";
import { type Context, fail, findBinding, inferredType, loneName } from "../context.ts";
import { coerce } from "./conversions.ts";
import { abandon, check, infer } from "./expressions.ts";
import { applySignature, writtenArguments } from "./inference.ts";
import { reportUnknown, visibleNames } from "../names/names.ts";
import { requireOwnFile } from "../types/opacity.ts";
import { unify } from "./operands.ts";
import type { VariantName } from "./paths.ts";
import { checkBound, findTypeHead, requireSmall, sizedArray, type TypeHead } from "../types/resolve-type.ts";
import { hasError } from "../types/type-relations.ts";

export function checkTuple(cx: Context, syntax: ast.ExprOf<"tuple">, hint?: Type): Expr {
  const expected = hint && unrefined(hint);
  const hints = expected?.kind === "tuple" ? expected.elements : [];
  const elements = syntax.elements.map((element, index) => infer(cx, element, hints[index]));
  const type = tupleType(elements.map((element) => element.type));
  requireSmall(type, syntax.span);
  return { kind: "tuple", elements, type, span: syntax.span };
}

function expectedList(
  { isVec = false }: ast.ExprOf<"array" | "repeat">,
  hint?: Type,
): { isVec: boolean; element?: Type } {
  const shape = hint && unrefined(hint);
  return {
    isVec: isVec || shape?.kind === "vec",
    element: shape?.kind === "vec" || shape?.kind === "array" ? shape.element : undefined,
  };
}

export function checkList(cx: Context, syntax: ast.ExprOf<"array">, hint?: Type): Expr {
  const { span } = syntax;
  const expected = expectedList(syntax, hint);
  const { values, type: joined } = unify(
    cx,
    syntax.elements.map((element) => ({ syntax: element, cx })),
    expected.element,
  );
  const known = expected.element && !hasError(expected.element) ? expected.element : undefined;
  const element = joined !== NEVER ? joined : (known ?? inferredType(cx, syntax, 0, "the type of the elements"));
  const isVec = expected.isVec || (values.length === 0 && expected.element === undefined);
  const type = isVec ? vecType(element) : sizedArray(element, BigInt(values.length), span);
  requireSmall(type, span);
  return { kind: "list", elements: values, type, span };
}

function mentionsVariable(cx: Context, syntax: ast.Expr): boolean {
  if (syntax.kind === "binary") return mentionsVariable(cx, syntax.left) || mentionsVariable(cx, syntax.right);
  if (syntax.kind === "cast") return mentionsVariable(cx, syntax.operand);
  if (syntax.kind === "method") return mentionsVariable(cx, syntax.receiver);
  const name = loneName(syntax);
  return (
    name !== undefined &&
    (!!findBinding(cx, name.text) || cx.scope.instance?.names.values.get(name.text)?.kind === "state")
  );
}

export function checkRepeat(cx: Context, syntax: ast.ExprOf<"repeat">, hint?: Type): Expr {
  const { span } = syntax;
  const expected = expectedList(syntax, hint);
  const value = infer(cx, syntax.element, expected.element);
  const element = expected.element && !hasError(expected.element) ? coerce(cx, value, expected.element) : value;
  cx.pass.deferred.push(() => checkBound(cx.checker, element.type, "Copy", element.span, "`[x; N]`"));
  if (expected.isVec || (expected.element === undefined && mentionsVariable(cx, syntax.count))) {
    return { kind: "repeat", element, count: check(cx, syntax.count, U256), type: vecType(element.type), span };
  }
  if (mentionsVariable(cx, syntax.count)) {
    return fail(cx, "not-constant", syntax.count.span, "an array's length must be known at compile time", {
      help: "use a `Vec`",
    });
  }
  const length = constantInteger(cx.checker, cx.scope, syntax.count, U256);
  if (length === undefined) return invalid(span);
  return {
    kind: "repeat",
    element,
    count: literal(length, U256, syntax.count.span),
    type: sizedArray(element.type, length, syntax.count.span),
    span,
  };
}

/** A name may stand for a refinement of what is built. */
function built(cx: Context, type: Type, span: Span, build: (plain: Type) => Expr): Expr {
  requireSmall(type, span);
  return coerce(cx, build(unrefined(type)), type);
}

export function structNamed(cx: Context, path: ast.Path): TypeHead | undefined {
  const found = findTypeHead(cx.checker, cx.scope, path);
  if (found === undefined || found.rest.length > 0) {
    reportUnknown(
      cx.pass,
      (found?.rest ?? path.segments.slice(-1))[0].name,
      "no struct",
      visibleNames(cx.checker, cx.scope, "values"),
    );
  } else if (unrefined(found.head.type).kind === "struct") {
    return found.head;
  } else if (!hasError(found.head.type)) {
    fail(cx, "type-mismatch", path.span, `\`${typeName(found.head.type)}\` is no struct`);
  }
  return undefined;
}

export function checkStruct(cx: Context, syntax: ast.StructLiteral, hint?: Type): Expr {
  const { span } = syntax;
  const args = [...syntax.fields.map((field) => field.value), ...(syntax.base ? [syntax.base] : [])];
  const head = structNamed(cx, syntax.path);
  const shape = head && unrefined(head.type);
  if (!head || shape?.kind !== "struct") return abandon(cx, args, span);
  requireOwnFile(cx, shape.decl, span, "build it");
  const { name } = shape.decl;
  const declared = fieldsOf(shape);
  const names = syntax.fields.map((field) => field.name);
  rejectDuplicates(cx.pass, names);
  const indices = names.map((written) => declared.findIndex((field) => field.name === written.text));
  const stranger = names.find((_, at) => indices[at] < 0);
  const absent = declared
    .filter((_, index) => !syntax.base && !indices.includes(index))
    .map((field) => `\`${field.name}\``);
  if (stranger)
    reportUnknown(
      cx.pass,
      stranger,
      `no field of \`${name}\``,
      declared.map((field) => field.name),
    );
  else if (absent.length > 0)
    fail(cx, "type-mismatch", syntax.path.span, `this \`${name}\` lacks ${absent.join(", ")}`, {
      help: "give every field a value",
    });
  if (stranger || absent.length > 0) return abandon(cx, args, span);

  const parameters = indices.map((index) => declared[index]);
  parameters.forEach(({ name, type, span: definition }, at) => {
    if (!syntax.fields[at].shorthand)
      cx.pass.references.push({ span: names[at].span, definition, name, what: "field", type });
  });
  const applied = applySignature(
    cx,
    {
      name,
      typeParameters: head.open,
      parameters: syntax.base ? [...parameters, { type: shape }] : parameters,
      returns: head.type,
    },
    { site: syntax, args, hint },
  );
  if (applied === undefined) return invalid(span);
  if (syntax.base) return built(cx, applied.returns, span, (type) => updated(cx, type, indices, applied.args, span));
  const fields = applied.args.map((value, at) => ({ index: indices[at], value }));
  return built(cx, applied.returns, span, (type) => ({ kind: "struct", fields, type, span }));
}

/** `P { x, ..base }`. The last of `values` is the base, and the others are the fields at `indices`. */
function updated(cx: Context, type: Type, indices: readonly number[], values: readonly Expr[], span: Span): Expr {
  const declared = type.kind === "struct" ? fieldsOf(type) : [];
  if (declared.some((field) => field.ghost))
    return fail(cx, "ghost-leak", span, "`..` can't copy a struct that has ghost fields", { help: "name every field" });
  cx.pass.deferred.push(() => checkBound(cx.checker, type, "Copy", span, "`..`"));
  const locals = values.map((value) => temporary("field", value.type, value.span));
  const base = locals[indices.length];
  const fields = declared.map(({ type }, index): { index: number; value: Expr } => {
    const at = indices.indexOf(index);
    const value: Expr =
      at < 0
        ? { kind: "field", base: read(base, base.span), index, type, span: base.span }
        : read(locals[at], locals[at].span);
    return { index, value };
  });
  return block(
    locals.map((local, at) => letBe(local, values[at])),
    { kind: "struct", fields, type, span },
    span,
  );
}

/** `args` is absent if there are no parentheses. */
export function checkVariant(
  cx: Context,
  site: ast.Expr,
  { head, decl, tag, segment }: VariantName,
  args: readonly ast.Expr[] | undefined,
  hint?: Type,
): Expr {
  const { span } = site;
  const shape = unrefined(head.type);
  const { name, fields, span: definition } = shape.kind === "sum" ? variantsOf(shape)[tag] : decl.variants[tag];
  requireOwnFile(cx, decl, span, "build it");
  const signature = {
    name,
    typeParameters: head.open,
    parameters: fields.map((type) => ({ type })),
    returns: head.type,
  };
  const applied = applySignature(cx, signature, {
    site,
    args: args ?? [],
    given: writtenArguments(cx, segment, head.open),
    hint,
  });
  if (applied === undefined) return invalid(span);
  cx.pass.references.push({ span: segment.name.span, definition, name, what: "variant", type: applied.returns });
  return built(cx, applied.returns, span, (type) => variant(type, tag, applied.args, span));
}

export function checkBrand(cx: Context, call: ast.Call, head: TypeHead, brand: BrandType, hint?: Type): Expr {
  const { span, args } = call;
  requireOwnFile(cx, brand.decl, span, "build it");
  const signature = {
    name: brand.decl.name,
    typeParameters: head.open,
    parameters: [{ type: brandBase(brand) }],
    returns: head.type,
  };
  const applied = applySignature(cx, signature, { site: call, args, hint });
  return applied
    ? built(cx, applied.returns, span, (type) => convert("retype", applied.args[0], type, span))
    : invalid(span);
}
