import { expect } from "chai";
import { measureZeroCost } from "../../../../scripts/bench/zero-cost.ts";

describe("typestate, brands and tokens of no size", () => {
  it("add no gas and no code", async () => {
    const [plain, ...typed] = await measureZeroCost();
    expect(typed).to.have.length(4);
    for (const row of typed) expect(row).to.eql({ ...plain, variant: row.variant });
  });
});
