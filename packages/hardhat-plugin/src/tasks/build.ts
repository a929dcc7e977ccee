import path from "node:path";
import { statOf } from "@cbang/compiler/node";
import type { TaskOverrideActionFunction } from "hardhat/types/tasks";
import { build } from "../build/build.ts";
import { profileOf } from "../build/compiler.ts";
import { isCbangFile } from "../build/project.ts";
import { CbangError } from "../error.ts";

interface BuildArguments {
  readonly files: string[];
  readonly force: boolean;
  readonly quiet: boolean;
  readonly defaultBuildProfile: string;
  readonly noContracts: boolean;
}

/** `compile`, `test`, `run` and Ignition all pass through here. Files that are named are built by the Solidity hook. */
const buildTask: TaskOverrideActionFunction = async (args, hre, runSuper) => {
  const { files, force, quiet, defaultBuildProfile, noContracts } = args as BuildArguments;
  const profile = profileOf(hre, defaultBuildProfile);

  // Hardhat would take it for Solidity, and download solc before it found out.
  const stray = files.find((file) => !/^npm:|\.(sol|cb)$/.test(file) && !statOf(file)?.isFile());
  if (stray !== undefined) throw new CbangError(`${stray} is not a source file: name .cb and .sol files, or none`);

  // A Solidity test can deploy any C! contract by its name, without importing it.
  const scopes = await Promise.all(files.map((file) => hre.solidity.getScope(path.resolve(file))));
  const wantsAll = files.length === 0 || (scopes.includes("tests") && !files.some(isCbangFile));
  if (wantsAll && !noContracts) await build(hre, { profile, quiet, force: force && files.length === 0 });

  return (await runSuper(args)) as unknown;
};

export default buildTask;
