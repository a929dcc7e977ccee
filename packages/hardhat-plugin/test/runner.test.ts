import { expect } from "chai";
import { example, Project, replying } from "./support/project.ts";

const FILES = {
  "contracts/Counter.cb": example("Counter.cb"),
  "contracts/Idle.cb": replying("Idle", 1),
  "contracts/math.cb": Buffer.from(
    "\ufeffpub fn twice(n: u256) -> u256 { 2 * n }\n#[test]\nfn doubles() { assert!(twice(2) == 4); }",
    "utf16le",
  ),
  "test/support/numbers.cb": "pub const STEP: u256 = 3",
  "test/counter.cb": `use Counter::Counter
use test::support::numbers::STEP
#[test]
fn counts() {
    let counter = spawn Counter();
    counter.IncrementBy(STEP);
    assert!(counter.count() == 3);
}
#[test]
fn stays_small(n: u256) {
    assert!(n < 1000);
}`,
};

describe("hardhat test cbang", () => {
  const project = new Project(FILES).configure(["mocha"]);
  const run = (args, globalOptions) => project.task(["test", "cbang"], args, {}, globalOptions);

  it("runs the tests under test/ and beside the code, and shows a failure's line and shrunk input", async () => {
    const { status, output } = await project.hardhat(["test", "cbang", "--seed", "7"]);
    expect(status, output).to.equal(1);
    expect(output).to.include("✔ doubles").and.include("✔ counts").and.include("1) stays_small");
    expect(output).to.include("2 passing\n1 failing").and.include("test/counter.cb:11").and.include("n = 1000");
    expect(output).to.include("replay with npx hardhat test cbang --seed 7\n");
    expect(project.list("artifacts")).not.to.include("test");
  });

  it("selects by name and by file", async () => {
    for (const args of [
      { grep: "^contracts/|doubles" },
      { grepExclude: "counter" },
      { testFiles: [project.path("contracts/math.cb")] },
    ]) {
      expect((await run(args)).output)
        .to.include("✔ doubles")
        .and.match(/^1 passing$/m)
        .and.not.include("failing");
    }
  });

  it("takes a folder, and refuses a file that is not C!", async () => {
    expect((await run({ testFiles: [project.path("contracts")] })).output).to.match(/^1 passing$/m);
    expect((await run({ testFiles: [project.path("package.json")] })).error.message).to.include("is not a .cb file");
  });

  it("runs with mocha's under plain `hardhat test`, and adds its coverage to Hardhat's", async () => {
    project.write({ "test/one.js": 'it("counts too", () => {});' });
    const { status, output } = await project.hardhat([
      "test",
      "test/counter.cb",
      "test/one.js",
      "--grep",
      "counts",
      "--coverage",
    ]);
    expect(status, output).to.equal(0);
    expect(output)
      .to.match(/^2 passing \(1 \w+, 1 \w+\)$/m)
      .and.not.include("doubles");

    expect(output).to.include("0%  contracts/Idle.cb (0 of 1)");
    const lineOf = (text) => FILES["contracts/Counter.cb"].split("\n").findIndex((line) => line.includes(text)) + 1;
    const records = project.read("coverage/lcov.info").split("end_of_record");
    const recordOf = (file) => records.find((record) => record.includes(`SF:${file}\n`));
    expect(recordOf("contracts/Counter.cb"))
      .to.include(`DA:${lineOf("count += amount")},1\n`)
      .and.include(`DA:${lineOf("add(1)")},0\n`);
    expect(recordOf("contracts/Idle.cb")).to.include("DA:3,0\n");
  });

  it("keeps contracts from importing tests", async () => {
    const other = new Project({
      ...FILES,
      "contracts/A.cb": `use test::support::numbers::STEP\n${replying("A", "STEP")}`,
    });
    expect((await other.task("build")).output).to.include("--> contracts/A.cb:1");
  });

  it("fails on a test that does not compile, and on a bad option", async () => {
    project.write({ "test/broken.cb": "#[test]\nfn broken() { nope(); }" });
    const { output, error } = await run({});
    expect(output).to.include("--> test/broken.cb:2");
    expect(error.message).to.equal("Compilation failed with 1 error");
    expect((await run({ grep: "(" })).error.message).to.include("--grep: Invalid regular expression");
    expect((await run({ runs: "0" })).error.message).to.include("--runs must be a whole number");
  });
});
