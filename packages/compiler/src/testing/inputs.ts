/**
 * The inputs of a property. Ranges and lengths are met by construction. A `where` is met by trying: the numbers that
 * it mentions are mixed in as hints, and the evaluator throws out what fails it.
 */
import * as fc from "fast-check";
import { newMachine, TooCostly, type World } from "../evaluate/machine.ts";
import { satisfies } from "../evaluate/satisfies.ts";
import type { Value } from "../evaluate/values.ts";
import type { FunctionDecl } from "../tree/declarations.ts";
import { typeName } from "../tree/type-names.ts";
import { brandBase, fieldsOf, memoize, variantsOf } from "../tree/type-structure.ts";
import { boundsOf, type Interval, intType, type RefinedType, type Type } from "../tree/types.ts";
import { visit } from "../tree/walk.ts";
import { CONSOLE, LAST_PRECOMPILE, RUNNER } from "./addresses.ts";

const MOST_MISSES = 20_000;
const PREDICATE_STEPS = 1_000_000;
/** How far past its shortest a value grows, unless its longest is within `FULL_SPREAD` times that. */
const SPREAD = { text: 70, list: 8 };
const FULL_SPREAD = 4;

/** Its message is for the user. */
export class NoInput extends Error {}

interface Limits {
  readonly range?: Interval;
  readonly length?: Interval;
  readonly hints: readonly bigint[];
}

export function inputsOf(types: readonly Type[], hints: readonly bigint[] = []): fc.Arbitrary<Value[]> {
  return fc.tuple(...types.map((type) => inputOf(type, { hints })));
}

function inputOf(type: Type, limits: Limits): fc.Arbitrary<Value> {
  const { hints } = limits;
  switch (type.kind) {
    case "refined":
      return refinedInput(type, limits);
    case "brand":
      return inputOf(brandBase(type), limits);
    case "bool":
      return fc.boolean();
    case "int":
      return new Numbers(overlap(boundsOf(type), limits.range), hints);
    case "fixedBytes":
      return new Numbers(boundsOf(intType(type.size * 8, false)), hints);
    case "address":
    case "contract":
      return new Numbers(boundsOf(intType(160, false)), hints).filter(isOrdinaryAddress);
    case "bytes":
      return fc.uint8Array(sizes(limits, SPREAD.text));
    case "string": {
      const texts = (["grapheme-ascii", "binary-ascii", "binary"] as const).map((unit) =>
        fc.string({ unit, ...sizes(limits, SPREAD.text) }),
      );
      return fc.oneof(...texts).map(utf8);
    }
    case "array":
      return fc.array(inputOf(type.element, { hints }), { minLength: type.length, maxLength: type.length });
    case "vec":
      return fc.array(inputOf(type.element, { hints }), sizes(limits, SPREAD.list));
    case "tuple":
      return inputsOf(type.elements, hints);
    case "struct":
      return fc.tuple(...fieldsOf(type).map((field) => (field.ghost ? inputsOf([]) : inputOf(field.type, { hints }))));
    case "sum":
      return fc.oneof(
        { withCrossShrink: true },
        ...variantsOf(type).map((variant, tag) => inputsOf(variant.fields, hints).map((fields) => ({ tag, fields }))),
      );
    default:
      throw new NoInput(`a property can't be given a \`${typeName(type)}\``);
  }
}

function refinedInput(type: RefinedType, limits: Limits): fc.Arbitrary<Value> {
  const { range, length, predicate } = type.refinement;
  const narrowed: Limits = {
    range: range ? overlap(range, limits.range) : limits.range,
    length: length ? overlap(length, limits.length) : limits.length,
    hints: predicate ? [...limits.hints, ...numbersIn(predicate)] : limits.hints,
  };
  const candidates = inputOf(type.base, narrowed);
  if (predicate === undefined) return candidates;
  const fits = (value: Value): boolean => {
    const characters = BigInt((value as Uint8Array).length);
    return limits.length === undefined || (limits.length.low <= characters && characters <= limits.length.high);
  };
  const isEmail = type.name === "Email" && predicate.span.file.path === "std/prelude.cb";
  let misses = 0;
  return (isEmail ? fc.emailAddress().map<Value>(utf8) : candidates).filter((value) => {
    const accepted = (!isEmail || fits(value)) && isValueOf(value, type);
    misses = accepted ? 0 : misses + 1;
    if (misses <= MOST_MISSES) return accepted;
    throw new NoInput(
      `none of ${MOST_MISSES} values was a \`${typeName(type)}\`: narrow it with \`range:\` or \`len:\`, or build it in the test from simpler inputs`,
    );
  });
}

function isValueOf(value: Value, type: Type): boolean {
  const refuse = (): never => {
    throw new TooCostly();
  };
  const world: World = { variable: refuse, perform: refuse };
  try {
    return satisfies(newMachine(world, PREDICATE_STEPS), value, type);
  } catch (error) {
    if (error instanceof TooCostly) return false;
    throw error;
  }
}

const numbersIn: (fn: FunctionDecl) => readonly bigint[] = memoize((fn) => {
  const numbers = new Set<bigint>();
  visit(fn.body, (expr) => {
    if (expr.kind === "literal" && typeof expr.value === "bigint") numbers.add(expr.value);
    if (expr.kind === "call") for (const number of numbersIn(expr.callee)) numbers.add(number);
  });
  return [...numbers];
});

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

function isOrdinaryAddress(address: bigint): boolean {
  return address === 0n || (address > LAST_PRECOMPILE && address !== RUNNER && address !== CONSOLE);
}

function overlap(a: Interval, b: Interval = a): Interval {
  const both = { low: a.low > b.low ? a.low : b.low, high: a.high < b.high ? a.high : b.high };
  if (both.low > both.high) throw new NoInput("a parameter's refinements leave it no value");
  return both;
}

function sizes({ length }: Limits, spread: number): fc.ArrayConstraints {
  const minLength = Number(length?.low ?? 0n);
  const longest = Number(length?.high ?? Infinity);
  return {
    minLength,
    maxLength: longest <= minLength + FULL_SPREAD * spread ? longest : minLength + spread,
    size: "max",
  };
}

/** An even draw from a `u256` is nearly always huge, so this favours the edges, the hints and every magnitude. */
class Numbers extends fc.Arbitrary<bigint> {
  readonly #range: Interval;
  readonly #hints: readonly bigint[];
  readonly #even: fc.Arbitrary<bigint>;

  constructor(range: Interval, hints: readonly bigint[]) {
    super();
    this.#range = range;
    this.#hints = hints;
    this.#even = fc.bigInt(range.low, range.high);
  }

  generate(random: fc.Random, bias: number | undefined): fc.Value<bigint> {
    const number = this.#favourite(random);
    return this.canShrinkWithoutContext(number) ? new fc.Value(number, undefined) : this.#even.generate(random, bias);
  }

  canShrinkWithoutContext(value: unknown): value is bigint {
    return this.#even.canShrinkWithoutContext(value);
  }

  shrink(value: bigint, context: unknown): IteratorObject<fc.Value<bigint>> {
    return this.#even.shrink(value, context);
  }

  #favourite(random: fc.Random): bigint | undefined {
    const { low, high } = this.#range;
    const pick = <T>(choices: readonly T[]): T => choices[random.nextInt(0, choices.length - 1)];
    const ofBits = (most: number): bigint => random.nextBigInt(0n, 1n << BigInt(random.nextInt(0, most)));
    const ofAnySize = (): bigint => ofBits((high - low).toString(2).length);
    const edge = (): bigint => pick([low, low + 1n, high - 1n, high, 0n]);
    const anySize = (): bigint => (low < 0n && high >= 0n ? pick([-1n, 1n]) * ofAnySize() : low + ofAnySize());
    const small = (): bigint => (low > 0n ? low : 0n) + ofBits(8);
    const nearHint = (): bigint => pick(this.#hints) + pick([-1n, 1n]) * ofBits(8);
    const fromHints = (): bigint =>
      pick(this.#hints) * pick([1n, ofBits(16), ofAnySize()]) + pick([0n, ...this.#hints]);
    const ways = [edge, anySize, anySize, small, () => undefined];
    return pick(this.#hints.length > 0 ? [...ways, nearHint, fromHints] : ways)();
  }
}
