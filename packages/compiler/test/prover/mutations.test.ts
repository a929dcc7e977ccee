/**
 * Small faults are put into the examples mechanically. Each mutant is built without proofs and run on the EVM, where
 * plain JavaScript checks the example's claims. Whenever that finds one broken, the prover must refuse the mutant.
 * CI takes a seeded sample; `PROVER_SCALE=100` takes them all.
 */
import { expect } from "chai";
import fs from "node:fs";
import path from "node:path";
import { isError } from "../../src/diagnostics/problem.ts";
import { Random } from "../generate/random.ts";
import { REPOSITORY } from "../support/our-programs.ts";
import { EXAMPLES, findBrokenClaim } from "./oracles.ts";
import { stagesOf } from "./support.ts";

const MUTANTS_EACH = 2 * Number(process.env.PROVER_SCALE ?? 1);

const SWAPS: [RegExp, string][] = [
  [/ \+= /g, " -= "],
  [/ [-+]= /g, " = "],
  [/ -= /g, " += "],
  [/ \+ /g, " - "],
  [/ - /g, " + "],
  [/ \* /g, " / "],
  [/ >= /g, " < "],
  [/ >= /g, " > "],
  [/ <=? /g, " > "],
  [/ == /g, " != "],
  [/ != /g, " == "],
  [/\b997\b/g, "1003"],
  [/\btrue\b/g, "false"],
  [/\[(to|from)\]/g, "[msg.sender]"],
  [/\[msg\.sender\]/g, "[self.address]"],
  [/(?<!reply \w+);$/g, " + 1;"],
  [/^ +(?!let|reply|return)\S.*;$/g, ""],
];

/** Only statements are changed: the claims stay as they are. */
function mutantsOf(text: string): { change: string; text: string }[] {
  const lines = text.split("\n");
  const isCode = (line: string) =>
    /^ +(let|if|verify!|reply|send|after_fee|[\w.[\]]+ [-+]?= |\w+\(.*;|\w+\.insert|cells)/.test(line) &&
    !line.includes("old(");
  return lines.flatMap((line, at) =>
    (isCode(line) ? SWAPS : []).flatMap(([pattern, replacement]) =>
      [...line.matchAll(pattern)].map((match) => {
        const changed = line.slice(0, match.index) + replacement + line.slice(match.index + match[0].length);
        return { change: `line ${at + 1}: ${changed.trim() || "deleted"}`, text: lines.with(at, changed).join("\n") };
      }),
    ),
  );
}

const read = (file: string) => fs.readFileSync(path.join(REPOSITORY, "contracts", file), "utf8");

describe("faults in the examples", () => {
  for (const example of EXAMPLES) {
    const sources = Object.fromEntries(example.files.map((file) => [file, read(file)]));
    const [main] = example.files;

    it(`${main} is proved, and keeps its claims when it is run`, async () => {
      const stages = stagesOf(sources);
      expect((await stages.prove()).problems).to.eql([]);
      expect(await findBrokenClaim(example, stages.build()[0])).to.equal(undefined);
    });

    it(`${main}: every fault that breaks a claim when it is run is refused`, async () => {
      const random = new Random(main);
      const mutants = mutantsOf(sources[main]).map((mutant) => ({ ...mutant, place: random.fraction() }));
      let [tried, broken] = [0, 0];
      for (const { change, text } of mutants.sort((a, b) => a.place - b.place)) {
        const stages = tried < MUTANTS_EACH || broken === 0 ? stagesOf({ ...sources, [main]: text }) : undefined;
        if (stages === undefined) continue;
        tried++;
        const claim = await findBrokenClaim(example, stages.build()[0]);
        if (claim === undefined) continue;
        broken++;
        const { problems } = await stages.prove();
        expect(problems.filter(isError), `${change} breaks "${claim}"`).not.to.eql([]);
      }
      expect(broken).to.be.above(0);
      if (process.env.PROVER_SCALE)
        console.log(`      ${tried} mutants ran, and the ${broken} that broke a claim were refused`);
    });
  }
});
