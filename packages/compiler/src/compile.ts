/** The pipeline: analyse, prove, build. Each stage runs only if those before it found no error. */
import { analyze, type Analysis } from "./analyze.ts";
import type { CompileInput, CompileResult, Contract, Proof } from "./api.ts";
import { buildContracts } from "./codegen.ts";
import { isError, type Problem } from "./diagnostics/problem.ts";
import { toDiagnostic } from "./diagnostics/render.ts";
import { problemOfFailure, tidyProblems } from "./diagnostics/reporting.ts";
import type { SourceFile } from "./diagnostics/span.ts";
import { NOWHERE } from "./settings.ts";

export { analyze };

interface Outcome {
  readonly problems: readonly Problem[];
  readonly contracts?: Contract[];
  readonly proofs?: Proof[];
}

async function proveAndBuild({ program, files, settings }: Analysis, input: CompileInput): Promise<Outcome> {
  const indices = new Map(files.map((file, index) => [file.path, index]));
  const fileIndex = (file: SourceFile): number => indices.get(file.path) ?? -1;
  const actors = program.actors.filter((actor) => Object.hasOwn(input.sources, actor.span.file.path));
  return await Promise.resolve(buildContracts({ ...program, actors }, { settings, emit: input.emit ?? [], fileIndex }));
}

/** Never throws on bad source: every mistake, and every fault of the compiler's own, is a diagnostic. */
export async function compile(input: CompileInput): Promise<CompileResult> {
  const analysis = analyze(input);
  let outcome: Outcome = { problems: [] };
  try {
    if (!analysis.problems.some(isError)) outcome = await proveAndBuild(analysis, input);
  } catch (failure) {
    const own = analysis.program.actors.find((actor) => Object.hasOwn(input.sources, actor.span.file.path));
    outcome = { problems: [problemOfFailure(failure, own?.nameSpan ?? NOWHERE)] };
  }
  const problems = tidyProblems([...analysis.problems, ...outcome.problems]);
  return {
    diagnostics: problems.map(toDiagnostic),
    contracts: problems.some(isError) ? [] : (outcome.contracts ?? []),
    proofs: outcome.proofs ?? [],
    files: analysis.files,
  };
}
