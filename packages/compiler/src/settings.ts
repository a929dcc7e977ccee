import type { Settings } from "./api.ts";
import type { Problem } from "./diagnostics/problem.ts";
import type { Span } from "./diagnostics/span.ts";

export const DEFAULT_SETTINGS: Settings = {
  optimize: true,
  keepChecks: false,
  evmVersion: "osaka",
  proofBudget: 200_000,
  print: false,
};

const FLAG = { accepts: (value: unknown): boolean => typeof value === "boolean", help: "use true or false" };
const RULES: Record<keyof Settings, typeof FLAG> = {
  optimize: FLAG,
  keepChecks: FLAG,
  print: FLAG,
  evmVersion: {
    accepts: (value) => value === "cancun" || value === "prague" || value === "osaka",
    help: 'use "cancun", "prague" or "osaka"; older versions lack the transient storage that the lock needs',
  },
  proofBudget: {
    accepts: (value) => Number.isInteger(value) && Number(value) > 0 && Number(value) < 2 ** 32,
    help: "use a whole number above zero",
  },
};

/** Settings come from no file. */
export const NOWHERE: Span = { file: { path: "", text: "" }, start: 0, end: 0 };

export function resolveSettings(given: Partial<Settings> = {}): { settings: Settings; problems: Problem[] } {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  const problems = entries.flatMap(([key, value]): Problem[] => {
    const rule = Object.hasOwn(RULES, key) ? RULES[key as keyof Settings] : undefined;
    if (rule?.accepts(value)) return [];
    const message = rule
      ? `\`${key}\` can't be ${typeof value === "string" ? `"${value}"` : String(value)}`
      : `there is no setting \`${key}\``;
    return [
      {
        code: "invalid-setting",
        span: NOWHERE,
        message,
        help: rule?.help ?? `the settings are ${Object.keys(RULES).join(", ")}`,
      },
    ];
  });
  return { settings: { ...DEFAULT_SETTINGS, ...(problems.length > 0 ? {} : Object.fromEntries(entries)) }, problems };
}
