/** Whole applications, each beside a plain Solidity twin. */
import assert from "node:assert/strict";
import { AbiCoder, keccak256, MaxUint256, toBeHex } from "ethers";
import { ALICE, BOB, CAROL, type Suite } from "./session.ts";
import { quote } from "./standard.ts";

const E18 = 10n ** 18n;

const PAIR: Suite = {
  contract: "Pair",
  source: "contracts/amm/Pair.cb",
  peers: { Solidity: "Pair.sol" },
  async run(session, subject, token) {
    const tokens = [await session.deploy(token), await session.deploy(token)];
    const pair = await session.deploy(subject, ...tokens.map(({ address }) => address));
    for (const each of tokens) {
      await each.call("mint", [ALICE, 10_000n * E18]);
      await each.call("approve", [pair.address, MaxUint256], { gives: [true] });
    }
    const first = [100n * E18, 400n * E18, 0n, ALICE];
    await pair.measure("AMM first deposit", "addLiquidity", first, { gives: [200n * E18 - 1000n] });
    await pair.measure("AMM deposit", "addLiquidity", [10n * E18, 40n * E18, 0n, ALICE], { gives: [20n * E18] });
    const gives = [5n * E18, 20n * E18];
    await pair.measure("AMM withdrawal", "removeLiquidity", [10n * E18, 0n, 0n, ALICE], { gives });
    const bought = quote(E18, 105n * E18, 420n * E18);
    await pair.measure("AMM quote", "quote", [true, E18], { gives: [bought] });
    await pair.measure("AMM swap", "swap", [true, E18, 1n, ALICE], { gives: [bought] });
    await pair.expect("reserve0", [], 106n * E18);
    await pair.expect("reserve1", [], 420n * E18 - bought);
    await tokens[1].expect("balanceOf", [pair.address], 420n * E18 - bought);
  },
};

const WALLET: Suite = {
  contract: "MultiSig",
  source: "contracts/MultiSig.cb",
  peers: { Solidity: "MultiSig.sol" },
  async run(session, subject, token) {
    const owners = [ALICE, BOB, CAROL];
    const [coin, wallet] = [await session.deploy(token), await session.deploy(subject, owners, 2n)];
    await coin.call("mint", [wallet.address, 1000n]);
    const payment = coin.abi.encodeFunctionData("transfer", [CAROL, 250n]);
    await wallet.measure("Wallet submit", "submit", [coin.address, 0n, payment], { gives: [0n] });
    await wallet.measure("Wallet confirm", "confirm", [0n], { from: BOB });
    await wallet.measure("Wallet proposal", "proposals", [0n], { gives: [coin.address, 1n, 0n, payment] });
    await wallet.measure("Wallet execute", "execute", [0n], { gives: [toBeHex(1, 32)] });
    await wallet.measure("Wallet owners", "getOwners", [], { gives: [owners] });
    await coin.expect("balanceOf", [CAROL], 250n);
  },
};

const REGISTRY: Suite = {
  contract: "Registry",
  source: "scripts/bench/programs/Registry.cb",
  peers: { Solidity: "Registry.sol" },
  async run(session, subject) {
    const registry = await session.deploy(subject);
    const bio = "Keeps bees on a roof, and writes down everything that they do, every day of the year.";
    const links = ["example.org/bees", "example.org/a/much/longer/path/to/the/honey", "example.org/wax"];
    const profile = (text: string) => [ALICE, session.chain.block.timestamp, false, text, links];
    await registry.measure("Store a profile", "register", ["beekeeper", bio, links]);
    await registry.measure("Read a profile", "profileOf", ["beekeeper"], { gives: [profile(bio)] });
    await registry.measure("Shorten a stored text", "setBio", ["beekeeper", "Retired."]);
    await registry.expect("profileOf", ["beekeeper"], profile("Retired."));
    // The header, the text, the list's length and its three texts, of which one takes two more slots.
    assert.equal(session.chain.storage(registry.address).size, 8);

    const words = bio.split(" ");
    await registry.measure(`Join ${words.length} words`, "join", [words, " "], { gives: [bio] });
    const invoice = (price: bigint) => [BOB, bio, words.slice(0, 8).map((word, i) => [word, price, i + 1])];
    const type = "(address,string,(string,uint128,uint32)[])";
    const hash = keccak256(AbiCoder.defaultAbiCoder().encode([type], [invoice(200n)]));
    await registry.measure("Total and hash an invoice", "total", [invoice(200n)], { gives: [7200n, hash] });
    await registry.measure("Change and return an invoice", "discount", [invoice(200n), 10n], {
      gives: [invoice(180n)],
    });
  },
};

export const APPLICATION_SUITES = [PAIR, WALLET, REGISTRY];
