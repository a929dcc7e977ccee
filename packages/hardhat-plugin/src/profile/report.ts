/** Adds up samples by message and by line, and lays them out as a table. */
import { styleText } from "node:util";
import { count } from "../error.ts";
import type { Sample } from "./measure.ts";

/** Gas is a total over all calls. A row without a file holds the instructions that have no line. */
export interface MessageProfile {
  readonly contract: string;
  readonly message: string;
  readonly calls: number;
  readonly gas: number;
  readonly lines: readonly { file?: string; line?: number; text?: string; gas: number }[];
}

const NO_LINE = "dispatch and shared code";
const MAX_TEXT_LENGTH = 72;

const total = (costs: readonly { readonly gas: number }[]): number => costs.reduce((sum, { gas }) => sum + gas, 0);

/** Sorted by name, and each message's lines from the costliest down. */
export function summarize(samples: readonly Sample[]): MessageProfile[] {
  const groups = [...Map.groupBy(samples, ({ contract, message }) => `${contract} ${message}`)];
  return groups
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, group]) => {
      const costs = group.flatMap((sample) => sample.lines);
      const lines = Array.from(Map.groupBy(costs, ({ frame }) => `${frame?.file}:${frame?.line}`).values(), (same) => {
        const { frame } = same[0];
        return { file: frame?.file, line: frame?.line, text: frame?.text, gas: total(same) };
      });
      const [{ contract, message }] = group;
      return { contract, message, calls: group.length, gas: total(costs), lines: lines.sort((a, b) => b.gas - a.gas) };
    });
}

export function renderProfile(profile: readonly MessageProfile[]): string {
  return profile.map(renderMessage).join("\n\n");
}

function renderMessage({ contract, message, calls, gas, lines }: MessageProfile): string {
  const mean = (amount: number): string => Math.round(amount / calls).toLocaleString("en-US");
  const places = lines.map(({ file, line }) => (file === undefined ? NO_LINE : `${file}:${line}`));
  const width = Math.max(...places.map((place) => place.length));
  const rows = lines.map((line, index) => {
    const share = `${((100 * line.gas) / (gas || 1)).toFixed(1)}%`;
    const source = printable(`${places[index].padEnd(width)}  ${line.text?.slice(0, MAX_TEXT_LENGTH) ?? ""}`);
    return `${mean(line.gas).padStart(11)}  ${share.padStart(6)}  ${source}`.trimEnd();
  });
  const title = styleText("bold", printable(`${contract} ${message}`));
  return [`${title}: ${mean(gas)} gas on average over ${count(calls, "call")}`, ...rows].join("\n");
}

function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}
