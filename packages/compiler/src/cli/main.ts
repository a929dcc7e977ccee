/** The `cbang` command. Each subcommand loads its own code, so `--help` and `fmt` start quickly. */
import fs from "node:fs";
import path from "node:path";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import type { BuildOptions } from "./commands/build.ts";
import type { FormatOptions } from "./commands/fmt.ts";
import type { InitOptions } from "./commands/init.ts";
import type { ProveOptions } from "./commands/prove.ts";
import type { CompileOptions } from "./inputs.ts";
import { isSystemError } from "./node.ts";
import { COMPILER_FOLDER } from "./source-root.ts";
import { EXIT, type OutputOptions, printFailure, UsageError } from "./terminal.ts";

const { version } = JSON.parse(fs.readFileSync(path.join(COMPILER_FOLDER, "package.json"), "utf8")) as {
  version: string;
};
const json = process.argv.includes("--json");

const program = new Command("cbang")
  .description("Checks, proves and builds C! contracts for the EVM.")
  .version(version)
  .allowExcessArguments(false)
  .exitOverride()
  .configureOutput({ outputError: (text) => printFailure(text.replace(/^error: /, "").trimEnd(), { json }) })
  .addHelpText("after", "\nExit codes: 0 success, 1 the source was refused, 2 the command could not run.");

function command(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option("--json", "write the outcome as JSON, to standard output");
}

function parseSteps(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) < 2 ** 32) return Number(text);
  throw new InvalidArgumentError("Expected a whole number from 1 to 4294967295.");
}

function compilingCommand(name: string, description: string): Command {
  return command(name, description)
    .argument("[paths...]", "files and folders (default: the source root)")
    .option("--root <folder>", "where `use` looks (default: the project's contracts folder, else that of the paths)")
    .option("--no-optimize", "turn the optimizer off")
    .option("--keep-checks", "keep run-time checks that are proved never to fire")
    .option("--print", "keep the code of `print!`", false)
    .addOption(new Option("--evm-version <name>", "the fork to build for").choices(["cancun", "prague", "osaka"]))
    .option("--proof-budget <steps>", "the solver's limit for one obligation", parseSteps);
}

command("init", "write a new Hardhat project with a contract and its tests")
  .argument("[folder]", "where to write it", ".")
  .option("--from <source>", "where npm gets the plugin: a git URL (default: the copy that is running)")
  .action(async (folder: string, options: InitOptions) => {
    process.exitCode = (await import("./commands/init.ts")).init(folder, options);
  });

compilingCommand("check", "report all that a build would, and write nothing").action(
  async (paths: string[], options: CompileOptions) => {
    process.exitCode = await (await import("./commands/check.ts")).check(paths, options);
  },
);

compilingCommand("build", "write each contract's ABI and bytecode")
  .option("-o, --out <folder>", "where to write them", "build")
  .addOption(new Option("--emit <listing>", "also print a listing of each contract").choices(["ir", "asm", "layout"]))
  .action(async (paths: string[], options: BuildOptions) => {
    process.exitCode = await (await import("./commands/build.ts")).build(paths, options);
  });

compilingCommand("prove", "list every claim with its verdict")
  .option("--html [file]", "write the report as a page, to the file or to standard output")
  .action(async (paths: string[], options: ProveOptions) => {
    process.exitCode = await (await import("./commands/prove.ts")).prove(paths, options);
  });

command("explain", "say what a diagnostic means, with an example and its mended twin")
  .argument("[code]", "such as state-after-call (default: list them all)")
  .action(async (code: string | undefined, options: OutputOptions) => {
    process.exitCode = (await import("./commands/explain.ts")).explain(code, options);
  });

command("fmt", "lay source files out in the one style")
  .argument("[paths...]", "files and folders, or - for standard input (default: the current folder)")
  .option("--check", "change nothing, and fail if a file would change")
  .action(async (paths: string[], options: FormatOptions) => {
    process.exitCode = await (await import("./commands/fmt.ts")).fmt(paths, options);
  });

program
  .command("lsp")
  .description("run the language server, on standard input and output")
  .addOption(new Option("--stdio").hideHelp())
  .addOption(new Option("--clientProcessId <id>").hideHelp())
  .action(async () => (await import("./commands/lsp.ts")).lsp());

// A reader such as `head` may leave before the output ends.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof UsageError || isSystemError(error)) printFailure(error.message, { json });
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.success : EXIT.misuse;
}
