import { expect } from "chai";
import { calleesFirst } from "../../../src/ir/analysis/calls.ts";
import { Inliner, inlineSoleCalls } from "../../../src/ir/passes/inline.ts";
import { simplifyCfg } from "../../../src/ir/passes/simplify-cfg.ts";
import { trimCalls } from "../../../src/ir/passes/trim-calls.ts";
import { parseFunctions } from "../../../src/ir/text/parse.ts";
import { printFunctions } from "../../../src/ir/text/print.ts";
import { buildModule, define, deployModule, entryOf, wordsOf } from "../support/machine.ts";
import { f, testsOf } from "../support/passes.ts";

describe("inlining", () => {
  const { turns, keeps } = testsOf((fn) => {
    inlineSoleCalls([fn]);
    new Inliner(calleesFirst([fn]), false).inlineInto(fn);
    simplifyCfg(fn);
  });
  const NOTE = "fn note(%x) -> 1 { start: | logwords[0] %x | %y = not %x | ret %y }";
  const LARGE = `fn large(%x) { start: | ${"logwords[1] %x, %x, %x | ".repeat(80)} ret }`;
  turns(
    "keeps effects in order, and evaluates an argument once",
    NOTE +
      f(
        "%v = sload 0 | %p = invoke[note] %v | %x = result[0] %p | %q = invoke[note] %x | %y = result[0] %q | returnwords %y",
      ),
    f("%v = sload 0 | logwords[0] %v | %x = not %v | logwords[0] %x | %y = not %x | returnwords %y"),
  );
  turns(
    "joins several returns",
    `fn pick(%x) -> 1 { start: | branch %x, yes, no | yes: | ret 1 | no: | ret 2 } ${f("%p = invoke[pick] %a | %x = result[0] %p | returnwords %x")}`,
    f("branch %a, yes, join | yes: | jump join | join: | %x = phi yes: 1, start: 2 | returnwords %x"),
  );
  turns(
    "gives each copy its own frame",
    `fn g(%x) { start: | mstore @frame0.32, %x | ret } ${f("invoke[g] %a | invoke[g] %b | stop")}`,
    f("mstore @frame0.32, %a | mstore @frame1.32, %b | stop"),
  );
  turns(
    "moves a large function into its one caller",
    LARGE + f("invoke[large] %a | stop"),
    f(`${"logwords[1] %a, %a, %a | ".repeat(80)} stop`),
  );
  keeps("does not copy a large function", LARGE + f("invoke[large] %a | invoke[large] %b | stop"));

  /** Helpers that each call the one before twice, so the first runs `2 ** levels` times. */
  function doubling(levels) {
    let helper = define("h0", 1, 1, (b, [x]) => b.ret([b.op("addmod", x, 3, 1n << 200n)]));
    for (let i = 1; i <= levels; i++) {
      const callee = helper;
      helper = define(`h${i}`, 1, 1, (b, [x]) => b.ret(b.invoke(callee, b.invoke(callee, [x]))));
    }
    return {
      entries: [entryOf(define("run", 0, 0, (b) => b.returnWords(b.invoke(helper, [b.op("calldataload", 4)]))))],
    };
  }

  for (const optimize of [true, false]) {
    it(`tells functions of one name apart, with the optimizer ${optimize ? "on" : "off"}`, async () => {
      const twins = [1, 2].map((step) => define("helper", 1, 1, (b, [x]) => b.ret([b.op("add", x, step)])));
      const run = define("run", 0, 0, (b) =>
        b.returnWords([...twins, ...twins].flatMap((fn) => b.invoke(fn, [b.op("calldataload", 4)]))),
      );
      const contract = await deployModule({ entries: [entryOf(run)] }, { optimize });
      expect(wordsOf((await contract.run(10)).data)).to.deep.equal([11n, 12n, 11n, 12n]);
    });
  }

  it("does not blow up on helpers that each call the one before twice", async () => {
    expect(buildModule(doubling(40)).deployedBytecode.length / 2).to.be.below(8000);
    const contract = await deployModule(doubling(9));
    expect(wordsOf((await contract.run(5)).data)).to.deep.equal([5n + 3n * 512n]);
  });
});

describe("trimming calls", () => {
  it("drops constant and unused arguments, and unused results", () => {
    const functions = parseFunctions(
      `fn g(%slot, %x, %y) -> 2 { start: | sstore %slot, %y | %z = not %x | ret %z, %y }
       ${f("%p = invoke[g] 7, %a, 1 | %q = invoke[g] 7, %b, 2 | %r = result[1] %q | returnwords %r")}`,
    );
    trimCalls(functions);
    const trimmed = parseFunctions(
      `fn g(%y) -> 1 { start: | sstore 7, %y | ret %y }
       ${f("%p = invoke[g] 1 | %q = invoke[g] 2 | %r = result[0] %q | returnwords %r")}`,
    );
    expect(printFunctions(functions)).to.equal(printFunctions(trimmed));
  });
});
