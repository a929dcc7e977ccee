/** `while`, `for`, `break` and `continue`. */
import type * as ast from "../../syntax/ast.ts";
import type { Expr, Local } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { unrefined } from "../../tree/type-structure.ts";
import { BOOL, ERROR, NEVER, type Type, U8, UNIT } from "../../tree/types.ts";
import { readAttributes } from "../names/attributes.ts";
import { discard } from "./blocks.ts";
import { checkLetCondition } from "./branches.ts";
import { invalid, literal, temporary } from "../build.ts";
import { checkInvariants } from "../claims/claims.ts";
import { type Context, fail, nested, requireRealCode } from "../context.ts";
import { check, infer } from "../expressions/expressions.ts";
import { isNumeric } from "../expressions/literals.ts";
import { checkOperands } from "../expressions/operands.ts";
import { checkIrrefutable } from "./patterns.ts";
import { erase, hasError } from "../types/type-relations.ts";

export function checkWhile(outer: Context, syntax: ast.While): Expr {
  const { span } = syntax;
  if (!requireRealCode(outer, syntax.condition.span, "loop")) return invalid(span);
  const invariants = checkInvariants(outer, readAttributes(outer.pass, syntax, "a loop"));
  const head = nested(outer, { loop: undefined });
  const loop = { isLeft: false };
  if (syntax.pattern) {
    const { scrutinee, pattern, rest, inner } = checkLetCondition(head, syntax.pattern, syntax.condition);
    const leave: Expr = { kind: "break", type: NEVER, span: syntax.condition.span };
    const arms = [
      { pattern, body: discard({ ...inner, loop }, syntax.body) },
      { pattern: rest, body: leave },
    ];
    const body: Expr = { kind: "match", scrutinee, arms, type: UNIT, span };
    return { kind: "while", condition: literal(true, BOOL, scrutinee.span), body, invariants, type: UNIT, span };
  }
  const condition = check(head, syntax.condition, BOOL);
  const body = discard({ ...head, loop }, syntax.body);
  const isEndless = syntax.condition.kind === "bool" && syntax.condition.value && !loop.isLeft;
  return { kind: "while", condition, body, invariants, type: isEndless ? NEVER : UNIT, span };
}

function checkForRange(outer: Context, syntax: ast.For, range: ast.Range & { start: ast.Expr; end: ast.Expr }): Expr {
  const { span } = syntax;
  const ends = checkOperands(outer, range.start, range.end, "..", range.span);
  let type = ends ? erase(ends[0].type) : ERROR;
  if (!hasError(type) && !isNumeric(type))
    type = fail(outer, "type-mismatch", range.span, `a range runs over integers, not \`${typeName(type)}\``).type;
  const cx = nested(outer, { loop: { isLeft: false } });
  const pattern = checkIrrefutable(cx, syntax.pattern, type);
  if (pattern.kind === "binding" && pattern.local.mutable) {
    fail(cx, "not-mutable", pattern.span, "a loop's index can't be `mut`", {
      help: "copy it in the body, or write a `while`",
    });
  }
  const local: Local = pattern.kind === "binding" ? pattern.local : temporary("index", type, pattern.span);
  const invariants = checkInvariants(cx, readAttributes(cx.pass, syntax, "a loop"));
  const body = discard(cx, syntax.body);
  if (!ends || hasError(type)) return invalid(span);
  return {
    kind: "forRange",
    local,
    from: ends[0],
    to: ends[1],
    inclusive: range.inclusive,
    body,
    invariants,
    type: UNIT,
    span,
  };
}

function elementOf(cx: Context, items: Expr): Type {
  const shape = unrefined(items.type);
  if (shape.kind === "array" || shape.kind === "vec" || shape.kind === "set") return shape.element;
  if (shape.kind === "bytes") return U8;
  const help =
    shape.kind === "map"
      ? "a map does not know its keys; keep them in a `Set` beside it"
      : shape.kind === "string"
        ? "write `.as_bytes()`"
        : "write `for i in 0..n`";
  return hasError(shape)
    ? ERROR
    : fail(cx, "type-mismatch", items.span, `\`for\` can't run over a \`${typeName(items.type)}\``, { help }).type;
}

export function checkFor(outer: Context, syntax: ast.For): Expr {
  const { source, span } = syntax;
  if (!requireRealCode(outer, source.span, "loop")) return invalid(span);
  if (source.kind === "range") return checkForRange(outer, syntax, source);
  const items = infer(outer, source);
  const invariants = checkInvariants(outer, readAttributes(outer.pass, syntax, "a loop"));
  const cx = nested(outer, { loop: { isLeft: false } });
  const pattern = checkIrrefutable(cx, syntax.pattern, elementOf(cx, items));
  return { kind: "forEach", pattern, items, body: discard(cx, syntax.body), invariants, type: UNIT, span };
}

export function checkJump(cx: Context, { kind, span }: ast.ExprOf<"break" | "continue">): Expr {
  if (!requireRealCode(cx, span, "leave its block")) return invalid(span);
  if (cx.loop === undefined) return fail(cx, "syntax", span, `\`${kind}\` belongs in the body of a loop`);
  cx.loop.isLeft ||= kind === "break";
  return { kind, type: NEVER, span };
}
