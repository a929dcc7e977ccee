import { FatalProblem } from "../diagnostics/problem.ts";
import type { Span } from "../diagnostics/span.ts";

/** Each is far above real use, and keeps a hostile program from exhausting time, memory or the stack. */
const LIMITS = {
  modules: [2000, "modules in one build"],
  definitionDepth: [100, "definitions that each need the next"],
  callDepth: [200, "calls nested in one another"],
  typeSize: [10_000, "parts in one type"],
  typeDepth: [100, "types nested in one another"],
  arrayLength: [2 ** 32, "elements in an array"],
  instances: [5000, "instances of generic functions"],
  parts: [200, "parts in one actor"],
  specExpansions: [10_000, "uses of specs and their parameters in one function, once they are expanded"],
  patternSteps: [5_000_000, "steps to check one match"],
  inferenceRounds: [20, "rounds to infer the types in one function"],
} as const;

export function enforceLimit(name: keyof typeof LIMITS, count: number | bigint, span: Span): void {
  const [most, what] = LIMITS[name];
  if (count <= most) return;
  throw new FatalProblem({
    code: "limit-exceeded",
    message: `more than ${most.toLocaleString("en-US")} ${what}`,
    span,
    help: "simplify it, or split it up",
  });
}
