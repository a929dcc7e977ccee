/** From the paths and options of a command line to a run of the compiler. */
import fs from "node:fs";
import path from "node:path";
import type { CompileInput, CompileResult, Settings } from "../api.ts";
import { ancestorsOf, findSources, statOf } from "./node.ts";
import { COMPILER_FOLDER, isInside, relativePath, SourceRoot } from "./source-root.ts";
import { type OutputOptions, UsageError } from "./terminal.ts";
import { isLibraryPath } from "../library-path.ts";

export interface CompileOptions extends OutputOptions, Partial<Settings> {
  readonly root?: string;
}

export interface Run {
  readonly result: CompileResult;
  readonly root: SourceRoot;
  /** The files that were named, as absolute paths. */
  readonly files: readonly string[];
  readonly displayPath: (sourcePath: string) => string;
}

export function displayFile(file: string): string {
  return isInside(process.cwd(), file) ? relativePath(process.cwd(), file) : file;
}

/** The `.cb` files that `paths` name or hold. */
export function filesAt(paths: readonly string[]): string[] {
  for (const given of paths) {
    const stats = statOf(given);
    if (stats === undefined) throw new UsageError(`${given} does not exist`);
    if (!stats.isDirectory() && !given.endsWith(".cb"))
      throw new UsageError(`${given} is not a C! file: their names end in .cb`);
  }
  const files = [...new Set(paths.flatMap(findSources))];
  if (files.length > 0) return files;
  throw new UsageError(`there is no .cb file in ${paths.map((given) => path.resolve(given)).join(" or ")}`);
}

function commonFolder(paths: readonly string[]): string {
  const folders = paths.map((given) => path.resolve(statOf(given)?.isDirectory() ? given : path.dirname(given)));
  return (
    ancestorsOf(folders[0]).find((ancestor) => folders.every((folder) => isInside(ancestor, folder))) ?? folders[0]
  );
}

function chooseRoot(paths: readonly string[], chosen: string | undefined): SourceRoot {
  if (chosen === undefined) return SourceRoot.around(commonFolder(paths.length > 0 ? paths : ["."]));
  if (!statOf(chosen)?.isDirectory()) throw new UsageError(`the source root ${chosen} is not a folder`);
  return new SourceRoot(chosen);
}

function showProgress(done: number, total: number): void {
  process.stderr.write(`\r\x1b[K${done < total ? `Proving: ${done} of ${total}` : ""}`);
}

export async function compileAt(
  paths: readonly string[],
  options: CompileOptions,
  emit?: CompileInput["emit"],
): Promise<Run> {
  const chosen = chooseRoot(paths, options.root);
  const files = filesAt(paths.length > 0 ? paths : [chosen.folder]);
  const root = chosen.seenFrom(files);
  const shadow = root.folder === COMPILER_FOLDER ? undefined : files.find((file) => isLibraryPath(root.pathOf(file)));
  if (shadow !== undefined)
    throw new UsageError(`${displayFile(shadow)}: \`std\` is the standard library's name, so rename the folder`);
  const { optimize, keepChecks, evmVersion, proofBudget, print } = options;
  const settings = Object.entries({ optimize, keepChecks, evmVersion, proofBudget, print });
  const proofCache = root.proofCache();
  const { compile } = await import("../compile.ts");
  const result = await compile({
    sources: Object.fromEntries(files.map((file) => [root.pathOf(file), fs.readFileSync(file)])),
    settings: Object.fromEntries(settings.filter(([, value]) => value !== undefined)),
    readImport: (sourcePath) => root.read(sourcePath),
    proofCache,
    onProofProgress: process.stderr.isTTY ? showProgress : undefined,
    emit,
  });
  proofCache?.save();
  const displayPath = (sourcePath: string): string => {
    const file = isLibraryPath(sourcePath) ? undefined : root.fileOf(sourcePath);
    return file === undefined ? sourcePath : displayFile(file);
  };
  return { result, root, files, displayPath };
}
