import { expect } from "chai";
import { decodeSource } from "../../src/syntax/decode.ts";
import { AS_SAVED } from "./as-saved.ts";
import { onlyError, read } from "./support.ts";

const TEXT = '// 日本語, café, שלום\nconst A: String = "😀 ü\nж"\nconst B: String = "😀" $\n';

describe("source files as people save them", () => {
  for (const [way, save] of Object.entries(AS_SAVED)) {
    it(`reads ${way}, with the same lines and columns`, () => {
      expect(decodeSource("a.cb", save(TEXT)).file.text).to.equal(TEXT);
      expect(read(save(TEXT)).module.items[0].value.value).to.equal("😀 ü\nж");
      expect(onlyError(save(TEXT))).to.include({ line: 4, column: 23, endColumn: 24 });
    });
  }

  it("counts a tab as one column", () => {
    expect(onlyError("fn f() {\n\t\t$\n}")).to.include({ line: 2, column: 3 });
  });

  it("accepts an empty file, and a replacement character that is meant", () => {
    expect(read(Buffer.from("")).diagnostics).to.eql([]);
    expect(read(Buffer.from("// \uFFFD é \uFFFD")).diagnostics).to.eql([]);
  });

  const utf32 = Buffer.from([0xff, 0xfe, 0, 0, 0x66, 0, 0, 0]);
  for (const [what, content, cause, line, column] of [
    ["a legacy code page", Buffer.from("\r\n// café", "latin1"), /0xE9.*legacy encoding/, 2, 7],
    ["what a wrong encoding left behind", "fn caf\uFFFD() {}", /replacement character/, 1, 7],
    ["UTF-16 without a mark", Buffer.from("fn f() {}", "utf16le"), /UTF-16 without a byte-order mark/, 1, 1],
    ["UTF-16 that is cut short", Buffer.from("\uFEFFfn", "utf16le").subarray(0, 5), /not valid UTF-16/, 1, 1],
    ["UTF-32", utf32, /UTF-32/, 1, 1],
    ["half a surrogate pair", "// a\uD83D", /surrogate/, 1, 5],
    ["a NUL", "// ab\0", /NUL/, 1, 6],
    ["curly quotes", "const A: String = “hi”", /curly quote \(U\+201C\)/, 1, 19],
    ["a non-breaking space", "fn\u00A0f() {}", /non-breaking space \(U\+00A0\)/, 1, 3],
    ["a zero-width space", "fn \u200Bf() {}", /invisible character \(U\+200B\)/, 1, 4],
    ["a typographic minus", "const A: i8 = \u22121", /dash \(U\+2212\)/, 1, 15],
    ["a full-width semicolon", "const A: u8 = 1\uFF1B", /only looks like `;`/, 1, 16],
    ["a Cyrillic letter in a name", "fn p\u0430y() {}", /ASCII.*U\+0430/, 1, 5],
    ["a byte-order mark inside", "fn f() {}\n\uFEFFfn g() {}", /byte-order mark/, 2, 1],
  ]) {
    it(`names ${what}`, () => {
      const diagnostic = onlyError(content);
      expect(diagnostic.message).to.match(cause);
      expect(diagnostic).to.include({ code: "syntax", line, column });
    });
  }

  it("refuses every bidirectional control, in code, comments and strings, and never prints one", () => {
    for (const control of "\u202A\u202B\u202C\u202D\u202E\u2066\u2067\u2068\u2069\u200E\u200F\u061C") {
      for (const text of [
        `fn ${control}f() {}`,
        `// ${control}`,
        `/* ${control} */`,
        `const A: String = "${control}"`,
      ]) {
        const { message, rendered } = onlyError(text);
        expect(message).to.include("bidirectional");
        expect(rendered).not.to.include(control);
      }
    }
  });
});
