/** Programs too large or too odd to keep as `.cb` files. */
import { expect } from "chai";
import { hexlify } from "ethers";
import { compile } from "../../src/compile.ts";
import { Chain } from "../../src/sandbox/chain.ts";
import { build, deploy } from "../support/contracts.ts";

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
const each = (count: number, spell: (index: number) => string, separator = " ") =>
  upTo(count).map(spell).join(separator);
const contract = (members: string) => `#[contract(evm)] actor A { ${members} }`;
const errorsOf = async (source, settings = {}) =>
  (await compile({ sources: { "main.cb": source }, settings })).diagnostics.filter((it) => it.severity === "error");

for (const optimize of [true, false]) {
  describe(`the stack is never too deep, with the optimizer ${optimize ? "on" : "off"}`, () => {
    const run = async (source, name, args) => (await deploy((await build(source, { optimize })).A)).call(name, args);

    it("holds 100 variables that a loop keeps alive", async () => {
      const source = contract(`on F(seed: u256, rounds: u256) -> Vec<u256> {
        ${each(100, (i) => `let mut v${i} = seed + ${i};`)}
        for round in 0..rounds { ${each(100, (i) => `v${i} += v${(i * 37 + 1) % 100} ^ round;`)} }
        reply [${each(100, (i) => `v${i}`, ", ")}]
      }`);
      const values = upTo(100).map((i) => 5n + BigInt(i));
      for (const round of [0n, 1n, 2n]) for (const i of upTo(100)) values[i] += values[(i * 37 + 1) % 100] ^ round;
      expect(await run(source, "f", [5n, 3n])).to.deep.equal(values);
    });

    it("passes 40 parameters and replies with 40 values", async () => {
      const parameters = each(40, (i) => `p${i}: u256`, ", ");
      const types = each(40, () => "u256", ", ");
      const source = `fn turn(${parameters}) -> (${types}) { (${each(40, (i) => `p${(i + 1) % 40} + 1`, ", ")}) }
        ${contract(`on F(${parameters}) {
          let (${each(40, (i) => `q${i}`, ", ")}) = turn(${each(40, (i) => `p${39 - i}`, ", ")});
          reply turn(${each(40, (i) => `q${i} * p${i}`, ", ")})
        }`)}`;
      const turn = (values) => values.map((_, i) => values[(i + 1) % 40] + 1n);
      const args = upTo(40).map((i) => BigInt(3 * i + 2));
      expect(await run(source, "f", args)).to.deep.equal(turn(turn(args.toReversed()).map((q, i) => q * args[i])));
    });

    it("gives frames that are live together their own spill slots", async () => {
      const level = (depth) => `fn level${depth}(seed: u256) -> u256 {
        ${each(24, (i) => `let v${i} = (seed + ${i}) % 1009;`)}
        let inner = ${depth === 0 ? "seed" : `level${depth - 1}(v3) + level${depth - 1}(v20 * 2)`};
        ${each(24, (i) => `(v${i} ^ inner) * ${i + 1}`, " + ")}
      }`;
      const expected = (depth, seed) => {
        const v = upTo(24).map((i) => (seed + BigInt(i)) % 1009n);
        const inner = depth === 0 ? seed : expected(depth - 1, v[3]) + expected(depth - 1, v[20] * 2n);
        return v.reduce((total, value, i) => total + (value ^ inner) * BigInt(i + 1), 0n);
      };
      const source = each(4, level) + contract("on F(seed: u256) { reply level3(seed) }");
      expect(await run(source, "f", [1000n])).to.equal(expected(3, 1000n));
    });
  });
}

describe("the size of code", () => {
  const noise = (length, seed) =>
    hexlify(Uint8Array.from(upTo(length), (i) => (i * i * seed + (i >> 5)) % 251)).slice(2);

  it("is refused over the limit of EIP-170, naming the largest handler", async () => {
    const sums = each(1200, (i) => `total = (total ^ 0x${noise(24, i + 1)}) / n + n;`);
    const [error, ...others] = await errorsOf(
      contract(`on Small {} on Giant(n: u256) { let mut total = n; ${sums} reply total }`),
    );
    expect([error.code, others]).to.deep.equal(["code-too-large", []]);
    expect(error.rendered).to.include("Giant");
  });

  it("is refused over the limit of EIP-3860", async () => {
    const errors = await errorsOf(contract(`event E(b: Bytes) init() { emit E(hex"${noise(50_000, 7)}"); }`));
    expect(errors.map((error) => error.code)).to.deep.equal(["code-too-large"]);
  });

  it("is accepted a little under the limit", async () => {
    const data = noise(24_000, 7);
    const deployed = await deploy((await build(contract(`on F -> Bytes { reply hex"${data}" }`))).A);
    expect(await deployed.call("f")).to.equal(`0x${data}`);
  });
});

describe("evmVersion", () => {
  const source = `use std::math ${contract("on F(n: u256, to: Address) { send(to, 0); reply (math::log2(n), math::sqrt(n)) }")}`;

  for (const evmVersion of ["cancun", "prague", "osaka"] as const) {
    it(`${evmVersion} gives code that runs there`, async () => {
      const chain = await Chain.create({ evmVersion });
      const deployed = await deploy((await build(source, { evmVersion })).A, [], { chain });
      expect(await deployed.call("f", [1n << 100n, `0x${"11".repeat(20)}`])).to.deep.equal([100n, 1n << 50n]);
    });
  }

  it("is refused before cancun, with the versions that there are", async () => {
    const [error] = await errorsOf(source, { evmVersion: "shanghai" });
    expect(error.code).to.equal("invalid-setting");
    expect(error.rendered).to.include("shanghai").and.include("cancun");
  });
});

describe("the way in which a file is saved", () => {
  const text = `/// Żółw\n${contract(`\n\ton F -> String { // 龜\n reply "one\ntwo 😀" }\n`)}`;
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  const forms = {
    "UTF-8 with a byte-order mark": Buffer.from(`\ufeff${text}`),
    "UTF-16, little-endian": utf16,
    "UTF-16, big-endian": Buffer.from(utf16).swap16(),
    CRLF: text.replaceAll("\n", "\r\n"),
    CR: text.replaceAll("\n", "\r"),
  };

  for (const [name, content] of Object.entries(forms)) {
    it(`${name} leaves the bytecode as it is`, async () => {
      expect((await build({ "other/name.cb": content })).A.bytecode).to.equal((await build(text)).A.bytecode);
    });
  }
});
