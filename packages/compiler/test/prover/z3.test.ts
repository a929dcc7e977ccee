import { expect } from "chai";
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import fs from "node:fs";
import { askZ3, SolverFailure, Z3_VERSION } from "../../src/prover/solver/z3.ts";
import { compileText, errorsOf } from "./support.ts";

const SHARE =
  "#[pre(part <= whole)] #[post(result <= x)] pub fn share(x: u256, part: u256, whole: u256) -> u256 { x * part / whole }";
const SQUARE = "#[post(result >= 0)] pub fn square(x: i64) -> i64 { x * x }";
const codesOf = (result) => errorsOf(result).map((error) => error.code);

class CountingCache extends Map<string, string> {
  writes = 0;
  set(key: string, verdict: string) {
    this.writes++;
    return super.set(key, verdict);
  }
}

/** In a process of its own, which must end by itself: how many workers each compilation starts. */
function workersStartedBy(sources: string[], cached: [string, string][] = []): number[] {
  const script = `import { compile } from ${JSON.stringify(new URL("../../src/compile.ts", import.meta.url))};
    const counts = [];
    process.on("worker", () => counts[counts.length - 1]++);
    for (const text of ${JSON.stringify(sources)}) {
      counts.push(0);
      const { diagnostics } = await compile({ sources: { "main.cb": text }, proofCache: new Map(${JSON.stringify(cached)}) });
      if (diagnostics.length > 0) throw new Error(diagnostics[0].rendered);
    }
    console.log(JSON.stringify(counts));`;
  return JSON.parse(
    execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8", timeout: 100_000 }),
  );
}

describe("Z3", () => {
  it("is not loaded for linear claims or cached verdicts, is loaded once, and lets the process end", async () => {
    const proofCache = new Map();
    await compileText(SHARE, { proofCache });
    const linear = fs.readFileSync(new URL("../../../../contracts/Token.cb", import.meta.url), "utf8");
    const refined = "pub fn half(x: u8) -> u8{range: 0..127} { x / 2 }";
    expect(workersStartedBy([linear, refined, SHARE, SQUARE, SQUARE], [...proofCache])).to.eql([0, 0, 0, 1, 0]);
  });

  it("is asked again only about what an edit touches", async () => {
    const proofCache = new CountingCache();
    await compileText(`${SHARE}\n${SQUARE}`, { proofCache });
    expect(proofCache.writes).to.equal(2);
    await compileText(`// Moved and renamed.\n${SQUARE}\n${SHARE.replaceAll("whole", "all")}`, { proofCache });
    expect(proofCache.writes).to.equal(2);
    await compileText(`${SHARE}\n${SQUARE.replace(">= 0", ">= x")}`, { proofCache });
    expect(proofCache.writes).to.equal(3);
  });

  it("never takes a damaged or misplaced entry for a verdict", async () => {
    const proved = new Map();
    await compileText(SHARE, { proofCache: proved });
    const [verdict] = proved.values();
    const source = SHARE.replace("result <= x", "result < x");
    for (const entry of [verdict, "unsat", '{"status":"unsat","values":[]}', "", 7]) {
      const proofCache = { get: () => entry, set() {} };
      expect(codesOf(await compileText(source, { proofCache }))).to.eql(["proof-failed"]);
    }
  });

  it("leaves a claim undecided when its budget runs out, and reports progress", async () => {
    const progress = [];
    const onProofProgress = (...counts) => progress.push(counts);
    const result = await compileText(`${SHARE}\n${SQUARE}`, { settings: { proofBudget: 1 }, onProofProgress });
    expect(codesOf(result)).to.eql(["proof-undecided", "proof-undecided"]);
    expect(result.proofs.map(({ kind, status }) => `${kind} ${status}`)).to.eql([
      "pre proved",
      "post undecided",
      "post undecided",
    ]);
    expect(progress).to.eql([
      [1, 2],
      [2, 2],
    ]);
  });

  it("gives no answer to a script with an error, though it would go on without that line", async () => {
    const job = {
      script: "(assert (> nobody 0)) (assert false)",
      tactic: "smt",
      budget: 1000,
      wanted: [],
      preferences: [],
    };
    const cache = new Map();
    expect(await askZ3(job, cache, () => {}).catch((error) => error)).to.be.instanceOf(SolverFailure);
    expect(cache.size).to.equal(0);
  });

  it("is the version that the cache's keys name", () => {
    expect(createRequire(import.meta.url)("z3-solver/package.json").version).to.equal(Z3_VERSION);
  });
});

describe("forty helpers that each call the one before twice", () => {
  const helpers = (claim: string) =>
    Array.from({ length: 40 }, (_, n) => `${claim} fn f${n + 1}(x: u256) -> u256 { f${n}(f${n}(x)) }`).join("\n");
  const program = (claim: string, attribute: string, post: string) => `${claim} fn f0(x: u256) -> u256 { x + 1 }
    ${helpers(claim)}
    #[contract(evm)] ${attribute} actor A { state n: u8  ${post} on Go(x: u256) -> u256 { n = 1; reply f40(x) } }`;

  it("are past the limit if a claim needs their bodies", async () => {
    expect(codesOf(await compileText(program("", "", "#[post(result > x)]")))).to.eql(["limit-exceeded"]);
  });

  it("are proved from their own claims", async () => {
    expect(codesOf(await compileText(program("#[post(result > x)]", "", "#[post(result > x)]")))).to.eql([]);
  });

  it("are past the limit if a handler with a claim calls too many of them, but not if it has nothing to prove", async () => {
    const calls = Array.from({ length: 200 }, () => "n = f9(n);").join(" ");
    const busy = (claim: string) => `fn f0(x: u256) -> u256 { x / 2 }\n${helpers("")}
      actor A { state n: u256  ${claim} on Go { ${calls} } }`;
    expect(codesOf(await compileText(busy("#[post(n <= old(n))]")))).to.eql(["limit-exceeded"]);
    expect(codesOf(await compileText(busy("#[pre(n > 0)]")))).to.eql([]);
  });

  it("keep their checks, and do not hold up a claim about something else", async () => {
    const result = await compileText(program("", "#[invariant(n <= 1)]", ""));
    expect(codesOf(result)).to.eql([]);
    expect(result.contracts[0].removedChecks).to.eql([]);
  });
});
