import { StandardMerkleTree } from "@openzeppelin/merkle-tree";
import { expect } from "chai";
import {
  concat,
  dataSlice,
  getBytes,
  hashMessage,
  id,
  keccak256,
  MaxUint256,
  N,
  sha256,
  Signature,
  toBeHex,
  ZeroAddress,
  ZeroHash,
} from "ethers";
import * as fc from "fast-check";
import { Chain, DEFAULT_CHAIN_ID, FIRST_BLOCK } from "../../src/sandbox/chain.ts";
import { deploy } from "../support/contracts.ts";
import { alice, bob, bytes, carol, contractsOf, SEED, wallets } from "./support.ts";

/** The other signature that the curve accepts for the same hash and key. */
const twinOf = ({ r, s, v }) => ({ r, s: toBeHex(N - BigInt(s), 32), v: 55 - v });
const joined = ({ r, s, v }) => concat([r, s, toBeHex(v, 1)]);

describe("std::crypto", () => {
  const hash = id("pay bob");
  const signature = wallets.alice.signingKey.sign(hash);
  let crypto;
  before(async () => (crypto = await deploy((await contractsOf("functions.cb")).Cryptography)));

  it("hashes as ethers does", async () => {
    const agrees = async (data) => {
      expect(await crypto.call("keccak", [data])).to.equal(keccak256(data));
      expect(await crypto.call("sha", [data])).to.equal(sha256(data));
      expect(await crypto.call("signedMessage", [data])).to.equal(hashMessage(getBytes(data)));
    };
    await fc.assert(fc.property(bytes, agrees), { seed: SEED, numRuns: 20, examples: [["0x"]] });
    expect(await crypto.call("signedHash", [hash])).to.equal(hashMessage(getBytes(hash)));
  });

  it("recovers the signer, and a stranger from another hash", async () => {
    expect(await crypto.call("recover", [hash, signature.serialized])).to.eql([true, alice]);
    expect((await crypto.call("recover", [id("pay carol"), signature.serialized]))[1]).to.not.equal(alice);
  });

  const { r, s, v } = signature;
  const refused = {
    "the malleable twin": joined(twinOf(signature)),
    "the compact form": signature.compactSerialized,
    "a byte too many": concat([signature.serialized, "0x00"]),
    "no bytes": "0x",
    "a v of 0 or 1": joined({ r, s, v: v - 27 }),
    "an r of zero": joined({ r: ZeroHash, s, v }),
    "an s of zero": joined({ r, s: ZeroHash, v }),
  };
  for (const [what, bad] of Object.entries(refused)) {
    it(`refuses ${what}`, async () => expect(await crypto.call("recover", [hash, bad])).to.eql([false, ZeroAddress]));
  }

  it("asks a key, or a contract under ERC-1271", async () => {
    const account = await deploy((await contractsOf("functions.cb")).SmartAccount, [alice], { chain: crypto.chain });
    const bobs = wallets.bob.signingKey.sign(hash).serialized;
    const isValid = (signer, given) => crypto.call("isValid", [signer, hash, given]);
    expect([await isValid(alice, signature.serialized), await isValid(account.address, signature.serialized)]).to.eql([
      true,
      true,
    ]);
    expect([await isValid(alice, bobs), await isValid(account.address, bobs)]).to.eql([false, false]);
    expect([await isValid(crypto.address, signature.serialized), await isValid(ZeroAddress, "0x")]).to.eql([
      false,
      false,
    ]);
  });

  describe("with @openzeppelin/merkle-tree", () => {
    const treeOf = (size) =>
      StandardMerkleTree.of(
        Array.from({ length: size }, (_, index) => [dataSlice(id(`holder ${index}`), 12), BigInt(index + 1)]),
        ["address", "uint256"],
      );

    for (const size of [1, 2, 7]) {
      it(`accepts each proof of a tree of ${size}, and no altered one`, async () => {
        const tree = treeOf(size);
        for (const [index, [account, amount]] of tree.entries()) {
          const proof = tree.getProof(index);
          expect(await crypto.call("isListed", [proof, tree.root, account, amount])).to.equal(true);
          const altered = [
            [proof, tree.root, account, amount + 1n],
            [proof, tree.root, alice, amount],
            [proof, hash, account, amount],
            [[...proof, hash], tree.root, account, amount],
            ...proof.map((_, at) => [proof.with(at, hash), tree.root, account, amount]),
          ];
          for (const args of altered) expect(await crypto.call("isListed", args)).to.equal(false);
        }
      });
    }

    it("accepts a proof of several leaves, and no altered one", async () => {
      const tree = treeOf(7);
      const holds = async (indexes) => {
        const { proof, proofFlags: flags, leaves: values } = tree.getMultiProof(indexes);
        const leaves = values.map((value) => tree.leafHash(value));
        expect(await crypto.call("areListed", [proof, flags, tree.root, leaves])).to.equal(true);
        const altered = [
          [proof, flags, tree.root, leaves.with(-1, hash)],
          [proof, flags.slice(1), tree.root, leaves],
          [proof, [...flags, true], tree.root, [...leaves, hash]],
          [[tree.root], [], tree.root, []],
          ...flags.map((flag, at) => [proof, flags.with(at, !flag), tree.root, leaves]),
        ];
        for (const args of altered) expect(await crypto.call("areListed", args)).to.equal(false);
      };
      await fc.assert(fc.property(fc.subarray([0, 1, 2, 3, 4, 5, 6], { minLength: 1 }), holds), {
        seed: SEED,
        numRuns: 12,
      });
    });
  });
});

describe("Erc20Permit, signed by ethers", () => {
  const fields = { owner: "address", spender: "address", value: "uint256", nonce: "uint256", deadline: "uint256" };
  const types = { Permit: Object.entries(fields).map(([name, type]) => ({ name, type })) };
  const permit = { owner: alice, spender: bob, value: 50n, nonce: 0n, deadline: FIRST_BLOCK.timestamp };
  let token;
  beforeEach(async () => (token = await deploy((await contractsOf("tokens.cb")).Fungible)));

  async function sign(changes = {}, domainChanges = {}, wallet = wallets.alice) {
    const domain = {
      name: "Gold",
      version: "1",
      chainId: DEFAULT_CHAIN_ID,
      verifyingContract: token.address,
      ...domainChanges,
    };
    return Signature.from(await wallet.signTypedData(domain, types, { ...permit, ...changes }));
  }

  async function present({ v, r, s }) {
    const { owner, spender, value, deadline } = permit;
    return token.failureOf(await token.send("permit", [owner, spender, value, deadline, v, r, s], { from: carol }));
  }

  it("is accepted once, up to its deadline", async () => {
    const signature = await sign();
    expect(await present(signature)).to.equal(undefined);
    expect([await token.call("allowance", [alice, bob]), await token.call("nonces", [alice])]).to.eql([50n, 1n]);
    expect(await present(signature)).to.match(/^ERC2612InvalidSigner/);
    expect(await present(await sign({ nonce: 1n }))).to.equal(undefined);
  });

  it("is refused a second later", async () => {
    token.chain.block.timestamp++;
    expect(await present(await sign())).to.equal(`ERC2612ExpiredSignature(${permit.deadline})`);
  });

  it("is refused if anything was altered", async () => {
    const altered = [
      ...[{ spender: carol }, { value: 51n }, { nonce: 1n }, { deadline: MaxUint256 }].map((changes) => sign(changes)),
      ...[{ name: "Lead" }, { version: "2" }, { chainId: 1n }, { verifyingContract: carol }].map((changes) =>
        sign({}, changes),
      ),
      sign({}, {}, wallets.bob),
    ];
    for (const signature of altered) expect(await present(await signature)).to.match(/^ERC2612InvalidSigner/);
    expect(await present(twinOf(await sign()))).to.match(/^ECDSAInvalidSignatureS/);
    expect(await present({ v: 27, r: ZeroHash, s: ZeroHash })).to.equal("ECDSAInvalidSignature()");
  });

  it("needs a new signature on a fork", async () => {
    const fork = await Chain.create({ chainId: 5n });
    fork.restore(token.chain.snapshot());
    token = Object.assign(token, { chain: fork });
    expect(await present(await sign())).to.match(/^ERC2612InvalidSigner/);
    expect(await present(await sign({}, { chainId: 5n }))).to.equal(undefined);
  });
});
