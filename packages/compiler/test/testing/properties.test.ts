import { expect } from "chai";
import { run, testOf } from "./support.ts";

const TYPES = `type Shape = Dot | Line(u8{range: 3..5})
type Id = distinct u64
type Form { shape: Shape, id: Id, tags: [Bytes4; 2], mail: Email, note: String{len: 2..3} }
`;

/** An input outside its refinement would revert with InvalidValue(), so an empty body is a check too. */
const PASSING = {
  ranges: ["a: u8{range: 7..9}, b: i16{range: -3..-2}", "assert!(7 <= a && a <= 9 && b < 0);"],
  lengths: [
    "text: String{len: 1..4}, list: Vec<u8{range: 1..}>{len: 2..3}, data: Bytes{len: 32}",
    "assert!(list[1] > 0 && data.len() == 32);",
  ],
  predicates: [
    "n: u256{where: it % 1000 == 7}, m: u256{where: it > 1e30 && it < 1e30 + 9}",
    "assert!(n % 10 == 7 && m > 1e30);",
  ],
  nested: ["form: Form, pair: (bool, Option<Address>)", "assert!(form.note.len() >= 2);"],
  assumed: ["n: u8", "test::assume(n % 2 == 0); assert!(n != 1);"],
  fresh_chain: ["n: u64", 'assert_eq!(account("bob").balance, 0); deal(account("bob"), n);'],
};

const FAILING = {
  threshold: ["n: u256", "assert!(n < 1000);", "with n = 1000\n"],
  within_range: ["n: u32{range: 50..}", "assert!(n < 10);", "with n = 50\n"],
  negative: ["n: i64", "assert!(n > -5);", "with n = -5\n"],
  largest: ["n: u256", "assert!(n != u256::MAX);", `with n = ${2n ** 256n - 1n}\n`],
  list: ["list: Vec<u8>", "assert!(list.len() < 2);", "with list = [0, 0]\n"],
  variant: ["shape: Shape", "assert!(shape == Dot);", "with shape = Line(3)\n"],
  greedy: ["n: u256", "let data = Bytes::zeros(100_000_000 + n % 7); assert!(data[n % 5] == 0);", "out of gas"],
  too_choosy: ["n: u256", "test::assume(n == 0x1234567);", "narrow the parameters"],
  out_of_reach: ["n: u256{where: it / 3 * 3 == it + 1}", "assert!(n > 0);", "values was a"],
};

describe("properties written in C!", () => {
  const textOf = (cases) =>
    Object.entries(cases)
      .map(([name, [parameters, body]]) => testOf(name, body, parameters))
      .join("");
  let named;
  before(async () => ({ named } = await run(TYPES + textOf(PASSING) + textOf(FAILING), { runs: 40 })));

  for (const name of Object.keys(PASSING)) {
    it(`pass: ${name}`, () => expect(named[name], named[name].failure).to.include({ status: "passed", runs: 40 }));
  }

  for (const [name, [, , message]] of Object.entries(FAILING)) {
    it(`fail: ${name}`, () => expect(named[name].failure).to.contain(message));
  }

  it("get the same inputs from the same seed, and report a seed that was drawn", async () => {
    const tests = testOf("echo", 'print!("{}", n);', "n: [u256; 4]") + testOf("fails", "assert!(n < 0);", "n: i8");
    const drawn = await run(tests, { seed: undefined, runs: 30 });
    expect(drawn.named.fails.failure).to.contain(`replay with --seed ${drawn.seed}`);
    const outputOf = async (seed) => (await run(tests, { seed, runs: 30 })).named.echo.output;
    expect(await outputOf(drawn.seed)).to.eql(drawn.named.echo.output);
    expect(await outputOf(1)).to.not.eql(await outputOf(2));
  });
});
