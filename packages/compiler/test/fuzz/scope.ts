/** What the generator knows at one point of a program, and the places that it can name there. */
import type { Random } from "../generate/random.ts";
import { sample, spell } from "../generate/samples.ts";
import { hasZero, holds, isWord, type Shape, type Shapes, U256 } from "../generate/shapes.ts";
import { exact, expression } from "./expressions.ts";

export interface Variable {
  readonly name: string;
  readonly shape: Shape;
  readonly mutable: boolean;
  /** Of the actor, rather than of a function. */
  readonly shared?: boolean;
}

export interface Parameter extends Variable {
  readonly mode: "" | "own " | "borrow " | "borrow mut ";
}

export interface Routine {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly returns?: Shape;
  readonly exit: "return" | "reply";
  readonly inActor: boolean;
  readonly payable?: boolean;
  /** The state that it names and that it changes, through its callees too. */
  readonly touches: Set<Variable>;
  readonly writes: Set<Variable>;
}

/** The program so far. */
export interface Draft {
  readonly random: Random;
  readonly shapes: Shapes;
  /** The few types that most of the program uses, so that its parts fit one another. */
  readonly palette: Shape[];
  readonly helpers: Routine[];
  /** Events, errors and interfaces, which are made as they are needed. */
  readonly declarations: string[];
  /** How often an operation that may revert goes unguarded. */
  readonly risk: number;
  /** A tangled program has few types and does little but copy, lend and change them, so that sharing shows. */
  readonly tangled: boolean;
  names: number;
  /** Named last. It is often named again, so that reads and writes of one variable meet. */
  latest?: Variable;
}

export interface Scope {
  readonly draft: Draft;
  readonly random: Random;
  readonly routine: Routine;
  readonly variables: readonly Variable[];
  /** Lent or looped over: these may not change, and the `hidden` ones may not even be named. */
  readonly frozen: readonly Variable[];
  readonly hidden: readonly Variable[];
  readonly inLoop: boolean;
  readonly canLeave: boolean;
  /** How many more levels may nest. */
  readonly depth: number;
}

export const deeper = (scope: Scope, levels = 1): Scope => ({ ...scope, depth: scope.depth - levels });
export const declare = (scope: Scope, ...added: Variable[]): Scope => ({
  ...scope,
  variables: [...scope.variables, ...added],
});
export const freeze = (scope: Scope, ...roots: Variable[]): Scope => ({
  ...scope,
  frozen: [...scope.frozen, ...roots],
});
export const hide = (scope: Scope, root: Variable): Scope => ({
  ...freeze(scope, root),
  hidden: [...scope.hidden, root],
});
export const readOnly = (scope: Scope): Scope => freeze(scope, ...scope.variables);
export const isRisky = (scope: Scope) => scope.random.chance(scope.draft.risk);
export const newName = (draft: Draft, prefix: string) => `${prefix}${draft.names++}`;
export const newVariable = (scope: Scope, shape: Shape, mutable = false): Variable => ({
  name: newName(scope.draft, "v"),
  shape,
  mutable,
});
export const literal = ({ random }: { random: Random }, shape: Shape) => spell(shape, sample(random, shape));

/** Declares something at file level under a new name, and gives the name. */
export function declareItem(scope: Scope, prefix: string, text: (name: string) => string): string {
  const name = newName(scope.draft, prefix);
  scope.draft.declarations.push(text(name));
  return name;
}

export function someShape(scope: Scope, test: (shape: Shape) => boolean = () => true): Shape | undefined {
  return scope.random.pick(scope.draft.palette.filter(test));
}

export interface Place {
  readonly text: string;
  readonly shape: Shape;
  readonly root: Variable;
  /** Conditions under which reaching it will most likely not revert. */
  readonly guards: readonly string[];
}

/** The parts that a field or an index reaches, by their number. */
function steps(shape: Shape): number[] {
  if (shape.kind === "map") return [1];
  return ["array", "vec", "tuple", "struct"].includes(shape.kind) ? [...shape.parts.keys()] : [];
}

const leadsTo = (shape: Shape, wanted: (shape: Shape) => boolean): boolean =>
  wanted(shape) || steps(shape).some((step) => leadsTo(shape.parts[step], wanted));

/** A number below `length`, which is text too, unless a risk is taken. */
export function indexBelow(scope: Scope, length: string): string {
  if (isRisky(scope)) return scope.random.chance(0.5) ? String(scope.random.below(4)) : exact(deeper(scope), U256);
  return scope.random.chance(0.3) ? "0" : `${exact(deeper(scope), U256)} % ${length}`;
}

/** Most integer keys are 0 or 1, so that entries are met again, and under other names. */
export function key(scope: Scope, shape: Shape): string {
  if (shape.kind === "int" && scope.random.chance(0.8)) {
    return scope.random.chance(0.3)
      ? String(scope.random.below(2))
      : `${exact({ ...scope, depth: Math.min(scope.depth - 1, 0) }, shape)} & 1`;
  }
  return expression(deeper(scope), shape);
}

/** A variable, or a part of one, whose type is `wanted`. */
export function place(scope: Scope, wanted: (shape: Shape) => boolean, access: "read" | "write"): Place | undefined {
  const { random, routine, draft } = scope;
  const allowed = (it: Variable) =>
    !scope.hidden.includes(it) && (access === "read" || (it.mutable && !scope.frozen.includes(it)));
  const roots = scope.variables.filter((it) => allowed(it) && leadsTo(it.shape, wanted));
  const again = roots.includes(draft.latest) && random.chance(draft.tangled ? 0.5 : 0.3);
  const root = again ? draft.latest : random.pick(random.chance(0.3) ? roots.slice(-3) : roots);
  if (root === undefined) return undefined;
  if (!isWord(root.shape) || (access === "write" && !draft.tangled)) draft.latest = root;
  if (root.shared) routine.touches.add(root);
  if (root.shared && access === "write") routine.writes.add(root);

  // The path is repeated in its guards, so below a `Vec` or a map that may lack the key, it is kept small.
  const mayLack = holds(root.shape, (it) => it.kind === "vec" || it.kind === "map");
  const inner = mayLack ? { ...scope, depth: Math.min(scope.depth, 2) } : scope;
  let [text, shape] = [root.name, root.shape];
  const guards: string[] = [];
  for (;;) {
    const onward = steps(shape).filter((step) => leadsTo(shape.parts[step], wanted));
    if (onward.length === 0 || (wanted(shape) && random.chance(0.5))) break;
    const step = random.pick(onward);
    if (shape.kind === "struct" || shape.kind === "tuple") text += `.${shape.kind === "struct" ? "f" : ""}${step}`;
    else if (shape.kind === "array") text += `[${indexBelow(inner, String(shape.length))}]`;
    else if (shape.kind === "vec") {
      guards.push(`${text}.len() > 0`);
      text += `[${indexBelow(inner, `${text}.len()`)}]`;
    } else {
      const recorded = !hasZero(shape.parts[1]);
      const entry = key(recorded ? readOnly(inner) : inner, shape.parts[0]);
      if (recorded) guards.push(`${text}.contains(${entry})`);
      text += `[${entry}]`;
    }
    shape = shape.parts[step];
  }
  return { text, shape, root, guards: isRisky(scope) ? [] : guards };
}

export const ofShape = (shape: Shape) => (other: Shape) => other.text === shape.text;

/** `text` if the guards hold. Otherwise a literal of `shape`, or nothing if there is no shape. */
export function guarded(scope: Scope, guards: readonly string[], text: string, shape?: Shape): string {
  if (guards.length === 0) return shape ? text : `${text};`;
  const test = `if (${guards.join(" && ")})`;
  return shape ? `(${test} { ${text} } else { ${pinned(shape, literal(scope, shape))} })` : `${test} { ${text}; }`;
}

/** Gives `text` its type where none is expected. */
export function pinned(shape: Shape, text: string): string {
  if (shape.kind === "int" && /^-?\d+$/.test(text)) return `(${text} as ${shape.text})`;
  return shape.kind === "bool" ? text : `({ let it: ${shape.text} = ${text}; it })`;
}
