/** Values of generated types: as ethers takes them, and as C! spells them. Edges and small numbers come often. */
import { AbiCoder, concat, getBytes, hexlify, id, type ParamType, toBeHex } from "ethers";
import type { Hex } from "../../src/api.ts";
import { DEFAULT_SENDER } from "../../src/sandbox/chain.ts";
import type { Random } from "./random.ts";
import {
  abiType,
  ADDRESS,
  array,
  BOOL,
  BYTES,
  fixedBytes,
  int,
  type Shape,
  STRING,
  tuple,
  variantText,
  vec,
} from "./shapes.ts";

export const ACCOUNTS = [DEFAULT_SENDER, toBeHex(0xb0b0, 20), `0xff${"12".repeat(19)}`] as Hex[];

export function sampleInteger(random: Random, { low, high, bits = 256 }: Pick<Shape, "low" | "high" | "bits">): bigint {
  const near = (centre: bigint) => centre + BigInt(random.between(-1, 1));
  const magnitude = random.pick([
    ...Array(6).fill(() => BigInt(random.below(5))),
    ...Array(2).fill(() => BigInt(random.below(120))),
    () => near(1n << BigInt(random.below(bits + 1))),
    () => near(1n << BigInt(8 * random.below(bits / 8 + 1))),
    () => random.bits(random.between(1, bits)),
    () => near(random.pick([high, high, high / 2n, 1n << BigInt(bits / 2)])),
  ])();
  const number = low < 0n && random.chance(0.35) ? -magnitude : magnitude;
  return number < low ? low : number > high ? high : number;
}

const sampleLength = (random: Random) => random.pick([0, 1, 2, 3, 3, 4, 5, 7, 31, 32, 33, 64, 70]);

function sampleText(random: Random): string {
  const alphabet = random.chance(0.8) ? ["a", "b"] : ["a", "é", "龜", "😀"];
  return Array.from({ length: sampleLength(random) }, () => random.pick(alphabet)).join("");
}

function zeroSample(shape: Shape) {
  if (shape.kind === "refined") return zeroSample(shape.parts[0]);
  if (shape.kind === "sum") return shape.parts.length === 0 ? 0n : [0n, ...shape.parts.map(zeroSample)];
  if (shape.kind === "array") return Array(shape.length).fill(zeroSample(shape.parts[0]));
  if (shape.kind === "tuple" || shape.kind === "struct") return shape.parts.map(zeroSample);
  if (shape.kind === "address" || shape.kind === "fixedBytes") return toBeHex(0, shape.bits / 8);
  return { bool: false, bytes: "0x", string: "", vec: [] }[shape.kind] ?? 0n;
}

function sampleRefined(random: Random, shape: Shape) {
  const [base] = shape.parts;
  for (;;) {
    const value = base.kind === "int" ? sampleInteger(random, { ...shape, bits: base.bits }) : sample(random, base);
    const measure = base.kind === "int" ? value : (base.kind === "bytes" ? getBytes(value) : [...value]).length;
    if (measure >= shape.low && measure <= shape.high && !(shape.even && value % 2n !== 0n)) return value;
  }
}

export function sample(random: Random, shape: Shape) {
  const inner = (part = shape.parts[0]) => sample(random, part);
  switch (shape.kind) {
    case "int":
      return sampleInteger(random, shape);
    case "refined":
      return sampleRefined(random, shape);
    case "brand":
      return inner();
    case "bool":
      return random.chance(0.5);
    case "address":
      return random.pick([...ACCOUNTS, ...ACCOUNTS, zeroSample(shape)]);
    case "fixedBytes":
      return toBeHex(
        random.chance(0.5) ? random.bits(shape.bits) : sampleInteger(random, int(shape.bits)),
        shape.bits / 8,
      );
    case "bytes":
      return hexlify(random.bytes(sampleLength(random)));
    case "string":
      return sampleText(random);
    case "array":
      return random.several(shape.length, shape.length, () => inner());
    case "vec": {
      const length = random.pick(shape.parts[0].parts.length > 0 ? [0, 1, 2, 3, 3] : [0, 1, 2, 3, 3, 4, 5, 9]);
      return random.several(length, length, () => inner());
    }
    case "sum": {
      const tag = random.below(shape.variants.length);
      const fields = shape.variants.flatMap((it, index) =>
        it.fields.map((part) => (index === tag ? inner(part) : zeroSample(part))),
      );
      return fields.length === 0 ? BigInt(tag) : [BigInt(tag), ...fields];
    }
    default:
      return shape.parts.map((part) => inner(part));
  }
}

/** A struct, a tuple or a list, from the text of its members. */
export function assemble(shape: Shape, members: readonly string[]): string {
  if (shape.kind === "struct") return `${shape.text} { ${members.map((it, index) => `f${index}: ${it}`).join(", ")} }`;
  return shape.kind === "tuple" ? `(${members.join(", ")})` : `[${members.join(", ")}]`;
}

/** Good where a value of `shape` is expected. */
export function spell(shape: Shape, value): string {
  switch (shape.kind) {
    case "refined":
      return spell(shape.parts[0], value);
    case "brand":
      return `${shape.text}(${value})`;
    case "bytes":
      return `hex"${value.slice(2)}"`;
    case "string":
      return `"${value}"`;
    case "sum": {
      const [tag, ...all] = [value].flat();
      const { name, fields } = shape.variants[tag];
      const first = shape.variants.slice(0, Number(tag)).flatMap((variant) => variant.fields).length;
      return variantText(
        name,
        fields.map((field, index) => spell(field, all[first + index])),
      );
    }
    default:
      if (!Array.isArray(value)) return String(value);
      return assemble(
        shape,
        value.map((member, index) => spell(shape.parts[index] ?? shape.parts[0], member)),
      );
  }
}

export function shapeOfAbi(type: ParamType): Shape {
  if (type.isTuple()) return tuple(type.components.map(shapeOfAbi));
  if (type.isArray())
    return type.arrayLength < 0
      ? vec(shapeOfAbi(type.arrayChildren))
      : array(shapeOfAbi(type.arrayChildren), type.arrayLength);
  const [, name, size] = /^([a-z]+)(\d*)$/.exec(type.type);
  if (size === "") return { bool: BOOL, address: ADDRESS, bytes: BYTES, string: STRING }[name];
  return name === "bytes" ? fixedBytes(Number(size)) : int(Number(size), name === "int");
}

export function sampleArguments(random: Random, shapes: readonly Shape[]): Hex {
  return AbiCoder.defaultAbiCoder().encode(
    shapes.map(abiType),
    shapes.map((shape) => sample(random, shape)),
  ) as Hex;
}

export function sampleCall(random: Random, name: string, shapes: readonly Shape[]): Hex {
  return concat([id(`${name}(${shapes.map(abiType)})`).slice(0, 10), sampleArguments(random, shapes)]) as Hex;
}

/** Cuts calldata short, lengthens it, or changes one bit or word. What comes out may still be valid. */
export function damage(random: Random, calldata: Hex): Hex {
  const bytes = getBytes(calldata);
  const words = (bytes.length - 4) >> 5;
  if (words === 0 || random.chance(0.2)) {
    const cut = Math.min(bytes.length, random.pick([1, 1, 31, 32, random.below(bytes.length + 1)]));
    return (
      random.chance(0.8) ? hexlify(bytes.subarray(0, bytes.length - cut)) : concat([bytes, random.bytes(33)])
    ) as Hex;
  }
  const at = 4 + 32 * random.below(words);
  const old = BigInt(hexlify(bytes.subarray(at, at + 32)));
  const near = random.pick([old, old, 0n, BigInt(bytes.length - 4), 1n << 64n, 1n << 251n, 1n << 255n]);
  const word = random.chance(0.3)
    ? old ^ (1n << BigInt(random.below(256)))
    : near + random.pick([-64n, -32n, -1n, 0n, 1n, 32n]);
  bytes.set(getBytes(toBeHex(BigInt.asUintN(256, word), 32)), at);
  return hexlify(bytes) as Hex;
}
