// The source of the helpers in a generated TypeScript module. Each paragraph declares one name, and is copied there
// if the module needs it. Names start with `$`, as no C! name does, and the code must pass under any `tsconfig`.

import { type $Crypto, $succeeds } from "./machine.ts";

export type $Hex = `0x${string}`;

export declare const $name: unique symbol;

export type $Brand<Base, Name> = Base & { readonly [$name]: Name };

/** Accepts a value that has no name, and refuses one that has another. */
export type $Named<Base, Name> = Base & { readonly [$name]?: Name };

export type $Repeated<T, N, Items extends T[] = []> = Items["length"] extends N
  ? Items
  : $Repeated<T, N, [T, ...Items]>;

/** For a type that contracts give but never take. */
export interface $Decoder<T, Abi> {
  /** The value for what ethers or viem decoded. Throws a `RangeError` unless it is a valid one. */
  readonly decode: (abi: unknown) => T;
  readonly shape: $Shape<Abi>;
}

export interface $Codec<T, Abi> extends $Decoder<T, Abi> {
  /** Whether a contract accepts this value. */
  readonly is: (value: unknown) => value is T;
  /** The value itself, if a contract accepts it. Otherwise throws a `RangeError` that says where and why not. */
  readonly parse: (value: unknown) => T;
  /** Validates the value, and gives the argument that ethers and viem take for it. */
  readonly encode: (value: T) => Abi;
}

export interface $Shape<Abi = unknown> {
  /** Throws unless `value` is valid, and gives its form in the ABI. `at` is its path, for messages. */
  toAbi(value: unknown, at: string): Abi;
  /** The other way. Its result is yet to be validated. */
  fromAbi(abi: unknown, at: string): unknown;
  zero(): Abi;
  /** The hex digits of the ABI encoding of what `toAbi` gave. */
  pack(abi: Abi): string;
  readonly dynamic: boolean;
}

export function $codec<T, Abi>(name: string, shape: $Shape): $Codec<T, Abi> {
  const parse = (value: unknown): T => (shape.toAbi(value, name), value as T);
  const is = (value: unknown): value is T => {
    try {
      parse(value);
      return true;
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
  };
  const encode = (value: T): Abi => shape.toAbi(value, name) as Abi;
  return { is, parse, encode, decode: (abi) => parse(shape.fromAbi(abi, name)), shape: shape as $Shape<Abi> };
}

export function $refuse(at: string, expected: string): never {
  throw new RangeError(`${at}: expected ${expected}`);
}

export function $word(value: bigint | number): string {
  return BigInt.asUintN(256, BigInt(value)).toString(16).padStart(64, "0");
}

export function $packBytes(digits: string): string {
  return $word(digits.length / 2) + digits.padEnd(Math.ceil(digits.length / 64) * 64, "0");
}

/** Heads, then tails. */
export function $packAll(parts: readonly (readonly [$Shape, unknown])[]): string {
  const packed = parts.map(([shape, abi]) => ({ dynamic: shape.dynamic, digits: shape.pack(abi) }));
  const headDigits = packed.reduce((total, { dynamic, digits }) => total + (dynamic ? 64 : digits.length), 0);
  let [heads, tails] = ["", ""];
  for (const { dynamic, digits } of packed) {
    heads += dynamic ? $word((headDigits + tails.length) / 2) : digits;
    if (dynamic) tails += digits;
  }
  return heads + tails;
}

export const $bool: $Shape<boolean> = {
  toAbi: (value, at) => (typeof value === "boolean" ? value : $refuse(at, "a boolean")),
  fromAbi: (abi) => abi,
  zero: () => false,
  pack: (abi) => $word(Number(abi)),
  dynamic: false,
};

/** viem has a `number` for up to 48 bits, and ethers takes either. */
export function $int(bits: number, signed: boolean): $Shape<bigint | number> {
  const inAbi = (value: bigint): bigint | number => (bits <= 48 ? Number(value) : value);
  return {
    toAbi: (value, at) =>
      typeof value === "bigint" && value === (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value))
        ? inAbi(value)
        : $refuse(at, `a bigint that fits ${signed ? "i" : "u"}${bits}`),
    fromAbi: (abi) => (Number.isSafeInteger(abi) ? BigInt(abi as number) : abi),
    zero: () => inAbi(0n),
    pack: $word,
    dynamic: false,
  };
}

export function $bytes(size?: number): $Shape<string> {
  const fits = (value: string): boolean =>
    /^0x[0-9a-fA-F]*$/.test(value) && (size === undefined ? value.length % 2 === 0 : value.length === 2 + 2 * size);
  const expected = `0x and ${size === undefined ? "an even number of" : 2 * size} hex digits`;
  return {
    toAbi: (value, at) => (typeof value === "string" && fits(value) ? value : $refuse(at, expected)),
    fromAbi: (abi) => abi,
    zero: () => `0x${"00".repeat(size ?? 0)}`,
    pack: (abi) => (size === undefined ? $packBytes(abi.slice(2)) : abi.slice(2).padEnd(64, "0")),
    dynamic: size === undefined,
  };
}

export const $address: $Shape<string> = { ...$bytes(20), pack: (abi) => $word(BigInt(abi)) };

/** Half of a surrogate pair has no UTF-8, so it can't be sent. */
export const $string: $Shape<string> = {
  toAbi: (value, at) => (typeof value === "string" && !/\p{Cs}/u.test(value) ? value : $refuse(at, "Unicode text")),
  fromAbi: (abi) => abi,
  zero: () => "",
  pack: (abi) =>
    $packBytes(
      encodeURIComponent(abi).replace(/%..|./g, (byte) =>
        byte.length === 3 ? byte.slice(1) : byte.charCodeAt(0).toString(16),
      ),
    ),
  dynamic: true,
};

export function $items(value: unknown, at: string, length?: number): unknown[] {
  if (Array.isArray(value) && (length === undefined || value.length === length)) return Array.from<unknown>(value);
  return $refuse(at, length === undefined ? "an array" : `an array of length ${length}`);
}

export function $list(element: $Shape, length?: number): $Shape<unknown[]> {
  return {
    toAbi: (value, at) => $items(value, at, length).map((item, index) => element.toAbi(item, `${at}[${index}]`)),
    fromAbi: (abi, at) => $items(abi, at, length).map((item, index) => element.fromAbi(item, `${at}[${index}]`)),
    zero: () => Array.from({ length: length ?? 0 }, () => element.zero()),
    pack: (abi) => (length === undefined ? $word(abi.length) : "") + $packAll(abi.map((item) => [element, item])),
    dynamic: length === undefined || element.dynamic,
  };
}

export function $sequence(...elements: $Shape[]): $Shape<unknown[]> {
  const each = (way: "toAbi" | "fromAbi", value: unknown, at: string): unknown[] => {
    const items = $items(value, at, elements.length);
    return elements.map((element, index) => element[way](items[index], `${at}[${index}]`));
  };
  return {
    toAbi: (value, at) => each("toAbi", value, at),
    fromAbi: (abi, at) => each("fromAbi", abi, at),
    zero: () => elements.map((element) => element.zero()),
    pack: (abi) => $packAll(elements.map((element, index) => [element, abi[index]])),
    dynamic: elements.some((element) => element.dynamic),
  };
}

export function $member(value: unknown, key: string, at: string): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return $refuse(at, "an object");
  return (value as Record<string, unknown>)[key];
}

export type $Field = readonly [name: string, shape: $Shape];

/** An ABI tuple whose members have names. ethers gives an array for it, and viem an object. */
export interface $Members extends Pick<$Shape, "zero" | "pack" | "dynamic"> {
  readonly join: (items: readonly unknown[]) => unknown;
  readonly split: (abi: unknown, at: string) => unknown[];
}

export function $members(fields: readonly $Field[]): $Members {
  const sequence = $sequence(...fields.map(([, shape]) => shape));
  const hasKeys = fields.length > 0 && new Set(fields.map(([name]) => name)).size === fields.length;
  const join = (items: readonly unknown[]): unknown =>
    hasKeys ? Object.fromEntries(fields.map(([name], index) => [name, items[index]])) : items;
  const split = (abi: unknown, at: string): unknown[] =>
    Array.isArray(abi) ? $items(abi, at, fields.length) : fields.map(([name]) => $member(abi, name, at));
  return { ...sequence, join, split, zero: () => join(sequence.zero()), pack: (abi) => sequence.pack(split(abi, "")) };
}

export function $tuple(...fields: $Field[]): $Shape {
  const [members, sequence] = [$members(fields), $sequence(...fields.map(([, shape]) => shape))];
  return {
    ...members,
    toAbi: (value, at) => members.join(sequence.toAbi(value, at)),
    fromAbi: (abi, at) => sequence.fromAbi(members.split(abi, at), at),
  };
}

export function $struct(...fields: $Field[]): $Shape {
  const members = $members(fields);
  return {
    ...members,
    toAbi(value, at) {
      // A struct without fields must be an object too.
      $member(value, "", at);
      return members.join(fields.map(([name, shape]) => shape.toAbi($member(value, name, at), `${at}.${name}`)));
    },
    fromAbi(abi, at) {
      const items = members.split(abi, at);
      return Object.fromEntries(fields.map(([name, shape], i) => [name, shape.fromAbi(items[i], `${at}.${name}`)]));
    },
  };
}

/** A tag, and unless no variant has fields, the fields of them all. Several fields of a variant make a tuple. */
export function $sum(...variants: (readonly [kind: string, ...fields: $Field[]])[]): $Shape {
  const tagShape: $Shape = $int(8, false);
  const all: $Field[] = [["tag", tagShape]];
  const cases = variants.map(([kind, ...fields], tag) => {
    const shapes = fields.map(([, shape]) => shape);
    const payload = shapes.length > 1 ? $sequence(...shapes) : shapes[0];
    return { kind, tag, payload, count: fields.length, start: all.push(...fields) - fields.length };
  });
  const members = all.length > 1 ? $members(all) : undefined;
  const kinds = `one of ${cases.map(({ kind }) => kind).join(", ")}`;
  return {
    ...(members ?? tagShape),
    toAbi(value, at) {
      const kind = $member(value, "kind", at);
      const { tag, payload, count, start } = cases.find((it) => it.kind === kind) ?? $refuse(`${at}.kind`, kinds);
      const items = all.map(([, shape], index) => (index === 0 ? tag : shape.zero()));
      const abi = payload?.toAbi($member(value, "value", at), `${at}.value`);
      if (payload) items.splice(start, count, ...(count > 1 ? (abi as unknown[]) : [abi]));
      return members ? members.join(items) : tag;
    },
    fromAbi(abi, at) {
      const items = members ? members.split(abi, at) : [abi];
      const tag = tagShape.fromAbi(items[0], at);
      const { kind, payload, count, start } =
        cases.find((it) => BigInt(it.tag) === tag) ?? $refuse(at, `the tag of ${kinds}`);
      const held = count > 1 ? items.slice(start, start + count) : items[start];
      return payload ? { kind, value: payload.fromAbi(held, `${at}.value`) } : { kind };
    },
  };
}

/** `tests` see a valid value of `base`, and its form in the ABI. */
export function $refined(base: $Shape, text: string, ...tests: $Test[]): $Shape {
  return {
    ...base,
    toAbi(value, at) {
      const abi = base.toAbi(value, at);
      return tests.every((test) => test(abi, base)) ? abi : $refuse(at, `a value that meets {${text}}`);
    },
  };
}

export type $Test = (abi: unknown, base: $Shape) => boolean;

export function $range(low: bigint, high: bigint): $Test {
  return (abi) => low <= (abi as bigint | number) && (abi as bigint | number) <= high;
}

/** Counts the characters of a string, the bytes of bytes and the elements of a list. */
export function $length(kind: "string" | "bytes" | "vec", low: bigint, high: bigint): $Test {
  return (abi) => {
    const length = kind === "bytes" ? (abi as string).length / 2 - 1 : Array.from(abi as Iterable<unknown>).length;
    return low <= length && length <= high;
  };
}

/** Runs the compiled `where` clause, as the contract does. */
export function $where(code: string, selector: string, crypto?: $Crypto): $Test {
  return (abi, base) => $succeeds(code, selector + $packAll([[base, abi]]), crypto);
}
