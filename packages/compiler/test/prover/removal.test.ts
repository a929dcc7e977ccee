import { expect } from "chai";
import { locationOf } from "../../src/diagnostics/render.ts";
import { textOf } from "../../src/diagnostics/span.ts";
import { deploy } from "../support/contracts.ts";
import { compileText, errorsOf, stagesOf } from "./support.ts";

const MAX = 2n ** 256n - 1n;
const SOURCE = `type Small = u8{where: doubled(it) < 200}
fn doubled(x: u8) -> u8 { x + x }
fn plus(a: u256, b: u256) -> u256 { a + b }
#[contract(evm)]
#[invariant(sum(balances.values()) == total && divisor > 0 && cursor < items.len())]
actor Book {
    state balances: Map<Address, u256>
    pub state total: u256
    state divisor: u256 = 3
    state items: Vec<u8> = [1]
    state cursor: u256
    on Mint(amount: u256) {
        total += amount;
        balances[msg.sender] += amount; // removed
    }
    on Share -> u256 { reply total / divisor } // removed
    on Current -> u8 { reply items[cursor] } // removed
    on Next -> u8 { reply items[
        cursor + 1 // removed
    ] }
    on Safe -> u256 { reply plus(divisor % 5, 1) } // removed
    on Unsafe(x: u256) -> u256 { reply plus(total, x) }
    on Two(x: Small) -> u8 { reply doubled(1) }
}`;

async function contractOf(source: string, more = {}) {
  const result = await compileText(source, more);
  expect(errorsOf(result)).to.eql([]);
  return result.contracts[0];
}

/** The prover's own answer: the back end removes more, from the ranges of types. */
async function removableIn(source: string, settings = {}) {
  const stages = stagesOf({ "main.cb": source });
  const { removable } = await stages.prove({ settings: { ...stages.settings, ...settings } });
  return [...removable(stages.program.actors[0])].map(({ span }) => locationOf(span));
}

describe("checks removed by proof", () => {
  it("are found in what `print!` shows, and not in the code that formats it", async () => {
    const source = `#[contract(evm)] #[invariant(n > 0)] actor A { state n: u256 = 1
      on Show(to: Address) { print!("{} for {}", n - 1, to); } }`;
    const stages = stagesOf({ "main.cb": source }, { print: true });
    const { removable } = await stages.prove();
    expect([...removable(stages.program.actors[0])].map(({ span }) => textOf(span))).to.eql(["n - 1"]);
  });

  it("are those that can't fire at any call, in a refinement's `where` least of all", async () => {
    const removedChecks = await removableIn(SOURCE);
    const marked = SOURCE.split("\n").flatMap((line, at) => (line.endsWith("// removed") ? [at + 1] : []));
    expect([...new Set(removedChecks.map((check) => check.line))]).to.have.members(marked);
  });

  it("change nothing but the gas", async () => {
    const runs = [];
    for (const keepChecks of [false, true]) {
      const book = await deploy(await contractOf(SOURCE, { settings: { keepChecks } }));
      const receipts = [];
      for (const [name, ...args] of [
        ["mint", MAX],
        ["mint", 1],
        ["share"],
        ["current"],
        ["next"],
        ["unsafe", 1],
        ["two", 200],
      ]) {
        receipts.push(await book.send(name as string, args));
      }
      const failures = receipts.map((receipt) => book.failureOf(receipt));
      expect(failures).to.eql([
        undefined,
        "Panic(17)",
        undefined,
        undefined,
        "Panic(50)",
        "Panic(17)",
        "InvalidValue()",
      ]);
      runs.push(receipts);
    }
    expect(runs[0].map((receipt) => receipt.data)).to.eql(runs[1].map((receipt) => receipt.data));
    expect(runs[0][0].gasUsed < runs[1][0].gasUsed).to.equal(true);
  });

  it("stay under `keepChecks`, and in an actor that states no invariant", async () => {
    expect(await removableIn(SOURCE, { keepChecks: true })).to.eql([]);
    expect(await removableIn(SOURCE.replace(/#\[invariant.*/, ""))).to.eql([]);
  });

  it("stay where ether may have been forced in, and in the constructor, where the invariants do not hold yet", async () => {
    const removedChecks = await removableIn(`#[contract(evm)] #[invariant(x <= 100)] actor A {
      state x: u8
      fn more() -> u8 { x + 100 }
      init(start: u8) { x = start; x = more() % 100; }
      on More -> u8 { reply more() }
      #[keeps_state] on Pay(to: Address) -> u256 { let before = self.balance; send(to, 1); reply before - self.balance }
    }`);
    expect(removedChecks.map(({ line, column }) => [line, column])).to.eql([[4, 40]]);
  });

  it("depend neither on the budget, the cache nor what was compiled before", async () => {
    const source = `${SOURCE}\n#[post(result * b <= a)] pub fn share(a: u256, b: u256) -> u256 { a / b }`;
    const proofCache = new Map();
    const builds = [];
    for (const more of [{ proofCache }, { proofCache }, { settings: { proofBudget: 50_000 } }]) {
      builds.push((await contractOf(source, more)).bytecode);
    }
    expect(new Set([...builds, (await contractOf(SOURCE)).bytecode]).size).to.equal(1);
  });
});
