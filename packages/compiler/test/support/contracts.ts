/** Compiles C! and talks to the result on the sandbox, with ethers doing the encoding. */
import { concat, Interface } from "ethers";
import type { CompileInput, Contract, Hex } from "../../src/api.ts";
import { compile } from "../../src/compile.ts";
import { Chain, type Receipt, type Transaction } from "../../src/sandbox/chain.ts";

export type Artifact = Pick<Contract, "abi" | "bytecode">;

/** The contracts by name. Any error is thrown, with its rendered message. */
export async function build(sources: string | CompileInput["sources"], settings: CompileInput["settings"] = {}) {
  const result = await compile({ sources: typeof sources === "string" ? { "main.cb": sources } : sources, settings });
  const errors = result.diagnostics.filter((diagnostic) => diagnostic.severity === "error");
  if (errors.length > 0) throw new Error(errors.map((error) => error.rendered).join("\n\n"));
  return Object.fromEntries(result.contracts.map((contract) => [contract.name, contract]));
}

export class Deployed {
  readonly chain: Chain;
  readonly address: Hex;
  readonly abi: Interface;

  constructor(chain: Chain, address: Hex, abi: Interface) {
    this.chain = chain;
    this.address = address;
    this.abi = abi;
  }

  /** The receipt, whatever the outcome. `name` is an ABI name or a whole signature. */
  send(name: string, args: unknown[] = [], transaction: Transaction = {}): Promise<Receipt> {
    return this.chain.call(this.address, this.abi.encodeFunctionData(name, args) as Hex, transaction);
  }

  /** The decoded reply: one value, or an array of several. A failure is thrown. */
  async call(name: string, args: unknown[] = [], transaction: Transaction = {}) {
    const receipt = await this.send(name, args, transaction);
    if (!receipt.success) throw new Error(`${name} fails with ${this.failureOf(receipt)}`);
    const outputs = this.abi.decodeFunctionResult(name, receipt.data).toArray(true);
    return outputs.length === 1 ? outputs[0] : outputs;
  }

  /** `Panic(17)`, `Error(why)`, `Low(1, 2)`, `0x` for no data; nothing after a success. */
  failureOf(receipt: Receipt): string | undefined {
    return receipt.success ? undefined : describeFailure(this.abi, receipt);
  }
}

export function describeFailure(abi: Interface, receipt: Receipt): string {
  try {
    const error = abi.parseError(receipt.data);
    return error ? `${error.name}(${error.args.join(", ")})` : receipt.data;
  } catch {
    return receipt.halt ?? receipt.data;
  }
}

export async function deploy(artifact: Artifact, args: unknown[] = [], options: Transaction & { chain?: Chain } = {}) {
  const chain = options.chain ?? (await Chain.create());
  const abi = new Interface(artifact.abi);
  const deployment = await chain.deploy(concat([artifact.bytecode, abi.encodeDeploy(args)]) as Hex, options);
  if (!deployment.success) throw new Error(`the constructor fails with ${describeFailure(abi, deployment)}`);
  return new Deployed(chain, deployment.address, abi);
}
