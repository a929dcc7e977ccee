import { expect } from "chai";
import { Project } from "./support/project.ts";

const JAR = `#[contract(evm)]
#[invariant(sum(tips.values()) <= self.balance)]
actor Jar {
    state tips: Map<Address, u256>

    #[intent("Credit <script>alert(1)</script>")]
    #[payable]
    #[post(tips[to] == old(tips[to]) + msg.value)]
    on Tip(to: Address) { tips[to] += msg.value; }

    // Only a claim that is not linear needs Z3.
    #[pre(b <= c)]
    #[post(result <= a)]
    on Share(a: u256, b: u256, c: u256) -> u256 { reply a * b / c }
}`;

describe("hardhat cbang prove", () => {
  const project = new Project({ "contracts/Jar.cb": JAR }).configure();
  const prove = (...args) => project.hardhat(["cbang", "prove", ...args]);

  it("lists each claim beside its intent, even over a damaged cache", async () => {
    project.write({ "cache/cbang/proofs.json": '{"a": [' });
    const { status, output } = await prove();
    expect(status, output).to.equal(0);
    expect(output).to.include("tips[to] == old(tips[to]) + msg.value").and.include("Credit <script>");
    expect(output).to.include("contracts/Jar.cb").and.include("proved");
  });

  it("does not load Z3 for claims that it has proved before, unless forced to", async () => {
    const loadsZ3 = async (...args) => {
      const { status, modules } = await project.modulesLoadedBy(args);
      expect(status).to.equal(0);
      return modules.some((url) => url.includes("z3-solver"));
    };
    expect(await loadsZ3("cbang", "prove", "--force")).to.equal(true);
    expect(await loadsZ3("cbang", "prove")).to.equal(false);
    expect(await loadsZ3("compile")).to.equal(false);
  });

  it("writes a page in which the user's text stays text", async () => {
    const page = project.path("out/claims.html");
    expect((await project.task(["cbang", "prove"], { html: true, files: [page] })).output).to.include(`Wrote ${page}`);
    expect(project.read("out/claims.html")).to.include("&lt;script&gt;").and.not.include("<script>alert");
    await project.task(["cbang", "prove"], { html: true });
    expect(project.has("artifacts/proofs.html")).to.equal(true);
  });

  it("prints JSON alone, and exits with 1, for a false claim", async () => {
    project.write({ "contracts/Jar.cb": JAR.replace("+= msg.value", "= msg.value") });
    const { status, stdout } = await prove("--json");
    const { proofs } = JSON.parse(stdout);
    expect(status).to.equal(1);
    expect(proofs.find(({ kind }) => kind === "post")).to.include({
      status: "failed",
      file: "contracts/Jar.cb",
      line: 8,
    });
  });

  it("refuses an argument that is no C! file", async () => {
    expect((await project.task(["cbang", "prove"], { files: ["page.html"] })).error.message).to.include(
      "not a .cb file",
    );
  });
});
