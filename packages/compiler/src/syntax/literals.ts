/** The values of number and string tokens. A malformed one is reported, and stands for zero or for nothing. */
import type { NumberLiteral } from "./ast.ts";
import { MAX_NUMBER_LENGTH } from "./limits.ts";
import type { Reporter } from "./reporter.ts";
import type { Token } from "./tokens.ts";

export const UNITS: ReadonlyMap<string, bigint> = new Map([
  ["wei", 1n],
  ["gwei", 10n ** 9n],
  ["ether", 10n ** 18n],
  ["seconds", 1n],
  ["minutes", 60n],
  ["hours", 3600n],
  ["days", 86_400n],
  ["weeks", 604_800n],
]);

const INTEGER = /^(?:\d+|0x[\da-fA-F]+|0b[01]+|0o[0-7]+)$/;
const SCIENTIFIC = /^(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;

const SUFFIX = /([ui])([1-9]\d*)$/;

export function suffixOf(text: string): NumberLiteral["suffix"] {
  const [, sign, width] = SUFFIX.exec(text) ?? [];
  const bits = Number(width);
  return bits % 8 === 0 && bits <= 256 ? { bits, signed: sign === "i" } : undefined;
}

export function numberValue(reporter: Reporter, token: Token, scale: bigint): bigint {
  const tooLarge = (): never =>
    reporter.exceedLimit(token, `this number has more than ${MAX_NUMBER_LENGTH} digits`, "a `u256` holds 78 at most");
  if (token.text.length > MAX_NUMBER_LENGTH) tooLarge();
  const digits = (suffixOf(token.text) ? token.text.replace(SUFFIX, "") : token.text).replaceAll("_", "");
  if (INTEGER.test(digits)) return BigInt(digits) * scale;
  const parts = SCIENTIFIC.exec(digits);
  if (parts === null) {
    reporter.report(token, `\`${token.text}\` is not a number`, { help: numberAdvice(token.text) });
    return 0n;
  }
  const [, whole, fraction = "", power = "0"] = parts;
  const exponent = Number(power) - fraction.length;
  if (Math.abs(exponent) > MAX_NUMBER_LENGTH) tooLarge();
  const mantissa = BigInt(whole + fraction) * scale;
  const shift = 10n ** BigInt(Math.abs(exponent));
  if (exponent >= 0) return mantissa * shift;
  if (mantissa % shift === 0n) return mantissa / shift;
  const help = "there are no fractions: count in a smaller unit, as in `2.5e18` or `2.5 ether`";
  reporter.report(token, `\`${token.text}\` is not a whole number`, { help });
  return 0n;
}

function numberAdvice(text: string): string {
  if (/[ui](?:\d+|size)$/.test(text)) return "a number may end in `u8` to `u256` or `i8` to `i256`, in steps of 8";
  const unit = [...UNITS.keys()].findLast((name) => text.endsWith(name));
  if (unit !== undefined) return `put a space before the unit: \`${text.slice(0, -unit.length)} ${unit}\``;
  return "numbers look like `1_000`, `0xff`, `0b101` or `2.5e18`, and a name can't start with a digit";
}

const ESCAPE = /\\(?:u\{([\da-fA-F]{1,6})\}|x([0-7][\da-fA-F])|(\n[ \t\n]*)|([^]))/gu;
const SIMPLE_ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({ n: "\n", r: "\r", t: "\t", "0": "\0", "\\": "\\", '"': '"', "'": "'" }),
);

export function stringValue(reporter: Reporter, token: Token): string {
  type Group = string | undefined;
  const unescape = (
    escape: string,
    wide: Group,
    ascii: Group,
    lineEnd: Group,
    simple: Group,
    index: number,
  ): string => {
    const at = { start: token.start + 1 + index, end: token.start + 1 + index + escape.length };
    if (lineEnd !== undefined) return "";
    if (simple !== undefined) {
      const help = 'the escapes are `\\n`, `\\r`, `\\t`, `\\\\`, `\\"` and `\\u{1F600}`';
      if (!SIMPLE_ESCAPES.has(simple)) reporter.report(at, `\`${escape}\` is not an escape`, { help });
      return SIMPLE_ESCAPES.get(simple) ?? "";
    }
    const code = parseInt(wide ?? ascii ?? "", 16);
    if (code <= 0x10ffff && (code < 0xd800 || code > 0xdfff)) return String.fromCodePoint(code);
    reporter.report(at, `\`${escape}\` is not a Unicode character`);
    return "";
  };
  return token.text.slice(1, -1).replace(ESCAPE, unescape);
}

export function hexValue(reporter: Reporter, token: Token): Uint8Array {
  const digits = token.text.slice('hex"'.length, -1).replaceAll("_", "");
  if (/[^\da-fA-F]/.test(digits)) {
    reporter.report(token, "a hex string holds only hexadecimal digits", {
      help: 'write it without `0x`: `hex"00ff"`',
    });
  } else if (digits.length % 2 === 1) {
    reporter.report(token, "this hex string has an odd number of digits", { help: "each byte takes two" });
  }
  return new Uint8Array(Buffer.from(digits, "hex"));
}
