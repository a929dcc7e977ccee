import { expect } from "chai";
import { toBeHex } from "ethers";
import * as fc from "fast-check";
import { deploy } from "../support/contracts.ts";
import { addresses, bytes, contractsOf, SEED, texts, words } from "./support.ts";

/** With every number as a `bigint`, so that no digit is lost. */
const parse = (text) =>
  JSON.parse(text, (_, value, { source }) => (typeof value === "number" ? BigInt(source) : value));

const profiles = fc.record(
  {
    user_id: fc.bigInt(0n, (1n << 64n) - 1n),
    name: texts,
    age: fc.bigInt(0n, 150n),
    credit: words.map((word) => BigInt.asIntN(256, word)),
    active: fc.boolean(),
    wallet: addresses,
    tag: fc.nat().map((number) => toBeHex(number, 4)),
    avatar: bytes,
    scores: fc.array(words, { maxLength: 3 }),
    grid: fc.array(fc.array(texts, { maxLength: 2 }), { minLength: 2, maxLength: 2 }),
    place: fc.tuple(fc.integer().map(BigInt), fc.boolean()),
  },
  { noNullPrototype: true },
);

describe("json::to_string against JSON.parse", () => {
  let json;
  before(async () => (json = await deploy((await contractsOf("json.cb")).Json)));

  it("gives back a struct of every kind of value", async () => {
    const survives = async (profile) =>
      void expect(parse(await json.call("ofProfile", [Object.values(profile)]))).to.eql(profile);
    await fc.assert(fc.property(profiles, survives), { seed: SEED, numRuns: 20 });
  });

  it("escapes text as JSON.stringify does", async () => {
    const ascii = String.fromCharCode(...Array(128).keys());
    const agrees = async (text) => void expect(await json.call("ofText", [text])).to.equal(JSON.stringify(text));
    await fc.assert(fc.property(texts, agrees), {
      seed: SEED,
      numRuns: 40,
      examples: [[ascii], [""], ['","admin":true']],
    });
  });

  it("is still JSON when the text is not UTF-8", async () => {
    expect(parse(await json.call("ofRawText", ["0x61e222ff"]))).to.equal('a\ufffd"\ufffd');
  });

  it("tags sum types, and writes an Option as its value or null", async () => {
    expect(JSON.parse(await json.call("ofSums"))).to.eql([
      ["Dot", { Line: 3 }, { Box: [1, -2] }],
      [null, 7],
      [{ Ok: 1 }, { Err: "no" }],
    ]);
  });

  it("writes empty values, and leaves ghosts out", async () => {
    expect(await json.call("ofOddities")).to.equal('[null,{},[],{"seen":true}]');
  });

  it("works in a generic function, and on state", async () => {
    expect(await json.call("ofGeneric")).to.equal('{"first":true,"second":true}');
    expect(await json.call("ofState")).to.equal('{"first":[5],"second":[]}');
  });
});
