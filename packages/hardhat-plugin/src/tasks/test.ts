/** Runs `#[test] fn`s. Plain `hardhat test` comes here too, so a project without any must not pay for the compiler. */
import path from "node:path";
import { styleText } from "node:util";
import type { FileCoverage, TestResult } from "@cbang/compiler";
import { findSources } from "@cbang/compiler/node";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { NewTaskActionFunction } from "hardhat/types/tasks";
import type { TestSummary } from "hardhat/types/test";
import { errorResult, successfulResult } from "hardhat/utils/result";
import { profileOf, report, withInput } from "../build/compiler.ts";
import { Project } from "../build/project.ts";
import { CbangError, count } from "../error.ts";
import { writeOutput } from "./output.ts";
import { lcovFile, wholeRuns } from "./test-all.ts";

interface Arguments {
  readonly testFiles: string[];
  readonly grep?: string;
  readonly grepExclude?: string;
  readonly seed?: string;
  readonly runs?: string;
  readonly noCompile: boolean;
}

const TEST_ATTRIBUTE = /#\s*\[[^\]]*\btest\b/;

const test: NewTaskActionFunction<Arguments> = async (args, hre) => {
  const [grep, grepExclude] = [pattern("--grep", args.grep), pattern("--grep-exclude", args.grepExclude)];
  const [seed, runs] = [integer("--seed", args.seed, -(2 ** 31)), integer("--runs", args.runs, 1)];
  if (!args.noCompile) await hre.tasks.getTask("build").run({ noTests: true });

  const project = new Project(hre.config, { forTests: true });
  const contracts = project.sources();
  const candidates =
    args.testFiles.length > 0
      ? project.sourcesNamed(args.testFiles)
      : project.sourcesAt([...contracts.map(({ file }) => file), ...findSources(hre.config.paths.tests.cbang)]);
  const tested = candidates.filter((source) => TEST_ATTRIBUTE.test(project.roughTextOf(source)));
  if (tested.length === 0) return finish(hre, []);

  const { renderLcov, runTests } = await import("@cbang/compiler");
  const displayPath = (file: string): string => project.displayNameOf(file);
  // Under --coverage every contract is passed, so that one that no test runs is counted too.
  const { coverage } = hre.globalOptions;
  const isChosen = (name: string): boolean => tested.some(({ sourceName }) => name.startsWith(`${sourceName} > `));
  console.log(`${args.noCompile ? "" : "\n"}Running C! tests`);
  const run = await withInput(
    project,
    coverage ? [...contracts, ...tested] : tested,
    { profile: profileOf(hre) },
    (input) =>
      runTests(input, {
        select: (name) => isChosen(name) && (grep?.test(name) ?? true) && !grepExclude?.test(name),
        onResult: resultPrinter(displayPath),
        command: "npx hardhat test cbang",
        seed,
        runs,
        coverage,
        displayPath,
      }),
  );
  // The build has shown the contracts' warnings.
  const built = new Set(contracts.map((source) => source.path));
  const diagnostics = run.diagnostics.filter(({ severity, file }) => severity === "error" || !built.has(file));
  if (diagnostics.length > 0) console.error();
  await report(project, { ...run, diagnostics });
  if (run.coverage !== undefined) {
    console.log(`\n  Lines run by the C! tests\n${run.coverage.map((it) => coverageRow(it, displayPath)).join("")}`);
    saveCoverage(hre, renderLcov(run.coverage, displayPath));
  }
  return finish(hre, run.results, displayPath);
};

function pattern(option: string, text: string | undefined): RegExp | undefined {
  try {
    return text === undefined ? undefined : new RegExp(text);
  } catch (error) {
    throw new CbangError(`${option}: ${(error as Error).message}`);
  }
}

function integer(option: string, text: string | undefined, least: number): number | undefined {
  if (text === undefined) return undefined;
  if (/^-?\d+$/.test(text) && Number(text) >= least && Number.isSafeInteger(Number(text))) return Number(text);
  throw new CbangError(`${option} must be a whole number, ${least} or more`);
}

function resultPrinter(displayPath: (file: string) => string): (result: TestResult) => void {
  let [currentFile, failures] = ["", 0];
  return ({ file, name, status, runs, output = [] }) => {
    if (file !== currentFile) console.log(`\n  ${displayPath(file)}`);
    currentFile = file;
    for (const line of output) console.log(line);
    const title = runs === undefined ? name : `${name} (${count(runs, "run")})`;
    const passed = `${styleText("green", "✔")} ${styleText("gray", title)}`;
    console.log(`    ${status === "passed" ? passed : styleText("red", `${++failures}) ${title}`)}`);
  };
}

function coverageRow({ file, lines }: FileCoverage, displayPath: (file: string) => string): string {
  if (lines.length === 0) return "";
  const hit = lines.filter(({ hits }) => hits > 0).length;
  const share = `${Math.floor((100 * hit) / lines.length)}%`;
  return `${share.padStart(8)}  ${displayPath(file)} (${hit} of ${lines.length})\n`;
}

function saveCoverage(hre: HardhatRuntimeEnvironment, lcov: string): void {
  const whole = wholeRuns.get(hre);
  if (whole !== undefined) return void (whole.lcov = lcov);
  writeOutput(lcovFile(hre), lcov);
  console.log(`Wrote ${path.relative(".", lcovFile(hre))}`);
}

/** Hardhat prints the totals and the failures of a whole run, but not of one runner. */
function finish(
  hre: HardhatRuntimeEnvironment,
  results: readonly TestResult[],
  displayPath = (file: string) => file,
): unknown {
  const failures = results.filter(({ status }) => status === "failed");
  const failureOutput = failures
    .map(
      ({ file, name, failure = "" }, index) =>
        `\n  ${index + 1}) ${displayPath(file)} > ${name}\n${failure.replace(/^/gm, "     ")}\n`,
    )
    .join("");
  const [passed, failed] = [results.length - failures.length, failures.length];
  const summary: TestSummary = { passed, failed, skipped: 0, todo: 0, failureOutput };
  if (!wholeRuns.has(hre)) {
    console.log(`\n${styleText("green", `${passed} passing`)}`);
    if (failed > 0) console.log(`${styleText("red", `${failed} failing`)}\n${failureOutput}`);
  } else if (results.length > 0) console.log();
  return failed > 0 ? errorResult({ summary }) : successfulResult({ summary });
}

export default test;
