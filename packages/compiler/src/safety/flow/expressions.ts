/** The events of an expression, in the order in which it runs. */
import type { Expr, ExprOf } from "../../tree/expressions.ts";
import { erasedChildren, ownEffect } from "../../tree/effects.ts";
import { unrefined } from "../../tree/type-structure.ts";
import { childrenOf, isPlace } from "../../tree/walk.ts";
import type { Builder } from "./builder.ts";
import { walkCall } from "./calls.ts";
import { walkBlock, walkIf, walkJump, walkLogical, walkReturnScope } from "./control.ts";
import type { Slot } from "./graph.ts";
import { walkForEach, walkForRange, walkWhile } from "./loops.ts";
import { walkLet, walkMatch } from "./matching.ts";
import { look, take, walkAssign } from "./places.ts";

/** The caller becomes the owner of the value. */
export function evaluate(b: Builder, expr: Expr): void {
  walk(b, expr);
  if (expr.type.kind === "never") b.stop(expr.span);
}

/** Evaluates `expr` for its effects alone. */
export function discard(b: Builder, expr: Expr): void {
  evaluate(b, expr);
  if (b.owes(expr.type)) b.emit({ kind: "lose", type: expr.type, span: expr.span, how: "discard" });
}

export function observe(b: Builder, expr: Expr): void {
  b.erase(() => evaluate(b, expr));
}

/**
 * Runs the operands of one operation. Each linear one waits in a slot until the last has run, so that an early exit
 * from a later operand is seen to lose it.
 */
export class Operands {
  private readonly b: Builder;
  private readonly waiting: Slot[] = [];

  constructor(b: Builder) {
    this.b = b;
  }

  add(expr: Expr): void {
    evaluate(this.b, expr);
    if (this.b.owes(expr.type)) this.waiting.push(this.b.declare("temporary", expr));
  }

  handOver(): void {
    for (const slot of this.waiting) this.b.emit({ kind: "settle", slot });
  }
}

function walkOperation(b: Builder, expr: Expr): void {
  const operands = new Operands(b);
  const erased = new Set(erasedChildren(expr));
  for (const child of childrenOf(expr)) {
    if (erased.has(child)) observe(b, child);
    else operands.add(child);
  }
  operands.handOver();
  const effect = ownEffect(expr);
  if (effect === "consumingCall") b.emit({ kind: "callOut", span: expr.span });
  if (effect === "selfBalance" && !b.erased) b.emit({ kind: "balance", span: expr.span });
}

/** A cast of an opaque brand to its plain base reads it, as anyone may read a field. Only a pattern ends it. */
function onlyReads(b: Builder, { operand, type }: ExprOf<"convert">): boolean {
  return unrefined(operand.type).kind === "brand" && !b.copies(operand.type) && b.copies(type);
}

function walk(b: Builder, expr: Expr): void {
  switch (expr.kind) {
    case "local":
    case "state":
    case "field":
    case "index":
      return take(b, expr);
    case "refine":
      return isPlace(expr) ? take(b, expr) : evaluate(b, expr.operand);
    case "convert":
      return onlyReads(b, expr) ? look(b, expr.operand) : evaluate(b, expr.operand);
    case "satisfies":
      return look(b, expr.operand);
    case "logical":
      return walkLogical(b, expr);
    case "block":
      return walkBlock(b, expr);
    case "let":
      return walkLet(b, expr);
    case "assign":
      return walkAssign(b, expr);
    case "if":
      return walkIf(b, expr);
    case "match":
      return walkMatch(b, expr);
    case "while":
      return walkWhile(b, expr);
    case "forRange":
      return walkForRange(b, expr);
    case "forEach":
      return walkForEach(b, expr);
    case "break":
    case "continue":
    case "return":
      return walkJump(b, expr);
    case "returnScope":
      return walkReturnScope(b, expr);
    case "call":
    case "builtin":
      return walkCall(b, expr);
    case "check":
      return observe(b, expr.claim.condition);
    case "snapshot":
      return observe(b, expr.operand);
    case "literal":
    case "emptyMap":
    case "environment":
    case "tuple":
    case "struct":
    case "variant":
    case "list":
    case "repeat":
    case "unary":
    case "binary":
    case "revert":
    case "emit":
    case "message":
    case "spawn":
    case "assert":
    case "ghost":
    case "old":
    case "quantifier":
    case "invalid":
      return walkOperation(b, expr);
  }
}
