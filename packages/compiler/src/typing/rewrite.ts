import type { Span } from "../diagnostics/span.ts";
import type { ErrorDecl, FunctionDecl } from "../tree/declarations.ts";
import type { Expr, Local } from "../tree/expressions.ts";
import type { Type } from "../tree/types.ts";

export interface Rewrites {
  readonly type?: (type: Type) => Type;
  readonly span?: (span: Span) => Span;
  readonly local?: (local: Local) => Local;
  readonly callee?: (callee: FunctionDecl) => FunctionDecl;
  readonly error?: (error: ErrorDecl) => ErrorDecl;
}

/** The properties of nodes that point out of the tree. Anything else is a part of it, and is copied. */
const REFERENCES = new Set(["type", "span", "local", "callee", "error", "variable", "event", "message", "actor"]);

/**
 * A deep copy of an expression, or of anything else made of nodes. It goes by the names of properties, so that a new
 * kind of node needs no case here.
 */
export function copyTree<T>(tree: T, rewrites: Rewrites): T {
  const hooks = rewrites as Record<string, ((value: unknown) => unknown) | undefined>;
  const refer = (key: string, value: unknown): unknown => hooks[key]?.(value) ?? value;
  const copy = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
    if (Array.isArray(value)) return value.map(copy);
    const node = value as Record<string, unknown>;
    const result: Record<string, unknown> = {};
    for (const key in node) {
      if (REFERENCES.has(key)) result[key] = refer(key, node[key]);
      else if (key === "target" && node.kind === "satisfies") result[key] = refer("type", node[key]);
      else if (key === "locals") result[key] = (node[key] as Local[]).map((local) => refer("local", local));
      else result[key] = copy(node[key]);
    }
    return result;
  };
  return copy(tree) as T;
}

export const copyExpr = copyTree<Expr>;
