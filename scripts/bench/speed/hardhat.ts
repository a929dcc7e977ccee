/** `hardhat compile` as a user runs it, in throw-away projects that share this one's packages. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { TOKEN } from "../gas/standard.ts";
import { OPTIMIZER } from "../solidity.ts";
import { REPOSITORY } from "../sources.ts";
import { printTable, reportTarget } from "../table.ts";

const [MOST_ADDED_MILLISECONDS, MOST_MEGABYTES] = [100, 500];
const [COLD_ROUNDS, WARM_ROUNDS] = [3, 15];
const HARDHAT = path.join(REPOSITORY, "node_modules/.bin/hardhat");
const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.log(`peak ${process.resourceUsage().maxRSS}`))';

class Project {
  private readonly root: string;

  constructor(parent: string, hasPlugin: boolean, files: Readonly<Record<string, string>>, viaIR = false) {
    this.root = fs.mkdtempSync(path.join(parent, "project-"));
    fs.symlinkSync(path.join(REPOSITORY, "node_modules"), this.path("node_modules"), "junction");
    const compiler = { version: "0.8.39", path: path.join(REPOSITORY, "node_modules/solc/soljson.js") };
    const solidity = JSON.stringify({ ...compiler, settings: { optimizer: OPTIMIZER, viaIR } });
    const head = hasPlugin ? 'import cbang from "@cbang/hardhat-plugin";' : "";
    const config = `${head}\nexport default { plugins: [${hasPlugin ? "cbang" : ""}], solidity: ${solidity} };\n`;
    fs.writeFileSync(this.path("hardhat.config.ts"), config);
    fs.writeFileSync(this.path("package.json"), JSON.stringify({ name: "bench", version: "0.0.0", type: "module" }));
    fs.mkdirSync(this.path("contracts"));
    const isWanted = (file: string): boolean => !hasPlugin || !file.endsWith(".sol");
    for (const [to, from] of Object.entries(files)) {
      fs.cpSync(path.join(REPOSITORY, from), this.path(to), { recursive: true, filter: isWanted });
    }
  }

  compile(): { milliseconds: number; megabytes: number } {
    const start = performance.now();
    const args = ["--import", PRINT_PEAK, HARDHAT, "compile"];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: this.root, encoding: "utf8" });
    const milliseconds = performance.now() - start;
    assert.equal(status, 0, stdout + stderr);
    const peaks = [...stdout.matchAll(/^peak (\d+)$/gm)].map(([, kilobytes]) => Number(kilobytes) / 1024);
    return { milliseconds, megabytes: Math.max(...peaks) };
  }

  compileCold(): ReturnType<Project["compile"]> {
    for (const folder of ["artifacts", "cache"]) fs.rmSync(this.path(folder), { recursive: true, force: true });
    const outcome = this.compile();
    assert.ok(fs.existsSync(this.path("artifacts/contracts")), "nothing was built");
    return outcome;
  }

  private path(file: string): string {
    return path.join(this.root, file);
  }
}

/** The projects take turns, and other load can only add time, so each one's best round counts. */
function bestOf(rounds: number, runs: readonly (() => { milliseconds: number })[]): number[] {
  const samples = Array.from({ length: rounds }, () => runs.map((run) => run().milliseconds));
  return runs.map((_, index) => Math.round(Math.min(...samples.map((sample) => sample[index]))));
}

function report(parent: string): void {
  const twin = { "contracts/Token.sol": `scripts/bench/peers/${TOKEN.peers.Solidity}` };
  const token = new Project(parent, true, { "contracts/Token.cb": TOKEN.source });
  const projects = [token, new Project(parent, false, twin), new Project(parent, false, twin, true)];
  const [cold, legacy, viaIR] = bestOf(
    COLD_ROUNDS,
    projects.map((project) => () => project.compileCold()),
  );
  const [examples, empty] = [new Project(parent, true, { contracts: "contracts" }), new Project(parent, false, {})];
  const whole = examples.compileCold();
  const [unchanged, bare] = bestOf(WARM_ROUNDS, [() => examples.compile(), () => empty.compile()]);
  printTable(
    "`hardhat compile`",
    ["Project", "Milliseconds"],
    [
      ["The token in C!, cold, with its proofs", cold],
      ["The token in Solidity, cold, legacy pipeline", legacy],
      ["The token in Solidity, cold, via-IR", viaIR],
      ["All the C! examples, cold, with their proofs", Math.round(whole.milliseconds)],
      ["All the C! examples, with nothing changed", unchanged],
      ["No contracts and no plugin", bare],
    ],
  );
  const unless = (isMet: boolean): string[] => (isMet ? [] : ["see above"]);
  reportTarget("the token builds faster than in Solidity", unless(cold < Math.min(legacy, viaIR)));
  reportTarget(
    `with nothing changed the plugin adds ${unchanged - bare} ms, which is to be under ${MOST_ADDED_MILLISECONDS}`,
    unless(unchanged - bare < MOST_ADDED_MILLISECONDS),
  );
  reportTarget(
    `the examples build in ${whole.megabytes.toFixed(0)} MB, which is to be under ${MOST_MEGABYTES}`,
    unless(whole.megabytes < MOST_MEGABYTES),
  );
}

export function reportHardhat(): void {
  const parent = fs.mkdtempSync(path.join(tmpdir(), "cbang-bench-"));
  try {
    report(parent);
  } finally {
    fs.rmSync(parent, { recursive: true });
  }
}
