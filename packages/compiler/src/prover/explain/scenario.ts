/** A counterexample as transactions, with what the prover says that each will do. Replay holds bytecode against it. */
import type { TypedValue } from "../../evaluate/abi-encode.ts";
import type { Actor, EntryPoint, StateVariable } from "../../tree/declarations.ts";
import type { Type } from "../../tree/types.ts";

export interface Transaction {
  /** In a `wait`, no message is sent. */
  readonly action: "deploy" | "wait" | EntryPoint;
  readonly args: readonly TypedValue[];
  readonly sender: bigint;
  readonly value: bigint;
  /** Ether that is forced in first. */
  readonly gift: bigint;
  readonly block: Readonly<Record<"timestamp" | "number" | "baseFee" | "coinbase" | "prevrandao", bigint>>;
  /** What the other contracts answer, in the order in which they are called. */
  readonly answers: readonly {
    readonly target: bigint;
    readonly succeeds: boolean;
    readonly reply: TypedValue;
    readonly isRaw: boolean;
  }[];
}

export type Access =
  | { readonly kind: "field"; readonly index: number; readonly type: Type }
  | { readonly kind: "index" | "contains"; readonly key: TypedValue; readonly type: Type }
  | { readonly kind: "length"; readonly type: Type };

/** A part of the state, and its value. */
export interface Observation {
  readonly variable: StateVariable;
  readonly path: readonly Access[];
  readonly expected: TypedValue;
}

export interface Scenario {
  readonly actor: Actor;
  readonly address: bigint;
  readonly chainId: bigint;
  /** All but the last succeed. */
  readonly transactions: readonly Transaction[];
  /** What the last one leaves, unless it reverts. */
  readonly ending?: {
    readonly reply?: TypedValue;
    readonly balance: bigint;
    readonly state: readonly Observation[];
  };
}

/** Whether the compiled contract does all that the scenario says. */
export type Replay = (scenario: Scenario) => Promise<boolean>;
