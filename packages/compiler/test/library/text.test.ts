import { expect } from "chai";
import { encodeBase64, getAddress, toBeHex } from "ethers";
import * as fc from "fast-check";
import { deploy } from "../support/contracts.ts";
import { addresses, bytes, contractsOf, SEED, texts, words } from "./support.ts";

const ENTITIES = { '"': "&quot;", "&": "&amp;", "'": "&#39;", "<": "&lt;", ">": "&gt;" };
const escapeXml = (text) =>
  [...text].map((it) => ENTITIES[it] ?? (it < " " && !"\t\n\r".includes(it) ? "\ufffd" : it)).join("");

const CASES = {
  decimal: [[words], String],
  signedDecimal: [[words.map((word) => BigInt.asIntN(256, word))], String],
  hex: [[bytes], (data) => data],
  hexNumber: [[words], (number) => toBeHex(number)],
  hexAddress: [[addresses], (address) => address],
  checksumAddress: [[addresses], getAddress],
  base64: [[bytes], encodeBase64],
  dataUri: [
    [fc.constant("text/plain"), texts],
    (type, text) => `data:${type};base64,${Buffer.from(text).toString("base64")}`,
  ],
  join: [[fc.array(texts), fc.constantFrom("", ", ")], (parts, separator) => parts.join(separator)],
  escapeXml: [[texts], escapeXml],
};

describe("std::text against JavaScript and ethers", () => {
  let contract;
  before(async () => (contract = await deploy((await contractsOf("functions.cb")).Texts)));

  for (const [name, [inputs, reference]] of Object.entries(CASES)) {
    it(name, async () => {
      const agrees = async (args) => void expect(await contract.call(name, args)).to.equal(reference(...args));
      await fc.assert(fc.property(fc.tuple(...inputs), agrees), { seed: SEED, numRuns: 30 });
    });
  }

  it("writes zero, nothing and the most negative number", async () => {
    expect(await contract.call("decimal", [0])).to.equal("0");
    expect(await contract.call("hexNumber", [0])).to.equal("0x00");
    expect(await contract.call("base64", ["0x"])).to.equal("");
    expect(await contract.call("signedDecimal", [-(1n << 255n)])).to.equal(`-${1n << 255n}`);
  });
});
