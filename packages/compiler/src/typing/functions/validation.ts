/** The rules that depend on what a type parameter stands for, and so are checked in each instance as well. */
import type { Span } from "../../diagnostics/span.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import { erasedChildren } from "../../tree/effects.ts";
import type { Expr, ExprOf, Pattern } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { hasZero, mapPart, unboundedPart } from "../../tree/type-properties.ts";
import { mentionsParameter, representation, unrefined } from "../../tree/type-structure.ts";
import { hasPayload } from "../../tree/abi.ts";
import type { Type } from "../../tree/types.ts";
import { argumentMode, bindingsOf, childrenOf, isPlace, subpatternsOf, visit } from "../../tree/walk.ts";
import { requireAbiSafe } from "../types/abi-safety.ts";
import { type Checker, report, type Reporter } from "../checker.ts";
import { isWithin } from "../expressions/literals.ts";
import { isLibraryPath } from "../../library-path.ts";

function isWord(type: Type): boolean {
  const shape = representation(type);
  return (
    ["bool", "int", "address", "contract", "fixedBytes"].includes(shape.kind) ||
    (shape.kind === "sum" && !hasPayload(shape))
  );
}

function canPack(type: Type): boolean {
  const shape = representation(type);
  return shape.kind === "vec" || shape.kind === "array"
    ? isWord(shape.element)
    : isWord(shape) || shape.kind === "bytes" || shape.kind === "string";
}

function checkBuiltin(reporter: Reporter, { name, args, type, span }: ExprOf<"builtin">): void {
  if (name === "abiDecode") requireAbiSafe(reporter, type, "in", span);
  for (const arg of name === "abiEncode" || name === "abiEncodePacked" ? args : []) {
    requireAbiSafe(reporter, arg.type, "out", arg.span);
    if (name === "abiEncode" || mentionsParameter(arg.type) || canPack(arg.type)) continue;
    report(reporter, "type-mismatch", arg.span, `a \`${typeName(arg.type)}\` has no packed encoding`, {
      help: "pack its parts, or use `abi::encode`",
    });
  }
  const map = name === "contains" || name === "mapInsert" || name === "mapRemove" ? unrefined(args[0].type) : undefined;
  if (map?.kind !== "map" || !hasZero(map.value)) return;
  report(
    reporter,
    "type-mismatch",
    span,
    `a \`${typeName(map)}\` does not record which keys are present, since \`${typeName(map.value)}\` has a zero`,
    {
      help: `read and write \`map[key]\`; to tell absent from zero, make the values \`Option<${typeName(map.value)}>\``,
    },
  );
}

function checkNumbers(reporter: Reporter, node: Expr | Pattern): void {
  const type = representation(node.type);
  if (node.kind === "literal" && type.kind === "int" && typeof node.value === "bigint" && !isWithin(node.value, type)) {
    report(reporter, "type-mismatch", node.span, `${node.value} does not fit in \`${typeName(type)}\``);
  }
}

function checkPatternNumbers(reporter: Reporter, pattern: Pattern): void {
  checkNumbers(reporter, pattern);
  for (const part of subpatternsOf(pattern)) checkPatternNumbers(reporter, part);
}

/** A value that is being built, and whose maps are all new. */
function isFresh(expr: Expr): boolean {
  return (
    !mapPart(expr.type) ||
    (["emptyMap", "struct", "tuple", "list", "refine"].includes(expr.kind) && childrenOf(expr).every(isFresh))
  );
}

/** Whether `parent` leaves a value that holds a map where it is, or puts a new one where none has been. */
function keepsInState(parent: Expr, child: Expr, index: number): boolean {
  switch (parent.kind) {
    case "field":
    case "index":
    case "forEach":
      return isPlace(child);
    case "refine":
    case "struct":
    case "tuple":
    case "list":
      // Judged with the parent, which holds the map as well.
      return true;
    case "assign":
      return parent.initializes === true && (index === 0 || isFresh(child));
    case "builtin":
      if (parent.name === "push" || parent.name === "mapInsert") return index === 0 ? isPlace(child) : isFresh(child);
      if (parent.name === "mapRemove") return isPlace(child) && !mapPart(parent.type);
      return isPlace(child) && ["length", "contains", "setInsert", "setRemove"].includes(parent.name);
    case "call":
      return isPlace(child) && argumentMode(parent, index).startsWith("borrow");
    default:
      return false;
  }
}

const IN_PLACE = "use its entries where they are, or pass it by `borrow`";
const BY_INDEX = "write `for i in 0..items.len()`, and use `items[i]` where it is";

function reportMap(reporter: Reporter, type: Type, span: Span, action: string, help = IN_PLACE): void {
  const map = mapPart(type) ?? type;
  const subject =
    map === type ? `a \`${typeName(type)}\`` : `a \`${typeName(type)}\` holds a \`${typeName(map)}\`, which`;
  report(reporter, "type-mismatch", span, `${subject} lives only in state, so it can't be ${action}`, { help });
}

/** Gives false after a report, so that one mistake is reported once. */
function checkRealCode(reporter: Reporter, expr: Expr): boolean {
  const erased = erasedChildren(expr);
  const children = childrenOf(expr);
  if (!children.every((child) => erased.includes(child) || checkRealCode(reporter, child))) return false;
  if (unboundedPart(expr.type)) {
    report(reporter, "ghost-leak", expr.span, "`Int` exists only for proofs, so real code can't use it", {
      help: "use an integer with a width, such as `i256`",
    });
    return false;
  }
  const moved = children.find(
    (child, index) => mapPart(child.type) && !erased.includes(child) && !keepsInState(expr, child, index),
  );
  const bound = expr.kind === "forEach" ? bindingsOf(expr.pattern).find((local) => mapPart(local.type)) : undefined;
  const culprit = moved ?? bound;
  const action =
    expr.kind === "assign" && moved === expr.target
      ? "assigned over"
      : expr.kind === "builtin"
        ? "removed or replaced"
        : "copied or moved";
  if (culprit) reportMap(reporter, culprit.type, culprit.span, action, moved ? IN_PLACE : BY_INDEX);
  return culprit === undefined;
}

function validate(reporter: Reporter, fn: FunctionDecl): void {
  const check = (expr: Expr): void => {
    if (expr.kind === "builtin") checkBuiltin(reporter, expr);
    if (expr.kind === "message") requireAbiSafe(reporter, expr.message.returns, "in", expr.span);
    if (!fn.instanceOf) return;
    checkNumbers(reporter, expr);
    if (expr.kind === "match") for (const arm of expr.arms) checkPatternNumbers(reporter, arm.pattern);
    if (expr.kind === "revert" && expr.failure.kind === "error")
      for (const arg of expr.failure.args) requireAbiSafe(reporter, arg.type, "out", arg.span);
  };
  for (const root of [fn.body, ...fn.claims.map((claim) => claim.condition)]) visit(root, check);
  const byValue = fn.parameters.find((parameter) => !parameter.mode.startsWith("borrow") && mapPart(parameter.type));
  if (fn.kind === "handler" || fn.kind === "getter" ? byValue || mapPart(fn.returns) : false) return;
  if (byValue) reportMap(reporter, byValue.type, byValue.span, "passed by value");
  else if (mapPart(fn.returns)) reportMap(reporter, fn.returns, fn.nameSpan, "returned");
  // Only a specification can call an instance for `Int`, and that call is judged where it stands.
  else if (!fn.instanceOf?.args.some(unboundedPart)) checkRealCode(reporter, fn.body);
}

export function validateFunction(checker: Checker, fn: FunctionDecl): void {
  const usedAt = checker.instantiatedAt.get(fn);
  if (!fn.instanceOf || !usedAt) return validate(checker, fn);
  const found: Reporter = { problems: [], references: [], deferred: [] };
  validate(found, fn);
  const known = (problem: { span: Span; code: string }): boolean =>
    checker.problems.some(
      ({ span, code }) => code === problem.code && span.file === problem.span.file && span.start === problem.span.start,
    );
  const message = `in \`${fn.name}\` for ${fn.instanceOf.args.map((arg) => `\`${typeName(arg)}\``).join(" and ")}`;
  for (const problem of found.problems.filter((it) => !known(it))) {
    const isInLibrary = isLibraryPath(problem.span.file.path);
    checker.problems.push(
      isInLibrary
        ? { ...problem, span: usedAt, causes: [{ span: problem.span, message }] }
        : { ...problem, causes: [{ span: usedAt, message }] },
    );
  }
}
