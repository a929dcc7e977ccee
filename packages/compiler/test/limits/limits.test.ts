import { expect } from "chai";
import { compile } from "../../src/compile.ts";
import { formatSource } from "../../src/format/format.ts";
import { MAX_NESTING, MAX_TREE_HEIGHT } from "../../src/syntax/limits.ts";
import { build, deploy } from "../support/contracts.ts";
import { CHAINED, COMPOUND, DOUBLING, EXCESSIVE, NESTED } from "./programs.ts";

/** The levels that the contract around an expression takes. */
const MARGIN = 10;

async function errorsOf(input) {
  const { diagnostics, contracts } = await compile(input);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  expect(contracts.length > 0, "contracts, exactly when there is no error").to.equal(errors.length === 0);
  return errors;
}

async function expectLimit(input, message) {
  const errors = await errorsOf(input);
  expect([...new Set(errors.map(({ code }) => code))], errors[0]?.rendered).to.eql(["limit-exceeded"]);
  expect(errors[0].message).to.match(message);
}

describe("limits", () => {
  for (const [shapes, limit, message] of [
    [NESTED, MAX_NESTING, /nested more deeply/],
    [CHAINED, MAX_TREE_HEIGHT, /chain is longer/],
  ]) {
    for (const [what, make] of Object.entries(shapes)) {
      it(`let ${what} through every stage up to the limit, and refuse them past it`, async () => {
        const { sources } = make(limit - MARGIN);
        const contract = await deploy((await build(sources)).A);
        expect(await contract.call("get", [1])).to.equal(1n);
        expect(formatSource({ path: "", text: sources["main.cb"] }).problems).to.eql([]);
        await expectLimit(make(limit + MARGIN), message);
        await expectLimit(make(20_000), message);
      });
    }
  }

  for (const [what, [message, make]] of Object.entries(EXCESSIVE))
    it(`refuse ${what}`, () => expectLimit(make(), message));

  for (const [what, make] of Object.entries(COMPOUND)) {
    it(`build ${what}, or say that it is too much`, async () => {
      expect((await errorsOf(make())).filter(({ code }) => code !== "limit-exceeded")).to.eql([]);
    });
  }

  for (const [how, make] of Object.entries(DOUBLING)) {
    it(`answer forty helpers that each call the one before twice, ${how}`, async () => {
      const needsUnfolding = /claim|refinement/.test(how);
      const errors = await errorsOf(make());
      expect(
        errors.filter(({ code }) => !(needsUnfolding && code === "limit-exceeded")).map(({ rendered }) => rendered),
      ).to.eql([]);
    });
  }
});
