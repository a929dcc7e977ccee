/** The ways to revert: with nothing, with text, with a declared error, or with a value that names one. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import { abiName } from "../../tree/abi.ts";
import type { ErrorDecl, NamedType } from "../../tree/declarations.ts";
import type { Expr, MatchArm } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { fieldsOf, memoize, unrefined, variantsOf } from "../../tree/type-structure.ts";
import { NEVER, type StructType, type SumType, UNIT } from "../../tree/types.ts";
import { requireAbiSafe } from "../types/abi-safety.ts";
import { bindTo, block, invalid, letBe, not, read, revert, temporary, variantPattern } from "../build.ts";
import { type Context, fail, findBinding } from "../context.ts";
import { check, infer } from "./expressions.ts";
import { requireArity } from "./inference.ts";
import { findItem, followPath, reportNotInScope, sumsWithVariant, visibleNames } from "../names/names.ts";
import { hasError } from "../types/type-relations.ts";

export function unless(condition: Expr, failure: Expr, span: Span): Expr {
  return { kind: "if", condition: not(condition), then: failure, type: UNIT, span };
}

/** The values of an event or an error; nothing after a report. */
export function checkFields(
  cx: Context,
  owner: { readonly name: string; readonly fields: readonly NamedType[] },
  args: readonly ast.Expr[],
  span: Span,
): Expr[] | undefined {
  if (!requireArity(cx, owner.name, owner.fields, args, span)) return undefined;
  return args.map((arg, index) => check(cx, arg, owner.fields[index].type));
}

const errorsOfVariants = memoize((type: SumType): ErrorDecl[] =>
  variantsOf(type).map(({ name, fields, fieldNames }) => ({
    name,
    fields: fields.map((field, index) => ({ name: abiName(fieldNames?.[index] ?? ""), type: field })),
  })),
);

const errorOfStruct = memoize((type: StructType): ErrorDecl => {
  const fields = fieldsOf(type).flatMap((field) =>
    field.ghost ? [] : [{ name: abiName(field.name), type: field.type }],
  );
  return { name: type.decl.name, fields };
});

/** A variant or a struct becomes the custom error of its name. */
export function revertWith(cx: Context, value: Expr, span: Span): Expr {
  const shape = unrefined(value.type);
  if (hasError(shape)) return invalid(span);
  cx.pass.deferred.push(() => requireAbiSafe(cx.checker, shape, "out", span));
  if (shape === UNIT || shape === NEVER) return block([value], revert({ kind: "empty" }, span), span);
  switch (shape.kind) {
    case "string":
      return revert({ kind: "message", text: value }, span);
    case "bytes":
      return revert({ kind: "raw", data: value }, span);
    case "sum": {
      const arms = errorsOfVariants(shape).map((error, tag): MatchArm => {
        const locals = error.fields.map((field) => temporary("field", field.type, span));
        const body = revert({ kind: "error", error, args: locals.map((local) => read(local, span)) }, span);
        return { pattern: variantPattern(shape, tag, locals.map(bindTo), span), body };
      });
      return { kind: "match", scrutinee: value, arms, type: NEVER, span };
    }
    case "struct": {
      const whole = temporary("error", shape, span);
      const args = fieldsOf(shape).flatMap(({ ghost, type }, index): Expr[] =>
        ghost ? [] : [{ kind: "field", base: read(whole, span), index, type, span }],
      );
      return block([letBe(whole, value)], revert({ kind: "error", error: errorOfStruct(shape), args }, span), span);
    }
    default:
      return fail(cx, "type-mismatch", value.span, `a \`${typeName(shape)}\` can't be the reason of a revert`, {
        help: "use a declared `error`, a `String`, or a sum type whose variants name the errors",
      });
  }
}

function namesAValue(cx: Context, { segments: [{ name }, ...rest] }: ast.Path): boolean {
  if (rest.length > 0 || findBinding(cx, name.text) || findItem(cx.checker, cx.scope, "values", name)) return true;
  return sumsWithVariant(cx.checker, cx.scope.module, name.text).length > 0;
}

/** An expression that reverts for `reason`. */
export function checkFailure(cx: Context, reason: ast.Expr | undefined, span: Span): Expr {
  if (reason === undefined) return revert({ kind: "empty" }, span);
  const [path, written] = reason.kind === "call" ? [reason.callee, reason.args] : [reason, []];
  if (path.kind !== "path") return revertWith(cx, infer(cx, reason), span);
  const target = followPath(cx.checker, cx.scope, "errors", path);
  if (target?.item.kind === "error") {
    const error = target.item.error();
    const args = checkFields(cx, error, written, reason.span);
    return args ? revert({ kind: "error", error, args }, span) : invalid(span);
  }
  if (namesAValue(cx, path)) return revertWith(cx, infer(cx, reason), span);
  reportNotInScope(cx.pass, cx.scope, path.segments[0].name, "no error", visibleNames(cx.checker, cx.scope, "errors"));
  return invalid(span);
}
