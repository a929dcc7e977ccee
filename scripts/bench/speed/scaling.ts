/** What ten times the source costs. The limit on code size is lifted, so that every stage does all of its work. */
import { execFileSync } from "node:child_process";
import path from "node:path";
import { printTable, reportTarget } from "../table.ts";
import { GROWING } from "./programs.ts";

const MOST_GROWTH = 12;

function measure(direction: string, size: number): Record<"milliseconds" | "megabytes", number> {
  const child = path.join(import.meta.dirname, "scaling-child.ts");
  const output = execFileSync(process.execPath, [child, direction, `${size}`], { encoding: "utf8" });
  return JSON.parse(output) as ReturnType<typeof measure>;
}

export function reportScaling(): void {
  const misses: string[] = [];
  const rows = Object.entries(GROWING).map(([direction, [size]]) => {
    const [small, large] = [measure(direction, size), measure(direction, 10 * size)];
    const cells = (["milliseconds", "megabytes"] as const).flatMap((unit) => {
      const growth = large[unit] / small[unit];
      if (growth > MOST_GROWTH) misses.push(`${unit}, in ${direction}`);
      return [`${small[unit].toFixed(0)} to ${large[unit].toFixed(0)}`, growth.toFixed(1)];
    });
    return [`${size} to ${10 * size} ${direction}`, ...cells];
  });
  printTable("Ten times the source", ["Source", "Milliseconds", "Times", "Added peak MB", "Times"], rows);
  reportTarget(`time and memory grow at most ${MOST_GROWTH} times`, misses);
}
