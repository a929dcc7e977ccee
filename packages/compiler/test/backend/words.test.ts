import { expect } from "chai";
import { OVERFLOW, DIVISION_BY_ZERO } from "../../src/ir/index.ts";
import { OPS } from "../../src/ir/ops.ts";
import { fold, FOLDABLE, limitsOf, wrap } from "../../src/ir/word.ts";
import { calldataOf, define, deployModule, entryOf, hexOfWords, wordsOf } from "./support/machine.ts";
import { Random } from "./support/random.ts";

const argument = (b, i) => b.op("calldataload", 4 + 32 * i);

describe("the meaning of words", () => {
  it("is the same folded as on the EVM", async () => {
    const all = (operands) => FOLDABLE.map((op) => [op, operands.slice(0, OPS[op].inputs)]);
    const run = define("run", 0, 0, (b) =>
      b.returnWords(all([0, 1, 2].map((i) => argument(b, i))).map(([op, args]) => b.op(op, ...args))),
    );
    const contract = await deployModule({ entries: [entryOf(run)] }, { optimize: false });
    const random = new Random(1);
    for (const words of [
      [wrap(-5n), 2n, 0n],
      [256n, wrap(-1n), 1n],
      [1n << 255n, wrap(-1n), 7n],
      ...random.list(300, () => random.list(3, () => random.word())),
    ]) {
      const folded = all(words).map(([op, args]) => fold(op, args));
      expect(wordsOf((await contract.run(...words)).data), `${words}`).to.deep.equal(folded);
    }
  });

  it("is kept by every way of pushing a constant", async () => {
    const random = new Random(2);
    const words = random.list(120, () => wrap(random.word() << BigInt(random.pick([0, 0, 8, 96, 224]))));
    const run = define("run", 0, 0, (b) => b.revertWords(0, words));
    expect((await (await deployModule({ entries: [entryOf(run)] })).run()).data).to.equal(calldataOf(0, words));
  });
});

describe("checked arithmetic", () => {
  const EXACT = {
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: (a, b) => a * b,
    div: (a, b) => a / b,
    mod: (a, b) => a % b,
  };

  for (const type of [8, 136, 256].flatMap((bits) => [false, true].map((signed) => ({ bits, signed })))) {
    it(`of ${type.signed ? "i" : "u"}${type.bits} is exact or reverts, with either operand constant or neither`, async () => {
      const [min, max] = limitsOf(type);
      const edges = [0n, 1n, 2n, 1n << BigInt(type.bits / 2), max, ...(type.signed ? [-1n, min] : [max / 2n + 1n])];
      const shapes = [[], ...edges.flatMap((edge) => [[edge], [undefined, edge]])];
      const cases = Object.keys(EXACT).flatMap((op) => shapes.map((fixed) => ({ op, fixed })));
      const handler = ({ op, fixed }) =>
        define(op, 0, 0, (b) =>
          b.returnWords([b.checked(op, fixed[0] ?? argument(b, 0), fixed[1] ?? argument(b, 1), type)]),
        );
      const contract = await deployModule({ entries: cases.map((one, i) => entryOf(handler(one), i + 1)) });
      for (const [i, { op, fixed }] of cases.entries()) {
        const [lefts, rights] = [0, 1].map((side) => (fixed[side] === undefined ? edges : [fixed[side]]));
        for (const [a, b] of lefts.flatMap((left) => rights.map((right) => [left, right]))) {
          const exact = b === 0n && (op === "div" || op === "mod") ? undefined : EXACT[op](a, b);
          const expected =
            exact === undefined
              ? DIVISION_BY_ZERO.data
              : exact < min || exact > max
                ? OVERFLOW.data
                : hexOfWords([exact]);
          expect((await contract.send(calldataOf(i + 1, [a, b]))).data, `${a} ${op} ${b}`).to.equal(`0x${expected}`);
        }
      }
    });
  }
});
