/** What one run of the type checker knows, and how it reports. */
import type { Code } from "../diagnostics/codes.ts";
import { isError, type Problem } from "../diagnostics/problem.ts";
import type { Span } from "../diagnostics/span.ts";
import type { Name } from "../syntax/ast.ts";
import type { Actor, FunctionDecl, InterfaceDecl, Message, Reference } from "../tree/declarations.ts";
import type { ExprOf } from "../tree/expressions.ts";
import type { Refinement, Type } from "../tree/types.ts";
import type { ActorDefinition, Method, Module, Protocol, TypeConstant } from "./items.ts";
import { enforceLimit } from "./limits.ts";
import type { SourceLoader } from "./names/sources.ts";

export interface Reporter {
  readonly problems: Problem[];
  readonly references: Reference[];
  /** Checks that need every type and function to be complete. */
  readonly deferred: (() => void)[];
}

export interface Checker extends Reporter {
  readonly loader: SourceLoader;
  readonly keepsPrints: boolean;
  readonly modules: Map<string, Module>;
  readonly methods: Map<string, Method[]>;
  readonly typeConstants: Map<string, TypeConstant[]>;
  readonly protocols: Map<InterfaceDecl, Protocol>;
  /** Equal clauses share one object, so that equal refined types are one type. */
  readonly refinements: Map<string, Refinement>;
  /** What all inclusions of one actor share, by its syntax. */
  readonly shared: Map<object, unknown>;
  /** How to fill in each body that has not been checked yet. */
  readonly pendingBodies: Map<FunctionDecl, () => void>;
  /** The bodies that are being checked, which nothing can rely on yet. */
  readonly openBodies: Set<FunctionDecl>;
  /** What answers each message of an actor. */
  readonly handlers: Map<Message, FunctionDecl>;
  /** The generic functions whose instances the compiler writes. */
  readonly derived: Set<FunctionDecl>;
  /** Checks that must wait until it is known which messages are views. */
  readonly effectChecks: (() => void)[];
  readonly tests: Actor[];
  readonly instances: Map<FunctionDecl, Map<Type, FunctionDecl>>;
  /** The user's call that first needed each instance. */
  readonly instantiatedAt: Map<FunctionDecl, Span>;
  readonly completion: Completion;
  /** The actors that the program needs whole. It grows while they are checked. */
  readonly requiredActors: Set<ActorDefinition>;
  definitionDepth: number;
  instanceCount: number;
}

/** What a body and its claims lead to directly. */
export interface Uses {
  readonly calls: { readonly callee: FunctionDecl; readonly span: Span }[];
  readonly messages: Message[];
  readonly spawns: ExprOf<"spawn">[];
  testOnly?: Span;
  /** Where a mistake left its mark. */
  fault?: Span;
}

export interface Completed {
  readonly uses: Uses;
  /** The longest chain of calls from it. */
  readonly height: number;
  /** Whether there is a mistake in it or in what it calls. */
  readonly isFaulty: boolean;
}

export interface Completion {
  /** The functions whose bodies and callees are checked, callees first. */
  readonly done: Map<FunctionDecl, Completed>;
  readonly underway: { readonly fn: FunctionDecl; readonly calledAt: Span }[];
}

export type Details = Omit<Problem, "code" | "message" | "span">;

export function report(reporter: Reporter, code: Code, span: Span, message: string, details?: Details): void {
  reporter.problems.push({ code, span, message, ...details });
}

export function hasErrors(reporter: Reporter): boolean {
  return reporter.problems.some(isError);
}

export function reportDuplicate(reporter: Reporter, name: Name, first: Span): void {
  report(reporter, "duplicate-name", name.span, `\`${name.text}\` is declared twice`, {
    causes: [{ span: first, message: "first declared here" }],
    help: "rename one of them",
  });
}

export function rejectDuplicates(reporter: Reporter, names: readonly Name[]): void {
  const seen = new Map<string, Span>();
  for (const name of names) {
    const first = seen.get(name.text);
    if (first) reportDuplicate(reporter, name, first);
    else if (name.text !== "_") seen.set(name.text, name.span);
  }
}

/** Computes a definition when it is first needed, which is why the order of declarations never matters. */
export function lazy<T>(checker: Checker, name: Name, compute: () => T, ifCircular: () => T): () => T {
  let state: "waiting" | "underway" | { value: T } = "waiting";
  return () => {
    if (state === "underway") {
      report(checker, "recursion", name.span, `\`${name.text}\` is defined in terms of itself`, {
        help: "C! has no recursion; break the cycle",
      });
      return ifCircular();
    }
    if (state === "waiting") {
      state = "underway";
      enforceLimit("definitionDepth", ++checker.definitionDepth, name.span);
      state = { value: compute() };
      checker.definitionDepth--;
    }
    return state.value;
  };
}

/** For what can't depend on itself. */
export function once<T>(compute: () => T): () => T {
  let known: { value: T } | undefined;
  return () => (known ??= { value: compute() }).value;
}

export function sharedBySyntax<T>(checker: Checker, syntax: object, create: () => T): T {
  if (!checker.shared.has(syntax)) checker.shared.set(syntax, create());
  return checker.shared.get(syntax) as T;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
