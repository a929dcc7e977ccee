/** Random handlers of nothing but comparisons, checks and loops over a few values: hard cases for range analysis. */
import { Builder, Fn, panic } from "../../../src/ir/index.ts";
import { MAX, ones, SIGN } from "../../../src/ir/word.ts";
import { Random } from "./random.ts";

export const INPUTS = 3;
export const EDGES = [
  0n,
  1n,
  2n,
  3n,
  4n,
  5n,
  127n,
  128n,
  254n,
  255n,
  256n,
  1n << 128n,
  SIGN - 1n,
  SIGN,
  MAX - 127n,
  MAX - 2n,
  MAX - 1n,
  MAX,
];
const OPERATIONS = ["add", "add", "add", "sub", "sub", "sub", "mul", "div", "mod", "and", "or", "xor", "sdiv", "smod"];
const COMPARISONS = ["lt", "lt", "lt", "gt", "gt", "eq", "slt", "sgt", "xor", "sub"];

export function randomArithmetic(seed) {
  const random = new Random(seed);
  const b = new Builder(new Fn("run", 0, 0));
  const values = random.list(INPUTS, (i) => b.op("calldataload", 4 + 32 * i));
  const variables = random.list(2, () => b.variable(random.chance(50) ? random.pick(values) : random.below(3)));
  const constant = () => (random.chance(60) ? random.below(4) : random.pick(EDGES));
  const value = () => (random.chance(25) ? b.get(random.pick(variables)) : random.pick(values.slice(-5)));
  const operand = () => (random.chance(35) ? constant() : value());
  const condition = () => {
    const test = b.op(random.pick(COMPARISONS), ...(random.chance(80) ? [value(), operand()] : [operand(), value()]));
    if (random.chance(12)) return b.op(random.pick(["and", "or"]), test, condition());
    return random.chance(40) ? b.op("iszero", test) : test;
  };
  const checked = (left, right) => {
    const type = { bits: random.pick([8, 256, 256, 256]), signed: random.chance(25) };
    const clean = (word) =>
      type.signed ? b.op("signextend", type.bits / 8 - 1, word) : b.op("and", word, ones(type.bits));
    return b.checked(random.pick(["add", "add", "sub", "sub", "mul"]), clean(left), clean(right), type);
  };
  const compute = (left) => {
    if (random.chance(35)) return checked(left, operand());
    if (random.chance(80)) return b.op(random.pick(OPERATIONS), left, operand());
    return b.op(
      random.pick(["shl", "shr", "shr", "sar", "signextend"]),
      random.chance(80) ? random.pick([0, 1, 8, 248, 255]) : value(),
      left,
    );
  };
  const block = (depth) => () => {
    const { length } = values;
    for (let i = 1 + random.below(4); i > 0; i--) statement(depth);
    values.length = length;
  };
  const loop = (depth) => {
    const rounds = b.variable(0);
    const after = b.block();
    b.while(condition, () => {
      b.set(rounds, b.op("add", b.get(rounds), 1));
      b.if(b.op("eq", b.get(rounds), 5), () => b.jump(after));
      block(depth + 1)();
    });
    b.jump(after);
    b.enter(after);
  };
  const statement = (depth) => {
    const [roll, variable] = [random.below(depth < 3 ? 100 : 70), random.pick(variables)];
    if (roll < 22) values.push(compute(value()));
    else if (roll < 42) b.set(variable, random.chance(75) ? compute(b.get(variable)) : value());
    else if (roll < 64) b.logWords([], [condition(), value()]);
    else if (roll < 70) b.guard(condition(), panic(roll, "bounds"));
    else if (roll < 88) b.if(condition(), block(depth + 1), random.chance(50) ? block(depth + 1) : undefined);
    else loop(depth);
  };
  for (let i = 0; i < 3; i++) block(0)();
  b.returnWords(variables.map((variable) => b.get(variable)));
  return b.finish();
}
