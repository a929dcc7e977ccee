import { expect } from "chai";
import { id, Wallet } from "ethers";
import { startAnvil } from "./support/anvil.ts";
import { Project, rejectionOf } from "./support/project.ts";

describe("a transaction that can't be sent", () => {
  const { address, privateKey } = new Wallet(id("penniless"));
  let anvil;
  before(async () => (anvil = await startAnvil()));
  after(() => anvil?.stop());

  /** Its gas is given, so that the node refuses the signed transaction and not an estimate. */
  async function send(url, key) {
    const hre = await new Project().runtime({ networks: { tested: { type: "http", url, accounts: [key] } } });
    const connection = await hre.network.create("tested");
    const params = [{ from: address, to: address, gas: "0x5208" }];
    return connection.provider.request({ method: "eth_sendTransaction", params }).finally(() => connection.close());
  }

  it("names an empty account", async () => {
    const { message } = await rejectionOf(send(anvil.url, privateKey));
    expect(message).to.include(`The account ${address} has no ether on the network "tested"`);
  });

  it("names a key that is only a placeholder", async () => {
    for (const digit of "0f") {
      const { message } = await rejectionOf(send(anvil.url, `0x${digit.repeat(64)}`));
      expect(message).to.equal('The private key of the network "tested" is zero or too large to be a key');
    }
  });

  it("names a URL that is not HTTP", async () => {
    const { message } = await rejectionOf(send(anvil.url.replace("http", "ws"), privateKey));
    expect(message).to.equal("The network's URL must start with http:// or https://");
  });
});
