import { expect } from "chai";
import { inFunction, onlyError, read } from "./support.ts";

const places = (diagnostics) => diagnostics.map(({ line, column }) => `${line}:${column}`);
const names = (declarations) => declarations.map(({ name }) => name.text);

describe("recovery from syntax errors", () => {
  it("reports each mistake of a file once, and keeps what stands around them", () => {
    const { module, diagnostics } = read(`actor A {
    state a u256
    state b: u256
    on One {
        let x = 1 +;
        b = x
        b = (2;
        match b {
            1 -> 2,
            _ => 3,
        }
    }
    on Two(x: ) {}
    on Three {}
}
type = 3
fn last() {}
`);
    expect(places(diagnostics)).to.eql(["2:13", "5:20", "6:14", "7:15", "9:15", "13:15", "16:6"]);
    expect(names(module.items)).to.eql(["A", "last"]);
    expect(names(module.items[0].members)).to.include.members(["b", "One", "Three"]);
  });

  it("keeps the name of a `let` whose value is malformed", () => {
    const [statement] = read(inFunction("let x = ) 1;\n    x")).module.items[0].body.statements;
    expect([statement.pattern.name.text, statement.value.kind]).to.eql(["x", "error"]);
  });

  it("blames the brace that lacks its partner, and reads the declarations after it", () => {
    const text = "actor A {\n    on One {\n        if a {\n            b();\n    }\n    on Two {}\n}\nfn last() {}\n";
    const { causes } = onlyError(text);
    expect(places(causes)).to.eql(["3:14"]);
    const { items } = read(text).module;
    expect([names(items), names(items[0].members)]).to.eql([
      ["A", "last"],
      ["One", "Two"],
    ]);
  });

  for (const [text, message] of [
    ['const A: String = "open\nfn f() {}', "string is never closed"],
    ["fn f() {} /* a /* b */", "comment is never closed"],
    ["fn f() {}\n}", "found `}`"],
    ["fn f() {", "expected `}`"],
    ["on Ping {}", "outside an actor"],
    ["actor A { type B = u8 }", "inside an `actor`"],
  ]) {
    it(`gives one error for ${JSON.stringify(text)}`, () => expect(onlyError(text).message).to.include(message));
  }

  it("stops after a hundred errors", () => {
    const { diagnostics } = read("fn 1() {}\n".repeat(500));
    expect(diagnostics).to.have.length(101);
    expect(diagnostics.at(-1).message).to.include("the rest of this file was not read");
  });
});
