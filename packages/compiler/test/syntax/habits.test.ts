import { expect } from "chai";
import { analyze } from "../../src/analyze.ts";
import { inActor, inFunction, onlyError } from "./support.ts";

const HABITS = [
  ["pragma solidity ^0.8.0;", "remove this line"],
  ['import "./a.sol";', "use folder::file"],
  ["contract A {\n    uint256 x;\n}", "#[contract(evm)] actor"],
  ["library L {}", "a file is a module"],
  ["struct P { x: u8 }", "type Name { field: u256 }"],
  ["pub enum E { A, B }", "type Name = First | Second"],
  ["trait T {}", "`interface`"],
  ["actor A is B {}", "include name: Other"],
  ["impl Show for P {}", "actor Name: Interface"],
  ["pub(crate) fn f() {}", "plain `pub`"],
  ["fn f(x: &mut P) {}", "name: borrow mut Type"],
  ["fn f(x: &P) {}", "name: borrow Type"],
  ["impl P { fn f(&mut self) {} }", "`borrow mut self`"],
  ["fn f(uint256 x) {}", "`x: u256`"],
  ["fn f(x: u8[]) {}", "Vec<T>"],
  ["fn f(): u8 {}", "`->`"],
  ["event E(address indexed who)", "`#[indexed] who: Address`"],
  ["type S = A { x: u8 } | B", "A(u256, bool)"],
  [inActor("function f() public {}"), "on Name("],
  [inActor("constructor(x: u8) {}"), "init("],
  [inActor("modifier only() { _; }"), "#[pre(condition)]"],
  [inActor("receive() external payable {}"), "#[receive]"],
  [inActor("mapping(address => uint256) balances;"), "Map<Address, u256>"],
  [inActor("state m: mapping(address => uint256)"), "Map<Address, u256>"],
  [inActor("uint256 public total;"), "`pub state total: u256`"],
  [inActor("address[] owners;"), "`state owners: Vec<Address>`"],
  [inActor("total: u256"), "`state total: …`"],
  [inActor("on F() payable {}"), "#[payable]"],
  [inActor("on F() returns (u8) {}"), "`-> Type`"],
  [inFunction("uint256 x = 1;"), "`let x: u256 = …`"],
  [inFunction("i++;"), "x += 1"],
  [inFunction("i--;"), "x -= 1"],
  [inFunction("let x = a ? b : c;"), "if condition { a } else { b }"],
  [inFunction("for (uint i = 0; i < n; i++) {}"), "for i in 0..n"],
  [inFunction("if (a) b();"), "always has braces"],
  [inFunction("if a = b {}"), "`==`"],
  [inFunction("revert Low(1);"), "revert!("],
  [inFunction("delete m[k];"), ".remove(key)"],
  [inFunction("let c = new Child(1);"), "spawn Name("],
  [inFunction("unchecked { i += 1; }"), "wrapping_add"],
  [inFunction("assembly { }"), "no inline assembly"],
  [inFunction('to.call{value: 1}("");'), "send(to, wei)"],
  [inFunction("for i in (0..n).rev() {}"), "count down with `while`"],
  [inFunction("#[pre(a)] let b = a;"), "assert!(condition)"],
  [inFunction("g(&mut x);"), "the caller writes no sign"],
  [inFunction("let x = 1usize;"), "`u8` to `u256`"],
  [inFunction("let x = 1ether;"), "`1 ether`"],
  [inFunction("v.map(|x| x);"), "no closures"],
  [inFunction("let v = Vec<u8>::new();"), "Vec::<…>"],
  [inFunction("let s = 'text';"), "straight double quotes"],
  ["spec s = forall i in 0..n => true", "forall i: u256 => i < n implies"],
];

/** These parse, and it is the checker that knows better. */
const NAMES = [
  ["pub state total: uint256", "`u256`"],
  ["on F(_who: address) {}", "`Address`"],
  ['on F { require(true, "no"); }', "verify!(condition, reason)"],
  ["on F -> u256 { return 1; }", "`reply …`"],
  ["on F -> u256 { reply msg.data.length }", "`.len()`"],
  ["pub state total: u256 on F { totl += 1; }", "did you mean `total`?"],
  ["#[payble] on F {}", "did you mean `payable`?"],
  ["#[nonReentrant] on F {}", "every handler is guarded"],
];

describe("habits from Solidity and Rust", () => {
  for (const [text, spelling] of HABITS) {
    it(`answers ${JSON.stringify(text)}`, () => {
      const { code, message, help } = onlyError(text);
      expect(code).to.equal("syntax");
      expect(`${message}\n${help}`).to.include(spelling);
    });
  }

  for (const [member, spelling] of NAMES) {
    it(`answers ${JSON.stringify(member)}`, () => {
      const { problems } = analyze({ sources: { "a.cb": inActor(member) } });
      expect(problems).to.have.length(1);
      expect(problems[0].help).to.include(spelling);
    });
  }
});
