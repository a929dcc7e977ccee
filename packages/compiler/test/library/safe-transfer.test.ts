import { expect } from "chai";
import { concat, getAddress, id, Interface, toBeHex } from "ethers";
import { deploy } from "../support/contracts.ts";
import { alice, bob, contractsOf } from "./support.ts";

const word = (number) => toBeHex(number, 32);
const CALLS = { transfer: [bob, 5n], transferFrom: [alice, bob, 5n], approve: [bob, 5n] };

describe("safe_transfer, safe_transfer_from and force_approve", () => {
  let mover;
  before(async () => (mover = await deploy((await contractsOf("functions.cb")).Mover)));
  const peer = (name, ...args) => deploy(contractsOf("Peers.sol")[name], args, { chain: mover.chain });

  for (const [name, args] of Object.entries(CALLS)) {
    const outcome = async (address) => mover.failureOf(await mover.send(name, [address, ...args]));

    it(`${name} sends ERC-20's calldata, and accepts true or no reply`, async () => {
      const calldata = new Interface(contractsOf("Peers.sol").Fungible.abi).encodeFunctionData(name, args);
      for (const reply of [word(1), "0x", concat([word(1), word(9)])]) {
        const token = await peer("CannedToken", reply, false);
        const { success, logs } = await mover.send(name, [token.address, ...args]);
        expect(success).to.equal(true);
        expect(logs.map((log) => token.abi.parseLog(log).args[0])).to.eql([calldata]);
      }
    });

    it(`${name} refuses false, a strange reply and an address without code`, async () => {
      const tokens = [alice];
      for (const reply of [word(0), word(2), "0x01"]) tokens.push((await peer("CannedToken", reply, false)).address);
      for (const token of tokens)
        expect(await outcome(token)).to.equal(`SafeERC20FailedOperation(${getAddress(token)})`);
    });

    it(`${name} passes a revert on`, async () => {
      for (const reason of [id("why"), "0x"])
        expect(await outcome((await peer("CannedToken", reason, true)).address)).to.equal(reason);
    });
  }

  it("force_approve goes by way of zero where a token demands it", async () => {
    const token = await peer("StrictApprover");
    for (const value of [5n, 7n]) {
      await mover.call("approve", [token.address, bob, value]);
      expect(await token.call("allowed")).to.equal(value);
    }
  });
});
