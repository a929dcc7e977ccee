import { expect } from "chai";
import { network } from "hardhat";

const { ethers, networkHelpers } = await network.create();
const [alice, bob] = await ethers.getSigners();

async function aliceDeposited100() {
  const vault = await ethers.deployContract("Vault");
  await vault.deposit({ value: 100 });
  return vault;
}

describe("Vault", () => {
  let vault;
  beforeEach(async () => (vault = await networkHelpers.loadFixture(aliceDeposited100)));

  it("credits each deposit to its sender", async () => {
    await vault.deposit({ value: 1 });
    await vault.connect(bob).deposit({ value: 7 });
    expect([await vault.balances(alice), await vault.balances(bob)]).to.eql([101n, 7n]);
  });

  it("pays out what is withdrawn", async () => {
    await expect(vault.withdraw(30)).to.changeEtherBalances(ethers, [vault, alice], [-30, 30]);
    expect(await vault.balances(alice)).to.equal(70);
  });

  it("pays nobody more than their balance", async () => {
    await expect(vault.withdraw(101)).to.be.revertedWithCustomError(vault, "InsufficientBalance").withArgs(100, 101);
    await expect(vault.connect(bob).withdraw(1)).to.be.revertedWithCustomError(vault, "InsufficientBalance");
  });

  it("takes ether only as a deposit", async () => {
    await expect(alice.sendTransaction({ to: vault, value: 1 })).to.be.revertedWithoutReason(ethers);
    const data = vault.interface.encodeFunctionData("withdraw", [0]);
    await expect(alice.sendTransaction({ to: vault, data, value: 1 })).to.be.revertedWithoutReason(ethers);
  });

  for (const [message, args] of [
    ["withdraw", [5]],
    ["deposit", []],
    ["balances", [alice.address]],
  ]) {
    it(`refuses a receiver that re-enters with ${message}`, async () => {
      const encode = (name, values) => vault.interface.encodeFunctionData(name, values);
      const receiver = await ethers.deployContract("ReentrantReceiver", [vault]);
      await receiver.forward(encode("deposit", []), { value: 10 });
      await receiver.reenterWith(encode(message, args));

      await expect(receiver.forward(encode("withdraw", [5]))).to.changeEtherBalances(
        ethers,
        [vault, receiver],
        [-5, 5],
      );
      expect(await receiver.reentered()).to.equal(false);
      expect(await receiver.refusal()).to.equal(ethers.id("Reentrancy()").slice(0, 10));
      expect(await vault.balances(receiver)).to.equal(5);
    });
  }
});
