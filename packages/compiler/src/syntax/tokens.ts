export const RESERVED_WORDS: readonly string[] = [
  ..."actor as borrow break const continue else emit false fn for if impl in interface let match mut".split(" "),
  ..."own pub reply return self spawn true try type use while".split(" "),
];

/** Longest first, which is the order in which the lexer tries them. */
export const PUNCTUATION: readonly string[] = [
  ..."**= <<= >>= ..=".split(" "),
  ..."** << >> .. :: -> => == != <= >= && || += -= *= /= %= &= |= ^=".split(" "),
  ..."+-*/%&|^~!=<>.,;:?#()[]{}",
];

export interface Token {
  /** `name`, `number`, `string`, `hex` or `end`; for a reserved word or punctuation, its text. */
  readonly kind: string;
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly startsLine: boolean;
  /** The indentation of its line, which error recovery goes by. */
  readonly indent: number;
  /** The `///` lines just before it. */
  readonly doc: string | undefined;
}

/** A name or a reserved word. */
export function isWord(token: Token): boolean {
  return token.kind === "name" || RESERVED_WORDS.includes(token.kind);
}

export function describeToken(token: Token): string {
  if (token.kind === "end") return "the end of the file";
  if (token.kind === "string" || token.kind === "hex") return "a string";
  return `\`${token.text.length > 40 ? `${token.text.slice(0, 40)}…` : token.text}\``;
}
