/**
 * Generated handlers are run on the EVM, and then given claims about those very runs. A claim that a run broke must
 * never be proved. One that pins a run down should be, which shows that the model means exactly what the code does.
 */
import { expect } from "chai";
import { Random } from "../generate/random.ts";
import { sampleInteger } from "../generate/samples.ts";
import { deploy } from "../support/contracts.ts";
import { stagesOf } from "./support.ts";

const PROGRAMS = 8 * Number(process.env.PROVER_SCALE ?? 1);
const TYPES = ["u8", "i8", "u16", "i64", "u256", "i256"];

function boundsOf(type: string) {
  const bits = Number(type.slice(1));
  const span = 1n << BigInt(bits);
  return type[0] === "u" ? { bits, low: 0n, high: span - 1n } : { bits, low: -span / 2n, high: span / 2n - 1n };
}

function generateBody(random: Random, type: string): string {
  const { low } = boundsOf(type);
  const literal = () => `lit(${random.between(low < 0n ? -9 : 0, 9)})`;
  function value(depth: number): string {
    if (depth === 0) return random.chance(0.8) ? random.pick(["a", "b", "x", "y"]) : literal();
    const [p, q] = [value(depth - 1), value(random.below(depth))];
    return random.choose({
      linear: [4, () => `(${p} ${random.pick(["+", "-"])} ${q})`],
      byConstant: [2, () => `(${p} ${random.pick(["*", "/", "%", "&", "|", "^"])} ${literal()})`],
      byVariable: [1, () => `(${p} ${random.pick(["*", "/", "%", "&", "|", "^"])} ${random.pick(["a", "b"])})`],
      method: [3, () => `${p}.${random.pick(["wrapping", "saturating"])}_${random.pick(["add", "sub"])}(${q})`],
      scaled: [1, () => `${p}.${random.pick(["wrapping", "saturating"])}_mul(${literal()})`],
      checked: [1, () => `${p}.checked_${random.pick(["add", "sub"])}(${q}).unwrap_or(${literal()})`],
      shift: [1, () => `(${p} ${random.pick(["<<", ">>"])} ${random.pick(["1", "3", "7", "300", "n"])})`],
      power: [0.5, () => `(${p} ** ${random.pick(["0", "2"])})`],
      unary: [1, () => `(${low < 0n ? random.pick(["-", "~"]) : "~"}${p})`],
      convert: [1, () => random.pick([`(${p} as u8 as ${type})`, `${p}.truncate::<i8>().truncate::<${type}>()`])],
      choice: [2, () => `(if ${condition(depth - 1)} { ${p} } else { ${q} })`],
      match: [1, () => `(match ${p} { 0 => ${q}, 1..=3 | 7 => ${literal()}, z if z > b => z, _ => y })`],
      element: [2, () => random.pick([`m[${p}]`, "v[n % 2]", "v[n]", "v.pop()", "v.swap_remove(0)"])],
    });
  }
  function condition(depth: number): string {
    const test = () => `${value(depth)} ${random.pick(["<", "<=", "==", "!=", ">"])} ${value(0)}`;
    return random.chance(0.3) ? `${test()} ${random.pick(["&&", "||"])} ${test()}` : test();
  }
  const target = () => random.pick(["x", "y", "x", "y", "m[a]", "m[b]", "v[0]"]);
  const block = (depth: number, inLoop: boolean) => random.several(1, 2, () => statement(depth, inLoop)).join(" ");
  function statement(depth: number, inLoop: boolean): string {
    return random.choose({
      assign: [5, () => `${target()} ${random.pick(["=", "=", "+=", "-="])} ${value(random.between(1, 2))};`],
      push: [1, () => `{ let e = ${value(1)}; v.push(e); }`],
      lend: [1, () => `{ let e = ${value(1)}; lift(${target()}, e); }`],
      verify: [0.3, () => `verify!(${condition(0)});`],
      leave: [1, () => `if ${condition(0)} { ${inLoop ? random.pick(["break", "continue"]) : "reply x"}; }`],
      branch: [
        2,
        () => depth > 0 && `if ${condition(1)} { ${block(depth - 1, inLoop)} } else { ${block(depth - 1, inLoop)} }`,
      ],
      loop: [1, () => depth > 1 && `for _ in 0..${random.pick(["2", "n"])} { ${block(depth - 1, true)} }`],
    });
  }
  const body = random.several(2, 3, () => statement(2, false)).join("\n");
  return `m[a] = a; m[b] = b; let mut x = a; let mut y = b; let mut v: Vec<${type}> = [a, b, 1];\n${body}\nreply x.wrapping_add(y).wrapping_add(m[a])`;
}

const programOf = (type: string, body: string, claims: string[]) => `fn lit(x: ${type}) -> ${type} { x }
fn lift(place: borrow mut ${type}, least: ${type}) { if place < least { place = least; } }
#[contract(evm)] actor A { state m: Map<${type}, ${type}>
${claims.join("\n")}
on F(a: ${type}, b: ${type}, n: u8{range: 0..3}) -> ${type} {\n${body}\n} }`;

describe("the prover, against the EVM", () => {
  it("proves nothing that a run breaks, and nearly all that pins a run down", async () => {
    const counts = { true: 0, proved: 0, false: 0 };
    for (let seed = 0; seed < PROGRAMS; seed++) {
      const random = new Random(`against the EVM ${seed}`);
      const type = random.pick(TYPES);
      const body = generateBody(random, type);
      const contract = await deploy(stagesOf({ "a.cb": programOf(type, body, []) }).build()[0]);
      const empty = contract.chain.snapshot();

      const claims: { text: string; isTrue: boolean }[] = [];
      for (let run = 0; run < 4; run++) {
        const pick = () => (run % 2 ? sampleInteger(random, boundsOf(type)) : BigInt(random.between(0, 9)));
        const [a, b, n] = [pick(), pick(), random.below(4)];
        contract.chain.restore(empty);
        const receipt = await contract.send("f", [a, b, n]);
        const given = `a == ${a} && b == ${b} && n == ${n}`;
        const before = `(forall k: ${type} => m[k] == 0)`;
        const wasEmpty = `(forall k: ${type} => old(m[k]) == 0)`;
        if (receipt.success) {
          const [result] = contract.abi.decodeFunctionResult("f", receipt.data);
          claims.push({ text: `#[post(${given} && ${wasEmpty} implies result == ${result})]`, isTrue: true });
          if (run < 2)
            claims.push({ text: `#[post(${given} && ${wasEmpty} implies result != ${result})]`, isTrue: false });
        } else {
          claims.push({ text: `#[post(!(${given} && ${wasEmpty}))]`, isTrue: true });
          if (run < 2) claims.push({ text: `#[succeeds_if(${given} && ${before})]`, isTrue: false });
        }
      }

      const source = programOf(
        type,
        body,
        claims.map((claim) => claim.text),
      );
      const { proofs } = await stagesOf({ "a.cb": source }).prove();
      claims.forEach(({ text, isTrue }, index) => {
        const { status } = proofs.find((proof) => proof.line === 4 + index);
        expect(status, `seed ${seed}: ${text}\n${source}`).not.to.equal(isTrue ? "failed" : "proved");
        counts[`${isTrue}`]++;
        if (status === "proved") counts.proved++;
      });
    }
    expect(counts.false).to.equal(2 * PROGRAMS);
    expect(counts.proved).to.be.above(0.95 * counts.true);
  });
});
