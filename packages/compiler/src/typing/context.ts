/**
 * Where an expression is being checked.
 *
 * Types flow down as hints and up as results. Where neither tells a type argument (`let v = Vec::new()`), it is a
 * hole: a type that, like an error, fits everything, and that remembers the first thing it is fitted to. The body is
 * then checked again with what was learnt, so the final tree never has a hole in it.
 */
import type { Code } from "../diagnostics/codes.ts";
import type { Span } from "../diagnostics/span.ts";
import type * as ast from "../syntax/ast.ts";
import type { FunctionDecl } from "../tree/declarations.ts";
import type { Expr, Local } from "../tree/expressions.ts";
import type { Type } from "../tree/types.ts";
import { invalid } from "./build.ts";
import { type Checker, type Details, hasErrors, report, type Reporter } from "./checker.ts";
import type { Scope } from "./items.ts";
import { enforceLimit } from "./limits.ts";
import { forEachMatch, hasError } from "./types/type-relations.ts";

export type Binding =
  | { readonly kind: "local"; readonly local: Local; readonly ghost?: boolean }
  /** Stands for an expression that is built anew at each use, as a spec's parameter does. */
  | { readonly kind: "macro"; readonly expand: (use: Context, span: Span) => Expr };

export interface Locals {
  readonly names: Map<string, Binding>;
  readonly outer?: Locals;
}

/** What one `reply` says about a handler's reply type. */
export interface Reply {
  readonly type: Type;
  /** Whether it is a literal, which can take the type of the other replies. */
  readonly isFlexible: boolean;
  readonly number?: bigint;
  /** The same for each argument of `type` that is written out. */
  readonly parts?: readonly (Reply | undefined)[];
}

/** How a body is left early. A handler that declares no reply type has none until its replies have been seen. */
export interface Exit {
  readonly word: "return" | "reply";
  readonly type?: Type;
  /** What an interface or an overridden handler suggests, while `type` is unknown. */
  readonly hint?: Type;
  readonly seen: Reply[];
}

export interface ClaimContext {
  readonly allowsOld: boolean;
  /** Those declared inside it, which are all that it may change. */
  readonly locals: Set<Local>;
  usesOld: boolean;
}

interface Hole {
  readonly site: object;
  readonly index: number;
  readonly span: Span;
  readonly what: string;
}

/** A solution that is `weak` comes from a literal, and gives way to any other. */
type Solutions = Map<object, Map<number, { readonly type: Type; readonly weak: boolean }>>;

/** One attempt at a body. Only the last attempt's reports count. */
export interface Pass extends Reporter {
  readonly holes: Map<Type, Hole>;
  readonly solutions: Solutions;
  /** The variables that should be read somewhere, and have not been yet. */
  readonly unread: Set<Local>;
  /** What must run on entry, for the `old`s of claims that are checked at run time. */
  readonly snapshots: Expr[];
  specExpansions: number;
  learnt: boolean;
}

export interface Context {
  readonly checker: Checker;
  readonly scope: Scope;
  readonly pass: Pass;
  readonly fn?: FunctionDecl;
  readonly locals: Locals;
  /** Specifications and ghost code compute with unbounded integers, and leave no code. */
  readonly mode: "code" | "spec" | "ghost";
  readonly claim?: ClaimContext;
  /** The named specs that are being expanded. */
  readonly specs?: readonly ast.Spec[];
  readonly exit?: Exit;
  readonly loop?: { isLeft: boolean };
}

export function fail(cx: Context, code: Code, span: Span, message: string, details?: Details): Expr {
  report(cx.pass, code, span, message, details);
  return invalid(span);
}

export function nested(cx: Context, changes?: Partial<Context>): Context {
  return { ...cx, locals: { names: new Map(), outer: cx.locals }, ...changes };
}

export function bind(cx: Context, name: string, binding: Binding): void {
  cx.locals.names.set(name, binding);
}

export function findBinding(cx: Context, name: string): Binding | undefined {
  for (let locals: Locals | undefined = cx.locals; locals; locals = locals.outer) {
    const binding = locals.names.get(name);
    if (binding) return binding;
  }
  return undefined;
}

export function* localNames(cx: Context): Generator<string> {
  for (let locals: Locals | undefined = cx.locals; locals; locals = locals.outer) yield* locals.names.keys();
}

export function declareLocal(cx: Context, local: Local, { expectsUse = true } = {}): void {
  const hidden = cx.scope.instance?.names.values.get(local.name);
  if (hidden?.kind === "state") {
    report(cx.pass, "shadowed-state", local.span, `\`${local.name}\` hides the actor's own \`${local.name}\``, {
      causes: [{ span: hidden.name.span, message: "declared here" }],
      help: `give it another name, such as \`new_${local.name}\``,
    });
  }
  cx.claim?.locals.add(local);
  bind(cx, local.name, { kind: "local", local, ghost: cx.mode !== "code" });
  if (expectsUse && !local.name.startsWith("_") && local.name !== "self") cx.pass.unread.add(local);
  noteLocal(cx, local, local.span);
}

export function noteLocal(cx: Context, local: Local, span: Span): void {
  cx.pass.references.push({ span, definition: local.span, name: local.name, what: "variable", type: local.type });
}

export function solutionAt(cx: Context, site: object, index: number): Type | undefined {
  return cx.pass.solutions.get(site)?.get(index)?.type;
}

export function learn(cx: Context, site: object, index: number, type: Type, weak = false): void {
  const { solutions } = cx.pass;
  const known = solutions.get(site)?.get(index);
  if (hasError(type) || type.kind === "never" || (known && (weak || !known.weak))) return;
  solutions.set(site, new Map(solutions.get(site)).set(index, { type, weak }));
  cx.pass.learnt = true;
}

/** The type that an earlier pass found for this place, or else a hole. */
export function inferredType(cx: Context, site: { readonly span: Span }, index: number, what: string): Type {
  const known = solutionAt(cx, site, index);
  if (known) return known;
  const hole: Type = { kind: "error" };
  cx.pass.holes.set(hole, { site, index, span: site.span, what });
  return hole;
}

/** Learns from a value of type `have` standing where `want` is expected. */
export function fillHoles(cx: Context, have: Type, want: Type, fromLiteral = false): void {
  const isHole = (type: Type): boolean => cx.pass.holes.has(type);
  const fill = (weak: boolean) => (variable: Type, type: Type) => {
    const hole = cx.pass.holes.get(variable);
    if (hole) learn(cx, hole.site, hole.index, type, weak);
  };
  forEachMatch(want, have, isHole, fill(fromLiteral));
  forEachMatch(have, want, isHole, fill(false));
}

export function newPass(solutions: Solutions = new Map()): Pass {
  const reporter = { problems: [], references: [], deferred: [] };
  return {
    ...reporter,
    holes: new Map(),
    solutions,
    unread: new Set(),
    snapshots: [],
    specExpansions: 0,
    learnt: false,
  };
}

export function checkInPasses<T>(
  checker: Checker,
  scope: Scope,
  fn: FunctionDecl | undefined,
  run: (cx: Context) => T,
): T {
  const solutions: Solutions = new Map();
  for (let round = 1; ; round++) {
    const pass = newPass(solutions);
    const result = run({ checker, scope, pass, fn, locals: { names: new Map() }, mode: "code" });
    if (!pass.learnt) {
      finishPass(checker, scope, pass);
      return result;
    }
    enforceLimit("inferenceRounds", round, fn?.nameSpan ?? { file: scope.module.syntax.file, start: 0, end: 0 });
  }
}

function finishPass(checker: Checker, scope: Scope, pass: Pass): void {
  const [hole] = pass.holes.values();
  // After any other mistake, a hole is most likely its echo, and a variable may be read in the part that was lost.
  if (hole && !hasErrors(pass) && !hasErrors(checker)) {
    report(pass, "type-mismatch", hole.span, `nothing tells what ${hole.what} is here`, {
      help: "write the type down, on the `let` or as `::<…>`",
    });
  }
  for (const local of scope.module.origin === "source" && !hasErrors(pass) ? pass.unread : []) {
    report(pass, "unused-name", local.span, `\`${local.name}\` is never used`, {
      help: `remove it, or call it \`_${local.name}\``,
    });
  }
  for (const problem of pass.problems) checker.problems.push(problem);
  for (const task of pass.deferred) checker.deferred.push(task);
  if (scope.module.origin !== "library") for (const reference of pass.references) checker.references.push(reference);
}

export function loneName(expr: ast.Expr): ast.Name | undefined {
  return expr.kind === "path" && expr.segments.length === 1 && !expr.segments[0].typeArguments
    ? expr.segments[0].name
    : undefined;
}

/** Reports, and gives false, if something that only real code may do stands in a specification or in ghost code. */
export function requireRealCode(cx: Context, span: Span, action: string): boolean {
  if (cx.mode === "ghost") {
    fail(cx, "ghost-leak", span, `ghost code can't ${action}`, {
      help: "ghosts leave no code; move this out of the ghost",
    });
  } else if (cx.mode === "spec") {
    fail(cx, "invalid-claim", span, `a specification can't ${action}`, { help: "a specification has no effects" });
  }
  return cx.mode === "code";
}

/** The reverse of `requireRealCode`. */
export function requireErased(cx: Context, span: Span, what: string): boolean {
  if (cx.mode !== "code") return true;
  const help = cx.claim
    ? "this claim runs as code: it is `runtime`, or a handler's `#[pre]`"
    : "it can be used in a specification or in a `ghost { … }` block";
  fail(cx, "ghost-leak", span, `${what} exists only for proofs, so real code can't use it`, { help });
  return false;
}
