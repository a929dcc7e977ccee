import { expect } from "chai";
import { analyze } from "../../src/analyze.ts";

function errorsOf(text) {
  const { problems } = analyze({ sources: { "a.cb": text } });
  return problems.filter(({ code }) => !code.startsWith("unused-"));
}

const inToken = (member) => `
use std::access::Ownable
use std::token::Erc20
#[contract(evm)]
actor Gold {
    include token: Erc20
    include ownable: Ownable
    init { token.init("Gold", "GLD", 18); ownable.init(msg.sender); }
    ${member}
}`;

const GUESSES = [
  ["actor A { include t: ERC721 }", "write `use std::token::Erc721` at the top"],
  ["pub fn f(_t: IERC20) {}", "`use std::token::IERC20`"],
  ['pub const H: Hash = keccak256("a")', "`use std::crypto::keccak256`"],
  ["pub fn f() -> String { text::decimal(1) }", "`use std::text`"],
  ["pub fn f() { revert!(EnforcedPause()); }", "`use std::access::EnforcedPause`"],
  [
    "pub fn f(_mix: u256) -> u256 { let mix = _mix; mix + max }",
    "did you mean `mix`? If not, write `use std::math::max`",
  ],
  ["use std::access::AccessControl", "`Roles`"],
  [inToken("on F { _mint(msg.sender, 1); }"), "`token.mint(…)`"],
  [inToken("on F { onlyOwner(); }"), "`ownable.only_owner(…)`"],
  [inToken("on F -> u256 { reply totalSupply }"), "`token.total_supply`"],
  [inToken("on F { ownable.check(); }"), "`only_owner`, `set_owner`"],
  [inToken("#[onlyOwner] on F {}"), "call a `fn` on the first line"],
  [inToken("on F { token.mint(1); }"), "`mint(to: Address, value: u256)`"],
  [inToken("on F { emit Transfer(1); }"), "`Transfer(from: Address, to: Address, value: u256)`"],
  [inToken("on F { msg.sender.transfer(1); }"), "`send(to, wei)`"],
  [inToken("on F(t: std::token::IERC20) { t.safeTransfer(msg.sender, 1); }"), "`safe_transfer(token, …)`"],
];

describe("advice for those who guess at the library", () => {
  for (const [text, advice] of GUESSES) {
    it(`says ${advice}`, () => {
      const errors = errorsOf(text);
      expect(errors.map(({ help }) => help).join("\n")).to.include(advice);
      expect(errors).to.have.length(1);
    });
  }

  const twoParts = (member) => `
actor Left { on Ping {} on Pong {} }
actor Right { on Ping {} on Pong {} }
#[contract(evm)]
actor Both { include left: Left include right: Right ${member} }`;

  it("reports two parts that clash once, at the include", () => {
    const text = twoParts("");
    const errors = errorsOf(text);
    expect(errors.map(({ message }) => message)).to.deep.equal(["the parts `left` and `right` both answer `ping()`"]);
    expect(errors[0].span.start).to.be.greaterThan(text.indexOf("include left"));
  });

  it("lets one override replace the handlers of both", () => {
    expect(errorsOf(twoParts("#[override] on Ping {} #[override] on Pong {}"))).to.deep.equal([]);
  });
});
