/** Expressions of a given type. All that is not a single term comes in parentheses. */
import type { Choices } from "../generate/random.ts";
import { assemble } from "../generate/samples.ts";
import {
  ADDRESS,
  BOOL,
  BYTES,
  holdsMap,
  int,
  isWord,
  option,
  type Shape,
  STRING,
  U256,
  variantText,
  vec,
} from "../generate/shapes.ts";
import { callHelper, echo, takeOut } from "./calls.ts";
import { comparison, integerChoices } from "./integers.ts";
import { matchOn } from "./patterns.ts";
import {
  declareItem,
  deeper,
  guarded,
  indexBelow,
  isRisky,
  key,
  literal,
  ofShape,
  pinned,
  place,
  readOnly,
  type Scope,
  someShape,
} from "./scope.ts";
import { statements, wayOut } from "./statements.ts";

/** For where `shape` is expected. */
export function expression(scope: Scope, shape: Shape): string {
  // In a tangled program most numbers are new ones, so that each write can be told from the others.
  const isNew = scope.draft.tangled && shape.kind === "int" && scope.random.chance(0.5);
  if (isNew) return String(scope.random.between(5, 127));
  if (scope.random.chance(scope.depth > 0 ? 0.12 : 0.3)) return literal(scope, shape);
  return (scope.depth > 0 && scope.random.chance(0.4) && built(deeper(scope), shape)) || exact(scope, shape);
}

/** Has its type wherever it stands. */
export function exact(scope: Scope, shape: Shape): string {
  const { random } = scope;
  const read = () => {
    const found = place(scope, ofShape(shape), "read");
    return found && guarded(scope, found.guards, found.text, shape);
  };
  const constant = () => pinned(shape, literal(scope, shape));
  if (scope.depth <= 0) return (scope.depth > -2 && random.chance(0.85) && read()) || constant();
  const inner = deeper(scope);
  return random.choose({
    read: [10, read],
    constant: [0.5, constant],
    built: [2, () => (shape.parts.length > 0 || shape.variants ? pinned(shape, built(inner, shape)) : undefined)],
    conditional: [1, () => `(if ${condition(inner)} { ${exact(inner, shape)} } else { ${exact(inner, shape)} })`],
    matchValue: [0.7, () => `(${matchOn(inner, (arm) => exact(arm, shape))})`],
    blockValue: [1.5, () => `({\n${statements(inner, 1, 2, (end) => exact(end, shape))}\n})`],
    callValue: [5, () => callHelper(inner, shape)],
    takeOut: [1, () => takeOut(inner, shape)],
    echo: [0.3, () => echo(inner, shape)],
    roundTrip: [
      0.2,
      () => shape.kind !== "tuple" && `abi::decode::<${shape.text}>(abi::encode(${exact(inner, shape)}))`,
    ],
    generic: [
      0.3,
      () => `either::<${shape.text}>(${exact(inner, BOOL)}, ${expression(inner, shape)}, ${expression(inner, shape)})`,
    ],
    unwrap: [0.5, () => unwrap(inner, shape)],
    unrefine: [3, () => unrefine(inner, shape)],
    partOfValue: [1, () => partOfValue(inner, shape)],
    namedConstant: [
      0.4,
      () => declareItem(scope, "C", (name) => `const ${name}: ${shape.text} = ${literal(scope, shape)}`),
    ],
    orLeave: [
      0.3,
      () => ((exit) => exit && `(if ${condition(inner)} { ${exact(inner, shape)} } else { ${exit} })`)(wayOut(inner)),
    ],
    ...choicesFor(inner, shape),
  });
}

export const condition = (scope: Scope) => `(${exact({ ...scope, depth: Math.max(scope.depth, 1) }, BOOL)})`;

/** From its parts. Nothing for a type that has none. */
function built(scope: Scope, shape: Shape): string | undefined {
  const { random } = scope;
  const [first] = shape.parts;
  const part = (it: Shape) => expression(scope, it);
  switch (shape.kind) {
    case "struct":
      if (random.chance(0.7)) return assemble(shape, shape.parts.map(part));
      return `${shape.text} { ${shape.parts
        .map((it, index) => `f${index}: ${part(it)}`)
        .reverse()
        .join(", ")} }`;
    case "tuple":
      return assemble(shape, shape.parts.map(part));
    case "array":
      if (random.chance(0.3)) return `[${part(first)}; ${shape.length}]`;
      return assemble(shape, Array(shape.length).fill(first).map(part));
    case "vec":
      if (random.chance(0.2)) return `[${part(first)}; ${exact(scope, U256)} % 5]`;
      return assemble(
        shape,
        random.several(0, 3, () => part(first)),
      );
    case "sum": {
      const { name, fields } = random.pick(shape.variants);
      return variantText(name, fields.map(part));
    }
    case "brand":
      return `${shape.text}(${part(first)})`;
    case "refined":
      if (isRisky(scope)) return `(${exact(scope, first)} as ${shape.text})`;
      return `${shape.text}::try_from(${exact(scope, first)}).unwrap_or(${literal(scope, shape)})`;
    default:
      return undefined;
  }
}

function unrefine(scope: Scope, shape: Shape): string | undefined {
  const refined = someShape(scope, (it) => it.kind === "refined" && ofShape(shape)(it.parts[0]));
  return refined && `same::<${shape.text}>(${exact(scope, refined)})`;
}

/** A field or an element of something that may be no place. */
function partOfValue(scope: Scope, shape: Shape): string | undefined {
  const whole = someShape(
    scope,
    (it) => ["struct", "tuple", "array"].includes(it.kind) && it.parts.some(ofShape(shape)),
  );
  if (whole === undefined) return undefined;
  const text = exact(scope, whole);
  if (whole.kind === "array") return `${text}[${indexBelow(scope, String(whole.length))}]`;
  return `${text}.${whole.kind === "struct" ? "f" : ""}${whole.parts.findLastIndex(ofShape(shape))}`;
}

function unwrap(scope: Scope, shape: Shape): string | undefined {
  const maybe = exact(scope, option(shape));
  if (scope.canLeave && scope.routine.returns?.text.startsWith("Option<")) return `(${maybe}?)`;
  return isRisky(scope) ? `${maybe}.unwrap()` : `${maybe}.unwrap_or(${expression(scope, shape)})`;
}

function choicesFor(scope: Scope, shape: Shape): Choices<string> {
  const { random } = scope;
  const same = () => exact(scope, shape);
  const between = (...operators: string[]) => `(${same()} ${random.pick(operators)} ${same()})`;
  const fromNumber = () => `(${exact(scope, int(shape.bits))} as ${shape.text})`;
  switch (shape.kind) {
    case "int":
      return integerChoices(scope, shape);
    case "bool":
      return {
        comparison: [14, () => comparison(scope)],
        equality: [4, () => equality(scope)],
        logic: [5, () => between("&&", "||", "&&", "||", "&", "|", "^")],
        not: [1, () => `(!${same()})`],
        contains: [2, () => contains(scope)],
      };
    case "address":
      return {
        addressOf: [1, fromNumber],
        sender: [4, () => scope.routine.inActor && random.pick(["msg.sender", "msg.sender", "self.address"])],
      };
    case "fixedBytes":
      return {
        bytesOf: [3, fromNumber],
        bytesBits: [2, () => between("&", "|", "^")],
        bytesShift: [
          2,
          () =>
            random.pick([
              () => `(~${same()})`,
              () => `(${same()} ${random.pick(["<<", ">>"])} ${exact(scope, int(8))})`,
            ])(),
        ],
        hash: [
          6,
          () => shape.bits === 256 && `${random.pick(["keccak256", "keccak256", "sha256"])}(${exact(scope, BYTES)})`,
        ],
      };
    case "brand":
      return { brandSum: [2, () => isRisky(scope) && between("+", "-")] };
    case "string":
      return { concat: [4, () => `${same()}.concat(${expression(scope, shape)})`] };
    case "bytes":
      return {
        concat: [3, () => `${same()}.concat(${expression(scope, shape)})`],
        asBytes: [1, () => `${exact(scope, STRING)}.as_bytes()`],
        slice: [3, () => slice(scope)],
        zeros: [0.5, () => `Bytes::zeros(${exact(scope, U256)} % 70)`],
        calldata: [0.5, () => scope.routine.exit === "reply" && "msg.data"],
        encode: [3, () => `abi::encode(${random.several(1, 3, () => exact(scope, someShape(scope))).join(", ")})`],
        encodePacked: [
          3,
          () => `abi::encode_packed(${random.several(1, 4, () => exact(scope, packable(scope))).join(", ")})`,
        ],
      };
    default:
      return {};
  }
}

function packable(scope: Scope): Shape {
  const word = someShape(scope, isWord);
  return scope.random.pick([word, word, word, BYTES, STRING, ADDRESS, vec(word)]);
}

function equality(scope: Scope): string {
  const shape = someShape(scope, (it) => !holdsMap(it));
  return `(${exact(scope, shape)} ${scope.random.pick(["==", "!="])} ${exact(scope, shape)})`;
}

function contains(scope: Scope): string | undefined {
  const found = place(scope, (it) => it.kind === "set", "read");
  return (
    found && guarded(scope, found.guards, `${found.text}.contains(${key(readOnly(scope), found.shape.parts[0])})`, BOOL)
  );
}

function slice(scope: Scope): string | undefined {
  const found = place(readOnly(scope), ofShape(BYTES), "read");
  if (found === undefined) return undefined;
  const length = `${found.text}.len()`;
  const bound = () => exact(readOnly(scope), U256);
  const bounds = isRisky(scope)
    ? `${bound()}, ${bound()}`
    : `${bound()} % (${length} / 2 + 1), ${length} - ${bound()} % (${length} / 2 + 1)`;
  return guarded(scope, found.guards, `${found.text}.slice(${bounds})`, BYTES);
}
