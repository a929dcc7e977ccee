// Our own solver is trusted as Z3 is, so it is held against brute force and against Z3. So are the facts about operators.
import { expect } from "chai";
import { multiply, power, quotient, remainder } from "../../src/prover/logic/arithmetic.ts";
import { bitAnd, bitOr, bitXor } from "../../src/prover/logic/bits.ts";
import { prepareQuery } from "../../src/prover/logic/query.ts";
import { TermScope, withinWork } from "../../src/prover/logic/scope.ts";
import * as t from "../../src/prover/logic/terms.ts";
import { decide } from "../../src/prover/solver/decide.ts";
import { solveLinear } from "../../src/prover/solver/linear.ts";
import { Random } from "../generate/random.ts";

const SCALE = Number(process.env.PROVER_SCALE ?? 1);
const floor = (a: bigint, b: bigint) => (a - (((a % b) + b) % b)) / b;

/** A term, and beside it what it means, worked out without the prover's code. */
type Meant<T> = [t.Term, (world: World) => T];
interface World {
  values: bigint[];
  table: bigint[];
}

/** Three variables and one function, whose argument is always 0 or 1. */
function generator(random: Random, low: bigint, high: bigint, nonlinear: boolean) {
  const variables = [0, 1, 2].map(() => t.apply(t.freshOperator({ low, high }), []));
  const table = t.freshOperator({ low: 0n, high: 2n });
  const small = () => BigInt(random.between(-3, 4));

  function integer(depth: number): Meant<bigint> {
    if (depth === 0) {
      const [index, value] = [random.below(3), small()];
      return random.chance(0.8) ? [variables[index], (w) => w.values[index]] : [t.number(value), () => value];
    }
    const [[a, x], [b, y]] = [integer(depth - 1), integer(random.below(depth))];
    const [factor, divisor] = [small(), BigInt(random.between(1, 4))];
    const bits = (build, meaning): Meant<bigint> => [
      build(remainder(a, t.number(8n)), remainder(b, t.number(8n))),
      (w) => meaning(x(w) & 7n, y(w) & 7n),
    ];
    const weight = Number(nonlinear);
    return random.choose<Meant<bigint>>({
      sum: [4, () => [t.add(a, t.scale(b, factor)), (w) => x(w) + factor * y(w)]],
      call: [2, () => [t.apply(table, [t.indicator(t.atMost(a, b))]), (w) => w.table[Number(x(w) <= y(w))]]],
      quotient: [1, () => [quotient(a, t.number(divisor)), (w) => floor(x(w), divisor)]],
      remainder: [1, () => [remainder(a, t.number(divisor)), (w) => x(w) - divisor * floor(x(w), divisor)]],
      choice: [
        2,
        () => {
          const [c, holds] = formula(depth - 1);
          return [t.choose(c, a, b), (w) => (holds(w) ? x(w) : y(w))];
        },
      ],
      product: [weight, () => [multiply(a, b), (w) => x(w) * y(w)]],
      divided: [
        weight,
        () => [
          quotient(a, t.offset(remainder(b, t.number(3n)), 1n)),
          (w) => floor(x(w), (((y(w) % 3n) + 3n) % 3n) + 1n),
        ],
      ],
      power: [weight, () => [power(a, remainder(b, t.number(4n))), (w) => x(w) ** (y(w) & 3n)]],
      and: [weight, () => bits(bitAnd, (p, q) => p & q)],
      or: [weight, () => bits(bitOr, (p, q) => p | q)],
      xor: [weight, () => bits(bitXor, (p, q) => p ^ q)],
    });
  }

  function formula(depth: number): Meant<boolean> {
    if (depth === 0 || random.chance(0.5)) {
      const [[a, x], [b, y]] = [integer(depth), integer(random.below(depth + 1))];
      return random.pick<Meant<boolean>>([
        [t.atMost(a, b), (w) => x(w) <= y(w)],
        [t.below(a, b), (w) => x(w) < y(w)],
        [t.equal(a, b), (w) => x(w) === y(w)],
        [t.not(t.equal(a, b)), (w) => x(w) !== y(w)],
      ]);
    }
    const [[a, x], [b, y]] = [formula(depth - 1), formula(depth - 1)];
    return random.pick<Meant<boolean>>([
      [t.or(a, b), (w) => x(w) || y(w)],
      [t.and(a, t.not(b)), (w) => x(w) && !y(w)],
      [t.iff(a, b), (w) => x(w) === y(w)],
    ]);
  }
  return random.several(3, 6, () => formula(2));
}

function* worlds(): Generator<World> {
  const [values, entries] = [
    [-2n, -1n, 0n, 1n, 2n, 3n],
    [0n, 1n, 2n],
  ];
  for (const a of values)
    for (const b of values)
      for (const c of values) {
        for (const p of entries) for (const q of entries) yield { values: [a, b, c], table: [p, q] };
      }
}
const WORLDS = [...worlds()];

function trial(seed: string, low: bigint, high: bigint, nonlinear: boolean) {
  const terms = new TermScope();
  const meant = terms.run(1e6, () => generator(new Random(seed), low, high, nonlinear));
  const formulas = meant.map(([term]) => term);
  const answer = withinWork(terms, 50_000, () => solveLinear(prepareQuery(formulas).formulas)) ?? "unsure";
  const askZ3 = async () =>
    (await decide(terms, { budget: 200_000, cache: undefined, onWork() {} }, () => formulas)).status;
  return { answer, askZ3, hasModel: () => WORLDS.some((world) => meant.every(([, holds]) => holds(world))) };
}

describe("the linear solver", () => {
  for (const nonlinear of [false, true]) {
    it(`agrees with brute force, ${nonlinear ? "where it must lean on facts about operators" : "and nearly always answers"}`, () => {
      const counts = { refuted: 0, satisfiable: 0, unsure: 0 };
      for (let seed = 0; seed < 150 * SCALE; seed++) {
        const { answer, hasModel } = trial(`brute ${seed}`, -2n, 3n, nonlinear);
        counts[answer]++;
        if (answer !== "unsure") expect(answer, `seed ${seed}`).to.equal(hasModel() ? "satisfiable" : "refuted");
      }
      expect(counts.refuted).to.be.above(25 * SCALE);
      if (!nonlinear) expect(counts.unsure).to.be.below(6 * SCALE);
    });
  }

  it("agrees with Z3 on numbers of 256 bits", async () => {
    for (let seed = 0; seed < 20 * SCALE; seed++) {
      const { answer, askZ3 } = trial(`wide ${seed}`, 0n, 2n ** 256n - 1n, false);
      const status = await askZ3();
      if (answer === "unsure" || status === "unknown") continue;
      expect(answer, `seed ${seed}`).to.equal(status === "model" ? "satisfiable" : "refuted");
    }
  });
});

describe("what Z3 is asked", () => {
  it("has a model exactly when brute force finds one, over integers and over bit vectors", async () => {
    const statuses = [];
    for (let seed = 0; seed < 12 * SCALE; seed++) {
      const { askZ3, hasModel } = trial(`z3 ${seed}`, -2n, 3n, true);
      const status = await askZ3();
      if (status !== "unknown") expect(status, `seed ${seed}`).to.equal(hasModel() ? "model" : "refuted");
      statuses.push(status);
    }
    expect(statuses).to.include.members(["model", "refuted"]);
  });
});
