/** Recognizes what people write out of habit from Solidity and Rust, and answers with the C! spelling. */
import type { Cursor } from "./cursor.ts";
import type { Token } from "./tokens.ts";

type Advice = ReadonlyMap<string, string>;
const advice = (entries: Record<string, string>): Advice => new Map(Object.entries(entries));

const DECLARATIONS = advice({
  abstract: "an `actor` without `#[contract(evm)]` is not deployed, and others can `include` it",
  constructor: "write `init(name: Type) { … }`",
  contract: "write `#[contract(evm)] actor Name { … }`",
  enum: "write `type Name = First | Second(u256)`",
  fallback: "write `#[fallback] on Fallback { … }`",
  function:
    "write `on Name(x: u256) -> u256 { … }` for an entry point of an actor, or `fn name(x: u256) { … }` for a helper",
  import: "write `use folder::file::{Name}`",
  let: "write `const NAME: Type = …`, or in an actor `state name: Type`",
  library: "a file is a module: put `pub fn`s in it, and `use` them from others",
  mapping: "write `state name: Map<Address, u256>`",
  mod: "each file is a module already: `use folder::file` reads `folder/file.cb`",
  modifier: "put `#[pre(condition)]` on the handler, or call a `fn` that runs `verify!`",
  pragma: "remove this line",
  private: "everything is private unless it is marked `pub`",
  public: "write `pub`",
  receive: "write `#[receive] on Receive { … }`",
  static: "write `const NAME: Type = …`",
  struct: "write `type Name { field: u256 }`",
  trait: "an `interface` lists the messages that an actor answers",
  using: "call the function by its name, or add methods to your own type with `impl`",
});

const SIGNATURES = advice({
  external: "an `on` handler is an entry point already, and a `fn` never is",
  internal: "a `fn` is never an entry point",
  override: "put `#[override]` before the handler",
  payable: "put `#[payable]` before the handler",
  private: "a `fn` is private unless it is marked `pub`",
  public: "an `on` handler is an entry point already; `pub fn` shares a helper",
  pure: "remove it: `pure` is inferred",
  returns: "write `-> Type`",
  view: "remove it: `view` is inferred, and `#[view]` before a handler demands it",
  virtual: "remove it: an actor that includes this one may `#[override]` any handler",
  where: "put the bound on the parameter: `<T: Copy>`",
});

const BLOCKS = advice({
  assembly: "there is no inline assembly; see `std::abi`, `std::crypto` and `std::math`",
  do: "write `while condition { … }`",
  unchecked: "checks that are proved needless are removed; to wrap on purpose, write `a.wrapping_add(b)`",
  unsafe: "remove it: there is no way around the checks",
});

const PREFIXES = advice({
  delete: "assign the zero value, or call `.remove(key)` or `.clear()`",
  new: "write `spawn Name(arguments)` to deploy a contract, or `Vec::new()` for a list",
  revert: "write `revert!(Name(arguments))`",
  var: "write `let mut name = …`",
});

/** Fails, with advice, if `table` knows the next word. */
function refuse(cursor: Cursor, table: Advice): void {
  const { token } = cursor;
  const help = table.get(token.text);
  if (help !== undefined) cursor.fail(token, `C! does not use \`${token.text}\` here`, { help });
}

export function refuseForeignDeclaration(cursor: Cursor): void {
  refuse(cursor, DECLARATIONS);
}

export function refuseForeignSignature(cursor: Cursor): void {
  if (cursor.at("name") && !cursor.token.startsLine) refuse(cursor, SIGNATURES);
}

/** Call at a name that starts an expression. */
export function refuseForeignExpression(cursor: Cursor, startsStatement: boolean): void {
  const next = cursor.peek(1);
  if (next.kind === "{" && startsStatement) refuse(cursor, BLOCKS);
  if (next.kind !== "name" || next.startsLine || next.text === "implies") return;
  refuse(cursor, PREFIXES);
  if (!startsStatement) return;
  refuse(cursor, DECLARATIONS);
}

const TYPE_NAMES = advice({ address: "Address", bytes: "Bytes", int: "i256", string: "String", uint: "u256" });
const QUALIFIERS = new Set(
  "public private internal constant immutable memory calldata storage indexed payable".split(" "),
);

function spellType(name: string): string {
  return (
    TYPE_NAMES.get(name) ??
    name
      .replace(/^uint(?=\d+$)/, "u")
      .replace(/^int(?=\d+$)/, "i")
      .replace(/^bytes(?=\d+$)/, "Bytes")
  );
}

/** Fails at Solidity's `uint256[] public name`, which declares the type first. */
export function refuseTypeFirst(cursor: Cursor, place: "local" | "state" | "parameter"): void {
  if (!cursor.at("name")) return;
  const isList = cursor.peek(1).kind === "[" && cursor.peek(2).kind === "]";
  const words: Token[] = [];
  for (let ahead = isList ? 3 : 1; words.length < 4; ahead++) {
    const word = cursor.peek(ahead);
    if (word.kind !== "name" || word.startsLine) break;
    words.push(word);
  }
  const last = words.at(-1);
  const qualifiers = words.slice(0, -1).map((word) => word.text);
  if (last === undefined || last.text === "implies" || !qualifiers.every((word) => QUALIFIERS.has(word))) return;
  const following = cursor.peek(words.length + (isList ? 3 : 1)).kind;
  if (!["=", ";", ",", ")"].includes(following)) return;
  if (
    place === "parameter" &&
    spellType(cursor.token.text) === cursor.token.text &&
    /^(?:[A-Z]|[ui]\d+$|bool$)/.test(last.text)
  )
    return;
  const element = spellType(cursor.token.text);
  const declared = `${last.text}: ${isList ? `Vec<${element}>` : element}`;
  const keyword = qualifiers.includes("constant") ? "const" : qualifiers.includes("immutable") ? "immutable" : "state";
  const spelling = {
    local: `let ${declared} = …`,
    state: `${qualifiers.includes("public") ? "pub " : ""}${keyword} ${declared}`,
    parameter: `${qualifiers.includes("indexed") ? "#[indexed] " : ""}${declared}`,
  }[place];
  cursor.fail({ start: cursor.token.start, end: last.end }, "the name comes first, and then its type", {
    help: `write \`${spelling}\``,
  });
}

/** Fails at `&` or `&mut`, before a type or `self`. */
export function refuseReference(cursor: Cursor): void {
  if (!cursor.at("&")) return;
  const isMutable = cursor.peek(1).kind === "mut";
  const mode = isMutable ? "borrow mut" : "borrow";
  const help =
    cursor.peek(isMutable ? 2 : 1).kind === "self"
      ? `write \`${mode} self\``
      : `a parameter is lent with \`name: ${mode} Type\`; loans are never stored or returned`;
  const at = { start: cursor.token.start, end: cursor.peek(isMutable ? 1 : 0).end };
  cursor.fail(at, `C! has no \`${isMutable ? "&mut" : "&"}\` references`, { help });
}

const LOANS = "the caller writes no sign: the parameter's `borrow`, `borrow mut` or `own` decides";
const CLOSURES = "there are no closures: use a `for` loop or a `fn`";
const OPERANDS = advice({
  "&": LOANS,
  borrow: LOANS,
  own: LOANS,
  mut: LOANS,
  "*": "a loan is used like the value itself: remove the `*`",
  "|": CLOSURES,
  "||": CLOSURES,
  "..": "a range belongs in `for`, a pattern or a refinement",
  type: "for `type(uint256).max`, write `u256::MAX`",
  let: "`let` starts a statement, or comes straight after `if` or `while`",
});

/** What to suggest when the next token stands where an operand should. */
export function adviceForOperand(cursor: Cursor): string | undefined {
  const previous = cursor.peek(-1);
  const joined = previous.end === cursor.token.start ? previous.text + cursor.token.text : "";
  if (joined === "++" || cursor.at("+")) return "to count up, write `x += 1`";
  if (previous.kind === "-" && cursor.peek(-2).kind === "-") return "to count down, write `x -= 1`";
  if (joined === "===" || joined === "!==") return `write \`${previous.text}\``;
  return OPERANDS.get(cursor.token.kind);
}
