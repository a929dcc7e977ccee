import { expect } from "chai";
import { FatalProblem } from "../../src/diagnostics/problem.ts";
import { buildModule, define, deployModule, entryOf, wordsOf } from "./support/machine.ts";

const range = (length) => Array.from({ length }, (_, i) => i);
const load = (b, count) => range(count).map((i) => b.op("calldataload", 4 + 32 * i));
const inputs = (count) => range(count).map((i) => BigInt(1000 + 7 * i));

for (const optimize of [true, false]) {
  describe(`the stack, with the optimizer ${optimize ? "on" : "off"}`, () => {
    const run = async (write, words) => {
      const contract = await deployModule({ entries: [entryOf(define("run", 0, 0, write))] }, { optimize });
      return wordsOf((await contract.run(...words)).data);
    };

    it("holds a hundred variables that a loop rotates", async () => {
      const results = await run((b) => {
        const variables = load(b, 100).map((word) => b.variable(word));
        const round = b.variable(0);
        b.while(
          () => b.op("lt", b.get(round), 3),
          () => {
            const old = variables.map((variable) => b.get(variable));
            variables.forEach((variable, i) => b.set(variable, old[(i + 1) % 100]));
            b.set(round, b.op("add", b.get(round), 1));
          },
        );
        b.returnWords(variables.map((variable) => b.get(variable)));
      }, inputs(100));
      expect(results).to.deep.equal([...inputs(100).slice(3), ...inputs(3)]);
    });

    it("passes forty parameters and forty results", async () => {
      const mirror = define("mirror", 40, 40, (b, params) => {
        for (let i = 0; i < 40; i++) b.logWords([], [params[i]]);
        b.ret(params.toReversed().map((param, i) => b.op("add", param, i)));
      });
      const results = await run((b) => b.returnWords(b.invoke(mirror, b.invoke(mirror, load(b, 40)))), inputs(40));
      expect(results).to.deep.equal(inputs(40).map((word) => word + 39n));
    });

    it("keeps the spills and frames of functions that are live together apart", async () => {
      /** Holds thirty values and a frame across two calls of `inner`, and gives their sum with what those gave. */
      const holding = (name, inner) =>
        define(name, 1, 1, (b, [seed]) => {
          const frame = b.op("add", b.allocate(64), b.op("and", seed, 1));
          b.op("mstore", frame, seed);
          const held = range(30).map((i) => b.op("sload", b.op("add", b.hash([seed, 9]), i)));
          const values = held.map((zero, i) => b.op("add", b.op("add", zero, seed), i));
          for (const value of values) b.op("tstore", value, value);
          const given = inner ? [1, 2].flatMap((more) => b.invoke(inner, [b.op("add", seed, more)])) : [];
          b.ret([[...values, ...given].reduce((sum, value) => b.op("add", sum, value), b.op("mload", frame))]);
        });
      const top = holding("top", holding("middle", holding("leaf")));
      const sum = (seed, depth) =>
        31n * seed + 435n + (depth > 0 ? sum(seed + 1n, depth - 1) + sum(seed + 2n, depth - 1) : 0n);
      expect(await run((b) => b.returnWords(b.invoke(top, load(b, 1))), [100n])).to.deep.equal([sum(100n, 2)]);
    });

    it("evaluates an expression that nests two hundred deep on either side", async () => {
      const [words, subtract] = [inputs(200), (a, b) => BigInt.asUintN(256, a - b)];
      const nest = (items, minus) => [items.reduce((a, b) => minus(a, b)), items.reduce((a, b) => minus(b, a))];
      const results = await run((b) => b.returnWords(nest(load(b, 200), (x, y) => b.op("sub", x, y))), words);
      expect(results).to.deep.equal(nest(words, subtract));
    });
  });
}

describe("calls that nest deeper than the EVM's stack", () => {
  it("are refused", () => {
    const span = { file: { path: "deep.cb", text: "" }, start: 0, end: 0 };
    let fn = define("leaf", 0, 0, (b) => b.ret(), span);
    for (let i = 0; i < 1100; i++) {
      const callee = fn;
      fn = define(`level${i}`, 0, 0, (b) => b.ret(b.invoke(callee, [])), span);
    }
    expect(() => buildModule({ entries: [entryOf(fn)] }, { optimize: false })).to.throw(FatalProblem);
  });
});
