import { expect } from "chai";
import { replay } from "../../src/replay/replay.ts";
import { compileText, errorsOf, stagesOf } from "./support.ts";

const token = (credit: string) => `#[contract(evm)]
#[invariant(sum(balances.values()) == total)]
actor Token {
    state balances: Map<Address, u256>
    state total: u256
    on Mint(amount: u256) { total += amount; balances[msg.sender] += amount; }
    on Transfer(to: Address, amount: u256) {
        let held = balances[to];
        balances[msg.sender] -= amount;
        ${credit}
    }
}`;
const FORGETFUL = token("balances[to] = held + amount;");

async function failureOf(source: string) {
  const result = await compileText(source);
  expect(errorsOf(result)).to.have.length(1);
  expect(result.contracts).to.eql([]);
  return { ...errorsOf(result)[0], proofs: result.proofs };
}

describe("a counterexample", () => {
  it("says that sender and receiver may be the same, where the claim breaks, and how to get there", async () => {
    const { code, message, line, causes, notes, proofs } = await failureOf(FORGETFUL);
    expect([code, line]).to.eql(["proof-failed", 2]);
    expect(message).to.include("`to` and `msg.sender` are the same address");
    expect(causes.map((cause) => cause.line)).to.eql([7, 10]);
    const sequence =
      /confirmed on the compiled bytecode:\n1\. a deploys Token\(\)\n2\. b sends Mint\(amount: [1-3]\)\n3\. b sends Transfer\(to: b, amount: [1-3]\)$/;
    expect(notes.at(-1)).to.match(sequence);
    expect(proofs[0]).to.include({ status: "failed", kind: "invariant", subject: "Token" });
    expect(proofs[0].counterexample).to.match(sequence);
  });

  it("does not call addresses the same when they need not be", async () => {
    const { message } = await failureOf(token("balances[to] += 2 * amount;"));
    expect(message).not.to.include("same");
  });

  it("is confirmed only if the bytecode does what it says", async () => {
    const [faulty, mended] = [FORGETFUL, token("balances[to] += amount;")].map((text) => stagesOf({ "a.cb": text }));
    const [actor] = mended.program.actors;
    const same = (named, list) =>
      list.find((it) => (it.name ?? it.message.name) === (named.name ?? named.message.name));
    const verdicts = [];
    const { problems } = await faulty.prove({
      async replay(scenario) {
        const transactions = scenario.transactions.map((it) =>
          typeof it.action === "string" ? it : { ...it, action: same(it.action, actor.entryPoints) },
        );
        const state = scenario.ending.state.map((it) => ({ ...it, variable: same(it.variable, actor.state) }));
        const onMended = { ...scenario, actor, transactions, ending: { ...scenario.ending, state } };
        verdicts.push(
          await replay(faulty.program, faulty.settings, scenario),
          await replay(mended.program, mended.settings, onMended),
        );
        return verdicts[1];
      },
    });
    expect(verdicts).to.eql([true, false]);
    expect(problems[0].notes.join()).not.to.include("confirmed on");
  });

  it("warns that a state which no short sequence reaches may be unreachable", async () => {
    const { notes } = await failureOf(
      `#[contract(evm)] #[invariant(x != 7)] actor A { state x: u256  on Step { x += 2; } }`,
    );
    expect(notes).to.include("starting from x = 5");
    expect(notes.at(-1)).to.include("may be unreachable").and.include("a stronger invariant");
  });

  it("writes variants, structs, brands, lists and texts as the source does", async () => {
    const { notes } = await failureOf(`pub type Id = distinct u8
      pub type Shape = Dot | Line(i8)
      pub type Item { id: Id, shape: Shape, tags: Vec<bool>, name: String }
      #[post(!(item.id == Id(4) && item.shape == Line(-2) && item.tags == [true] && item.name == "hi"))]
      pub fn f(item: Item) {}`);
    expect(notes[0]).to.equal(`with item = Item { id: Id(4), shape: Line(-2), tags: [true], name: "hi" }`);
  });

  it("names the key at which a quantifier fails", async () => {
    const { notes } = await failureOf(`#[contract(evm)] #[invariant(forall id: u8 => m[id] < 50)]
      actor A { state m: Map<u8, u8>  on Set { m[9] = 50; } }`);
    expect(notes).to.include("it comes to id = 9, m[id] = 50");
  });

  it("replays time, ether and the replies of other contracts, up to the line that reverts", async () => {
    const { notes, causes } = await failureOf(`interface IOracle { #[view] on Price -> u8 }
      #[contract(evm)] actor A {
        state price: u8
        #[payable] on Read(oracle: IOracle) { verify!(msg.value == 2 && block.timestamp == 90); price = oracle.Price(); }
        #[succeeds_if(price < 8)]
        on Use -> u8 { reply 100 / (7 - price) }
      }`);
    expect(notes.at(-1)).to.match(
      /block.timestamp becomes 90\n3\. \w sends Read\(oracle: (\w)\) with 2 wei; \1 replies 7\n4\. \w sends Use\(\)$/,
    );
    expect(causes[0]).to.include({ line: 6, message: "this divides by zero" });
  });

  it("blames the user's handler for breaking a library's invariant or precondition", async () => {
    const { file, line, causes } = await errorsOf(
      await compileText(`use dial::Dial\n#[contract(evm)] actor A { include dial: Dial\n on Up { dial.turn(); } }`, {
        readImport: () => "#[invariant(level < 1)] pub actor Dial { state level: u8  pub fn turn() { level += 1; } }",
      }),
    ).at(-1);
    expect([file, line, causes[0].file]).to.eql(["main.cb", 3, "dial.cb"]);
  });
});
