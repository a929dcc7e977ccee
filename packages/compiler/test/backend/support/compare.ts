import { expect } from "chai";
import { interpret } from "./interpreter.ts";
import { calldataOf, deployModule } from "./machine.ts";
import { ARGUMENTS, randomModule } from "./random-ir.ts";
import { Random } from "./random.ts";

const BUILDS = [{ optimize: false }, { optimize: true }, { optimize: true, keepChecks: true }];
const CALLS = 8;

/** Runs one random module in the interpreter and, built in each way, on the EVM. Gives how many calls succeeded. */
export async function compareOn(seed) {
  const { entries } = randomModule(seed);
  const random = new Random(~seed);
  const storage = new Map();
  const calls = random.list(CALLS, () => {
    const { selector, fn } = random.pick(entries);
    const data = calldataOf(
      selector,
      random.list(ARGUMENTS, () => random.word()),
    );
    return { data, expected: interpret(fn, data, storage) };
  });
  for (const settings of BUILDS) {
    const contract = await deployModule(randomModule(seed), settings);
    const where = `seed ${seed} with ${JSON.stringify(settings)}`;
    for (const { data, expected } of calls) {
      const receipt = await contract.send(data);
      const logs = receipt.logs.map(({ topics, data }) => ({ topics, data }));
      expect(receipt.halt, where).to.equal(undefined);
      expect({ success: receipt.success, data: receipt.data, logs }, `${where} on ${data}`).to.deep.equal(expected);
    }
    const written = new Map([...storage].filter(([, word]) => word !== 0n));
    expect(await contract.chain.storage(contract.address), where).to.deep.equal(written);
  }
  return calls.filter(({ expected }) => expected.success).length;
}
