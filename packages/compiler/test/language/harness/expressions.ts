/** The values in directives: JavaScript expressions in which every number is a `bigint`. */
import * as ethers from "ethers";
import { DEFAULT_SENDER } from "../../../src/sandbox/chain.ts";

const TEXT = /"(?:[^"\\]|\\.)*"/g;
const TEXT_OR_NUMBER = new RegExp(`${TEXT.source}|\\b(0x[\\da-fA-F_]+|[\\d_]*\\d)(?:e(\\d+))?\\b`, "g");

const account = (suffix: string) => `0x${suffix.padStart(40, "0")}`;
const word = (value) => ethers.toBeHex(BigInt.asUintN(256, BigInt(value)), 32);
const bytesOf = (data) => (ethers.isHexString(data) ? data : ethers.toUtf8Bytes(data));

/** Code that ends every call with `data`, by the given last opcode. */
const answering = (opcode: string) => (data: string) =>
  ethers.concat([`0x61${ethers.toBeHex(ethers.dataLength(data), 2).slice(2)}80600a5f395f${opcode}`, data]);

export const NAMES = {
  alice: DEFAULT_SENDER,
  bob: account("b0b0"),
  carol: account("ca501"),
  nobody: ethers.ZeroAddress,
  MAX: 2n ** 256n - 1n,
  IMAX: 2n ** 255n - 1n,
  IMIN: -(2n ** 255n),
  ether: 10n ** 18n,
  /** Numbers and addresses, each as 32 bytes. */
  words: (...values) => ethers.concat(values.map(word)),
  concat: (...parts) => ethers.concat(parts.map(bytesOf)),
  /** Hex data or text, with zeros after it up to a whole number of words. */
  padded: (data) => ethers.concat([bytesOf(data), new Uint8Array(-ethers.getBytes(bytesOf(data)).length & 31)]),
  keccak: (data) => ethers.keccak256(bytesOf(data)),
  sha256: (data) => ethers.sha256(bytesOf(data)),
  selector: (signature) => ethers.id(signature).slice(0, 10),
  encode: (types, ...values) => encodeAs(ethers.ParamType.from(`(${types})`).components, values),
  /** Where a map at `slot` keeps `key`; or, without one, where a `Vec` at `slot` keeps its elements. */
  slotOf: (slot, ...key) => BigInt(ethers.keccak256(ethers.concat([...key, slot].map(word)))),
  repeat: (item, count) =>
    typeof item === "string" ? item.repeat(Number(count)) : Array.from({ length: Number(count) }, () => item),
  range: (from, to) => Array.from({ length: Number(to - from) }, (_, index) => from + BigInt(index)),
  created: (from, nonce) => ethers.getCreateAddress({ from, nonce }).toLowerCase(),
  created2: (from, salt, code) => ethers.getCreate2Address(from, word(salt), ethers.keccak256(code)).toLowerCase(),
  replying: answering("f3"),
  reverting: answering("fd"),
};

export function evaluateText(text: string, names: object) {
  const script = text.replace(TEXT_OR_NUMBER, (whole, digits, exponent) =>
    digits === undefined ? whole : `${BigInt(digits.replaceAll("_", "")) * 10n ** BigInt(exponent ?? 0)}n`,
  );
  return new Function(...Object.keys(names), `return (${script});`)(...Object.values(names));
}

/** Like `pattern.exec(text).groups`, but nothing inside quotes is taken for punctuation or a keyword. */
export function matchOutsideText(pattern: RegExp, text: string): Record<string, string | undefined> | undefined {
  const masked = text.replace(TEXT, (quoted) => `"${"_".repeat(quoted.length - 2)}"`);
  const groups = new RegExp(pattern, "d").exec(masked)?.indices.groups;
  return groups && Object.fromEntries(Object.entries(groups).map(([name, at]) => [name, at && text.slice(...at)]));
}

/** Lets a number stand for an address or a `BytesN`, and hex data for a `String` that is not UTF-8. */
export function fit(type: ethers.ParamType, value) {
  if (type.isArray()) return value.map((item) => fit(type.arrayChildren, item));
  if (type.isTuple()) return value.map((item, index) => fit(type.components[index], item));
  if (type.type === "string" || type.type === "bytes") return bytesOf(value);
  const size = type.type === "address" ? 20 : /^bytes(\d+)$/.exec(type.type)?.[1];
  return size && typeof value === "bigint" ? ethers.toBeHex(value, Number(size)) : value;
}

export function encodeAs(types: readonly ethers.ParamType[], values: unknown[]): string {
  if (types.length !== values.length) throw new Error(`${types.length} values are needed, not ${values.length}`);
  return ethers.AbiCoder.defaultAbiCoder().encode(
    types.map((type) => type.format().replaceAll("string", "bytes")),
    values.map((value, index) => fit(types[index], value)),
  );
}
