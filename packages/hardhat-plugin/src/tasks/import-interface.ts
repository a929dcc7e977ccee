import { readFileSync } from "node:fs";
import path from "node:path";
import { AbiError, cbangInterface, interfaceNameFor, readAbi } from "@cbang/compiler";
import { reasonOf } from "@cbang/compiler/node";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { NewTaskActionFunction } from "hardhat/types/tasks";
import { buildContract } from "../build/build.ts";
import { refuseSourceFile } from "../build/project.ts";
import { CbangError } from "../error.ts";
import { deliver } from "./output.ts";

const CONTRACT_NAME = /^(.+\.(sol|cb):)?[\w$]+$/;

interface Arguments {
  readonly source: string;
  readonly name?: string;
  readonly out?: string;
}

const importInterface: NewTaskActionFunction<Arguments> = async ({ source, name, out }, hre) => {
  refuseSourceFile(source);
  const file = CONTRACT_NAME.test(source) ? await builtArtifact(hre, source) : source;
  try {
    const { abi, contractName } = readAbi(read(file));
    deliver(cbangInterface(abi, name ?? interfaceNameFor(contractName ?? path.parse(file).name)), out);
  } catch (error) {
    throw error instanceof AbiError ? new CbangError(`${source}: ${error.message}`) : error;
  }
};

/** The rest of the project's C! is not built: it may import the very file that we are about to write. */
async function builtArtifact(hre: HardhatRuntimeEnvironment, contract: string): Promise<string> {
  await buildContract(hre, contract);
  const roots = await hre.solidity.getRootFilePaths();
  const scopes = await Promise.all(roots.map((root) => hre.solidity.getScope(root)));
  const files = roots.filter((_, index) => scopes[index] === "contracts");
  if (files.length > 0) await hre.tasks.getTask("build").run({ files, quiet: true });
  await hre.artifacts.clearCache();
  return hre.artifacts.getArtifactPath(contract);
}

function read(file: string): Uint8Array {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new CbangError(`Can't read ${file}: ${reasonOf(error as Error)}`);
  }
}

export default importInterface;
