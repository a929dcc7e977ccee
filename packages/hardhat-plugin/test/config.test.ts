import { expect } from "chai";
import { Project, rejectionOf, replying } from "./support/project.ts";

describe("the plugin's config", () => {
  const project = new Project();

  for (const [config, key, message] of [
    [{ cbang: true }, "cbang", "Expected an object"],
    [{ cbang: { optimise: true } }, "cbang.optimise", "The settings are optimize, keepChecks"],
    [{ cbang: { optimize: "yes" } }, "cbang.optimize", "true or false"],
    [{ cbang: { evmVersion: "paris" } }, "cbang.evmVersion", '"cancun"'],
    [{ cbang: { proofBudget: 0 } }, "cbang.proofBudget", "whole number"],
    [{ cbang: { proofBudget: 1.5 } }, "cbang.proofBudget", "whole number"],
    [{ paths: { sources: { cbang: [] } } }, "paths.sources.cbang", "array"],
    [{ paths: { tests: { cbang: 3 } } }, "paths.tests.cbang", "string"],
  ]) {
    it(`refuses ${JSON.stringify(config)}, and names the key`, async () => {
      const error = await rejectionOf(project.runtime(config));
      expect(error.message.toLowerCase()).to.include(`config.${key}:`.toLowerCase()).and.include(message.toLowerCase());
    });
  }

  for (const [sources, expected] of [
    [undefined, ["contracts"]],
    ["src", ["src"]],
    [
      ["a", "b"],
      ["a", "b"],
    ],
    [{ solidity: "sol" }, ["sol"]],
    [{ solidity: "sol", cbang: ["cb"] }, ["cb"]],
  ]) {
    it(`looks in ${expected} given the sources ${JSON.stringify(sources)}`, async () => {
      const { config } = await project.runtime({ paths: { sources } });
      expect(config.paths.sources.cbang).to.eql(expected.map((folder) => project.path(folder)));
    });
  }

  it("uses the folders in `paths`, and imports across source folders", async () => {
    const moved = new Project({
      "a/A.cb": `use numbers::N\n${replying("A", "N")}`,
      "b/numbers.cb": "pub const N: u256 = 7",
    });
    const config = { paths: { sources: ["a", "b"], artifacts: "out", cache: "tmp" } };
    await moved.build({}, config);
    expect(moved.list(".")).to.eql(["a", "b", "out", "package.json", "tmp"]);
    expect(await moved.valueOf("a/A.cb:A", config)).to.equal(7);
  });

  it("refuses two source folders that hold the same module", async () => {
    const twins = new Project({ "a/X.cb": replying("A", 1), "b/X.cb": replying("B", 2) });
    const { error } = await twins.task("build", {}, { paths: { sources: ["a", "b"] } });
    expect(error.message).to.include("a/X.cb and b/X.cb are both the module X.cb");
  });

  it("refuses a build profile that does not exist", async () => {
    const { error } = await new Project({ "contracts/A.cb": replying("A", 1) }).task(
      "build",
      {},
      {},
      { buildProfile: "prod" },
    );
    expect(error.message).to.include('no build profile "prod"');
  });
});
