import { expect } from "chai";
import { optimize } from "../../src/ir/pipeline.ts";
import { verify } from "../../src/ir/verify.ts";
import { compareOn } from "./support/compare.ts";
import { interpret } from "./support/interpreter.ts";
import { calldataOf } from "./support/machine.ts";
import { EDGES, INPUTS, randomArithmetic } from "./support/random-arithmetic.ts";
import { Random } from "./support/random.ts";

// IR_SEEDS=1000..9000 runs other seeds, or more.
const [FIRST, END] = (process.env.IR_SEEDS ?? "0..120").split("..").map(Number);

describe("random IR", () => {
  it("does on the EVM what it does in the interpreter, optimized or not", async function () {
    this.timeout(0);
    let successes = 0;
    for (let seed = FIRST; seed < END; seed++) successes += await compareOn(seed);
    // A revert hides all that went before it, so the programs must often get to their end.
    expect(successes).to.be.above(2 * (END - FIRST));
  });

  it("gives the same answers to comparisons and checks after range analysis, at the edges of words", function () {
    this.timeout(0);
    for (let seed = 6 * FIRST; seed < 6 * END; seed++) {
      const [plain, optimized] = [randomArithmetic(seed), randomArithmetic(seed)];
      optimize([optimized], { optimize: true, keepChecks: false, favorsSize: false });
      verify(optimized);
      const random = new Random(~seed);
      for (let call = 0; call < 30; call++) {
        const data = calldataOf(
          1,
          random.list(INPUTS, () => random.pick(call % 2 ? EDGES : EDGES.slice(0, 6))),
        );
        const [expected, actual] = [plain, optimized].map((fn) => JSON.stringify(interpret(fn, data, new Map(), true)));
        expect(actual, `seed ${seed} on ${data}`).to.equal(expected);
      }
    }
  });
});
