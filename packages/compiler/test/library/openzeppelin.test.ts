/**
 * Our tokens and OpenZeppelin's stand at the same addresses of two chains, and get the same generated calls. The
 * arguments come from small pools, so that calls meet what earlier ones did.
 */
import { expect } from "chai";
import { concat, id, Interface, MaxUint256, ZeroAddress, ZeroHash } from "ethers";
import * as fc from "fast-check";
import { Chain } from "../../src/sandbox/chain.ts";
import { deploy, describeFailure } from "../support/contracts.ts";
import { alice, bob, carol, contractsOf, SEED } from "./support.ts";

const PEOPLE = [alice, bob, carol];
const WAYS = { accept: 0, wrongAnswer: 1, revertWithReason: 2, revertWithNothing: 3, passOn: 4, replyNothing: 5 };
const INTERFACE_IDS = [
  "0x01ffc9a7",
  "0x80ac58cd",
  "0x5b5e139f",
  "0xd9b67a26",
  "0x0e89341c",
  "0x780e9d63",
  "0xffffffff",
];

const mostly = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 5 }, { arbitrary: rare, weight: 1 });
const amounts = mostly(fc.bigInt(0n, 60n), fc.constantFrom(0n, 1n, 10n ** 18n, 1n << 200n, MaxUint256));

function argumentFor({ type, name }, others) {
  const number = /id/i.test(name) ? mostly(fc.bigInt(1n, 2n), fc.constantFrom(0n, MaxUint256)) : amounts;
  const pools = {
    address: mostly(fc.constantFrom(...PEOPLE), fc.constantFrom(ZeroAddress, ...others)),
    uint256: number,
    uint8: fc.constantFrom(0, 27, 28),
    bool: fc.boolean(),
    bytes: fc.uint8Array({ maxLength: 40, size: "max" }),
    bytes4: fc.constantFrom(...INTERFACE_IDS),
    bytes32: fc.constantFrom(ZeroHash, `0x${"00".repeat(31)}01`, id("a role")),
    string: fc.constantFrom("", "ipfs://base/", "https://example.com/a/path/of/more/than/thirty-two/bytes/"),
  };
  if (name === "to" && others.length > 0) return fc.oneof(pools.address, pools.address, fc.constantFrom(...others));
  if (!type.endsWith("[]")) return pools[type];
  const item = pools[type.slice(0, -2)];
  return mostly(fc.array(item, { minLength: 2, maxLength: 2 }), fc.array(item, { maxLength: 3 }));
}

function callsTo({ address, abi }, others, skipped = []) {
  const functions = abi.fragments.filter(({ type, name }) => type === "function" && !skipped.includes(name));
  return functions.map((fragment) => ({
    weight: fragment.constant ? 1 : 3,
    arbitrary: fc
      .tuple(fc.constantFrom(...PEOPLE), ...fragment.inputs.map((input) => argumentFor(input, others)))
      .map(([from, ...args]) => ({
        from,
        to: address,
        name: fragment.name,
        data: abi.encodeFunctionData(fragment, args),
      })),
  }));
}

/** `setUp` deploys one side, and gives the contracts to call and the other addresses to pass. */
async function twins(setUp) {
  const sides = [];
  for (const file of ["tokens.cb", "Peers.sol"]) {
    const chain = await Chain.create();
    const contracts = await contractsOf(file);
    const made = await setUp((artifact, ...args) => deploy(artifact, args, { chain }), contracts);
    sides.push({ chain, start: chain.snapshot(), ...made });
  }
  return sides;
}

/** Gives the names of the functions that succeeded and of the errors that were met. */
async function compare([ours, theirs], { runs = 12, skipped = [] } = {}) {
  const calls = theirs.targets.flatMap((target) => callsTo(target, theirs.others ?? [], skipped));
  const seen = new Set();
  const agree = async (sequence) => {
    for (const side of [ours, theirs]) side.chain.restore(side.start);
    for (const { from, to, name, data } of sequence) {
      const actual = await ours.chain.call(to, data, { from });
      const expected = await theirs.chain.call(to, data, { from });
      expect({ ...actual, gasUsed: 0 }, name).to.deep.equal({ ...expected, gasUsed: 0 });
      seen.add(expected.success ? name : describeFailure(theirs.targets[0].abi, expected).split("(")[0]);
    }
  };
  const sequences = fc.array(fc.oneof(...calls), { maxLength: 150, size: "max" });
  await fc.assert(fc.property(fc.noBias(sequences), agree), { seed: SEED, numRuns: runs });
  const names = theirs.targets[0].abi.fragments.filter(({ type }) => type === "function").map(({ name }) => name);
  return { seen: [...seen], neverSucceeded: names.filter((name) => !seen.has(name) && !skipped.includes(name)) };
}

async function receivers(make) {
  const { Receiver } = contractsOf("Peers.sol");
  const ways = [WAYS.accept, WAYS.wrongAnswer, WAYS.revertWithReason, WAYS.revertWithNothing, WAYS.passOn];
  const addresses = [];
  for (const way of ways) addresses.push((await make(Receiver, way, carol)).address);
  return addresses;
}

const withReceivers = (name) => async (make, contracts) => ({
  targets: [await make(contracts[name])],
  others: await receivers(make),
});

describe("the library beside OpenZeppelin", () => {
  for (const name of ["Fungible", "Collection", "Items", "Shares", "Guarded"]) {
    it(`gives ${name} the same functions and events`, async () => {
      const outline = ({ abi }) =>
        new Interface(abi).fragments
          .filter(({ type }) => type === "function" || type === "event")
          .map((fragment) => fragment.format("minimal").replace(" pure", " view"));
      const absent = {
        Fungible: ["event EIP712DomainChanged()"],
        Guarded: ["function supportsInterface(bytes4) view returns (bool)"],
      };
      const ours = outline((await contractsOf("tokens.cb"))[name]).map((row) =>
        row.replace(/^(function act.*) view/, "$1"),
      );
      expect([...ours, ...(absent[name] ?? [])]).to.have.members(outline(contractsOf("Peers.sol")[name]));
    });
  }

  it("agrees on ERC-20 and its permits", async () => {
    const { seen, neverSucceeded } = await compare(
      await twins(async (make, { Fungible }) => ({ targets: [await make(Fungible)] })),
    );
    expect(neverSucceeded).to.eql(["permit"]);
    expect(seen).to.include.members([
      ...["InsufficientBalance", "InsufficientAllowance", "InvalidSender", "InvalidReceiver", "InvalidSpender"].map(
        (name) => `ERC20${name}`,
      ),
      "ERC2612ExpiredSignature",
      "Panic",
    ]);
  });

  it("agrees on ERC-721, with receivers that refuse and call back", async () => {
    const { seen, neverSucceeded } = await compare(await twins(withReceivers("Collection")), { runs: 25 });
    expect(neverSucceeded).to.eql([]);
    const errors = [
      "NonexistentToken",
      "IncorrectOwner",
      "InvalidSender",
      "InvalidReceiver",
      "InsufficientApproval",
      "InvalidApprover",
    ];
    expect(seen).to.include.members([...errors.map((name) => `ERC721${name}`), "Error"]);
  });

  it("agrees on ERC-1155, with receivers that refuse and call back", async () => {
    const { seen, neverSucceeded } = await compare(await twins(withReceivers("Items")));
    expect(neverSucceeded).to.eql([]);
    const errors = [
      "InsufficientBalance",
      "InvalidSender",
      "InvalidReceiver",
      "MissingApprovalForAll",
      "InvalidArrayLength",
    ];
    expect(seen).to.include.members([...errors.map((name) => `ERC1155${name}`), "Error", "Panic"]);
  });

  for (const offset of [0, 3]) {
    it(`agrees on ERC-4626 with an offset of ${offset}, donations included`, async () => {
      const sides = await twins(async (make, { Shares }) => {
        const asset = await make(contractsOf("Peers.sol").Fungible);
        const vault = await make(Shares, asset.address, offset);
        for (const from of PEOPLE) {
          await asset.call("mint", [from, 1n << 220n]);
          await asset.call("approve", [vault.address, from === carol ? 100n : MaxUint256], { from });
        }
        const donations = { address: asset.address, abi: new Interface([asset.abi.getFunction("transfer")]) };
        return { targets: [vault, donations], others: [vault.address] };
      });
      const { seen, neverSucceeded } = await compare(sides, { runs: 8 });
      expect(neverSucceeded).to.eql([]);
      expect(seen).to.include.members([
        "ERC4626ExceededMaxWithdraw",
        "ERC4626ExceededMaxRedeem",
        "ERC20InsufficientAllowance",
      ]);
    });
  }

  it("agrees on Ownable2Step, AccessControl and Pausable", async () => {
    const sides = await twins(async (make, { Guarded }) => ({ targets: [await make(Guarded, alice)] }));
    const { seen, neverSucceeded } = await compare(sides, { skipped: ["supportsInterface"] });
    expect(neverSucceeded).to.eql([]);
    expect(seen).to.include.members([
      "OwnableUnauthorizedAccount",
      "AccessControlUnauthorizedAccount",
      "AccessControlBadConfirmation",
      "EnforcedPause",
      "ExpectedPause",
    ]);
  });

  it("agrees on the zero address wherever it is refused", async () => {
    const sides = await twins(async (make, { Fungible, Collection, Items }) => ({
      targets: [await make(Fungible), await make(Collection), await make(Items)],
    }));
    const cases = [
      [0, "transfer", [bob, 0], ZeroAddress, "ERC20InvalidSender"],
      [0, "approve", [bob, 0], ZeroAddress, "ERC20InvalidApprover"],
      [0, "transferFrom", [ZeroAddress, bob, 0], alice, "ERC20InvalidApprover"],
      [1, "balanceOf", [ZeroAddress], alice, "ERC721InvalidOwner"],
      [1, "setApprovalForAll", [ZeroAddress, true], alice, "ERC721InvalidOperator"],
      [1, "transferFrom", [ZeroAddress, bob, 1], alice, "ERC721NonexistentToken"],
      [2, "setApprovalForAll", [ZeroAddress, true], alice, "ERC1155InvalidOperator"],
      [2, "setApprovalForAll", [bob, true], ZeroAddress, "ERC1155InvalidApprover"],
    ];
    for (const [target, name, args, from, error] of cases) {
      const [actual, expected] = await Promise.all(
        sides.map(async ({ targets }) => targets[target].failureOf(await targets[target].send(name, args, { from }))),
      );
      expect(expected).to.contain(error);
      expect(actual).to.equal(expected);
    }
  });

  it("agrees on ERC-165", async () => {
    const [ours, theirs] = await twins(async (make, { Collection, Items }) => ({
      targets: [await make(Collection), await make(Items)],
    }));
    for (const [index, target] of ours.targets.entries()) {
      for (const wanted of INTERFACE_IDS) {
        expect(await target.call("supportsInterface", [wanted])).to.equal(
          await theirs.targets[index].call("supportsInterface", [wanted]),
        );
      }
    }
  });

  it("refuses a first owner of zero alike", async () => {
    const results = [];
    for (const file of ["tokens.cb", "Peers.sol"]) {
      results.push(await (await Chain.create()).deploy(concat([(await contractsOf(file)).Guarded.bytecode, ZeroHash])));
    }
    expect(results[0]).to.include({ success: false, data: results[1].data });
  });

  it("differs on purpose: a receiver that replies nothing is named in the error", async () => {
    const failures = [];
    for (const side of await twins(async (make, { Collection }) => ({
      nft: await make(Collection),
      mute: await make(contractsOf("Peers.sol").Receiver, WAYS.replyNothing, carol),
    }))) {
      failures.push(side.nft.failureOf(await side.nft.send("safeMint", [side.mute.address, 1])));
    }
    expect(failures[0]).to.match(/^ERC721InvalidReceiver\(/);
    expect(failures[1]).to.equal("0x");
  });
});

describe("Erc4626", () => {
  it("makes a first depositor's donation cost far more than it takes from the next", async () => {
    const chain = await Chain.create();
    const { Fungible, Shares } = await contractsOf("tokens.cb");
    const asset = await deploy(Fungible, [], { chain });
    const vault = await deploy(Shares, [asset.address, 6], { chain });
    const stake = 10n ** 18n;
    for (const from of [alice, bob]) {
      await asset.call("mint", [from, 2n * stake + 1n]);
      await asset.call("approve", [vault.address, MaxUint256], { from });
    }
    await vault.call("deposit", [1, alice], { from: alice });
    await asset.call("transfer", [vault.address, 2n * stake], { from: alice });
    await vault.call("deposit", [stake, bob], { from: bob });
    expect(stake - (await vault.call("maxWithdraw", [bob]))).to.be.below(stake / 10n ** 6n);
    expect(2n * stake - (await vault.call("maxWithdraw", [alice]))).to.be.above((stake * 99n) / 100n);
  });

  it("takes an asset without `decimals` to have 18", async () => {
    const vault = await deploy((await contractsOf("tokens.cb")).Shares, [carol, 2]);
    expect(await vault.call("decimals")).to.equal(20n);
  });
});
