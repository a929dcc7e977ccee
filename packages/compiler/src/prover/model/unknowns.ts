/**
 * Values of which only the type is known. Each part is a function of `args` and of the keys on the way to it, named by
 * extending `key`. So one key and the same arguments always give the same value.
 */
import { brandBase, representation } from "../../tree/type-structure.ts";
import { boundsOf, type Type } from "../../tree/types.ts";
import { ANY, BIT, greatest, least, NATURAL, type Range } from "../logic/ranges.ts";
import { scope } from "../logic/scope.ts";
import {
  add,
  all,
  allEqual,
  and,
  any,
  type Application,
  apply,
  atMost,
  choose,
  equal,
  equals,
  implies,
  isIndex,
  isNegative,
  isPositive,
  not,
  number,
  offset,
  type Operator,
  scale,
  subtract,
  type Term,
  TRUE,
} from "../logic/terms.ts";
import { elementType, keyType, leavesOf, recordsKeys, weightOf } from "./collections.ts";
import { LENGTHS, unknownText } from "./text.ts";
import {
  type Entry,
  fields,
  fieldTypes,
  type Mapping,
  mapping,
  payloadTypes,
  type Sequence,
  sequence,
  type Value,
} from "./values.ts";

const unsigned = (bits: number): Range => ({ low: 0n, high: (1n << BigInt(bits)) - 1n });

export const freshKey = (): string => `#${scope().nextSerial()}`;

export const unknownWord = (key: string, range: Range, args: readonly Term[]): Term =>
  apply({ key, range: () => range }, args);

/** Of a value that is one term, with what its `range:` refinements add. */
export function rangeOf(type: Type): Range {
  switch (type.kind) {
    case "refined": {
      const [base, clause] = [rangeOf(type.base), type.refinement.range ?? ANY];
      const both = { low: greatest(base.low, clause.low), high: least(base.high, clause.high) };
      return both.low <= both.high ? both : base;
    }
    case "brand":
      return rangeOf(brandBase(type));
    case "int":
      return boundsOf(type);
    case "bool":
      return BIT;
    case "address":
    case "contract":
      return unsigned(160);
    case "fixedBytes":
      return unsigned(8 * type.size);
    case "bytes":
    case "string":
      return NATURAL;
    default:
      return ANY;
  }
}

/** The least and the greatest value of an integer type. Those of a `T: Num` are unknown, within what all have. */
export function limitsOf(type: Type): readonly [low: Term, high: Term] | undefined {
  const shape = representation(type);
  if (shape.kind === "parameter" && shape.bound === "Num") {
    const key = `limit${scope().numberOf(shape)}`;
    return [
      unknownWord(`${key}-`, { low: -(1n << 255n), high: 0n }, []),
      unknownWord(`${key}+`, { low: 127n, high: (1n << 256n) - 1n }, []),
    ];
  }
  const { low, high } = rangeOf(shape);
  return typeof low === "bigint" && typeof high === "bigint" ? [number(low), number(high)] : undefined;
}

export function fits(term: Term, type: Type): Term {
  const limits = limitsOf(type);
  return limits ? and(atMost(limits[0], term), atMost(term, limits[1])) : TRUE;
}

/** Of a refinement it knows only the range. `conforms` says the rest. */
export function unknownValue(type: Type, key: string, args: readonly Term[]): Value {
  const shape = representation(type);
  scope().spend(1);
  switch (shape.kind) {
    case "bool":
      return isPositive(unknownWord(key, BIT, args));
    case "bytes":
    case "string":
      return unknownText(key, args);
    case "tuple":
    case "struct":
      return fields(fieldTypes(type).map((field, index) => unknownValue(field.type, `${key}.${index}`, args)));
    case "sum": {
      const payloads = payloadTypes(type).map((types, tag) =>
        types.map((part, index) => unknownValue(part, `${key}.${tag}.${index}`, args)),
      );
      return { kind: "variant", tag: unknownWord(key, { low: 0n, high: BigInt(payloads.length - 1) }, args), payloads };
    }
    case "array":
      return unknownSequence(type, key, args, number(BigInt(shape.length)));
    case "vec":
      return unknownSequence(type, key, args, unknownWord(`${key}.length`, LENGTHS, args));
    case "map":
    case "set":
      return unknownMapping(type, key, args);
    case "parameter":
      return apply({ key, range: () => ANY, facts: (self) => fits(self, shape) }, args);
    default:
      return unknownWord(key, rangeOf(type), args);
  }
}

/** Every part of an element, or of an entry, has a key that starts with this. */
export const elementKey = (key: string): string => `${key}[]`;

export function unknownSequence(type: Type, key: string, args: readonly Term[], length: Term): Sequence {
  const element = elementType(type);
  const range = rangeOf(element);
  const elementOf = (owner: readonly Term[], index: Term): Value =>
    unknownValue(element, elementKey(key), [...owner, index]);
  const running: Operator = {
    key: `${key}.total`,
    range: () => (range.low >= 0 ? NATURAL : ANY),
    facts(self) {
      const [owner, count] = [self.args.slice(0, -1), self.args[self.args.length - 1]];
      const witness = unknownWord(`${key}.witness`, NATURAL, self.args);
      const someElement = and(isIndex(witness, count), not(equals(elementOf(owner, witness) as Term, 0n)));
      return implies(not(equals(self, 0n)), someElement);
    },
    relate: (applicationsOf) =>
      runningTotals(running, applicationsOf(running.key), applicationsOf(elementKey(key)), range),
  };
  return sequence({
    length,
    at: (index) => elementOf(args, index),
    totalOfFirst: (count) => apply(running, [...args, count]),
    identity: () => unknownWord(`${key}.identity`, NATURAL, [...args, length]),
  });
}

/** Each element is the step between two running totals, and any two totals differ by what the steps allow. */
function runningTotals(
  running: Operator,
  totals: readonly Application[],
  elements: readonly Application[],
  { low, high }: Range,
): Term {
  const ownerOf = (term: Term): readonly Term[] => term.args.slice(0, -1);
  const placeOf = (term: Term): Term => term.args[term.args.length - 1];
  const starts = totals.map((total) => apply(running, [...ownerOf(total), number(0n)]));
  const points = new Set([...starts, ...totals]);
  const facts = starts.map((start) => equals(start, 0n));
  for (const element of elements) {
    const before = apply(running, element.args);
    const after = apply(running, [...ownerOf(element), offset(placeOf(element), 1n)]);
    points.add(before).add(after);
    facts.push(implies(not(isNegative(placeOf(element))), equal(after, add(before, element))));
  }
  for (const from of points) {
    for (const to of points) {
      const [steps, growth] = [subtract(placeOf(to), placeOf(from)), subtract(to, from)];
      const ordered = and(allEqual(ownerOf(from), ownerOf(to)), not(isNegative(placeOf(from))), not(isNegative(steps)));
      if (typeof low === "bigint") facts.push(implies(ordered, atMost(scale(steps, low), growth)));
      if (typeof high === "bigint") facts.push(implies(ordered, atMost(growth, scale(steps, high))));
    }
  }
  return all(facts);
}

function unknownMapping(type: Type, key: string, args: readonly Term[]): Mapping {
  const isSet = representation(type).kind === "set";
  const presenceKey = `${elementKey(key)}?`;
  const entryAt = (place: readonly Term[]): Entry => ({
    present: recordsKeys(type) ? isPositive(unknownWord(presenceKey, BIT, place)) : TRUE,
    value: isSet ? number(1n) : unknownValue(elementType(type), elementKey(key), place),
  });
  const neverNegative = isSet || rangeOf(elementType(type)).low >= 0;
  const total: Operator = {
    key: `${key}.total`,
    range: () => (isSet ? LENGTHS : neverNegative ? NATURAL : ANY),
    facts(self) {
      const someKey = unknownValue(keyType(type), `${key}.witness`, self.args);
      const someEntry = entryAt([...self.args, ...leavesOf(someKey, keyType(type))]);
      return implies(not(equals(self, 0n)), not(equals(weightOf(someEntry), 0n)));
    },
    relate(applicationsOf) {
      if (!neverNegative) return TRUE;
      const read = [...applicationsOf(elementKey(key)), ...applicationsOf(presenceKey)];
      const places = [...new Map(read.map(({ args }) => [args.map((arg) => arg.id).join(), args])).values()];
      return all(applicationsOf(total.key).map((self) => totalCovers(self, places, entryAt)));
    },
  };
  return mapping({
    at: (entryKey) => entryAt([...args, ...entryKey]),
    total: () => apply(total, args),
    identity: () => unknownWord(`${key}.identity`, NATURAL, args),
  });
}

/** The entries that a query reads add up to no more than the total, counting once any keys that turn out equal. */
function totalCovers(
  total: Application,
  places: readonly (readonly Term[])[],
  entryAt: (place: readonly Term[]) => Entry,
): Term {
  const counted = places.map((place, index) => {
    const isRepeat = any(places.slice(0, index).map((earlier) => allEqual(earlier, place)));
    return choose(and(allEqual(total.args, place), not(isRepeat)), weightOf(entryAt(place)), number(0n));
  });
  // Each entry alone follows from the sum, but this spares the solver a search through every way that keys can be equal.
  const alone = places.map((place) => implies(allEqual(total.args, place), atMost(weightOf(entryAt(place)), total)));
  return and(atMost(add(...counted), total), ...alone);
}
