import { harmless, painter, type Style } from "../../diagnostics/display.ts";
import type { Proof } from "../../api.ts";
import { groupBy } from "../../group-by.ts";
import { removedChecksOf, type Reported, type ReportOptions, summaryOf, timeOf } from "./summary.ts";

const STYLES: Record<Proof["status"], Style> = {
  proved: "success",
  failed: "error",
  undecided: "error",
  runtime: "warning",
};

const oneLine = (text: string): string => harmless(text).replace(/\s*\n\s*/g, " ");

/** Each claim under what it is written on, with that one's intent beside it. An intent is prose, and is never proved. */
export function renderProofs(
  result: Reported,
  { color = false, displayPath = (path) => path }: ReportOptions = {},
): string {
  const paint = painter(color);
  const rows: string[] = [];
  for (const [file, inFile] of groupBy(result.proofs, (proof) => proof.file)) {
    rows.push(paint("strong", oneLine(displayPath(file))));
    for (const [subject, proofs] of groupBy(inFile, (proof) => proof.subject)) {
      const { intent } = proofs[0];
      rows.push(`  ${paint("strong", oneLine(subject))}${intent === undefined ? "" : `  intent: ${oneLine(intent)}`}`);
      for (const proof of proofs) {
        const { status, kind, claim, line, counterexample } = proof;
        const columns = [paint(STYLES[status], status.padEnd(9)), timeOf(proof).padStart(7), `line ${line}`.padEnd(9)];
        rows.push(`    ${columns.join("  ")}  ${kind}: ${oneLine(claim)}`);
        for (const detail of counterexample?.split("\n") ?? []) rows.push(`        ${harmless(detail)}`);
      }
    }
    rows.push("");
  }
  for (const [contract, checks] of groupBy(removedChecksOf(result), (check) => check.contract)) {
    rows.push(paint("strong", `Checks removed from ${contract}, because they can never fire`));
    for (const { file, line, column, kind } of checks)
      rows.push(`  ${oneLine(displayPath(file))}:${line}:${column}  ${kind}`);
    rows.push("");
  }
  return [...rows, summaryOf(result)].join("\n");
}
