import { globSync, readFileSync } from "node:fs";
import { expect } from "chai";
import { compile } from "../../src/index.ts";

const PACKAGE = new URL("../../", import.meta.url);
const sourceOf = (path) => readFileSync(new URL(path, PACKAGE), "utf8");
const paths = globSync("std/**/*.cb", { cwd: PACKAGE }).map((path) => path.replaceAll("\\", "/"));

/** An actor's invariant is proved of a `pub fn` wherever a handler calls it. */
const BURNER = "actor Burner { needs token: std::token::Erc20  on Burn(n: u256) { token.burn(msg.sender, n); } }";

/** One small fault each, and the claim must notice. */
const FAULTS = [
  ["std/token/erc20.cb", "total_supply -= value;", "", BURNER],
  ["std/token/erc20.cb", "spend_allowance(from, msg.sender, value);", ""],
  ["std/token/erc721.cb", "balances[owner] -= 1;", ""],
  ["std/access.cb", "only_role(role_admin[role]);", ""],
  ["std/access.cb", "only_owner();", ""],
  ["std/coin.cb", "self.amount -= amount;", ""],
  ["std/math.cb", "root > x / root", "root > x / root + 1"],
];

describe("the library's claims", () => {
  it("are all proved", async () => {
    const sources = Object.fromEntries(paths.map((path) => [path, sourceOf(path)]));
    const { diagnostics, proofs } = await compile({ sources });
    // Only the compiler calls the private functions of json.cb.
    const complaints = diagnostics.filter(({ code, file }) => code !== "unused-name" || file !== "std/json.cb");
    expect(complaints.map(({ rendered }) => rendered)).to.eql([]);
    const claims = paths.flatMap((path) =>
      sources[path]
        .split("\n")
        .flatMap((line, index) => (/^\s*#\[(post|invariant)\(/.test(line) ? [[path, index + 1]] : [])),
    );
    expect(claims).to.have.length.above(25);
    // A long claim starts on the line after its attribute.
    const isProved = ([path, at]) =>
      proofs.some(({ file, line, status }) => file === path && status === "proved" && [at, at + 1].includes(line));
    expect(claims.filter((claim) => !isProved(claim))).to.eql([]);
  });

  for (const [path, right, wrong, user = ""] of FAULTS) {
    it(`fail without \`${right.split("\n")[0]}\` in ${path}`, async () => {
      const { diagnostics } = await compile({
        sources: { [path]: sourceOf(path).replace(right, wrong), "user.cb": user },
      });
      expect(diagnostics.map(({ code }) => code)).to.include("proof-failed");
    });
  }
});
