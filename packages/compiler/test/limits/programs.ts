/** Programs that press on each of the compiler's limits. */
import type { CompileInput } from "../../src/api.ts";

const lines = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => line(index)).join("\n");
const one = (text: string): CompileInput => ({ sources: { "main.cb": text } });
const wrapped = (open: string, core: string, close: string, depth: number): string =>
  open.repeat(depth) + core + close.repeat(depth);

export function replying(value: string, rest = "", attributes = ""): CompileInput {
  return one(
    `#[contract(evm)] actor A { state n: u256 ${attributes} on Get(x: u256) -> u256 { reply ${value} } }\n${rest}`,
  );
}

/** `f0` is `leaf`, and each of the forty after it is `step` around two calls of the one before. */
function doubling(signature: string, leaf: string, step: (callee: string) => string): string {
  return `fn f0${signature} { ${leaf} }\n${lines(40, (index) => `fn f${index + 1}${signature} { ${step(`f${index}`)} }`)}`;
}
const NUMERIC = "(x: u256) -> u256";
const ADDING = doubling(NUMERIC, "x + 1", (f) => `${f}(${f}(x))`);

/** A `match` that is complete only because one more pigeon than there are holes can't each have one: slow to show. */
function pigeonholes(holes: number): string {
  const upTo = (count: number): number[] => [...Array(count).keys()];
  const seats = upTo((holes + 1) * holes);
  const arm = (chosen: readonly number[], value: boolean): string =>
    `(${seats.map((seat) => (chosen.includes(seat) ? value : "_")).join(", ")}) => {}`;
  const homeless = upTo(holes + 1).map((pigeon) =>
    arm(
      upTo(holes).map((hole) => pigeon * holes + hole),
      false,
    ),
  );
  const crowded = seats.flatMap((a) =>
    seats.filter((b) => a < b && a % holes === b % holes).map((b) => arm([a, b], true)),
  );
  return `pub fn f(t: (${"bool, ".repeat(seats.length)})) { match t { ${[...homeless, ...crowded].join("\n")} } }`;
}

/** Each nests to the given depth, and replies 1 to 1. */
export const NESTED: Record<string, (depth: number) => CompileInput> = {
  parentheses: (depth) => replying(wrapped("(", "x", ")", depth)),
  "prefix operators": (depth) => replying(wrapped("~", "x", "", depth - (depth % 2))),
  calls: (depth) => replying(wrapped("same(", "x", ")", depth), "fn same(x: u256) -> u256 { x }"),
  blocks: (depth) => replying(wrapped("{", "x", "}", depth >> 1)),
  "`if`s": (depth) => replying(wrapped("if x > n { ", "x", " } else { 0 }", depth >> 1)),
  "`match`es": (depth) => replying(wrapped("match x { 0 => 0, _ => ", "x", " }", depth >> 1)),
  powers: (depth) => replying(wrapped("x ** ", "x", "", depth)),
};

/** Each has the given number of links, and replies 1 to 1. */
export const CHAINED: Record<string, (links: number) => CompileInput> = {
  operators: (links) => replying(wrapped("", "x", " + n", links)),
  conditions: (links) => replying(`if ${wrapped("", "x == 1", " || x == n", links)} { 1 } else { 0 }`),
  methods: (links) => replying(wrapped("", "x", ".wrapping_add(n)", links)),
  casts: (links) => replying(wrapped("", "x", " as u256", links)),
  "`else if`s": (links) =>
    replying(`${lines(links, (index) => `if x == ${links - index} { ${links - index} } else`)} { 0 }`),
};

/** Each is past one limit, which the message must name. */
export const EXCESSIVE: Record<string, readonly [message: RegExp, make: () => CompileInput]> = {
  "a huge file": [/4 MiB/, () => one(`//${" ".repeat(50e6)}`)],
  "too many tokens": [/tokens/, () => one(`const C: Vec<u8> = [${"0,".repeat(2e6)}]`)],
  "a long number": [/digits/, () => replying("9".repeat(1e6))],
  "a huge exponent": [/digits/, () => replying("1e999999999")],
  "deep types": [/nested/, () => one(`pub type T = ${wrapped("Vec<", "u8", ">", 1e5)}`)],
  "deep patterns": [/nested/, () => replying(`match x { ${wrapped("(", "_", ",)", 1e5)} => 1 }`)],
  "deep imports": [/nested/, () => one(`use ${wrapped("a::{", "b", "}", 1e5)}`)],
  "endless modules": [
    /modules/,
    () => ({ sources: { "main.cb": "use m0" }, readImport: (path) => `use m${parseInt(path.slice(1)) + 1}` }),
  ],
  "a chain of aliases": [
    /definitions|nested/,
    () => one(`${lines(2e4, (index) => `pub type T${index} = T${index + 1}`)}\npub type T20000 = u8`),
  ],
  "a chain of constants": [
    /definitions/,
    () => one(`${lines(2e4, (index) => `pub const C${index}: u8 = C${index + 1}`)}\npub const C20000: u8 = 1`),
  ],
  "a chain of calls": [
    /calls/,
    () =>
      replying(
        "f0(x)",
        `${lines(5000, (index) => `fn f${index}${NUMERIC} { f${index + 1}(x) }`)}\nfn f5000${NUMERIC} { x }`,
      ),
  ],
  "a type that doubles": [
    /parts in one type/,
    () => one(`pub type T0 = u8\n${lines(40, (index) => `pub type T${index + 1} = (T${index}, T${index})`)}`),
  ],
  "a struct that doubles": [
    /parts in one type/,
    () =>
      one(
        `pub type T0 { a: u8 }\n${lines(40, (index) => `pub type T${index + 1} { a: T${index}, b: T${index} }`)}\n#[contract(evm)] actor A { on Get(t: T40) -> T40 { reply t } }`,
      ),
  ],
  "a value whose type doubles": [
    /parts in one type/,
    () => replying(`{ let a = x; ${"let a = (a, a); ".repeat(40)} if a == a { 1 } else { 0 } }`),
  ],
  "generic instances that double": [
    /instances/,
    () =>
      replying(
        "{ f40::<u8>(); 1 }",
        `type L<T> {} type R<T> {}\n${doubling("<T>()", "", (f) => `${f}::<L<T>>(); ${f}::<R<T>>()`)}`,
      ),
  ],
  "parts that double": [
    /parts in one actor/,
    () =>
      one(`actor P0 {}\n${lines(40, (index) => `actor P${index + 1} { include a: P${index} include b: P${index} }`)}`),
  ],
  "specs that double": [
    /specs/,
    () =>
      replying(
        "x",
        `spec s0(x: u256) = x > 0\n${lines(40, (index) => `spec s${index + 1}(x: u256) = s${index}(x) && s${index}(x)`)}`,
        "#[post(s40(x))]",
      ),
  ],
  "a match that is too hard to check": [/steps to check one match/, () => one(pigeonholes(9))],
  "a long array": [/elements in an array/, () => one("pub type T = [u8; 1e10]")],
  "too many variants": [/variants/, () => one(`pub type T = ${lines(257, (index) => `| V${index}`)}`)],
  "a huge value in memory": [/words in memory/, () => replying("{ let mut a = [x; 2e6]; a[n] = 1; a[x] }")],
  "too much storage": [/slots/, () => one("#[contract(evm)] actor A { pub state a: [[[u256; 4e9]; 4e9]; 4e9] }")],
  "an endless constant": [
    /too long to compute/,
    () => replying("C", "const C: u256 = spin()\nfn spin() -> u256 { while true {} 0 }"),
  ],
  "a constant that calls forty helpers": [
    /too long to compute/,
    () => replying("C", `const C: u256 = f40(0)\n${ADDING}`),
  ],
  "a constant that doubles": [
    /too long to compute/,
    () =>
      replying(
        "A.len()",
        'const C: Bytes = grow()\nfn grow() -> Bytes { let mut b = hex"00"; for _ in 0..60 { b = b.concat(b); } b }',
      ),
  ],
  "a huge constant array": [/too long to compute/, () => replying("C[x]", "const C: [u256; 4e9] = [1; 4e9]")],
};

/** Each stays within every stated limit, but presses on two at once. */
export const COMPOUND: Record<string, () => CompileInput> = {
  "deep calls at the bottom of long chains": () =>
    replying(
      "f0(x)",
      `${lines(150, (index) => `fn f${index}${NUMERIC} { f${index + 1}(x)${" ^ x".repeat(100)} }`)}\nfn f150${NUMERIC} { x }`,
    ),
  "constants at the bottom of long chains": () =>
    replying(
      "C0",
      `${lines(90, (index) => `const C${index}: u256 = C${index + 1}${" + 1".repeat(300)}`)}\nconst C90: u256 = 1`,
    ),
  "a constant from deep calls in long chains": () =>
    replying(
      "C",
      `const C: u256 = f0(1)\n${lines(150, (index) => `fn f${index}${NUMERIC} { f${index + 1}(x)${" ^ x".repeat(100)} }`)}\nfn f150${NUMERIC} { x }`,
    ),
  "specs at the bottom of long chains": () =>
    replying(
      "x",
      `${lines(90, (index) => `spec s${index} = s${index + 1}${" && true".repeat(100)}`)}\nspec s90 = true`,
      "#[post(s0)]",
    ),
  "nested loops": () => replying(`{ ${wrapped("for _ in 0..x { ", "n += 1;", " }", 100)} n }`),
};

/** Each is within every limit, and far larger than a real handler. They are timed, but are too slow to be tests. */
export const LARGE: Record<string, () => CompileInput> = {
  "thousands of variables that are live at once": () =>
    replying(
      `{ ${lines(2000, (index) => `let v${index} = x ^ ${index};`)} ${lines(2000, (index) => `n ^= v${index};`)} n }`,
    ),
  "thousands of branches in a row": () =>
    replying(`{ let mut a = x; ${lines(2000, (index) => `if a > ${index} { a ^= 1; }`)} a }`),
  "thousands of arms": () => replying(`match x { ${lines(2000, (index) => `${index} => ${index},`)} _ => 0 }`),
};

/** Forty helpers that each call the one before twice. Each of these builds, or else is past a limit. */
export const DOUBLING: Record<string, () => CompileInput> = {
  "in a handler": () => replying("f40(x)", ADDING),
  "on a literal": () => replying("f40(0)", ADDING),
  "side by side": () =>
    replying(
      "f40(x)",
      doubling(NUMERIC, "x", (f) => `${f}(x) + ${f}(x + 1)`),
    ),
  "in branches": () =>
    replying(
      "f40(x)",
      doubling(NUMERIC, "x", (f) => `if x > 5 { ${f}(x - 1) } else { ${f}(x + 2) }`),
    ),
  generic: () =>
    replying(
      "f40(x)",
      doubling("<T: Num>(x: T) -> T", "x + x", (f) => `${f}(${f}(x))`),
    ),
  "with loans": () =>
    replying(
      "{ f40(n); n }",
      doubling("(x: borrow mut u256)", "x += 1", (f) => `${f}(x); ${f}(x)`),
    ),
  "with state and calls": () =>
    one(
      `#[contract(evm)] actor A { state n: u256 #[keeps_state] on Go { f40() } ${doubling("()", "n += 1; send(msg.sender, 1)", (f) => `${f}(); ${f}()`)} }`,
    ),
  "under a claim": () => replying("f40(x)", ADDING, "#[post(result > x)]"),
  "in a claim": () => replying("x", ADDING, "#[post(f40(x) > x)]"),
  "in a refinement": () =>
    one(`#[contract(evm)] actor A { state n: u256{where: f40(it) > 0} on Set { n = 1 } }\n${ADDING}`),
};
