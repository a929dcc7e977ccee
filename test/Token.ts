import { expect } from "chai";
import { network } from "hardhat";

const { ethers, networkHelpers } = await network.create();
const { MaxUint256, ZeroAddress } = ethers;
const [owner, alice, bob] = await ethers.getSigners();

async function aliceHolds100() {
  const token = await ethers.deployContract("Token");
  await token.mint(alice, 100);
  return token;
}

describe("Token", () => {
  let token;
  beforeEach(async () => (token = await networkHelpers.loadFixture(aliceHolds100)));

  it("has ERC-20's metadata", async () => {
    expect([await token.name(), await token.symbol(), await token.decimals()]).to.eql(["Example Token", "EXT", 18n]);
  });

  it("lets its deployer mint, and nobody else", async () => {
    expect(await token.owner()).to.equal(owner);
    await expect(token.mint(bob, 5)).to.emit(token, "Transfer").withArgs(ZeroAddress, bob, 5);
    expect(await token.totalSupply()).to.equal(105);
    await expect(token.connect(bob).mint(bob, 5)).to.be.revertedWithCustomError(token, "NotOwner").withArgs(bob);
  });

  it("never mints past the largest supply", async () => {
    await expect(token.mint(bob, MaxUint256 - 99n)).to.be.revertedWithPanic(0x11);
  });

  it("transfers", async () => {
    expect(await token.connect(alice).transfer.staticCall(bob, 30)).to.equal(true);
    const transfer = token.connect(alice).transfer(bob, 30);
    await expect(transfer).to.emit(token, "Transfer").withArgs(alice, bob, 30);
    await expect(transfer).to.changeTokenBalances(ethers, token, [alice, bob], [-30, 30]);
  });

  it("leaves the balance of one who pays herself", async () => {
    await token.connect(alice).transfer(alice, 30);
    expect(await token.balanceOf(alice)).to.equal(100);
  });

  it("refuses a transfer of more than the balance", async () => {
    await expect(token.connect(alice).transfer(bob, 101))
      .to.be.revertedWithCustomError(token, "InsufficientBalance")
      .withArgs(100, 101);
  });

  it("uses up an allowance", async () => {
    await expect(token.connect(alice).approve(bob, 50)).to.emit(token, "Approval").withArgs(alice, bob, 50);
    await token.connect(bob).transferFrom(alice, owner, 20);
    expect([await token.allowance(alice, bob), await token.balanceOf(owner)]).to.eql([30n, 20n]);
    await expect(token.connect(bob).transferFrom(alice, owner, 31))
      .to.be.revertedWithCustomError(token, "InsufficientAllowance")
      .withArgs(30, 31);
  });

  it("keeps an unlimited allowance", async () => {
    await token.connect(alice).approve(bob, MaxUint256);
    await token.connect(bob).transferFrom(alice, bob, 20);
    expect(await token.allowance(alice, bob)).to.equal(MaxUint256);
  });

  it("burns", async () => {
    await expect(token.connect(alice).burn(40)).to.emit(token, "Transfer").withArgs(alice, ZeroAddress, 40);
    expect([await token.balanceOf(alice), await token.totalSupply()]).to.eql([60n, 60n]);
  });
});
