/** What names stand for, and the scopes that hold them. */
import type * as ast from "../syntax/ast.ts";
import type {
  Actor,
  Documented,
  ErrorDecl,
  EventDecl,
  FunctionDecl,
  InterfaceDecl,
  Message,
  Part,
  StateVariable,
} from "../tree/declarations.ts";
import type { Expr } from "../tree/expressions.ts";
import type { SumDecl, Type, TypeDecl, TypeParameter } from "../tree/types.ts";
import type { Attributes } from "./names/attributes.ts";

export interface Callable {
  readonly fn: () => FunctionDecl;
  /** The operation that a call of it becomes, for a library function without a body. */
  readonly intrinsic?: string;
}

export type ItemMeaning =
  | { readonly kind: "module"; readonly target: Module }
  | { readonly kind: "type"; readonly decl: TypeDecl; readonly variantNames: readonly string[] }
  | { readonly kind: "alias"; readonly parameters: readonly TypeParameter[]; readonly type: () => Type }
  | { readonly kind: "variant"; readonly decl: SumDecl; readonly tag: number }
  | ({ readonly kind: "function" } & Callable)
  | { readonly kind: "const"; readonly value: () => Expr }
  | { readonly kind: "spec"; readonly syntax: ast.Spec; readonly scope: Scope }
  | { readonly kind: "event"; readonly event: () => EventDecl }
  | { readonly kind: "error"; readonly error: () => ErrorDecl }
  | { readonly kind: "interface"; readonly protocol: Protocol }
  | { readonly kind: "actor"; readonly protocol: Protocol; readonly definition: ActorDefinition }
  | { readonly kind: "state"; readonly variable: () => StateVariable; readonly owner: Instance }
  | { readonly kind: "part"; readonly owner: Instance }
  | { readonly kind: "supervisor" }
  | { readonly kind: "test" }
  /** What a failed import leaves behind, so that its uses cause no more errors. */
  | { readonly kind: "missing" };

export type Item = ItemMeaning & {
  readonly name: ast.Name;
  readonly isPublic: boolean;
  readonly about?: Documented;
  used?: boolean;
};
export type ItemOf<K extends Item["kind"]> = Extract<Item, { readonly kind: K }>;

export type Namespace = "values" | "events" | "errors";
export type Names = Record<Namespace, Map<string, Item>>;

export function newNames(): Names {
  return { values: new Map(), events: new Map(), errors: new Map() };
}

export function namespaceOf(item: Item): Namespace {
  return item.kind === "event" ? "events" : item.kind === "error" ? "errors" : "values";
}

export interface Import {
  readonly name: ast.Name;
  readonly isPublic: boolean;
  /** One name may bring in an item of each namespace. */
  readonly items: () => readonly Item[];
  used?: boolean;
}

export interface Module {
  readonly path: string;
  readonly syntax: ast.Module;
  /** A library module is checked only as far as it is used. Warnings are for `source` modules alone. */
  readonly origin: "source" | "import" | "library";
  readonly names: Names;
  readonly imports: Map<string, Import[]>;
  /** What is left to check when the module is checked whole. */
  readonly chores: (() => void)[];
}

export interface Scope {
  readonly module: Module;
  readonly instance?: Instance;
  /** Type parameters, and `Self`. */
  readonly types?: ReadonlyMap<string, Type>;
}

/** A function of an `impl`. */
export interface Method extends Callable {
  readonly syntax: ast.Fn;
  readonly module: Module;
  /** The type after `impl`, which mentions the first of the function's type parameters. */
  readonly target: () => Type;
  readonly ownParameterCount: number;
}

/** A constant of an `impl`. */
export interface TypeConstant extends Pick<Method, "module" | "target"> {
  readonly item: Item;
}

/** What can be said to an address of an interface's or a contract's type. */
export interface Protocol {
  readonly decl: InterfaceDecl;
  /** The interfaces that it is declared to speak. */
  readonly parents: () => readonly Protocol[];
  /** Its own events, errors and constants. */
  readonly names: () => Names;
  /** Its parents' too. */
  readonly messages: () => readonly Message[];
  /** Of a contract. Whether its messages are views depends on its code. */
  readonly definition?: ActorDefinition;
}

export interface ActorDefinition {
  readonly syntax: ast.Actor;
  readonly module: Module;
  readonly isContract: boolean;
  readonly attributes: Attributes;
  /** The actor by itself, with its parts flattened into it. */
  readonly root: () => Instance;
}

/** An actor's members as one flat actor has them: either its own, or those of one of its parts. */
export interface Instance {
  readonly definition: ActorDefinition;
  readonly actor: Actor;
  readonly part?: Part;
  readonly names: Names;
  /** Both those that it includes and those that it needs. */
  readonly parts: Map<string, Instance>;
  readonly interfaces: () => readonly Protocol[];
  /** Those that it includes, and nothing else, in the order written. */
  readonly included: Map<ast.Include, Instance>;
  /** What is left to check when it is checked whole. */
  readonly chores: (() => void)[];
}

export function scopeOf(instance: Instance): Scope {
  return { module: instance.definition.module, instance };
}

/** `instance` and every part that it can reach, each once, parts first. */
export function withParts(instance: Instance, seen = new Set<Instance>()): Instance[] {
  if (seen.has(instance)) return [];
  seen.add(instance);
  return [...[...instance.parts.values()].flatMap((part) => withParts(part, seen)), instance];
}

/** `protocols` and all that they extend, each once. */
export function withParents(protocols: readonly Protocol[]): Protocol[] {
  const all = new Set(protocols);
  for (const protocol of all) for (const parent of protocol.parents()) all.add(parent);
  return [...all];
}
