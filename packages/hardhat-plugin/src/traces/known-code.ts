import { readFile } from "node:fs/promises";
import type { Artifact, ArtifactManager } from "hardhat/types/artifacts";
import { compareCode } from "../code.ts";
import type { FrameTable } from "./frame-table.ts";

type CodeKind = "bytecode" | "deployedBytecode";

type EvmOutput = Record<CodeKind, { readonly frames: FrameTable }> & {
  readonly methodIdentifiers: Readonly<Record<string, string>>;
};

interface BuildOutput {
  readonly output: { readonly contracts: Record<string, Record<string, { readonly evm: EvmOutput }>> };
}

/** The creation code or the deployed code of one of the project's C! contracts. */
export interface Code extends Pick<EvmOutput, "methodIdentifiers"> {
  /** `contracts/Vault.cb:Vault`. */
  readonly contract: string;
  readonly table: FrameTable;
}

const byConnection = new WeakMap<object, Promise<KnownCode>>();

/** Recognises the project's C! contracts by their code. */
export class KnownCode {
  readonly #manager: ArtifactManager;
  readonly #artifacts: readonly Artifact[];
  readonly #outputs = new Map<string, BuildOutput>();

  private constructor(manager: ArtifactManager, artifacts: readonly Artifact[]) {
    this.#manager = manager;
    this.#artifacts = artifacts;
  }

  /** The artifacts are read once for each connection. */
  static of(manager: ArtifactManager, connection: object): Promise<KnownCode> {
    const load = async (): Promise<KnownCode> => {
      const names = [...(await manager.getAllFullyQualifiedNames())].filter((name) => name.includes(".cb:"));
      return new KnownCode(manager, await Promise.all(names.map((name) => manager.readArtifact(name))));
    };
    const known = byConnection.get(connection) ?? load();
    byConnection.set(connection, known);
    return known;
  }

  get isEmpty(): boolean {
    return this.#artifacts.length === 0;
  }

  /** Creation code is followed by the constructor's arguments. */
  async find(kind: CodeKind, code: string): Promise<Code | undefined> {
    const artifact = this.#artifacts.find((candidate) =>
      kind === "bytecode"
        ? code.startsWith(candidate.bytecode)
        : code.length >= candidate.deployedBytecode.length && compareCode(candidate, code).same,
    );
    if (artifact?.buildInfoId === undefined || artifact.inputSourceName === undefined) return undefined;
    const { sourceName, inputSourceName, contractName } = artifact;
    const evm = (await this.#outputOf(artifact.buildInfoId))?.output.contracts[inputSourceName][contractName].evm;
    const contract = `${sourceName}:${contractName}`;
    return evm && { contract, table: evm[kind].frames, methodIdentifiers: evm.methodIdentifiers };
  }

  async #outputOf(id: string): Promise<BuildOutput | undefined> {
    if (!this.#outputs.has(id)) {
      const file = await this.#manager.getBuildInfoOutputPath(id);
      if (file !== undefined) this.#outputs.set(id, JSON.parse(await readFile(file, "utf8")) as BuildOutput);
    }
    return this.#outputs.get(id);
  }
}
