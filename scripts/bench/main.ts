// `npm run bench` runs every part, and `npm run bench -- gas builds` some of them. It exits with 1 if a target is missed.
// Each part has a process of its own and loads only what it needs, since a child inherits its parent's peak memory.
import { spawnSync } from "node:child_process";
import path from "node:path";

function spawn(file: string, ...args: string[]): void {
  const { status } = spawnSync(process.execPath, [path.join(import.meta.dirname, file), ...args], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}

const PARTS = new Map<string, () => unknown>([
  ["gas", async () => (await import("./gas/report.ts")).reportGas()],
  ["zero-cost", async () => (await import("./gas/zero-cost-report.ts")).reportZeroCost()],
  ["builds", async () => (await import("./speed/builds.ts")).reportBuilds()],
  ["scaling", async () => (await import("./speed/scaling.ts")).reportScaling()],
  ["hardhat", async () => (await import("./speed/hardhat.ts")).reportHardhat()],
  ["proofs", () => spawn("proofs.ts")],
  ["editor", () => spawn("editor.ts")],
  ["limits", () => spawn("limits.ts")],
]);
const COMMANDS = new Map([...PARTS, ["snapshot", async () => (await import("./gas/snapshot.ts")).writeSnapshot()]]);

const names = process.argv.length > 2 ? process.argv.slice(2) : [...PARTS.keys()];
const unknown = names.find((name) => !COMMANDS.has(name));
if (unknown !== undefined) {
  console.error(`There is no part called "${unknown}". Choose from: ${[...COMMANDS.keys()].join(", ")}.`);
  process.exitCode = 2;
} else if (names.length === 1) await COMMANDS.get(names[0])?.();
else for (const name of names) spawn("main.ts", name);
