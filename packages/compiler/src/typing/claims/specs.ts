/** What specifications add to expressions: `old`, `sum`, quantifiers and named specs. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Expr, Local } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { representation, unrefined } from "../../tree/type-structure.ts";
import { BOOL, intType, type Type, UNBOUNDED, UNIT } from "../../tree/types.ts";
import { bindingsOf, visit } from "../../tree/walk.ts";
import { bindTo, block, convert, invalid, letBe, literal, read, temporary } from "../build.ts";
import { type Checker, rejectDuplicates } from "../checker.ts";
import { bind, checkInPasses, type Context, declareLocal, fail, nested, requireErased } from "../context.ts";
import { coerce } from "../expressions/conversions.ts";
import { requireEffects } from "./effect-rules.ts";
import { check, infer } from "../expressions/expressions.ts";
import { resolveParameters } from "../functions/functions.ts";
import { requireArity } from "../expressions/inference.ts";
import type { ItemOf, Scope } from "../items.ts";
import { enforceLimit } from "../limits.ts";
import { resolveType } from "../types/resolve-type.ts";
import { hasError } from "../types/type-relations.ts";

/** Has `operand` computed on entry, and gives the variable that holds it. */
export function takeSnapshot(cx: Context, operand: Expr): Local {
  const copy = temporary("old", operand.type, operand.span);
  cx.pass.snapshots.push(letBe(copy, { kind: "snapshot", operand, type: operand.type, span: operand.span }));
  return copy;
}

/** A variable that `expr` reads, and that does not exist yet on entry. */
function laterVariable(cx: Context, expr: Expr): Expr | undefined {
  const known = new Set(cx.fn?.parameters);
  const reads: Expr[] = [];
  const note = (node: Expr): void => {
    const patterns =
      node.kind === "match" ? node.arms.map((arm) => arm.pattern) : "pattern" in node ? [node.pattern] : [];
    for (const local of patterns.flatMap(bindingsOf)) known.add(local);
    if (node.kind === "forRange") known.add(node.local);
    if (node.kind === "local" && !known.has(node.local)) reads.push(node);
  };
  for (const root of [...cx.pass.snapshots, expr]) visit(root, note);
  return reads[0];
}

export function checkOld(cx: Context, call: ast.Call, hint?: Type): Expr {
  const { span, args } = call;
  if (!requireArity(cx, "old", 1, args, span) || (!cx.claim && !requireErased(cx, span, "`old`"))) return invalid(span);
  if (cx.claim?.allowsOld === false) {
    return fail(cx, "invalid-claim", span, "this claim is about the moment of entry, so nothing in it is `old`", {
      help: "leave out `old`",
    });
  }
  if (cx.claim) cx.claim.usesOld = true;
  const operand = infer(cx, args[0], hint);
  if (cx.mode !== "code") return { kind: "old", operand, type: operand.type, span };
  const later = laterVariable(cx, operand);
  if (later === undefined) return read(takeSnapshot(cx, operand), span);
  return fail(
    cx,
    "invalid-claim",
    later.span,
    "a `runtime` claim computes each `old(…)` on entry, when this has no value yet",
  );
}

/** `m.values()`, which means something only inside `sum`. */
export function mapOfValues(syntax: ast.Expr | undefined): ast.Expr | undefined {
  return syntax?.kind === "method" && syntax.name.text === "values" && syntax.args.length === 0
    ? syntax.receiver
    : undefined;
}

function sumAtRunTime(items: Expr, element: Type, span: Span): Expr {
  const shape = representation(element);
  const total: Local = {
    ...temporary("total", intType(256, shape.kind === "int" && shape.signed), span),
    mutable: true,
  };
  const item = temporary("item", element, span);
  const value = convert("widen", convert("retype", read(item, span), shape), total.type);
  const body: Expr = { kind: "assign", target: read(total, span), operator: "+", value, type: UNIT, span };
  const loop: Expr = { kind: "forEach", pattern: bindTo(item), items, body, invariants: [], type: UNIT, span };
  return block([letBe(total, literal(0n, total.type, span)), loop], read(total, span), span);
}

export function checkSum(cx: Context, call: ast.Call): Expr {
  const { span, args } = call;
  if (!requireArity(cx, "sum", 1, args, span)) return invalid(span);
  const map = mapOfValues(args[0]);
  const items = infer(cx, map ?? args[0]);
  if (hasError(items.type)) return invalid(span);
  const shape = unrefined(items.type);
  const isList = shape.kind === "vec" || shape.kind === "array";
  const element = map ? (shape.kind === "map" ? shape.value : undefined) : isList ? shape.element : undefined;
  const kind = element && representation(element).kind;
  if (!element || (kind !== "int" && kind !== "unbounded")) {
    return fail(cx, "type-mismatch", args[0].span, `\`sum\` can't add up a \`${typeName(items.type)}\``, {
      help: "write `sum(m.values())` for a map of integers, or `sum(v)` for a list of them",
    });
  }
  if (cx.mode === "code" && cx.claim && isList) return sumAtRunTime(items, element, span);
  if (!requireErased(cx, span, "`sum`")) return invalid(span);
  return { kind: "builtin", name: "sum", args: [items], type: UNBOUNDED, span };
}

export function checkQuantifier(cx: Context, syntax: ast.Quantifier): Expr {
  const { span, quantifier: which } = syntax;
  if (!requireErased(cx, span, `\`${which}\``)) return invalid(span);
  const inner = nested(cx, { mode: "spec" });
  rejectDuplicates(
    cx.pass,
    syntax.variables.map((variable) => variable.name),
  );
  const locals = syntax.variables.map(({ name, type }): Local => {
    return {
      name: name.text,
      type: resolveType(cx.checker, cx.scope, type),
      span: name.span,
      mutable: false,
      mode: "value",
    };
  });
  for (const local of locals) declareLocal(inner, local);
  return { kind: "quantifier", which, locals, body: check(inner, syntax.body, BOOL), type: BOOL, span };
}

function checkSpecArgument(cx: Context, syntax: ast.Expr, type: Type): Expr {
  const value = infer(cx, syntax, cx.mode === "code" && type === UNBOUNDED ? undefined : type);
  const staysAsItIs =
    cx.mode === "code"
      ? type === UNBOUNDED && unrefined(value.type).kind === "int"
      : value.type === UNBOUNDED && type.kind === "int";
  return staysAsItIs ? value : coerce(cx, value, type);
}

/** A spec is written out at each use, and so is each argument, so that `old(parameter)` means what it says. */
export function expandSpec(cx: Context, spec: ItemOf<"spec">, args: readonly ast.Expr[], span: Span): Expr {
  const { syntax, scope } = spec;
  const name = syntax.name.text;
  if (!cx.claim && !requireErased(cx, span, `the spec \`${name}\``)) return invalid(span);
  if (!requireArity(cx, name, syntax.parameters.length, args, span)) return invalid(span);
  if (cx.specs?.includes(syntax)) {
    return fail(cx, "recursion", span, `\`${name}\` is defined in terms of itself`, {
      help: "C! has no recursion; use a quantifier",
    });
  }
  const specs = [...(cx.specs ?? []), syntax];
  enforceLimit("definitionDepth", specs.length, span);
  enforceLimit("specExpansions", ++cx.pass.specExpansions, span);
  const inner: Context = { ...cx, scope, specs, locals: { names: new Map() } };
  const unchecked = new Map<ast.Expr, Type>();
  syntax.parameters.forEach((parameter, index) => {
    const type = resolveType(cx.checker, scope, parameter.type);
    unchecked.set(args[index], type);
    const expand = (use: Context): Expr => {
      enforceLimit("specExpansions", ++cx.pass.specExpansions, span);
      unchecked.delete(args[index]);
      return checkSpecArgument({ ...cx, mode: use.mode }, args[index], type);
    };
    bind(inner, parameter.name.text, { kind: "macro", expand });
  });
  const value = infer(inner, syntax.value);
  for (const [arg, type] of unchecked) checkSpecArgument(cx, arg, type);
  return value;
}

/** So that a spec that nothing uses has its mistakes reported too. */
export function checkSpecAlone(checker: Checker, scope: Scope, syntax: ast.Spec): void {
  const value = checkInPasses(checker, scope, undefined, (outer) => {
    const cx: Context = {
      ...outer,
      mode: "spec",
      claim: { allowsOld: true, locals: new Set(), usesOld: false },
      specs: [syntax],
    };
    for (const parameter of resolveParameters(checker, scope, syntax.parameters)) declareLocal(cx, parameter);
    return infer(cx, syntax.value);
  });
  requireEffects(checker, value, "spec");
}
