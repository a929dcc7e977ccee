import { type AbiEntry, AbiError, solidityInterface } from "@cbang/compiler";
import type { NewTaskActionFunction } from "hardhat/types/tasks";
import { buildContract } from "../build/build.ts";
import { CbangError } from "../error.ts";
import { deliver } from "./output.ts";

interface Arguments {
  readonly contract: string;
  readonly name?: string;
  readonly out?: string;
}

const exportInterface: NewTaskActionFunction<Arguments> = async ({ contract, name, out }, hre) => {
  await buildContract(hre, contract);
  const { abi, contractName } = await hre.artifacts.readArtifact(contract);
  try {
    deliver(solidityInterface(abi as AbiEntry[], name ?? `I${contractName}`), out);
  } catch (error) {
    throw error instanceof AbiError ? new CbangError(error.message) : error;
  }
};

export default exportInterface;
