// `npm run bench` runs every part, and `npm run bench -- gas builds` some of them. It exits with 1 if a target is missed.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { reportGas } from "./gas/report.ts";
import { writeSnapshot } from "./gas/snapshot.ts";
import { reportBuilds } from "./speed/builds.ts";
import { reportHardhat } from "./speed/hardhat.ts";
import { reportScaling } from "./speed/scaling.ts";
import { printTable, reportTarget } from "./table.ts";
import { measureZeroCost } from "./zero-cost.ts";

async function reportZeroCost(): Promise<void> {
  const rows = await measureZeroCost();
  const [plain] = rows;
  const handlers = Object.keys(plain.gas);
  printTable(
    "Types that cost nothing",
    ["Written with", ...handlers, "Bytes"],
    rows.map(({ variant, gas, bytes }) => [variant, ...handlers.map((name) => gas[name]), bytes]),
  );
  const dearer = rows.filter(({ gas }) => handlers.some((name) => gas[name] > plain.gas[name]));
  reportTarget(
    "none costs more gas than the plain code",
    dearer.map(({ variant }) => variant),
  );
}

/** For a part that measures a whole process, or needs one that has done nothing else. */
const script = (title: string, file: string) => (): void => {
  console.log(`\n### ${title}\n`);
  const { status } = spawnSync(process.execPath, [path.join(import.meta.dirname, file)], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
};

const PARTS = new Map<string, () => unknown>([
  ["gas", reportGas],
  ["zero-cost", reportZeroCost],
  ["builds", reportBuilds],
  ["scaling", reportScaling],
  ["hardhat", reportHardhat],
  ["proofs", script("The prover", "proofs.ts")],
  ["editor", script("The editor", "editor.ts")],
  ["limits", script("Programs at the limits", "limits.ts")],
]);
const COMMANDS = new Map([...PARTS, ["snapshot", writeSnapshot]]);

const names = process.argv.length > 2 ? process.argv.slice(2) : [...PARTS.keys()];
const unknown = names.find((name) => !COMMANDS.has(name));
if (unknown === undefined) for (const name of names) await COMMANDS.get(name)?.();
else {
  console.error(`There is no part called "${unknown}". Choose from: ${[...COMMANDS.keys()].join(", ")}.`);
  process.exitCode = 2;
}
