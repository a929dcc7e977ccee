import path from "node:path";
import { JsonRpcProvider } from "ethers";
import { Folder, REPOSITORY } from "./project.ts";

export const SEPOLIA = 11155111;

/** A second, independent node, on a free port of loopback. It has no accounts, so transactions must come signed. */
export async function startAnvil(chainId = SEPOLIA) {
  const command = path.join(REPOSITORY, "node_modules/@foundry-rs/anvil/bin.mjs");
  const args = ["--host", "127.0.0.1", "--port", "0", "--chain-id", `${chainId}`, "--accounts", "0"];
  const anvil = new Folder().start(process.execPath, [command, ...args], { TARGET_TOOL: "anvil" });
  const [, address] = await anvil.printed(/Listening on (\S+)\n/);
  const url = `http://${address}`;
  const provider = new JsonRpcProvider(url, chainId, { staticNetwork: true, cacheTimeout: -1, batchMaxCount: 1 });
  return {
    url,
    provider,
    fund: (account) => provider.send("anvil_setBalance", [account, "0x56bc75e2d63100000"]),
    stop: () => (provider.destroy(), anvil.stop()),
  };
}
