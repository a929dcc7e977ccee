import { expect } from "chai";
import { examine } from "./examine.ts";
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

  it("refuses a library that declares the `json` intrinsic without its value", () => {
    expect(examine({ "std/json.cb": '#[intrinsic("json")] pub fn to_string<T>() -> String {}' })).to.equal("refused");
  });
});
