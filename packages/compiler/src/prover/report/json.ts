import type { Location } from "../../api.ts";
import { countsOf, removedChecksOf, type Reported, type ReportOptions } from "./summary.ts";

/** `ok` is true exactly when the program has no error, and so no claim that failed or is undecided. */
export function proofsAsJson(result: Reported, { displayPath = (path) => path }: ReportOptions = {}): string {
  const shown = <T extends Location>(located: T): T => ({ ...located, file: displayPath(located.file) });
  const report = {
    ok: !result.diagnostics.some(({ severity }) => severity === "error"),
    summary: countsOf(result.proofs),
    proofs: result.proofs.map(shown),
    removedChecks: removedChecksOf(result).map(shown),
    diagnostics: result.diagnostics.map((diagnostic) => ({
      ...shown(diagnostic),
      causes: diagnostic.causes.map(shown),
    })),
  };
  return JSON.stringify(report, undefined, 2);
}
