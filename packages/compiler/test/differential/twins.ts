/** Gives a C! contract and its Solidity twin the same transactions, and demands that nothing tells them apart. */
import { expect } from "chai";
import { concat, Fragment, type FunctionFragment, Interface } from "ethers";
import type { Hex, StorageEntry, StorageLayout } from "../../src/api.ts";
import { Chain } from "../../src/sandbox/chain.ts";
import { Random } from "../generate/random.ts";
import { ACCOUNTS, damage, sampleArguments, shapeOfAbi } from "../generate/samples.ts";
import { build } from "../support/contracts.ts";
import { buildSolidity } from "../support/solc.ts";

/** `ROUNDS=50 SEED=1000 mocha …` runs these tests for longer, on other programs and calls. */
export const SEEDS = Array.from(
  { length: Number(process.env.ROUNDS ?? 1) },
  (_, round) => Number(process.env.SEED ?? 1) + round,
);

/** solc tries to allocate a list before it looks whether the data is there. C! calls that malformed. */
const OUT_OF_MEMORY = `0x4e487b71${"41".padStart(64, "0")}`;

/** Solidity has no lock of its own, so it has no error for one; and it lists a constructor only if one is written. */
const readableAbi = (abi) =>
  abi
    .filter(({ name }) => name !== "Reentrancy")
    .map((entry) => `${Fragment.from(entry).format("full")} ${entry.stateMutability}`)
    .filter((entry) => entry !== "constructor() nonpayable")
    .sort();

/** Without the ids of solc's syntax tree. */
function readableLayout({ storage, types }: StorageLayout) {
  const entry = ({ label, slot, offset, type }: StorageEntry) => ({ label, slot, offset, type: describe(type) });
  const describe = (id?: string) => {
    if (id === undefined) return undefined;
    const { key, value, base, members, ...rest } = types[id];
    return { ...rest, key: describe(key), value: describe(value), base: describe(base), members: members?.map(entry) };
  };
  return storage.map(entry);
}

export interface Twins {
  readonly cbang: string;
  readonly solidity: string;
  /** For each function. */
  readonly calls: number;
  /** Only that pipeline can copy nested lists into storage. */
  readonly viaIR?: boolean;
}

export async function compareTwins({ cbang, solidity, calls, viaIR }: Twins, seed: number) {
  const builds = [buildSolidity(solidity, { viaIR }), await build(cbang), await build(cbang, { optimize: false })];
  for (const name of Object.keys(builds[1])) {
    const [theirs, ours] = builds.map((contracts) => contracts[name]);
    expect(readableAbi(ours.abi), `the ABI of ${name}`).to.deep.equal(readableAbi(theirs.abi));
    expect(readableLayout(ours.storageLayout), `the layout of ${name}`).to.deep.equal(
      readableLayout(theirs.storageLayout),
    );
    await compareRuns(
      builds.map((contracts) => contracts[name].bytecode),
      new Interface(theirs.abi),
      calls,
      new Random(`${name} ${seed}`),
    );
  }
}

async function compareRuns(bytecodes: Hex[], abi: Interface, callsEach: number, random: Random) {
  const chains = await Promise.all(bytecodes.map(() => Chain.create({ unlimitedCodeSize: true })));
  const argumentsOf = (fragment) => sampleArguments(random, fragment.inputs.map(shapeOfAbi));
  const constructorArguments = argumentsOf(abi.deploy);
  let address: Hex;
  for (const [index, chain] of chains.entries()) {
    const deployment = await chain.deploy(concat([bytecodes[index], constructorArguments]) as Hex);
    expect(deployment.success, "the constructor succeeds").to.equal(true);
    address = deployment.address;
  }

  const functions = abi.fragments.filter(({ type }) => type === "function") as FunctionFragment[];
  let successes = 0;
  for (let count = 0; count < callsEach * functions.length; count++) {
    const fn = random.pick(functions);
    const whole = concat([fn.selector, argumentsOf(fn)]) as Hex;
    const data = random.chance(0.2) ? damage(random, whole) : whole;
    const transaction = {
      from: random.pick(ACCOUNTS),
      value: random.chance(fn.payable ? 0.8 : 0.02) ? BigInt(random.below(100)) : 0n,
    };
    const outcomes = [];
    for (const chain of chains) {
      const { success, data: reply, halt, logs } = await chain.call(address, data, transaction);
      const balances = await Promise.all([address, ...ACCOUNTS].map((account) => chain.balance(account)));
      outcomes.push({
        success,
        reply: reply === OUT_OF_MEMORY ? "0x" : reply,
        halt,
        logs,
        storage: chain.storage(address),
        balances,
      });
    }
    for (const ours of outcomes.slice(1)) expect(ours, `${fn.format()} with ${data}`).to.deep.equal(outcomes[0]);
    successes += Number(outcomes[0].success);
  }
  expect(successes, "calls that succeed").to.be.above(functions.length);
}
