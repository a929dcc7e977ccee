/** The pipeline: analyse, prove, build. Each stage runs only if those before it found no error. */
import { analyze, type Analysis } from "./analyze.ts";
import type { CompileInput, CompileResult, Contract, Proof } from "./api.ts";
import { buildContracts, type CodegenOptions } from "./codegen.ts";
import { isError, type Problem } from "./diagnostics/problem.ts";
import { toDiagnostic } from "./diagnostics/render.ts";
import { problemOfFailure, tidyProblems } from "./diagnostics/reporting.ts";
import type { SourceFile } from "./diagnostics/span.ts";
import type { Replay } from "./prover/explain/scenario.ts";
import { prove } from "./prover/prove.ts";
import { NOWHERE } from "./settings.ts";
import type { Program } from "./tree/declarations.ts";

export { analyze };

/** The last stage. The test runner has its own, which builds the tests too. */
export type Build = (program: Program, options: CodegenOptions) => ReturnType<typeof buildContracts>;

interface Outcome {
  readonly problems: readonly Problem[];
  readonly contracts?: Contract[];
  readonly proofs?: Proof[];
}

async function proveAndBuild(
  { program, files, settings }: Analysis,
  input: CompileInput,
  build: Build,
): Promise<Outcome> {
  const indices = new Map(files.map((file, index) => [file.path, index]));
  const fileIndex = (file: SourceFile): number => indices.get(file.path) ?? -1;
  const replay: Replay = async (scenario) => (await import("./replay/replay.ts")).replay(program, settings, scenario);
  const options = { settings, cache: input.proofCache, onProgress: input.onProofProgress, replay };
  const { proofs, problems, removable } = await prove(program, options);
  if (problems.some(isError)) return { problems, proofs };
  const built = build(program, { settings, emit: input.emit ?? [], fileIndex, removable });
  return { problems: [...problems, ...built.problems], contracts: built.contracts, proofs };
}

/** Never throws on bad source: every mistake, and every fault of the compiler's own, is a diagnostic. */
export function compile(input: CompileInput): Promise<CompileResult> {
  return compileWith(input, (program, options) => {
    const actors = program.actors.filter((actor) => Object.hasOwn(input.sources, actor.span.file.path));
    return buildContracts({ ...program, actors }, options);
  });
}

export async function compileWith(input: CompileInput, build: Build): Promise<CompileResult> {
  const analysis = analyze(input);
  let outcome: Outcome = { problems: [] };
  try {
    if (!analysis.problems.some(isError)) outcome = await proveAndBuild(analysis, input, build);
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
