import { expect } from "chai";
import { gasOf, readSnapshot, SUITES } from "../../../../scripts/bench/gas/snapshot.ts";

describe("gas, against the snapshot that `npm run bench -- snapshot` records", () => {
  for (const suite of SUITES) {
    it(`has not risen for ${suite.contract}`, async () => {
      const [now, recorded] = [await gasOf(suite), readSnapshot()[suite.contract]];
      expect(Object.keys(now)).to.deep.equal(Object.keys(recorded));
      const risen = Object.keys(now).filter((row) => now[row] > recorded[row]);
      expect(risen.map((row) => `${row}: ${recorded[row]} to ${now[row]}`)).to.deep.equal([]);
    });
  }
});
