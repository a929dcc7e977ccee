/**
 * The bodies of the typed tree. Every name is resolved, every conversion is a node, and the sugar is gone: `verify!`,
 * `?`, `if let`, `implies`, `try_from`, methods, constants, named specs, getters and a handler's `#[pre]` are all
 * written with what is here. Operands run once each, in the order of `childrenOf`. No node appears twice.
 *
 * An operand's type may be more refined than what its user needs, or `never`. Otherwise types match exactly.
 */
import type { Span } from "../diagnostics/span.ts";
import type { Builtin } from "./builtins.ts";
import type { Actor, Claim, ErrorDecl, EventDecl, FunctionDecl, Message, StateVariable } from "./declarations.ts";
import type { Type } from "./types.ts";

/** `own` also moves a plain value. A loan of something that is no place lends a temporary. */
export type PassingMode = "value" | "own" | "borrow" | "borrowMut";

/** A variable or a parameter. Its identity is the object, so shadowing needs no care. */
export interface Local {
  readonly name: string;
  readonly type: Type;
  readonly span: Span;
  readonly mutable: boolean;
  /** `value`, for all but parameters. */
  readonly mode: PassingMode;
  /** Made by the compiler, so messages should not name it. */
  readonly synthetic?: boolean;
}

/** Checked on `int`: Panic 0x11, or 0x12 for a zero divisor. Exact on `unbounded`. Division truncates. */
export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "**";
export type WrappingOperator = "wrapping+" | "wrapping-" | "wrapping*";
/** On integers and `BytesN`; the first three on `bool` too. */
export type BitOperator = "&" | "|" | "^" | "<<" | ">>";
/** `==` and `!=` compare any plain values, part by part, and only read their operands. */
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type BinaryOperator = ArithmeticOperator | WrappingOperator | BitOperator | ComparisonOperator;

export type Conversion =
  /** Integer to integer or `Int`, where every value fits. */
  | "widen"
  /** Integer or `Int` to integer; Panic 0x11 if it does not fit. */
  | "checked"
  /** Integer to integer, keeping the low bits. */
  | "truncate"
  /** The same number in another kind of word: `Address` and `u160`, `BytesN` and the unsigned integer of its size. */
  | "bits"
  /** Nothing changes: brand and base, contract and `Address`, `String` and `Bytes`, a refinement just tested. */
  | "retype";

export type EnvironmentValue =
  | "sender"
  | "value"
  | "data"
  | "timestamp"
  | "number"
  | "chainId"
  | "baseFee"
  | "coinbase"
  | "prevrandao"
  | "selfAddress"
  | "selfBalance";

export type Failure =
  | { readonly kind: "empty" }
  /** `Error(string)`. */
  | { readonly kind: "message"; readonly text: Expr }
  | { readonly kind: "error"; readonly error: ErrorDecl; readonly args: readonly Expr[] }
  | { readonly kind: "panic"; readonly code: number }
  /** `Bytes` that become the revert data as they are. */
  | { readonly kind: "raw"; readonly data: Expr };

export interface CallOption {
  readonly name: "value" | "gas" | "salt";
  readonly value: Expr;
}

export interface MatchArm {
  readonly pattern: Pattern;
  readonly guard?: Expr;
  readonly body: Expr;
}

/** Each holds before every test of the loop's condition. The `runtime` ones run there, as `check` does. */
interface Loop {
  readonly body: Expr;
  readonly invariants: readonly Claim[];
}

export type ExprNode =
  /** A `bigint` for integers, addresses and `BytesN` (its N bytes, big-endian); bytes for `Bytes` and `String`. */
  | { readonly kind: "literal"; readonly value: bigint | boolean | Uint8Array }
  /** An empty `Map` or `Set`. It is only ever stored where none has been before, so storing it does nothing. */
  | { readonly kind: "emptyMap" }
  | { readonly kind: "environment"; readonly name: EnvironmentValue }

  // Places (see `isPlace`). All index expressions of a place run before any of its bounds is checked. A place that
  // is used as a value is copied then and there, or moved if it is not plain.
  | { readonly kind: "local"; readonly local: Local }
  | { readonly kind: "state"; readonly variable: StateVariable }
  /** Of a struct or a tuple. */
  | { readonly kind: "field"; readonly base: Expr; readonly index: number }
  /**
   * Of an array, a `Vec`, `Bytes` or `BytesN` (by `u256`; Panic 0x32), or of a `Map`. Where a map's values have no
   * zero, reading or writing an absent key reverts with `MissingEntry()`.
   */
  | { readonly kind: "index"; readonly base: Expr; readonly index: Expr }

  // Building values.
  | { readonly kind: "tuple"; readonly elements: readonly Expr[] }
  /** Every field, in the order written. The value of a ghost field is ghost code. */
  | { readonly kind: "struct"; readonly fields: readonly { readonly index: number; readonly value: Expr }[] }
  | { readonly kind: "variant"; readonly tag: number; readonly fields: readonly Expr[] }
  /** An array or a `Vec`, as `type` says. */
  | { readonly kind: "list"; readonly elements: readonly Expr[] }
  /** An array or a `Vec` of `count` (a `u256`; a literal for an array) copies of `element`, which runs once. */
  | { readonly kind: "repeat"; readonly element: Expr; readonly count: Expr }

  // Operators. Both sides have one representation, except that shifts and `**` take any unsigned right side.
  | { readonly kind: "unary"; readonly operator: "!" | "-" | "~"; readonly operand: Expr }
  | { readonly kind: "binary"; readonly operator: BinaryOperator; readonly left: Expr; readonly right: Expr }
  | { readonly kind: "logical"; readonly operator: "&&" | "||"; readonly left: Expr; readonly right: Expr }
  | { readonly kind: "convert"; readonly how: Conversion; readonly operand: Expr }
  /**
   * No code: the prover must show that `operand` is a value of `type`, at every depth. Around a place it is still
   * that place. In ghost code, `operand` may be an `Int` that must be shown to fit.
   */
  | { readonly kind: "refine"; readonly operand: Expr }
  /**
   * Whether `operand`, which is only read, is a value of `target`: an integer of any width is within its bounds,
   * every refinement at every depth holds, and every refined `String` is valid UTF-8.
   */
  | { readonly kind: "satisfies"; readonly operand: Expr; readonly target: Type }

  // Statements and control.
  /** A `let` is always one of the `statements` of a block, and lasts to its end. Without `result` it gives `()`. */
  | { readonly kind: "block"; readonly statements: readonly Expr[]; readonly result?: Expr }
  /** The pattern can't fail. */
  | { readonly kind: "let"; readonly pattern: Pattern; readonly value: Expr }
  /**
   * The target's indices run, then `value`; then the target is bounds-checked, read (given an `operator`) and written.
   * The prover must show that every refined type on the way to the target still holds, the target's own included.
   * The same goes for a built-in that changes a place.
   */
  | {
      readonly kind: "assign";
      readonly target: Expr;
      readonly operator?: ArithmeticOperator | BitOperator;
      readonly value: Expr;
      /** A state variable's initializer: nothing was there before. */
      readonly initializes?: boolean;
    }
  | { readonly kind: "if"; readonly condition: Expr; readonly then: Expr; readonly otherwise?: Expr }
  /** Exhaustive. Bindings take their parts of the scrutinee as it was when the match began. */
  | { readonly kind: "match"; readonly scrutinee: Expr; readonly arms: readonly MatchArm[] }
  /** Its type is `never` if the condition is `true` and no `break` leaves it. */
  | ({ readonly kind: "while"; readonly condition: Expr } & Loop)
  | ({
      readonly kind: "forRange";
      readonly local: Local;
      readonly from: Expr;
      readonly to: Expr;
      readonly inclusive: boolean;
    } & Loop)
  /** Over an array, a `Vec`, a `Set` or `Bytes`. */
  | ({ readonly kind: "forEach"; readonly pattern: Pattern; readonly items: Expr } & Loop)
  | { readonly kind: "break" }
  | { readonly kind: "continue" }
  /** Leaves the nearest `returnScope`, or else the function. */
  | { readonly kind: "return"; readonly value: Expr; readonly written: "return" | "reply" | "?" }
  /** Gives the value of `body`, or of a `return` inside it, so that code can follow every exit of a function. */
  | { readonly kind: "returnScope"; readonly body: Expr }
  | { readonly kind: "revert"; readonly failure: Failure }

  // Calls.
  /** Each argument is passed as `callee.parameters[i].mode` says. A generic callee is already an instance. */
  | { readonly kind: "call"; readonly callee: FunctionDecl; readonly args: readonly Expr[] }
  | { readonly kind: "builtin"; readonly name: Builtin; readonly args: readonly Expr[] }
  | { readonly kind: "emit"; readonly event: EventDecl; readonly args: readonly Expr[] }
  /**
   * A typed call of another contract, whose reply is validated as calldata is. With `catches` it gives
   * `Result<R, Bytes>`: the revert data, no bytes for no code or a malformed reply, `InvalidValue()` for a broken refinement.
   */
  | {
      readonly kind: "message";
      readonly target: Expr;
      readonly options: readonly CallOption[];
      readonly message: Message;
      readonly args: readonly Expr[];
      readonly catches: boolean;
    }
  | {
      readonly kind: "spawn";
      readonly actor: Actor;
      readonly args: readonly Expr[];
      readonly options: readonly CallOption[];
    }

  // Claims that run. Both only read, so they move nothing, and they may look at state after a call.
  /** Panic 0x01 unless `claim.condition`, which is ordinary code, is true. */
  | { readonly kind: "check"; readonly claim: Claim }
  /** A copy of `operand` for a later `check`: how `old(e)` runs. The copy is no asset, whatever its type. */
  | { readonly kind: "snapshot"; readonly operand: Expr }

  // For the prover alone. In specifications and ghost code nothing moves and nothing reverts: an operation that
  // would revert has a value of which nothing is known.
  | { readonly kind: "assert"; readonly claim: Claim }
  | { readonly kind: "ghost"; readonly body: Expr }
  /** `operand` with the state, the balance and all parameters as they were on entry; other variables as they are. */
  | { readonly kind: "old"; readonly operand: Expr }
  | {
      readonly kind: "quantifier";
      readonly which: "forall" | "exists";
      readonly locals: readonly Local[];
      readonly body: Expr;
    }

  /** Stands in after a reported mistake. No stage after typing sees it. */
  | { readonly kind: "invalid" };

export type Expr = ExprNode & { readonly type: Type; readonly span: Span };
export type ExprOf<K extends Expr["kind"]> = Extract<Expr, { readonly kind: K }>;

export type PatternNode =
  | { readonly kind: "wildcard" }
  | { readonly kind: "binding"; readonly local: Local }
  | { readonly kind: "literal"; readonly value: bigint | boolean | Uint8Array }
  /** Both ends are included. */
  | { readonly kind: "range"; readonly low: bigint; readonly high: bigint }
  /** A tuple or a struct, with one pattern for each field. A ghost field's is a wildcard outside ghost code. */
  | { readonly kind: "fields"; readonly fields: readonly Pattern[] }
  | { readonly kind: "variant"; readonly tag: number; readonly fields: readonly Pattern[] }
  | { readonly kind: "brand"; readonly inner: Pattern }
  /** Each alternative binds the same `Local`s. */
  | { readonly kind: "or"; readonly alternatives: readonly Pattern[] };

export type Pattern = PatternNode & { readonly type: Type; readonly span: Span };
