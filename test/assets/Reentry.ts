// Each known kind of re-entry, tried on an example and on its unguarded twin in Solidity.
import { expect } from "chai";
import { network } from "hardhat";

const { ethers, networkHelpers } = await network.create();
const [alice, bob] = await ethers.getSigners();

const REENTRANCY = ethers.id("Reentrancy()").slice(0, 10);
const message = (contract, name, ...args) => [contract.target, contract.interface.encodeFunctionData(name, args)];
const plan = (receiver, [to, data], value = 0) => receiver.plan(to, value, data);
const etherOf = (account) => ethers.provider.getBalance(account);

/** The receiver puts 100 into an escrow that holds 900 of Alice's, and has it refunded. */
const refundBy = (relayName) => async (name, receiver) => {
  const escrow = await ethers.deployContract(name);
  await escrow.open(bob, { value: 900 });
  await receiver.act(...message(escrow, "open", bob.address), { value: 100 });
  await networkHelpers.time.increase(networkHelpers.time.duration.days(15));
  const refund = message(escrow, "refund", 2);
  await plan(receiver, relayName ? message(await ethers.deployContract(relayName), "relay", ...refund) : refund);
  await escrow.refund(2);
  return (await etherOf(receiver)) - 100n;
};

/** Loans below 1,000 are free. */
async function poolWith900(name) {
  const pool = await ethers.deployContract(name);
  await pool.deposit({ value: 900 });
  return pool;
}

/** Each `attempt` gives what the receiver gained beyond its due. */
const KINDS = [
  { kind: "the same handler", example: "Escrow", loot: 100n, attempt: refundBy(undefined) },
  { kind: "a third contract", example: "Escrow", loot: 100n, attempt: refundBy("Relay") },
  { kind: "a third contract's constructor", example: "Escrow", loot: 100n, attempt: refundBy("ConstructorRelay") },
  {
    kind: "another handler, to repay a loan with a deposit",
    example: "FlashPool",
    loot: 900n,
    async attempt(name, receiver) {
      const pool = await poolWith900(name);
      await plan(receiver, message(pool, "deposit"), 900);
      await receiver.act(...message(pool, "flashLoan", 900));
      await receiver.act(...message(pool, "withdraw"));
      return etherOf(receiver);
    },
  },
  {
    kind: "a view that another contract trusts",
    example: "FlashPool",
    loot: 500n,
    async attempt(name, receiver) {
      const pool = await poolWith900(name);
      const seller = await ethers.deployContract("TrustingSeller", [pool], { value: 500 });
      await plan(receiver, message(seller, "buy"));
      await receiver.act(...message(pool, "flashLoan", 900));
      return etherOf(receiver);
    },
  },
  {
    kind: "a token's hook",
    example: "Swap",
    loot: 100n,
    async attempt(name, receiver) {
      const token = await ethers.deployContract("HookedToken");
      const swap = await ethers.deployContract(name, [token]);
      await token.mint(alice, 900);
      await swap.offer(900, bob, 1);
      await token.mint(receiver, 100);
      await receiver.act(...message(swap, "offer", 100, bob.address, 1));
      await plan(receiver, message(swap, "cancel", 2));
      await receiver.act(...message(swap, "cancel", 2));
      return (await token.balanceOf(receiver)) - 100n;
    },
  },
  {
    kind: "the callback of a constructor that it runs",
    example: "Grants",
    loot: 100n,
    async attempt(name, receiver) {
      const grants = await ethers.deployContract(name);
      await alice.sendTransaction({ to: grants, value: 1000 });
      await grants.setRate(2);
      await grants.award(receiver, 100);
      await plan(receiver, message(grants, "claim", 1));
      await grants.claim(1);
      return (await etherOf(receiver)) - 100n;
    },
  },
];

for (const { kind, example, loot, attempt } of KINDS) {
  describe(`Re-entry by way of ${kind}`, () => {
    it(`gains nothing from ${example}`, async () => {
      const receiver = await ethers.deployContract("PlannedReceiver");
      expect(await attempt(example, receiver)).to.equal(0);
      expect(await receiver.refusal()).to.equal(REENTRANCY);
    });

    it("drains its unguarded twin", async () => {
      const receiver = await ethers.deployContract("PlannedReceiver");
      expect(await attempt(`Unguarded${example}`, receiver)).to.equal(loot);
    });
  });
}
