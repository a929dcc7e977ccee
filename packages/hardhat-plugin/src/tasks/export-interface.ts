import { type AbiEntry, AbiError, solidityInterface } from "@cbang/compiler";
import type { NewTaskActionFunction } from "hardhat/types/tasks";
import { build } from "../build/build.ts";
import { profileOf } from "../build/compiler.ts";
import { Project } from "../build/project.ts";
import { CbangError } from "../error.ts";
import { deliver } from "./output.ts";

interface Arguments {
  readonly contract: string;
  readonly name?: string;
  readonly out?: string;
}

const exportInterface: NewTaskActionFunction<Arguments> = async ({ contract, name, out }, hre) => {
  // Nothing else is built: it may need the very file that we are about to write, or one that `import-interface` will.
  const files = new Project(hre.config).sourcesOf(contract).map(({ file }) => file);
  await build(hre, { profile: profileOf(hre), quiet: true }, files);
  const { abi, contractName } = await hre.artifacts.readArtifact(contract);
  try {
    deliver(solidityInterface(abi as AbiEntry[], name ?? `I${contractName}`), out);
  } catch (error) {
    throw error instanceof AbiError ? new CbangError(error.message) : error;
  }
};

export default exportInterface;
