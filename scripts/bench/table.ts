export type Cell = string | number | undefined;

const show = (cell: Cell): string => (typeof cell === "number" ? cell.toLocaleString("en-US") : (cell ?? ""));

/** In Markdown, with all columns but the first aligned to the right. */
export function printTable(title: string, head: readonly string[], rows: readonly (readonly Cell[])[]): void {
  const lines = [head, ...rows].map((row) => row.map(show));
  const widths = head.map((_, column) => Math.max(3, ...lines.map((line) => line[column].length)));
  lines.splice(
    1,
    0,
    widths.map((width, column) => (column === 0 ? "-".repeat(width) : `${"-".repeat(width - 1)}:`)),
  );
  const pad = (cell: string, column: number): string => cell[column === 0 ? "padEnd" : "padStart"](widths[column]);
  console.log(`\n### ${title}\n\n${lines.map((line) => `| ${line.map(pad).join(" | ")} |`).join("\n")}\n`);
}

/** A missed target makes the benchmark exit with 1. */
export function reportTarget(target: string, misses: readonly string[]): void {
  console.log(misses.length === 0 ? `- Met: ${target}.` : `- MISSED: ${target}: ${misses.join("; ")}.`);
  if (misses.length > 0) process.exitCode = 1;
}

export const geometricMean = (ratios: readonly number[]): number =>
  Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
