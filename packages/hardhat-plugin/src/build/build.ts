/**
 * The incremental build. A file is stale when the toolchain, the settings, the file, anything that it imports or one
 * of its artifacts has changed. Stale artifacts are deleted before the compiler starts and new ones appear by
 * renaming, so whether the build fails or is killed, no artifact is left that is old or half written.
 */
import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { styleText } from "node:util";
import type { CompileResult } from "@cbang/compiler";
import { statOf } from "@cbang/compiler/node";
import type { HardhatConfig } from "hardhat/types/config";
import type { HookContext } from "hardhat/types/hooks";
import { count, withoutStack } from "../error.ts";
import { compileSources, profileOf, report, settingsFor, type CompileOptions } from "./compiler.ts";
import { hashOf, isCbangFile, isTestFile, Project, type Source } from "./project.ts";
import { isUpToDate, loadRecords, saveRecords, type BuildRecords } from "./records.ts";
import { toolchain } from "./toolchain.ts";

/** The projects whose latest C! build compiled something, which the Solidity hook must not contradict. */
export const justCompiled = new WeakSet<HardhatConfig>();

type Context = Pick<HookContext, "config" | "artifacts">;

/** Builds the given `.cb` files, or else the whole project. A test among them is checked, and has no artifact. */
export async function build(context: Context, options: CompileOptions, files?: readonly string[]): Promise<void> {
  const { config } = context;
  const tests = files?.filter((file) => isTestFile(config, file)) ?? [];
  try {
    await buildStale(
      context,
      options,
      files?.filter((file) => !tests.includes(file)),
    );
  } catch (error) {
    throw withoutStack(error);
  }
  if (tests.length === 0) return;
  const project = new Project(config, { forTests: true });
  const sources = project.sourcesNamed(tests);
  const result = await compileSources(project, sources, options);
  await report(project, result);
  justCompiled.add(config);
  if (!options.quiet) printSummary(sources, result);
}

async function buildStale(
  { config, artifacts }: Context,
  options: CompileOptions,
  files?: readonly string[],
): Promise<void> {
  const project = new Project(config);
  const everything = project.sources();
  const wanted = files === undefined ? everything : project.sourcesNamed(files);
  const records = loadRecords(project);
  justCompiled.delete(config);
  if (wanted.length === 0 && records.size === 0) return;

  const recipe = hashOf(toolchain().hash, JSON.stringify(settingsFor(config, options.profile)));
  const isStale = ({ sourceName }: Source): boolean => !isUpToDate(project, records.get(sourceName), recipe);
  const stale = options.force ? wanted : wanted.filter(isStale);
  // Without records, the artifacts alone tell what was built.
  const built = records.size > 0 ? [...records.keys()] : await sourceNamesIn({ config, artifacts });
  const removed = built.filter((name) => !existsSync(path.join(config.paths.root, name)));
  if (stale.length === 0 && removed.length === 0) return;

  try {
    for (const sourceName of [...removed, ...stale.map((source) => source.sourceName)]) {
      discard(config, records, sourceName);
    }
    if (stale.length === 0) return;

    const result = await compileSources(project, stale, options);
    if (result.diagnostics.some(({ severity }) => severity === "error")) {
      // A file that was not asked for may import the one that is now broken.
      for (const { sourceName } of everything.filter(isStale)) discard(config, records, sourceName);
    }
    await report(project, result);

    const { writeArtifacts } = await import("./artifacts.ts");
    const settings = settingsFor(config, options.profile);
    for (const source of stale) {
      const inputs = stampsOf(project, result, source);
      const id = hashOf(recipe, source.sourceName, JSON.stringify(inputs));
      const outputs = writeArtifacts({ project, source, result, settings, id, inputs: Object.keys(inputs) });
      records.set(source.sourceName, { recipe, inputs, outputs });
    }
    justCompiled.add(config);
    if (!options.quiet) printSummary(stale, result);
  } finally {
    saveRecords(project, records);
    await artifacts.clearCache();
  }
}

/** Builds the file that declares a contract and nothing else, which may need an interface that is yet to be written. */
export async function buildContract(
  context: Context & Pick<HookContext, "globalOptions">,
  contract: string,
): Promise<void> {
  const files = new Project(context.config).sourcesOf(contract).map(({ file }) => file);
  await build(context, { profile: profileOf(context), quiet: true }, files);
}

async function sourceNamesIn({ config, artifacts }: Context): Promise<string[]> {
  // Hardhat would crash on a file in the folder's place, which the write reports well.
  if (!statOf(config.paths.artifacts)?.isDirectory()) return [];
  const names = [...(await artifacts.getAllFullyQualifiedNames())];
  return names.map((name) => name.slice(0, name.lastIndexOf(":"))).filter(isCbangFile);
}

function discard(config: HardhatConfig, records: BuildRecords, sourceName: string): void {
  const outputs = Object.keys(records.get(sourceName)?.outputs ?? {});
  for (const name of [sourceName, ...outputs]) {
    const output = path.join(config.paths.artifacts, name);
    // The names come from a cache file, which must not be able to point elsewhere.
    if (output.startsWith(config.paths.artifacts + path.sep)) rmSync(output, { recursive: true, force: true });
  }
  records.delete(sourceName);
}

function stampsOf(project: Project, { files }: CompileResult, source: Source): Record<string, string> {
  const imports = new Map(files.map((file) => [file.path, file.imports]));
  const reached = new Set([source.path]);
  for (const sourcePath of reached) imports.get(sourcePath)?.forEach((imported) => reached.add(imported));
  return Object.fromEntries([...reached].map((sourcePath) => [sourcePath, project.stampOf(sourcePath)]));
}

function printSummary(sources: readonly Source[], { proofs }: CompileResult): void {
  const proved = proofs.filter(({ status }) => status === "proved").length;
  const summary = styleText("bold", `Compiled ${count(sources.length, "C! file")} with cbang ${toolchain().version}`);
  console.log(proved === 0 ? summary : `${summary} (${count(proved, "claim")} proved)`);
}
