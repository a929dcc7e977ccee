/** Walking the typed tree. */
import { builtinMode } from "./builtins.ts";
import type { Expr, ExprOf, Failure, Local, PassingMode, Pattern } from "./expressions.ts";

export function failureOperands(failure: Failure): readonly Expr[] {
  switch (failure.kind) {
    case "message":
      return [failure.text];
    case "error":
      return failure.args;
    case "raw":
      return [failure.data];
    default:
      return [];
  }
}

const conditionsOf = (loop: ExprOf<"while" | "forRange" | "forEach">): Expr[] =>
  loop.invariants.map((claim) => claim.condition);

/** In the order in which they first run. Specifications and ghost code are among them. */
export function childrenOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "literal":
    case "emptyMap":
    case "environment":
    case "local":
    case "state":
    case "break":
    case "continue":
    case "invalid":
      return [];
    case "field":
      return [expr.base];
    case "index":
      return [expr.base, expr.index];
    case "tuple":
    case "list":
      return expr.elements;
    case "struct":
      return expr.fields.map((field) => field.value);
    case "variant":
      return expr.fields;
    case "repeat":
      return [expr.element, expr.count];
    case "unary":
    case "convert":
    case "refine":
    case "satisfies":
    case "snapshot":
    case "old":
      return [expr.operand];
    case "binary":
    case "logical":
      return [expr.left, expr.right];
    case "block":
      return expr.result ? [...expr.statements, expr.result] : expr.statements;
    case "let":
    case "return":
      return [expr.value];
    case "assign":
      return [expr.target, expr.value];
    case "if":
      return expr.otherwise ? [expr.condition, expr.then, expr.otherwise] : [expr.condition, expr.then];
    case "match":
      return [expr.scrutinee, ...expr.arms.flatMap((arm) => (arm.guard ? [arm.guard, arm.body] : [arm.body]))];
    case "while":
      return [...conditionsOf(expr), expr.condition, expr.body];
    case "forRange":
      return [expr.from, expr.to, ...conditionsOf(expr), expr.body];
    case "forEach":
      return [expr.items, ...conditionsOf(expr), expr.body];
    case "returnScope":
    case "ghost":
    case "quantifier":
      return [expr.body];
    case "revert":
      return failureOperands(expr.failure);
    case "call":
    case "builtin":
    case "emit":
      return expr.args;
    case "message":
      return [expr.target, ...expr.options.map((option) => option.value), ...expr.args];
    case "spawn":
      return [...expr.args, ...expr.options.map((option) => option.value)];
    case "check":
    case "assert":
      return [expr.claim.condition];
  }
}

/** Visits `expr` and all that is below it, parents first. */
export function visit(expr: Expr, action: (expr: Expr) => void): void {
  action(expr);
  for (const child of childrenOf(expr)) visit(child, action);
}

export function findExpr(expr: Expr, test: (expr: Expr) => boolean): Expr | undefined {
  if (test(expr)) return expr;
  for (const child of childrenOf(expr)) {
    const found = findExpr(child, test);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** What is left of `expr` without its fields, indices and `refine`s. */
export function rootOf(expr: Expr): Expr {
  while (expr.kind === "field" || expr.kind === "index" || expr.kind === "refine") {
    expr = expr.kind === "refine" ? expr.operand : expr.base;
  }
  return expr;
}

/** A variable, or a part of one. */
export function isPlace(expr: Expr): boolean {
  const root = rootOf(expr);
  return root.kind === "local" || root.kind === "state";
}

export function argumentMode(call: ExprOf<"call" | "builtin">, index: number): PassingMode {
  return call.kind === "call" ? call.callee.parameters[index].mode : builtinMode(call.name, index);
}

/** The places that `expr` itself changes, by assigning to them or lending them with `borrow mut`. */
export function changedPlaces(expr: Expr): readonly Expr[] {
  if (expr.kind === "assign") return [expr.target];
  if (expr.kind !== "call" && expr.kind !== "builtin") return [];
  return expr.args.filter((_, index) => argumentMode(expr, index) === "borrowMut");
}

export function subpatternsOf(pattern: Pattern): readonly Pattern[] {
  if (pattern.kind === "or") return pattern.alternatives;
  return pattern.kind === "brand" ? [pattern.inner] : "fields" in pattern ? pattern.fields : [];
}

export function bindingsOf(pattern: Pattern): readonly Local[] {
  if (pattern.kind === "binding") return [pattern.local];
  return pattern.kind === "or" ? bindingsOf(pattern.alternatives[0]) : subpatternsOf(pattern).flatMap(bindingsOf);
}
