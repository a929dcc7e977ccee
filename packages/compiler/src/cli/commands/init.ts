import fs from "node:fs";
import path from "node:path";
import { harmless } from "../../diagnostics/display.ts";
import { ancestorsOf, statOf, writeAtomically } from "../node.ts";
import { COMPILER_FOLDER } from "../source-root.ts";
import { PACKAGES, PLUGIN, PROJECT_FILES, supportFiles } from "../template.ts";
import { EXIT, type ExitCode, type OutputOptions, printJson, UsageError } from "../terminal.ts";

export interface InitOptions extends OutputOptions {
  readonly from?: string;
}

export function init(folder: string, { from, json }: InitOptions): ExitCode {
  const exists = (name: string): boolean =>
    fs.lstatSync(path.join(folder, name), { throwIfNoEntry: false }) !== undefined;
  if (statOf(folder)?.isDirectory() === false) throw new UsageError(`${folder} is not a folder`);
  const inTheWay = [...Object.keys(PROJECT_FILES), "hardhat.config.js"].filter(exists);
  if (inTheWay.length > 0) {
    throw new UsageError(
      `${path.resolve(folder)} already has ${inTheWay.join(", ")}, so nothing was written; name a new folder`,
    );
  }
  const toolchain = toolchainFrom(from);
  const steps = [...(exists("package.json") ? stepsToAdapt(folder, toolchain) : ["npm install"]), "npx hardhat test"];
  const files = Object.entries({ ...PROJECT_FILES, ...supportFiles(toolchain) }).filter(([name]) => !exists(name));
  for (const [name, text] of files) writeAtomically(path.join(folder, name), text);

  const written = files.map(([name]) => name);
  if (json) printJson({ folder: path.resolve(folder), written, steps });
  else
    console.log(
      harmless(
        [
          `Wrote into ${path.resolve(folder)}:`,
          ...written.map((name) => `  ${name}`),
          "\nNext, in that folder:",
          ...steps.map((step) => `  ${step}`),
        ].join("\n"),
      ),
    );
  return EXIT.success;
}

/** The packages are not on npm, so by default a project links to those that this command came with. */
function toolchainFrom(from: string | undefined): Record<string, string> {
  if (from?.trim() === "") throw new UsageError("--from is empty: give it the toolchain's git URL");
  if (from !== undefined) return { [PLUGIN]: from };
  const plugin = path.join(COMPILER_FOLDER, "..", "hardhat-plugin");
  if (statOf(plugin)) return { "@cbang/compiler": `file:${COMPILER_FOLDER}`, [PLUGIN]: `file:${plugin}` };
  throw new UsageError(
    `${PLUGIN} is not installed beside this compiler: say where npm can get it, with --from <git URL>`,
  );
}

/** What the user's own package.json, which is never rewritten, still lacks. */
function stepsToAdapt(folder: string, toolchain: Readonly<Record<string, string>>): string[] {
  const isInstalled = (name: string): boolean =>
    ancestorsOf(path.resolve(folder)).some((ancestor) => statOf(path.join(ancestor, "node_modules", name)));
  const wanted = Object.entries({ ...(isInstalled(PLUGIN) ? {} : toolchain), ...PACKAGES });
  const missing = wanted
    .filter(([name]) => !isInstalled(name))
    .map(([name, source]) => JSON.stringify(`${name}@${source}`));
  const isModule = /"type"\s*:\s*"module"/.test(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
  return [
    ...(isModule ? [] : ["npm pkg set type=module"]),
    ...(missing.length > 0 ? [`npm install --save-dev ${missing.join(" ")}`] : []),
  ];
}
