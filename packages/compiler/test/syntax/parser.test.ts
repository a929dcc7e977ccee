import { expect } from "chai";
import { textOf } from "../../src/diagnostics/span.ts";
import { expressionOf, GRAMMAR, inActor, inFunction, itemsOf, onlyError } from "./support.ts";

/** The expression with every grouping made visible. */
function grouped(expr) {
  switch (expr.kind) {
    case "binary":
      return `(${grouped(expr.left)} ${expr.operator} ${grouped(expr.right)})`;
    case "unary":
      return `(${expr.operator}${grouped(expr.operand)})`;
    case "cast":
      return `(${grouped(expr.operand)} as ${textOf(expr.type.span)})`;
    case "try":
      return `(try ${grouped(expr.operand)})`;
    case "propagate":
      return `(${grouped(expr.operand)}?)`;
    case "quantifier":
      return `(${expr.quantifier} ${grouped(expr.body)})`;
    default:
      return textOf(expr.span);
  }
}

describe("the parser", () => {
  it("reads every form of the grammar", () => {
    const kinds = new Set(itemsOf(GRAMMAR).map(({ kind }) => kind));
    expect([...kinds]).to.have.members("use type const spec error event impl interface supervisor actor fn".split(" "));
  });

  for (const [text, expected] of [
    ["a + b * c - d", "((a + (b * c)) - d)"],
    ["a * b ** c ** d", "(a * (b ** (c ** d)))"],
    ["a << b + c & d", "((a << (b + c)) & d)"],
    ["a | b ^ c & d == e", "((a | (b ^ (c & d))) == e)"],
    ["a || b && c < d", "(a || (b && (c < d)))"],
    ["a implies b || c implies d", "(a implies ((b || c) implies d))"],
    ["-a as i256 * b as i256", "(((-a) as i256) * (b as i256))"],
    ["!a.b(c)[d] && ~e == f", "((!a.b(c)[d]) && ((~e) == f))"],
    ["a as u8 < b", "((a as u8) < b)"],
    ["a as Percent < b && c > d", "(((a as Percent) < b) && (c > d))"],
    ["a as Id<User> == b", "((a as Id<User>) == b)"],
    ["a && forall i: u8 => b implies c", "(a && (forall (b implies c)))"],
    ["try pool.Buy(1)?", "((try pool.Buy(1))?)"],
    ["(a < b) == c", "((a < b) == c)"],
  ]) {
    it(`groups ${text}`, () => expect(grouped(expressionOf(text))).to.equal(expected));
  }

  for (const [text, value] of [
    ["1_000", 1000n],
    ["0xff", 255n],
    ["0b101", 5n],
    ["1e18", 10n ** 18n],
    ["2.5e18", 25n * 10n ** 17n],
    ["5 ether", 5n * 10n ** 18n],
    ["0.5 gwei", 500_000_000n],
    ["7 wei", 7n],
    ["2 seconds", 2n],
    ["2 minutes", 120n],
    ["2 hours", 7200n],
    ["3 days", 259_200n],
    ["2 weeks", 1_209_600n],
    ["true", true],
    [String.raw`"a\n\r\t\\\"\u{1F600}"`, 'a\n\r\t\\"😀'],
    ['"two\nlines"', "two\nlines"],
    ['"// /* no comment"', "// /* no comment"],
    ['hex"00ff"', Uint8Array.of(0, 255)],
  ]) {
    it(`gives the value of ${JSON.stringify(text)}`, () => expect(expressionOf(text).value).to.eql(value));
  }

  for (const [text, message] of [
    ["2.5", "not a whole number"],
    ["1e-1", "not a whole number"],
    ["0x", "not a number"],
    ["0b2", "not a number"],
    ['hex"0"', "odd number"],
    ['hex"0x00"', "only hexadecimal"],
    [String.raw`"\q"`, "not an escape"],
    [String.raw`"\u{D800}"`, "not a Unicode character"],
    [String.raw`"\u{110000}"`, "not a Unicode character"],
    ["a < b < c", "can't be chained"],
  ]) {
    it(`refuses ${text}`, () => expect(onlyError(inFunction(text)).message).to.include(message));
  }

  it("takes every word that is not reserved as a name", () => {
    const words = "state on error event from move value result init include needs spec ghost linear affine opaque";
    for (const word of `${words} distinct immutable with old forall exists hex ether days range len where`.split(" ")) {
      const [actor] = itemsOf(inActor(`state ${word}: u8 on Set(${word}: u8) { let ${word} = ${word}; ${word} = 1 }`));
      expect(actor.members[0].name.text).to.equal(word);
      expect(actor.members[1].body.tail.kind).to.equal("assign");
    }
  });

  it("refuses a reserved word as a name", () => {
    expect(onlyError(inFunction("let type = 1;")).message).to.include("the reserved word `type`");
  });

  it("takes a last expression as a block's value only without `;`", () => {
    expect(itemsOf("fn f() { 1 }")[0].body.tail.value).to.equal(1n);
    expect(itemsOf("fn f() { 1; }")[0].body.tail).to.equal(undefined);
  });

  it("ends a statement at the end of a block", () => {
    const { statements, tail } = itemsOf("fn f() { if a { b() } (c, d) }")[0].body;
    expect([statements[0].expression.kind, tail.kind]).to.eql(["if", "tuple"]);
  });

  it("needs no `;` and no line end between declarations", () => {
    const [pool] = itemsOf("interface IPool { #[view] on Price -> u256   #[payable] on Buy(n: u256); on Close };");
    expect(pool.members.map(({ name }) => name.text)).to.eql(["Price", "Buy", "Close"]);
  });

  it("tells aliases, brands, sums and structs apart", () => {
    const items = itemsOf(
      "type A = B type C = distinct B type D = E | F type G = H(u8) type I {} type J = K{len: 1..2}",
    );
    expect(items.map(({ definition }) => definition.kind)).to.eql([
      "alias",
      "distinct",
      "sum",
      "sum",
      "struct",
      "alias",
    ]);
  });

  it("starts a refinement only before `range:`, `len:` or `where:`", () => {
    expect(itemsOf("fn f() -> u8 { len }")[0].returnType.kind).to.equal("path");
    expect(itemsOf("fn f() -> u8{range: 1..2} { 1 }")[0].returnType.kind).to.equal("refined");
  });

  it("joins documentation from above and between attributes", () => {
    expect(itemsOf("/// One.\n#[test]\n/// Two.\n//// Not this.\nfn f() {}")[0].doc).to.equal("One.\nTwo.");
  });
});
