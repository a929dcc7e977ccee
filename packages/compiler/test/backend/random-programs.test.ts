import { expect } from "chai";
import { compareOn } from "./support/compare.ts";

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
});
