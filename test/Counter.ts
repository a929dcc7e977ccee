import { expect } from "chai";
import { network } from "hardhat";

const { ethers, networkHelpers } = await network.create();
const deploy = () => ethers.deployContract("Counter");

describe("Counter", () => {
  it("starts at zero and counts up", async () => {
    const counter = await networkHelpers.loadFixture(deploy);
    expect(await counter.count()).to.equal(0);
    await counter.increment();
    await counter.incrementBy(41);
    expect(await counter.count()).to.equal(42);
  });

  it("says who counted", async () => {
    const counter = await networkHelpers.loadFixture(deploy);
    const [, other] = await ethers.getSigners();
    await expect(counter.connect(other).incrementBy(7)).to.emit(counter, "Incremented").withArgs(other, 7);
  });

  it("refuses an amount of zero", async () => {
    const counter = await networkHelpers.loadFixture(deploy);
    await expect(counter.incrementBy(0)).to.be.revertedWith("the amount must be positive");
  });

  it("panics rather than overflow", async () => {
    const counter = await networkHelpers.loadFixture(deploy);
    await counter.incrementBy(ethers.MaxUint256);
    await expect(counter.increment()).to.be.revertedWithPanic(0x11);
  });
});
