import { expect } from "chai";
import * as fc from "fast-check";
import { Facts } from "../../src/safety/facts.ts";

const CAPACITY = 37;
const key = fc.nat(CAPACITY - 1);
const change = fc.record({
  name: fc.constantFrom("with", "with", "without", "below", "union"),
  key,
  from: fc.nat(),
  other: fc.nat(),
});
const inOrder = (entries) => [...entries].sort(([a], [b]) => a - b);

describe("Facts", () => {
  it("behaves as a Map does, and leaves every earlier version as it was", () => {
    const property = fc.property(fc.array(change, { minLength: 40, maxLength: 80 }), (changes) => {
      const versions = [{ facts: Facts.none(CAPACITY), model: [] }];
      for (const [fact, { name, key, from, other }] of changes.entries()) {
        const { facts, model } = versions.at(-1 - (from % Math.min(3, versions.length)));
        const second = versions[other % versions.length];
        const [next, entries] = {
          with: () => [facts.with(key, fact), [...model, [key, fact]]],
          without: () => [facts.without(key), model.filter(([it]) => it !== key)],
          below: () => [facts.below(key), model.filter(([it]) => it < key)],
          union: () => [facts.union(second.facts), [...second.model, ...model]],
        }[name]();
        versions.push({ facts: next, model: inOrder(new Map(entries)) });
        expect(next.get(key)).to.equal(new Map(entries).get(key));
        expect([...facts.notIn(second.facts)]).to.eql(model.filter(([it]) => !new Map(second.model).has(it)));
      }
      for (const { facts, model } of versions) expect([...facts.from(0)]).to.eql(model);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});
