import path from "node:path";
import { EXPLANATIONS, versionOf } from "../../src/cli/explanations/index.ts";
import { readCases } from "../language/harness/cases.ts";
import { sourcesUnder } from "../support/our-programs.ts";

export type Sources = Record<string, string>;

/** The language tests, the examples, the explanations, the grammar and the library, each as the sources of one build. */
export function loadCorpus(): Sources[] {
  const examples = Object.values(EXPLANATIONS).flatMap(({ example }) =>
    example ? [versionOf(example, "-"), versionOf(example, "+")] : [],
  );
  const scripted = [...Object.values(sourcesUnder("packages/compiler/test")), ...examples];
  const whole = (folder: string, root: string): Sources[] =>
    Object.entries(sourcesUnder(folder)).map(([file, text]) => ({ [path.relative(root, file)]: text }));
  return [
    ...scripted.flatMap(readCases).map(({ sources }) => sources),
    ...whole("contracts", "contracts"),
    ...whole("packages/compiler/std", "packages/compiler"),
  ].filter((sources) => Object.keys(sources).length > 0);
}
