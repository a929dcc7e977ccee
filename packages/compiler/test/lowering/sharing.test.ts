import { expect } from "chai";
import { findFault, Tally } from "../fuzz/check.ts";
import { generateSharing } from "./sharing.ts";

/** `SHARING_PROGRAMS=1000` makes a long run. */
const PROGRAMS = Number(process.env.SHARING_PROGRAMS ?? 5);

describe("values that hold lists", () => {
  it("never share memory in a way that a program can see", async function () {
    this.timeout(10_000 * PROGRAMS);
    const tally = new Tally();
    for (let seed = 1; seed <= PROGRAMS; seed++) {
      const trial = generateSharing(seed);
      const fault = await findFault(trial, [{ optimize: seed % 3 > 0 }], tally);
      expect(fault, `seed ${seed}\n${trial.source}\n${fault?.detail}\n`).to.equal(undefined);
    }
    expect(tally.succeeded).to.be.above(10 * PROGRAMS);
  });
});
