import fs from "node:fs";
import { expect } from "chai";
import { compile } from "../../src/compile.ts";
import { Scratch } from "../support/scratch.ts";
import { AS_SAVED } from "../syntax/as-saved.ts";

const SHOP = `use lib::fees::FEE

#[contract(evm)]
actor Shop {
    state open: bool
    state sold: u64

    on Fee -> u256 {
        reply FEE
    }
}
`;
const FEES = "pub const FEE: u256 = 3\n";
const project = (files = {}) => new Scratch({ "contracts/Shop.cb": SHOP, "contracts/lib/fees.cb": FEES, ...files });

describe("cbang", () => {
  it("lists its commands", () => {
    const { status, stdout } = new Scratch().cbang("--help");
    expect(status).to.equal(0);
    for (const name of ["init", "check", "build", "prove", "explain", "fmt", "lsp"])
      expect(stdout).to.include(`\n  ${name} `);
  });

  for (const [args, cause] of [
    ["chekc", "Did you mean check"],
    ["build --emit wasm", "ir, asm, layout"],
    ["check --proof-budget 1.5", "whole number"],
    ["check", "there is no .cb file in"],
    ["check gone.cb", "gone.cb does not exist"],
    ["init --from=", "--from is empty"],
    ["prove --html a.cb", "would overwrite a.cb"],
    ["explain state-after-cal", "did you mean `state-after-call`"],
  ]) {
    it(`exits with 2 for \`${args}\`, and names the cause`, () => {
      const { status, stdout, stderr } = new Scratch().cbang(args);
      expect([status, stdout]).to.eql([2, ""]);
      expect(stderr).to.include(cause);
    });
  }

  it("answers misuse in JSON when asked to", () => {
    expect(JSON.parse(new Scratch().cbang("check --json --bogus").stdout).error).to.include("--bogus");
  });

  it("colours only when it may", () => {
    const colours = (env) => new Scratch().cbang("explain syntax", { env }).stdout.includes("\x1b[");
    expect([colours({ FORCE_COLOR: "1" }), colours({ NO_COLOR: "1" })]).to.eql([true, false]);
  });

  it("checks a file outside the source root against it, and writes nothing", () => {
    const folder = project({ "package.json": "{}", "test/a.cb": "use lib::fees::FEE\npub const B: u256 = FEE\n" });
    const before = folder.list();
    expect(folder.cbang("check test/a.cb")).to.include({ status: 0, stdout: "" });
    expect(folder.list()).to.eql(before);
  });

  it("lets tests import from the test folder, and keeps contracts from it", () => {
    const folder = project({
      "package.json": "{}",
      "test/a.cb": "use test::support::b::B\nuse super::support::b::C\npub const A: u256 = B + C\n",
      "test/support/b.cb": "pub const B: u256 = 1\npub const C: u256 = 2\n",
    });
    expect(folder.cbang("check test/a.cb").stderr).to.include("Checked 1 file");
    folder.write({ "contracts/A.cb": "use test::support::b::B\npub const A: u256 = B\n" });
    expect(folder.cbang("check").stderr).to.include("there is no file `test/support/b.cb`");
  });

  it("proves all the same when the cache can't be written", () => {
    const claim = "#[post(result <= a)]\npub fn share(a: u64, b: u64) -> u256 { a as u256 * b / (b as u256 + 1) }\n";
    const folder = new Scratch({ "hardhat.config.js": "", "contracts/a.cb": claim });
    expect(folder.cbang("check").status).to.equal(0);
    expect(folder.list()).to.include("cache/cbang/proofs.json");
    fs.rmSync(folder.path("cache"), { recursive: true });
    folder.write({ cache: "" });
    expect(folder.cbang("check").status).to.equal(0);
  });

  it("lets no file stand in for the library's", () => {
    const { status, stderr } = project({ "contracts/std/math.cb": FEES }).cbang("check");
    expect(status).to.equal(2);
    expect(stderr).to.include("contracts/std/math.cb: `std` is the standard library's name");
  });

  it("leaves no old artifact after a build that fails", () => {
    const folder = project();
    expect(folder.cbang("build").status).to.equal(0);
    folder.write({ "contracts/lib/fees.cb": "pub const FEE: u256 = true\n" });
    expect(folder.cbang("build").status).to.equal(1);
    expect(fs.readdirSync(folder.path("build"))).to.eql([]);
  });

  it("reports an error in an import under a path that can be opened", () => {
    const folder = project({ "contracts/lib/fees.cb": "pub const FEE: u256 = true\n" });
    const { status, stderr } = folder.cbang("check contracts/Shop.cb");
    expect(status).to.equal(1);
    expect(stderr).to.include("--> contracts/lib/fees.cb:1:23").and.include("cbang explain type-mismatch");
    const [diagnostic] = JSON.parse(folder.cbang("check --json").stdout).diagnostics;
    expect(diagnostic).to.include({ code: "type-mismatch", file: "contracts/lib/fees.cb", line: 1, column: 23 });
  });

  it("builds what the API builds, and removes only its own stale artifacts", async () => {
    const folder = project({ "build/Shop.cb/notes.json": "{}" });
    const { stdout } = folder.cbang("build --emit layout");
    expect(stdout).to.match(/^0 +0 +1 +open +bool\n0 +1 +8 +sold +uint64$/m);
    const [{ abi, bytecode }] = (await compile({ sources: { "Shop.cb": SHOP, "lib/fees.cb": FEES } })).contracts;
    expect(JSON.parse(folder.read("build/Shop.cb/Shop.json"))).to.deep.include({ abi, bytecode });

    folder.write({ "contracts/Shop.cb": SHOP.replace("actor Shop", "actor Store") });
    const [store] = JSON.parse(folder.cbang("build --emit asm --json").stdout).contracts;
    expect(store).to.include({ name: "Store", file: "contracts/Shop.cb", artifact: "build/Shop.cb/Store.json" });
    expect(store.asm).to.match(/calldataload/i);
    expect(fs.readdirSync(folder.path("build/Shop.cb")).sort()).to.eql(["Store.json", "notes.json"]);
  });

  it("reports proofs as JSON and as a page, and fails if one does", () => {
    const folder = new Scratch({ "a.cb": "#[post(result > x)]\npub fn same(x: u8) -> u8 { x }\n" });
    const { status, stdout, stderr } = folder.cbang("prove --json --html proofs.html");
    expect(status).to.equal(1);
    expect(stderr).to.include("error[proof-failed]");
    expect(JSON.parse(stdout).proofs[0]).to.include({ file: "a.cb", line: 1, kind: "post", status: "failed" });
    expect(folder.read("proofs.html")).to.include("result &gt; x");
  });
});

describe("cbang init", () => {
  it("writes a project that is formatted and proved", () => {
    const folder = new Scratch();
    const { written, steps } = JSON.parse(folder.cbang("init new --json --from git+file:///cbang").stdout);
    expect(folder.list()).to.have.members(written.map((name) => `new/${name}`));
    expect(steps).to.eql(["npm install", "npx hardhat test"]);
    expect(JSON.parse(folder.read("new/package.json")).devDependencies["@cbang/hardhat-plugin"]).to.equal(
      "git+file:///cbang",
    );
    expect(folder.cbang("fmt --check").status).to.equal(0);
    const { status, stdout } = folder.cbang("prove new");
    expect(status).to.equal(0);
    expect(stdout).to.include("count <= limit").and.include("proved");
  });

  it("overwrites nothing", () => {
    const folder = new Scratch({ "package.json": "{}" });
    expect(folder.cbang("init").stdout).to.include("npm pkg set type=module").and.include("hardhat@");
    expect(folder.read("package.json")).to.equal("{}");
    folder.write({ "contracts/Counter.cb": "// mine" });
    expect(folder.cbang("init").status).to.equal(2);
    expect(folder.read("contracts/Counter.cb")).to.equal("// mine");
  });
});

describe("cbang fmt", () => {
  const [untidy, tidy] = ["// é\nfn f( ){g( )}", "// é\nfn f() {\n    g()\n}\n"];

  it("keeps each file's encoding and line ends, and leaves a malformed one alone", () => {
    const ways = Object.values(AS_SAVED);
    const folder = new Scratch({
      ...Object.fromEntries(ways.map((save, index) => [`${index}.cb`, save(untidy)])),
      "bad.cb": "fn  f( {",
    });
    const { status, stderr } = folder.cbang("fmt");
    expect([status, folder.read("bad.cb")]).to.eql([1, "fn  f( {"]);
    expect(stderr).to.include("--> bad.cb:1:8");
    for (const [index, save] of ways.entries())
      expect(fs.readFileSync(folder.path(`${index}.cb`))).to.eql(Buffer.from(save(tidy)));
  });

  it("only names what would change, with --check", () => {
    const folder = new Scratch({ "a.cb": untidy, "b.cb": tidy, "node_modules/c.cb": untidy });
    expect(folder.cbang("fmt --check")).to.include({ status: 1, stdout: "a.cb\n" });
    expect(folder.read("a.cb")).to.equal(untidy);
  });

  it("is a filter, given -", () => {
    expect(new Scratch().cbang("fmt -", { input: untidy })).to.include({ status: 0, stdout: tidy });
  });
});
