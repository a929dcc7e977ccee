/**
 * Programs that do nothing but copy, lend and change a few values that hold lists, in variables, arguments and state,
 * so that any two which wrongly share memory soon differ from the reference. No list is ever empty, so little reverts.
 */
import { Interface, ParamType } from "ethers";
import { analyze } from "../../src/compile.ts";
import { DEFAULT_SENDER } from "../../src/sandbox/chain.ts";
import { Random } from "../generate/random.ts";

const PREAMBLE = `use std::abi
type N = u256
type V = Vec<u256>
type W = Vec<V>
type A = [V; 2]
type O = Option<V>
type R { n: N, v: V, b: Bytes, s: String }
type L { a: A, r: R }
type M = Vec<R>`;

/** How to get from each type to its parts. */
const PARTS = {
  N: {},
  Bytes: {},
  String: {},
  O: {},
  V: { "[0]": "N" },
  W: { "[0]": "V" },
  A: { "[0]": "V", "[1]": "V" },
  R: { ".n": "N", ".v": "V", ".b": "Bytes", ".s": "String" },
  L: { ".a": "A", ".r": "R" },
  M: { "[0]": "R" },
};
const TYPES = Object.keys(PARTS);
const ELEMENTS = { V: "N", W: "V", M: "R" };
const ARGUMENTS = {
  w: ["W", "uint256[][]", [[1, 2], [3]]],
  r: ["R", "(uint256,uint256[],bytes,string)", [4, [5], "0x06", "z"]],
};

const placesIn = (text, type, mutable) => [
  { text, type, mutable },
  ...Object.entries(PARTS[type]).flatMap(([step, part]) => placesIn(text + step, part, mutable)),
];

class Writer {
  counter = 10;
  helpers = [];

  constructor(random) {
    this.random = random;
    // Values must be of one type to meet, so each program keeps to one, and to a second now and then.
    const [main, other] = random.several(2, 2, () => random.pick(TYPES.slice(1)));
    this.someType = () => (random.chance(0.9) ? main : other);
  }

  built(type, part) {
    const pairs = {
      N: () => `(${this.counter++} as N)`,
      Bytes: () => `abi::encode_packed(${this.counter++ % 256} as u8)`,
      String: () => `"${this.counter++}"`,
      O: () => `Some(${part("V")})`,
      A: () => (this.random.chance(0.3) ? `[${part("V")}; 2]` : `[${part("V")}, ${part("V")}]`),
      R: () => `R { n: ${part("N")}, v: ${part("V")}, b: ${part("Bytes")}, s: ${part("String")} }`,
      L: () => `L { r: ${part("R")}, a: ${part("A")} }`,
    };
    return type in ELEMENTS ? `list(${part(ELEMENTS[type])})` : pairs[type]();
  }

  place(places, test) {
    const fitting = places.filter(test);
    // The latest variables are favoured, so that chains of copies form.
    return fitting.length > 0 ? this.random.pick(fitting.slice(this.random.chance(0.5) ? -4 : 0)) : undefined;
  }

  call(places, depth, helper) {
    const args = helper?.parameters.map(({ type, mode }) =>
      mode === "borrow mut"
        ? this.place(places, (it) => it.mutable && it.type === type)?.text
        : this.value(places, type, depth),
    );
    return args?.every(Boolean) && `${helper.name}(${args.join(", ")})`;
  }

  value(places, type, depth) {
    const inner = (wanted = type) => this.value(places, wanted, depth - 1);
    const mutable = (test) => this.place(places, (it) => it.mutable && test(it.type))?.text;
    const deep = depth > 0 ? 1 : 0;
    const when = (text, make) => text && make(text);
    return this.random.choose({
      read: [8, () => this.place(places, (it) => it.type === type)?.text],
      built: [1.5, () => this.built(type, inner)],
      block: [2 * deep, () => `(${this.block(places, depth - 1, (seen) => this.value(seen, type, depth - 1))})`],
      chosen: [deep, () => `(if ${inner("N")} % 2 == 0 { ${inner()} } else { ${inner()} })`],
      call: [
        3 * deep,
        () =>
          this.call(
            places,
            depth - 1,
            this.place(this.helpers, (it) => it.returns === type),
          ),
      ],
      replaced: [
        deep / 2,
        () =>
          when(
            mutable((it) => it === type),
            (at) => `replace(${at}, ${inner()})`,
          ),
      ],
      popped: [
        deep,
        () =>
          when(
            mutable((it) => ELEMENTS[it] === type),
            (at) => `({ ${at}.push(${inner()}); ${at}.${this.random.pick(["pop()", "swap_remove(0)"])} })`,
          ),
      ],
      paired: [1.5 * deep, () => `(${inner()}, ${this.value(places, this.someType(), depth)}).0`],
      decoded: [deep / 3, () => `abi::decode::<${type}>(abi::encode(typed::<${type}>(${inner()})))`],
      joined: [3 * deep, () => /Bytes|String/.test(type) && `${inner()}.concat(${inner()})`],
      viewed: [
        2 * deep,
        () =>
          type === "Bytes" &&
          this.random.pick([() => `${inner("String")}.as_bytes()`, () => `${inner()}.slice(0, 1)`])(),
      ],
      unwrapped: [deep, () => type === "V" && `typed::<O>(${inner("O")}).unwrap_or(${inner()})`],
    });
  }

  /** Adds to `places` what it declares. */
  statement(places, depth) {
    const { random } = this;
    const value = (type) => this.value(places, type, depth);
    const change = (test, make) => {
      const place = this.place(places, (it) => it.mutable && test(it.type));
      return place && make(place);
    };
    const [name, mutable, deep] = [`x${this.counter++}`, random.chance(0.5), depth > 0 ? 1 : 0];
    const binding = `${mutable ? "mut " : ""}${name}`;
    const body = (type) =>
      this.block(type ? [...places, ...placesIn(name, type, mutable)] : places, depth - 1, undefined, 4);
    const list = random.pick(Object.keys(ELEMENTS));
    return random.choose({
      declare: [
        9,
        () => {
          const type = this.someType();
          const text = `let ${binding}: ${type} = ${value(type)};`;
          places.push(...placesIn(name, type, mutable));
          // A variable that can change mostly does so at once, or its sharing would not show.
          const part = this.place(placesIn(name, type, true), (it) => it.type === "N" || it.type === "Bytes");
          if (!mutable || !part || random.chance(0.3)) return text;
          return `${text} ${part.text}${part.type === "N" ? "" : "[0]"} = ${this.counter++ % 256};`;
        },
      ],
      assign: [
        3,
        () =>
          change(
            () => true,
            ({ text, type }) => `${text} = ${value(type)};`,
          ),
      ],
      bump: [
        3,
        () =>
          change(
            (type) => type === "N",
            ({ text }) => `${text} = ${this.counter++};`,
          ),
      ],
      poke: [
        2,
        () =>
          change(
            (type) => type === "Bytes",
            ({ text }) => `${text}[0] = ${this.counter++ % 256};`,
          ),
      ],
      push: [
        2,
        () =>
          change(
            (type) => type in ELEMENTS,
            ({ text, type }) => `${text}.push(${value(ELEMENTS[type])});`,
          ),
      ],
      show: [
        2,
        () =>
          `emit Seen(abi::encode(${random.several(1, 2, this.someType).map((type) => this.place(places, (it) => it.type === type)?.text ?? "0")}));`,
      ],
      repeat: [deep, () => `for _ in 0..2 ${body()};`],
      visit: [deep, () => `for ${binding} in (${value(list)}) ${body(ELEMENTS[list])};`],
      open: [
        deep,
        () => `match typed::<O>(${value("O")}) { Some(${binding}) if ${value("N")} % 3 > 0 => ${body("V")}, _ => {} };`,
      ],
    });
  }

  block(outer, depth, finish = () => "", most = 1) {
    const places = [...outer];
    return `{ ${this.random.several(most >> 1, most, () => this.statement(places, depth)).join(" ")} ${finish(places)} }`;
  }
}

/** Short handlers with few variables make for more chains of copies than long ones do. */
const HANDLERS = 16;
const STATE = { kept: "L", rows: "W" };
const statePlaces = () => Object.entries(STATE).flatMap(([name, type]) => placesIn(name, type, true));

/** Each routine is one line, given as a function that writes it anew. */
function routinesOf(random) {
  const writer = new Writer(random);
  const signatures = random.several(4, 4, (index) => ({
    name: `f${index}`,
    returns: writer.someType(),
    parameters: random.several(1, 2, (at) => ({
      name: `p${at}`,
      type: writer.someType(),
      mode: random.pick(["", "mut", "borrow", "borrow mut"]),
    })),
  }));
  const helpers = signatures.map(({ name, returns, parameters }, index) => () => {
    writer.helpers = signatures.slice(0, index);
    const list = parameters.map((it) =>
      it.mode === "mut" ? `mut ${it.name}: ${it.type}` : `${it.name}: ${it.mode} ${it.type}`,
    );
    const places = [
      ...(random.chance(0.3) ? statePlaces() : []),
      ...parameters.flatMap((it) => placesIn(it.name, it.type, /mut/.test(it.mode))),
    ];
    return `fn ${name}(${list}) -> ${returns} ${writer.block(places, 1, (seen) => writer.value(seen, returns, random.below(2)))}`;
  });
  const handlers = random.several(HANDLERS, HANDLERS, (index) => () => {
    writer.helpers = signatures;
    const given = Object.entries(ARGUMENTS).flatMap(([name, [type]]) => placesIn(name, type, false));
    const reply = (seen) => {
      const variables = seen.filter(({ text }) => /^x\d+$/.test(text) && random.chance(0.5));
      return `reply abi::encode(${["0", ...variables.map(({ text }) => text)]})`;
    };
    const list = Object.entries(ARGUMENTS).map(([name, [type]]) => `${name}: ${type}`);
    return `on Run${index}(${list}) ${writer.block(random.pick([[], [], [], given, statePlaces()]), random.pick([1, 1, 1, 2]), reply, 7)}`;
  });
  return [...helpers, ...handlers];
}

export function generateSharing(seed) {
  const head = `${PREAMBLE}
fn typed<T>(x: T) -> T { x }
fn list<T>(x: T) -> Vec<T> { [x] }
#[contract(evm)] actor Shared {
event Seen(data: Bytes)
state kept: L = L { a: [[1], [2]], r: R { n: 3, v: [4], b: "5", s: "6" } }
state rows: W = [[7]]
`;
  const routines = routinesOf(new Random(seed));
  const lines = routines.map((write) => write());
  const sourceOf = () => `${head}${lines.join("\n")}\n}`;
  // Loans that overlap are refused, and it is simpler to write such a routine again than to avoid them.
  for (let refused = true; refused;) {
    const conflicts = analyze({ sources: { "main.cb": sourceOf() } }).problems.filter(
      ({ code }) => code === "borrow-conflict",
    );
    const indices = new Set(
      conflicts.map(({ span }) => sourceOf().slice(head.length, span.start).split("\n").length - 1),
    );
    for (const index of indices) lines[index] = routines[index]();
    refused = indices.size > 0;
  }
  const types = Object.values(ARGUMENTS).map(([, type]) => ParamType.from(type).format());
  const calls = Array.from({ length: HANDLERS }, (_, index) => {
    const abi = new Interface([`function run${index}(${types})`]);
    const data = abi.encodeFunctionData(
      `run${index}`,
      Object.values(ARGUMENTS).map(([, , value]) => value),
    );
    return { data, from: DEFAULT_SENDER, value: 0n };
  });
  return { source: sourceOf(), args: "0x", calls };
}
