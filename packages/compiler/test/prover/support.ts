import { analyze } from "../../src/analyze.ts";
import type { CompileInput } from "../../src/api.ts";
import { buildContracts } from "../../src/codegen.ts";
import { compile } from "../../src/compile.ts";
import { isError } from "../../src/diagnostics/problem.ts";
import { prove, type ProveOptions } from "../../src/prover/prove.ts";

export const compileText = (text: string, more: Partial<CompileInput> = {}) =>
  compile({ sources: { "main.cb": text }, ...more });

export const errorsOf = ({ diagnostics }) => diagnostics.filter((it) => it.severity === "error");

/** The stages after type checking, one at a time. Gives nothing for a program that does not get that far. */
export function stagesOf(sources: CompileInput["sources"], given: CompileInput["settings"] = {}) {
  const { program, problems, settings } = analyze({ sources, settings: given });
  if (problems.some(isError)) return undefined;
  return {
    program,
    settings,
    prove: (options: Partial<ProveOptions> = {}) => prove(program, { settings, ...options }),
    /** With every check, whatever the prover would say. */
    build: () => buildContracts(program, { settings, fileIndex: () => 0 }).contracts,
  };
}
