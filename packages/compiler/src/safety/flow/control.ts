/** Blocks, branches and jumps. */
import { joinSpans, type Span } from "../../diagnostics/span.ts";
import type { Expr, ExprOf } from "../../tree/expressions.ts";
import { TAGS } from "../../tree/types.ts";
import { type Builder, newBlock } from "./builder.ts";
import { discard, evaluate } from "./expressions.ts";
import type { Block } from "./graph.ts";

export const lastCharacterOf = (span: Span): Span => ({ ...span, start: Math.max(span.start, span.end - 1) });

/** What typing adds after a statement has the span of something else, and is none of the author's doing. */
function isWrittenAfter(expr: Expr, deadEnd: Span, block: Span): boolean {
  const { file, start, end } = expr.span;
  return file === block.file && block.start <= deadEnd.start && deadEnd.end <= start && start < end && end <= block.end;
}

function warnOfUnreachable(b: Builder, block: ExprOf<"block">, next: Expr): void {
  const { deadEnd } = b;
  if (!deadEnd || !isWrittenAfter(next, deadEnd, block.span)) return;
  b.deadEnd = undefined;
  const last = block.result ?? block.statements[block.statements.length - 1];
  b.problems.push({
    code: "unreachable-code",
    message: "this code can never run",
    span:
      last.span.end > next.span.end && last.span.file === next.span.file ? joinSpans(next.span, last.span) : next.span,
    causes: [{ span: deadEnd, message: "no path goes on from here" }],
    help: "remove it, or move it above",
  });
}

export function walkBlock(b: Builder, block: ExprOf<"block">): void {
  const lowest = b.slots.length;
  for (const statement of block.statements) {
    warnOfUnreachable(b, block, statement);
    discard(b, statement);
  }
  if (block.result) {
    warnOfUnreachable(b, block, block.result);
    evaluate(b, block.result);
  }
  b.leave(lowest, lastCharacterOf(block.span), "scope");
}

/** Ends the current block with a jump to `yes` or `no`. Each side of a short circuit goes only where it can. */
export function branch(b: Builder, condition: Expr, yes: Block, no: Block): void {
  if (condition.kind === "unary" && condition.operator === "!") return branch(b, condition.operand, no, yes);
  if (condition.kind === "logical") {
    const right = newBlock();
    if (condition.operator === "&&") branch(b, condition.left, right, no);
    else branch(b, condition.left, yes, right);
    b.begin(right);
    return branch(b, condition.right, yes, no);
  }
  evaluate(b, condition);
  b.link(yes);
  b.jump(no);
}

export function walkLogical(b: Builder, expr: ExprOf<"logical">): void {
  const end = newBlock();
  branch(b, expr, end, end);
  b.begin(end);
}

function isVerifyFalse({ condition, then }: ExprOf<"if">): boolean {
  if (then.kind !== "revert" || condition.kind !== "unary") return false;
  return condition.operand.kind === "literal" && condition.operand.value === false;
}

/** Both branches count whatever the condition is, so that a program's safety never hangs on a constant's value. */
export function walkIf(b: Builder, expr: ExprOf<"if">): void {
  const [then, otherwise, end] = [newBlock(), newBlock(), newBlock()];
  const wasReached = b.current !== undefined;
  branch(b, expr.condition, then, otherwise);
  b.begin(then);
  evaluate(b, expr.then);
  b.jump(end);
  b.begin(otherwise);
  if (expr.otherwise) evaluate(b, expr.otherwise);
  if (isVerifyFalse(expr)) b.stop();
  b.begin(end);
  if (wasReached && b.deadEnd) b.deadEnd = expr.span;
}

/** A handler that replies an `Err` reverts with it. */
function repliesErr(b: Builder, value: Expr): boolean {
  if (b.fn.kind !== "handler" || value.kind !== "variant" || value.type.kind !== "sum") return false;
  return value.type.decl.role === "Result" && value.tag === TAGS.Err;
}

export function walkJump(b: Builder, expr: ExprOf<"break" | "continue" | "return">): void {
  if (expr.kind === "return") evaluate(b, expr.value);
  if (expr.kind === "return" && repliesErr(b, expr.value)) return b.stop(expr.span);
  const target = expr.kind === "return" ? b.returnTo : b.loop?.[expr.kind === "break" ? "done" : "again"];
  if (!target) throw new Error(`\`${expr.kind}\` stands outside a loop`);
  b.leave(target.lowest, expr.span, expr.kind === "return" ? expr.written : expr.kind);
  b.link(target.block);
  b.stop(expr.span);
}

export function walkReturnScope(b: Builder, expr: ExprOf<"returnScope">): void {
  const outer = b.returnTo;
  b.returnTo = { block: newBlock(), lowest: b.slots.length };
  evaluate(b, expr.body);
  b.begin(b.returnTo.block);
  b.returnTo = outer;
  b.deadEnd = undefined;
}
