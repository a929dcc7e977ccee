// The same artifacts and the same steps, on two implementations of the EVM that share no code.
import { Common, Hardfork, Mainnet } from "@ethereumjs/common";
import { createEVM } from "@ethereumjs/evm";
import { createAccount, createAddressFromString } from "@ethereumjs/util";
import { expect } from "chai";
import { concat, getAddress, getBytes, hexlify, id, Interface, MaxUint256 } from "ethers";
import { artifacts, network } from "hardhat";

const ALICE = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266";
const BOB = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";

async function hardhatNetwork() {
  const { ethers } = await network.create();
  return {
    balanceOf: (address) => ethers.provider.getBalance(address),
    async run({ from, to, data, value }) {
      const signer = await ethers.getSigner(from);
      const output = await signer.call({ to, data, value }).catch((error) => ({ reverted: error.data }));
      if (typeof output !== "string") return output;
      const receipt = await (await signer.sendTransaction({ to, data, value })).wait();
      return { output, created: receipt.contractAddress };
    },
  };
}

async function ethereumJs() {
  const evm = await createEVM({ common: new Common({ chain: Mainnet, hardfork: Hardfork.Osaka }) });
  for (const address of [ALICE, BOB]) {
    await evm.stateManager.putAccount(createAddressFromString(address), createAccount({ balance: 10n ** 18n }));
  }
  return {
    balanceOf: async (address) => (await evm.stateManager.getAccount(createAddressFromString(address))).balance,
    async run({ from, to, data, value }) {
      const caller = createAddressFromString(from);
      const call = { caller, to: to && createAddressFromString(to), data: getBytes(data), value, gasLimit: 10n ** 7n };
      const { execResult, createdAddress } = await evm.runCall(call);
      await evm.journal.cleanup();
      evm.stateManager.originalStorageCache.clear();
      const output = hexlify(execResult.returnValue);
      if (execResult.exceptionError) return { reverted: output };
      return { output, created: createdAddress && getAddress(createdAddress.toString()) };
    },
  };
}

/** `send` gives the decoded reply, or the decoded error as text. */
async function deploy(chain, name, ...args) {
  const { abi, bytecode } = await artifacts.readArtifact(name);
  const coder = new Interface(abi);
  const { created } = await chain.run({ from: ALICE, data: concat([bytecode, coder.encodeDeploy(args)]), value: 0n });
  const encode = (message, ...values) => coder.encodeFunctionData(message, values);
  async function send(message, values = [], { from = ALICE, value = 0n } = {}) {
    const { output, reverted } = await chain.run({ from, to: created, data: encode(message, ...values), value });
    if (reverted === undefined) return coder.decodeFunctionResult(message, output).toArray()[0];
    const error = coder.parseError(reverted);
    return `${error.name}(${error.args.join(", ")})`;
  }
  return { address: created, encode, send };
}

for (const [name, start] of Object.entries({ "Hardhat's network": hardhatNetwork, "@ethereumjs/evm": ethereumJs })) {
  describe(`The examples on ${name}`, () => {
    it("Counter", async () => {
      const { send } = await deploy(await start(), "Counter");
      await send("increment");
      await send("incrementBy", [2]);
      expect(await send("incrementBy", [0])).to.equal("Error(the amount must be positive)");
      expect(await send("incrementBy", [MaxUint256])).to.equal("Panic(17)");
      expect(await send("count")).to.equal(3n);
    });

    it("Token", async () => {
      const { send } = await deploy(await start(), "Token");
      await send("mint", [ALICE, 100]);
      expect(await send("mint", [BOB, 1], { from: BOB })).to.equal(`NotOwner(${BOB})`);
      expect(await send("transfer", [BOB, 10])).to.equal(true);
      await send("approve", [BOB, 25]);
      expect(await send("transferFrom", [ALICE, BOB, 20], { from: BOB })).to.equal(true);
      expect(await send("transferFrom", [ALICE, BOB, 6], { from: BOB })).to.equal("InsufficientAllowance(5, 6)");
      await send("burn", [30]);
      expect(await send("balanceOf", [ALICE])).to.equal(40n);
      expect(await send("balanceOf", [BOB])).to.equal(30n);
      expect(await send("totalSupply")).to.equal(70n);
    });

    it("Vault, with a receiver that re-enters", async () => {
      const chain = await start();
      const vault = await deploy(chain, "Vault");
      await vault.send("deposit", [], { value: 100n });
      await vault.send("withdraw", [30]);
      expect(await vault.send("withdraw", [71])).to.equal("InsufficientBalance(70, 71)");

      const receiver = await deploy(chain, "ReentrantReceiver", vault.address);
      await receiver.send("forward", [vault.encode("deposit")], { value: 10n });
      await receiver.send("reenterWith", [vault.encode("withdraw", 4)]);
      await receiver.send("forward", [vault.encode("withdraw", 4)]);
      expect(await receiver.send("refusal")).to.equal(id("Reentrancy()").slice(0, 10));
      expect(await chain.balanceOf(vault.address)).to.equal(76n);
    });
  });
}
