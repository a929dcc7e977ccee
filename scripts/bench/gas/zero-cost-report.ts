import { printTable, reportTarget } from "../table.ts";
import { measureZeroCost } from "../zero-cost.ts";

export async function reportZeroCost(): Promise<void> {
  const rows = await measureZeroCost();
  const [plain] = rows;
  const handlers = Object.keys(plain.gas);
  printTable(
    "Types that cost nothing",
    ["Written with", ...handlers, "Bytes"],
    rows.map(({ variant, gas, bytes }) => [variant, ...handlers.map((name) => gas[name]), bytes]),
  );
  const dearer = rows.filter(({ gas }) => handlers.some((name) => gas[name] > plain.gas[name]));
  reportTarget(
    "none costs more gas than the plain code",
    dearer.map(({ variant }) => variant),
  );
}
