/** What is computed at compile time: `const`s, lengths, ranges, and whether a literal meets a refinement. */
import { FatalProblem } from "../../diagnostics/problem.ts";
import type { Span } from "../../diagnostics/span.ts";
import { evaluateConstant } from "../../evaluate/constant.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { fieldsOf, partFinder, unrefined } from "../../tree/type-structure.ts";
import { BOOL, type IntType, type Type } from "../../tree/types.ts";
import { findExpr } from "../../tree/walk.ts";
import { invalid } from "../build.ts";
import { type Checker, report } from "../checker.ts";
import { complete, completeCallees } from "../functions/completion.ts";
import { checkInPasses, type Context } from "../context.ts";
import { coerce } from "../expressions/conversions.ts";
import { infer } from "../expressions/expressions.ts";
import { isWithin } from "../expressions/literals.ts";
import { newFunction } from "../functions/functions.ts";
import type { Scope } from "../items.ts";
import { checkBound, resolveType } from "./resolve-type.ts";
import { copyExpr } from "../rewrite.ts";
import { requireReal } from "./type-declarations.ts";
import { erase } from "./type-relations.ts";

const ghostHolder = partFinder((type) => type.kind === "struct" && fieldsOf(type).some((field) => field.ghost));

function tooCostly(span: Span): FatalProblem {
  const help = "compute it outside the contract, and write the result down";
  return new FatalProblem({
    code: "limit-exceeded",
    span,
    message: "this takes too long to compute at compile time",
    help,
  });
}

/** A tree of literals, or `invalid` after a report. */
export function evaluate(checker: Checker, expr: Expr): Expr {
  if (expr.kind === "literal") return expr;
  if (!completeCallees(checker, expr)) return invalid(expr.span);
  const outcome = evaluateConstant(expr);
  switch (outcome.kind) {
    case "value":
      return outcome.value;
    case "too-costly":
      throw tooCostly(expr.span);
    case "reverted":
      report(checker, "not-constant", expr.span, `computing this constant fails: ${outcome.reason}`, {
        causes: outcome.span.start === expr.span.start ? [] : [{ span: outcome.span, message: "here" }],
      });
      break;
    case "not-constant":
      report(
        checker,
        "not-constant",
        outcome.span.file === expr.span.file ? outcome.span : expr.span,
        "this is not known at compile time",
        {
          help: "a constant is made of literals, other constants and calls of effect-free `fn`s",
        },
      );
  }
  return invalid(expr.span);
}

/** The callees' own `#[pre]`s still have to be proved, so a constant that calls any is listed as a function. */
function checkConstant(checker: Checker, scope: Scope, name: string, span: Span, run: (cx: Context) => Expr): Expr {
  const expr = checkInPasses(checker, scope, undefined, run);
  if (findExpr(expr, (node) => node.kind === "call" || node.kind === "refine" || node.kind === "assert")) {
    const fn = newFunction({ name, kind: "function", span, nameSpan: span, parameters: [], returns: expr.type });
    fn.body = expr;
    checker.deferred.push(() => complete(checker, fn));
  }
  return evaluate(checker, expr);
}

export function constantValue(checker: Checker, scope: Scope, syntax: ast.Const): Expr {
  const type = resolveType(checker, scope, syntax.type);
  checkBound(checker, type, "Copy", syntax.type.span, "a constant");
  requireReal(checker, type, syntax.type);
  if (ghostHolder(type)) {
    report(checker, "ghost-leak", syntax.type.span, "a constant can't have a ghost field", {
      help: "build the value in a `fn`",
    });
    return invalid(syntax.span);
  }
  const value = checkConstant(checker, scope, syntax.name.text, syntax.name.span, (cx) =>
    coerce(cx, infer(cx, syntax.value, type), erase(type)),
  );
  return value.kind === "invalid"
    ? value
    : { ...checkInPasses(checker, scope, undefined, (cx) => coerce(cx, value, type)), type };
}

/** A bound or a length. Only its value has to fit in `type`, so `u8{range: 0..LIMIT}` takes a `LIMIT` of any width. */
export function constantInteger(checker: Checker, scope: Scope, syntax: ast.Expr, type: IntType): bigint | undefined {
  const { span } = syntax;
  const constant = checkConstant(checker, scope, "a constant", span, (cx) => {
    const value = infer(cx, syntax, type);
    return unrefined(value.type).kind === "int" ? value : coerce(cx, value, type);
  });
  if (constant.kind !== "literal" || typeof constant.value !== "bigint") return undefined;
  if (isWithin(constant.value, type)) return constant.value;
  return void report(checker, "type-mismatch", span, `${constant.value} does not fit in \`${typeName(type)}\``);
}

/** A fresh copy of a constant's value, as if it were written at `span`. */
export function constantAt(value: Expr, span: Span): Expr {
  return copyExpr(value, { span: () => span });
}

const CLOSED_KINDS = new Set<Expr["kind"]>([
  "literal",
  "tuple",
  "struct",
  "variant",
  "list",
  "repeat",
  "unary",
  "binary",
  "convert",
]);

/** Whether `expr` is made of literals and operators alone. */
export function isClosed(expr: Expr): boolean {
  return findExpr(expr, (node) => !CLOSED_KINDS.has(node.kind) || node.type.kind === "unbounded") === undefined;
}

/** Whether a closed expression is a value of `target`; nothing if a mistake elsewhere keeps that from being known. */
export function constantSatisfies(checker: Checker, operand: Expr, target: Type): boolean | undefined {
  const test: Expr = { kind: "satisfies", operand, target, type: BOOL, span: operand.span };
  if (!completeCallees(checker, test)) return undefined;
  const outcome = evaluateConstant(test);
  if (outcome.kind === "too-costly") throw tooCostly(operand.span);
  return outcome.kind === "value" && outcome.value.kind === "literal" && outcome.value.value === true;
}
