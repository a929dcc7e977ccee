import { type Code, SEVERITIES } from "./codes.ts";
import type { Span } from "./span.ts";

export interface Label {
  readonly span: Span;
  readonly message: string;
}

/** What a stage reports. The pipeline turns it into the API's `Diagnostic`, in one place. */
export interface Problem {
  readonly code: Code;
  readonly message: string;
  readonly span: Span;
  /** Written under `span`. */
  readonly label?: string;
  /** The other places that explain it, in the order in which they happen. */
  readonly causes?: readonly Label[];
  readonly notes?: readonly string[];
  /** What to do next. */
  readonly help?: string;
  /** On an unknown name that is `CURSOR_NAME`: the names that could stand there. */
  readonly candidates?: readonly string[];
}

/** An editor writes this name at the cursor, to learn from the checker what could stand there. */
export const CURSOR_NAME = "cbang__cursor";

export function isError(problem: Problem): boolean {
  return SEVERITIES[problem.code] === "error";
}

/** Thrown by a stage that cannot go on, such as one past a limit. The pipeline reports `problem` and stops. */
export class FatalProblem extends Error {
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(problem.message);
    this.problem = problem;
  }
}
