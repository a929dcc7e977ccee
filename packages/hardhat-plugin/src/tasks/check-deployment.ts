/** Compiles from the source, never trusting an artifact, and compares the result with the code on the chain. */
import type { Contract } from "@cbang/compiler";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { NewTaskActionFunction } from "hardhat/types/tasks";
import { compileSources, report } from "../build/compiler.ts";
import { Project } from "../build/project.ts";
import { compareCode } from "../code.ts";
import { CbangError } from "../error.ts";

interface Arguments {
  readonly contract: string;
  readonly address: string;
}

const checkDeployment: NewTaskActionFunction<Arguments> = async ({ contract, address }, hre) => {
  if (!/^0x[0-9a-f]{40}$/i.test(address)) {
    throw new CbangError("The address must be 0x followed by 40 hexadecimal digits");
  }
  const { code, network } = await fetchCode(hre, address);
  const place = `${address} on the network "${network}"`;
  if (code === "0x") throw new CbangError(`There is no contract at ${place}`);

  // Ignition deploys the production profile, and a script the default one.
  const chosen = hre.globalOptions.buildProfile as string | undefined;
  const project = new Project(hre.config);
  let difference: string | undefined;
  for (const profile of chosen === undefined ? ["production", "default"] : [chosen]) {
    const built = await rebuild(project, contract, profile);
    const comparison = compareCode(built, code);
    if (comparison.same) {
      const name = `${project.displayNameOf(built.file)}:${built.name}`;
      console.log(`The code at ${place} matches ${name}, built with the ${profile} profile.`);
      for (const [immutable, value] of Object.entries(comparison.immutables)) console.log(`  ${immutable} = ${value}`);
      return;
    }
    difference ??=
      `The chain has ${code.length / 2 - 1} bytes and the build ${built.deployedBytecode.length / 2 - 1}; ` +
      `they first differ at byte ${comparison.firstDifference}.`;
  }
  throw new CbangError(
    `The code at ${place} does not match ${contract}. ${difference}\n` +
      "It was built from other source, with other settings or by another version of the compiler.",
  );
};

async function fetchCode(hre: HardhatRuntimeEnvironment, address: string): Promise<{ code: string; network: string }> {
  const name = (hre.globalOptions.network as string | undefined) ?? "default";
  // Reading code takes no key, so whoever checks a deployment needs none.
  const isRemote = Object.hasOwn(hre.config.networks, name) && hre.config.networks[name].type === "http";
  const connection = await hre.network.create({
    network: name,
    override: isRemote ? { accounts: "remote" } : undefined,
  });
  try {
    const code = (await connection.provider.request({ method: "eth_getCode", params: [address, "latest"] })) as string;
    return { code, network: name };
  } finally {
    await connection.close();
  }
}

async function rebuild(project: Project, contract: string, profile: string): Promise<Contract> {
  const name = contract.slice(contract.lastIndexOf(":") + 1);
  const { diagnostics, contracts, files } = await compileSources(project, project.sourcesOf(contract), { profile });
  await report(project, { files, diagnostics: diagnostics.filter(({ severity }) => severity === "error") });

  const found = contracts.filter((candidate) => candidate.name === name);
  if (found.length === 1) return found[0];
  if (found.length === 0) throw new CbangError(`This project has no C! contract ${contract}`);
  const choices = found.map(({ file }) => `${project.displayNameOf(file)}:${name}`);
  throw new CbangError(`Several contracts are called ${name}. Name one of them: ${choices.join(", ")}`);
}

export default checkDeployment;
