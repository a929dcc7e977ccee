/** Builds the peers with solc-js. That is slow, so outputs are kept, under a hash of all that they depend on. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { AbiEntry, Hex } from "../../packages/compiler/src/api.ts";
import { type Artifact, readRepositoryFile, REPOSITORY } from "./sources.ts";

interface Solc {
  compile(input: string, callbacks: { import(file: string): { contents: string } }): string;
}

interface Output {
  readonly errors?: readonly { severity: string; formattedMessage: string }[];
  readonly contracts: Record<
    string,
    Record<string, { abi: AbiEntry[]; evm: Record<"bytecode" | "deployedBytecode", { object: string }> }>
  >;
}

const CACHE = path.join(REPOSITORY, "node_modules/.cache/cbang-bench");
export const OPTIMIZER = { enabled: true, runs: 1_000_000 };

const installedVersions = (): string[] =>
  ["solc", "@openzeppelin/contracts", "solmate", "solady"].map(
    (name) => (JSON.parse(readRepositoryFile(`node_modules/${name}/package.json`)) as { version: string }).version,
  );

function inputFor(file: string, contract: string, viaIR: boolean): string {
  const outputSelection = { "main.sol": { [contract]: ["abi", "evm.bytecode.object", "evm.deployedBytecode.object"] } };
  return JSON.stringify({
    language: "Solidity",
    sources: { "main.sol": { content: readRepositoryFile(`scripts/bench/peers/${file}`) } },
    // C! appends no metadata, so solc's is left out of its sizes.
    settings: { viaIR, optimizer: OPTIMIZER, evmVersion: "osaka", metadata: { appendCBOR: false }, outputSelection },
  });
}

/** Always runs the compiler. */
export function compileSolidity(file: string, contract: string, viaIR: boolean): Artifact {
  const solc = createRequire(import.meta.url)("solc") as Solc;
  const fromNpm = (name: string) => ({ contents: readRepositoryFile(`node_modules/${name}`) });
  const output = JSON.parse(solc.compile(inputFor(file, contract, viaIR), { import: fromNpm })) as Output;
  const errors = (output.errors ?? []).filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new Error(errors.map((error) => error.formattedMessage).join("\n"));
  const { abi, evm } = output.contracts["main.sol"][contract];
  const hex = (code: { object: string }): Hex => `0x${code.object}`;
  return { abi, bytecode: hex(evm.bytecode), deployedBytecode: hex(evm.deployedBytecode) };
}

export function buildSolidity(file: string, contract: string, viaIR: boolean): Artifact {
  const key = createHash("sha256").update(inputFor(file, contract, viaIR) + installedVersions().join());
  const kept = path.join(CACHE, `${key.digest("hex")}.json`);
  if (fs.existsSync(kept)) return JSON.parse(fs.readFileSync(kept, "utf8")) as Artifact;
  const artifact = compileSolidity(file, contract, viaIR);
  fs.mkdirSync(CACHE, { recursive: true });
  fs.writeFileSync(kept, JSON.stringify(artifact));
  return artifact;
}
