/** How a message shows that something happens inside helpers. */
import type { Label } from "../diagnostics/problem.ts";
import type { Span } from "../diagnostics/span.ts";
import type { FunctionDecl } from "../tree/declarations.ts";

/** A chain of calls that ends at the thing itself. Chains share their tails, so each costs one link. */
export type Trail =
  | { readonly span: Span; readonly callee?: undefined }
  | { readonly span: Span; readonly callee: FunctionDecl; readonly next: Trail };

export function nameOf(fn: FunctionDecl): string {
  return fn.kind === "constructor" || fn.kind === "partInit" ? "`init`" : `\`${fn.name}\``;
}

/** One label for each link: "`pay` calls out" for a call, given `does` = "calls out", and `last` at the end. */
export function labelsOf(trail: Trail, does: string, last: string): Label[] {
  const labels: Label[] = [];
  let link = trail;
  for (; link.callee; link = link.next) labels.push({ span: link.span, message: `${nameOf(link.callee)} ${does}` });
  return [...labels, { span: link.span, message: last }];
}

/** The first label becomes the problem's own place. */
export function pointedAt(
  [first, ...rest]: readonly Label[],
  before: readonly Label[] = [],
): { span: Span; label: string; causes: Label[] } {
  return { span: first.span, label: first.message, causes: [...before, ...rest] };
}
