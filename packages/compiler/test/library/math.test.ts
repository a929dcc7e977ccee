import { expect } from "chai";
import { MaxUint256 } from "ethers";
import * as fc from "fast-check";
import { deploy } from "../support/contracts.ts";
import { contractsOf, SEED, words } from "./support.ts";

const i64 = fc.bigInt(-(1n << 63n), (1n << 63n) - 1n);
const dividing = (divisor, compute) => (divisor === 0n ? "Panic(18)" : compute());
const fitting = (value) => (value > MaxUint256 ? "Panic(17)" : value);

/** Bit by bit, so that it shares nothing with Newton's method. */
function squareRoot(x) {
  let root = 0n;
  for (let bit = 1n << 127n; bit > 0n; bit >>= 1n) if ((root | bit) ** 2n <= x) root |= bit;
  return root;
}

const REFERENCE = {
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a < b ? b : a),
  minSigned: (a, b) => (a < b ? a : b),
  maxSigned: (a, b) => (a < b ? b : a),
  absDiff: (a, b) => (a < b ? b - a : a - b),
  average: (a, b) => (a + b) / 2n,
  divUp: (a, b) => dividing(b, () => (a + b - 1n) / b),
  addMod: (a, b, m) => dividing(m, () => (a + b) % m),
  mulMod: (a, b, m) => dividing(m, () => (a * b) % m),
  log2: (x) => BigInt(x.toString(2).length - 1),
  log10: (x) => BigInt(x.toString().length - 1),
  sqrt: squareRoot,
  wideMul: (a, b) => [(a * b) >> 256n, (a * b) & MaxUint256],
  mulDiv: (a, b, d) => dividing(d, () => fitting((a * b) / d)),
  mulDivUp: (a, b, d) => dividing(d, () => fitting((a * b + d - 1n) / d)),
};

describe("std::math against BigInt", () => {
  let maths;
  before(async () => (maths = await deploy((await contractsOf("functions.cb")).Maths)));

  async function agrees(name, args) {
    const receipt = await maths.send(name, args);
    const outputs = receipt.success && maths.abi.decodeFunctionResult(name, receipt.data).toArray();
    const actual = maths.failureOf(receipt) ?? (outputs.length === 1 ? outputs[0] : outputs);
    expect(actual, `${name}(${args.join(", ")})`).to.deep.equal(REFERENCE[name](...args));
  }

  for (const [name, reference] of Object.entries(REFERENCE)) {
    it(name, async () => {
      const args = fc.array(name.endsWith("Signed") ? i64 : words, {
        minLength: reference.length,
        maxLength: reference.length,
      });
      const property = fc.property(args, (values) => agrees(name, values));
      await fc.assert(property, { seed: SEED, numRuns: name.startsWith("mulDiv") ? 400 : 80 });
    });
  }

  it("is right on both sides of every power of ten, and of squares of every size", async () => {
    for (let power = 1n; power <= MaxUint256; power *= 10n)
      for (const x of [power - 1n, power]) await agrees("log10", [x]);
    for (let root = 1n; root < 1n << 128n; root = root * 5n + 1n)
      for (const x of [root ** 2n - 1n, root ** 2n]) await agrees("sqrt", [x]);
    for (const name of ["log2", "log10", "sqrt"]) await agrees(name, [MaxUint256]);
  });

  it("is right where the quotient only just fits, or only just does not", async () => {
    const most = MaxUint256;
    const edges = [
      [most, most, most],
      [most, most, most - 1n],
      [most - 1n, most - 1n, most - 2n],
      [1n << 255n, 4n, 2n],
      [1n << 255n, 4n, 3n],
      [most, most, 0n],
      [most, 2n, 1n],
    ];
    for (const args of edges) for (const name of ["mulDiv", "mulDivUp"]) await agrees(name, args);
  });
});
