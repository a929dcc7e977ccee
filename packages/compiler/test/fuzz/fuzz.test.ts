import { expect } from "chai";
import { BUILDS, findFault, Tally } from "./check.ts";
import { generateTrial } from "./program.ts";

describe("generated programs", () => {
  it("do on the EVM what the reference interpreter does, however they are built", async () => {
    const tally = new Tally();
    for (let seed = 1; seed <= 30; seed++) {
      const fault = await findFault(generateTrial(seed), BUILDS, tally);
      expect(fault, `npm run fuzz -- --seed ${seed} --programs 1\n${fault?.detail}\n`).to.equal(undefined);
    }
    // A generator whose programs all revert at once would find nothing.
    expect(tally.succeeded).to.be.above(tally.reverted);
    expect(tally.reverted).to.be.above(0);
    expect(tally.removedChecks).to.be.above(0);
  });

  it("are never proved unable to do what the reference interpreter does", async () => {
    const tally = new Tally();
    for (let seed = 1; seed <= 5; seed++) {
      const fault = await findFault(generateTrial(seed), ["proofs"], tally);
      expect(fault, `npm run fuzz -- --seed ${seed} --programs 1 --proofs 1\n${fault?.detail}\n`).to.equal(undefined);
    }
    expect(tally.falseClaims).to.be.above(0);
  });
});
