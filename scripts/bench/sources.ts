/** The C! side of the benchmark, built as a user would build it. */
import fs from "node:fs";
import path from "node:path";
import type { CompileInput, Contract } from "../../packages/compiler/src/api.ts";
import { compile } from "../../packages/compiler/src/compile.ts";

export type Artifact = Pick<Contract, "abi" | "bytecode" | "deployedBytecode">;

export const REPOSITORY = path.resolve(import.meta.dirname, "../..");

export const readRepositoryFile = (file: string): string => fs.readFileSync(path.join(REPOSITORY, file), "utf8");

export const inputOf = (file: string): CompileInput => ({
  sources: { [path.basename(file)]: readRepositoryFile(file) },
});

export const sizeOf = ({ deployedBytecode }: Artifact): number => (deployedBytecode.length - 2) / 2;

export async function buildCbang(input: CompileInput): Promise<Contract[]> {
  const { contracts, diagnostics } = await compile(input);
  if (contracts.length === 0) throw new Error(diagnostics.map(({ rendered }) => rendered).join("\n\n"));
  return contracts;
}
