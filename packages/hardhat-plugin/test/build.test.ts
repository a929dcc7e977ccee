import fs from "node:fs";
import { expect } from "chai";
import { example, Project, replying, SOLIDITY } from "./support/project.ts";

/** A imports `middle`, which imports `base`. B stands alone. */
async function builtProject() {
  const project = new Project({
    "contracts/A.cb": `use lib::middle::M\n${replying("A", "M")}`,
    "contracts/lib/middle.cb": "use super::base::N\npub const M: u256 = N + 1",
    "contracts/lib/base.cb": "pub const N: u256 = 1",
    "contracts/dépôt à part/B.cb": replying("B", 20),
  });
  expect(await project.build()).to.match(/^Compiled 4 C! files with cbang \S+$/);
  return project;
}
const A = "artifacts/contracts/A.cb/A.json";
const B = "artifacts/contracts/dépôt à part/B.cb/B.json";

describe("building", () => {
  it("writes artifacts that Hardhat finds and deploys", async () => {
    const project = await builtProject();
    expect(project.artifact("contracts/A.cb")).to.include({ contractName: "A", sourceName: "contracts/A.cb" });
    expect(await project.valueOf("A")).to.equal(2);
    expect(await project.valueOf("contracts/dépôt à part/B.cb:B")).to.equal(20);
  });

  it("rebuilds what imports a changed file, however indirectly, and nothing else", async () => {
    const project = await builtProject();
    expect(await project.build()).to.equal("No contracts to compile");
    project.write({ "contracts/lib/base.cb": "pub const N: u256 = 5" });
    expect(await project.build()).to.include("Compiled 3 C! files");
    expect(await project.valueOf("A")).to.equal(6);
    expect(project.list("artifacts/build-info")).to.have.length(4);
  });

  it("follows a file from npm", async () => {
    const library = "node_modules/@acme/numbers/n.cb";
    const project = new Project({
      "contracts/A.cb": `use "@acme/numbers/n.cb"::N\n${replying("A", "N")}`,
      "node_modules/@acme/numbers/package.json": '{ "name": "@acme/numbers", "version": "1.0.0" }',
      [library]: "pub const N: u256 = 1",
    });
    await project.build();
    project.write({ [library]: "pub const N: u256 = 2" });
    await project.build();
    expect(await project.valueOf("A")).to.equal(2);
  });

  it("rebuilds after --force or a change of settings, and says nothing under --quiet", async () => {
    const project = await builtProject();
    const optimized = project.artifact("contracts/A.cb").bytecode;
    expect(await project.build({ force: true })).to.include("Compiled 4 C! files");
    expect(await project.build({ quiet: true }, { cbang: { optimize: false } })).to.equal("");
    expect(project.artifact("contracts/A.cb").bytecode).not.to.equal(optimized);
  });

  it("mends a missing or damaged artifact, and ignores a damaged cache", async () => {
    const project = await builtProject();
    const before = [project.read(A), project.read(B)];
    project.remove(A);
    project.write({ [B]: "{" });
    expect(await project.build()).to.include("Compiled 2 C! files");
    expect([project.read(A), project.read(B)]).to.eql(before);
    project.write({ "cache/cbang/builds.json": '{"contracts/A.cb":[]}' });
    expect(await project.build()).to.include("Compiled 4 C! files");
    expect([project.read(A), project.read(B)]).to.eql(before);
  });

  it("mends build info that was cut short", async () => {
    const project = await builtProject();
    const output = `artifacts/build-info/${project.artifact("contracts/A.cb").buildInfoId}.output.json`;
    project.write({ [output]: "{" });
    expect(await project.build()).to.include("Compiled 1 C! file ");
    expect(await project.valueOf("A")).to.equal(2);
  });

  it("names a file that it can't write, without a stack", async () => {
    const project = new Project({ "contracts/A.cb": replying("A", 1), taken: "" });
    for (const key of ["artifacts", "cache"]) {
      const { error } = await project.task("build", {}, { paths: { [key]: "taken" } });
      expect(error.stack).to.match(/^\w+: Can't write .*taken\/.*: not a directory$/);
    }
  });

  it("checks a test that is named, and refuses a folder without asking for solc", async () => {
    const project = new Project({
      "test/a.cb": "use test::b::N\npub const M: u256 = N",
      "test/b.cb": "pub const N: u256 = 1",
    });
    expect(await project.build({ files: [project.path("test/a.cb")] })).to.match(/^Compiled 1 C! file [^\n]*$/);
    const { error } = await project.task("build", { files: [project.path("test")] }, { solidity: SOLIDITY });
    expect(error.message).to.include("test is not a source file");
  });

  it("builds only the files that are named, and keeps the other artifacts", async () => {
    const project = await builtProject();
    project.write({ "contracts/A.cb": replying("A", 3), "contracts/C.cb": "not C! at all" });
    expect(await project.build({ files: [project.path("contracts/A.cb")] })).to.include("Compiled 1 C! file ");
    expect(await project.valueOf("A")).to.equal(3);
    expect(project.has(B)).to.equal(true);
    const { error } = await project.task("build", { files: [project.path("contracts/Nope.cb")] });
    expect(error.message).to.equal("contracts/Nope.cb does not exist");
  });

  for (const [kind, args] of Object.entries({ "a full build": {}, "a build without tests": { noTests: true } })) {
    it(`drops the artifacts of renamed files and contracts in ${kind}`, async () => {
      const project = await builtProject();
      fs.renameSync(project.path("contracts/A.cb"), project.path("contracts/Moved.cb"));
      project.write({ "contracts/dépôt à part/B.cb": replying("Renamed", 20) });
      await project.build(args);
      const { artifacts } = await project.runtime();
      expect([...(await artifacts.getAllFullyQualifiedNames())]).to.have.members([
        "contracts/Moved.cb:A",
        "contracts/dépôt à part/B.cb:Renamed",
      ]);
      expect(project.list("artifacts/build-info")).to.have.length(4);
    });
  }

  it("leaves no stale artifact after a failure, even of a file that was not named", async () => {
    const project = await builtProject();
    project.write({ "contracts/lib/base.cb": "pub const N: u256 = true" });
    const { output, error } = await project.task("build", { files: [project.path("contracts/lib/base.cb")] });
    expect(output).to.include("error[type-mismatch]").and.include("--> contracts/lib/base.cb:1:21");
    expect(error.message).to.equal("Compilation failed with 1 error");
    expect([project.has(A), project.has(B)]).to.eql([false, true]);
  });

  it("drops a removed file's artifact in a build that fails, though the cache is gone", async () => {
    const project = await builtProject();
    for (const name of ["cache", "contracts/dépôt à part"]) project.remove(name);
    project.write({ "contracts/A.cb": "not C! at all" });
    expect((await project.task("build")).error.message).to.include("Compilation failed");
    expect([project.has(A), project.has(B)]).to.eql([false, false]);
  });

  it("lets no file stand in for the library's", async () => {
    const project = new Project({ "contracts/std/math.cb": "pub const N: u256 = 1" });
    expect((await project.task("build")).error.message).to.include("`std` is the standard library's name");
  });

  it("notices that an import has gone", async () => {
    const project = await builtProject();
    project.remove("contracts/lib/base.cb");
    expect((await project.task("build")).output).to.include("--> contracts/lib/middle.cb:1");
    expect(project.has(A)).to.equal(false);
  });

  it("is undone by clean", async () => {
    const project = await builtProject();
    await project.task("clean");
    expect([...project.list("artifacts"), ...project.list("cache")]).to.eql([]);
    expect(await project.build()).to.include("Compiled 4 C! files");
  });
});

describe("hardhat compile", () => {
  it("refuses a vault that sends before its bookkeeping, and a linear value spent twice", async () => {
    const bookkeeping = "balances[msg.sender] = available - amount;";
    const project = new Project({ "contracts/Vault.cb": example("Vault.cb") }).configure();
    await project.build();
    project.write({
      "contracts/Vault.cb": example("Vault.cb").replace(bookkeeping, `send(msg.sender, amount);\n${bookkeeping}`),
      "contracts/coin.cb": `linear type Coin { amount: u256 }
        fn spend(coin: own Coin) -> u256 { let Coin { amount } = coin; amount }
        pub fn twice() -> u256 { let coin = Coin { amount: 1 }; spend(coin) + spend(coin) }`,
    });
    const { status, output } = await project.hardhat(["compile"], { CI: "true" });
    expect(status).to.equal(1);
    expect(output).to.include("error[state-after-call]").and.include("error[use-after-move]");
    expect(output).to.match(/--> contracts\/Vault\.cb:\d+:\d+/);
    expect(output).to.include("send(msg.sender, amount);").and.include(bookkeeping);
    expect(output).not.to.match(/^\s+at /m);
    expect(project.has("artifacts/contracts/Vault.cb")).to.equal(false);
  });

  it("loads neither the compiler nor Z3 for an unchanged project", async () => {
    const project = (await builtProject()).configure();
    const { output, modules } = await project.modulesLoadedBy(["test"]);
    expect(output).to.include("No contracts to compile");
    expect(
      modules.filter((url) => /z3-solver|compiler\/dist\//.test(url)).map((url) => url.split("/dist/")[1]),
    ).to.satisfy((names) => new Set(names).size === 1 && names[0] === "cli/node.js");
  });

  it("leaves nothing stale or half written when it is killed in the middle of a write", async () => {
    const project = (await builtProject()).configure();
    project.write({ "contracts/lib/base.cb": "pub const N: u256 = 8" });
    const { status } = await project.hardhatAfter(
      `import fs from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      const write = fs.writeFileSync;
      fs.writeFileSync = (file, text) => {
        if (!String(text).includes("hh3-artifact-1")) return write(file, text);
        write(file, text.slice(0, 100));
        process.kill(process.pid, "SIGKILL");
      };
      syncBuiltinESMExports();`,
      ["compile"],
    );
    expect(status).to.equal(null);
    const { artifacts } = await project.runtime();
    expect([...(await artifacts.getAllFullyQualifiedNames())]).to.eql(["contracts/dépôt à part/B.cb:B"]);
    await project.build();
    expect(await project.valueOf("A")).to.equal(9);
    expect(project.list("artifacts/contracts/A.cb")).to.eql(["A.json", "artifacts.d.ts"]);
  });
});
