/** Operators, by precedence climbing. A chain is read by a loop, so only true nesting costs stack. */
import type { Expr, Range } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { BINARY_OPERATORS } from "./operators.ts";
import { parseOperand, startsExpression } from "./parse-operands.ts";
import { parseType, parseTypeArguments } from "./parse-types.ts";

/** In the head of an `if`, `while`, `for` or `match`, a `{` opens the body and not a struct. */
export type Place = "anywhere" | "head";

const POSTFIX_STARTS = new Set(["(", "[", "?", "."]);

export function parseExpression(cursor: Cursor, place: Place = "anywhere", minLevel = 0): Expr {
  return cursor.nested(() => parseOperators(cursor, parseUnary(cursor, place), place, minLevel));
}

export function parseOperators(cursor: Cursor, first: Expr, place: Place, minLevel: number): Expr {
  const { start } = first.span;
  let left = first;
  while (cursor.eat("as")) {
    left = { kind: "cast", operand: left, type: parseType(cursor, "cast"), span: cursor.spanFrom(start) };
    cursor.lengthenChain();
  }
  for (;;) {
    const rule = BINARY_OPERATORS.get(cursor.token.text);
    if (rule === undefined || rule.level < minLevel) return left;
    if (rule.grouping === "none" && left.kind === "binary" && left !== first) refuseChain(cursor, left.operator);
    cursor.lengthenChain();
    cursor.next();
    const right = parseExpression(cursor, place, rule.grouping === "right" ? rule.level : rule.level + 1);
    left = { kind: "binary", operator: rule.operator, left, right, span: cursor.spanFrom(start) };
  }
}

function refuseChain(cursor: Cursor, previous: string): void {
  if (BINARY_OPERATORS.get(previous)?.grouping !== "none") return;
  const isGeneric = previous === "<" && cursor.at(">");
  const help = isGeneric ? "type arguments are written `f::<T>(x)`" : "write `a < b && b < c`, or add parentheses";
  cursor.fail(cursor.token, "comparisons can't be chained", { help });
}

function parseUnary(cursor: Cursor, place: Place): Expr {
  const { kind: operator, start } = cursor.token;
  if (operator !== "-" && operator !== "!" && operator !== "~" && operator !== "try") {
    return parsePostfix(cursor, parseOperand(cursor, place));
  }
  const next = cursor.peek(1);
  if (operator === "-" && next.kind === "-" && next.start === start + 1) {
    cursor.fail({ start, end: next.end }, "there is no `--` operator", { help: "to count down, write `x -= 1`" });
  }
  cursor.next();
  const operand = cursor.nested(() => parseUnary(cursor, place));
  const span = cursor.spanFrom(start);
  if (operator !== "try") return { kind: "unary", operator, operand, span };
  if (operand.kind !== "propagate" || operand.parenthesized) return { kind: "try", operand, span };
  // In `try pool.Buy(1)?`, only the `try` makes a `Result` for the `?` to act on.
  const attempt: Expr = { kind: "try", operand: operand.operand, span: { ...span, end: operand.operand.span.end } };
  return { kind: "propagate", operand: attempt, span };
}

export function parsePostfix(cursor: Cursor, operand: Expr): Expr {
  const { start } = operand.span;
  let target = operand;
  while (POSTFIX_STARTS.has(cursor.token.kind)) {
    cursor.lengthenChain();
    if (cursor.at("(")) {
      target = { kind: "call", callee: target, args: parseArguments(cursor), span: cursor.spanFrom(start) };
    } else if (cursor.eat("[")) {
      const index = parseExpression(cursor);
      cursor.expect(
        "]",
        cursor.at("..") || cursor.at(":") ? "for a part of `Bytes`, write `b.slice(from, to)`" : undefined,
      );
      target = { kind: "index", target, index, span: cursor.spanFrom(start) };
    } else if (cursor.at("?")) {
      refuseConditionalOperator(cursor);
      cursor.next();
      target = { kind: "propagate", operand: target, span: cursor.spanFrom(start) };
    } else target = parseMember(cursor, target);
  }
  return target;
}

function refuseConditionalOperator(cursor: Cursor): void {
  const next = cursor.peek(1);
  if (next.startsLine || next.text === "implies" || !["name", "number", "string", "true", "false"].includes(next.kind))
    return;
  if (cursor.token.start === cursor.lastEnd && cursor.peek(2).kind !== ":") return;
  cursor.fail(cursor.token, "there is no `? :` operator", { help: "write `if condition { a } else { b }`" });
}

function parseMember(cursor: Cursor, target: Expr): Expr {
  const { start } = target.span;
  cursor.expect(".");
  if (cursor.at("number") && /^(?:0|[1-9]\d*)$/.test(cursor.token.text)) {
    return { kind: "field", target, name: cursor.takeName(), span: cursor.spanFrom(start) };
  }
  const name = cursor.word("a field or a method");
  const typeArguments = cursor.eat("::") ? parseTypeArguments(cursor) : undefined;
  if (cursor.at("{") && ["value", "gas"].includes(cursor.peek(1).text) && cursor.peek(2).kind === ":") {
    const help = "write `send(to, wei)`, `call(to, wei, data)` or `pool.with_value(wei).Buy(1)`";
    cursor.fail(cursor.token, "a call takes no options in braces", { help });
  }
  if (typeArguments === undefined && !cursor.at("("))
    return { kind: "field", target, name, span: cursor.spanFrom(start) };
  const args = parseArguments(cursor);
  return { kind: "method", receiver: target, name, typeArguments, args, span: cursor.spanFrom(start) };
}

export function parseArguments(cursor: Cursor): Expr[] {
  return cursor.list("(", ")", () => parseExpression(cursor));
}

/** A range whose ends `bound` reads, or a lone `bound`. One end may be left out. */
export function parseRange(cursor: Cursor, bound: () => Expr): Range | Expr {
  const offset = cursor.token.start;
  const atDots = (): boolean => cursor.at("..") || cursor.at("..=");
  const start = atDots() ? undefined : bound();
  if (start !== undefined && !atDots()) return start;
  const inclusive = cursor.next().kind === "..=";
  const hasEnd = inclusive || start === undefined || (startsExpression(cursor) && !cursor.at("{") && !cursor.at("if"));
  const end = hasEnd ? bound() : undefined;
  return { kind: "range", start, end, inclusive, span: cursor.spanFrom(offset) };
}
