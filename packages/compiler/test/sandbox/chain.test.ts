import { expect } from "chai";
import { getCreateAddress, toBeHex } from "ethers";
import { Chain, DEFAULT_SENDER } from "../../src/sandbox/chain.ts";

const TARGET = "0x0000000000000000000000000000000000001234";
const NATIVE = "0x0000000000000000000000000000000000005678";
/** Replies with the word on top of the stack. */
const REPLY = "5f5260205ff3";

async function chainWith(code, options = {}) {
  const chain = await Chain.create(options);
  await chain.setCode(TARGET, `0x${code}`);
  return chain;
}

describe("the sandbox", () => {
  it("deploys where Ethereum would", async () => {
    const chain = await Chain.create();
    for (const nonce of [0, 1]) {
      const deployment = await chain.deploy("0x60aa5f5360015ff3", { value: 5n });
      expect(deployment.address).to.equal(getCreateAddress({ from: DEFAULT_SENDER, nonce }).toLowerCase());
      expect(await chain.code(deployment.address)).to.equal("0xaa");
      expect(await chain.balance(deployment.address)).to.equal(5n);
    }
  });

  it("starts each transaction with cold storage and fresh original values", async () => {
    const chain = await chainWith("5f355f55");
    expect((await chain.call(TARGET, toBeHex(1, 32))).gasUsed).to.equal(22_100n + 7n);
    expect((await chain.call(TARGET, toBeHex(2, 32))).gasUsed).to.equal(5_000n + 7n);
    expect(chain.storage(TARGET)).to.deep.equal(new Map([[0n, 2n]]));
    await chain.call(TARGET, toBeHex(0, 32));
    expect(chain.storage(TARGET).size).to.equal(0);
  });

  it("forgets transient storage", async () => {
    const chain = await chainWith(`5f5c60015f5d${REPLY}`);
    await chain.call(TARGET, "0x");
    expect(BigInt((await chain.call(TARGET, "0x")).data)).to.equal(0n);
  });

  it("tells a revert from a halt, and drops the logs of both", async () => {
    const reverted = await (await chainWith("5f5fa060015ffd")).call(TARGET, "0x");
    expect(reverted).to.deep.include({ success: false, data: "0x00", logs: [] }).and.not.have.property("halt");
    expect(await (await chainWith("01")).call(TARGET, "0x")).to.include({ success: false, halt: "stack underflow" });
  });

  it("has CLZ under Osaka only", async () => {
    expect(BigInt((await (await chainWith(`60011e${REPLY}`)).call(TARGET, "0x")).data)).to.equal(255n);
    const older = await chainWith(`60011e${REPLY}`, { evmVersion: "prague" });
    expect((await older.call(TARGET, "0x")).halt).to.equal("invalid opcode");
  });

  it("lets a native change the block in the middle of a transaction", async () => {
    const natives = { [NATIVE]: () => ((chain.block.timestamp = 99n), {}) };
    const chain = await chainWith(`5f5f5f5f5f6156785af150424601${REPLY}`, { natives, chainId: 1n << 200n });
    expect(BigInt((await chain.call(TARGET, "0x")).data)).to.equal((1n << 200n) + 99n);
  });

  it("restores a snapshot more than once", async () => {
    const chain = await chainWith("345f55");
    await chain.setSlot(TARGET, 0n, 7n);
    const snapshot = chain.snapshot();
    for (const value of [1n, 2n]) {
      await chain.call(TARGET, "0x", { value });
      expect([await chain.slot(TARGET, 0n), await chain.balance(TARGET)]).to.deep.equal([value, value]);
      chain.restore(snapshot);
      expect([await chain.slot(TARGET, 0n), await chain.balance(TARGET)]).to.deep.equal([7n, 0n]);
    }
  });

  it("shows each step to the transaction that asked", async () => {
    const chain = await chainWith("5f5f01");
    const names = [];
    await chain.call(TARGET, "0x", { onStep: (step) => names.push(step.opcode.name) });
    await chain.call(TARGET, "0x");
    expect(names).to.deep.equal(["PUSH0", "PUSH0", "ADD"]);
  });
});
