/**
 * Compiles every `cbang` block of the README and the docs. A block marked `error=CODE` must fail with that code and no
 * other. One whose first line is `// file: a/b.cb` can be imported by the later blocks of its page.
 */
import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { compile } from "../../src/compile.ts";

const ROOT = join(import.meta.dirname, "../../../..");
const BLOCK = /^( *)```cbang(.*)\n([^]*?)^\1```/gm;
const proofCache = new Map<string, string>();

for (const page of globSync(["README.md", "docs/**/*.md"], { cwd: ROOT }).sort()) {
  const text = readFileSync(join(ROOT, page), "utf8");

  describe(`the examples of ${page}`, () => {
    let files: Record<string, string> = {};
    for (const { 2: marks, 3: source, index } of text.matchAll(BLOCK)) {
      const path = /^\s*\/\/ file: (\S+)/.exec(source)?.[1];
      const earlier = files;
      if (path) files = { ...files, [path]: source };

      it(`line ${text.slice(0, index).split("\n").length}`, async () => {
        expect(marks).to.match(/^( error=[a-z-]+)?$/);
        const sources = { [path ?? "example.cb"]: source };
        const { diagnostics } = await compile({ sources, readImport: (wanted) => earlier[wanted], proofCache });
        const errors = diagnostics.filter(({ severity }) => severity === "error");
        const codes = [...new Set(errors.map(({ code }) => code))];
        expect(codes, errors.map(({ rendered }) => rendered).join("\n\n")).to.deep.equal(marks.split("=").slice(1));
      });
    }
  });
}
