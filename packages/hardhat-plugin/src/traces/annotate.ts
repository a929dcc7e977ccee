/** Puts `.cb` lines into the error of a request that reverted. */
import type { ArtifactManager } from "hardhat/types/artifacts";
import type { NetworkConnection } from "hardhat/types/network";
import type { FailedJsonRpcResponse, JsonRpcRequest } from "hardhat/types/providers";
import { KnownCode } from "./known-code.ts";
import { failedCalls, type FailedCall } from "./replay.ts";
import { type Replayable, Tracer } from "./tracer.ts";

type Connection = NetworkConnection<string>;
type Failure = { readonly data?: unknown; readonly transactionHash?: string };

/** What Hardhat's in-process EVM throws. `solidityStack` holds the contract frames at the top of `stack`. */
export interface RevertError extends Error, Failure {
  solidityStack: string;
}

const INDENT = "\n    at ";
/** What Hardhat says of a bare `verify!`, and what it says of Solidity's bare `require`. */
const NOT_INFERRED = "Transaction reverted and Hardhat couldn't infer the reason.";
const NO_REASON = "Transaction reverted without a reason string";
const annotated = new WeakSet<Error>();

/** In process: replaces the C! frames that Hardhat guessed, which lack inlined helpers, and keeps its Solidity ones. */
export async function annotateError(
  artifacts: ArtifactManager,
  connection: Connection,
  request: JsonRpcRequest,
  error: RevertError,
): Promise<void> {
  // A failed send surfaces as the error of the gas estimate inside it, which has been here already.
  if (annotated.has(error)) return;
  annotated.add(error);
  const guessed = error.solidityStack.split("\n");
  if (guessed.every((frame) => frame.includes(".sol:"))) return;

  const calls = await locate(artifacts, connection, request, error);
  if (calls.length === 0) return;
  const frames = mergeFrames(calls, guessed);
  error.stack = error.stack?.replace(INDENT + guessed.join(INDENT), () => INDENT + frames.join(INDENT));
  error.solidityStack = frames.join("\n");
  if (error.message === NOT_INFERRED && calls[0].frames !== undefined && error.data === "0x") {
    error.stack = error.stack?.replace(NOT_INFERRED, NO_REASON);
    error.message = NO_REASON;
  }
}

/** Over HTTP: Hardhat makes the error from the response afterwards, so the frames go at the end of its message. */
export async function annotateResponse(
  artifacts: ArtifactManager,
  connection: Connection,
  request: JsonRpcRequest,
  response: FailedJsonRpcResponse,
): Promise<FailedJsonRpcResponse> {
  const { error } = response;
  const frames = mergeFrames(await locate(artifacts, connection, request, error), []);
  return { ...response, error: { ...error, message: [error.message, ...frames].join(INDENT) } };
}

async function locate(
  artifacts: ArtifactManager,
  connection: Connection,
  request: JsonRpcRequest,
  failure: Failure,
): Promise<FailedCall[]> {
  try {
    const known = await KnownCode.of(artifacts, connection);
    if (known.isEmpty) return [];
    const tracer = await Tracer.start(connection.provider, known, await replayOf(connection, request, failure));
    return await failedCalls(tracer, typeof failure.data === "string" ? failure.data : "0x");
  } catch {
    // Not every node has tracers, and the user's own error matters more than why it has no lines.
    return [];
  }
}

async function replayOf({ provider }: Connection, request: JsonRpcRequest, failure: Failure): Promise<Replayable> {
  const [subject, block] = request.params as unknown[];
  const isSigned = request.method === "eth_sendRawTransaction";
  const hash: unknown = isSigned
    ? await provider.request({ method: "web3_sha3", params: [subject] })
    : failure.transactionHash;
  if (typeof hash === "string") return { method: "debug_traceTransaction", params: [hash] };
  const defaultBlock = request.method === "eth_estimateGas" ? "pending" : "latest";
  return { method: "debug_traceCall", params: [{ ...(subject as object), nonce: undefined }, block ?? defaultBlock] };
}

/** Both lists alternate between stretches of C! and of other code; where they agree on those, each supplies its own. */
function mergeFrames(calls: readonly FailedCall[], guessed: readonly string[]): string[] {
  const others = stretches(guessed, (frame) => /\.cb(:\d+)?\)$/.test(frame)).filter(({ isCbang }) => !isCbang);
  const traced = stretches(calls, ({ frames }) => frames !== undefined);
  const agree = traced.filter(({ isCbang }) => !isCbang).length === others.length;
  return traced.flatMap(
    ({ isCbang, items }) =>
      (agree && !isCbang ? others.shift()?.items : undefined) ??
      items.flatMap(
        ({ frames, address }) =>
          frames?.map(({ name, file, line }) => `${name} (${file}:${line})`) ?? [
            `<contract> (${address ?? "being deployed"})`,
          ],
      ),
  );
}

function stretches<T>(list: readonly T[], isCbang: (item: T) => boolean): { isCbang: boolean; items: T[] }[] {
  const result: { isCbang: boolean; items: T[] }[] = [];
  for (const item of list) {
    const last = result.at(-1);
    if (last?.isCbang === isCbang(item)) last.items.push(item);
    else result.push({ isCbang: isCbang(item), items: [item] });
  }
  return result;
}
