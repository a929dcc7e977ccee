/** Wraps plain `hardhat test`, which writes Solidity's coverage last: ours is added to that file afterwards. */
import { appendFileSync } from "node:fs";
import path from "node:path";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { TaskOverrideActionFunction } from "hardhat/types/tasks";

/** The runtimes that are running all their test runners, and what ours has left for the end. */
export const wholeRuns = new WeakMap<HardhatRuntimeEnvironment, { lcov?: string }>();

export function lcovFile({ config }: HardhatRuntimeEnvironment): string {
  return path.join(config.paths.root, "coverage", "lcov.info");
}

const testAll: TaskOverrideActionFunction = async (args, hre, runSuper) => {
  const run: { lcov?: string } = {};
  wholeRuns.set(hre, run);
  const result: unknown = await runSuper(args).finally(() => wholeRuns.delete(hre));
  if (run.lcov !== undefined) {
    appendFileSync(lcovFile(hre), run.lcov);
    console.log(`Added the C! tests' coverage to ${path.relative(".", lcovFile(hre))}`);
  }
  return result;
};

export default testAll;
