import { expect } from "chai";
import { EXPLANATIONS, versionOf } from "../../src/cli/explanations/index.ts";
import { compile } from "../../src/compile.ts";
import { SEVERITIES } from "../../src/diagnostics/codes.ts";
import { readCases } from "../language/harness/cases.ts";

async function diagnosticsOf(example, sign, settings) {
  const [{ sources }] = readCases(versionOf(example, sign));
  return (await compile({ sources, settings })).diagnostics;
}

describe("cbang explain", () => {
  it("has an example for every code that a program can earn", () => {
    expect(Object.keys(SEVERITIES).filter((code) => EXPLANATIONS[code]?.example === undefined)).to.eql([
      "unsupported",
      "internal-error",
    ]);
  });

  for (const [code, { example, settings }] of Object.entries(EXPLANATIONS).filter(([, { example }]) => example)) {
    it(`shows a program that gets ${code} and no other error, and a twin that gets nothing`, async () => {
      const refused = await diagnosticsOf(example, "-", settings?.refused);
      const relevant = refused.filter(({ severity }) => severity === "error" || SEVERITIES[code] === "warning");
      expect(
        [...new Set(relevant.map((diagnostic) => diagnostic.code))],
        refused.map(({ rendered }) => rendered).join("\n"),
      ).to.eql([code]);
      expect((await diagnosticsOf(example, "+", settings?.mended)).map(({ rendered }) => rendered)).to.eql([]);
    });
  }
});
