import { compileAt, type CompileOptions } from "../inputs.ts";
import { count, displayed, type ExitCode, exitCodeOf, printDiagnostics, printJson, printVerdict } from "../terminal.ts";

export async function check(paths: readonly string[], options: CompileOptions): Promise<ExitCode> {
  const { result, files, displayPath } = await compileAt(paths, options);
  if (options.json) {
    printJson({ diagnostics: displayed(result, displayPath) });
  } else {
    const proved = result.proofs.filter(({ status }) => status === "proved").length;
    printDiagnostics(result, displayPath);
    printVerdict(result, `Checked ${count(files.length, "file")}, proved ${count(proved, "claim")}`);
  }
  return exitCodeOf(result);
}
