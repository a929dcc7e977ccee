// What the comments in contracts/assets say does not compile, does not.
import { readdirSync, readFileSync } from "node:fs";
import { expect } from "chai";
import { analyze } from "../../src/compile.ts";
import { isError } from "../../src/diagnostics/problem.ts";

const folder = new URL("../../../../contracts/assets/", import.meta.url);
const examples = Object.fromEntries(
  readdirSync(folder).map((name) => [`assets/${name}`, readFileSync(new URL(name, folder), "utf8")]),
);
const codesIn = (sources) =>
  analyze({ sources })
    .problems.filter(isError)
    .map(({ code }) => code);

const MISTAKES = [
  ["a loan that is never settled", "FlashPool", "lender.settle(receipt);", "", "unused-linear"],
  [
    "a loan that is settled only sometimes",
    "FlashPool",
    "lender.settle(receipt);",
    "if fee > 0 { lender.settle(receipt); }",
    "unused-linear",
  ],
  ["a look at the balance without the waiver", "FlashPool", "#[keeps_state]", "", "state-after-call"],
  ["refunding a shipped deal", "Escrow", "take(funded, id).refund", "take(shipped, id).refund", "type-mismatch"],
  ["shipping a deal that stays funded", "Escrow", "take(funded, id).ship", "funded[id].ship", "cannot-move"],
  [
    "ending one side of a trade",
    "Swap",
    "dissolve(maker, taker, token);",
    "makers.insert(id, maker);",
    "unused-linear",
  ],
  [
    "looking a maker up by a taker's identifier",
    "Swap",
    "take(makers, taker.partner)",
    "take(makers, id)",
    "type-mismatch",
  ],
  [
    "issuing an approval in another file",
    "Grants",
    "reprice(authority.approve(),",
    "reprice(Approval {},",
    "opaque-type",
  ],
  ["paying cents as wei", "Grants", "amount.at(rate)", "amount", "type-mismatch"],
];

describe("the examples of assets", () => {
  it("have no errors as they stand", () => expect(codesIn(examples)).to.eql([]));

  for (const [mistake, contract, written, instead, code] of MISTAKES) {
    it(`refuse ${mistake}`, () => {
      const path = `assets/${contract}.cb`;
      const codes = codesIn({ ...examples, [path]: examples[path].replace(written, instead) });
      expect([...new Set(codes)]).to.eql([code]);
    });
  }
});
