import { expect } from "chai";
import { fuzz } from "./fuzz.ts";

describe("the front end, on mutated programs", () => {
  it("never throws, hangs, overflows its stack or reports a fault of its own", async () => {
    const findings = [];
    const reached = await fuzz(
      1,
      (runs) => runs < 400,
      (finding) => findings.push(finding),
    );
    expect(findings).to.eql([]);
    for (const amount of Object.values(reached)) expect(amount).to.be.above(20);
  });
});
