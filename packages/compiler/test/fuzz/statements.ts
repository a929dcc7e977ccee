/** Statements. Every loop is bounded, and every way out of a function or a loop has a condition. */
import { hasZero, holdsMap, isSigned, isWord, type Shape, STRING, U256, U8, vec } from "../generate/shapes.ts";
import { callHelper, takeOut } from "./calls.ts";
import { condition, exact, expression } from "./expressions.ts";
import { someInteger } from "./integers.ts";
import { matchable, matchOn, pattern } from "./patterns.ts";
import {
  declare,
  declareItem,
  deeper,
  freeze,
  guarded,
  hide,
  indexBelow,
  isRisky,
  key,
  literal,
  newVariable,
  pinned,
  place,
  type Scope,
  someShape,
  type Variable,
} from "./scope.ts";

/** `ending` makes the block's last line, and sees what the others declared. */
export function statements(scope: Scope, fewest: number, most: number, ending?: (scope: Scope) => string): string {
  const lines = scope.random.several(fewest, most, () => {
    const added: Variable[] = [];
    const line = statement(scope, added);
    scope = declare(scope, ...added);
    return line;
  });
  return [...lines, ...(ending ? [ending(scope)] : [])].join("\n");
}

const block = (scope: Scope) => `{\n${statements(deeper(scope), 1, 3)}\n}`;
const loopBody = (scope: Scope, ...bound: Variable[]) => block({ ...declare(scope, ...bound), inLoop: true });

function statement(scope: Scope, added: Variable[]): string {
  const { random } = scope;
  const nests = Number(scope.depth > 1);
  const inner = { ...scope, depth: Math.min(scope.depth, random.between(1, 3)) };
  return random.choose({
    let: [6, () => letStatement(inner, added)],
    assign: [8, () => assign(inner)],
    compound: [6, () => compound(inner)],
    collection: [4, () => changeCollection(inner)],
    setByte: [0.7, () => setByte(inner)],
    callStatement: [4, () => callHelper(inner)],
    discard: [1, () => ((taken) => taken && `let _ = ${taken};`)(takeOut(inner, someShape(scope)))],
    emit: [1.5, () => emit(inner)],
    leave: [2 * nests, () => leave(inner)],
    verify: [0.7 * nests, () => isRisky(scope) && `verify!(${condition(inner)}${failure(inner)});`],
    if: [3 * nests, () => `if ${condition(inner)} ${block(scope)}${random.chance(0.5) ? ` else ${block(scope)}` : ""}`],
    ifLet: [0.7 * nests, () => ifLet(scope)],
    match: [nests, () => matchOn(deeper(scope), (arm) => `{\n${statements(arm, 0, 2)}\n}`)],
    forRange: [2 * nests, () => forRange(scope)],
    forEach: [1.5 * nests, () => forEach(scope)],
    while: [nests, () => whileLoop(scope)],
    copyAndChange: [1.5 * nests, () => copyAndChange({ ...scope, depth: 1 })],
    crowd: [scope.depth > 2 && scope.variables.length < 20 ? 0.5 : 0, () => crowd(scope, added)],
  });
}

function letStatement(scope: Scope, added: Variable[]): string {
  const shape = someShape(scope);
  const value = expression(scope, shape);
  if (scope.random.chance(0.25)) return `let ${pattern(scope, shape, false, added)}: ${shape.text} = ${value};`;
  added.push(newVariable(scope, shape, scope.random.chance(0.6)));
  return `let ${added[0].mutable ? "mut " : ""}${added[0].name}: ${shape.text} = ${value};`;
}

function assign(scope: Scope): string | undefined {
  const isPart = scope.random.chance(0.4);
  const target = place(scope, (it) => (isPart ? isWord(it) : !holdsMap(it)), "write");
  return target && guarded(scope, target.guards, `${target.text} = ${expression(scope, target.shape)}`);
}

function compound(scope: Scope): string | undefined {
  const target = place(scope, (it) => it.kind === "int", "write");
  if (target === undefined) return undefined;
  const { random } = scope;
  const operator = random.pick(isRisky(scope) ? ["+", "-", "*", "/", "%"] : ["+", "^", "^", "|", "&", "<<", ">>"]);
  const value =
    operator.length === 2
      ? expression(scope, U8)
      : operator === "+" && !isRisky(scope)
        ? `${exact(scope, target.shape)} % 3`
        : expression(scope, target.shape);
  return guarded(scope, target.guards, `${target.text} ${operator}= ${value}`);
}

function setByte(scope: Scope): string | undefined {
  const target = place(scope, (it) => it.kind === "bytes", "write");
  if (target === undefined) return undefined;
  const { text, guards } = target;
  const size = `${text}.len()`;
  const write = `${text}[${indexBelow(scope, size)}] ${scope.random.pick(["=", "^="])} ${expression(scope, U8)}`;
  return guarded(scope, [...guards, `${size} > 0`], write);
}

function changeCollection(scope: Scope): string | undefined {
  const { random } = scope;
  const changes = (it: Shape) => it.kind === "vec" || it.kind === "set" || (it.kind === "map" && !hasZero(it.parts[1]));
  const target = place(scope, changes, "write");
  if (target === undefined) return undefined;
  const { text, shape, guards } = target;
  const inner = hide(scope, target.root);
  if (shape.kind === "vec") {
    return guarded(
      scope,
      guards,
      random.chance(0.1) ? `${text}.clear()` : `${text}.push(${expression(inner, shape.parts[0])})`,
    );
  }
  const entry = key(inner, shape.parts[0]);
  if (random.chance(0.35)) return guarded(scope, guards, `let _ = ${text}.remove(${entry})`);
  if (shape.kind === "set") return guarded(scope, guards, `let _ = ${text}.insert(${entry})`);
  const absent = isRisky(scope) ? [] : [`!${text}.contains(${entry})`];
  return guarded(scope, [...guards, ...absent], `${text}.insert(${entry}, ${expression(inner, shape.parts[1])})`);
}

/** Of the given variables, or else of new expressions. */
export function emit(scope: Scope, shown?: readonly Variable[]): string | undefined {
  if (!scope.routine.inActor) return undefined;
  const shapes = shown?.map((it) => it.shape) ?? scope.random.several(0, 3, () => someShape(scope));
  const fields = shapes.map(
    (it, index) => `${!shown && scope.random.chance(0.4) ? "#[indexed] " : ""}a${index}: ${it.text}`,
  );
  const name = declareItem(scope, "Event", (it) => `event ${it}(${fields.join(", ")})`);
  return `emit ${name}(${(shown?.map((it) => it.name) ?? shapes.map((it) => expression(scope, it))).join(", ")});`;
}

/** What follows the condition of a `verify!`. */
function failure(scope: Scope): string {
  const { random } = scope;
  if (random.chance(0.4)) return random.chance(0.5) ? "" : `, ${literal(scope, STRING)}`;
  const shapes = random.several(0, 2, () => someShape(scope));
  const name = declareItem(
    scope,
    "Fault",
    (it) => `error ${it}(${shapes.map((shape, index) => `a${index}: ${shape.text}`).join(", ")})`,
  );
  return `, ${name}(${shapes.map((it) => expression(scope, it)).join(", ")})`;
}

function leave(scope: Scope): string | undefined {
  const exit = wayOut(scope);
  return exit && `if ${condition(scope)} { ${exit}; }`;
}

export function wayOut(scope: Scope): string | undefined {
  const { exit, returns } = scope.routine;
  if (scope.inLoop && scope.random.chance(0.8)) return scope.random.pick(["break", "continue"]);
  if (isRisky(scope)) return `revert!(${failure(scope).slice(2)})`;
  return scope.canLeave && scope.random.chance(0.5)
    ? `${exit} ${returns ? expression(scope, returns) : ""}`
    : undefined;
}

/** Takes a copy of a variable, changes the variable or one that takes over from it, and then shows the copy. */
function copyAndChange(scope: Scope): string | undefined {
  const { random } = scope;
  const shape = someShape(scope, (it) => ["vec", "array", "struct", "tuple", "bytes"].includes(it.kind));
  if (shape === undefined || !scope.routine.inActor) return undefined;
  const [original, copy, heir] = [true, random.chance(0.2), true].map((mutable) => newVariable(scope, shape, mutable));
  const only = (variable: Variable) => ({ ...scope, variables: [variable], depth: 0 });
  const change = (variable: Variable) =>
    random
      .several(1, 3, () => random.pick([assign, assign, changeCollection, setByte])(only(variable)) ?? "")
      .join("\n");
  const view = random.pick([
    original.name,
    `same(${original.name})`,
    `(${original.name}, 0).0`,
    `Some(${original.name}).unwrap()`,
    exact({ ...only(original), depth: 2 }, shape),
  ]);
  const handsOver = random.chance(0.5);
  const changed = handsOver ? heir : original;
  const changes = `${handsOver ? `let mut ${heir.name} = ${original.name};\n` : ""}${change(changed)}`;
  const binding = `${copy.mutable ? "mut " : ""}${copy.name}`;
  const steps = random.pick([
    `let ${binding} = ${view};\n${changes}`,
    `let (${binding}, ${changed.name}) = (${view}, {\n${changes}\n${changed.name}\n});`,
  ]);
  return `{\nlet mut ${original.name}: ${shape.text} = ${expression(scope, shape)};\n${steps}\n${emit(scope, [copy, changed])}\n}`;
}

/** More variables than the stack can reach, which a loop then hands round. */
function crowd(scope: Scope, added: Variable[]): string {
  const shape = someInteger(scope);
  added.push(...scope.random.several(6, 24, () => newVariable(scope, shape, true)));
  const inner = { ...declare(scope, ...added), depth: 1 };
  const starts = added.map(({ name }) => `let mut ${name}: ${shape.text} = ${exact({ ...scope, depth: 1 }, shape)};`);
  const steps = added.map(
    ({ name }) => `${name} ${scope.random.pick(["=", "^=", "^="])} ${scope.random.pick(added).name};`,
  );
  const rounds = `for ${newVariable(scope, U256).name} in 0..(${exact(inner, U256)} % 4)`;
  return `${starts.join("\n")}\n${rounds} {\n${steps.join("\n")}\n${statements({ ...inner, depth: 2, inLoop: true }, 0, 2)}\n}`;
}

function ifLet(scope: Scope): string {
  const shape = matchable(scope);
  const bound: Variable[] = [];
  const head = `if let ${pattern(scope, shape, true, bound)} = (${exact(deeper(scope, 2), shape)})`;
  return `${head} ${block(declare(scope, ...bound))}${scope.random.chance(0.4) ? ` else ${block(scope)}` : ""}`;
}

function forRange(scope: Scope): string {
  const { random } = scope;
  const shape = random.chance(0.5) ? U256 : someInteger(scope);
  const index = newVariable(scope, shape);
  const bound = () => exact(deeper(scope, 2), shape);
  const dots = random.pick(["..", "..", "..="]);
  const list = shape === U256 && random.chance(0.5) ? place(scope, (it) => it.kind === "vec", "read") : undefined;
  if (list) {
    const item = newVariable(scope, list.shape.parts[0]);
    const body = statements({ ...declare(deeper(scope), index, item), inLoop: true }, 1, 3);
    const read = `let ${item.name} = ${list.text}[${index.name}];`;
    return guarded(scope, list.guards, `for ${index.name} in 0..${list.text}.len() {\n${read}\n${body}\n}`);
  }
  if (random.chance(0.7)) {
    const from = random.chance(0.6) ? random.between(isSigned(shape) ? -2 : 0, 1) : `(${bound()} % 3)`;
    const to = random.chance(0.4) ? pinned(shape, String(random.between(1, 4))) : `(${bound()} % 5)`;
    return `for ${index.name} in ${from}${dots}${to} ${loopBody(scope, index)}`;
  }
  const { name } = newVariable(scope, shape);
  const start = `let ${name} = ${random.chance(0.5) ? bound() : `${shape.text}::MAX - (${bound()} & 3)`};`;
  return `${start}\nfor ${index.name} in ${name}${dots}${name}.saturating_add(2) ${loopBody(scope, index)}`;
}

function forEach(scope: Scope): string {
  const items = place(
    deeper(scope),
    (it) => ["vec", "array", "set"].includes(it.kind) || (it.kind === "bytes" && scope.depth < 4),
    "read",
  );
  const bound: Variable[] = [];
  if (items === undefined || scope.random.chance(0.2)) {
    const list = vec(someShape(scope));
    const made = `same::<${list.text}>(${expression(deeper(scope, 2), list)})`;
    return `for ${pattern(scope, list.parts[0], false, bound)} in ${made} ${loopBody(scope, ...bound)}`;
  }
  const head = `for ${pattern(scope, items.shape.parts[0] ?? U8, false, bound)} in (${items.text})`;
  return guarded(scope, items.guards, `${head} ${loopBody(freeze(scope, items.root), ...bound)}`);
}

function whileLoop(scope: Scope): string {
  const { random } = scope;
  const counter = newVariable(scope, someInteger(scope));
  const { name, shape } = counter;
  const [start, test, step] = random.pick([
    [0, `${name} < ${random.between(1, 4)}`, "+= 1"],
    [1, `${name} <= 6`, "*= 2"],
    [random.between(1, 4), `${name} != 0`, "-= 1"],
    [random.between(1, 9), `${name} > 0`, "/= 2"],
  ]);
  const inner = declare(scope, counter);
  const claim = isRisky(scope) ? `#[invariant(${name} != ${random.below(9)}, runtime)]\n` : "";
  const also = random.chance(0.4) ? ` && ${condition({ ...deeper(inner, 2), inLoop: false })}` : "";
  const body = statements({ ...deeper(inner), inLoop: true }, 1, 3);
  return `let mut ${name}: ${shape.text} = ${start};\n${claim}while ${test}${also} {\n${name} ${step};\n${body}\n}`;
}
