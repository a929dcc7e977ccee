/** The passes, in order. */
import type { Span } from "../diagnostics/span.ts";
import { calleesFirst, summarize } from "./analysis/calls.ts";
import { type Failure, type Fn, forEachValue, OVERFLOW } from "./ir.ts";
import { removeAssumptions } from "./passes/dead-code.ts";
import { expandChecked } from "./passes/expand-checked.ts";
import { expandWords } from "./passes/expand-words.ts";
import { narrowCalls } from "./passes/narrow-calls.ts";

export interface OptimizerOptions {
  readonly optimize: boolean;
  readonly keepChecks: boolean;
  readonly favorsSize: boolean;
}

export interface Check {
  readonly kind: string;
  readonly span: Span;
}

export function optimize(roots: readonly Fn[], options: OptimizerOptions): void {
  for (const fn of calleesFirst(roots)) {
    expandChecked(fn);
    removeAssumptions(fn);
  }
}

export function finish(roots: readonly Fn[], options: OptimizerOptions, dirtyBytes: number): void {
  const functions = calleesFirst(roots);
  narrowCalls(functions);
  for (const fn of functions) {
    expandWords(fn);
    summarize(fn);
  }
}

/** The checks that the compiler added to the code that the roots reach. */
export function listChecks(roots: readonly Fn[]): Check[] {
  const checks: Check[] = [];
  for (const fn of calleesFirst(roots)) {
    forEachValue(fn, ({ op, info, ref, origin }) => {
      if (!info.pinned || ref === undefined || origin === undefined) return;
      const { check } = op === "cadd" || op === "csub" || op === "cmul" ? OVERFLOW : (ref as Partial<Failure>);
      if (check !== undefined) checks.push({ kind: check, span: origin.span });
    });
  }
  return checks;
}
