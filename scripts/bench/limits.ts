// How long the compiler takes to answer programs at and past its limits, and the most memory that it needs for that.
import { compile } from "../../packages/compiler/src/compile.ts";
import { COMPOUND, DOUBLING, EXCESSIVE, LARGE } from "../../packages/compiler/test/limits/programs.ts";

const programs = [
  ...Object.entries(EXCESSIVE).map(([what, [, make]]) => ({ what, make })),
  ...Object.entries({ ...COMPOUND, ...LARGE }).map(([what, make]) => ({ what, make })),
  ...Object.entries(DOUBLING).map(([how, make]) => ({ what: `forty helpers, ${how}`, make })),
];

console.log("| Program | Answer | Milliseconds |\n| --- | --- | --: |");
for (const { what, make } of programs) {
  const input = make();
  const start = performance.now();
  const { diagnostics } = await compile(input);
  const answer = diagnostics.find(({ severity }) => severity === "error")?.code ?? "built";
  console.log(`| ${what} | ${answer} | ${Math.round(performance.now() - start)} |`);
}
console.log(`\nPeak memory of the whole run: ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB`);
