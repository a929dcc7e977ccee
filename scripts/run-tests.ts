// What `npm test` runs: the contracts' tests and then the packages', with one count for both at the end.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { stripVTControlCharacters } from "node:util";

const SUITES = ["hardhat test", "npm run --silent test:packages"];

let [passed, failed] = [0, 0];
for (const command of SUITES) {
  const suite = spawn(command, { shell: true, stdio: ["inherit", "pipe", "inherit"] });
  let output = "";
  suite.stdout.setEncoding("utf8").on("data", (text: string) => {
    process.stdout.write(text);
    output += text;
  });
  const [status] = (await once(suite, "close")) as [number | null];

  // Hardhat's own total is not indented, and mocha's is, by two spaces; a failure's message may quote either.
  const indent = command.startsWith("hardhat") ? "" : "  ";
  const total = new RegExp(`^${indent}(\\d+) (passing|failing)\\b`, "gm");
  const totals = [...stripVTControlCharacters(output).matchAll(total)];
  const countOf = (label: string): number => Number(totals.find((match) => match[2] === label)?.[1] ?? 0);
  passed += countOf("passing");
  // A suite that could not start, or that ran nothing, is a failure too.
  failed += countOf("failing") || Number(status !== 0 || countOf("passing") === 0);
}

console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
