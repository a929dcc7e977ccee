import { expect } from "chai";
import { network } from "hardhat";

const { ethers, networkHelpers } = await network.create();
const [alice, bob] = await ethers.getSigners();

async function fundedPair() {
  const factory = await ethers.deployContract("PairFactory");
  const tokens = [await ethers.deployContract("Gold"), await ethers.deployContract("Gold")];
  const [token0, token1] = tokens.sort((a, b) => (BigInt(a.target) < BigInt(b.target) ? -1 : 1));
  await factory.createPair(token1, token0);
  const pair = await ethers.getContractAt("Pair", await factory.getPair(token0, token1));
  for (const token of tokens) {
    await token.mint(alice, 10_000_000);
    await token.approve(pair, ethers.MaxUint256);
  }
  await pair.addLiquidity(4_000_000, 1_000_000, 0, alice);
  return { factory, pair, token0, token1 };
}

describe("PairFactory and Pair", () => {
  let factory, pair, token0, token1;
  beforeEach(async () => ({ factory, pair, token0, token1 } = await networkHelpers.loadFixture(fundedPair)));

  it("deploys one pair for two tokens, where CREATE2 says", async () => {
    const salt = ethers.solidityPackedKeccak256(["address", "address"], [token0.target, token1.target]);
    const { data } = await (await ethers.getContractFactory("Pair")).getDeployTransaction(token0, token1);
    expect(pair.target).to.equal(ethers.getCreate2Address(factory.target, salt, ethers.keccak256(data)));
    expect([await factory.pairCount(), await factory.allPairs(0)]).to.eql([1n, pair.target]);
    await expect(factory.createPair(token0, token1))
      .to.be.revertedWithCustomError(factory, "PairExists")
      .withArgs(pair);
    await expect(factory.createPair(token0, token0)).to.be.revertedWithCustomError(factory, "InvalidTokens");
  });

  it("swaps in both directions at the constant product, less the fee", async () => {
    await expect(pair.swap(true, 4000, 996, bob)).to.changeTokenBalances(ethers, token1, [pair, bob], [-996, 996]);
    await expect(pair.swap(false, 1000, 0, bob)).to.changeTokenBalance(ethers, token0, bob, 3991);
    expect([await pair.reserve0(), await pair.reserve1()]).to.eql([4_000_009n, 1_000_004n]);
  });

  it("gives shares for the smaller side of a deposit", async () => {
    await expect(pair.addLiquidity(400, 999, 200, bob)).to.changeTokenBalance(ethers, pair, bob, 200);
    await expect(pair.addLiquidity(3, 3, 5, bob)).to.be.revertedWithCustomError(pair, "TooLittle");
  });

  it("is not moved by a donation", async () => {
    await token0.transfer(pair, 4_000_000);
    expect(await pair.quote(true, 4000)).to.equal(996);
  });

  it("pays nothing to one who can't pay", async () => {
    await expect(pair.connect(bob).swap(true, 4000, 0, bob)).to.be.revertedWithCustomError(
      token0,
      "ERC20InsufficientAllowance",
    );
  });
});
