import fs from "node:fs";
import path from "node:path";
import type { Contract, StorageLayout } from "../../api.ts";
import { harmless } from "../../diagnostics/display.ts";
import { compileAt, type CompileOptions, displayFile, type Run } from "../inputs.ts";
import { statOf, writeAtomically } from "../node.ts";
import { relativePath } from "../source-root.ts";
import { count, displayed, type ExitCode, exitCodeOf, printDiagnostics, printJson, printVerdict } from "../terminal.ts";

export interface BuildOptions extends CompileOptions {
  readonly out: string;
  readonly emit?: "ir" | "asm" | "layout";
}

const FORMAT = "cbang-artifact-1";

export async function build(paths: readonly string[], options: BuildOptions): Promise<ExitCode> {
  const { emit, json } = options;
  const run = await compileAt(paths, options, emit === "ir" || emit === "asm" ? [emit] : undefined);
  const { result, displayPath } = run;
  const artifacts = writeArtifacts(run, path.resolve(options.out));
  if (json) {
    const contracts = result.contracts.map((contract, index) => ({
      ...artifactOf(contract),
      file: displayPath(contract.file),
      artifact: displayFile(artifacts[index]),
      ir: contract.ir,
      asm: contract.asm,
    }));
    printJson({ diagnostics: displayed(result, displayPath), contracts });
    return exitCodeOf(result);
  }
  printDiagnostics(result, displayPath);
  for (const contract of result.contracts) {
    if (emit === undefined) break;
    const listing = emit === "layout" ? layoutTable(contract.storageLayout) : contract[emit];
    console.log(harmless(`== ${displayPath(contract.file)}:${contract.name} ==\n${listing?.trimEnd()}\n`));
  }
  printVerdict(result, `Built ${count(artifacts.length, "contract")} into ${harmless(options.out)}`);
  return exitCodeOf(result);
}

function artifactOf(contract: Contract): Partial<Contract> {
  const {
    name,
    abi,
    bytecode,
    deployedBytecode,
    storageLayout,
    methodIdentifiers,
    immutableReferences,
    userdoc,
    devdoc,
  } = contract;
  return {
    name,
    abi,
    bytecode,
    deployedBytecode,
    storageLayout,
    methodIdentifiers,
    immutableReferences,
    userdoc,
    devdoc,
  };
}

/** Writes `<out>/<source path>/<Name>.json`, and gives those files in the order of the contracts. */
function writeArtifacts(run: Run, out: string): string[] {
  const written = run.result.contracts.map((contract) => {
    // A file outside the source root must not lead out of `out`.
    const file = path.join(out, contract.file.replaceAll("../", "__/"), `${contract.name}.json`);
    const source = relativePath(path.dirname(file), run.root.fileOf(contract.file) ?? contract.file);
    writeAtomically(file, `${JSON.stringify({ _format: FORMAT, source, ...artifactOf(contract) }, undefined, 2)}\n`);
    return file;
  });
  removeStale(out, new Set(written), new Set(run.files));
  return written;
}

/** Removes our own artifacts of contracts that are gone or failed to build, so that nobody deploys one by mistake. */
function removeStale(out: string, written: ReadonlySet<string>, built: ReadonlySet<string>): void {
  if (statOf(out) === undefined) return;
  for (const { parentPath, name } of fs.readdirSync(out, { recursive: true, withFileTypes: true })) {
    if (!parentPath.endsWith(".cb") || !name.endsWith(".json")) continue;
    const file = path.join(parentPath, name);
    const source = written.has(file) ? undefined : sourceOf(file);
    if (source === undefined || (statOf(source) && !built.has(source))) continue;
    fs.rmSync(file);
    if (fs.readdirSync(path.dirname(file)).length === 0) fs.rmdirSync(path.dirname(file));
  }
}

function sourceOf(artifact: string): string | undefined {
  try {
    const { _format, source } = JSON.parse(fs.readFileSync(artifact, "utf8")) as Record<string, unknown>;
    return _format === FORMAT && typeof source === "string" ? path.resolve(path.dirname(artifact), source) : undefined;
  } catch {
    return undefined;
  }
}

function layoutTable({ storage, types }: StorageLayout): string {
  if (storage.length === 0) return "no storage";
  const rows = [
    ["slot", "offset", "bytes", "name", "type"],
    ...storage.map(({ slot, offset, label, type }) => [
      slot,
      `${offset}`,
      types?.[type].numberOfBytes ?? "",
      label,
      types?.[type].label ?? type,
    ]),
  ];
  const widths = rows[0].map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
