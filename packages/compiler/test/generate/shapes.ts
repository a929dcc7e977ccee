/** The types of generated programs. They share nothing with the compiler's, and are the same if their `text` is. */
import type { Random } from "./random.ts";

export interface Shape {
  readonly kind:
    | ("int" | "bool" | "address" | "fixedBytes" | "bytes" | "string" | "refined" | "brand")
    | ("array" | "vec" | "tuple" | "struct" | "sum" | "map" | "set");
  readonly text: string;
  /** Fields; or the element; or the base; or the key and the value; or every variant's fields. */
  readonly parts: readonly Shape[];
  readonly bits?: number;
  /** Of an integer, or of a refinement of one or of a length. Both are included. */
  readonly low?: bigint;
  readonly high?: bigint;
  /** A refined integer is even too, by a `where` that overflows on the largest value. */
  readonly even?: boolean;
  readonly length?: number;
  readonly variants?: readonly { name: string; fields: readonly Shape[] }[];
}

export function int(bits: number, signed = false): Shape {
  const low = signed ? -(1n << BigInt(bits - 1)) : 0n;
  const high = low + (1n << BigInt(bits)) - 1n;
  return { kind: "int", text: `${signed ? "i" : "u"}${bits}`, parts: [], bits, low, high };
}

export const BOOL: Shape = { kind: "bool", text: "bool", parts: [] };
export const ADDRESS: Shape = { kind: "address", text: "Address", parts: [], bits: 160 };
export const BYTES: Shape = { kind: "bytes", text: "Bytes", parts: [] };
export const STRING: Shape = { kind: "string", text: "String", parts: [] };
export const U8 = int(8);
export const U256 = int(256);

export const textsOf = (shapes: readonly Shape[]) => shapes.map((shape) => shape.text).join(", ");
export const fixedBytes = (size: number): Shape => ({
  kind: "fixedBytes",
  text: `Bytes${size}`,
  parts: [],
  bits: size * 8,
});
export const vec = (element: Shape): Shape => ({ kind: "vec", text: `Vec<${element.text}>`, parts: [element] });
export const set = (element: Shape): Shape => ({ kind: "set", text: `Set<${element.text}>`, parts: [element] });
export const map = (...parts: Shape[]): Shape => ({ kind: "map", text: `Map<${textsOf(parts)}>`, parts });
export const tuple = (parts: Shape[]): Shape => ({ kind: "tuple", text: `(${textsOf(parts)})`, parts });

export function array(element: Shape, length: number): Shape {
  return { kind: "array", text: `[${element.text}; ${length}]`, parts: [element], length };
}

export function option(inner: Shape): Shape {
  const variants = [
    { name: "None", fields: [] },
    { name: "Some", fields: [inner] },
  ];
  return { kind: "sum", text: `Option<${inner.text}>`, parts: [inner], variants };
}

export const isSigned = (shape: Shape) => shape.low < 0n;
export const isWord = (shape: Shape) => ["int", "bool", "address", "fixedBytes"].includes(shape.kind);
export const holds = (shape: Shape, test: (shape: Shape) => boolean): boolean =>
  test(shape) || shape.parts.some((part) => holds(part, test));
export const holdsMap = (shape: Shape) => holds(shape, ({ kind }) => kind === "map" || kind === "set");

export function hasZero(shape: Shape): boolean {
  if (shape.kind === "refined") return shape.low <= 0n && shape.high >= 0n;
  if (shape.kind === "sum") return shape.variants[0].fields.length === 0;
  return ["vec", "map", "set"].includes(shape.kind) || shape.parts.every(hasZero);
}

export function abiType(shape: Shape): string {
  const parts = shape.parts.map(abiType);
  switch (shape.kind) {
    case "int":
      return `${isSigned(shape) ? "int" : "uint"}${shape.bits}`;
    case "refined":
    case "brand":
      return parts[0];
    case "array":
    case "vec":
      return `${parts[0]}[${shape.length ?? ""}]`;
    case "sum":
      return parts.length === 0 ? "uint8" : `(uint8,${parts})`;
    case "tuple":
    case "struct":
      return `(${parts})`;
    default:
      return shape.text.toLowerCase();
  }
}

/** Makes up types, and keeps those that need a declaration. */
export class Shapes {
  readonly declared: Shape[] = [];
  readonly random: Random;
  /** Whether to keep to the types that Solidity has too. */
  readonly common: boolean;
  /** Other coders disagree on lists of what has no size. */
  readonly allowsEmpty: boolean;

  constructor(random: Random, { common = false, allowsEmpty = false } = {}) {
    this.random = random;
    this.common = common;
    this.allowsEmpty = allowsEmpty;
  }

  integer(): Shape {
    const { random } = this;
    return int(
      random.chance(0.7) ? random.pick([8, 8, 16, 32, 64, 128, 256, 256]) : 8 * random.between(1, 32),
      random.chance(0.35),
    );
  }

  word(): Shape {
    return this.random.choose({
      integerType: [8, () => this.integer()],
      boolType: [1, () => BOOL],
      addressType: [1, () => ADDRESS],
      fixedBytesType: [1, () => fixedBytes(this.random.pick([1, 2, 4, 20, 31, 32, 32]))],
    });
  }

  /** A type of values. `leaf` supplies the words in it. */
  plain(depth: number, leaf = () => this.word()): Shape {
    const { random } = this;
    const inner = () => this.plain(depth - 1, leaf);
    const [nested, ours] = [Number(depth > 0), Number(!this.common)];
    return random.choose({
      wordType: [depth > 0 ? 2 : 8, leaf],
      bytesType: [1, () => random.pick([BYTES, STRING])],
      enumType: [0.3, () => this.#sum(() => [])],
      refinedType: [0.3 * ours, () => this.#refined()],
      boundedType: [0.4 * ours, () => this.#bounded(random.pick([BYTES, STRING, vec(leaf())]))],
      emptyType: [0.2 * ours * Number(this.allowsEmpty), () => this.#declare("struct", { parts: [] })],
      wideType: [0.4 * nested, () => this.#declare("struct", { parts: random.several(5, 14, leaf) })],
      brandType: [0.3 * ours, () => this.#declare("brand", { parts: [this.integer()] })],
      arrayType: [2 * nested, () => array(inner(), random.pick([1, 2, 2, 3, 5]))],
      vecType: [3 * nested, () => vec(inner())],
      structType: [3 * nested, () => this.#declare("struct", { parts: random.several(1, 4, inner) })],
      tupleType: [nested * ours, () => tuple(random.several(2, 3, inner))],
      optionType: [nested * ours, () => option(inner())],
      sumType: [2 * nested * ours, () => this.#sum(() => random.several(0, 2, inner))],
    });
  }

  /** A type that only state can have, around those that `plain` supplies. */
  keyed(key: () => Shape, plain: () => Shape, depth = 2): Shape {
    const value = () => (depth > 0 && this.random.chance(0.3) ? this.keyed(key, plain, depth - 1) : plain());
    const beside = () => [plain()].filter(hasZero);
    return this.random.choose({
      mapType: [6, () => map(key(), value())],
      setType: [Number(!this.common), () => set(key())],
      holderType: [1, () => this.#declare("struct", { parts: [...beside(), map(key(), value()), ...beside()] })],
    });
  }

  #declare(kind: Shape["kind"], details: Omit<Shape, "kind" | "text">): Shape {
    const shape = { kind, text: `T${this.declared.length}`, ...details };
    this.declared.push(shape);
    return shape;
  }

  #sum(payload: () => Shape[]): Shape {
    const payloads = this.random.several(2, 4, payload);
    const variants = payloads.map((fields, tag) => ({ name: `T${this.declared.length}V${tag}`, fields }));
    return this.#declare("sum", { parts: payloads.flat(), variants });
  }

  #refined(): Shape {
    const base = this.integer();
    const low = this.random.pick([base.low, 0n, 0n, 2n]);
    return this.#declare("refined", {
      parts: [base],
      even: this.random.chance(0.3),
      low,
      high: this.random.pick([3n, 100n, base.high / 2n, base.high - 1n]),
    });
  }

  #bounded(base: Shape): Shape {
    return this.#declare("refined", {
      parts: [base],
      low: this.random.pick([0n, 1n]),
      high: this.random.pick([3n, 5n, 32n]),
    });
  }

  declarations(): string[] {
    return this.declared.map(({ kind, text, parts, variants, low, high, even }) => {
      if (kind === "struct")
        return `type ${text} { ${parts.map((part, index) => `f${index}: ${part.text}`).join(", ")} }`;
      if (kind === "brand") return `type ${text} = distinct ${parts[0].text}`;
      if (kind === "refined") {
        const clauses = `${parts[0].kind === "int" ? "range" : "len"}: ${low}..${high}${even ? ", where: (it + 1) % 2 != 0" : ""}`;
        return `type ${text} = ${parts[0].text}{${clauses}}`;
      }
      return `type ${text} = ${variants
        .map(({ name, fields }) =>
          variantText(
            name,
            fields.map((it) => it.text),
          ),
        )
        .join(" | ")}`;
    });
  }
}

export const variantText = (name: string, fields: readonly string[]) =>
  fields.length > 0 ? `${name}(${fields.join(", ")})` : name;
