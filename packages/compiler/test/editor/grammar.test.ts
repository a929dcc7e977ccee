import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { expect } from "chai";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { tokenize } from "../../src/syntax/lexer.ts";
import { Reporter } from "../../src/syntax/reporter.ts";
import { RESERVED_WORDS } from "../../src/syntax/tokens.ts";
import { REPOSITORY } from "../support/our-programs.ts";
import { GRAMMAR } from "../syntax/support.ts";

const read = (name) => JSON.parse(fs.readFileSync(path.join(REPOSITORY, "editors/vscode", name), "utf8"));

describe("the TextMate grammar", () => {
  let grammar;
  before(async () => {
    await oniguruma.loadWASM(
      fs.readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")),
    );
    const [declared] = read("package.json").contributes.grammars;
    const registry = new textmate.Registry({
      onigLib: Promise.resolve(oniguruma),
      loadGrammar: async () => read(declared.path),
    });
    grammar = await registry.loadGrammar(declared.scopeName);
  });

  /** The innermost scope of each character. */
  function scopesOf(text) {
    let state = textmate.INITIAL;
    return text.split("\n").flatMap((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      return Array.from({ length: line.length + 1 }, (_, at) =>
        tokens.findLast(({ startIndex }) => startIndex <= at).scopes.at(-1),
      );
    });
  }

  it("agrees with the lexer on every comment, literal and reserved word", () => {
    const scopes = scopesOf(GRAMMAR);
    const { tokens, comments } = tokenize(new Reporter({ path: "", text: GRAMMAR }));
    for (const { end } of comments) expect(scopes[end - 1]).to.match(/^comment/);
    const wanted = { string: /^string/, hex: /^string/, number: /^constant\.numeric/ };
    for (const { kind, start, text } of tokens) {
      const pattern = RESERVED_WORDS.includes(kind)
        ? /^(?:keyword|storage|\w+\.language)/
        : (wanted[kind] ?? /^(?!comment|string)/);
      expect(scopes[start], `${text} at ${start}`).to.match(pattern);
    }
    expect(scopes.at(-1)).to.equal("source.cbang");
  });

  for (const [marked, scope] of [
    ["‸state x: u8", "storage.type"],
    ["let y = ‸state as u8", "variable.other"],
    ["‸on Tip {", "storage.type"],
    ["on ‸Tip {", "entity.name.function"],
    ["‸on = error", "variable.other"],
    ["pub ‸linear type Coin", "storage.modifier"],
    ["u8{‸range: 0..9}", "keyword.other.refinement"],
    ["‸loop {", "keyword.control"],
    ["‸vec![1]", "entity.name.function.macro"],
    ["5 ‸ether", "keyword.other.unit"],
    ["‸verify!(a)", "entity.name.function.macro"],
    ["#[‸post(m[a] == 1)]", "entity.other.attribute-name"],
    ["#[post(m[a] == ‸result)]", "keyword.other.specification"],
    ["#[post(m[a] == 1)] ‸result", "variable.other"],
    ['"a‸\\q"', "invalid.illegal.escape"],
  ]) {
    it(`marks ${marked} as ${scope}`, () => {
      expect(scopesOf(marked.replace("‸", ""))[marked.indexOf("‸")]).to.equal(`${scope}.cbang`);
    });
  }
});
