import { expect } from "chai";
import { computeAddress, id } from "ethers";
import { compile, runTests } from "../../src/index.ts";
import { JAR, run, testOf } from "./support.ts";

const PASSING = {
  the_sender_spawns_and_pays: `deal(bob, 10); set_sender(bob); let own_jar = spawn Jar(); own_jar.with_value(4).Tip(bob);
    assert_eq!((own_jar.maker(), test::sender(), bob.balance, own_jar.address.balance), (bob, bob, 6, 4));
    assert!(own_jar.address != jar.address && jar.maker() == account("deployer"));`,
  accounts_are_keyed_by_name: `assert_eq!(bob, ${computeAddress(id("bob"))});
    let hash = crypto::keccak256("hello"); assert_eq!(crypto::recover(hash, test::sign("bob", hash)), Some(bob));`,
  the_clock_moves_for_test_and_contract: `let before = now(); test::warp(before + 5); test::roll(block.number + 2);
    assert_eq!((now(), block.number), (1_700_000_005, 3)); assert_eq!(jar.Clock(), (before + 5, 3));`,
  the_clock_starts_afresh: "assert_eq!(jar.Clock(), (1_700_000_000, 1)); assert_eq!(bob.balance, 0);",
  any_revert: "expect_revert!(); jar.Collect();",
  a_text: 'expect_revert!("nothing to tip"); jar.Tip(bob); jar.with_value(1).Tip(bob);',
  an_error: "set_sender(bob); expect_revert!(Empty(bob)); assert_eq!(jar.Collect(), 0);",
  a_panic_in_a_spawn: "test::expect_panic(0x12); spawn Divider(0);",
  a_hash_is_no_call:
    'expect_revert!(); assert!(crypto::sha256("a") != crypto::sha256(abi::encode(bob))); jar.Collect();',
  an_event_after_a_view: "expect_emit!(Jar::Tipped(bob, 2)); jar.with_value(jar.tips(bob) + 2).Tip(bob);",
  a_caught_revert: "assert!((try jar.Collect()).is_err());",
  each_call_has_its_own_gas:
    "for _ in 0..12 { assert!((try jar.with_gas(3_000_000).Clock()).is_ok()); spawn Hoarder(); }",
};

const FAILING = {
  a_false_assertion: ["assert!(jar.tips(bob) == 1);", "reverted with Panic(0x01)"],
  unequal_values: ['assert_eq!((Some(bob), "a\\n"), (None, "b"));', 'left: (Some(bob), "a\\n")\n  right: (None, "b")'],
  a_reason: ['assert_eq!(1, 2, "counts");', 'assert_eq! failed: "counts"\n   left: 1'],
  no_revert: ["expect_revert!(); jar.Clock();", "expected `Clock` to revert, but it succeeded"],
  another_revert: [
    "expect_revert!(Empty(bob)); jar.Collect();",
    "with Empty(who: bob), but it reverted with Empty(who: deployer)",
  ],
  another_text: ['expect_revert!("no"); jar.Tip(bob);', 'to revert with "no", but it reverted with "nothing to tip"'],
  a_swallowed_failure: ["expect_revert!(); let _ = try jar.Clock();", "but it succeeded"],
  no_call_after_a_revert: ["expect_revert!();", "expected a revert, but no call followed"],
  two_reverts: ["expect_revert!(); expect_revert!(); jar.Collect();", "a revert is expected already"],
  another_event: [
    "expect_emit!(Jar::Tipped(bob, 2)); jar.with_value(3).Tip(bob);",
    "Tipped(to: bob, amount: 2), but it emitted:\n  Tipped(to: bob, amount: 3)",
  ],
  one_event_for_two: [
    "expect_emit!(Jar::Tipped(bob, 2)); expect_emit!(Jar::Tipped(bob, 2)); jar.with_value(2).Tip(bob);",
    "to emit Tipped",
  ],
  no_call_after_an_event: ["jar.with_value(2).Tip(bob); expect_emit!(Jar::Tipped(bob, 2));", "but no call followed"],
  too_little_ether: ["set_sender(bob); jar.with_value(1).Tip(bob);", "bob has 0 wei and can't send 1"],
  out_of_gas_is_no_revert: ["expect_revert!(); jar.with_gas(10).Clock();", "but it failed: out of gas"],
  no_code: ["Jar(bob).Clock();", "the last call was to bob, which has no code"],
  an_error_that_nothing_raises: ["expect_revert!(Unheard(1)); jar.Clock();", "to revert with Unheard(n: 1)"],
  nothing_assumed: ["test::assume(false);", "`assume` is false"],
};

const SUPPORT = `use std::{abi, crypto}
error Unheard(n: u8)
fn now() -> u256 { block.timestamp }
#[contract(evm)] actor Divider { state share: u256 init(n: u256) { share = 1 / n; } }
#[contract(evm)] actor Hoarder { state slots: [u256; 130] init() { for i in 0..130 { slots[i] = 1; } } }
`;

describe("tests written in C!", () => {
  let named;
  before(async () => {
    const bodies = [...Object.entries(PASSING), ...Object.entries(FAILING).map(([name, [body]]) => [name, body])];
    ({ named } = await run(
      SUPPORT +
        bodies.map(([name, body]) => testOf(name, `let (jar, bob) = (spawn Jar(), account("bob")); ${body}`)).join(""),
    ));
  });

  for (const name of Object.keys(PASSING)) {
    it(`pass: ${name}`, () => expect(named[name].status, named[name].failure).to.equal("passed"));
  }

  for (const [name, [, message]] of Object.entries(FAILING)) {
    it(`fail: ${name}`, () => {
      expect(named[name].status).to.equal("failed");
      expect(named[name].failure).to.contain(message).and.to.contain(`--> `);
    });
  }

  it("show the revert, the source lines and the call stack", async () => {
    const tests = `fn collect(jar: Jar) {
    jar.Collect();
}

#[test]
fn empty() {
    print!("about to fail");
    collect(spawn Jar());
}`;
    const { results } = await run(tests, { displayPath: (path) => `src/${path}` });
    expect(results[0]).to.deep.include({ file: "test.cb", line: 7, output: ["about to fail"] });
    const rows = results[0].failure.split("\n");
    expect(rows[0]).to.equal("reverted with Empty(who: deployer)");
    expect(rows).to.include.members([
      "27 |         verify!(tips[who] > 0, Empty(who));",
      " 9 |     collect(spawn Jar());",
    ]);
    expect(rows.slice(-4).map((row) => row.trim())).to.eql([
      "at Jar.take (src/jar.cb:27)",
      "at Jar.Collect (src/jar.cb:17)",
      "at collect (src/test.cb:3)",
      "at empty (src/test.cb:9)",
    ]);
  });

  it("are chosen by title, and reported as they end", async () => {
    const reported = [];
    const options = { select: (title) => title === "test.cb > two", onResult: ({ name }) => reported.push(name) };
    const { results } = await run(testOf("one", "assert!(false);") + testOf("two", "assert!(true);"), options);
    expect([reported, results.map(({ status }) => status)]).to.eql([["two"], ["passed"]]);
  });

  it("do not run after a compile error, or a false claim", async () => {
    for (const [code, text] of [
      ["unknown-name", "fn f() { nothing(); }"],
      ["proof-failed", "#[post(result > 0)] fn f(n: u8) -> u8 { n }"],
    ]) {
      const { diagnostics, results } = await runTests({
        sources: { "a.cb": `${text}\n${testOf("t", "assert!(true);")}` },
      });
      expect([diagnostics.filter(({ severity }) => severity === "error").map((it) => it.code), results]).to.eql([
        [code],
        [],
      ]);
    }
  });

  it("leave no byte in a contract beside them", async () => {
    const codeOf = async (text) =>
      (await compile({ sources: { "jar.cb": text } })).contracts.map(({ bytecode }) => bytecode);
    const withTest = await codeOf(`${JAR}use std::test\n${testOf("t", "test::warp(1); spawn Jar();")}`);
    expect(withTest)
      .to.have.length(1)
      .and.to.eql(await codeOf(JAR));
  });
});
