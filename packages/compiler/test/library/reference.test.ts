import { readFileSync } from "node:fs";
import { expect } from "chai";
import { currentPage, PAGE } from "../../../../scripts/library-reference.ts";

describe("docs/library.md", () => {
  it("says what the doc comments say (if not, `npm run docs:library`)", () => {
    expect(readFileSync(PAGE, "utf8")).to.equal(currentPage());
  });
});
