import { analyze, compile } from "../../src/compile.ts";
import { isError, type Problem } from "../../src/diagnostics/problem.ts";
import { toDiagnostic } from "../../src/diagnostics/render.ts";
import { STACK_OVERFLOW } from "../../src/diagnostics/reporting.ts";
import { formatSource } from "../../src/format/format.ts";
import { decodeSource } from "../../src/syntax/decode.ts";

/** How far a program got. */
export type Reach = "malformed" | "refused" | "accepted";

function demandNoFault({ code, message, notes = [] }: Pick<Problem, "code" | "message" | "notes">): void {
  if (code === "internal-error" || message === STACK_OVERFLOW) throw new Error([message, ...notes].join("\n"));
}

function demandSound(problems: readonly Problem[]): void {
  for (const problem of problems) {
    const { message, span } = problem;
    demandNoFault(problem);
    if (!(0 <= span.start && span.start <= span.end && span.end <= span.file.text.length)) {
      throw new Error(`"${message}" points outside its file`);
    }
    toDiagnostic(problem);
  }
}

/** Throws if the decoder, the parser, the checker, the renderer or the formatter mishandles these sources. */
export function examine(sources: Record<string, string | Uint8Array>): Reach {
  const { problems } = analyze({ sources });
  demandSound(problems);
  let parses = true;
  for (const [path, content] of Object.entries(sources)) {
    const formatted = formatSource(decodeSource(path, content).file);
    demandSound(formatted.problems);
    parses &&= formatted.text !== undefined;
  }
  return !parses ? "malformed" : problems.some(isError) ? "refused" : "accepted";
}

/** Throws if the prover or the code generator has a fault on these sources. */
export async function examineBuild(sources: Record<string, string | Uint8Array>): Promise<void> {
  (await compile({ sources })).diagnostics.forEach(demandNoFault);
}
