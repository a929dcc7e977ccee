/** Explains failed requests: a revert gets its `.cb` lines, and a bad key, account or node gets named. */
import type { NetworkHooks } from "hardhat/types/hooks";
import type { NetworkConnection } from "hardhat/types/network";
import type { JsonRpcRequest } from "hardhat/types/providers";
import { CbangError } from "../error.ts";
import type { RevertError } from "../traces/annotate.ts";

/** Names the file that `cbang profile` gathers gas in. Test runners hand the environment on to their workers. */
export const PROFILE_VARIABLE = "CBANG_GAS_PROFILE";

const RUNS_CODE = new Set(["eth_call", "eth_estimateGas", "eth_sendTransaction", "eth_sendRawTransaction"]);
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const NO_FUNDS = /insufficient funds|doesn't have enough funds|gas required exceeds allowance/i;

const hooks: Partial<NetworkHooks> = {
  async onRequest(context, connection, request, next) {
    const response = await next(context, connection, request).catch(async (error: unknown) => {
      if (error instanceof Error && "solidityStack" in error && RUNS_CODE.has(request.method)) {
        const { annotateError } = await import("../traces/annotate.ts");
        await annotateError(context.artifacts, connection, request, error as RevertError);
      }
      throw transportFailure(connection, error) ?? (await malformedKey(connection, error)) ?? error;
    });
    const profileFile = process.env[PROFILE_VARIABLE];
    if (profileFile !== undefined && "result" in response && RUNS_CODE.has(request.method)) {
      const { recordGas } = await import("../profile/record.ts");
      await recordGas(context.artifacts, connection, request, response.result, profileFile);
    }
    if (!("error" in response && RUNS_CODE.has(request.method))) return response;

    const { message } = response.error;
    if (/revert/i.test(message)) {
      if (!(await isLocal(connection))) return response;
      const { annotateResponse } = await import("../traces/annotate.ts");
      return annotateResponse(context.artifacts, connection, request, response);
    }
    if (NO_FUNDS.test(message)) await refuseEmptyAccount(connection, request, message);
    return response;
  },
};

/** Hardhat explains a refused connection and a timeout, but takes any other failure of HTTP for a bug of its own. */
function transportFailure(
  { networkConfig, networkName }: NetworkConnection<string>,
  error: unknown,
): Error | undefined {
  if (networkConfig.type !== "http" || !(error instanceof Error) || error.name !== "UnknownError") return undefined;
  // The messages of the causes are left out, since a URL often holds a key.
  let reason = "the request failed";
  for (let cause = error.cause; cause instanceof Error; cause = cause.cause) {
    if ("statusCode" in cause) reason = `it answered with the HTTP status ${String(cause.statusCode)}`;
    else if ("code" in cause) reason = `the request failed with ${String(cause.code)}`;
  }
  return new CbangError(`Can't use the node of the network "${networkName}": ${reason}. Check its URL.`);
}

/** Hardhat checks that a key is hexadecimal, and leaves an empty or a short one to crash the library that signs. */
async function malformedKey(
  { networkConfig, networkName }: NetworkConnection<string>,
  error: unknown,
): Promise<Error | undefined> {
  const isCrash = error instanceof Error && ["Error", "RangeError", "TypeError"].includes(error.name);
  if (!isCrash || networkConfig.type !== "http" || !Array.isArray(networkConfig.accounts)) return undefined;
  for (const account of networkConfig.accounts) {
    const key = (await account.get()).trim();
    if (/^(0x)?[0-9a-f]{64}$/i.test(key)) continue;
    const origin = "name" in account ? ` in the configuration variable "${String(account.name)}"` : "";
    const fault = key === "" ? "is empty" : "does not have 64 hexadecimal digits";
    return new CbangError(`The private key of the network "${networkName}"${origin} ${fault}`);
  }
  return undefined;
}

/** Tracing is slow, and often paid for, on a provider's node. */
async function isLocal({ networkConfig }: NetworkConnection<string>): Promise<boolean> {
  return networkConfig.type !== "http" || LOOPBACK.test(new URL(await networkConfig.url.getUrl()).hostname);
}

async function refuseEmptyAccount(
  { provider, networkName }: NetworkConnection<string>,
  { params }: JsonRpcRequest,
  nodeMessage: string,
): Promise<void> {
  const from = (params as { from?: unknown }[])[0]?.from;
  if (typeof from !== "string") return;
  const balance = BigInt((await provider.request({ method: "eth_getBalance", params: [from, "latest"] })) as string);
  if (balance > 0n) return;
  throw new CbangError(
    `The account ${from} has no ether on the network "${networkName}". Fund it and try again.\n` +
      `The node said: ${nodeMessage}`,
  );
}

export default (): Promise<Partial<NetworkHooks>> => Promise.resolve(hooks);
