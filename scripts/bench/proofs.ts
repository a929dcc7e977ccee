// Times the proofs of the examples. Each is compiled in a new process, from cold and then with the cache that that left.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { printTable, reportTarget } from "./table.ts";

const CONTRACTS = path.resolve(import.meta.dirname, "../../contracts");
const EXAMPLES = [
  "Token",
  "Vault",
  "Gold",
  "proved/Crowdfund",
  "proved/Lockers",
  "proved/Pool",
  "proved/Vesting",
  "amm/Pair",
];
const MOST_MILLISECONDS_FOR_THE_TOKEN = 3000;

interface Measure {
  readonly claims: number;
  readonly milliseconds: number;
  /** Of every thread, so it tells what the wall clock would if nothing else were running. */
  readonly processorMilliseconds: number;
  readonly loadedZ3: boolean;
  readonly cache: [string, string][];
}

/** Loading the prover is part of the time. Type checking is not. */
async function measureHere(file: string, cached: Measure["cache"]): Promise<Measure> {
  const { analyze } = await import("../../packages/compiler/src/analyze.ts");
  const read = (name: string): Buffer | undefined =>
    fs.existsSync(path.join(CONTRACTS, name)) ? fs.readFileSync(path.join(CONTRACTS, name)) : undefined;
  const analysis = analyze({ sources: { [file]: read(file) ?? "" }, readImport: read });
  const { program, settings } = analysis;
  if (analysis.problems.length > 0) throw new Error(`${file}: ${analysis.problems[0].message}`);
  const cache = new Map(cached);
  let loadedZ3 = false;
  process.on("worker", () => (loadedZ3 = true));
  const [start, usage] = [performance.now(), process.cpuUsage()];
  const { prove } = await import("../../packages/compiler/src/prover/prove.ts");
  const { proofs, problems } = await prove(program, { settings, cache });
  const [milliseconds, { user, system }] = [performance.now() - start, process.cpuUsage(usage)];
  if (problems.length > 0) throw new Error(`${file}: ${problems[0].message}`);
  const claims = proofs.filter(({ status }) => status === "proved").length;
  return { claims, milliseconds, processorMilliseconds: (user + system) / 1000, loadedZ3, cache: [...cache] };
}

function measure(name: string, cache: Measure["cache"]): Measure {
  const options = { input: JSON.stringify(cache), encoding: "utf8" } as const;
  return JSON.parse(execFileSync(process.execPath, [import.meta.filename, `${name}.cb`], options)) as Measure;
}

function report(): void {
  const rows = EXAMPLES.map((name) => {
    const cold = measure(name, []);
    return { name, cold, again: measure(name, cold.cache) };
  });
  const cells = ({ milliseconds, processorMilliseconds, loadedZ3 }: Measure): (string | number)[] => [
    Math.round(milliseconds),
    Math.round(processorMilliseconds),
    loadedZ3 ? "yes" : "no",
  ];
  printTable(
    "Proofs, with the search for checks to remove",
    ["Example", "Claims proved", "Cold, ms", "Processor, ms", "Z3", "Unchanged, ms", "Processor, ms", "Z3"],
    rows.map(({ name, cold, again }) => [name, cold.claims, ...cells(cold), ...cells(again)]),
  );
  const [{ cold: token }] = rows;
  const isSlow = token.milliseconds > MOST_MILLISECONDS_FOR_THE_TOKEN;
  reportTarget("the token's proofs take at most 3 s from cold", isSlow ? [`${Math.round(token.milliseconds)} ms`] : []);
  const reloading = rows.filter(({ again }) => again.loadedZ3).map(({ name }) => name);
  reportTarget("an unchanged project does not load Z3", reloading);
}

const [file] = process.argv.slice(2);
if (file === undefined) report();
else console.log(JSON.stringify(await measureHere(file, JSON.parse(fs.readFileSync(0, "utf8")) as Measure["cache"])));
