import { createRequire } from "node:module";
import { expect } from "chai";
import { Interface, parseEther } from "ethers";
import { Chain } from "../../src/sandbox/chain.ts";
import { deploy, Deployed } from "../support/contracts.ts";
import { alice, bob, contractsOf } from "./support.ts";

const require = createRequire(import.meta.url);
const published = (path) => {
  const { abi, bytecode } = require(path);
  return { abi, bytecode: bytecode.startsWith("0x") ? bytecode : `0x${bytecode}` };
};

const POOL = { gold: parseEther("4000"), weth: parseEther("10") };
/** The formula of the Uniswap V2 white paper. */
const amountOut = (amount, reserveIn, reserveOut) => (amount * 997n * reserveOut) / (reserveIn * 1000n + amount * 997n);

describe("the published bytecode of Uniswap V2 and WETH", () => {
  let chain, gold, weth, pair;
  const ordered = (ofGold, ofWeth) =>
    BigInt(gold.address) < BigInt(weth.address) ? [ofGold, ofWeth] : [ofWeth, ofGold];

  beforeEach(async () => {
    chain = await Chain.create();
    gold = await deploy((await contractsOf("tokens.cb")).Fungible, [], { chain });
    weth = await deploy(published("canonical-weth/build/contracts/WETH9.json"), [], { chain });
    const factory = await deploy(published("@uniswap/v2-core/build/UniswapV2Factory.json"), [alice], { chain });
    const address = await factory.call("createPair", [gold.address, weth.address]);
    pair = new Deployed(chain, address, new Interface(published("@uniswap/v2-core/build/UniswapV2Pair.json").abi));
    await gold.call("mint", [address, POOL.gold]);
    await weth.call("deposit", [], { value: POOL.weth });
    await weth.call("transfer", [address, POOL.weth]);
    await pair.call("mint", [alice]);
  });

  it("pools our ERC-20, swaps it and pays it back out", async () => {
    expect(await pair.call("balanceOf", [alice])).to.equal(parseEther("200") - 1000n);
    const sold = parseEther("100");
    const bought = amountOut(sold, POOL.gold, POOL.weth);
    await gold.call("mint", [bob, sold]);
    await gold.call("transfer", [pair.address, sold], { from: bob });
    expect(pair.failureOf(await pair.send("swap", [...ordered(0n, bought + 1n), bob, "0x"]))).to.equal(
      "Error(UniswapV2: K)",
    );
    await pair.call("swap", [...ordered(0n, bought), bob, "0x"]);
    expect(await weth.call("balanceOf", [bob])).to.equal(bought);

    await pair.call("transfer", [pair.address, parseEther("100")], { from: alice });
    await pair.call("burn", [alice]);
    expect(await gold.call("balanceOf", [alice])).to.equal((POOL.gold + sold) / 2n);
  });

  it("lets a C! contract wrap ether, trade both ways and unwrap", async () => {
    const trader = await deploy((await contractsOf("trader.cb")).Trader, [weth.address, pair.address], { chain });
    const paid = parseEther("1");
    const bought = amountOut(paid, POOL.weth, POOL.gold);
    expect(await trader.call("buy", [], { from: bob, value: paid })).to.equal(bought);
    expect(await gold.call("balanceOf", [trader.address])).to.equal(bought);

    const returned = amountOut(bought, POOL.gold - bought, POOL.weth + paid);
    expect(await trader.call("sell", [gold.address, bought], { from: bob })).to.equal(returned);
    expect(await chain.balance(bob)).to.equal(returned);
    expect([await gold.call("balanceOf", [trader.address]), await weth.call("balanceOf", [trader.address])]).to.eql([
      0n,
      0n,
    ]);
    expect((await pair.call("getReserves")).slice(0, 2)).to.eql(ordered(POOL.gold, POOL.weth + paid - returned));
  });
});
