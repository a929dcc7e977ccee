/** Integer expressions, among them checks that only just can, or only just can't, fire. */
import type { Choices } from "../generate/random.ts";
import { sampleInteger } from "../generate/samples.ts";
import { array, BYTES, int, isSigned, type Shape, STRING, U256, U8 } from "../generate/shapes.ts";
import { exact } from "./expressions.ts";
import {
  guarded,
  indexBelow,
  isRisky,
  literal,
  newName,
  ofShape,
  pinned,
  place,
  type Scope,
  someShape,
} from "./scope.ts";

export const someInteger = (scope: Scope) => someShape(scope, (it) => it.kind === "int");
const operand = (scope: Scope, shape: Shape) =>
  scope.random.chance(0.4) ? literal(scope, shape) : exact(scope, shape);
const fitsIn = (inner: Shape, outer: Shape) => inner.low >= outer.low && inner.high <= outer.high;

export function comparison(scope: Scope): string {
  const shape = someShape(scope, (it) => ["int", "address", "fixedBytes", "brand"].includes(it.kind));
  const sides = [exact(scope, shape), operand(scope, shape)];
  if (scope.random.chance(0.2)) sides.reverse();
  return `(${sides.join(` ${scope.random.pick(["<", "<=", ">", ">=", "==", "!="])} `)})`;
}

export function integerChoices(scope: Scope, shape: Shape): Choices<string> {
  const { random } = scope;
  const same = () => exact(scope, shape);
  const binary = (...operators: string[]) => `(${same()} ${random.pick(operators)} ${operand(scope, shape)})`;
  const method = (family: string) =>
    `${same()}.${family}_${random.pick(["add", "sub", "mul"])}(${operand(scope, shape)})`;
  const convert = (text: string, from: Shape) =>
    fitsIn(from, shape) || isRisky(scope) ? `(${text} as ${shape.text})` : `${text}.truncate::<${shape.text}>()`;
  const amount = () =>
    random.chance(0.6)
      ? random.pick([0, 1, 3, 8, shape.bits - 1, shape.bits, 256])
      : exact(scope, random.pick([U8, U256]));
  return {
    checked: [10, () => (isRisky(scope) ? binary("+", "-", "*", "/", "%") : undefined)],
    modest: [
      4,
      () =>
        `((${same()} ${random.pick(["% 11", "& 7", "/ 3 % 10"])}) ${random.pick(["+", "*"])} (${same()} % ${random.between(1, 12)}))`,
    ],
    division: [
      2,
      () =>
        `(${same()} ${random.pick(["/", "%"])} ${random.chance(0.5) ? `(${same()} | 1)` : sampleInteger(random, shape) || 1})`,
    ],
    power: [
      0.6,
      () => (isRisky(scope) ? `(${same()} ** ${amount()})` : `((${same()} % 4) ** (${exact(scope, U8)} % 5))`),
    ],
    borderline: [4, () => borderline(scope, shape)],
    wrapping: [5, () => method("wrapping")],
    saturating: [1.5, () => method("saturating")],
    optional: [1.5, () => `${method("checked")}.unwrap_or(${operand(scope, shape)})`],
    bits: [4, () => binary("&", "|", "^")],
    shift: [3, () => `(${same()} ${random.pick(["<<", ">>"])} ${amount()})`],
    unary: [1, () => (isSigned(shape) && isRisky(scope) ? `(-${same()})` : `(~${same()})`)],
    conversion: [5, () => ((from) => convert(exact(scope, from), from))(someInteger(scope))],
    fromWord: [1.5, () => fromWord(scope, convert)],
    length: [2, () => length(scope, convert)],
    byte: [1, () => byte(scope, convert)],
    modular: [
      0.5,
      () =>
        shape.text === "u256" && `math::${random.pick(["add_mod", "mul_mod"])}(${same()}, ${same()}, ${same()} | 1)`,
    ],
    environment: [0.5, () => scope.routine.inActor && convert(environment(scope), U256)],
  };
}

type Convert = (text: string, from: Shape) => string;

function environment(scope: Scope): string {
  return scope.random.pick([
    "block.timestamp",
    "block.number",
    "self.balance",
    scope.routine.payable ? "msg.value" : "block.chain_id",
  ]);
}

function fromWord(scope: Scope, convert: Convert): string | undefined {
  const from = someShape(scope, (it) => ["address", "fixedBytes", "brand"].includes(it.kind));
  const number = from && (from.parts[0] ?? int(from.bits));
  return from && convert(`(${exact(scope, from)} as ${number.text})`, number);
}

function length(scope: Scope, convert: Convert): string {
  const found = place(scope, (it) => ["vec", "set", "bytes", "string", "array"].includes(it.kind), "read");
  const text = found
    ? guarded(scope, found.guards, `${found.text}.len()`, U256)
    : `${exact(scope, scope.random.pick([BYTES, STRING]))}.len()`;
  return convert(text, U256);
}

function byte(scope: Scope, convert: Convert): string | undefined {
  const found = place(scope, (it) => ofShape(BYTES)(it) || it.kind === "fixedBytes", "read");
  if (found === undefined) return undefined;
  const size = found.shape.bits ? String(found.shape.bits / 8) : `${found.text}.len()`;
  return convert(guarded(scope, [...found.guards, `${size} > 0`], `${found.text}[${indexBelow(scope, size)}]`, U8), U8);
}

/** A guard that keeps an operation in range, or misses by one, with a value that is often on the edge. */
function borderline(scope: Scope, shape: Shape): string {
  const { random } = scope;
  const { low, high } = shape;
  const clamp = (number: bigint) => (number < low ? low : number > high ? high : number);
  const near = (number: bigint) => clamp(number + random.pick([-1n, 0n, 0n, 1n]));
  const [x, y] = [newName(scope.draft, "v"), newName(scope.draft, "v")];
  const step = BigInt(random.between(1, 9));
  const [edge, result] = random.pick<[bigint | string, string]>([
    [near(high - step), `${x} + ${step}`],
    [near(high / step), `${x} * ${step}`],
    [near(low + step), `${x} - ${step}`],
    [near(low / step), `${x} * ${step}`],
    [near(0n), `${step} / ${x}`],
    [near(127n), `${x} as i8 as ${shape.text}`],
    [near(255n), `${x} as u8 as ${shape.text}`],
    [near(2n), `${pinned(array(shape, 3), "[4, 5, 6]")}[${x} as u256]`],
    [y, `${x} - ${y}`],
    [y, `${y} - ${x} - 1`],
    [y, `${x} + 1`],
  ]);
  const upper = typeof edge === "string" ? !result.startsWith(`${x} -`) : edge > low + 10n || edge === 2n;
  const [test, opposite] = upper
    ? random.pick([
        ["<", ">="],
        ["<=", ">"],
      ])
    : random.pick([
        [">", "<="],
        [">=", "<"],
        ["!=", "=="],
      ]);
  const onEdge = typeof edge === "bigint" && random.chance(0.5);
  const value = onEdge
    ? `${pinned(shape, String(edge))}.wrapping_add(${exact(scope, shape)} % 3).wrapping_sub(1)`
    : exact(scope, shape);
  const choice = random.chance(0.5)
    ? `if ${x} ${test} ${edge} { ${result} } else { ${y} }`
    : `if ${x} ${opposite} ${edge} { ${y} } else { ${result} }`;
  return `({ let ${x} = ${value}; let ${y} = ${exact(scope, shape)}; ${choice} })`;
}
