/**
 * The syntax tree: what was written, with no name resolved. `msg.sender`, `result`, `old(e)` and `self` are ordinary
 * paths, fields and calls, and macros and attributes are generic: the checker gives them their meaning.
 * An `error` node stands where the parser has already reported a problem.
 */
import type { SourceFile, Span } from "../diagnostics/span.ts";

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

export interface Name {
  readonly text: string;
  readonly span: Span;
}

/** `a::b::<T>::c`, never empty. `self` and `super` are segments like any other. A type needs no `::` before `<`. */
export interface Path extends Node<"path"> {
  readonly segments: readonly PathSegment[];
}

export interface PathSegment {
  readonly name: Name;
  readonly typeArguments?: readonly Type[];
  readonly span: Span;
}

/** `#[name]` or `#[name(value, label = value)]`. */
export interface Attribute {
  readonly name: Name;
  readonly args: readonly { readonly label?: Name; readonly value: Expr }[];
  readonly span: Span;
}

/** `span` starts at the first attribute. `doc` is the text of the `///` lines above, joined by line feeds. */
export interface Annotated {
  readonly attributes: readonly Attribute[];
  readonly doc?: string;
  readonly span: Span;
}

/** `a..b` or `a..=b`. `inclusive` says only how it was spelt: a refinement includes its end either way. */
export interface Range extends Node<"range"> {
  readonly start?: Expr;
  readonly end?: Expr;
  readonly inclusive: boolean;
}

export type ErrorNode = Node<"error">;

// Types

export type Type = Path | TupleType | ArrayType | RefinedType | ErrorNode;

/** `()`, `(A,)` or `(A, B)`; `(A)` is just `A`. */
export interface TupleType extends Node<"tuple"> {
  readonly elements: readonly Type[];
}

export interface ArrayType extends Node<"array"> {
  readonly element: Type;
  readonly length: Expr;
}

export interface RefinedType extends Node<"refined"> {
  readonly base: Type;
  readonly clauses: readonly RefinementClause[];
}

/** `len: 32` is the range from 32 to 32, with one node as both ends. */
export type RefinementClause =
  (Node<"range" | "len"> & { readonly range: Range }) | (Node<"where"> & { readonly condition: Expr });

// Patterns

export type Pattern =
  | Node<"wildcard">
  | BindingPattern
  | Path
  | LiteralPattern
  | Range
  | TuplePattern
  | VariantPattern
  | StructPattern
  | OrPattern
  | ErrorNode;

/** A lone name, which may turn out to be a variant or a constant. Any longer path is a `Path`. */
export interface BindingPattern extends Node<"binding"> {
  readonly name: Name;
  readonly mutable: boolean;
}

/** `value` is a literal, or `-` on a number. The ends of a range pattern are those, or paths. */
export interface LiteralPattern extends Node<"literal"> {
  readonly value: Expr;
}

export interface PatternList {
  readonly elements: readonly Pattern[];
  /** How many of `elements` come before `..`, if there is one. */
  readonly restAt?: number;
}

export interface TuplePattern extends Node<"tuple">, PatternList {}

export interface VariantPattern extends Node<"variant">, PatternList {
  readonly path: Path;
}

export interface StructPattern extends Node<"struct"> {
  readonly path: Path;
  readonly fields: readonly FieldPattern[];
  readonly hasRest: boolean;
}

/** In the short form `P { mut x }`, `pattern` is a binding of the same name. */
export interface FieldPattern {
  readonly name: Name;
  readonly pattern: Pattern;
  readonly shorthand: boolean;
  readonly span: Span;
}

export interface OrPattern extends Node<"or"> {
  readonly alternatives: readonly Pattern[];
}

// Expressions

/** Parentheses make no node: they widen the span and set `parenthesized`, which only the formatter needs. */
export type Expr = { readonly parenthesized?: true } & (
  | NumberLiteral
  | (Node<"bool"> & { readonly value: boolean })
  | (Node<"string"> & { readonly value: string; readonly raw: string })
  | (Node<"hex"> & { readonly value: Uint8Array; readonly raw: string })
  | Path
  | (Node<"tuple"> & { readonly elements: readonly Expr[] })
  | (Node<"array"> & ListLiteral & { readonly elements: readonly Expr[] })
  | (Node<"repeat"> & ListLiteral & { readonly element: Expr; readonly count: Expr })
  | StructLiteral
  | (Node<"unary"> & { readonly operator: UnaryOperator; readonly operand: Expr })
  | Binary
  | (Node<"cast"> & { readonly operand: Expr; readonly type: Type })
  | Call
  | MethodCall
  | FieldAccess
  | (Node<"index"> & { readonly target: Expr; readonly index: Expr })
  | MacroCall
  | (Node<"matches"> & { readonly subject: Expr; readonly pattern: Pattern; readonly guard?: Expr })
  | (Node<"try"> & { readonly operand: Expr })
  | Propagate
  | Quantifier
  | Spawn
  | (Node<"emit"> & { readonly event: Path; readonly args: readonly Expr[] })
  | Assignment
  | Block
  | (Node<"ghost"> & { readonly body: Block })
  | If
  | Match
  | While
  | For
  | (Node<"return"> & { readonly value?: Expr })
  | (Node<"reply"> & { readonly value?: Expr })
  | Node<"break">
  | Node<"continue">
  | ErrorNode
);

export type ExprOf<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;

export type UnaryOperator = "-" | "!" | "~";
export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "**" | "&" | "|" | "^" | "<<" | ">>";
export type BinaryOperator = ArithmeticOperator | "==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||" | "implies";

/** Never negative: `-1` is a `unary`. `value` has the unit applied; `raw` is the digits as written, without it. */
export interface NumberLiteral extends Node<"number"> {
  readonly value: bigint;
  readonly raw: string;
  readonly unit?: string;
  /** The `u8` of `7u8`. It is a part of `raw`. */
  readonly suffix?: { readonly bits: number; readonly signed: boolean };
}

interface ListLiteral {
  /** Whether it is written `vec![…]`. */
  readonly isVec?: boolean;
}

export interface StructLiteral extends Node<"struct"> {
  readonly path: Path;
  readonly fields: readonly FieldValue[];
  /** The `..base` that gives the other fields. */
  readonly base?: Expr;
}

/** In the short form `P { x }`, `value` is a path of the same name. */
export interface FieldValue {
  readonly name: Name;
  readonly value: Expr;
  readonly shorthand: boolean;
  readonly span: Span;
}

export interface Binary extends Node<"binary"> {
  readonly operator: BinaryOperator;
  readonly left: Expr;
  readonly right: Expr;
}

export interface Call extends Node<"call"> {
  readonly callee: Expr;
  readonly args: readonly Expr[];
}

export interface MethodCall extends Node<"method"> {
  readonly receiver: Expr;
  readonly name: Name;
  readonly typeArguments?: readonly Type[];
  readonly args: readonly Expr[];
}

/** In `t.0` the name is the digits. */
export interface FieldAccess extends Node<"field"> {
  readonly target: Expr;
  readonly name: Name;
}

/** `name!(args)`; the name has no `!`. */
export interface MacroCall extends Node<"macro"> {
  readonly name: Name;
  readonly args: readonly Expr[];
}

/** `operand?` */
export interface Propagate extends Node<"propagate"> {
  readonly operand: Expr;
}

export interface Quantifier extends Node<"quantifier"> {
  readonly quantifier: "forall" | "exists";
  readonly variables: readonly { readonly name: Name; readonly type: Type; readonly span: Span }[];
  readonly body: Expr;
}

/** The options are in source order, and each name is `value` or `salt`, at most once. */
export interface Spawn extends Node<"spawn"> {
  readonly actor: Path;
  readonly args: readonly Expr[];
  readonly options: readonly FieldValue[];
}

/** Found only as a statement, a block's tail or a match arm's body. `+=` has the operator `+`, and `=` has none. */
export interface Assignment extends Node<"assign"> {
  readonly operator?: ArithmeticOperator;
  readonly target: Expr;
  readonly value: Expr;
}

/** `tail` is a last expression without `;`, which may be a loop, an assignment or a `reply`. */
export interface Block extends Node<"block"> {
  readonly statements: readonly Statement[];
  readonly tail?: Expr;
}

/** With a `pattern` this is `if let pattern = condition`. `otherwise` is a block or another `if`. */
export interface If extends Node<"if"> {
  readonly pattern?: Pattern;
  readonly condition: Expr;
  readonly then: Block;
  readonly otherwise?: Expr;
}

export interface Match extends Node<"match"> {
  readonly subject: Expr;
  readonly arms: readonly MatchArm[];
}

export interface MatchArm {
  readonly pattern: Pattern;
  readonly guard?: Expr;
  readonly body: Expr;
  readonly span: Span;
}

/** With a `pattern` this is `while let pattern = condition`. */
export interface While extends Node<"while"> {
  /** Whether it is written `loop`. Its condition is then a `true` at that word. */
  readonly isLoop?: boolean;
  readonly attributes: readonly Attribute[];
  readonly pattern?: Pattern;
  readonly condition: Expr;
  readonly body: Block;
}

export interface For extends Node<"for"> {
  readonly attributes: readonly Attribute[];
  readonly pattern: Pattern;
  readonly source: Expr | (Range & { readonly start: Expr; readonly end: Expr });
  readonly body: Block;
}

export type Statement = Let | ExprStatement;

export interface Let extends Node<"let"> {
  readonly pattern: Pattern;
  readonly type?: Type;
  readonly value?: Expr;
  /** The `else` that runs if the pattern does not match. */
  readonly otherwise?: Block;
}

/** Only a block-like expression (`if`, `match`, a loop, a block) can lack its `;`. */
export interface ExprStatement extends Node<"expression"> {
  readonly expression: Expr;
  readonly semicolon: boolean;
}

// Declarations

export interface Module {
  readonly file: SourceFile;
  readonly items: readonly Item[];
  /** Every comment, with documentation and the `#[intent]`s of statements, in source order. */
  readonly comments: readonly Span[];
}

export type Item = Use | TypeDecl | Impl | Fn | Const | Spec | EventDecl | ErrorDecl | Actor | Interface | Supervisor;
export type Member = State | Immutable | Const | Init | Handler | Fn | Spec | EventDecl | ErrorDecl | Include;
export type InterfaceMember = Message | EventDecl | ErrorDecl;

interface Declaration<Kind extends string> extends Annotated {
  readonly kind: Kind;
  readonly name: Name;
  readonly isPublic: boolean;
}

export interface Use extends Annotated {
  readonly kind: "use";
  readonly isPublic: boolean;
  /** The quoted npm path, without its quotes, that `tree` starts from. */
  readonly package?: Name;
  readonly tree: UseTree;
}

/** `a::b`, `a::b as c` or `a::{…}`. `segments` may be empty before braces, and may be `self` inside them. */
export interface UseTree {
  readonly segments: readonly Name[];
  readonly alias?: Name;
  readonly children?: readonly UseTree[];
  /** Whether it ends in `::*`. */
  readonly isGlob?: boolean;
  readonly span: Span;
}

export interface TypeParameter {
  readonly name: Name;
  /** `T: Copy + Eq` has two. */
  readonly bounds: readonly Name[];
  readonly span: Span;
}

export interface TypeDecl extends Declaration<"type"> {
  readonly ownership?: "linear" | "affine";
  /** Whether the word `opaque` was written. */
  readonly isOpaque: boolean;
  readonly typeParameters: readonly TypeParameter[];
  readonly definition:
    | (Node<"struct"> & { readonly fields: readonly Field[] })
    | (Node<"sum"> & { readonly variants: readonly Variant[] })
    | (Node<"alias"> & { readonly type: Type })
    | (Node<"distinct"> & { readonly type: Type });
}

export interface Field extends Annotated {
  readonly name: Name;
  readonly type: Type;
  readonly isPublic: boolean;
  readonly isGhost: boolean;
}

export interface Variant extends Annotated {
  readonly name: Name;
  /** Always positional. A name, as in `Low(have: u256)`, is for readers and the ABI. */
  readonly fields: readonly { readonly name?: Name; readonly type: Type; readonly span: Span }[];
}

export interface Impl extends Annotated {
  readonly kind: "impl";
  readonly typeParameters: readonly TypeParameter[];
  readonly target: Type;
  readonly members: readonly (Fn | Const)[];
}

export type PassingMode = "own" | "borrow" | "borrow mut";

/** `mut name: own T`. The checker decides where `mode` and `mutable` make sense (not on an event, say). */
export interface Parameter extends Annotated {
  readonly name: Name;
  readonly mutable: boolean;
  readonly mode?: PassingMode;
  readonly type: Type;
}

/** Plain `self` has no mode. `mutable` is for `mut self` and `own mut self`. */
export interface Receiver {
  readonly mode?: PassingMode;
  readonly mutable: boolean;
  readonly span: Span;
}

export interface Signature {
  readonly parameters: readonly Parameter[];
  readonly returnType?: Type;
  /** `-> borrow T` */
  readonly returnsBorrow: boolean;
}

export interface Fn extends Declaration<"fn">, Signature {
  readonly typeParameters: readonly TypeParameter[];
  readonly receiver?: Receiver;
  readonly body: Block;
}

export interface Const extends Declaration<"const"> {
  readonly type: Type;
  readonly value: Expr;
}

export interface Spec extends Declaration<"spec"> {
  readonly parameters: readonly Parameter[];
  readonly value: Expr;
}

export interface EventDecl extends Declaration<"event"> {
  readonly parameters: readonly Parameter[];
}

export interface ErrorDecl extends Declaration<"error"> {
  readonly parameters: readonly Parameter[];
}

export interface Actor extends Declaration<"actor"> {
  readonly interfaces: readonly Path[];
  readonly members: readonly Member[];
}

export interface Interface extends Declaration<"interface"> {
  /** `interface IVault: IERC20 {…}` */
  readonly interfaces: readonly Path[];
  readonly members: readonly InterfaceMember[];
}

/** The parser has checked nothing of the entries but their form: `strategy` is a path and `children` an array. */
export interface Supervisor extends Declaration<"supervisor"> {
  readonly entries: readonly FieldValue[];
}

export interface State extends Declaration<"state"> {
  readonly isGhost: boolean;
  readonly type: Type;
  readonly value?: Expr;
}

export interface Immutable extends Declaration<"immutable"> {
  readonly type: Type;
  readonly value?: Expr;
}

/** `name` is the word `init`. */
export interface Init extends Declaration<"init"> {
  readonly parameters: readonly Parameter[];
  readonly body: Block;
}

export interface Handler extends Declaration<"handler">, Signature {
  readonly body: Block;
}

/** A handler's signature, in an interface. */
export interface Message extends Declaration<"message">, Signature {}

/** `include name: Actor`, or `needs name: Actor`. */
export interface Include extends Declaration<"include" | "needs"> {
  readonly actor: Path;
}
