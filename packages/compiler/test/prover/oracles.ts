/** The examples' claims, written again in JavaScript over what their getters show, and messages to try them with. */
import type { Hex } from "../../src/api.ts";
import { Random } from "../generate/random.ts";
import { type Artifact, deploy, type Deployed } from "../support/contracts.ts";

const PEOPLE = ["0x00000000000000000000000000000000000a11ce", "0x000000000000000000000000000000000000b0b0"] as Hex[];
const MESSAGES = 30;

interface Step {
  name: string;
  args;
  value: bigint;
  /** The sender's place in the lists of a state. */
  me: number;
  ok: boolean;
  result;
}

interface Example {
  files: string[];
  args: (now: bigint) => unknown[];
  value?: bigint;
  messages: (someone: () => Hex, amount: () => bigint) => [name: string, args: unknown[], value?: bigint][];
  getters: string[];
  /** Each is read for everyone, the contract itself last. */
  maps: string[];
  claims: Record<string, (before, after, step: Step) => boolean>;
}

const total = (values: bigint[]) => values.reduce((a, b) => a + b);
const place = (address: string) => PEOPLE.indexOf(address.toLowerCase() as Hex);
const othersKeep = (before: bigint[], after: bigint[], me: number) =>
  before.every((value, at) => at === me || after[at] === value);
const vested = (s): bigint => {
  const elapsed = s.now > s.start ? BigInt(s.now) - s.start : 0n;
  return elapsed >= s.duration ? s.grant : (elapsed * s.grant) / s.duration;
};

export const EXAMPLES: Example[] = [
  {
    files: ["Vault.cb"],
    args: () => [],
    messages: (_, amount) => [
      ["deposit", [], amount()],
      ["withdraw", [amount()]],
    ],
    getters: [],
    maps: ["balances"],
    claims: {
      solvent: (_, s) => total(s.balances) <= s.balance,
      "others keep their balances": (o, s, { me }) => othersKeep(o.balances, s.balances, me),
      deposit: (o, s, { name, ok, me, value }) =>
        name !== "deposit" || (ok && s.balances[me] === o.balances[me] + value),
      withdraw: (o, s, { name, ok, me, args }) =>
        name !== "withdraw" || !ok || s.balances[me] === o.balances[me] - args[0],
    },
  },
  {
    files: ["Token.cb"],
    args: () => [],
    messages: (someone, amount) => [
      ["mint", [someone(), 2n * amount()]],
      ["burn", [amount()]],
      ["transfer", [someone(), amount()]],
      ["approve", [someone(), 3n * amount()]],
      ["transferFrom", [someone(), someone(), amount()]],
    ],
    getters: ["totalSupply"],
    maps: ["balanceOf", "allowance"],
    claims: {
      "the supply is the sum": (_, s) => total(s.balanceOf) === s.totalSupply,
      "only the owner mints": (o, s, { me }) => s.totalSupply <= o.totalSupply || me === 0,
      "only a holder or a spender lowers a balance": (o, s, { me }) =>
        PEOPLE.every((_, at) => at === me || s.balanceOf[at] + o.allowance[at][me] >= o.balanceOf[at]),
      "a covered transfer succeeds": (o, _, { name, ok, me, args }) =>
        name !== "transfer" || ok || args[1] > o.balanceOf[me],
      "an allowance is used up": (o, s, { name, ok, me, args }) =>
        name !== "transferFrom" || !ok || s.allowance[place(args[0])][me] === o.allowance[place(args[0])][me] - args[2],
      approve: (_, s, { name, ok, me, args }) =>
        name !== "approve" || !ok || s.allowance[me][place(args[0])] === args[1],
      mint: (o, s, { name, ok, args }) =>
        name !== "mint" || !ok || s.balanceOf[place(args[0])] === o.balanceOf[place(args[0])] + args[1],
    },
  },
  {
    files: ["proved/Pool.cb"],
    args: () => [10_000n],
    messages: (_, amount) => [
      ["sellGold", [100n * amount(), amount()]],
      ["sellWood", [100n * amount(), amount()]],
    ],
    getters: ["goldReserve", "woodReserve", "stock"],
    maps: ["gold", "wood"],
    claims: {
      "the product never falls": (o, s) => s.goldReserve * s.woodReserve >= o.goldReserve * o.woodReserve,
      "goods are kept": (_, s) =>
        s.goldReserve + total(s.gold) === 2n * s.stock && s.woodReserve + total(s.wood) === 2n * s.stock,
      "the least amount": (_, __, { ok, args, result }) => !ok || result >= args[1],
    },
  },
  {
    files: ["proved/Vesting.cb"],
    args: (now) => [PEOPLE[1], now + 20n, 60n],
    value: 1000n,
    messages: () => [
      ["release", []],
      ["due", []],
    ],
    getters: ["released", "grant", "start", "duration"],
    maps: [],
    claims: {
      "never ahead, never less": (o, s) => o.released <= s.released && s.released <= vested(s),
      "the rest is there": (_, s) => s.grant - s.released <= s.balance,
      due: (_, s, { name, ok, result }) => name !== "due" || (ok && result <= s.grant),
    },
  },
  {
    files: ["proved/Crowdfund.cb"],
    args: () => [1000n, 50n],
    messages: (_, amount) => [
      ["pledge", [], amount()],
      ["payOut", []],
      ["refund", []],
    ],
    getters: ["raised", "paidOut", "goal", "deadline"],
    maps: ["pledges"],
    claims: {
      "the pledges add up": (_, s) => total(s.pledges) === s.raised,
      "everyone can be refunded": (_, s) => s.paidOut || s.raised <= s.balance,
      "paid only on success": (_, s) => !s.paidOut || (s.raised >= s.goal && s.now >= s.deadline),
      pledge: (o, _, { name, ok }) => name !== "pledge" || ok || o.now >= o.deadline,
      refund: (o, s, { name, ok, me, result }) =>
        name !== "refund" ||
        (ok ? s.pledges[me] === (result ? 0n : o.pledges[me]) : o.now < o.deadline || o.raised >= o.goal),
    },
  },
  {
    files: ["proved/Lockers.cb", "proved/cell.cb"],
    args: () => [],
    messages: (_, amount) => [
      ["rent", [amount()]],
      ["put", [amount()]],
    ],
    getters: [],
    maps: ["look"],
    claims: {
      rent: (o, _, { name, ok, me }) => name !== "rent" || ok || o.look[me] !== undefined,
      put: (_, s, { name, ok, me, args }) => name !== "put" || !ok || s.look[me] === args[0],
    },
  },
];

async function stateOf({ getters, maps }: Example, contract: Deployed) {
  const read = (name: string, ...args: Hex[]) => contract.call(name, args).catch(() => undefined);
  const each = async (keys: Hex[], action) => {
    const values = [];
    for (const key of keys) values.push(await action(key));
    return values;
  };
  const state = { balance: await contract.chain.balance(contract.address) };
  for (const name of getters) state[name] = await read(name);
  for (const name of maps) {
    state[name] = await (name === "allowance"
      ? each(PEOPLE, (owner) => each(PEOPLE, (spender) => read(name, owner, spender)))
      : each([...PEOPLE, contract.address], (key) => read(name, key)));
  }
  return state;
}

/** The name of a claim that some message breaks. */
export async function findBrokenClaim(example: Example, artifact: Artifact): Promise<string | undefined> {
  const random = new Random(example.files[0]);
  const start = 1_700_000_000n;
  const contract = await deploy(artifact, example.args(start), { value: example.value }).catch(() => undefined);
  if (contract === undefined) return undefined;
  let state = await stateOf(example, contract);
  for (let count = 0; count < MESSAGES; count++) {
    const now = (contract.chain.block.timestamp += 4n);
    const messages = example.messages(
      () => random.pick(PEOPLE),
      () => BigInt(random.between(0, 20)),
    );
    const [[name, args, value = 0n], me] = [random.pick(messages), random.below(PEOPLE.length)];
    const { success: ok, data } = await contract.send(name, args, { from: PEOPLE[me], value });
    const [result] = ok ? contract.abi.decodeFunctionResult(name, data).toArray() : [];
    const before = state;
    if (ok) state = await stateOf(example, contract);
    const step = { name, args, value, me, ok, result };
    const broken = Object.entries(example.claims).find(
      ([, holds]) => !holds({ ...before, now }, { ...state, now }, step),
    );
    if (broken) return broken[0];
  }
  return undefined;
}
