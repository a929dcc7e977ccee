import type { CompileResult, Proof, RemovedCheck } from "../../api.ts";

export type Reported = Pick<CompileResult, "proofs" | "contracts" | "files" | "diagnostics">;

export interface ReportOptions {
  readonly color?: boolean;
  /** Turns a path from the source root into the one to show. */
  readonly displayPath?: (path: string) => string;
}

const STATUSES = ["proved", "failed", "undecided", "runtime"] as const;

export function countsOf(proofs: readonly Proof[]): Record<Proof["status"], number> {
  const counts = { proved: 0, failed: 0, undecided: 0, runtime: 0 };
  for (const { status } of proofs) counts[status]++;
  return counts;
}

export function removedChecksOf({ contracts }: Reported): (RemovedCheck & { readonly contract: string })[] {
  return contracts.flatMap(({ name, removedChecks }) => removedChecks.map((check) => ({ contract: name, ...check })));
}

export function summaryOf(result: Reported): string {
  if (result.proofs.length === 0) {
    const hasErrors = result.diagnostics.some(({ severity }) => severity === "error");
    return hasErrors ? "Nothing was proved, because the program has errors." : "There are no claims to prove.";
  }
  const counts = countsOf(result.proofs);
  const parts = STATUSES.filter((status) => counts[status] > 0 || status === "proved").map(
    (status) => `${counts[status]} ${status === "runtime" ? "checked at run time" : status}`,
  );
  const removed = removedChecksOf(result).length;
  return `${parts.join(", ")}${removed === 0 ? "" : `; ${removed} ${removed === 1 ? "check" : "checks"} removed`}.`;
}

export const timeOf = ({ status, milliseconds }: Proof): string =>
  status === "runtime" ? "" : milliseconds < 1 ? "<1 ms" : `${Math.round(milliseconds)} ms`;
