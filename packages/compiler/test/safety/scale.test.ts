// Each of these would take hours if a check followed calls or paths, or copied its facts at each branch.
import { expect } from "chai";
import { analyze } from "../../src/compile.ts";
import { isError } from "../../src/diagnostics/problem.ts";

const COINS = `linear type Coin { amount: u256 }
fn mint() -> Coin { Coin { amount: 1 } }
fn burn(c: Coin) { let Coin { amount: _ } = c; }\n`;

const each = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");
const errorsIn = (text) => analyze({ sources: { "main.cb": text } }).problems.filter(isError);
const codesIn = (text) => errorsIn(text).map(({ code }) => code);
const doubling = (name, first) =>
  `fn ${name}0() { ${first} }\n${each(40, (n) => `fn ${name}${n + 1}() { ${name}${n}(); ${name}${n}(); }`)}`;

describe("the safety checks on large programs", () => {
  it("shows one chain through forty helpers that each call the one before twice", () => {
    const helpers = doubling("pay", "send(msg.sender, 1);") + doubling("count", "n += 1;");
    const actor = (body) => `actor A { state n: u256\n${helpers}\non Go { ${body} } }`;
    expect(codesIn(actor("count40(); pay40();"))).to.eql([]);
    const errors = errorsIn(actor("pay40(); count40();"));
    expect(errors.map(({ code }) => code)).to.eql(["state-after-call"]);
    // The 41 calls on each side, the `send` and the write; one of them is the error's own place.
    expect(errors[0].causes).to.have.length(83);
  });

  it("finds a read of unset state under forty such helpers", () => {
    const actor = (body) => `actor A { immutable n: u256\n${doubling("look", "verify!(n > 0);")}\ninit { ${body} } }`;
    expect(codesIn(actor("n = 1; look40();"))).to.eql([]);
    expect(codesIn(actor("look40(); n = 1;"))).to.eql(["uninitialized-state"]);
  });

  it("tracks thousands of coins through thousands of branches and loops", () => {
    const make = each(2000, (n) => `let mut c${n} = mint();`);
    const churn = each(2000, (n) => `while b { burn(c${n}); if b { c${n} = mint(); break; } c${n} = mint(); }`);
    const end = each(1999, (n) => `if b { burn(c${n}); } else { burn(c${n}); }`);
    expect(codesIn(`${COINS}fn f(b: bool) { ${make}\n${churn}\n${end} }`)).to.eql(["unused-linear"]);
  });

  it("carries a move through loops nested fifty deep", () => {
    const nest = (inner) => `${"while b {".repeat(50)} ${inner} ${"break; }".repeat(49)} }`;
    expect(codesIn(`${COINS}fn f(b: bool, c: Coin) { ${nest("burn(c);")} }`)).to.eql(["use-after-move"]);
  });

  it("reports a part's mistake once, however often it is included", () => {
    const part = `actor Part { state n: u256 state c: Coin on Go { send(msg.sender, 1); n = 1; mint(); } }`;
    const hosts = each(5, (n) => `#[contract(evm)] actor Host${n} { include part${n}: Part }`);
    expect(codesIn(`${COINS}${part}\n${hosts}`)).to.have.members([
      "state-after-call",
      "uninitialized-state",
      "unused-linear",
    ]);
  });
});
