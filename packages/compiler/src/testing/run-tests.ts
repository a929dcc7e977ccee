/** Checks and proves the sources as a build does, builds the chosen tests with what they spawn, and runs them in order. */
import { randomInt } from "node:crypto";
import type { CompileInput, Contract } from "../api.ts";
import { buildContracts } from "../codegen.ts";
import { type Build, compileWith } from "../compile.ts";
import { lineOf, type Span } from "../diagnostics/span.ts";
import type { Actor, Program } from "../tree/declarations.ts";
import type { Expr } from "../tree/expressions.ts";
import { useRunnersClock } from "./clock.ts";
import { Coverage } from "./coverage.ts";
import { reachedFrom } from "./reach.ts";
import type { TestOptions, TestResult, TestRun } from "./results.ts";

const DEFAULT_RUNS = 100;
const SEEDS = 2 ** 31;

function measure(program: Program, input: CompileInput): Coverage {
  const coverage = new Coverage();
  const isMeasured = ({ file }: Span): boolean => Object.hasOwn(input.sources, file.path);
  for (const fn of program.functions) {
    if (fn.actor?.kind !== "test" && fn.kind !== "predicate") coverage.instrument(fn, isMeasured);
  }
  return coverage;
}

export async function runTests(input: CompileInput, options: TestOptions = {}): Promise<TestRun> {
  const { seed = randomInt(SEEDS), runs = DEFAULT_RUNS, displayPath = (path) => path, select = () => true } = options;
  if (!Number.isSafeInteger(seed)) throw new RangeError("the seed must be a whole number");
  if (!Number.isSafeInteger(runs) || runs < 1) throw new RangeError("the number of runs must be 1 or more");

  let tests: Actor[] = [];
  let coverage: Coverage | undefined;
  const build: Build = (program, codegen) => {
    const isChosen = ({ kind, name, span }: Actor): boolean =>
      kind === "test" && select(`${displayPath(span.file.path)} > ${name}`);
    tests = program.actors.filter(isChosen);
    coverage = options.coverage ? measure(program, input) : undefined;
    tests.forEach(useRunnersClock);
    const spawned = new Set(tests.flatMap(reachedFrom).flatMap((expr) => (expr.kind === "spawn" ? [expr.actor] : [])));
    // The prover knows nothing of what the runner does to the chain, so a test keeps all its checks.
    const removable = (actor: Actor): ReadonlySet<Expr> =>
      (actor.kind === "test" ? undefined : codegen.removable?.(actor)) ?? new Set();
    const settings = { ...codegen.settings, print: codegen.settings.print || coverage !== undefined };
    return buildContracts(
      { ...program, actors: [...tests, ...spawned] },
      { ...codegen, settings, removable, kinds: ["test", "contract"], unlimitedSize: coverage !== undefined },
    );
  };
  const {
    diagnostics,
    contracts: built,
    files,
  } = await compileWith({ ...input, settings: { print: true, ...input.settings } }, build);
  const results: TestResult[] = [];
  if (diagnostics.some(({ severity }) => severity === "error")) return { diagnostics, files, seed, results };

  const contracts: readonly Contract[] = built.slice(tests.length);
  for (const [index, actor] of tests.entries()) {
    const [{ Chain }, { runTest }] = await Promise.all([import("../sandbox/chain.ts"), import("./run-test.ts")]);
    const started = performance.now();
    const chain = await Chain.create({ evmVersion: input.settings?.evmVersion, unlimitedCodeSize: true });
    const verdict = await runTest(
      actor,
      { chain, test: built[index], contracts, files, coverage },
      { seed, runs, displayPath, command: options.command },
    );
    const { file, start } = actor.nameSpan;
    const result: TestResult = {
      name: actor.name,
      file: file.path,
      line: lineOf(file, start),
      status: verdict.failure === undefined ? "passed" : "failed",
      milliseconds: Math.round(performance.now() - started),
      ...verdict,
    };
    results.push(result);
    options.onResult?.(result);
  }
  return { diagnostics, files, seed, results, coverage: coverage?.files() };
}
