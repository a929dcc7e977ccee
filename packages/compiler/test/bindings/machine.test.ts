import { createEVM } from "@ethereumjs/evm";
import { expect } from "chai";
import { getBytes, hexlify, id, N, Signature, toBeHex, Wallet, zeroPadValue } from "ethers";
import * as fc from "fast-check";
import { $crypto, $operations, $succeeds } from "../../src/bindings/runtime/machine.ts";

const EDGES = [0n, 1n, 2n, 7n, 30n, 31n, 32n, 128n, 255n, 256n, 2n ** 255n, 2n ** 255n - 1n, 2n ** 256n - 1n];
const words = fc.oneof({ weight: 3, arbitrary: fc.constantFrom(...EDGES) }, fc.bigInt(0n, 2n ** 256n - 1n));
const push = (word) => `7f${toBeHex(word, 32).slice(2)}`;
const byte = (value) => value.toString(16).padStart(2, "0");

describe("the validators' machine", () => {
  let evm;
  before(async () => (evm = await createEVM()));

  /** The code must leave on top of the stack what it does on @ethereumjs/evm. */
  async function expectSameTop(code, data = "") {
    const { returnValue } = await evm.runCode({
      code: getBytes(`0x${code}5f5260205ff3`),
      data: getBytes(`0x${data}`),
      gasLimit: 10n ** 6n,
    });
    const expecting = (word) => `${code}${push(word)}14600558` + "0157fe5b00";
    const top = BigInt(hexlify(returnValue));
    expect(
      [top, top ^ 1n].map((word) => $succeeds(expecting(word), data, $crypto)),
      code,
    ).to.eql([true, false]);
  }

  it("computes as the EVM does", async () => {
    for (const opcode of Object.keys($operations).map(Number)) {
      for (const operands of await fc.sample(fc.tuple(words, words, words), { seed: opcode, numRuns: 25 })) {
        await expectSameTop(operands.map(push).join("") + byte(opcode));
      }
    }
  });

  it("moves the stack and memory as the EVM does", async () => {
    const stack = Array.from({ length: 17 }, (_, index) => `60${byte(index)}`).join("");
    for (let opcode = 0x80; opcode <= 0x9f; opcode++) await expectSameTop(stack + byte(opcode));
    // Calldata past its end, copied far out, then over itself, one byte changed, and hashed.
    const copies = "604060026107d037" + "60206107d06107d55e" + "6101ff6107d153";
    for (const end of ["60406107d020", "59", "6107d251", "600335", "36"])
      await expectSameTop(copies + end, "0102030405");
  });

  it("refuses code that never ends or that needs more memory than can be paid for", () => {
    expect([$succeeds("5b5f56", ""), $succeeds(`5f${push(2n ** 200n)}5200`, "")]).to.eql([false, false]);
  });

  it("recovers a signer from both forms of a signature, as the precompile does", () => {
    const [wallet, digest] = [new Wallet(id("key")), id("digest")];
    const { r, s, v } = Signature.from(wallet.signingKey.sign(digest));
    const recover = (...parts) =>
      hexlify($crypto.precompile(1n, getBytes(digest + parts.map((part) => push(part).slice(2)).join(""))));
    const signer = zeroPadValue(wallet.address, 32);
    expect([recover(v, r, s), recover(55 - v, r, N - BigInt(s)), recover(29, r, s), recover(v, 0, s)]).to.eql([
      signer,
      signer,
      "0x",
      "0x",
    ]);
  });
});
