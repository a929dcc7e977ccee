/** What every command writes, and how it ends. Results go to standard output, and talk about them to standard error. */
import { styleText } from "node:util";
import type { CompileResult } from "../api.ts";
import { harmless, type Paint, painter } from "../diagnostics/display.ts";
import { renderDiagnostic } from "../diagnostics/render.ts";

export const EXIT = { success: 0, refused: 1, misuse: 2 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export interface OutputOptions {
  readonly json?: boolean;
}

/** The command could not do its work, through no fault of the C! source. */
export class UsageError extends Error {}

/** Node's own rule: a terminal gets colour, unless `NO_COLOR` or `FORCE_COLOR` says otherwise. */
export function hasColor(stream: NodeJS.WriteStream): boolean {
  return styleText("red", "?", { stream }) !== "?";
}

export function paintFor(stream: NodeJS.WriteStream): Paint {
  return painter(hasColor(stream));
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, undefined, 2));
}

export function printFailure(message: string, { json }: OutputOptions): void {
  if (json) printJson({ error: message });
  else console.error(`${paintFor(process.stderr)("error", "error")}: ${harmless(message)}`);
}

type Findings = Pick<CompileResult, "diagnostics" | "files">;

export function printDiagnostics({ diagnostics, files }: Findings, displayPath: (path: string) => string): void {
  const options = { color: hasColor(process.stderr), displayPath };
  for (const diagnostic of diagnostics) console.error(`${renderDiagnostic(diagnostic, files, options)}\n`);
}

/** For `--json`: each `file` is a path that the user can open. */
export function displayed(
  { diagnostics, files }: Findings,
  displayPath: (path: string) => string,
): Findings["diagnostics"] {
  return diagnostics.map((diagnostic) => ({
    ...diagnostic,
    file: displayPath(diagnostic.file),
    causes: diagnostic.causes.map((cause) => ({ ...cause, file: displayPath(cause.file) })),
    rendered: renderDiagnostic(diagnostic, files, { displayPath }),
  }));
}

export function exitCodeOf({ diagnostics }: Pick<Findings, "diagnostics">): ExitCode {
  return diagnostics.some(({ severity }) => severity === "error") ? EXIT.refused : EXIT.success;
}

/** Ends a run with `success`, or with the number of errors and how to learn more. */
export function printVerdict({ diagnostics }: Pick<Findings, "diagnostics">, success: string): void {
  const paint = paintFor(process.stderr);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const warnings =
    diagnostics.length > errors.length ? `, ${count(diagnostics.length - errors.length, "warning")}` : "";
  if (errors.length === 0) return console.error(paint("success", success) + warnings);
  console.error(
    `${paint("error", count(errors.length, "error"))}${warnings}. For more: cbang explain ${errors[0].code}`,
  );
}
