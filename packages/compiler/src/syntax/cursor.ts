import type { Span } from "../diagnostics/span.ts";
import type { Name } from "./ast.ts";
import { MAX_NESTING, MAX_TREE_HEIGHT } from "./limits.ts";
import type { Details, Extent, Reporter } from "./reporter.ts";
import { describeToken, isWord, type Token } from "./tokens.ts";

/** Unwinds to the nearest point of recovery, after the problem has been reported. */
export const ABANDON = new Error("the parser abandoned a construct");

/** The parser's place in the tokens, and the steps that every rule of the grammar is made of. */
export class Cursor {
  readonly reporter: Reporter;
  token: Token;
  index = 0;
  /** Where the last token that was taken ends. */
  lastEnd = 0;
  /** A `{` that was closed by a `}` further left: the likely culprit if a `}` turns out to be missing. */
  suspectBrace: Token | undefined;
  /** Each `#[intent]` on a statement or a match arm. It is prose for readers alone, so it is kept as a comment. */
  readonly remarks: Span[] = [];
  readonly #tokens: readonly Token[];
  #depth = 0;
  /** The depth of the deepest node in the construct being read. */
  #reach = 0;

  constructor(reporter: Reporter, tokens: readonly Token[]) {
    this.reporter = reporter;
    this.#tokens = tokens;
    this.token = tokens[0];
  }

  peek(ahead: number): Token {
    return this.#tokens[Math.max(0, Math.min(this.index + ahead, this.#tokens.length - 1))];
  }

  next(): Token {
    const taken = this.token;
    if (taken.kind === "end") return taken;
    this.lastEnd = taken.end;
    this.token = this.#tokens[++this.index];
    return taken;
  }

  /** Takes the first character of a token such as `>>`, and leaves the rest. */
  split(): void {
    const { text, start } = this.token;
    this.lastEnd = start + 1;
    this.token = { ...this.token, kind: text.slice(1), text: text.slice(1), start: start + 1, startsLine: false };
  }

  at(kind: string): boolean {
    return this.token.kind === kind;
  }

  /** Whether a word that is not reserved, such as `state`, comes next. */
  atWord(text: string): boolean {
    return this.token.kind === "name" && this.token.text === text;
  }

  eat(kind: string): boolean {
    if (this.token.kind !== kind) return false;
    this.next();
    return true;
  }

  expect(kind: string, help?: string): Token {
    return this.at(kind) ? this.next() : this.expected(`\`${kind}\``, { help });
  }

  spanFrom(start: number): Span {
    return { file: this.reporter.file, start, end: Math.max(start, this.lastEnd) };
  }

  /** Takes the next token as a name, whatever it is. */
  takeName(): Name {
    const { text, start } = this.next();
    return { text, span: this.spanFrom(start) };
  }

  name(what = "a name"): Name {
    if (this.at("name")) return this.takeName();
    if (!isWord(this.token) || this.token.startsLine) this.expected(what);
    const { text } = this.token;
    this.fail(this.token, `expected ${what}, found the reserved word \`${text}\``, {
      help: `choose another name, such as \`${text}_\``,
    });
  }

  /** A name in a place where a reserved word can mean nothing else, as after `.`. */
  word(what: string): Name {
    return isWord(this.token) && !this.token.startsLine ? this.takeName() : this.name(what);
  }

  fail(at: Extent, message: string, details?: Details): never {
    this.reporter.report(at, message, details);
    throw ABANDON;
  }

  /** Reports what is missing: at the end of the line that lacks it, if the next token is on another. */
  complain(what: string, details?: Details): void {
    if (this.reporter.isExcused(this.token.start)) return;
    const lineEnded = (this.token.startsLine || this.at("end")) && this.index > 0;
    const at = lineEnded ? { start: this.lastEnd, end: this.lastEnd } : this.token;
    this.reporter.report(at, `expected ${what}, found ${describeToken(this.token)}`, details);
    this.reporter.excuse(this.token.start);
  }

  expected(what: string, details?: Details): never {
    this.complain(what, details);
    throw ABANDON;
  }

  /** Reads `open`, items with commas between and perhaps after them, and `close`. */
  list<T>(open: string, close: string, item: () => T): T[] {
    return this.restOfList(this.expect(open), close, item);
  }

  restOfList<T>(opener: Token, close: string, item: () => T, items: T[] = []): T[] {
    while (!this.eat(close)) {
      if (items.length > 0 && !this.eat(",")) {
        const help = this.at("..")
          ? "a range is not a value: write `for i in 0..n`, and count down with `while`"
          : undefined;
        const cause = { span: this.reporter.span(opener), message: `this \`${opener.text}\` is still open` };
        this.expected(`\`,\` or \`${close}\``, { causes: [cause], help });
      }
      if (!this.at(close)) items.push(item());
    }
    return items;
  }

  /** Every recursive rule goes through here, so that no input can overflow the stack. */
  nested<T>(rule: () => T): T {
    const outerReach = this.#reach;
    this.#reach = ++this.#depth;
    try {
      if (this.#depth > MAX_NESTING) {
        const message = `this is nested more deeply than the limit of ${MAX_NESTING} levels`;
        this.reporter.exceedLimit(this.token, message, "name the inner parts with `let`, or move them into functions");
      }
      return rule();
    } finally {
      this.#depth--;
      this.#reach = Math.max(outerReach, this.#reach);
    }
  }

  /** Notes that a loop is wrapping all that was read so far in one more node. */
  lengthenChain(): void {
    if (++this.#reach <= MAX_TREE_HEIGHT) return;
    const message = `this chain is longer than the limit of ${MAX_TREE_HEIGHT} links`;
    this.reporter.exceedLimit(this.token, message, "break it up with `let`, or use a `match` or a loop");
  }
}
