// A diagnostic leads from the cause to the use, through every helper on the way.
import { expect } from "chai";
import { analyze } from "../../src/compile.ts";
import { isError } from "../../src/diagnostics/problem.ts";
import { textOf } from "../../src/diagnostics/span.ts";

/** The source text that the one error points at, and then that of its causes. */
function chainOf(text) {
  const errors = analyze({ sources: { "main.cb": text } }).problems.filter(isError);
  expect(errors).to.have.length(1);
  expect(errors[0].help).to.be.a("string");
  return [errors[0], ...errors[0].causes].map(({ span }) => textOf(span));
}

describe("the chain in a safety diagnostic", () => {
  it("runs from the handler, by the loans, to the call and the late write", () => {
    const chain = chainOf(`
      fn pay(to: Address) { send(to, 1); }
      fn settle(debt: borrow mut u256, to: Address) { pay(to); debt = 0; }
      fn settle_first(debts: borrow mut Vec<u256>, to: Address) { settle(debts[0], to); }
      actor Payroll {
          state owed: Vec<u256>
          fn run() { settle_first(owed, msg.sender); }
          on Collect { run(); }
      }`);
    expect(chain).to.eql(["debt", "run()", "owed", "debts[0]", "pay(to)", "send(to, 1)"]);
  });

  it("runs from a loop over state to the helper that changes it", () => {
    const chain = chainOf(`
      actor Club {
          state members: Vec<Address>
          fn drop_last() { members.pop(); }
          fn tidy() { drop_last(); }
          on Tidy { for _member in members { tidy(); } }
      }`);
    expect(chain).to.eql(["tidy()", "members", "drop_last()", "members"]);
  });

  it("runs from `init` to the helper that reads what is unset", () => {
    const chain = chainOf(`
      actor Shop {
          immutable price: u256
          state total: u256
          fn cost(n: u256) -> u256 { n * price }
          init { total = cost(2); price = 5; }
      }`);
    expect(chain).to.eql(["cost(2)", "price", "price"]);
  });

  it("names the value that an early exit loses", () => {
    const chain = chainOf(`
      linear type Coin {}
      fn wrap(n: Option<u8>) -> Option<(Coin, u8)> { Some((Coin {}, n?)) }`);
    expect(chain).to.eql(["n?", "Coin {}"]);
  });
});
