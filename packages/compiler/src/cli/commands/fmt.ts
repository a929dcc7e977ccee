import fs from "node:fs";
import { buffer } from "node:stream/consumers";
import { harmless } from "../../diagnostics/display.ts";
import type { Problem } from "../../diagnostics/problem.ts";
import { toDiagnostic } from "../../diagnostics/render.ts";
import type { SourceFile } from "../../diagnostics/span.ts";
import { formatSource } from "../../format/format.ts";
import { decodeSource, encodeLike } from "../../syntax/decode.ts";
import { displayFile, filesAt } from "../inputs.ts";
import { writeAtomically } from "../node.ts";
import {
  count,
  EXIT,
  type ExitCode,
  exitCodeOf,
  type OutputOptions,
  printDiagnostics,
  printJson,
  printVerdict,
  UsageError,
} from "../terminal.ts";

export interface FormatOptions extends OutputOptions {
  readonly check?: boolean;
}

interface Outcome {
  readonly file: SourceFile;
  readonly problems: readonly Problem[];
  /** Absent if the file stays as it is. */
  readonly formatted?: Uint8Array;
}

function formatBytes(name: string, bytes: Uint8Array): Outcome {
  const { file, problems } = decodeSource(name, bytes);
  if (problems.length > 0) return { file, problems };
  const { text = file.text, problems: faults } = formatSource(file);
  return { file, problems: faults, formatted: text === file.text ? undefined : encodeLike(bytes, text) };
}

function formatFile(file: string, { check }: FormatOptions): Outcome {
  const outcome = formatBytes(displayFile(file), fs.readFileSync(file));
  if (outcome.formatted && !check) {
    // Replacing a file would get around its being read-only, and would turn a link into a copy.
    fs.accessSync(file, fs.constants.W_OK);
    writeAtomically(fs.realpathSync(file), outcome.formatted);
  }
  return outcome;
}

async function formatStandardInput({ check }: FormatOptions): Promise<Outcome> {
  const bytes = await buffer(process.stdin);
  const outcome = formatBytes("<stdin>", bytes);
  if (!check && outcome.problems.length === 0) process.stdout.write(outcome.formatted ?? bytes);
  return outcome;
}

export async function fmt(paths: readonly string[], options: FormatOptions): Promise<ExitCode> {
  const { check, json } = options;
  const isFilter = paths.includes("-");
  if (isFilter && (paths.length > 1 || (json && !check)))
    throw new UsageError("`-` takes no other path, and --json only with --check");
  const outcomes = isFilter
    ? [await formatStandardInput(options)]
    : filesAt(paths.length > 0 ? paths : ["."]).map((file) => formatFile(file, options));
  const changed = outcomes.flatMap(({ file, formatted }) => (formatted ? [file.path] : []));
  const findings = {
    diagnostics: outcomes.flatMap(({ problems }) => problems.map(toDiagnostic)),
    files: outcomes.map(({ file }) => ({ ...file, imports: [] })),
  };
  const isUntidy = check === true && changed.length > 0;
  if (json) printJson({ diagnostics: findings.diagnostics, changed });
  else printDiagnostics(findings, (name) => name);
  if (!json && !isFilter) {
    for (const name of changed) console.log(harmless(name));
    if (isUntidy) console.error(`${count(changed.length, "file")} would change. To change them: cbang fmt`);
    else
      printVerdict(
        findings,
        check
          ? `Checked ${count(outcomes.length, "file")}`
          : `Changed ${changed.length} of ${count(outcomes.length, "file")}`,
      );
  }
  return isUntidy ? EXIT.refused : exitCodeOf(findings);
}
