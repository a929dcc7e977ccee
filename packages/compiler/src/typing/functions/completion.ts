/**
 * A function is complete once its body is checked and all that it calls is complete. That is a depth-first search,
 * which also finds recursion. Only complete functions are part of the program, so the library costs what is used of it.
 */
import type { Span } from "../../diagnostics/span.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Expr } from "../../tree/expressions.ts";
import { refinedPart } from "../../tree/type-properties.ts";
import { memoize, partsOf } from "../../tree/type-structure.ts";
import type { Type } from "../../tree/types.ts";
import { changedPlaces, rootOf, visit } from "../../tree/walk.ts";
import { type Checker, type Completed, report, type Uses } from "../checker.ts";
import { enforceLimit } from "../limits.ts";
import { isLibraryPath } from "../../library-path.ts";
import { hasError } from "../types/type-relations.ts";

const predicatesOf: (type: Type) => readonly FunctionDecl[] = memoize((type) => {
  if (!refinedPart(type)) return [];
  const own = type.kind === "refined" && type.refinement.predicate ? [type.refinement.predicate] : [];
  return [...new Set([...own, ...partsOf(type).flatMap(predicatesOf)])];
});

/** The types whose refinements `expr` tests, or asks to have proved. */
function testedTypes(expr: Expr): readonly Type[] {
  if (expr.kind === "satisfies") return [expr.target];
  const isDecoded = expr.kind === "message" || (expr.kind === "builtin" && expr.name === "abiDecode");
  return isDecoded || expr.kind === "refine" ? [expr.type] : changedPlaces(expr).map((place) => rootOf(place).type);
}

function usesOf(roots: readonly Expr[]): Uses {
  const uses: Uses = { calls: [], messages: [], spawns: [] };
  const note = (expr: Expr): void => {
    const { span } = expr;
    if (hasError(expr.type)) return void (uses.fault ??= span);
    if (expr.kind === "call") uses.calls.push({ callee: expr.callee, span });
    else if (expr.kind === "message") uses.messages.push(expr.message);
    else if (expr.kind === "spawn") uses.spawns.push(expr);
    else if (expr.kind === "revert" && expr.failure.kind === "error" && expr.failure.error.testOnly)
      uses.testOnly = span;
    for (const type of testedTypes(expr)) for (const callee of predicatesOf(type)) uses.calls.push({ callee, span });
  };
  for (const root of roots) visit(root, note);
  return uses;
}

/** Gives false if the body is being checked right now, so that what it says is not known yet. */
export function ensureBody(checker: Checker, fn: FunctionDecl): boolean {
  const check = checker.pendingBodies.get(fn);
  if (check === undefined) return !checker.openBodies.has(fn);
  checker.pendingBodies.delete(fn);
  checker.openBodies.add(fn);
  enforceLimit("definitionDepth", checker.openBodies.size, fn.nameSpan);
  check();
  checker.openBodies.delete(fn);
  return true;
}

function reportRecursion(checker: Checker, fn: FunctionDecl, calledAt: Span): void {
  const { underway } = checker.completion;
  const start = underway.findIndex((step) => step.fn === fn);
  const steps = underway.slice(start < 0 ? underway.length : start + 1);
  const subject = fn.kind === "predicate" ? "this refinement depends on itself" : `\`${fn.name}\` calls itself`;
  report(checker, "recursion", calledAt, subject, {
    causes: steps.map((step) => ({ span: step.calledAt, message: `by way of \`${step.fn.name}\`` })),
    help: "C! has no recursion; write a loop",
  });
}

const UNFINISHED: Completed = { uses: { calls: [], messages: [], spawns: [] }, height: 0, isFaulty: true };

function completeUses(checker: Checker, uses: Uses, caller?: FunctionDecl): Completed {
  let [height, isFaulty] = [0, uses.fault !== undefined];
  for (const { callee, span } of uses.calls) {
    if (callee.instanceOf && !checker.instantiatedAt.has(callee)) {
      const outer = caller && isLibraryPath(span.file.path) ? checker.instantiatedAt.get(caller) : undefined;
      checker.instantiatedAt.set(callee, outer ?? span);
    }
    const completed = complete(checker, callee, span);
    height = Math.max(height, completed.height + 1);
    isFaulty ||= completed.isFaulty;
    enforceLimit("callDepth", height, span);
  }
  return { uses, height, isFaulty };
}

export function complete(checker: Checker, fn: FunctionDecl, calledAt = fn.nameSpan): Completed {
  const { done, underway } = checker.completion;
  const known = done.get(fn);
  if (known) return known;
  // A generic function that calls itself has no end of instances, so that is found in it as it is written.
  if (fn.instanceOf && complete(checker, fn.instanceOf.generic, calledAt).isFaulty) return UNFINISHED;
  if (checker.openBodies.has(fn) || underway.some((step) => step.fn === fn)) {
    reportRecursion(checker, fn, calledAt);
    return UNFINISHED;
  }
  enforceLimit("callDepth", underway.length, calledAt);
  underway.push({ fn, calledAt });
  ensureBody(checker, fn);
  const uses = usesOf([fn.body, ...fn.claims.map((claim) => claim.condition)]);
  if (fn.parameters.some((parameter) => hasError(parameter.type))) uses.fault ??= fn.nameSpan;
  const completed = completeUses(checker, uses, fn);
  underway.pop();
  done.set(fn, completed);
  return completed;
}

/** Whether `expr` is fit to be run or analysed. */
export function completeCallees(checker: Checker, expr: Expr): boolean {
  return !completeUses(checker, usesOf([expr])).isFaulty;
}

/** `roots` and all that they call, which must be complete. */
export function reachableFrom(checker: Checker, roots: readonly FunctionDecl[]): Map<FunctionDecl, Uses> {
  const reached = new Map<FunctionDecl, Uses>();
  const add = (fn: FunctionDecl): void => void reached.set(fn, (checker.completion.done.get(fn) ?? UNFINISHED).uses);
  roots.forEach(add);
  for (const uses of reached.values()) for (const { callee } of uses.calls) add(callee);
  return reached;
}
