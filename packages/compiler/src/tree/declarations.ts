/**
 * The declarations of the typed tree. Actors are flat: each inclusion of a part has its own state variables and
 * functions. Generic functions come with their instances. Only typing writes the fields that are not readonly.
 */
import type { Span } from "../diagnostics/span.ts";
import type { Expr, Local } from "./expressions.ts";
import type { Type, TypeParameter } from "./types.ts";

export interface Documented {
  /** From `///`. */
  readonly doc?: string;
  /** From `#[intent]`. */
  readonly intent?: string;
}

/**
 * Unless it is `runtime`, `condition` is a specification. On a function's exit it sees the by-value parameters as they
 * were on entry, and the state and the `borrow mut` parameters as they are now.
 */
export interface Claim {
  readonly kind: "pre" | "post" | "succeeds_if" | "invariant" | "assert";
  readonly condition: Expr;
  /** Of the condition as it is written. */
  readonly span: Span;
  /** A `runtime` claim and a handler's `#[pre]` are already in the body as code. They are listed for the report. */
  readonly runtime: boolean;
  readonly usesOld: boolean;
}

export interface FunctionDecl extends Documented {
  readonly name: string;
  /**
   * A `constructor` runs every initializer, its parts' too, and then its actor's `init` block. A `partInit` is the
   * `init` block of a part. A `predicate` is a refinement's `where`.
   */
  readonly kind: "function" | "handler" | "getter" | "constructor" | "partInit" | "predicate";
  /** Of the whole declaration. */
  readonly span: Span;
  readonly nameSpan: Span;
  /** A receiver is the first. */
  readonly parameters: readonly Local[];
  /** For a handler that replies `Result<T, E>` this is `T`: its body already reverts on `Err`. */
  returns: Type;
  body: Expr;
  claims: readonly Claim[];
  /** What its claims call `result`. */
  result: Local;
  /** Not empty on a generic function as it is written, which nothing calls. */
  readonly typeParameters: readonly TypeParameter[];
  /** Inside a generic function, an instance's `args` may mention that function's parameters. */
  readonly instanceOf?: { readonly generic: FunctionDecl; readonly args: readonly Type[] };
  /** The actor whose state it sees, and the part of it in which it is written. */
  readonly actor?: Actor;
  readonly part?: Part;
}

/** One inclusion of an actor in another. */
export interface Part {
  /** The whole path: `vault.token`. */
  readonly name: string;
  readonly span: Span;
  readonly parent?: Part;
  /** Its includer's `init` must call this exactly once, before any other use of the part. */
  init?: FunctionDecl;
  /** Stands in for a `needs` while an extension is checked by itself: someone else has already set it up. */
  readonly hosted: boolean;
}

export interface StateVariable extends Documented {
  /** Without the path of its part. */
  readonly name: string;
  readonly kind: "storage" | "immutable" | "ghost";
  readonly type: Type;
  readonly span: Span;
  readonly part?: Part;
}

export interface NamedType {
  /** As the ABI spells it; it may be empty. */
  readonly name: string;
  readonly type: Type;
}

export interface ErrorDecl extends Documented {
  readonly name: string;
  readonly fields: readonly NamedType[];
  /** Raised by `assert_eq!`, which no contract may reach. */
  readonly testOnly?: boolean;
}

export interface EventDecl extends Documented {
  readonly name: string;
  readonly fields: readonly (NamedType & { readonly indexed: boolean })[];
}

export type Mutability = "pure" | "view" | "nonpayable" | "payable";

/** One function of an ABI. */
export interface Message extends Documented {
  /** As it is written in source. */
  readonly name: string;
  readonly abiName: string;
  readonly span: Span;
  readonly inputs: readonly NamedType[];
  /** One for each element of a tuple reply, and so none for `()`; otherwise one. */
  outputs: readonly NamedType[];
  returns: Type;
  /** A `pure` or `view` message is sent by a static call, and does not consume the sender's state. */
  mutability: Mutability;
}

/** What a `contract` type names: an interface, or a contract seen from outside. */
export interface InterfaceDecl {
  readonly name: string;
  readonly span: Span;
}

export interface EntryPoint {
  readonly role: "selector" | "receive" | "fallback";
  readonly message: Message;
  readonly handler: FunctionDecl;
  readonly keepsState: boolean;
  readonly reentrant: boolean;
  /** The actor's and its parts' invariants with `old` that bind this handler. */
  rules: readonly Claim[];
}

export interface ActorInvariant {
  /** A `runtime` one is a `check` at the end of the constructor and of each handler that is not a view. */
  readonly claim: Claim;
  readonly part?: Part;
}

export interface Actor extends Documented {
  readonly name: string;
  readonly span: Span;
  readonly nameSpan: Span;
  /** An `actor` is only checked. A `test` has one entry point, which is the body of a `#[test] fn`. */
  readonly kind: "contract" | "actor" | "test";
  /** In the order of the storage layout. */
  readonly state: StateVariable[];
  readonly parts: Part[];
  init: FunctionDecl;
  initIsPayable: boolean;
  readonly entryPoints: EntryPoint[];
  /** Those without `old`. */
  readonly invariants: ActorInvariant[];
  /** Those that it or a part declares. Its code may use others as well. */
  readonly events: EventDecl[];
  readonly errors: ErrorDecl[];
}

/** A name in the source and what it stands for, for editors. */
export interface Reference {
  readonly span: Span;
  readonly definition: Span;
  readonly name: string;
  readonly what:
    | "variable"
    | "state"
    | "constant"
    | "function"
    | "handler"
    | "type"
    | "field"
    | "variant"
    | "event"
    | "error"
    | "spec"
    | "part"
    | "import";
  readonly type?: Type;
  readonly function?: FunctionDecl;
  readonly about?: Documented;
}

export interface PublicType extends Documented {
  readonly name: string;
  readonly span: Span;
  readonly parameters: readonly TypeParameter[];
  /** It mentions `parameters`. */
  readonly type: Type;
}

export interface Program {
  /** Those of the user's files. A library's actor appears only as a part of one of them, or if it is spawned. */
  readonly actors: readonly Actor[];
  /** Every function with a body: the user's, and what they use of the library; generic ones and their instances. */
  readonly functions: readonly FunctionDecl[];
  /** The `pub` types and aliases of the user's files. */
  readonly publicTypes: readonly PublicType[];
  readonly references: readonly Reference[];
}

export const INVALID_VALUE: ErrorDecl = { name: "InvalidValue", fields: [] };
export const MISSING_ENTRY: ErrorDecl = { name: "MissingEntry", fields: [] };
export const ENTRY_EXISTS: ErrorDecl = { name: "EntryExists", fields: [] };
export const REENTRANCY: ErrorDecl = { name: "Reentrancy", fields: [] };

export const PANIC = { assertion: 0x01, overflow: 0x11, divisionByZero: 0x12, emptyPop: 0x31, index: 0x32 } as const;

export function isView(message: Message): boolean {
  return message.mutability === "view" || message.mutability === "pure";
}
