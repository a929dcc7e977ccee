/** Runs the compiler on files of a Hardhat project, and reports to the terminal. The compiler loads on first use. */
import path from "node:path";
import { styleText } from "node:util";
import type { CompileInput, CompileResult, RenderOptions, Settings } from "@cbang/compiler";
import { fileProofCache } from "@cbang/compiler/node";
import type { HardhatConfig } from "hardhat/types/config";
import type { HookContext } from "hardhat/types/hooks";
import { CbangError, count } from "../error.ts";
import type { Project, Source } from "./project.ts";

const PROGRESS_EVERY_MS = { terminal: 500, log: 5000 };

export interface CompileOptions {
  readonly profile: string;
  readonly quiet?: boolean;
  /** Prove everything anew. */
  readonly force?: boolean;
}

export function cacheFolder(config: HardhatConfig): string {
  return path.join(config.paths.cache, "cbang");
}

export function settingsFor(config: HardhatConfig, profile: string): Partial<Settings> {
  const profiles = Object.keys(config.solidity.profiles);
  if (!profiles.includes(profile)) {
    throw new CbangError(`There is no build profile "${profile}". The profiles are ${profiles.join(", ")}`);
  }
  return { ...config.cbang, print: profile !== "production" && (config.cbang.print ?? true) };
}

/** Gives `run` the compiler's input for these sources, and keeps the proofs that it finds. */
export async function withInput<T>(
  project: Project,
  sources: readonly Source[],
  options: CompileOptions,
  run: (input: CompileInput) => T | Promise<T>,
): Promise<T> {
  const cache = fileProofCache(path.join(cacheFolder(project.config), "proofs.json"));
  const result = await run({
    sources: Object.fromEntries(sources.map((source) => [source.path, project.contentOf(source.file)])),
    settings: settingsFor(project.config, options.profile),
    readImport: (sourcePath) => project.read(sourcePath),
    proofCache: options.force ? { ...cache, get: () => undefined } : cache,
    onProofProgress: options.quiet ? undefined : progressPrinter(),
  });
  cache.save();
  return result;
}

export async function compileSources(
  project: Project,
  sources: readonly Source[],
  options: CompileOptions,
): Promise<CompileResult> {
  const { compile } = await import("@cbang/compiler");
  return withInput(project, sources, options, compile);
}

export function renderOptions(project: Project, stream: NodeJS.WriteStream): Required<RenderOptions> {
  return { color: styleText("red", "?", { stream }) !== "?", displayPath: (file) => project.displayNameOf(file) };
}

export function profileOf({ globalOptions }: Pick<HookContext, "globalOptions">, fallback = "default"): string {
  return globalOptions.buildProfile ?? fallback;
}

type Diagnosed = Pick<CompileResult, "diagnostics" | "files">;

export async function printDiagnostics(project: Project, { diagnostics, files }: Diagnosed): Promise<void> {
  const { renderDiagnostic } = await import("@cbang/compiler");
  for (const diagnostic of diagnostics) {
    console.error(`${renderDiagnostic(diagnostic, files, renderOptions(project, process.stderr)).trimEnd()}\n`);
  }
}

/** Prints the diagnostics, and throws if one is an error. */
export async function report(project: Project, result: Diagnosed): Promise<void> {
  await printDiagnostics(project, result);
  const errors = result.diagnostics.filter(({ severity }) => severity === "error").length;
  if (errors > 0) throw new CbangError(`Compilation failed with ${count(errors, "error")}`);
}

/** Silent for a short run. A terminal gets one line that is rewritten and then erased; a log gets a line now and then. */
function progressPrinter(): (done: number, total: number) => void {
  const { isTTY } = process.stderr;
  const interval = isTTY ? PROGRESS_EVERY_MS.terminal : PROGRESS_EVERY_MS.log;
  const ERASE_LINE = "\r\x1b[K";
  let lastPrinted = performance.now();
  return (done, total) => {
    if (done >= total) {
      if (isTTY) process.stderr.write(ERASE_LINE);
    } else if (performance.now() - lastPrinted >= interval) {
      lastPrinted = performance.now();
      const line = `Proving: ${done} of ${total}`;
      process.stderr.write(isTTY ? ERASE_LINE + line : `${line}\n`);
    }
  };
}
