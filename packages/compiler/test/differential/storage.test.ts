/** Twins that keep, change, copy, log and reply with state of generated types. */
import { Random } from "../generate/random.ts";
import { abiType, BYTES, holdsMap, isWord, type Shape, Shapes, STRING, U256 } from "../generate/shapes.ts";
import { compareTwins, SEEDS } from "./twins.ts";

function solidityType(shape: Shape): string {
  const [first, second] = shape.parts.map(solidityType);
  if (shape.kind === "struct" || shape.kind === "sum") return shape.text;
  if (shape.kind === "map") return `mapping(${first} => ${second})`;
  return first ? `${first}[${shape.length ?? ""}]` : abiType(shape);
}

const inMemory = (shape: Shape) => solidityType(shape) + (isWord(shape) || shape.kind === "sum" ? "" : " memory");

function solidityDeclaration({ kind, text, parts, variants }: Shape): string {
  if (kind === "sum") return `enum ${text} { ${variants.map(({ name }) => name)} }`;
  return `struct ${text} { ${parts.map((part, index) => `${solidityType(part)} f${index};`).join(" ")} }`;
}

/** Solidity's getter for a struct leaves out its lists and maps, and needs something to be left. */
function hasGetter(shape: Shape): boolean {
  if (["map", "vec", "array"].includes(shape.kind)) return hasGetter(shape.parts.at(-1));
  const shown = shape.parts.filter(({ kind }) => !["map", "vec", "array"].includes(kind));
  return shape.kind !== "struct" || (shown.length > 0 && !shown.some(holdsMap));
}

/** The name, the parameters, the result, and the body in each language. */
type Twin = [string, Record<string, Shape>, Shape | undefined, string, string?];

/** Goes through the maps of a variable to a plain value, and on from there at random. */
function handlersFor(random: Random, name: string, variable: Shape): Twin[] {
  let [path, shape] = [name, variable];
  const keys: Record<string, Shape> = {};
  const twins: Twin[] = [];
  for (let depth = 0; ; depth++) {
    if (!holdsMap(shape)) twins.push(...plainHandlers(`${name}d${depth}`, path, shape, { ...keys }));
    if (shape.kind === "sum" || shape.parts.length === 0 || (!holdsMap(shape) && random.chance(0.4))) return twins;
    const index = shape.kind === "struct" ? random.below(shape.parts.length) : shape.parts.length - 1;
    if (shape.kind !== "struct") keys[`k${depth}`] = shape.kind === "map" ? shape.parts[0] : U256;
    path +=
      shape.kind === "struct" ? `.f${index}` : `[k${depth}${shape.kind === "map" ? "" : ` % ${shape.length ?? 3}`}]`;
    shape = shape.parts[index];
  }
}

function plainHandlers(id: string, path: string, shape: Shape, keys: Record<string, Shape>): Twin[] {
  const twins: Twin[] = [
    [`set${id}`, { ...keys, x: shape }, undefined, `${path} = x;`],
    [`get${id}`, keys, shape, `reply ${path};`, `return ${path};`],
  ];
  if (shape.kind !== "vec") return twins;
  const [element] = shape.parts;
  const last = `${inMemory(element)} last; if (${path}.length > 0) last = ${path}[${path}.length - 1];`;
  return [
    ...twins,
    [`push${id}`, { ...keys, x: element }, undefined, `${path}.push(x);`],
    [`pop${id}`, keys, element, `reply ${path}.pop();`, `${last} ${path}.pop(); return last;`],
    [`clear${id}`, keys, undefined, `${path}.clear();`, `delete ${path};`],
  ];
}

function generateTwins(seed: number) {
  const random = new Random(seed);
  const shapes = new Shapes(random, { common: true });
  const plain = () => shapes.plain(random.pick([1, 2, 2]));
  const key = () => (random.chance(0.3) ? random.pick([BYTES, STRING]) : shapes.word());
  const state = random.several(5, 5, () =>
    random.pick([() => shapes.word(), plain, plain, () => shapes.keyed(key, plain)])(),
  );
  const shown = plain();
  state.push(shown, shown);
  const twins: Twin[] = [
    ...state.slice(0, -1).flatMap((shape, index) => handlersFor(random, `s${index}`, shape)),
    ["copy", {}, undefined, "s6 = s5;"],
    ["show", { x: shown }, undefined, "emit Shown(x, s5, x, s6);"],
    ["fail", { x: shown }, undefined, "revert!(Failed(s5, x));", "revert Failed(s5, x);"],
    ["encode", { x: shown }, BYTES, "reply abi::encode(x, s5);", "return abi.encode(x, s5);"],
  ];

  const handlers = twins.map(([name, parameters, result, body]) => {
    const list = Object.entries(parameters).map(([parameter, shape]) => `${parameter}: ${shape.text}`);
    return `on ${name}(${list})${result ? ` -> ${result.text}` : ""} { ${body} }`;
  });
  const functions = twins.map(([name, parameters, result, body, solidityBody]) => {
    const list = Object.entries(parameters).map(([parameter, shape]) => `${inMemory(shape)} ${parameter}`);
    const mutability = /^(get|fail|encode)/.test(name) ? "view" : "";
    return `function ${name}(${list}) external ${mutability} ${result ? `returns (${inMemory(result)})` : ""} { ${solidityBody ?? body} }`;
  });
  const [ours, theirs] = [shown.text, solidityType(shown)];
  const cbang = `use std::abi\n${shapes.declarations().join("\n")}\n#[contract(evm)] actor Kept {
    ${state.map((shape, index) => `${hasGetter(shape) ? "pub" : ""} state s${index}: ${shape.text}`).join("\n")}
    event Shown(#[indexed] a: ${ours}, #[indexed] b: ${ours}, c: ${ours}, d: ${ours})
    error Failed(a: ${ours}, b: ${ours})
    ${handlers.join("\n")}\n}`;
  const solidity = `${shapes.declared.map(solidityDeclaration).join("\n")}\ncontract Kept {
    ${state.map((shape, index) => `${solidityType(shape)} ${hasGetter(shape) ? "public" : ""} s${index};`).join("\n")}
    event Shown(${theirs} indexed a, ${theirs} indexed b, ${theirs} c, ${theirs} d);
    error Failed(${theirs} a, ${theirs} b);
    ${functions.join("\n")}\n}`;
  return { cbang, solidity, calls: 4, viaIR: true };
}

describe("state of generated types is Solidity's", () => {
  for (const seed of SEEDS.flatMap((round) => [0, 1, 2].map((index) => 3 * round + index))) {
    it(`program ${seed}`, async () => {
      const twins = generateTwins(seed);
      await compareTwins(twins, seed).catch((error) => {
        throw Object.assign(error, { message: `${twins.cbang}\n${error.message}` });
      });
    });
  }
});
