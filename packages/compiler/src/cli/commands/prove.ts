import { proofsAsHtml, proofsAsJson, renderProofs } from "../../prover/report/index.ts";
import { compileAt, type CompileOptions } from "../inputs.ts";
import { writeAtomically } from "../node.ts";
import { type ExitCode, exitCodeOf, hasColor, printDiagnostics, UsageError } from "../terminal.ts";

export interface ProveOptions extends CompileOptions {
  /** A file, or `true` for standard output. */
  readonly html?: string | true;
}

export async function prove(paths: readonly string[], options: ProveOptions): Promise<ExitCode> {
  const { html, json } = options;
  if (html === true && json) throw new UsageError("--json and --html can't share standard output: give --html a file");
  if (typeof html === "string" && !/\.html?$/i.test(html)) {
    throw new UsageError(
      `--html would overwrite ${html}: name a file that ends in .html, or put the paths before --html`,
    );
  }
  const { result, displayPath } = await compileAt(paths, options);
  if (typeof html === "string") writeAtomically(html, proofsAsHtml(result, { displayPath }));
  printDiagnostics(result, displayPath);
  const render = html === true ? proofsAsHtml : json ? proofsAsJson : renderProofs;
  const style = { displayPath, color: hasColor(process.stdout) };
  console.log(render(result, style).trimEnd());
  return exitCodeOf(result);
}
