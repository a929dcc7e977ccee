/**
 * Makes a program out of ours. Most changes swap whole nodes of one sort, so that the result still parses and reaches
 * the checker; the rest damage tokens, characters or bytes. A number alone decides the result.
 */
import { createHash } from "node:crypto";
import { textOf, type Span } from "../../src/diagnostics/span.ts";
import { parse } from "../../src/syntax/parser.ts";
import { PUNCTUATION, RESERVED_WORDS } from "../../src/syntax/tokens.ts";
import type { Sources } from "./corpus.ts";

type Nodes = Map<string, Span[]>;

/** The sort of node that each key of the tree holds. Any other node with a `kind` is an expression. */
const SORTS: Record<string, string> = {
  items: "item",
  members: "member",
  statements: "statement",
  arms: "arm",
  attributes: "attribute",
  parameters: "parameter",
  name: "name",
  segments: "segment",
  variants: "variant",
  fields: "field",
  clauses: "clause",
  typeParameters: "generic",
  type: "type",
  returnType: "type",
  typeArguments: "type",
  pattern: "pattern",
  definition: "definition",
  then: "block",
};
const INHERITED = new Set(["type", "pattern"]);
const SEPARATORS: Record<string, string> = {
  item: "\n",
  member: "\n",
  statement: "\n",
  attribute: " ",
  variant: " | ",
};

const ODD: Record<string, string[]> = {
  expression: [
    "0",
    "-1",
    "u256::MAX",
    "i8::MIN",
    "2 ** 256",
    "1e900",
    "1 / 0",
    "1 << 300",
    '""',
    'hex""',
    "()",
    "[]",
    "[0; 0]",
    "[0; 1e30]",
    "{}",
    "None",
    "self",
    "msg",
    "result",
    "it",
    "Vec::new()",
    "Map::new()",
    "fresh()",
    "return",
    "reply",
    "break",
    "continue",
    "revert!()",
    "($)?",
    "old($)",
    "try $",
    "-($)",
    "!($)",
    "($, $)",
    "[$]",
    "[$; 2]",
    "Some($)",
    "Ok($)",
    "($).0",
    "($)[0]",
    "($).len()",
    "($).values()",
    "($)()",
    "($) as u8",
    "($) as Int",
    "($) == ($)",
    "($) + ($)",
    "sum($)",
    "{ $; }",
    "ghost { $ }",
    "verify!($)",
    "assert!($)",
    "print!($)",
    "replace($, $)",
    "forall q: u8 => $",
    "if $ { $ } else { $ }",
    "match $ { _ => $ }",
    "match $ {}",
    "while $ {}",
    "for q in $ {}",
  ],
  type: [
    "()",
    "Int",
    "Self",
    "_",
    "u8",
    "i256",
    "String",
    "Bytes4",
    "Vec",
    "Vec<$>",
    "Option<$>",
    "Result<$, $>",
    "Map<$, $>",
    "Set<$>",
    "[$; 0]",
    "[$; 4e9]",
    "($, $)",
    "($){range: 2..1}",
    "($){len: ..3}",
    "($){where: it == it}",
  ],
  pattern: ["_", "()", "0", "0..", "5..1", '""', "None", "mut q", "Some($)", "($, $)", "($, ..)", "$ | $"],
  attribute: [
    "view",
    "payable",
    "test",
    "override",
    "receive",
    "fallback",
    "reentrant",
    "keeps_state",
    "no_store",
    "contract(evm)",
    "pre(true)",
    "post(result)",
    "invariant(old(1) == 1, runtime)",
  ].map((name) => `$ #[${name}]`),
};
const TOKENS = [
  ...RESERVED_WORDS,
  ...PUNCTUATION,
  ..."on state ghost init linear distinct implies forall /* */ // /// \n".split(" "),
];
const COMMENTS = ["/* c */", " // c\n", "\n// c\n", "\n\n/// c\n\n", "/* c\n * d */"];
const CHARACTERS = [..."\"'\\\0\r\t\u00A0\u202E\uFEFF“é😀", "\uD800"];
const NESTINGS = [
  "()",
  "[]",
  "{}",
  ["!", ""],
  ["", " + 1"],
  ["", ".a()"],
  ["Some(", ")"],
  ["if true { ", " } else { 0 }"],
];

function nodesOf(text: string): Nodes {
  const nodes: Nodes = new Map();
  const walk = (node: unknown, sort: string): void => {
    if (Array.isArray(node)) return node.forEach((child) => walk(child, sort));
    if (typeof node !== "object" || node === null || !("span" in node)) return;
    const own = sort === "expression" && "statements" in node ? "block" : sort;
    nodes
      .set(own, nodes.get(own) ?? [])
      .get(own)
      ?.push(node.span as Span);
    for (const [key, child] of Object.entries(node)) {
      const inherits = INHERITED.has(sort) && ["elements", "element", "base", "alternatives"].includes(key);
      if (key !== "span") walk(child, inherits ? sort : (SORTS[key] ?? "expression"));
    }
  };
  walk(parse({ path: "", text }).module.items, "item");
  return nodes;
}

export function mutant(corpus: readonly Sources[], number: string): Record<string, string | Uint8Array> {
  let draws = 0;
  const below = (bound: number): number =>
    createHash("sha1").update(`${number} ${draws++}`).digest().readUInt32BE() % bound;
  const pick = <T>(choices: readonly T[]): T => choices[below(choices.length)];

  const changeNode = (text: string): string => {
    const nodes = nodesOf(text);
    if (nodes.size === 0) return text;
    const sort = pick([
      ...nodes.keys(),
      ...["expression", "expression", "type", "name", "name"].filter((key) => nodes.has(key)),
    ]);
    const span = pick(nodes.get(sort) ?? []);
    const own = textOf(span);
    const peer = (from: Nodes): string => textOf(pick(from.get(sort) ?? [span]));
    const separator = SEPARATORS[sort] ?? ", ";
    const fromElsewhere = (): string => peer(nodesOf(pick(Object.values(pick(corpus)))));
    const odd = (): string => (sort in ODD ? pick(ODD[sort]).replaceAll("$", () => own) : peer(nodes));
    const changes = [() => peer(nodes), () => peer(nodes), fromElsewhere, odd, odd];
    if (sort in SEPARATORS || ["parameter", "field", "arm"].includes(sort)) {
      changes.push(
        () => "",
        () => own + separator + peer(nodes),
        () => own + separator + fromElsewhere(),
      );
    }
    if (sort === "expression" && below(4) === 0) {
      const [[open, close], depth] = [pick(NESTINGS), pick([30, 80, 120, 240, 380, 3000])];
      changes.push(() => open.repeat(depth) + own + close.repeat(depth));
    }
    return text.slice(0, span.start) + pick(changes)() + text.slice(span.end);
  };

  const changeText = (text: string): string => {
    const words = [...text.matchAll(/\w+|\S/g)];
    if (words.length === 0) return text;
    const { 0: word, index } = pick(words);
    const replacement = pick([
      "",
      `${word} ${word}`,
      pick(TOKENS),
      `${pick(TOKENS)} ${word}`,
      pick(words)[0],
      pick(CHARACTERS) + word,
      ` ${pick(COMMENTS)}${word}`,
      ` ${pick(COMMENTS)}${word}${pick(COMMENTS)}`,
    ]);
    return text.slice(0, index) + replacement + (below(30) === 0 ? "" : text.slice(index + word.length));
  };

  const sources: Record<string, string | Uint8Array> = { ...pick(corpus) };
  const change = below(4) === 0 ? changeText : changeNode;
  for (let left = pick([1, 1, 1, 2, 2, 3, 6]); left > 0; left--) {
    const file = pick(Object.keys(sources));
    sources[file] = change(sources[file] as string);
  }
  if (below(50) === 0) {
    const file = pick(Object.keys(sources));
    const bytes = Buffer.from(`\uFEFF${sources[file] as string}`, pick(["utf8", "utf16le"] as const));
    bytes[below(bytes.length)] = below(256);
    sources[file] = bytes;
  }
  return sources;
}
