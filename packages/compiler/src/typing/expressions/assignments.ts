/** Changing a place, by assigning to it or lending it with `borrow mut`, and who may do so. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Expr, ExprOf, Pattern } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { fieldsOf, representation, unrefined } from "../../tree/type-structure.ts";
import { ERROR, tupleType, type Type, UNBOUNDED, UNIT } from "../../tree/types.ts";
import { isPlace, rootOf } from "../../tree/walk.ts";
import { bindTo, block, invalid, letBe, read, temporary, wildcard } from "../build.ts";
import { plural } from "../checker.ts";
import { type Context, fail, fillHoles, findBinding, loneName, requireRealCode } from "../context.ts";
import { coerce, mismatch } from "./conversions.ts";
import { abandon, check, infer } from "./expressions.ts";
import { isNumeric, takesTypeOfLeft } from "./literals.ts";
import { requireOwnFile } from "../types/opacity.ts";
import { checkAmount, isExact, requireOperator } from "./operators.ts";
import { isConstantUse } from "./paths.ts";
import { copyExpr } from "../rewrite.ts";
import { erase, guarantees, hasError, refinementsOf } from "../types/type-relations.ts";

/** The fields and indices that lead to `place`, outermost last. */
function stepsTo(place: Expr): ExprOf<"field" | "index">[] {
  return place.kind === "field" || place.kind === "index" ? [...stepsTo(place.base), place] : [];
}

function isGhostField(step: ExprOf<"field" | "index">): boolean {
  const owner = unrefined(step.base.type);
  return step.kind === "field" && owner.kind === "struct" && fieldsOf(owner)[step.index].ghost;
}

function isGhostVariable(cx: Context, root: Expr): boolean {
  if (root.kind === "state") return root.variable.kind === "ghost";
  const binding = root.kind === "local" ? findBinding(cx, root.local.name) : undefined;
  return binding?.kind === "local" && binding.ghost === true;
}

function isClaimsOwn(cx: Context, root: ExprOf<"local" | "state">): boolean {
  return root.kind === "local" && cx.claim?.locals.has(root.local) === true;
}

function refusal(
  cx: Context,
  root: ExprOf<"local" | "state">,
): { message: string; declared: Span; help: string } | undefined {
  if (root.kind === "local") {
    const { name, mode, mutable, span: declared } = root.local;
    if (mutable) return undefined;
    if (mode === "borrow")
      return { message: `\`${name}\` is lent only for reading`, declared, help: "make it `borrow mut`" };
    const help = name === "self" ? "take `borrow mut self`, or `mut self`" : `declare it as \`mut ${name}\``;
    return { message: `\`${name}\` is not mutable`, declared, help };
  }
  const { name, kind, part, span: declared } = root.variable;
  if (part !== cx.scope.instance?.part) {
    return {
      message: `\`${name}\` belongs to a part, and only the part may change it`,
      declared,
      help: "call one of the part's `pub fn`s",
    };
  }
  if (kind !== "immutable" || cx.fn?.kind === "constructor" || cx.fn?.kind === "partInit") return undefined;
  return { message: `\`${name}\` is immutable`, declared, help: "set it in `init` itself, or make it `state`" };
}

function requireMutable(cx: Context, place: Expr): boolean {
  const [root, steps] = [rootOf(place), stepsTo(place)];
  if (root.kind !== "local" && root.kind !== "state") {
    fail(
      cx,
      "not-mutable",
      place.span,
      isConstantUse(root) ? "a constant can't be changed" : "this is a value, not a place that can be changed",
      {
        help: "copy it into a `let mut` first",
      },
    );
    return false;
  }
  const isGhost =
    (isGhostVariable(cx, root) && (cx.mode === "ghost" || root.kind === "local")) ||
    (cx.mode === "ghost" && steps.some(isGhostField));
  if (!isGhost && !requireRealCode(cx, place.span, "change real things")) return false;
  if (cx.claim && !isClaimsOwn(cx, root)) {
    fail(cx, "invalid-claim", place.span, "a claim can't change anything", { help: "move this into the body" });
    return false;
  }
  const refused = refusal(cx, root);
  if (refused) {
    fail(cx, "not-mutable", place.span, refused.message, {
      causes: [{ span: refused.declared, message: "declared here" }],
      help: refused.help,
    });
    return false;
  }
  return requireOpenSteps(cx, place);
}

function requireOpenSteps(cx: Context, place: Expr): boolean {
  return stepsTo(place).every((step) => {
    const owner = unrefined(step.base.type);
    if (owner.kind === "struct") return requireOwnFile(cx, owner.decl, step.span, "change its fields");
    if (owner.kind !== "fixedBytes") return true;
    fail(cx, "not-mutable", step.span, `one byte of a \`${typeName(owner)}\` can't be changed`, {
      help: "use masks and shifts, or `Bytes`",
    });
    return false;
  });
}

/** The prover follows what a built-in does to a refined place. A `fn` could do anything that its parameter's type allows. */
export function lendMutably(cx: Context, value: Expr, want: Type, isBuiltin: boolean): Expr {
  const have = value.type;
  if (hasError(have) || hasError(want)) {
    fillHoles(cx, have, want);
    return value;
  }
  if (erase(have) !== erase(want)) return mismatch(cx, value, want);
  const isTemporary = !isPlace(value) && !isConstantUse(rootOf(value));
  if (!(isTemporary ? requireOpenSteps(cx, value) : requireMutable(cx, value))) return invalid(value.span);
  if (isBuiltin) return value;
  const holder = stepsTo(value).find((step) => refinementsOf(step.base.type).some((it) => it.predicate));
  if (holder === undefined && guarantees(want, have)) return coerce(cx, value, want);
  const subject = holder ? `a part of a \`${typeName(holder.base.type)}\`` : `a \`${typeName(have)}\``;
  return fail(
    cx,
    "refinement-violated",
    value.span,
    `${subject} can't be lent as \`borrow mut ${typeName(want)}\`, which could break its refinement`,
    {
      help: "lend a copy, and assign it back",
    },
  );
}

/** Ghost code never reverts, so `x += y` is exact, and that the result fits is proved. */
function exactUpdate(cx: Context, target: Expr, operator: ast.ArithmeticOperator, syntax: ast.Assignment): Expr {
  const right = operator === "**" ? checkAmount(cx, operator, syntax.value) : check(cx, syntax.value, UNBOUNDED);
  const left = coerce(cx, copyExpr(target, {}), UNBOUNDED);
  return coerce(cx, { kind: "binary", operator, left, right, type: UNBOUNDED, span: syntax.span }, target.type);
}

/** Nothing after a report. Being assigned to is no use of a variable. */
function checkTarget(cx: Context, syntax: ast.Expr): Expr | undefined {
  const name = loneName(syntax);
  const binding = name && findBinding(cx, name.text);
  const staysUnread =
    binding?.kind === "local" && binding.local.mode !== "borrowMut" && cx.pass.unread.has(binding.local);
  const target = infer(cx, syntax);
  if (staysUnread) cx.pass.unread.add(binding.local);
  return target.kind !== "invalid" && requireMutable(cx, target) ? target : undefined;
}

interface Target {
  readonly hint: Type;
  /** Binds a value of `type`, and notes the writes that store it. */
  readonly patternFor: (type: Type) => Pattern;
}

function tupleTarget(cx: Context, parts: readonly Target[], span: Span): Target {
  const patternFor = (type: Type): Pattern => {
    const shape = unrefined(type);
    if (shape.kind === "tuple" && shape.elements.length === parts.length)
      return { kind: "fields", fields: parts.map((part, at) => part.patternFor(shape.elements[at])), type, span };
    if (!hasError(type))
      fail(cx, "type-mismatch", span, `a \`${typeName(type)}\` can't be assigned to ${plural(parts.length, "target")}`);
    return wildcard(ERROR, span);
  };
  return { hint: tupleType(parts.map((part) => part.hint)), patternFor };
}

/** `(a, v[i]) = e` runs the targets' indices, then `e`, and then writes its parts from left to right. */
export function checkTupleAssignment(cx: Context, syntax: ast.Assignment): Expr {
  const indices: Expr[] = [];
  const writes: Expr[] = [];
  const pin = (place: Expr): Expr => {
    if (place.kind === "field") return { ...place, base: pin(place.base) };
    if (place.kind !== "index") return place;
    const [base, local] = [pin(place.base), temporary("index", place.index.type, place.index.span)];
    indices.push(letBe(local, place.index));
    return { ...place, base, index: read(local, local.span) };
  };
  const prepare = (written: ast.Expr): Target => {
    const { span } = written;
    if (loneName(written)?.text === "_") return { hint: ERROR, patternFor: (type) => wildcard(type, span) };
    if (written.kind === "tuple") return tupleTarget(cx, written.elements.map(prepare), span);
    const place = checkTarget(cx, written);
    if (place === undefined) return { hint: ERROR, patternFor: () => wildcard(ERROR, span) };
    const target = pin(place);
    const patternFor = (type: Type): Pattern => {
      const local = temporary("part", type, span);
      writes.push({ kind: "assign", target, value: coerce(cx, read(local, span), target.type), type: UNIT, span });
      return bindTo(local);
    };
    return { hint: target.type, patternFor };
  };
  const { span } = syntax;
  const { hint, patternFor } = prepare(syntax.target);
  const value = infer(cx, syntax.value, hint);
  const pattern = patternFor(value.type);
  return block([...indices, { kind: "let", pattern, value, type: UNIT, span }, ...writes], undefined, span);
}

export function checkAssignment(cx: Context, syntax: ast.Assignment): Expr {
  const { operator, span } = syntax;
  const target = checkTarget(cx, syntax.target);
  if (target === undefined) return abandon(cx, [syntax.value], span);
  if (operator === undefined)
    return { kind: "assign", target, value: check(cx, syntax.value, target.type), type: UNIT, span };
  const type = erase(target.type);
  if (!hasError(type) && !requireOperator(cx, operator, type, span)) return abandon(cx, [syntax.value], span);
  if (cx.mode !== "code" && isExact(operator) && isNumeric(representation(type))) {
    return { kind: "assign", target, value: exactUpdate(cx, target, operator, syntax), type: UNIT, span };
  }
  const value = takesTypeOfLeft(operator) ? checkAmount(cx, operator, syntax.value) : check(cx, syntax.value, type);
  return { kind: "assign", target, operator, value, type: UNIT, span };
}
