import { expect } from "chai";
import { network } from "hardhat";

const { ethers, networkHelpers } = await network.create();
const { loadFixture, time } = networkHelpers;
const [alice, bob, carol] = await ethers.getSigners();

describe("FlashPool", () => {
  async function funded() {
    const pool = await ethers.deployContract("FlashPool");
    await pool.connect(bob).deposit({ value: 50_000 });
    const borrower = await ethers.deployContract("PlannedReceiver");
    await alice.sendTransaction({ to: borrower, value: 50 });
    const borrow = (amount) => borrower.act(pool, pool.interface.encodeFunctionData("flashLoan", [amount]));
    return { pool, borrower, borrow };
  }

  it("lends for a fee, which goes to its owner", async () => {
    const { pool, borrower, borrow } = await loadFixture(funded);
    await expect(borrow(50_000)).to.emit(pool, "Lent").withArgs(borrower, 50_000, 50);
    expect(await pool.reserves()).to.equal(50_050);
    await expect(pool.connect(carol).collectFees()).to.changeEtherBalance(ethers, alice, 50);
    await expect(pool.connect(bob).withdraw()).to.changeEtherBalance(ethers, bob, 50_000);
    expect(await pool.reserves()).to.equal(0);
  });

  it("undoes a loan that comes back short", async () => {
    const { pool, borrower, borrow } = await loadFixture(funded);
    // The borrower counts what it gives to Carol as repaid.
    await borrower.plan(carol, 1, "0x");
    await expect(borrow(50_000)).to.be.revertedWithCustomError(pool, "NotRepaid").withArgs(50_049, 50_050);
  });
});

describe("Escrow", () => {
  async function aliceBuysFromBob() {
    const escrow = await ethers.deployContract("Escrow");
    await escrow.open(bob, { value: 100 });
    return escrow;
  }

  it("pays the seller, once, when the buyer confirms a shipped deal", async () => {
    const escrow = await loadFixture(aliceBuysFromBob);
    await expect(escrow.release(1)).to.be.revertedWithCustomError(escrow, "WrongStage").withArgs(1);
    await expect(escrow.ship(1)).to.be.revertedWithCustomError(escrow, "NotTheSeller");
    await escrow.connect(bob).ship(1);
    await expect(escrow.connect(bob).release(1)).to.be.revertedWithCustomError(escrow, "TooEarly");
    await expect(escrow.release(1)).to.changeEtherBalances(ethers, [escrow, bob], [-100, 100]);
    await expect(escrow.release(1)).to.be.revertedWithCustomError(escrow, "WrongStage");
  });

  it("refunds a deal that is not shipped in time", async () => {
    const escrow = await loadFixture(aliceBuysFromBob);
    await expect(escrow.refund(1)).to.be.revertedWithCustomError(escrow, "TooEarly");
    await time.increase(time.duration.days(15));
    await expect(escrow.connect(carol).refund(1)).to.changeEtherBalance(ethers, alice, 100);
    await expect(escrow.connect(bob).ship(1)).to.be.revertedWithCustomError(escrow, "WrongStage");
  });

  it("never refunds a shipped deal, and releases it if the buyer is silent", async () => {
    const escrow = await loadFixture(aliceBuysFromBob);
    await escrow.connect(bob).ship(1);
    await time.increase(time.duration.days(15));
    await expect(escrow.refund(1)).to.be.revertedWithCustomError(escrow, "WrongStage");
    await expect(escrow.connect(carol).release(1)).to.changeEtherBalance(ethers, bob, 100);
  });
});

describe("Swap", () => {
  async function aliceOffersToBob() {
    const token = await ethers.deployContract("HookedToken");
    const swap = await ethers.deployContract("Swap", [token]);
    await token.mint(alice, 70);
    await swap.offer(70, bob, 5);
    return { token, swap };
  }

  it("exchanges both sides at once, for the agreed taker and price", async () => {
    const { token, swap } = await loadFixture(aliceOffersToBob);
    await expect(swap.connect(carol).accept(1, { value: 5 })).to.be.revertedWithCustomError(swap, "NotYourOffer");
    await expect(swap.connect(bob).accept(1, { value: 4 })).to.be.revertedWithCustomError(swap, "WrongPrice");
    await expect(swap.connect(bob).accept(1, { value: 5 })).to.changeEtherBalances(ethers, [alice, bob], [5, -5]);
    expect(await token.balanceOf(bob)).to.equal(70);
    await expect(swap.cancel(1)).to.be.revertedWithCustomError(swap, "NoSuchOffer");
  });

  it("ends both sides when the maker cancels", async () => {
    const { token, swap } = await loadFixture(aliceOffersToBob);
    await expect(swap.connect(bob).cancel(1)).to.be.revertedWithCustomError(swap, "NotYourOffer");
    await swap.cancel(1);
    expect(await token.balanceOf(alice)).to.equal(70);
    await expect(swap.connect(bob).accept(1, { value: 5 })).to.be.revertedWithCustomError(swap, "NoSuchOffer");
  });
});

describe("Grants", () => {
  async function bobIsAwarded100Cents() {
    const grants = await ethers.deployContract("Grants");
    await alice.sendTransaction({ to: grants, value: 1000 });
    await grants.setRate(3);
    await grants.award(bob, 100);
    return grants;
  }

  it("needs the admin's approval for awards and rates", async () => {
    const grants = await loadFixture(bobIsAwarded100Cents);
    await expect(grants.connect(bob).handOver(bob)).to.be.revertedWithCustomError(grants, "NotTheAdmin");
    await grants.handOver(carol);
    await expect(grants.award(alice, 1)).to.be.revertedWithCustomError(grants, "NotTheAdmin").withArgs(alice);
    await expect(grants.setRate(9)).to.be.revertedWithCustomError(grants, "NotTheAdmin");
    await grants.connect(carol).setRate(9);
    expect(await grants.rate()).to.equal(9);
  });

  it("pays cents in wei, half now and half in a year", async () => {
    const grants = await loadFixture(bobIsAwarded100Cents);
    await expect(grants.claim(1)).to.changeEtherBalances(ethers, [grants, bob], [-300, 150]);
    await expect(grants.claim(1)).to.be.revertedWithCustomError(grants, "NothingToClaim");

    const [claimed] = await grants.queryFilter(grants.filters.Claimed());
    const holdback = await ethers.getContractAt("Holdback", claimed.args.holdback);
    await expect(holdback.release()).to.be.revertedWithCustomError(holdback, "NotYet");
    await time.increase(time.duration.days(365));
    await expect(holdback.release()).to.changeEtherBalance(ethers, bob, 150);
  });
});
