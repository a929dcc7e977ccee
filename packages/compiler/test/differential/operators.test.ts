import { expect } from "chai";
import { compile } from "../../src/compile.ts";
import { Random } from "../generate/random.ts";
import { sampleInteger } from "../generate/samples.ts";
import { abiType, type Shape, U256 } from "../generate/shapes.ts";
import { build, deploy } from "../support/contracts.ts";
import { operationsOn, WIDTHS, withType } from "./operations.ts";
import { compareTwins, SEEDS } from "./twins.ts";

function cbangFor(shape: Shape): string {
  const handlers = operationsOn(shape).map(
    ({ cbang }, index) => `#[view] on Op${index}(a: T, b: T, n: u256) -> T { reply ${cbang} }`,
  );
  return withType(`#[contract(evm)] actor Ops {\n${handlers.join("\n")}\n}`, shape.text);
}

function solidityFor(shape: Shape): string {
  const functions = operationsOn(shape).map(
    ({ solidity }, index) => `function op${index}(T a, T b, uint256 n) public view returns (T) { ${solidity} }`,
  );
  return withType(`contract Ops {\n${functions.join("\n")}\n}`, abiType(shape));
}

/** Each operation on some operands, as an expression of literals, with what it gives when they are arguments. */
async function runTimeResults(shape: Shape, random: Random) {
  const ops = await deploy((await build(cbangFor(shape))).Ops);
  const results = [];
  for (const [index, { cbang }] of operationsOn(shape).entries()) {
    const [a, b, n] = [shape, shape, U256].map((it) => sampleInteger(random, it));
    const text = withType(`{ let a: T = ${a}; let b: T = ${b}; let n: u256 = ${n}; ${cbang} }`, shape.text);
    const { success, data } = await ops.send(`op${index}`, [a, b, n]);
    results.push({ text, success, data });
  }
  return results;
}

async function expectReplies(declarations: string[], replies: string[], shape: Shape, expected) {
  const handlers = replies.map((reply, index) => `on Fold${index} -> ${shape.text} { reply ${reply} }`);
  const folded = await deploy(
    (await build(`${declarations.join("\n")}\n#[contract(evm)] actor A {\n${handlers.join("\n")}\n}`)).A,
  );
  for (const [index, { text, ...outcome }] of expected.entries())
    expect(await folded.send(`fold${index}`), text).to.include(outcome);
}

for (const seed of SEEDS) {
  describe(`integer operations, seed ${seed}`, () => {
    for (const shape of WIDTHS) {
      it(`on ${shape.text} are Solidity's`, () =>
        compareTwins({ cbang: cbangFor(shape), solidity: solidityFor(shape), calls: 5 }, seed));

      it(`on ${shape.text} fold to what run time gives, in the optimizer and in constants`, async () => {
        const results = await runTimeResults(shape, new Random(`${shape.text} ${seed}`));
        await expectReplies(
          [],
          results.map(({ text }) => text),
          shape,
          results,
        );

        const constants = (list) => list.map(({ text }, index) => `const C${index}: ${shape.text} = ${text}`);
        const values = results.filter(({ success }) => success);
        await expectReplies(
          constants(values),
          values.map((_, index) => `C${index}`),
          shape,
          values,
        );

        const reverts = results.filter(({ success }) => !success);
        const { diagnostics } = await compile({ sources: { "main.cb": constants(reverts).join("\n") } });
        const refused = diagnostics.filter(({ code }) => code === "not-constant").map(({ line }) => line);
        expect(refused).to.deep.equal(reverts.map((_, index) => index + 1));
      });
    }
  });
}

describe("a power whose operands only the run knows", () => {
  for (const shape of WIDTHS) {
    it(`is BigInt's on each side of the largest that fits ${shape.text}`, async () => {
      const source = `#[contract(evm)] actor A { on Raise(a: ${shape.text}, n: u256) { reply a ** n } }`;
      const contract = await deploy((await build(source)).A);
      const room = BigInt(shape.high.toString(2).length);
      for (const n of [0n, 1n, 2n, 3n, 5n, room - 1n, room, room + 1n, 300n]) {
        const edge = 1n << (room / (n || 1n));
        const bases = [0n, 1n, edge - 1n, edge, 2n * edge - 1n, 2n * edge].flatMap((a) => [a, -a]);
        const fits = (value: bigint) => shape.low <= value && value <= shape.high;
        for (const a of bases.filter(fits)) {
          const receipt = await contract.send("raise", [a, n]);
          const outcome = contract.failureOf(receipt) ?? BigInt(receipt.data);
          expect(outcome, `${a} ** ${n}`).to.equal(fits(a ** n) ? BigInt.asUintN(256, a ** n) : "Panic(17)");
        }
      }
    });
  }
});
