/** From all that the stages found or threw to the list that a user sees. */
import { FatalProblem, isError, type Problem } from "./problem.ts";
import type { Span } from "./span.ts";

const MOST_OF_ONE_SEVERITY = 200;
/** The last resort: the stated limits are meant to stop every program before the stack does. */
export const STACK_OVERFLOW = "this program is nested too deeply";

export function problemOfFailure(failure: unknown, span: Span): Problem {
  if (failure instanceof FatalProblem) return failure.problem;
  if (failure instanceof RangeError && failure.message.includes("call stack")) {
    const help = "give inner expressions names with `let`, or move them into `fn`s";
    return { code: "limit-exceeded", span, message: STACK_OVERFLOW, help };
  }
  const [summary, ...frames] = (failure instanceof Error ? (failure.stack ?? failure.message) : String(failure)).split(
    "\n",
  );
  return {
    code: "internal-error",
    span,
    message: `the compiler has a fault: ${summary}`,
    notes: frames.slice(0, 3).map((frame) => frame.trim()),
    help: "please report this, with the source that causes it; no bytecode was made",
  };
}

/** In source order, each once: a part's code is checked for each includer, and a generic's for each instance. */
export function tidyProblems(problems: readonly Problem[]): Problem[] {
  const distinct = new Map<string, Problem>();
  for (const problem of problems) {
    const { code, message, span } = problem;
    const key = `${span.file.path} ${span.start} ${span.end} ${code} ${message}`;
    if (!distinct.has(key)) distinct.set(key, problem);
  }
  const byPlace = ({ span: a }: Problem, { span: b }: Problem): number =>
    a.file.path === b.file.path ? a.start - b.start : a.file.path < b.file.path ? -1 : 1;
  const all = [...distinct.values()].sort(byPlace);
  const first = (wanted: boolean): Problem[] =>
    all.filter((problem) => isError(problem) === wanted).slice(0, MOST_OF_ONE_SEVERITY);
  return [...first(true), ...first(false)].sort(byPlace);
}
