/** Generates the TypeScript module that shares a program's `pub` types with its front end. */
import type { CompileInput, CompileResult } from "../api.ts";
import { analyze } from "../analyze.ts";
import { isError, type Problem } from "../diagnostics/problem.ts";
import { toDiagnostic } from "../diagnostics/render.ts";
import type { GeneratedInterface } from "./generator.ts";
import { ModuleWriter } from "./typescript-writer.ts";
import { compileValidator } from "./validators.ts";

export interface TypeScriptOptions {
  /** Accept a plain value wherever a brand is expected. Another brand is still refused. */
  readonly looseBrands?: boolean;
}

export interface TypeScriptResult extends Pick<CompileResult, "diagnostics" | "files"> {
  /** Absent after any error. */
  readonly module?: GeneratedInterface;
}

export function typescriptModule(input: CompileInput, options: TypeScriptOptions = {}): TypeScriptResult {
  const { program, files, settings, ...analysis } = analyze(input);
  const problems: Problem[] = [...analysis.problems];
  const hasError = (): boolean => problems.some(isError);
  const writer = new ModuleWriter(options.looseBrands ?? false, (predicate) =>
    compileValidator(program, predicate, settings, problems),
  );
  const module = hasError() ? undefined : writer.write(program.publicTypes);
  return { diagnostics: problems.map(toDiagnostic), files, module: hasError() ? undefined : module };
}
