/**
 * Splits text into tokens, in one pass. It finds only where a literal ends; literals.ts works out the value.
 * A stray character is reported and skipped, and a wrongly quoted string still makes a string token.
 */
import type { Span } from "../diagnostics/span.ts";
import { groupBy } from "../group-by.ts";
import { codePointName, strayCharacter } from "./characters.ts";
import { MAX_TOKENS } from "./limits.ts";
import type { Reporter } from "./reporter.ts";
import { PUNCTUATION, RESERVED_WORDS, type Token } from "./tokens.ts";

const RESERVED = new Map(RESERVED_WORDS.map((word) => [word, word]));
const PUNCTUATION_BY_START = groupBy(PUNCTUATION, (text) => text[0]);

const ASCII_WORD = /\w*/y;
const ANY_WORD = /[\p{L}\p{M}\p{N}_]*/uy;
const NUMBER = /0[xbo]\w*|[\d_]+(?:\.\d[\d_]*)?(?:[eE][+-]\d)?\w*/y;
const WRONG_QUOTES = /['`\u2018-\u201F][^\n'`"\u2018-\u201F]*['`"\u2018-\u201F]/y;
const LIFETIME = /'[a-z_]+(?=[>,:;]| (?:mut |[A-Z]))/y;

export function tokenize(reporter: Reporter): { tokens: Token[]; comments: Span[] } {
  const lexer = new Lexer(reporter);
  lexer.run();
  return lexer;
}

class Lexer {
  readonly tokens: Token[] = [];
  readonly comments: Span[] = [];
  readonly #reporter: Reporter;
  readonly #text: string;
  #at = 0;
  #startsLine = true;
  #indent = 0;
  #doc: string | undefined;
  #afterStray = false;

  constructor(reporter: Reporter) {
    this.#reporter = reporter;
    this.#text = reporter.file.text;
  }

  run(): void {
    const text = this.#text;
    while (this.#at < text.length) {
      const char = text[this.#at];
      if (char === " " || char === "\t" || char === "\f") {
        if (this.#startsLine) this.#indent += char === "\t" ? 4 : 1;
        this.#at++;
      } else if (char === "\n") {
        this.#startsLine = true;
        this.#indent = 0;
        this.#at++;
      } else if ((char >= "a" && char <= "z") || (char >= "A" && char <= "Z") || char === "_") this.#word();
      else if (char >= "0" && char <= "9") this.#number();
      else if (char === '"') this.#string("string", this.#at);
      else if (char === "/" && text[this.#at + 1] === "/") this.#lineComment();
      else if (char === "/" && text[this.#at + 1] === "*") this.#blockComment();
      else this.#punctuation(char);
    }
    this.#push("end", text.length);
  }

  #push(kind: string, end: number, text = this.#text.slice(this.#at, end)): void {
    const start = this.#at;
    if (this.tokens.length + this.comments.length >= MAX_TOKENS) this.#tooLong(end);
    if (this.#afterStray) this.#reporter.excuse(start);
    this.tokens.push({ kind, text, start, end, startsLine: this.#startsLine, indent: this.#indent, doc: this.#doc });
    this.#at = end;
    this.#startsLine = this.#afterStray = false;
    this.#doc = undefined;
  }

  #tooLong(end: number): never {
    const message = `this file has more than the limit of ${MAX_TOKENS} tokens`;
    this.#reporter.exceedLimit({ start: this.#at, end }, message, "split it into modules");
  }

  /** Where a match that starts here ends, or here if there is none. */
  #endOf(pattern: RegExp): number {
    pattern.lastIndex = this.#at;
    return pattern.test(this.#text) ? pattern.lastIndex : this.#at;
  }

  #lineEnd(): number {
    const end = this.#text.indexOf("\n", this.#at);
    return end < 0 ? this.#text.length : end;
  }

  #word(): void {
    const end = this.#endOf(ASCII_WORD);
    if (this.#text.charCodeAt(end) > 127 && this.#endOf(ANY_WORD) > end) return this.#foreignWord(end);
    const text = this.#text.slice(this.#at, end);
    if (text === "hex" && this.#text[end] === '"') this.#string("hex", end);
    else this.#push(RESERVED.get(text) ?? "name", end, text);
  }

  #foreignWord(start: number): void {
    const letter = this.#characterAt(start);
    const message = `names must be ASCII, but this one holds \`${letter}\` (${codePointName(letter)})`;
    const help = "use the letters `a` to `z`, digits and `_`; comments and strings may hold any script";
    this.#reporter.report({ start, end: start + letter.length }, message, { help });
    this.#push("name", this.#endOf(ANY_WORD));
  }

  #characterAt(offset: number): string {
    return String.fromCodePoint(this.#text.codePointAt(offset) ?? 0);
  }

  #number(): void {
    // `t.0.1` holds two indexes, not a fraction.
    this.#push("number", this.#endOf(this.tokens.at(-1)?.kind === "." ? ASCII_WORD : NUMBER));
  }

  #string(kind: "string" | "hex", quote: number): void {
    const text = this.#text;
    for (let at = quote + 1; at < text.length; at += text[at] === "\\" ? 2 : 1) {
      if (text[at] === '"') return this.#push(kind, at + 1);
    }
    const end = this.#lineEnd();
    const curly = /[\u201C-\u201F]/.test(text.slice(quote, end));
    const help = curly ? 'replace the curly quote with a straight `"`' : 'end it with `"`';
    this.#reporter.report({ start: this.#at, end: quote + 1 }, "this string is never closed", { help });
    this.#push("string", end, '""');
    this.#afterStray = true;
  }

  #comment(end: number): void {
    if (this.comments.length >= MAX_TOKENS) this.#tooLong(end);
    this.comments.push(this.#reporter.span({ start: this.#at, end }));
    this.#at = end;
  }

  #lineComment(): void {
    const end = this.#lineEnd();
    if (this.#startsLine && this.#text[this.#at + 2] === "/" && this.#text[this.#at + 3] !== "/") {
      const line = this.#text.slice(this.#at + (this.#text[this.#at + 3] === " " ? 4 : 3), end).trimEnd();
      this.#doc = this.#doc === undefined ? line : `${this.#doc}\n${line}`;
    }
    this.#comment(end);
  }

  #blockComment(): void {
    const text = this.#text;
    let [at, depth] = [this.#at + 2, 1];
    while (depth > 0 && at < text.length) {
      const step = text.startsWith("/*", at) ? 1 : text.startsWith("*/", at) ? -1 : 0;
      if (text[at] === "\n") this.#startsLine = true;
      depth += step;
      at += step === 0 ? 1 : 2;
    }
    if (depth > 0) {
      const help = "comments nest, so each `/*` needs its own `*/`";
      this.#reporter.report({ start: this.#at, end: this.#at + 2 }, "this comment is never closed", { help });
      this.#afterStray = true;
    }
    this.#comment(at);
  }

  #punctuation(char: string): void {
    for (const text of PUNCTUATION_BY_START.get(char) ?? []) {
      if (this.#text.startsWith(text, this.#at)) return this.#push(text, this.#at + text.length, text);
    }
    this.#stray();
  }

  #stray(): void {
    const start = this.#at;
    const character = this.#characterAt(start);
    const at = { start, end: start + character.length };
    if (/\p{L}/u.test(character)) return this.#foreignWord(start);
    if (this.#endOf(LIFETIME) > start) {
      const help = "a loan is written `x: borrow T`; to leave an outer loop, `return` from a `fn`, or set a flag";
      this.#reporter.report(at, "there are no lifetimes or loop labels", { help });
    } else if (/['`\u2018-\u201F]/.test(character)) {
      const found = character === "'" ? "a single quote" : character === "`" ? "a backtick" : "a curly quote";
      const help = 'write a string between straight double quotes: `"text"`';
      this.#reporter.report(at, `found ${found} (${codePointName(character)})`, { help });
      const end = this.#endOf(WRONG_QUOTES);
      if (end > start) return this.#push("string", end, '""');
    } else if (!/\p{Bidi_Control}/u.test(character)) {
      // Decoding has reported bidirectional controls, wherever they are.
      const { message, help } = strayCharacter(character);
      this.#reporter.report(at, message, { help });
    }
    // A run of one character, such as indentation by non-breaking spaces, is one mistake.
    while (this.#text.startsWith(character, this.#at)) this.#at += character.length;
    this.#afterStray = true;
  }
}
