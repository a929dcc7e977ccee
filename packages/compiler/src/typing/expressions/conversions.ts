/** What happens by itself when a value stands where a type is expected: widening, and gaining a refinement. */
import type { Span } from "../../diagnostics/span.ts";
import { INVALID_VALUE } from "../../tree/declarations.ts";
import type { Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { unboundedPart } from "../../tree/type-properties.ts";
import { argumentsOf, brandBase, fieldsOf, representation, unrefined, variantsOf } from "../../tree/type-structure.ts";
import { ADDRESS, BOOL, boundsOf, NEVER, type Type, UNBOUNDED } from "../../tree/types.ts";
import { block, convert, letBe, read, revert, temporary } from "../build.ts";
import { constantSatisfies, isClosed } from "../types/constants.ts";
import { type Context, fail, fillHoles } from "../context.ts";
import { unless } from "./failures.ts";
import { withParents } from "../items.ts";
import { isNumeric } from "./literals.ts";
import { asPrelude } from "../types/prelude.ts";
import { erase, guarantees, hasError, sameHead, widens } from "../types/type-relations.ts";

function speaks(cx: Context, have: Type, want: Type): boolean {
  const protocol = have.kind === "contract" && want.kind === "contract" && cx.checker.protocols.get(have.decl);
  return protocol ? withParents([protocol]).some((parent) => parent.decl === want.decl) : false;
}

/** Whether `coerce` would accept it, refinements aside. */
export function fits(cx: Context, have: Type, want: Type): boolean {
  const [from, to] = [erase(have), erase(want)];
  return from === to || from === NEVER || widens(from, to) || speaks(cx, from, to);
}

/** Whether both are `Option`s, or both `Result`s, and one that is written out as a `have` could be built as a `want`. */
export function holdsWider(have: Type, want: Type): boolean {
  const [from, to] = [erase(have), erase(want)];
  if (!(asPrelude(from, "Option") ?? asPrelude(from, "Result")) || !sameHead(from, to)) return false;
  return argumentsOf(from).every((arg, at) => arg === argumentsOf(to)[at] || widens(arg, argumentsOf(to)[at]));
}

function helpForMismatch(expr: Expr, want: Type): string | undefined {
  const [from, to] = [unrefined(expr.type), unrefined(want)];
  const name = typeName(to);
  if (to.kind === "brand" && from.kind !== "brand") return `brand it: \`${to.decl.name}(…)\``;
  if (from.kind === "brand")
    return to.kind === "brand" ? "two brands never mix" : `take the brand off with \`as ${name}\``;
  if (from.kind === "int" && to.kind === "int") {
    if (expr.kind === "literal") return `\`${name}\` holds ${boundsOf(to).low} to ${boundsOf(to).high}`;
    return `write \`as ${name}\`, which reverts if the value does not fit, or \`.truncate::<${name}>()\``;
  }
  if (from.kind === "int" && expr.kind === "literal" && (to.kind === "address" || to.kind === "fixedBytes")) {
    return `write it with exactly ${to.kind === "address" ? 40 : 2 * to.size} hex digits`;
  }
  if (from.kind === "contract" && to === ADDRESS) return "write `.address`";
  if (from === ADDRESS && to.kind === "contract") return `write \`${name}(…)\``;
  if (from.kind === "string" && to.kind === "bytes") return "write `.as_bytes()`";
  if (from.kind === "array" && to.kind === "vec")
    return `write the type down where the list is made: \`let items: ${name} = […]\``;
  return undefined;
}

export function mismatch(cx: Context, expr: Expr, want: Type): Expr {
  const span = expr.kind === "block" ? (expr.result?.span ?? { ...expr.span, start: expr.span.end - 1 }) : expr.span;
  return fail(cx, "type-mismatch", span, `expected \`${typeName(want)}\`, found \`${typeName(expr.type)}\``, {
    help: helpForMismatch(expr, want),
  });
}

/** Converts each value that a branch or a block may give, so that each is judged, and blamed, by itself. */
function coerceBranches(cx: Context, expr: Expr, want: Type): Expr | undefined {
  if (expr.kind === "block" && expr.result) return { ...expr, result: coerce(cx, expr.result, want), type: want };
  if (expr.kind === "if" && expr.otherwise) {
    return { ...expr, then: coerce(cx, expr.then, want), otherwise: coerce(cx, expr.otherwise, want), type: want };
  }
  if (expr.kind !== "match") return undefined;
  return { ...expr, arms: expr.arms.map((arm) => ({ ...arm, body: coerce(cx, arm.body, want) })), type: want };
}

/** To a value that differs from `want` in refinements at most. */
function reshape(cx: Context, expr: Expr, want: Type): Expr | undefined {
  const [from, to] = [unrefined(expr.type), unrefined(want)];
  if ((expr.kind === "tuple" || expr.kind === "list") && sameHead(from, to)) {
    const wanted = argumentsOf(to);
    const elements = expr.elements.map((element, index) =>
      coerce(cx, element, wanted[expr.kind === "list" ? 0 : index]),
    );
    return { ...expr, elements, type: to };
  }
  if (erase(from) === erase(to)) return expr;
  const holdsInt = cx.mode !== "code" && sameHead(from, to) && unboundedPart(from);
  if (expr.kind === "variant" && to.kind === "sum" && (holdsWider(from, to) || holdsInt)) {
    const wanted = variantsOf(to)[expr.tag].fields;
    return { ...expr, fields: expr.fields.map((field, index) => coerce(cx, field, wanted[index])), type: to };
  }
  if (expr.kind === "struct" && to.kind === "struct" && holdsInt) {
    const fields = expr.fields.map(({ index, value }) => ({
      index,
      value: coerce(cx, value, fieldsOf(to)[index].type),
    }));
    return { ...expr, fields, type: to };
  }
  if (widens(from, to)) return expr.kind === "literal" ? { ...expr, type: to } : convert("widen", expr, to);
  if (speaks(cx, from, to)) return convert("retype", expr, to);
  const base = representation(from);
  if (to === UNBOUNDED && isNumeric(base))
    return convert("widen", from === base ? expr : convert("retype", expr, base), to);
  if (from !== UNBOUNDED || cx.mode === "code") return undefined;
  const target = representation(to);
  if (!isNumeric(target) || (to.kind === "brand" && (to.decl.opaque || expr.kind === "literal"))) return undefined;
  const number: Expr =
    cx.mode === "spec"
      ? convert("checked", expr, target)
      : { kind: "refine", operand: expr, type: target, span: expr.span };
  return to.kind === "brand" ? convert("retype", coerce(cx, number, brandBase(to)), to) : number;
}

/** Tests `value` at run time. `passed` gets it as a `target`. */
export function tested(value: Expr, target: Type, span: Span, build: (test: Expr, passed: Expr) => Expr): Expr {
  const held = temporary("value", value.type, span);
  const test: Expr = { kind: "satisfies", operand: read(held, span), target, type: BOOL, span };
  const resized =
    erase(value.type) === erase(target) ? read(held, span) : convert("truncate", read(held, span), erase(target));
  return block([letBe(held, value)], build(test, convert("retype", resized, target)), span);
}

export function testedOrRevert(value: Expr, target: Type, span: Span): Expr {
  const failure = revert({ kind: "error", error: INVALID_VALUE, args: [] }, span);
  return tested(value, target, span, (test, passed) => block([unless(test, failure, span)], passed, span));
}

function refine(cx: Context, expr: Expr, want: Type): Expr {
  if (guarantees(expr.type, want)) return expr;
  // A specification may be about any value. Where it does not fit, nothing is known of the result.
  if (cx.mode === "spec") return testedOrRevert(expr, want, expr.span);
  if (!isClosed(expr)) return { kind: "refine", operand: expr, type: want, span: expr.span };
  if (constantSatisfies(cx.checker, expr, want) !== false) {
    return expr.kind === "literal" ? { ...expr, type: want } : convert("retype", expr, want);
  }
  const rule =
    want.kind === "refined" && want.name ? `, which is \`${typeName(want.base)}{${want.refinement.text}}\`` : "";
  return fail(cx, "refinement-violated", expr.span, `this is no \`${typeName(want)}\`${rule}`, {
    help: "use a value that meets the refinement",
  });
}

export function coerce(cx: Context, expr: Expr, want: Type): Expr {
  const have = expr.type;
  if (have === want || have === NEVER) return expr;
  if (hasError(have) || hasError(want)) {
    fillHoles(cx, have, want, expr.kind === "literal");
    const isUnknown = have.kind === "error" || want.kind === "error";
    return isUnknown || sameHead(unrefined(have), unrefined(want)) ? expr : mismatch(cx, expr, want);
  }
  if (erase(have) === erase(want) && guarantees(have, want)) return expr;
  const branches = coerceBranches(cx, expr, want);
  if (branches) return branches;
  const reshaped = reshape(cx, expr, want);
  return reshaped ? refine(cx, reshaped, want) : mismatch(cx, expr, want);
}
