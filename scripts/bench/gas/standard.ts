/** Tokens, a vault and five kernels: the operations for which there is a record of Vyper's gas. */
import assert from "node:assert/strict";
import { concat, id, keccak256, ZeroAddress } from "ethers";
import { ALICE, BOB, CAROL, type Suite } from "./session.ts";

/** Vyper through Venom, the better of 0.4.3 and 0.5.0a3. It is not on npm, so it can't be run here. */
export const RECORDS: Readonly<Record<string, { vyper: number; floor: number }>> = {
  "ERC-20 mint": { vyper: 29_217, floor: 28_856 },
  "ERC-20 transfer, to a new holder": { vyper: 29_271, floor: 28_856 },
  "ERC-20 transfer, to a holder": { vyper: 12_171, floor: 11_756 },
  "ERC-20 approve": { vyper: 24_214, floor: 23_856 },
  "ERC-20 transferFrom": { vyper: 17_407, floor: 16_756 },
  "ERC-20 burn": { vyper: 12_058, floor: 11_756 },
  "ERC-20 balanceOf": { vyper: 2_353, floor: 2_100 },
  "ERC-721 mint": { vyper: 46_487, floor: 46_075 },
  "ERC-721 transferFrom": { vyper: 19_817, floor: 18_975 },
  "ERC-721 safeTransferFrom": { vyper: 22_469, floor: 21_575 },
  "ERC-721 approve": { vyper: 26_440, floor: 26_075 },
  "ERC-721 ownerOf": { vyper: 2_317, floor: 2_100 },
  "Vault deposit": { vyper: 22_376, floor: 22_200 },
  "Vault withdraw": { vyper: 12_420, floor: 12_100 },
  "Vault getter": { vyper: 2_440, floor: 2_200 },
  "Square root of 1e36": { vyper: 10_080, floor: 0 },
  "Sum of 100": { vyper: 10_538, floor: 0 },
  "Insertion sort of 50": { vyper: 189_509, floor: 0 },
  "Merkle proof, depth 16": { vyper: 2_851, floor: 0 },
  "Constant-product quote": { vyper: 373, floor: 0 },
};

const E18 = 10n ** 18n;
const ascending = <T extends bigint | string>(a: T, b: T): number => Number(a > b) - Number(a < b);

export const TOKEN: Suite = {
  contract: "Token",
  source: "scripts/bench/programs/Token.cb",
  peers: { Solidity: "OpenZeppelinToken.sol", Solmate: "SolmateToken.sol", Solady: "SoladyToken.sol" },
  async run(session, subject) {
    const token = await session.deploy(subject);
    const gives = [true];
    await token.call("mint", [ALICE, 1000n]);
    await token.measure("ERC-20 mint", "mint", [BOB, 500n]);
    await token.measure("ERC-20 transfer, to a new holder", "transfer", [CAROL, 100n], { gives });
    await token.measure("ERC-20 transfer, to a holder", "transfer", [BOB, 100n], { gives });
    await token.measure("ERC-20 approve", "approve", [BOB, 300n], { gives });
    await token.measure("ERC-20 transferFrom", "transferFrom", [ALICE, CAROL, 50n], { from: BOB, gives });
    await token.measure("ERC-20 burn", "burn", [10n]);
    await token.measure("ERC-20 balanceOf", "balanceOf", [ALICE], { gives: [740n] });
    await token.expect("balanceOf", [BOB], 600n);
    await token.expect("balanceOf", [CAROL], 150n);
    await token.expect("allowance", [ALICE, BOB], 250n);
    await token.expect("totalSupply", [], 1490n);
  },
};

const NFT: Suite = {
  contract: "Nft",
  source: "scripts/bench/programs/Nft.cb",
  peers: { Solidity: "OpenZeppelinNft.sol", Solmate: "SolmateNft.sol", Solady: "SoladyNft.sol" },
  async run(session, subject) {
    const nft = await session.deploy(subject);
    for (const token of [1n, 2n, 3n]) await nft.call("mint", [ALICE, token]);
    await nft.measure("ERC-721 mint", "mint", [BOB, 4n]);
    await nft.measure("ERC-721 transferFrom", "transferFrom", [ALICE, BOB, 1n]);
    await nft.measure("ERC-721 safeTransferFrom", "safeTransferFrom(address,address,uint256)", [ALICE, BOB, 2n]);
    await nft.measure("ERC-721 approve", "approve", [CAROL, 3n]);
    await nft.measure("ERC-721 ownerOf", "ownerOf", [2n], { gives: [BOB] });
    await nft.expect("ownerOf", [1n], BOB);
    await nft.expect("balanceOf", [ALICE], 1n);
    await nft.expect("balanceOf", [BOB], 3n);
    await nft.expect("getApproved", [3n], CAROL);
    await nft.expect("getApproved", [1n], ZeroAddress);
  },
};

const VAULT: Suite = {
  contract: "Vault",
  source: "scripts/bench/programs/Vault.cb",
  peers: { Solidity: "Vault.sol" },
  async run(session, subject) {
    const vault = await session.deploy(subject);
    await session.chain.setBalance(ALICE, 10n * E18);
    await vault.measure("Vault deposit", "deposit", [], { value: 3n * E18 });
    await vault.measure("Vault withdraw", "withdraw", [E18]);
    await vault.measure("Vault getter", "balances", [ALICE], { gives: [2n * E18] });
    assert.equal(await session.chain.balance(ALICE), 8n * E18);
  },
};

export function quote(amountIn: bigint, reserveIn: bigint, reserveOut: bigint): bigint {
  return (amountIn * 997n * reserveOut) / (reserveIn * 1000n + amountIn * 997n);
}

const KERNELS: Suite = {
  contract: "Kernels",
  source: "scripts/bench/programs/Kernels.cb",
  peers: { Solidity: "Kernels.sol" },
  async run(session, subject) {
    const kernels = await session.deploy(subject);
    await kernels.measure("Square root of 1e36", "sqrt", [E18 * E18], { gives: [E18] });
    const hundred = Array.from({ length: 100 }, (_, i) => BigInt(i + 1));
    await kernels.measure("Sum of 100", "sum", [hundred], { gives: [5050n] });
    const items = Array.from({ length: 50 }, (_, i) => BigInt(id(`sort ${i}`)) >> 128n);
    await kernels.measure("Insertion sort of 50", "sort", [items], { gives: [items.toSorted(ascending)] });
    const [leaf, ...proof] = Array.from({ length: 17 }, (_, i) => id(`node ${i}`));
    const root = proof.reduce((node, sibling) => keccak256(concat([node, sibling].sort(ascending))), leaf);
    await kernels.measure("Merkle proof, depth 16", "verify", [proof, root, leaf], { gives: [true] });
    await kernels.expect("verify", [proof, root, root], false);
    const trade = [E18, 1000n * E18, 2000n * E18] as const;
    await kernels.measure("Constant-product quote", "quote", trade, { gives: [quote(...trade)] });
  },
};

export const STANDARD_SUITES = [TOKEN, NFT, VAULT, KERNELS];
