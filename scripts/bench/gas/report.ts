/** Gas and code size beside the peers'. Every contender must give the same replies and the same logs. */
import assert from "node:assert/strict";
import { buildSolidity } from "../solidity.ts";
import { sizeOf } from "../sources.ts";
import { geometricMean, printTable, reportTarget } from "../table.ts";
import { APPLICATION_SUITES } from "./applications.ts";
import { runSuite, type Suite } from "./session.ts";
import { artifactOf } from "./snapshot.ts";
import { RECORDS, STANDARD_SUITES, TOKEN } from "./standard.ts";

const PEERS = ["Solidity", "Solmate", "Solady"] as const;
const [MOST_MEAN_RATIO, MOST_APPLICATION_RATIO] = [0.85, 0.7];

interface Row {
  readonly name: string;
  readonly ours: number;
  /** The least that any contender spent on storage, logs and calls. */
  floor: number;
  readonly peers: Partial<Record<string, { legacy?: number; viaIR?: number }>>;
}

async function compare(suite: Suite): Promise<Row[]> {
  const token = await artifactOf(TOKEN);
  const ours = await runSuite(suite, await artifactOf(suite), token, true);
  const rows = [...ours].map(([name, { gas, floor }]): Row => ({ name, ours: gas, floor, peers: {} }));
  for (const [peer, file] of Object.entries(suite.peers)) {
    for (const pipeline of ["legacy", "viaIR"] as const) {
      const theirs = await runSuite(suite, buildSolidity(file, suite.contract, pipeline === "viaIR"), token, true);
      for (const row of rows) {
        const measured = theirs.get(row.name) ?? assert.fail(`${peer} has no ${row.name}`);
        assert.deepEqual(ours.get(row.name)?.logs, measured.logs, `${row.name}: the logs differ from ${peer}'s`);
        (row.peers[peer] ??= {})[pipeline] = measured.gas;
        row.floor = Math.min(row.floor, measured.floor);
      }
    }
  }
  return rows;
}

async function compareAll(suites: readonly Suite[]): Promise<Row[]> {
  const rows: Row[] = [];
  for (const suite of suites) rows.push(...(await compare(suite)));
  return rows;
}

async function reportStandard(): Promise<void> {
  const rows = (await compareAll(STANDARD_SUITES)).map(({ name, ours, peers }) => {
    const { vyper, floor } = RECORDS[name];
    const better = PEERS.map((peer) => peers[peer] && Math.min(...Object.values(peers[peer])));
    const best = Math.min(vyper, ...better.filter((gas) => gas !== undefined));
    return { name, ours, others: [...better, vyper, floor], best, ratio: (ours - floor) / (best - floor) };
  });
  printTable(
    "Tokens, vault and kernels",
    ["Operation", "C!", "OpenZeppelin or plain", "Solmate", "Solady", "Vyper", "Floor", "Overhead / best"],
    rows.map(({ name, ours, others, ratio }) => [name, ours, ...others, ratio.toFixed(2)]),
  );
  const lost = rows.filter(({ ratio }) => ratio > 1).map(({ name, ours, best }) => `${name}, by ${ours - best}`);
  reportTarget("no row costs more than its best peer", lost);
  const mean = geometricMean(rows.map(({ ratio }) => ratio));
  const target = `the geometric mean of the last column, ${mean.toFixed(2)}, is at most ${MOST_MEAN_RATIO}`;
  reportTarget(target, mean > MOST_MEAN_RATIO ? ["it is more"] : []);
}

async function reportApplications(): Promise<void> {
  const rows = (await compareAll(APPLICATION_SUITES)).map(({ name, ours, floor, peers }) => {
    const { legacy, viaIR = NaN } = peers.Solidity ?? {};
    return { name, cells: [ours, viaIR, legacy, floor], ratio: (ours - floor) / (viaIR - floor) };
  });
  printTable(
    "Applications",
    ["Operation", "C!", "solc via-IR", "solc legacy", "Floor", "Overhead / via-IR"],
    rows.map(({ name, cells, ratio }) => [name, ...cells, ratio.toFixed(2)]),
  );
  const mean = geometricMean(rows.map(({ ratio }) => ratio)).toFixed(2);
  const lost = rows.filter(({ ratio }) => !(ratio <= MOST_APPLICATION_RATIO)).map(({ name }) => name);
  reportTarget(`each overhead is at most ${MOST_APPLICATION_RATIO} of via-IR's (the geometric mean is ${mean})`, lost);
}

async function reportSizes(): Promise<void> {
  const rows = [];
  for (const suite of [...STANDARD_SUITES, ...APPLICATION_SUITES]) {
    const smaller = (file: string): number =>
      Math.min(...[false, true].map((viaIR) => sizeOf(buildSolidity(file, suite.contract, viaIR))));
    const peers = PEERS.map((peer) => suite.peers[peer]).map((file) => (file ? smaller(file) : undefined));
    rows.push({ name: suite.contract, ours: sizeOf(await artifactOf(suite)), peers });
  }
  printTable(
    "Runtime code, in bytes",
    ["Contract", "C!", "OpenZeppelin or plain", "Solmate", "Solady"],
    rows.map(({ name, ours, peers }) => [name, ours, ...peers]),
  );
  const larger = rows.filter(({ ours, peers: [twin = 0] }) => twin <= ours);
  reportTarget(
    "each is smaller than its twin, in the second column",
    larger.map(({ name }) => name),
  );
}

export async function reportGas(): Promise<void> {
  await reportStandard();
  await reportApplications();
  await reportSizes();
}
