/** Gathers samples in a file, one a line, since tests may run in several processes. */
import { appendFileSync, readFileSync } from "node:fs";
import type { ArtifactManager } from "hardhat/types/artifacts";
import type { NetworkConnection } from "hardhat/types/network";
import type { JsonRpcRequest } from "hardhat/types/providers";
import { CbangError } from "../error.ts";
import { KnownCode } from "../traces/known-code.ts";
import { type Replayable, Tracer } from "../traces/tracer.ts";
import { type Sample, samplesOf } from "./measure.ts";

export async function measure(
  artifacts: ArtifactManager,
  connection: NetworkConnection<string>,
  replay: Replayable,
): Promise<Sample[]> {
  try {
    return await samplesOf(await Tracer.start(connection.provider, await KnownCode.of(artifacts, connection), replay));
  } catch (error) {
    throw new CbangError(`Can't trace on the network "${connection.networkName}": ${(error as Error).message}`);
  }
}

/** `result` is the node's answer to `request`, which succeeded. */
export async function recordGas(
  artifacts: ArtifactManager,
  connection: NetworkConnection<string>,
  { method, params }: JsonRpcRequest,
  result: unknown,
  file: string,
): Promise<void> {
  let replay: Replayable;
  if (method === "eth_call") {
    const [call, block = "latest"] = params as unknown[];
    replay = { method: "debug_traceCall", params: [call, block] };
  } else {
    if (method === "eth_estimateGas") return;
    // Without automining there is nothing to trace yet.
    if ((await connection.provider.request({ method: "eth_getTransactionReceipt", params: [result] })) === null) return;
    replay = { method: "debug_traceTransaction", params: [result as string] };
  }
  const samples = await measure(artifacts, connection, replay);
  appendFileSync(file, samples.map((sample) => `${JSON.stringify(sample)}\n`).join(""));
}

export function readSamples(file: string): Sample[] {
  const lines = readFileSync(file, "utf8").split("\n").slice(0, -1);
  return lines.map((line) => JSON.parse(line) as Sample);
}
