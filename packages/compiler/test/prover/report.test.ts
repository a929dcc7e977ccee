import { expect } from "chai";
import { proofsAsHtml, proofsAsJson, renderProofs } from "../../src/prover/report/index.ts";
import { compileText } from "./support.ts";

const source = (claim: string) => `#[contract(evm)]
#[intent("Count </table><script>alert(1)</script> \\u{1b}[2J")]
#[invariant(count <= 9)]
actor Counter {
    state count: u8
    #[pre(count < 9)]
    #[post(${claim})]
    on Step { count += 1; } // <img src=x onerror=alert(1)>
}`;
const displayPath = (path: string) => `a"b/${path}`;

describe("the proof report", () => {
  let proved, failed;
  before(async () => {
    proved = await compileText(source("count > 0"));
    failed = await compileText(source("count > 1"));
  });

  it("lists each claim with its status and time, beside the intent, and the checks that were removed", () => {
    expect(renderProofs(proved, { displayPath }).replace(/ +<?\d+ ms/g, " TIME")).to.equal(`a"b/main.cb
  Counter  intent: Count </table><script>alert(1)</script> \uFFFD[2J
    proved TIME  line 3     invariant: count <= 9
  Counter.Step
    runtime             line 6     pre: count < 9
    proved TIME  line 7     post: count > 0

Checks removed from Counter, because they can never fire
  a"b/main.cb:8:15  overflow

2 proved, 1 checked at run time; 1 check removed.`);
  });

  it("is JSON for tools, with the counterexample", () => {
    const { ok, summary, proofs, diagnostics } = JSON.parse(proofsAsJson(failed, { displayPath }));
    expect({ ok, summary }).to.eql({ ok: false, summary: { proved: 1, failed: 1, undecided: 0, runtime: 1 } });
    expect(proofs[2]).to.include({ file: 'a"b/main.cb', line: 7, kind: "post", status: "failed", claim: "count > 1" });
    expect(proofs[2].counterexample).to.include("count = 1");
    expect(diagnostics[0]).to.include({ code: "proof-failed", file: 'a"b/main.cb' });
    expect(JSON.parse(proofsAsJson(proved)).ok).to.equal(true);
  });

  it("is one page that marks the claims in the source, fetches nothing, and keeps the user's text as text", () => {
    const page = proofsAsHtml(failed, { displayPath });
    expect(page).to.include('<mark class="failed" title="post: failed">count &gt; 1</mark>');
    expect(page).to.include('<mark class="proved" title="invariant: proved">count &lt;= 9</mark>');
    expect(page).to.include("&lt;script&gt;").and.include("&lt;img src=x").and.include("a&quot;b/main.cb");
    expect(page).not.to.match(/<(script|img|link|iframe)|url\(|href="[^#]/);
  });

  it("says so when errors stopped the build before any proof", async () => {
    expect(renderProofs(await compileText("actor {"))).to.equal("Nothing was proved, because the program has errors.");
  });
});
