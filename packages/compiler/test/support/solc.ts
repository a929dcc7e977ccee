import { readFileSync } from "node:fs";
import solc from "solc";

const fromNpm = (path: string) => ({ contents: readFileSync(new URL(import.meta.resolve(path)), "utf8") });

/** The contracts of one Solidity file by name, each with its `abi`, `bytecode` and `storageLayout`. */
export function buildSolidity(content: string, settings = {}) {
  const outputSelection = { "*": { "*": ["abi", "evm.bytecode.object", "storageLayout"] } };
  const input = {
    language: "Solidity",
    sources: { "main.sol": { content } },
    settings: { evmVersion: "osaka", outputSelection, ...settings },
  };
  const output = JSON.parse(solc.compile(JSON.stringify(input), { import: fromNpm }));
  const errors = (output.errors ?? []).filter((error) => error.severity === "error");
  if (errors.length > 0) throw new Error(errors.map((error) => error.formattedMessage).join("\n"));
  return Object.fromEntries(
    Object.entries(output.contracts["main.sol"]).map(([name, { abi, evm, storageLayout }]) => [
      name,
      { abi, bytecode: `0x${evm.bytecode.object}`, storageLayout },
    ]),
  );
}
