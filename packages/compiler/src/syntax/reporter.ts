import { FatalProblem, type Problem } from "../diagnostics/problem.ts";
import type { SourceFile, Span } from "../diagnostics/span.ts";
import { MAX_PROBLEMS } from "./limits.ts";

export interface Extent {
  readonly start: number;
  readonly end: number;
}

export type Details = Pick<Problem, "label" | "causes" | "help">;

/** Collects one file's syntax errors, at most one for a place: a second would only echo the first. */
export class Reporter {
  readonly file: SourceFile;
  readonly problems: Problem[] = [];
  readonly #reported = new Set<number>();

  constructor(file: SourceFile) {
    this.file = file;
  }

  span({ start, end }: Extent): Span {
    return { file: this.file, start, end };
  }

  report(at: Extent, message: string, details?: Details): void {
    if (this.#reported.has(at.start)) return;
    this.#reported.add(at.start);
    const span = this.span(at);
    if (this.problems.length === MAX_PROBLEMS) {
      const summary = `there are more than ${MAX_PROBLEMS} syntax errors, so the rest of this file was not read`;
      throw new FatalProblem({ code: "syntax", message: summary, span });
    }
    this.problems.push({ code: "syntax", message, span, ...details });
  }

  /** Silences errors at a place whose fault has been reported already. */
  excuse(offset: number): void {
    this.#reported.add(offset);
  }

  isExcused(offset: number): boolean {
    return this.#reported.has(offset);
  }

  exceedLimit(at: Extent, message: string, help: string): never {
    throw new FatalProblem({ code: "limit-exceeded", message, span: this.span(at), help });
  }
}
