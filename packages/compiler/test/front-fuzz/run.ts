// Fuzzes the decoder, the parser, the checker and the formatter: npm run fuzz:front -- --minutes 10 [--seed 1]
// With --build, programs that pass the checker are proved and built too.
// The smallest program that shows each fault is kept in cache/fuzz-front.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { writeAtomically } from "../../src/cli/node.ts";
import { type Finding, fuzz } from "./fuzz.ts";

const { values } = parseArgs({
  options: {
    build: { type: "boolean" },
    minutes: { type: "string", default: "1" },
    seed: { type: "string", default: `${Date.now()}` },
  },
});
const [minutes, seed] = [Number(values.minutes), Number(values.seed)];
if (!(minutes > 0) || !Number.isSafeInteger(seed))
  throw new Error("--minutes takes a positive number, and --seed a whole one");

const smallest = new Map<string, number>();

function keep({ number, fault, sources }: Finding): void {
  const summary = fault.split("\n").slice(0, 4).join("\n");
  const size = Object.values(sources).reduce((total, content) => total + content.length, 0);
  if (size >= (smallest.get(summary) ?? Infinity)) return;
  const folder = path.join("cache", "fuzz-front", createHash("sha1").update(summary).digest("hex").slice(0, 8));
  if (!smallest.has(summary)) console.log(`${folder} (mutant ${number})\n${summary}\n`);
  smallest.set(summary, size);
  fs.rmSync(folder, { recursive: true, force: true });
  for (const [name, content] of Object.entries({ ...sources, "fault.txt": fault }))
    writeAtomically(path.join(folder, name), content);
}

const deadline = Date.now() + minutes * 60_000;
const { malformed, refused, accepted } = await fuzz(seed, () => Date.now() < deadline, keep, { builds: values.build });
console.log(
  `Seed ${seed}, ${minutes} min: ${malformed} programs did not parse, ${refused} were refused, ${accepted} accepted.`,
);
console.log(`Faults: ${smallest.size}`);
process.exitCode = smallest.size > 0 ? 1 : 0;
