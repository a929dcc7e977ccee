import { expect } from "chai";
import { compile } from "../../src/compile.ts";
import { formatSource } from "../../src/format/format.ts";
import { readCases } from "../language/harness/cases.ts";
import { sourcesUnder } from "../support/our-programs.ts";
import { AS_SAVED } from "../syntax/as-saved.ts";

describe("the formatter, on this repository", () => {
  for (const [file, text] of Object.entries(sourcesUnder("contracts", "test", "packages/compiler/std"))) {
    it(`finds nothing to change in ${file}`, () => expect(formatSource({ path: file, text }).text).to.equal(text));
  }

  it("lays out every language test that parses", () => {
    const cases = Object.values(sourcesUnder("packages/compiler/test/language")).flatMap(readCases);
    const texts = cases.flatMap(({ sources }) => Object.values(sources));
    expect(texts.filter((text) => formatSource({ path: "", text }).problems[0]?.code === "internal-error")).to.eql([]);
  });
});

describe("bytecode", () => {
  const text = `/// Greets, in 日本語.
#[contract(evm)] actor Greeter { pub state greeted :u256;
on Greet( )->String{greeted+=- -1 as i8 as u256*(2+3); /* twice */ reply "héllo  
  wörld"}}`;
  const bytecodeOf = async (content) => (await compile({ sources: { "a.cb": content } })).contracts[0].bytecode;

  it("is the same after formatting", async () => {
    const formatted = formatSource({ path: "a.cb", text }).text;
    expect(formatted).not.to.equal(text);
    expect(await bytecodeOf(formatted)).to.equal(await bytecodeOf(text));
  });

  it("is the same however the file was saved", async () => {
    const expected = await bytecodeOf(text);
    for (const [way, save] of Object.entries(AS_SAVED)) expect(await bytecodeOf(save(text)), way).to.equal(expected);
  });
});
