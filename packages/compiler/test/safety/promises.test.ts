/**
 * Holds the checker to its promises on the EVM: of any program that it accepts, each coin that is made ends exactly
 * once, and no state is touched after a call. SAFETY_PROGRAMS and SAFETY_SEED make a longer or another run.
 */
import { expect } from "chai";
import * as fc from "fast-check";
import { buildContracts } from "../../src/codegen.ts";
import { analyze } from "../../src/compile.ts";
import { isError } from "../../src/diagnostics/problem.ts";
import { toDiagnostic } from "../../src/diagnostics/render.ts";
import { Chain } from "../../src/sandbox/chain.ts";
import { deploy } from "../support/contracts.ts";
import { damage, HANDLERS, safeProgram, sourceOf } from "./programs.ts";

const PROGRAMS = Number(process.env.SAFETY_PROGRAMS ?? 12);
const SEED = Number(process.env.SAFETY_SEED ?? 1);
const DAMAGED_COPIES = 8;
const MESSAGES = 6;
const STATE_OPCODES = ["SLOAD", "SSTORE", "SELFBALANCE", "BALANCE"];
const PROMISES = {
  "use-after-move": "a coin ends twice",
  "unused-linear": "a coin is lost",
  "state-after-call": "state is used after a call",
};

function check(lines) {
  const analysis = analyze({ sources: { "game.cb": sourceOf(lines) } });
  return { ...analysis, errors: analysis.problems.filter(isError) };
}

/** Builds a program whatever the checker said of it, plays it, and names the first promise that it breaks. */
async function brokenPromise({ program, settings }, chain, draw) {
  const options = { settings: { ...settings, optimize: draw(4) > 0 }, fileIndex: () => 0, unlimitedSize: true };
  const { contracts, problems } = buildContracts(program, options);
  expect(problems.map(({ message }) => message)).to.eql([]);
  const game = await deploy(contracts[0], [], { chain });

  const logs = [];
  for (let message = 1; message <= MESSAGES; message++) {
    let [hasCalled, isLate] = [false, false];
    const onStep = ({ opcode }) => {
      isLate ||= hasCalled && STATE_OPCODES.includes(opcode.name);
      hasCalled ||= opcode.name === "CALL";
    };
    const bits = [0, 1, 2].reduce((sum) => (sum << 24n) + BigInt(draw(2 ** 24)), 0n);
    const receipt = await game.send(HANDLERS[message % HANDLERS.length], [message * 10_000, bits], { onStep });
    if (isLate) return "state is used after a call";
    logs.push(...receipt.logs);
  }
  const drained = await game.send("drain");
  expect(drained.success).to.equal(true);

  const events = [...logs, ...drained.logs].map((log) => game.abi.parseLog(log));
  const idsOf = (name) => events.flatMap((event) => (event.name === name ? [event.args[0]] : []));
  const [made, ended] = [idsOf("Made"), idsOf("Ended")];
  if (new Set(ended).size < ended.length) return "a coin ends twice";
  return made.toSorted().join() === ended.toSorted().join() ? undefined : "a coin is lost";
}

/** Gives each run a stream of draws that its seed decides. */
function forEachSeed(numRuns, run) {
  const property = fc.asyncProperty(fc.noShrink(fc.gen()), (next) => run((limit) => next(fc.nat, limit - 1)));
  return fc.assert(property, { seed: SEED, numRuns, unbiased: true, endOnFailure: true });
}

describe("generated programs that pass coins around", () => {
  let chain;
  before(async () => (chain = await Chain.create({ unlimitedCodeSize: true })));

  it("are accepted if they are safe by construction, and keep the promises if they are accepted", async function () {
    this.timeout(PROGRAMS * 20_000);
    const verdicts = { accepted: 0, refused: 0 };
    await forEachSeed(PROGRAMS, async (draw) => {
      const safe = safeProgram(draw);
      for (const lines of [safe, ...Array.from({ length: DAMAGED_COPIES }, () => damage(safe, draw))]) {
        const analysis = check(lines);
        const rendered = analysis.errors.map((error) => toDiagnostic(error).rendered);
        if (lines === safe) expect(rendered, sourceOf(lines)).to.eql([]);
        else if (lines.join() === safe.join()) continue;
        verdicts[rendered.length === 0 ? "accepted" : "refused"]++;
        if (rendered.length === 0)
          expect(await brokenPromise(analysis, chain, draw), sourceOf(lines)).to.equal(undefined);
      }
    });
    expect(verdicts.accepted).to.be.above(PROGRAMS);
    expect(verdicts.refused).to.be.above(PROGRAMS);
  });

  it("break each promise if the checker's refusals are ignored, so the test can fail", async () => {
    const broken = new Set();
    await forEachSeed(300, async (draw) => {
      if (broken.size === 3) return;
      const analysis = check(damage(safeProgram(draw), draw));
      const promise = analysis.errors.length === 1 && PROMISES[analysis.errors[0].code];
      if (promise && !broken.has(promise) && (await brokenPromise(analysis, chain, draw)) === promise)
        broken.add(promise);
    });
    expect([...broken]).to.have.members(Object.values(PROMISES));
  });
});
