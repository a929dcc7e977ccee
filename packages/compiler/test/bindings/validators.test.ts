// A contract echoes each type. The generated validator must accept a value exactly when the contract does.
import { Common, Hardfork, Mainnet } from "@ethereumjs/common";
import { createEVM } from "@ethereumjs/evm";
import { expect } from "chai";
import { getBytes, hexlify, id, Interface, Signature, toBeHex, Wallet } from "ethers";
import * as fc from "fast-check";
import { decodeFunctionResult, encodeFunctionData } from "viem";
import { compile } from "../../src/index.ts";
import { generate } from "./typescript-support.ts";

const SIGNER = new Wallet(id("signer"));
const DIGEST = id("digest");

const near = (...points) => fc.tuple(fc.constantFrom(...points), fc.bigInt(-3n, 3n)).map(([a, b]) => a + b);
const unsigned = (bits, ...points) =>
  fc
    .oneof(near(0n, 2n ** BigInt(bits), ...points), fc.bigInt(0n, 2n ** BigInt(bits)))
    .map((n) => BigInt.asUintN(bits, n));
const signed = (bits, ...points) =>
  unsigned(bits, 2n ** BigInt(bits - 1), ...points).map((n) => BigInt.asIntN(bits, n));
const text = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength });
const bytes = (minLength, maxLength) => fc.uint8Array({ minLength, maxLength }).map(hexlify);
const word = fc.oneof(
  { weight: 8, arbitrary: text(["a", "é", "🦀"], 2).map((it) => `x${it}`) },
  { weight: 1, arbitrary: text([" ", ".", "@", "\x7f", "\n"], 1) },
);
const email = fc
  .tuple(word, word, word, fc.constantFrom(0, 0, 247, 249))
  .map(([a, b, c, padding]) => `${"é".repeat(padding)}${a}@${b}.${c}`);
const signature = fc
  .constantFrom(DIGEST, id("other"))
  .map((it) => Signature.from(SIGNER.signingKey.sign(it)).serialized);

/** The type, its values, and their ABI form where it differs: that is written here from the language's rules. */
const TYPES = {
  Percent: ["u8{range: 1..100}", unsigned(8, 100n)],
  Celsius: ["i16{range: -273..=1000}", signed(16, -273n, 1000n)],
  Name: ["String{len: 2..4}", text(["a", "é", "€", "🦀", "\0", "%"], 6)],
  Blob: ["Bytes{len: 1..3}", bytes(0, 5)],
  Mail: ["Email", email],
  Even: ["u256{where: it % 2 == 0}", unsigned(256)],
  Overflowing: ["u8{where: it * 3 > 10}", unsigned(8, 85n)],
  Dividing: ["i8{where: -128 / it < 0 || it % 3 == -1 || it >> 2 == -2}", signed(8)],
  Power: ["u64{where: (it ** 3 ^ 5).truncate::<i8>() < 0}", unsigned(22, 2642245n)],
  Sorted: ["Vec<Percent>{len: ..3, where: is_sorted(it)}", fc.array(near(3n, 99n), { maxLength: 4 })],
  Low: ["Address{where: it as u160 % 3 == 0}", bytes(20, 20)],
  Prefixed: ["Bytes4{where: it[0] < 128}", bytes(4, 4)],
  Words: [
    'Vec<String>{where: it[0].concat(it[1]) != "ab" && it[1].len() < 2}',
    fc.array(text(["a", "b", "é"], 2), { maxLength: 3 }),
  ],
  Mined: ["Bytes{where: keccak256(it) as u256 % 2 == sha256(encode(it, 1)) as u256 % 2}", bytes(0, 70)],
  Signed: [`Bytes{where: recover(${DIGEST}, it) == Some(${SIGNER.address})}`, fc.oneof(signature, bytes(65, 65))],
  Window: [
    "Span{where: it.from <= it.to}",
    fc.record(
      { from: near(3n), to: near(3n), tags: fc.tuple(text(["a", "🦀"], 3), text(["a"], 5)).map((tags) => [...tags]) },
      { noNullPrototype: true },
    ),
  ],
  Couple: [
    "(Percent, Name){where: it.0 as u256 > it.1.len()}",
    fc.tuple(near(3n), text(["a"], 5)).map((it) => [...it]),
  ],
  Contact: [
    "Nobody | ByMail(Email) | ByRate(Percent, Name)",
    fc.oneof(
      fc.constant({ kind: "Nobody" }),
      email.map((value) => ({ kind: "ByMail", value })),
      fc.tuple(near(100n), text(["a"], 5)).map((value) => ({ kind: "ByRate", value })),
    ),
    ({ kind, value }) =>
      kind === "Nobody" ? [0, "", 0, ""] : kind === "ByMail" ? [1, value, 0, ""] : [2, "", ...value],
  ],
  Positive: [
    "Option<i32>{where: it.unwrap() > 0}",
    fc.oneof(
      fc.constant({ kind: "None" }),
      signed(32).map((value) => ({ kind: "Some", value })),
    ),
    ({ kind, value }) => (kind === "None" ? [0, 0] : [1, value]),
  ],
};

const SOURCE = `use std::abi::encode
use std::crypto::{keccak256, recover, sha256}
pub type Span { from: u32, to: u32, tags: [String{len: ..3}; 2] }
fn is_sorted(items: borrow Vec<Percent>) -> bool {
    let mut last: u8 = 0;
    for item in items { if item < last { return false; } last = item; }
    true
}
${Object.entries(TYPES)
  .map(([name, [type]]) => `pub type ${name} = ${type}`)
  .join("\n")}
#[contract(evm)]
actor Echo {
${Object.keys(TYPES)
  .map((name) => `on Echo${name}(value: ${name}) -> ${name} { reply value }`)
  .join("\n")}
}`;

describe("generated validators and codecs", () => {
  let codecs, abi, coder, evm, code;
  before(async () => {
    codecs = (await generate("echo", { "echo.cb": SOURCE })).exports;
    const { contracts, diagnostics } = await compile({ sources: { "echo.cb": SOURCE } });
    expect(diagnostics.map(({ rendered }) => rendered)).to.eql([]);
    [abi, code] = [contracts[0].abi, getBytes(contracts[0].deployedBytecode)];
    coder = new Interface(abi);
    evm = await createEVM({ common: new Common({ chain: Mainnet, hardfork: Hardfork.Osaka }) });
  });

  for (const [name, [type, values, abiOf = (value) => value]] of Object.entries(TYPES)) {
    it(`agree with the EVM on ${type}`, async () => {
      const [codec, functionName, verdicts] = [codecs[name], `echo${name}`, new Set()];
      for (const value of await fc.sample(values, { seed: 8, numRuns: name === "Signed" ? 8 : 40 })) {
        const data = coder.encodeFunctionData(functionName, [abiOf(value)]);
        const { exceptionError, returnValue } = await evm.runCode({ code, data: getBytes(data), gasLimit: 10n ** 7n });
        expect(codec.is(value), data).to.equal(exceptionError === undefined);
        verdicts.add(codec.is(value));
        if (exceptionError) continue;

        const args = [codec.encode(value)];
        expect([coder.encodeFunctionData(functionName, args), encodeFunctionData({ abi, functionName, args })]).to.eql([
          data,
          data,
        ]);
        const outputs = coder.decodeFunctionResult(functionName, returnValue);
        const replies = [
          outputs.length > 1 ? outputs : outputs[0],
          decodeFunctionResult({ abi, functionName, data: hexlify(returnValue) }),
        ].map(codec.decode);
        // An address comes back with its checksum.
        expect(name === "Low" ? replies.map((reply) => toBeHex(reply, 20)) : replies).to.eql([value, value]);
      }
      expect([...verdicts], "both verdicts must come up").to.have.members([true, false]);
    });
  }
});
