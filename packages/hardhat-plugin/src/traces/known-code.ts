import { readFile } from "node:fs/promises";
import type { Artifact, ArtifactManager } from "hardhat/types/artifacts";
import { compareCode } from "../code.ts";
import type { FrameTable } from "./frame-table.ts";

type CodeKind = "bytecode" | "deployedBytecode";

interface BuildOutput {
  readonly output: {
    readonly contracts: Record<string, Record<string, { evm: Record<CodeKind, { frames: FrameTable }> }>>;
  };
}

/** Recognises the project's C! contracts by their code. */
export class KnownCode {
  readonly #manager: ArtifactManager;
  readonly #artifacts: readonly Artifact[];
  readonly #outputs = new Map<string, BuildOutput>();

  private constructor(manager: ArtifactManager, artifacts: readonly Artifact[]) {
    this.#manager = manager;
    this.#artifacts = artifacts;
  }

  static async load(manager: ArtifactManager): Promise<KnownCode> {
    const names = [...(await manager.getAllFullyQualifiedNames())].filter((name) => name.includes(".cb:"));
    return new KnownCode(manager, await Promise.all(names.map((name) => manager.readArtifact(name))));
  }

  get isEmpty(): boolean {
    return this.#artifacts.length === 0;
  }

  /** Creation code is followed by the constructor's arguments. */
  async framesOf(kind: CodeKind, code: string): Promise<FrameTable | undefined> {
    const artifact = this.#artifacts.find((candidate) =>
      kind === "bytecode"
        ? code.startsWith(candidate.bytecode)
        : code.length === candidate.deployedBytecode.length && compareCode(candidate, code).same,
    );
    if (artifact?.buildInfoId === undefined || artifact.inputSourceName === undefined) return undefined;
    const output = await this.#outputOf(artifact.buildInfoId);
    return output?.output.contracts[artifact.inputSourceName][artifact.contractName].evm[kind].frames;
  }

  async #outputOf(id: string): Promise<BuildOutput | undefined> {
    if (!this.#outputs.has(id)) {
      const file = await this.#manager.getBuildInfoOutputPath(id);
      if (file !== undefined) this.#outputs.set(id, JSON.parse(await readFile(file, "utf8")) as BuildOutput);
    }
    return this.#outputs.get(id);
  }
}
