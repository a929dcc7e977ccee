/** `npm run fuzz`: generates programs until the time is up or enough faults are found, and prints each one reduced. */
import { Command } from "commander";
import { formatSource } from "../../src/format/format.ts";
import { Random } from "../generate/random.ts";
import { BUILDS, findFault, Tally } from "./check.ts";
import { generateTrial } from "./program.ts";
import { reduce } from "./reduce.ts";

const options = new Command("npm run fuzz --")
  .option("--minutes <number>", "how long to run", Number, 1)
  .option("--seed <number>", "the seed of the first program; each next one has one more", Number, Date.now() % 1e9)
  .option("--programs <number>", "stop after this many programs", Number, Infinity)
  .option("--faults <number>", "stop after this many faults", Number, 1)
  .option("--reduce <seconds>", "how long to spend on making each faulty program small", Number, 30)
  .option("--proofs <share>", "the share of programs in which to look for a false proof too", Number, 0.1)
  .option("--print", "print each program before it is tried")
  .parse()
  .opts();
if (Object.values(options).some(Number.isNaN)) throw new Error("each option but --print takes a number");

const formatted = (text: string) => formatSource({ path: "main.cb", text }).text ?? text;
const deadline = Date.now() + 60_000 * options.minutes;
const tally = new Tally();
let [seed, faults] = [options.seed, 0];

for (; Date.now() < deadline && tally.programs < options.programs && faults < options.faults; seed++) {
  const trial = generateTrial(seed);
  if (options.print) console.log(formatted(trial.source));
  const ways = new Random(`proofs ${seed}`).chance(options.proofs) ? [...BUILDS, "proofs" as const] : BUILDS;
  const fault = await findFault(trial, ways, tally);
  if (fault === undefined) continue;
  faults++;
  console.log(`Seed ${seed}, with ${JSON.stringify(fault.way)}: ${fault.kind}`);
  const small = await reduce(trial, fault, options.reduce);
  if (options.reduce > 0) console.log(formatted(small.trial.source), small.trial.args, small.trial.calls);
  console.log(`${small.fault.detail}\n`);
}

console.log(
  `Seeds ${options.seed} to ${seed - 1}: ${faults} faults in ${tally.programs} programs (${tally.setAside} set aside). ` +
    `${tally.succeeded} transactions succeeded and ${tally.reverted} reverted; ` +
    `${tally.removedChecks} checks were removed, and ${tally.falseClaims} false claims were tried.`,
);
process.exitCode = faults > 0 ? 1 : 0;
