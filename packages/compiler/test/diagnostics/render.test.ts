import { expect } from "chai";
import { renderDiagnostic, toDiagnostic } from "../../src/diagnostics/render.ts";
import { offsetOf, positionOf } from "../../src/diagnostics/span.ts";

function spanOf(file, part) {
  const start = file.text.indexOf(part);
  return { file, start, end: start + part.length };
}

const draw = (text, part, details = {}) =>
  toDiagnostic({ code: "syntax", message: "m", span: spanOf({ path: "a.cb", text }, part), ...details }).rendered;

describe("diagnostics", () => {
  it("point at the use and at its cause, and say what to do", () => {
    const text = `${"\n".repeat(12)}        send(worker, wage);\n        owed[worker] = 0;\n`;
    const file = { path: "contracts/payroll.cb", text };
    const diagnostic = toDiagnostic({
      code: "state-after-call",
      message: "`owed` is written after control has left the actor",
      span: spanOf(file, "owed"),
      label: "written here",
      causes: [{ span: spanOf(file, "send(worker, wage)"), message: "this call consumes the actor's state" }],
      help: "move the write above the call",
    });
    expect(diagnostic).to.include({ severity: "error", line: 14, column: 9, endLine: 14, endColumn: 13 });
    expect(diagnostic.rendered).to.equal(`error[state-after-call]: \`owed\` is written after control has left the actor
  --> contracts/payroll.cb:14:9
   |
13 |         send(worker, wage);
   |         ------------------ this call consumes the actor's state
14 |         owed[worker] = 0;
   |         ^^^^ written here
   = help: move the write above the call`);
  });

  it("show a cause in another file, under the path that the host chooses", () => {
    const [a, b] = [
      { path: "a.cb", text: "use b::T" },
      { path: "b.cb", text: "type T {}" },
    ];
    const causes = [{ span: spanOf(b, "T"), message: "here" }];
    const diagnostic = toDiagnostic({ code: "private-item", message: "m", span: spanOf(a, "T"), causes });
    const text = renderDiagnostic(diagnostic, [a, b], { displayPath: (path) => `src/${path}` });
    expect(text).to.include("--> src/a.cb:1:8").and.include("::: src/b.cb:1:6\n  |\n1 | type T {}\n  |      - here");
  });

  it("line the mark up under tabs and wide characters", () => {
    expect(draw("\t日本 x", "x").split("\n").slice(-2)).to.eql(["1 |     日本 x", "  |          ^"]);
  });

  it("cut a very long line around the mark", () => {
    const lines = draw(`${"a".repeat(100_000)} here ${"b".repeat(100_000)}`, "here").split("\n");
    expect(lines.at(-2).length).to.be.below(120);
    expect(lines.at(-1).indexOf("^^^^")).to.equal(lines.at(-2).indexOf("here"));
  });

  it("let no source text control the terminal", () => {
    expect(draw("x // \x1b[2J\u202E", "x", { message: "\x1b[31m", help: "\x07" })).not.to.match(
      /(?!\n)[\p{Cc}\u202E]/u,
    );
  });

  it("count columns in code points, both ways", () => {
    const file = { path: "a.cb", text: "😀a\n\nb😀😀c" };
    let offset = 0;
    for (const [index, text] of file.text.split("\n").entries()) {
      for (const [before, character] of [...text, "\n"].entries()) {
        const position = { line: index + 1, column: before + 1 };
        expect([positionOf(file, offset), offsetOf(file, position)]).to.eql([position, offset]);
        offset += character.length;
      }
    }
  });
});
