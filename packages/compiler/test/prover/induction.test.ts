/**
 * Generated loops whose rounds the prover can't count are run on the EVM. Each is then given claims that one of those
 * runs broke, shaped like the invariants that the prover guesses. None may be proved.
 */
import { expect } from "chai";
import { Random } from "../generate/random.ts";
import { deploy } from "../support/contracts.ts";
import { stagesOf } from "./support.ts";

const PROGRAMS = 6 * Number(process.env.PROVER_SCALE ?? 1);

function generateLoop(random: Random): string {
  const value = () => random.pick(["1", "2", "k", "e", "e", "i", "x", "y"]);
  const condition = () => `${random.pick(["e", "e", "i", "x"])} ${random.pick(["==", "<", ">"])} ${value()}`;
  const statement = (depth: number): string =>
    random.choose({
      step: [6, () => `${random.pick(["x", "y"])} ${random.pick(["+=", "+=", "+=", "="])} ${value()};`],
      push: [2, () => `w.push(${value()});`],
      write: [1, () => `if i < w.len() { w[i] = ${value()}; }`],
      verify: [1, () => `verify!(${random.pick(["e > 0", "e != k + 3", "x < 40"])});`],
      leave: [2, () => `if ${condition()} { ${random.pick(["break", "continue", "reply (x, y, w)"])}; }`],
      branch: [2, () => depth > 0 && `if ${condition()} { ${statement(depth - 1)} }`],
      nested: [1, () => depth > 0 && `for _ in 0..${random.pick(["k", "i"])} { ${statement(0)} }`],
    });
  const body = random.several(1, 3, () => statement(1)).join(" ");
  return random.pick([
    `for i in ${random.below(2)}..v.len() { let e = v[i]; ${body} }`,
    `let mut j = 0; for e in v { let i = j; j += 1; ${body} }`,
    `let mut j = 0; while j < v.len() { let i = j; let e = v[j]; j += ${random.pick([1, 1, 2])}; ${body} }`,
  ]);
}

const total = (list: bigint[]) => list.reduce((a, b) => a + b, 0n);
const CLAIMS: [string, (run: { v: bigint[]; k: bigint; x: bigint; y: bigint; w: bigint[] }) => boolean][] = [
  ["result.0 == sum(v)", ({ x, v }) => x === total(v)],
  ["result.0 == result.1", ({ x, y }) => x === y],
  ["result.0 == k * v.len()", ({ x, k, v }) => x === k * BigInt(v.length)],
  ["result.1 <= v.len()", ({ y, v }) => y <= v.length],
  ["sum(result.2) == sum(v) + result.0", ({ w, v, x }) => total(w) === total(v) + x],
  ["result.2.len() == 2 * v.len()", ({ w, v }) => w.length === 2 * v.length],
  ["forall n: u256 => n < v.len() implies v[n] > 0", ({ v }) => v.every((e) => e > 0n)],
  ["forall n: u256 => n < v.len() implies v[n] != k", ({ v, k }) => !v.includes(k)],
  ["forall n: u256 => n < v.len() implies result.2[n] == v[n]", ({ v, w }) => v.every((e, n) => w[n] === e)],
];

const programOf = (loop: string, claims: string[]) => `#[contract(evm)] actor A {
${claims.map((claim) => `#[post(${claim})]\n`).join("")}on F(v: Vec<u256>, k: u256) -> (u256, u256, Vec<u256>) {
let mut x = 0; let mut y = 0; let mut w = v;\n${loop}\nreply (x, y, w) } }`;

describe("the prover's induction, against the EVM", () => {
  it("proves nothing of a loop that a run breaks", async () => {
    let tried = 0;
    for (let seed = 0; seed < PROGRAMS; seed++) {
      const random = new Random(`induction ${seed}`);
      const loop = generateLoop(random);
      const contract = await deploy(stagesOf({ "a.cb": programOf(loop, []) }).build()[0]);
      const broken = new Set<string>();
      for (let run = 0; run < 12; run++) {
        const [v, k] = [random.several(0, 5, () => BigInt(random.below(4))), BigInt(random.below(4))];
        const receipt = await contract.send("f", [v, k]);
        if (!receipt.success) continue;
        const [x, y, w] = contract.abi.decodeFunctionResult("f", receipt.data);
        for (const [claim, holds] of CLAIMS) if (!holds({ v, k, x, y, w: [...w] })) broken.add(claim);
      }
      const source = programOf(loop, [...broken]);
      const { proofs } = await stagesOf({ "a.cb": source }).prove();
      expect(proofs).to.have.length(broken.size);
      for (const { claim, status } of proofs)
        expect(status, `seed ${seed}: ${claim}\n${source}`).not.to.equal("proved");
      tried += broken.size;
    }
    expect(tried).to.be.above(3 * PROGRAMS);
  });
});
