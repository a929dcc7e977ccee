import { expect } from "chai";
import { network } from "hardhat";

const { ethers, networkHelpers } = await network.create();
const [alice, bob] = await ethers.getSigners();

describe("Pool", () => {
  it("sells at the constant-product price, less the fee", async () => {
    const pool = await ethers.deployContract("Pool", [10_000]);
    // 997 * 1000 * 10000 / (10000 * 1000 + 997 * 1000) is 906.6.
    await expect(pool.sellGold(1000, 907)).to.be.revertedWithCustomError(pool, "TooLittle").withArgs(906, 907);
    await pool.sellGold(1000, 906);
    expect([await pool.goldReserve(), await pool.woodReserve(), await pool.wood(alice)]).to.eql([
      11_000n,
      9094n,
      10_906n,
    ]);
    await expect(pool.connect(bob).sellWood(1, 0)).to.be.revertedWithCustomError(pool, "NotEnough");
  });
});

describe("Vesting", () => {
  it("pays in a straight line, and no more than the grant", async () => {
    const start = (await networkHelpers.time.latest()) + 100;
    const vesting = await ethers.deployContract("Vesting", [bob, start, 1000], { value: 5000 });
    expect(await vesting.due()).to.equal(0);
    await networkHelpers.time.setNextBlockTimestamp(start + 250);
    await expect(vesting.release()).to.changeEtherBalance(ethers, bob, 1250);
    await networkHelpers.time.setNextBlockTimestamp(start + 9999);
    await expect(vesting.release()).to.changeEtherBalance(ethers, bob, 3750);
  });
});

describe("Crowdfund", () => {
  async function campaignThatRaised(amount: number) {
    const fund = await ethers.deployContract("Crowdfund", [100, 60]);
    await fund.connect(bob).pledge({ value: amount });
    await expect(fund.payOut()).to.be.revertedWithCustomError(fund, "StillOpen");
    await networkHelpers.time.increase(60);
    return fund;
  }

  it("refunds each backer once if the goal is missed", async () => {
    const fund = await campaignThatRaised(99);
    await expect(fund.payOut()).to.be.revertedWithCustomError(fund, "GoalMissed");
    await expect(fund.connect(bob).refund()).to.changeEtherBalance(ethers, bob, 99);
    await expect(fund.connect(bob).refund()).to.changeEtherBalance(ethers, bob, 0);
  });

  it("pays the owner once if it is reached", async () => {
    const fund = await campaignThatRaised(100);
    await expect(fund.connect(bob).refund()).to.be.revertedWithCustomError(fund, "GoalReached");
    await expect(fund.connect(bob).payOut()).to.changeEtherBalance(ethers, alice, 100);
    await expect(fund.payOut()).to.be.revertedWithCustomError(fund, "Closed");
  });
});

describe("Payouts", () => {
  it("pays only whom the treasurer has approved", async () => {
    const payouts = await ethers.deployContract("Payouts", [], { value: 10 });
    await expect(payouts.pay(bob, 3)).to.be.revertedWithCustomError(payouts, "NotCleared").withArgs(bob);
    await expect(payouts.connect(bob).approve(bob)).to.be.revertedWithCustomError(payouts, "NotTreasurer");
    await payouts.approve(bob);
    await expect(payouts.pay(bob, 3)).to.changeEtherBalance(ethers, bob, 3);
  });
});

describe("Lockers", () => {
  it("gives each caller one cell, which only they can change", async () => {
    const lockers = await ethers.deployContract("Lockers");
    await lockers.rent(1);
    await lockers.put(2);
    await expect(lockers.rent(3)).to.be.revertedWithCustomError(lockers, "EntryExists");
    await expect(lockers.connect(bob).put(4)).to.be.revertedWithCustomError(lockers, "MissingEntry");
    expect(await lockers.look(alice)).to.equal(2);
  });
});
