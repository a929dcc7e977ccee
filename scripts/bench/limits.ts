// How long the compiler takes to answer programs at and past its limits, and the most memory that it needs for that.
import { compile } from "../../packages/compiler/src/compile.ts";
import { COMPOUND, DOUBLING, EXCESSIVE, LARGE } from "../../packages/compiler/test/limits/programs.ts";
import { printTable, reportTarget } from "./table.ts";

const [MOST_MILLISECONDS, MOST_MEGABYTES] = [2000, 1000];

const programs = [
  ...Object.entries(EXCESSIVE).map(([what, [, make]]) => ({ what, make })),
  ...Object.entries({ ...COMPOUND, ...LARGE }).map(([what, make]) => ({ what, make })),
  ...Object.entries(DOUBLING).map(([how, make]) => ({ what: `forty helpers, ${how}`, make })),
];

const rows: [what: string, answer: string, milliseconds: number][] = [];
for (const { what, make } of programs) {
  const input = make();
  const start = performance.now();
  const { diagnostics } = await compile(input);
  const answer = diagnostics.find(({ severity }) => severity === "error")?.code ?? "built";
  rows.push([what, answer, Math.round(performance.now() - start)]);
}
printTable("Programs at the limits", ["Program", "Answer", "Milliseconds"], rows);
const slow = rows.filter(([, answer, milliseconds]) => answer === "limit-exceeded" && milliseconds > MOST_MILLISECONDS);
reportTarget(
  `each \`limit-exceeded\` comes within ${MOST_MILLISECONDS} ms`,
  slow.map(([what]) => what),
);
const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
reportTarget(
  `the whole run peaks at ${megabytes} MB, which is to be under ${MOST_MEGABYTES}`,
  megabytes < MOST_MEGABYTES ? [] : ["see above"],
);
