import { expect } from "chai";
import { network } from "hardhat";

const { ethers, networkHelpers } = await network.create();
const [alice, bob, carol, dave] = await ethers.getSigners();

async function twoOfThree() {
  const wallet = await ethers.deployContract("MultiSig", [[alice, bob, carol], 2]);
  await alice.sendTransaction({ to: wallet, value: 100 });
  return wallet;
}

describe("MultiSig", () => {
  let wallet;
  beforeEach(async () => (wallet = await networkHelpers.loadFixture(twoOfThree)));

  async function agree(to, value, data = "0x") {
    const id = await wallet.proposalCount();
    await wallet.submit(to, value, data);
    await wallet.connect(bob).confirm(id);
    return id;
  }
  const agreeOn = (target, name, ...args) => agree(target, 0, target.interface.encodeFunctionData(name, args));

  it("pays ether", async () => {
    await expect(wallet.execute(await agree(dave, 40))).to.changeEtherBalances(ethers, [wallet, dave], [-40, 40]);
  });

  it("owns a token, and mints it", async () => {
    const gold = await ethers.deployContract("Gold");
    await gold.transferOwnership(wallet);
    await wallet.execute(await agreeOn(gold, "acceptOwnership"));
    await expect(wallet.execute(await agreeOn(gold, "mint", dave.address, 5))).to.changeTokenBalance(
      ethers,
      gold,
      dave,
      5,
    );
  });

  it("passes on a call's revert, and keeps the proposal pending", async () => {
    const gold = await ethers.deployContract("Gold");
    const id = await agreeOn(gold, "transfer", dave.address, 5);
    await expect(wallet.execute(id)).to.be.revertedWithCustomError(gold, "ERC20InsufficientBalance");
    await gold.mint(wallet, 5);
    await expect(wallet.execute(id)).to.emit(wallet, "Executed").withArgs(id);
  });

  it("does not count a revoked confirmation", async () => {
    const id = await agree(dave, 1);
    await wallet.connect(bob).revoke(id);
    await expect(wallet.execute(id)).to.be.revertedWithCustomError(wallet, "TooFewConfirmations").withArgs(1, 2);
  });

  it("changes its own owners and threshold, but never to one that can't be met", async () => {
    await wallet.execute(await agreeOn(wallet, "addOwner", dave.address));
    expect(await wallet.getOwners()).to.have.length(4);
    const tooHigh = wallet.execute(await agreeOn(wallet, "setThreshold", 5));
    await expect(tooHigh).to.be.revertedWithCustomError(wallet, "InvalidThreshold").withArgs(5, 4);
    await wallet.execute(await agreeOn(wallet, "setThreshold", 4));
    expect(await wallet.threshold()).to.equal(4);
  });

  it("refuses an owner who is listed twice", async () => {
    const deployment = ethers.deployContract("MultiSig", [[alice, alice], 2]);
    await expect(deployment).to.be.revertedWithCustomError(wallet, "InvalidOwner").withArgs(alice);
  });
});
