/**
 * Makes a well-typed program, and transactions for it, from a seed. It works from the top down: to make an expression
 * of some type, it picks a form that has that type and then makes the operands. A function calls only earlier ones.
 */
import type { Hex } from "../../src/api.ts";
import { Random } from "../generate/random.ts";
import { ACCOUNTS, damage, sampleArguments, sampleCall } from "../generate/samples.ts";
import { BOOL, hasZero, holdsMap, type Shape, Shapes, U256 } from "../generate/shapes.ts";
import { expression } from "./expressions.ts";
import { guardedState } from "./invariants.ts";
import {
  declare,
  type Draft,
  literal,
  newName,
  type Parameter,
  pinned,
  type Routine,
  type Scope,
  type Variable,
} from "./scope.ts";
import { emit, statements } from "./statements.ts";

export interface Call {
  readonly data: Hex;
  readonly from: Hex;
  readonly value: bigint;
}

export interface Trial {
  readonly source: string;
  /** For the constructor. */
  readonly args: Hex;
  readonly calls: readonly Call[];
}

const PREAMBLE = `use std::abi
use std::math
use std::crypto::{keccak256, sha256}
fn same<T>(a: T) -> T { a }
fn either<T: Drop>(first: bool, a: T, b: T) -> T { if first { a } else { b } }`;

/** Proofs take most of the time, so only some programs have an invariant. */
const INVARIANT_SHARE = 0.15;

const TANGLED_SHARE = 0.4;
const TANGLED_TASTES = {
  ...{
    wordType: 0.2,
    bytesType: 1,
    arrayType: 1,
    vecType: 1.5,
    structType: 1,
    tupleType: 1,
    optionType: 1,
    sumType: 0.3,
    mapType: 1,
  },
  ...{
    read: 1,
    constant: 2,
    built: 1,
    conditional: 0.7,
    matchValue: 0.7,
    blockValue: 4,
    callValue: 1,
    takeOut: 1,
    generic: 3,
  },
  ...{ partOfValue: 1, equality: 1, concat: 0.5, slice: 1, length: 0.5 },
  ...{
    let: 1,
    assign: 1.5,
    compound: 0.5,
    collection: 1,
    setByte: 5,
    callStatement: 0.7,
    emit: 3,
    leave: 0.3,
    if: 0.5,
    match: 1,
  },
  ...{ copyAndChange: 2, forRange: 0.7, forEach: 1 },
};

const withParts = (shape: Shape): Shape[] => [shape, ...shape.parts.flatMap(withParts)];

function newDraft(random: Random): Draft {
  const shapes = new Shapes(random, { allowsEmpty: true });
  const words = [U256, BOOL, shapes.integer(), ...random.several(1, 3, () => shapes.word())];
  const others = random.several(0, 4, () => shapes.plain(random.pick([0, 1, 1, 1, 2, 2]), () => random.pick(words)));
  const palette = [...words, ...others.flatMap(withParts), ...others];
  return {
    random,
    shapes,
    palette,
    helpers: [],
    declarations: [],
    risk: random.pick([0.01, 0.03, 0.1, 0.25]),
    tangled: false,
    names: 0,
  };
}

function newTangledDraft(random: Random): Draft {
  const shapes = new Shapes(random);
  const word = random.chance(0.5) ? U256 : shapes.integer();
  random.favour(TANGLED_TASTES);
  const whole = random.several(1, 2, () => shapes.plain(random.pick([1, 1, 2]), () => word));
  const palette = [
    U256,
    BOOL,
    word,
    ...whole.flatMap(withParts),
    ...Array(8 / whole.length)
      .fill(whole)
      .flat(),
  ];
  return { random, shapes, palette, helpers: [], declarations: [], risk: 0.005, tangled: true, names: 0 };
}

function newRoutine(name: string, parameters: Parameter[], details: Partial<Routine>): Routine {
  return { name, parameters, exit: "return", inActor: true, touches: new Set(), writes: new Set(), ...details };
}

function scopeOf(draft: Draft, routine: Routine, state: readonly Variable[], depth: number): Scope {
  const variables = [...(routine.inActor ? state : []), ...routine.parameters];
  return {
    draft,
    random: draft.random,
    routine,
    variables,
    frozen: [],
    hidden: [],
    inLoop: false,
    canLeave: true,
    depth,
  };
}

function parameters(draft: Draft, lendable: readonly Shape[] = []): Parameter[] {
  const { random } = draft;
  return random.several(random.pick([0, 1, 2]), random.pick([3, 3, 3, 7]), () => {
    const mode = lendable.length > 0 ? random.pick(["", "", "", "own ", "borrow ", "borrow mut "] as const) : "";
    const shape = random.pick(mode.startsWith("borrow") && random.chance(0.6) ? lendable : draft.palette);
    return {
      name: newName(draft, "p"),
      shape,
      mode,
      mutable: mode ? mode === "borrow mut " : random.chance(draft.tangled ? 0.7 : 0.4),
    };
  });
}

function signature({ name, parameters, returns }: Routine): string {
  const list = parameters.map((it) => `${it.mutable && !it.mode ? "mut " : ""}${it.name}: ${it.mode}${it.shape.text}`);
  return `${name}(${list.join(", ")})${returns ? ` -> ${returns.text}` : ""}`;
}

/** Mostly true. It makes the function keep a value from its entry, and run code after each of its exits. */
function runtimeClaim(draft: Draft, routine: Routine): string {
  const { random } = draft;
  const watched = random.pick(
    [...routine.touches, ...routine.parameters].filter((it) => !holdsMap(it.shape) && it.mode !== "own "),
  );
  if (watched === undefined || random.chance(0.9)) return "";
  const excuse = routine.returns
    ? `result != ${pinned(routine.returns, literal(draft, routine.returns))}`
    : "block.number > 0";
  return `#[post(${watched.name} == old(${watched.name}) || ${excuse}, runtime)]\n`;
}

function helper(draft: Draft, state: readonly Variable[], inActor: boolean): string {
  const { random, palette } = draft;
  const lendable = [...palette, ...state.flatMap((it) => withParts(it.shape)).filter(holdsMap)];
  const returns = random.chance(0.85) ? random.pick(palette) : undefined;
  const routine = newRoutine(newName(draft, "f"), parameters(draft, lendable), { returns, inActor });
  const body = statements(
    scopeOf(draft, routine, state, random.between(2, 3)),
    0,
    3,
    returns && ((end) => expression(end, returns)),
  );
  draft.helpers.push(routine);
  return `${runtimeClaim(draft, routine)}fn ${signature(routine)} {\n${body}\n}`;
}

function handler(draft: Draft, routine: Routine, state: readonly Variable[]): string {
  const { random } = draft;
  const scope = scopeOf(draft, routine, state, random.between(2, draft.tangled ? 3 : 4));
  const body = statements(scope, 1, random.pick(draft.tangled ? [6, 10] : [2, 2, 4, 6, 10]), (end) => {
    const locals = end.variables.filter((it) => !it.shared && random.chance(0.75));
    const shown = random.chance(0.8) ? emit(end, locals.slice(random.pick([-4, -8, -30]))) : "";
    return routine.returns ? `${shown}\nreply ${expression(end, routine.returns)};` : shown;
  });
  return `${runtimeClaim(draft, routine)}${routine.payable ? "#[payable]\n" : ""}on ${signature(routine)} {\n${body}\n}`;
}

/** Adds the variables to `state`, and gives their declarations and the constructor. */
function declareState(draft: Draft, init: Routine, state: Variable[]): string[] {
  const { random, palette, shapes } = draft;
  const start = { ...scopeOf(draft, init, [], 1), canLeave: false };
  const immutables: Variable[] = [];
  const declarations = random.several(1, draft.tangled ? 3 : 7, () => {
    const plain = () => random.pick(palette);
    const key = () => random.pick(palette.filter((it) => it.kind === "int" || random.chance(0.2)));
    const shape = random.chance(0.35) ? shapes.keyed(key, plain) : plain();
    const variable = {
      name: newName(draft, "s"),
      shape,
      mutable: holdsMap(shape) || random.chance(0.85),
      shared: true,
    };
    (variable.mutable ? state : immutables).push(variable);
    if (!variable.mutable) return `immutable ${variable.name}: ${shape.text}`;
    const given = !holdsMap(shape) && (!hasZero(shape) || random.chance(0.6));
    return `state ${variable.name}: ${shape.text}${given ? ` = ${literal(start, shape)}` : ""}`;
  });
  const settings = immutables.map((it) => `${it.name} = ${expression({ ...start, depth: 0 }, it.shape)};`);
  state.push(...immutables);
  const rest = random.chance(0.4) ? statements(declare({ ...start, depth: 2 }, ...state), 1, 3) : "";
  return [...declarations, `${signature(init)} {\n${[...settings, rest].join("\n")}\n}`];
}

/** Adds the variables to `state`, and gives the actor's attribute and the members. */
function declareGuardedState(draft: Draft, state: Variable[]) {
  const guarded = guardedState(draft);
  state.push(...guarded.state);
  const helpers = guarded.helpers.map(({ parameters: shapes, returns, body }) => {
    const list = shapes.map((shape, index) => ({ name: "abc"[index], shape, mode: "" as const, mutable: false }));
    const effects = { touches: new Set(guarded.state), writes: new Set(guarded.state) };
    draft.helpers.push(newRoutine(newName(draft, "f"), list, { returns, ...effects }));
    return `fn ${signature(draft.helpers.at(-1))} { ${body} }`;
  });
  const members = [...guarded.state.map((it) => `state ${it.name}: ${it.shape.text}`), ...helpers];
  return { attribute: `#[invariant(${guarded.invariant})]\n`, members };
}

export function generateTrial(seed: number): Trial {
  const random = new Random(seed);
  const draft = random.chance(TANGLED_SHARE) ? newTangledDraft(random) : newDraft(random);
  const functions = random.several(0, 2, () => helper(draft, [], false));
  const state: Variable[] = [];
  const init = newRoutine("init", parameters(draft), {});
  const members = declareState(draft, init, state);
  const guarded = random.chance(INVARIANT_SHARE) ? declareGuardedState(draft, state) : { attribute: "", members: [] };
  members.push(...guarded.members, ...random.several(0, 3, () => helper(draft, state, true)));
  const handlers = random.several(1, random.pick([2, 4, 4, 4, 9]), (index) => {
    const returns = random.chance(0.8) ? random.pick(draft.palette) : undefined;
    return newRoutine(`Run${index}`, parameters(draft), { exit: "reply", returns, payable: random.chance(0.15) });
  });
  members.push(...handlers.map((routine) => handler(draft, routine, state)));

  const actor = `#[contract(evm)]\n${guarded.attribute}actor Fuzzed {\n${members.join("\n")}\n}`;
  const source = [PREAMBLE, ...draft.shapes.declarations(), ...draft.declarations, ...functions, actor].join("\n");
  const shapesOf = (routine: Routine) => routine.parameters.map((it) => it.shape);
  const calls = random.several(6 * handlers.length, 6 * handlers.length, () => {
    const routine = random.pick(handlers);
    const data = sampleCall(random, routine.name.toLowerCase(), shapesOf(routine));
    const value = random.chance(routine.payable ? 0.7 : 0.02) ? BigInt(random.between(1, 300)) : 0n;
    return { data: random.chance(0.08) ? damage(random, data) : data, from: random.pick(ACCOUNTS), value };
  });
  return { source, args: sampleArguments(random, shapesOf(init)), calls };
}
