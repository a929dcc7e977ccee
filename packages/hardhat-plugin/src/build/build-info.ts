/**
 * Build info in solc's format. Hardhat's EVM reads it to decode custom errors, to name calls in logs and gas
 * statistics, and to show source lines in Solidity tests. It accepts no other format, so we pass for a solc.
 */
import type { CompileResult, Contract, Hex, InstructionOrigin, Settings } from "@cbang/compiler";
import { frameTableOf } from "./frames.ts";
import { sourceUnitsOf } from "./outline.ts";
import type { Project, Source } from "./project.ts";
import { SolcPositions } from "./source-map.ts";
import { toolchain } from "./toolchain.ts";

const SOLC_VERSION = "0.8.30";

export interface BuiltFile {
  readonly project: Project;
  readonly source: Source;
  readonly result: CompileResult;
  readonly settings: Partial<Settings>;
  /** A hash of all that the output depends on. */
  readonly id: string;
  /** The paths of the file and of all that it imports. */
  readonly inputs: readonly string[];
}

export function buildInfoOf(
  built: BuiltFile,
  contracts: readonly Contract[],
): { id: string; input: object; output: object } {
  const { project, source, result, settings } = built;
  const id = `solc-${SOLC_VERSION.replaceAll(".", "_")}-cbang-${built.id}`;
  const positions = new SolcPositions(result.files, filesOf(built, contracts));
  const units = sourceUnitsOf(positions, contracts);
  const byInputName = <T>(valueOf: (file: number) => T): Record<string, T> =>
    Object.fromEntries(positions.files.map((file) => [project.inputNameOf(result.files[file].path), valueOf(file)]));

  const outputOf = (contract: Contract): object => {
    const frames = (origins: readonly InstructionOrigin[]): object =>
      frameTableOf(contract, origins, result.files, (sourcePath) => project.displayNameOf(sourcePath));
    const code = (bytecode: Hex, origins: readonly InstructionOrigin[]): object => ({
      object: bytecode.slice(2),
      opcodes: "",
      sourceMap: positions.sourceMapOf(origins),
      linkReferences: {},
      frames: frames(origins),
    });
    const { abi, storageLayout, userdoc, devdoc, methodIdentifiers, immutableReferences } = contract;
    const bytecode = code(contract.bytecode, contract.origins);
    const deployedBytecode = { ...code(contract.deployedBytecode, contract.deployedOrigins), immutableReferences };
    return { abi, storageLayout, userdoc, devdoc, evm: { bytecode, deployedBytecode, methodIdentifiers } };
  };

  const inputName = project.inputNameOf(source.path);
  return {
    id,
    input: {
      _format: "hh3-sol-build-info-1",
      id,
      solcVersion: SOLC_VERSION,
      solcLongVersion: `${SOLC_VERSION}+cbang.${toolchain().version}`,
      compilerType: "cbang",
      userSourceNameMap: { [source.sourceName]: inputName },
      input: {
        language: "C!",
        sources: byInputName((file) => ({ content: result.files[file].text })),
        settings: { cbang: settings, outputSelection: {} },
      },
    },
    output: {
      _format: "hh3-sol-build-info-output-1",
      id,
      output: {
        sources: byInputName((file) => ({ id: positions.idOf(file), ast: units.get(file) })),
        contracts: {
          [inputName]: Object.fromEntries(contracts.map((contract) => [contract.name, outputOf(contract)])),
        },
      },
    },
  };
}

/** What the file imports, and what its code comes from without an import, such as the prelude. */
function filesOf({ result, inputs }: BuiltFile, contracts: readonly Contract[]): number[] {
  const files = new Set(inputs.map((input) => result.files.findIndex(({ path }) => path === input)));
  files.delete(-1);
  for (const { origins, deployedOrigins, functions } of contracts) {
    for (const { range } of [...functions, ...origins, ...deployedOrigins]) if (range) files.add(range.file);
  }
  return [...files];
}
