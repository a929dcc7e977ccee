import { expect } from "chai";
import type { Diagnostic } from "../../../src/api.ts";
import { compile } from "../../../src/compile.ts";
import { SEVERITIES } from "../../../src/diagnostics/codes.ts";
import type { Case } from "./cases.ts";
import { runScript } from "./script.ts";

const proofCache = new Map<string, string>();
const isWarning = (expectation: string) => SEVERITIES[expectation.split(" ").at(-1)] === "warning";

/** Holds a program to all that its comments expect, and gives the diagnostics that were looked at. */
export async function runCase({ sources, diagnostics: expected, directives }: Case): Promise<Diagnostic[]> {
  if (expected.length === 0 && directives.length === 0) throw new Error("this program expects nothing");
  const isSetting = ({ text }) => /^(settings |compiles$|no-warnings$)/.test(text);
  const script = directives.filter((directive) => !isSetting(directive));
  const chosen = directives.find(({ text }) => text.startsWith("settings "))?.text.slice("settings ".length);
  const checksWarnings = expected.some(isWarning) || directives.some(({ text }) => text === "no-warnings");

  let found: Diagnostic[] = [];
  for (const optimize of script.length > 0 ? [true, false] : [true]) {
    const settings = { optimize, ...JSON.parse(chosen ?? "{}") };
    const { diagnostics, contracts } = await compile({ sources, settings, proofCache });
    found = diagnostics.filter(({ severity }) => severity === "error" || checksWarnings);
    const places = new Set(found.map(({ file, line, code }) => `${file}:${line} ${code}`));
    const messages = found.map(({ rendered }) => rendered).join("\n\n");
    expect([...places].sort(), `the diagnostics\n\n${messages}\n\n`).to.deep.equal(expected.toSorted());
    if (!expected.every(isWarning)) expect(contracts).to.deep.equal([]);
    if (script.length > 0) await runScript(script, contracts, settings);
  }
  return found;
}
