import path from "node:path";
import { expect } from "chai";
import { REPOSITORY } from "../support/our-programs.ts";
import { Scratch } from "../support/scratch.ts";

describe("cbang init, in an empty folder", () => {
  it("writes a project that installs and passes its tests", function () {
    this.timeout(10 * 60_000);
    const folder = new Scratch();
    folder.run(process.execPath, path.join(REPOSITORY, "packages/compiler/bin/cbang.js"), "init");
    folder.run("npm", "install", "--prefer-offline", "--no-audit");
    expect(folder.run("npm", "test")).to.include("adds_up").and.include("3 passing");
  });
});
