import { expect } from "chai";
import { network } from "hardhat";

const { ethers, networkHelpers } = await network.create();
const [seller, alice, bob] = await ethers.getSigners();
const DAY = 86_400;

async function approvedAuction() {
  const cards = await ethers.deployContract("Postcards");
  await cards.mint("For sale", 40, { value: await cards.PRICE() });
  const auction = await ethers.deployContract("Auction", [cards, 1, 100]);
  await cards.approve(auction, 1);
  return { cards, auction };
}

describe("Auction", () => {
  let cards, auction;
  beforeEach(async () => ({ cards, auction } = await networkHelpers.loadFixture(approvedAuction)));

  it("opens once, for the seller, for an hour to thirty days", async () => {
    await expect(auction.bid({ value: 100 }))
      .to.be.revertedWithCustomError(auction, "WrongPhase")
      .withArgs(0);
    await expect(auction.connect(alice).start(DAY)).to.be.revertedWithCustomError(auction, "NotSeller");
    await expect(auction.start(31 * DAY)).to.be.revertedWithCustomError(auction, "InvalidValue");
    await expect(auction.start(DAY)).to.emit(cards, "Transfer").withArgs(seller, auction, 1);
    await expect(auction.start(DAY)).to.be.revertedWithCustomError(auction, "WrongPhase").withArgs(1);
  });

  it("pays out all that it took, and settles once", async () => {
    await auction.start(DAY);
    await expect(auction.connect(alice).bid({ value: 99 }))
      .to.be.revertedWithCustomError(auction, "BidTooLow")
      .withArgs(99, 100);
    for (const [bidder, value] of [
      [alice, 100],
      [bob, 106],
      [alice, 200],
      [bob, 300],
    ])
      await auction.connect(bidder).bid({ value });
    await networkHelpers.time.increase(DAY);
    await auction.settle();
    await expect(auction.settle()).to.be.revertedWithCustomError(auction, "WrongPhase").withArgs(2);
    expect(await cards.ownerOf(1)).to.equal(bob);
    for (const [who, owed] of [
      [alice, 300],
      [bob, 106],
      [seller, 300],
    ]) {
      await expect(auction.connect(who).withdraw()).to.changeEtherBalance(ethers, who, owed);
    }
    expect(await ethers.provider.getBalance(auction)).to.equal(0);
  });
});
