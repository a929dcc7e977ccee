import * as lsp from "vscode-languageserver";
import type { Diagnostic, Location } from "../api.ts";
import { offsetOf, type SourceFile } from "../diagnostics/span.ts";
import { rangeOf } from "./positions.ts";
import type { Surroundings } from "./workspace.ts";

const FADED = new Set<Diagnostic["code"]>(["unused-name", "unreachable-code", "unreachable-pattern"]);
const TOP = lsp.Range.create(0, 0, 0, 0);

/** An error in an imported file is shown too, at its cause in this one or else at the top, since it stops the build. */
export function diagnosticsFor(
  surroundings: Surroundings,
  diagnostics: readonly Diagnostic[],
  files: readonly SourceFile[],
): lsp.Diagnostic[] {
  const rangeAt = (place: Location | undefined): lsp.Range => {
    const file = files.find(({ path }) => path === place?.file);
    if (file === undefined || place === undefined) return TOP;
    return rangeOf({
      file,
      start: offsetOf(file, place),
      end: offsetOf(file, { line: place.endLine, column: place.endColumn }),
    });
  };
  const isHere = ({ file }: Location): boolean => file === surroundings.path;
  const convert = (diagnostic: Diagnostic): lsp.Diagnostic => {
    const { code, severity, file, line, message, notes, help, causes } = diagnostic;
    const isElsewhere = !isHere(diagnostic) && file !== "";
    const lines = [isElsewhere ? `${file}:${line}: ${message}` : message, ...notes.map((note) => `note: ${note}`)];
    return {
      source: "cbang",
      code,
      severity: severity === "error" ? lsp.DiagnosticSeverity.Error : lsp.DiagnosticSeverity.Warning,
      range: rangeAt([diagnostic, ...causes].find(isHere)),
      message: [...lines, ...(help === undefined ? [] : [`help: ${help}`])].join("\n"),
      tags: FADED.has(code) ? [lsp.DiagnosticTag.Unnecessary] : undefined,
      relatedInformation: [...(isElsewhere ? [diagnostic] : []), ...causes].flatMap((place) => {
        const uri = surroundings.uriOf(place.file);
        return uri === undefined ? [] : [{ location: { uri, range: rangeAt(place) }, message: place.message }];
      }),
    };
  };
  return diagnostics.filter((diagnostic) => isHere(diagnostic) || diagnostic.severity === "error").map(convert);
}
