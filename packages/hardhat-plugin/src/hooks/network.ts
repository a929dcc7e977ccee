/** Explains failed requests: a revert gets its `.cb` lines, and a bad key, account or node gets named. */
import type { NetworkHooks } from "hardhat/types/hooks";
import type { NetworkConnection } from "hardhat/types/network";
import { CbangError } from "../error.ts";
import type { RevertError } from "../traces/annotate.ts";

/** Names the file that `cbang profile` gathers gas in. Test runners hand the environment on to their workers. */
export const PROFILE_VARIABLE = "CBANG_GAS_PROFILE";

const RUNS_CODE = new Set(["eth_call", "eth_estimateGas", "eth_sendTransaction", "eth_sendRawTransaction"]);
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const NO_FUNDS = /insufficient funds|doesn't have enough funds|gas required exceeds allowance/i;
const SECP256K1_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

const hooks: Partial<NetworkHooks> = {
  newConnection: (context, next) =>
    next(context).catch((error: unknown) => {
      const isNotHttp =
        error instanceof Error && error.name === "DispatcherError" && /URL protocol/.test(error.message);
      throw isNotHttp ? new CbangError("The network's URL must start with http:// or https://") : error;
    }),

  async onRequest(context, connection, request, next) {
    // Hardhat signs in place, and the request then no longer shows its sender.
    const sender = RUNS_CODE.has(request.method)
      ? (request.params as { from?: unknown }[] | undefined)?.[0]?.from
      : undefined;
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
    if (NO_FUNDS.test(message) && typeof sender === "string") await refuseEmptyAccount(connection, sender, message);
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

/** Hardhat checks that a key is hexadecimal, and leaves any other fault to crash the library that signs. */
async function malformedKey(
  { networkConfig, networkName }: NetworkConnection<string>,
  error: unknown,
): Promise<Error | undefined> {
  const isCrash = error instanceof Error && ["Error", "RangeError", "TypeError"].includes(error.name);
  if (!isCrash || networkConfig.type !== "http" || !Array.isArray(networkConfig.accounts)) return undefined;
  for (const account of networkConfig.accounts) {
    const fault = faultOfKey((await account.get()).trim());
    if (fault === undefined) continue;
    const origin = "name" in account ? ` in the configuration variable "${String(account.name)}"` : "";
    return new CbangError(`The private key of the network "${networkName}"${origin} ${fault}`);
  }
  return undefined;
}

function faultOfKey(key: string): string | undefined {
  if (key === "") return "is empty";
  if (!/^(0x)?[0-9a-f]{64}$/i.test(key)) return "does not have 64 hexadecimal digits";
  const value = BigInt(`0x${key.slice(-64)}`);
  return value === 0n || value >= SECP256K1_ORDER ? "is zero or too large to be a key" : undefined;
}

/** Tracing is slow, and often paid for, on a provider's node. */
async function isLocal({ networkConfig }: NetworkConnection<string>): Promise<boolean> {
  return networkConfig.type !== "http" || LOOPBACK.test(new URL(await networkConfig.url.getUrl()).hostname);
}

async function refuseEmptyAccount(
  { provider, networkName }: NetworkConnection<string>,
  from: string,
  nodeMessage: string,
): Promise<void> {
  const balance = BigInt((await provider.request({ method: "eth_getBalance", params: [from, "latest"] })) as string);
  if (balance > 0n) return;
  throw new CbangError(
    `The account ${from} has no ether on the network "${networkName}". Fund it and try again.\n` +
      `The node said: ${nodeMessage}`,
  );
}

export default (): Promise<Partial<NetworkHooks>> => Promise.resolve(hooks);
