import { expect } from "chai";
import * as fc from "fast-check";
import { textOf } from "../../src/diagnostics/span.ts";
import { formatSource } from "../../src/format/format.ts";
import { tokenize } from "../../src/syntax/lexer.ts";
import { Reporter } from "../../src/syntax/reporter.ts";
import { GRAMMAR } from "../syntax/support.ts";

const lex = (text) => tokenize(new Reporter({ path: "a.cb", text }));

function format(text) {
  const result = formatSource({ path: "a.cb", text });
  expect(result.problems.map(({ message }) => message)).to.eql([]);
  return result.text;
}

const long = (letter, length = 40) => letter.repeat(length);

const CASES = {
  "spacing and optional punctuation": [
    "actor A{state x:Map<u8,u8>;on Get()->u8{let y=x[1]+2*3\n};event E;init{}}",
    "actor A {\n    state x: Map<u8, u8>\n    on Get -> u8 {\n        let y = x[1] + 2 * 3;\n    }\n    event E()\n    init() {}\n}\n",
  ],
  "forms from Rust": [
    "use a :: *;fn f(){loop{let Some(x)=g(vec![1u8],vec![0;2])else{break};matches!(P{x,..p,},P{x:1,}if c,)}}",
    "use a::*\nfn f() {\n    loop {\n        let Some(x) = g(vec![1u8], vec![0; 2]) else {\n            break\n        };\n        matches!(P { x, ..p }, P { x: 1 } if c)\n    }\n}\n",
  ],
  "empty lines": [
    "\n\nuse a::b\n\n\n\nfn f() {\n\n  g();\n\n\n  h()\n\n}\n\n\n",
    "use a::b\n\nfn f() {\n    g();\n\n    h()\n}\n",
  ],
  "an empty file": [" \n", ""],
  "a file of comments": ["// a\n\n\n/* b */", "// a\n\n/* b */\n"],
  "a body that is only a comment": ["fn f(){/* a *//* b */}", "fn f() { /* a */ /* b */ }\n"],
  "long parameters": [
    `fn f(${long("a", 60)}: u8, ${long("b", 60)}: Map<u8, u8>) -> u8 {}`,
    `fn f(\n    ${long("a", 60)}: u8,\n    ${long("b", 60)}: Map<u8, u8>,\n) -> u8 {}\n`,
  ],
  "a long condition": [
    `fn f() { if ${long("a")} && ${long("b")} > 1 && ${long("c")} { g() } }`,
    `fn f() {\n    if ${long("a")}\n        && ${long("b")} > 1\n        && ${long("c")}\n    {\n        g()\n    }\n}\n`,
  ],
  "a long chain": [
    `fn f() { x.y.${long("a")}().${long("b")}(1).${long("c")}()? }`,
    `fn f() {\n    x.y\n        .${long("a")}()\n        .${long("b")}(1)\n        .${long("c")}()?\n}\n`,
  ],
  "a lone struct argument": [
    `const A: T = Some(P { x: ${long("a", 60)}, y: ${long("b", 60)} })`,
    `const A: T = Some(P {\n    x: ${long("a", 60)},\n    y: ${long("b", 60)},\n})\n`,
  ],
  "a long sum type": [
    `type S = ${long("A")} | ${long("B")}(u8) | ${long("C")}`,
    `type S =\n    | ${long("A")}\n    | ${long("B")}(u8)\n    | ${long("C")}\n`,
  ],
  "a table of numbers": [
    `const A: T = [${"100,".repeat(30)}]`,
    `const A: T = [\n    ${"100, ".repeat(22)}100,\n    ${"100, ".repeat(6)}100,\n]\n`,
  ],
  "a long trailing comment": [
    `fn f() {\ng(1, 2);   // ${long("c", 130)}\n}`,
    `fn f() {\n    g(1, 2); // ${long("c", 130)}\n}\n`,
  ],
  "comments in lists": [
    "const A: T = f(/* a */ 1 /* b */, // c\n// d\n2 // e\n// f\n)",
    "const A: T = f(\n    /* a */ 1 /* b */, // c\n    // d\n    2, // e\n    // f\n)\n",
  ],
  "comments in operators": [
    "spec s = a && // one\nb // two\n// three\n&& c",
    "spec s = a // one\n    && b // two\n    // three\n    && c\n",
  ],
  "comments around `else`": [
    "fn f() { if a { // one\n} // two\n// three\nelse { /* four */ } }",
    "fn f() {\n    if a { // one\n    } // two\n    // three\n    else { /* four */ }\n}\n",
  ],
  "intents on statements": [
    'fn f() {\n#[intent("a" /* b */)]\nlet x = 1; match x { #[intent("c")] _ => {} }\n\n#[intent("d")]\nx }',
    'fn f() {\n    #[intent("a" /* b */)]\n    let x = 1;\n    match x {\n        #[intent("c")] _ => {}\n    }\n\n    #[intent("d")]\n    x\n}\n',
  ],
  "a starred comment": [
    "actor A {\n/**\n* a\n*/\non B {}\n}",
    "actor A {\n    /**\n     * a\n     */\n    on B {}\n}\n",
  ],
  "a string of several lines": ['fn f() { g("a  \n\n  b") }', 'fn f() {\n    g("a  \n\n  b")\n}\n'],
  "tokens that must not fuse": [
    "const A: T = - - 1 .0 as (B) < c\ntype D = distinct;\nerror E",
    "const A: T = - -1 .0 as (B) < c\ntype D = distinct;\nerror E()\n",
  ],
};

describe("the formatter", () => {
  it("leaves every form of the grammar as it is", () => expect(format(GRAMMAR)).to.equal(GRAMMAR));

  for (const [what, [before, after]] of Object.entries(CASES)) {
    it(`lays out ${what}`, () => {
      expect(format(before)).to.equal(after);
      expect(format(after)).to.equal(after);
    });
  }

  it("has one style, however the tokens were spaced", () => {
    const words = lex(GRAMMAR).tokens.map(({ text }) => text);
    const [spread, packed] = ["\t \t", " "].map((space) => format(words.join(space)));
    expect(spread).to.equal(packed);
    expect(GRAMMAR).to.include(packed.slice(packed.indexOf("        let (mut a"), packed.indexOf("        if let")));
  });

  it("keeps a comment between any two tokens, in order, and is then done", () => {
    const { tokens } = lex(GRAMMAR);
    // A unit and a macro's `!` must stay on the line of what they follow.
    const places = tokens.filter(({ text }) => !["ether", "days", "!"].includes(text)).map(({ start }) => start);
    const forms = ["/* c */", " // c\n", "\n// c\n", "\n\n/* c\n d */\n\n", "\n/// c\n"];
    const insertions = fc.array(fc.tuple(fc.constantFrom(...places), fc.constantFrom(...forms)), {
      minLength: 40,
      maxLength: 200,
    });
    const keepsComments = (chosen) => {
      let text = GRAMMAR;
      for (const [at, form] of chosen.toSorted(([a], [b]) => b - a))
        text = `${text.slice(0, at)} ${form.replace("c", at)}${text.slice(at)}`;
      const formatted = format(text);
      expect(lex(formatted).comments.map(textOf)).to.eql(lex(text).comments.map(textOf));
      expect(format(formatted)).to.equal(formatted);
    };
    fc.assert(fc.property(insertions, keepsComments), { seed: 9, numRuns: 30 });
  });

  it("leaves a file with a bidirectional control alone", () => {
    for (const statement of ["n +\u202E= 1;", "n \u202E= 1;"]) {
      const { text, problems } = formatSource({ path: "a.cb", text: `fn f() { ${statement} }` });
      expect(text).to.equal(undefined);
      expect(problems[0].message).to.include("bidirectional");
    }
  });

  it("leaves a file with a syntax error alone", () => {
    const { text, problems } = formatSource({ path: "a.cb", text: "fn f( {}" });
    expect([text, problems[0].code]).to.eql([undefined, "syntax"]);
  });
});
