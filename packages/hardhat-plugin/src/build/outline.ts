/** The least of solc's syntax tree that Hardhat's EVM needs: which contracts and functions lie where. */
import type { Contract, FunctionOutline } from "@cbang/compiler";
import type { SolcPositions } from "./source-map.ts";

interface SourceUnit {
  readonly nodeType: "SourceUnit";
  readonly src: string;
  readonly nodes: object[];
}

/** By index into the compiler's list of files. */
export function sourceUnitsOf(positions: SolcPositions, contracts: readonly Contract[]): Map<number, SourceUnit> {
  const units = new Map<number, SourceUnit>(
    positions.files.map((file) => [file, { nodeType: "SourceUnit", src: positions.srcOfFile(file), nodes: [] }]),
  );
  contracts.forEach((contract, id) => {
    const { file, start, end } = contract.range;
    const members: object[] = [];
    for (const outline of contract.functions) {
      const { range } = outline;
      const isWithin = range.file === file && range.start >= start && range.end <= end;
      const definition = definitionOf(positions, contract, outline);
      // A handler of an included actor is needed twice: in the contract for its selector, and in its file for its lines.
      if (isWithin || outline.kind !== "function") members.push(definition);
      if (!isWithin) units.get(range.file)?.nodes.push({ ...definition, kind: "freeFunction", visibility: "internal" });
    }
    units.get(file)?.nodes.push({
      nodeType: "ContractDefinition",
      id,
      name: contract.name,
      contractKind: "contract",
      linearizedBaseContracts: [id],
      src: positions.srcOf(contract.range),
      nodes: members,
    });
  });
  return units;
}

function definitionOf(positions: SolcPositions, contract: Contract, outline: FunctionOutline): object {
  const { kind, range } = outline;
  const functionSelector = outline.selector?.slice(2);
  const name = abiNameOf(contract, outline);
  const type = kind === "handler" ? "function" : kind;
  const entries = contract.abi.filter((entry) => entry.type === type && (type !== "function" || entry.name === name));
  return {
    nodeType: "FunctionDefinition",
    name: kind === "handler" || kind === "function" ? name : "",
    kind: type,
    implemented: true,
    visibility: kind === "function" ? "internal" : "external",
    stateMutability: entries.some((entry) => entry.stateMutability === "payable") ? "payable" : "nonpayable",
    functionSelector,
    parameters: { parameters: [] },
    src: positions.srcOf(range),
  };
}

/** A handler goes by the name that its callers use. */
export function abiNameOf({ methodIdentifiers }: Contract, { name, selector }: FunctionOutline): string {
  const signature = Object.keys(methodIdentifiers).find((key) => `0x${methodIdentifiers[key]}` === selector);
  return signature?.split("(")[0] ?? name;
}
