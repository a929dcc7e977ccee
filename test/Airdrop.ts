import { StandardMerkleTree } from "@openzeppelin/merkle-tree";
import { expect } from "chai";
import { network } from "hardhat";

const { ethers, networkHelpers } = await network.create();
const [owner, ...holders] = (await ethers.getSigners()).slice(0, 6);
const list = holders.map((holder, index) => [holder.address, 10 * (index + 1)]);
const tree = StandardMerkleTree.of(list, ["address", "uint256"]);

async function fundedAirdrop() {
  const gold = await ethers.deployContract("Gold");
  const deadline = (await networkHelpers.time.latest()) + 1000;
  const airdrop = await ethers.deployContract("Airdrop", [gold, tree.root, 150, deadline]);
  await gold.mint(airdrop, 150);
  return { gold, airdrop, deadline };
}

describe("Airdrop", () => {
  let gold, airdrop, deadline;
  beforeEach(async () => ({ gold, airdrop, deadline } = await networkHelpers.loadFixture(fundedAirdrop)));
  const claim = (index) => airdrop.claim(...list[index], tree.getProof(index));

  it("pays everyone on a list made by @openzeppelin/merkle-tree", async () => {
    for (const [index, [account, amount]] of list.entries())
      await expect(claim(index)).to.changeTokenBalance(ethers, gold, account, amount);
    expect(await airdrop.totalClaimed()).to.equal(150);
  });

  it("refuses another's proof", async () => {
    await expect(airdrop.claim(owner, 10, tree.getProof(0))).to.be.revertedWithCustomError(airdrop, "InvalidProof");
  });

  it("closes after its deadline, and only then lets the owner sweep", async () => {
    await expect(airdrop.sweep(owner)).to.be.revertedWithCustomError(airdrop, "ClaimsOpen");
    await networkHelpers.time.setNextBlockTimestamp(deadline);
    await claim(0);
    await expect(claim(1)).to.be.revertedWithCustomError(airdrop, "ClaimsClosed");
    await expect(airdrop.connect(holders[0]).sweep(holders[0])).to.be.revertedWithCustomError(
      airdrop,
      "OwnableUnauthorizedAccount",
    );
    await expect(airdrop.sweep(owner)).to.changeTokenBalance(ethers, gold, owner, 140);
  });
});
