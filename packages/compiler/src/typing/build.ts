/** Short ways to write the nodes that sugar turns into. */
import type { Span } from "../diagnostics/span.ts";
import type { Conversion, Expr, Failure, Local, Pattern } from "../tree/expressions.ts";
import { BOOL, ERROR, NEVER, STRING, type Type, UNIT } from "../tree/types.ts";

export const invalid = (span: Span): Expr => ({ kind: "invalid", type: ERROR, span });
export const unit = (span: Span): Expr => ({ kind: "tuple", elements: [], type: UNIT, span });
export const literal = (value: bigint | boolean | Uint8Array, type: Type, span: Span): Expr => ({
  kind: "literal",
  value,
  type,
  span,
});
export const text = (value: string, span: Span): Expr => literal(new TextEncoder().encode(value), STRING, span);
export const read = (local: Local, span: Span): Expr => ({ kind: "local", local, type: local.type, span });
export const revert = (failure: Failure, span: Span): Expr => ({ kind: "revert", failure, type: NEVER, span });
export const not = (operand: Expr): Expr => ({ kind: "unary", operator: "!", operand, type: BOOL, span: operand.span });

export function convert(how: Conversion, operand: Expr, type: Type, span = operand.span): Expr {
  return operand.type === type ? operand : { kind: "convert", how, operand, type, span };
}

export function variant(type: Type, tag: number, fields: readonly Expr[], span: Span): Expr {
  return { kind: "variant", tag, fields, type, span };
}

function diverges(statement: Expr): boolean {
  return (statement.kind === "let" ? statement.value : statement).type === NEVER;
}

export function block(statements: readonly Expr[], result: Expr | undefined, span: Span): Expr {
  const type = statements.some(diverges) && (!result || result.type === UNIT) ? NEVER : (result?.type ?? UNIT);
  return { kind: "block", statements, result, type, span };
}

export function temporary(name: string, type: Type, span: Span): Local {
  return { name, type, span, mutable: false, mode: "value", synthetic: true };
}

export const bindTo = (local: Local): Pattern => ({ kind: "binding", local, type: local.type, span: local.span });
export const wildcard = (type: Type, span: Span): Pattern => ({ kind: "wildcard", type, span });

export function variantPattern(type: Type, tag: number, fields: readonly Pattern[], span: Span): Pattern {
  return { kind: "variant", tag, fields, type, span };
}

export function letBe(local: Local, value: Expr): Expr {
  return { kind: "let", pattern: bindTo(local), value, type: UNIT, span: value.span };
}

/** `if !condition { revert }` */
export function verify(condition: Expr, failure: Failure, span: Span): Expr {
  return { kind: "if", condition: not(condition), then: revert(failure, span), type: UNIT, span };
}
