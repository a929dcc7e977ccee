/** Turns a file as it was saved into the one form that the compiler reads: no byte-order mark, and LF line ends. */
import type { Problem } from "../diagnostics/problem.ts";
import type { SourceFile } from "../diagnostics/span.ts";
import { codePointName } from "./characters.ts";
import { MAX_FILE_SIZE, MAX_PROBLEMS } from "./limits.ts";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

interface Decoded {
  readonly text: string;
  /** Why the text can't be trusted, and the part of it that comes before the cause. */
  readonly fault?: { readonly message: string; readonly before: string };
}

const SAVE_AS_UTF8 = "save the file as UTF-8";

export function decodeSource(path: string, content: string | Uint8Array): { file: SourceFile; problems: Problem[] } {
  if (content.length > MAX_FILE_SIZE) {
    const file = { path, text: "" };
    const message = `this file is larger than the limit of ${MAX_FILE_SIZE / 2 ** 20} MiB`;
    const span = { file, start: 0, end: 0 };
    return { file, problems: [{ code: "limit-exceeded", message, span, help: "split it into modules" }] };
  }
  const { text, fault } = checkText(typeof content === "string" ? { text: content } : decodeBytes(content));
  const file = { path, text: normalize(text) };
  if (fault === undefined) return { file, problems: bidirectionalControls(file) };
  const start = normalize(fault.before).length;
  const span = { file, start, end: Math.min(start + 1, file.text.length) };
  return { file, problems: [{ code: "syntax", message: fault.message, span, help: SAVE_AS_UTF8 }] };
}

/** `text` with the byte-order mark of `original`, if it has one, and with its first kind of line end. */
export function denormalizeLike(original: string, text: string): string {
  const lineEnd = /\r\n?|\n/.exec(original)?.[0] ?? "\n";
  return (original.startsWith("\uFEFF") ? "\uFEFF" : "") + text.replaceAll("\n", lineEnd);
}

/** The inverse of decoding: `text`, saved as `original` was. */
export function encodeLike(original: Uint8Array, text: string): Uint8Array {
  const saved = denormalizeLike(decodeBytes(original).text, text);
  const encoding = encodingOf(original);
  if (encoding === "utf-8") return Buffer.from(saved);
  const bytes = Buffer.from(saved, "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

function encodingOf(bytes: Uint8Array): Encoding {
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  return startsWith(bytes, [0xfe, 0xff]) ? "utf-16be" : "utf-8";
}

function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, index) => bytes[index] === byte);
}

function normalize(text: string): string {
  return text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");
}

function unreadable(message: string): Decoded {
  return { text: "", fault: { message, before: "" } };
}

function decodeBytes(bytes: Uint8Array): Decoded {
  if (startsWith(bytes, [0xff, 0xfe, 0, 0]) || startsWith(bytes, [0, 0, 0xfe, 0xff])) {
    return unreadable("this file's encoding is UTF-32, which is not supported");
  }
  const encoding = encodingOf(bytes);
  if (encoding !== "utf-8") {
    if (bytes.length % 2 === 1)
      return unreadable("this file is not valid UTF-16: it ends in the middle of a character");
    const copy = Buffer.from(bytes);
    return { text: (encoding === "utf-16be" ? copy.swap16() : copy).toString("utf16le") };
  }
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  // The decoder leaves U+FFFD for each bad byte, but a file may also hold that character on purpose.
  let [offset, from] = [0, 0];
  for (let at = text.indexOf("\uFFFD"); at >= 0; at = text.indexOf("\uFFFD", at + 1)) {
    offset += Buffer.byteLength(text.slice(from, at));
    from = at;
    if (startsWith(bytes.subarray(offset), [0xef, 0xbf, 0xbd])) continue;
    const byte = `0x${bytes[offset].toString(16).toUpperCase()}`;
    const message = `this file is not valid UTF-8: the byte ${byte} suggests a legacy encoding, such as the Windows-1252 code page`;
    return { text, fault: { message, before: text.slice(0, at) } };
  }
  return { text };
}

function checkText(decoded: Decoded): Decoded {
  const { text } = decoded;
  const zero = text.indexOf("\0");
  if (zero === 0 || zero === 1) {
    return unreadable("this file's encoding looks like UTF-16 without a byte-order mark, or it is not text at all");
  }
  if (decoded.fault !== undefined) return decoded;
  if (zero >= 0) {
    const message = "this file holds a NUL character (U+0000), so it is damaged or in an unsupported encoding";
    return { text, fault: { message, before: text.slice(0, zero) } };
  }
  if (text.isWellFormed()) return decoded;
  const message = "this file is not valid Unicode: it holds half of a UTF-16 surrogate pair";
  return { text: text.toWellFormed(), fault: { message, before: text.slice(0, text.search(/\p{Surrogate}/u)) } };
}

export function bidirectionalControls(file: SourceFile): Problem[] {
  const problems: Problem[] = [];
  for (const { 0: control, index } of file.text.matchAll(/\p{Bidi_Control}/gu)) {
    if (problems.length === MAX_PROBLEMS) break;
    const name = codePointName(control);
    problems.push({
      code: "syntax",
      message: `the bidirectional control character ${name} is not allowed`,
      span: { file, start: index, end: index + 1 },
      notes: ["it can make code appear in a different order from the one in which it is compiled"],
      help: `remove it; a string that needs it can write \`\\u{${name.slice(2)}}\``,
    });
  }
  return problems;
}
