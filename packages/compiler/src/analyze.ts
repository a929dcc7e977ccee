/** The front half of the compiler: parsing, typing and the safety checks. It is quick enough to run on each keystroke. */
import type { CompileInput, LoadedFile, Settings } from "./api.ts";
import { isError, type Problem } from "./diagnostics/problem.ts";
import { problemOfFailure, tidyProblems } from "./diagnostics/reporting.ts";
import { checkSafety } from "./safety/check.ts";
import { NOWHERE, resolveSettings } from "./settings.ts";
import type { Program } from "./tree/declarations.ts";
import { checkProgram } from "./typing/check.ts";
import { SourceLoader } from "./typing/names/sources.ts";

export interface Analysis {
  /** After an error it may have gaps, and only its references are fit for use. */
  readonly program: Program;
  readonly problems: Problem[];
  readonly files: LoadedFile[];
  readonly settings: Settings;
}

export function analyze(input: Pick<CompileInput, "sources" | "settings" | "readImport">): Analysis {
  const { settings, problems } = resolveSettings(input.settings);
  const loader = new SourceLoader(input);
  const ofParsing = (): Problem[] => loader.sources.flatMap((source) => source.problems);
  let program: Program = { actors: [], functions: [], publicTypes: [], references: [] };
  let found: Problem[] = [];
  try {
    program = checkProgram(loader, settings.print, found);
    if (![...found, ...ofParsing()].some(isError)) found = found.concat(checkSafety(program));
  } catch (failure) {
    const file = loader.sources.find((source) => source.origin === "source")?.syntax.file;
    found.push(problemOfFailure(failure, file ? { file, start: 0, end: 0 } : NOWHERE));
  }
  // What follows from a syntax error is mostly its echo.
  const kept = ofParsing().some(isError) ? found.filter((problem) => problem.candidates) : found;
  return { program, problems: tidyProblems([...problems, ...ofParsing(), ...kept]), files: loader.files, settings };
}
