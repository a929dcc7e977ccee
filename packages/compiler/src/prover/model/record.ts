/** What a symbolic run leaves behind for the solvers, and for explaining a counterexample. */
import type { Proof } from "../../api.ts";
import type { Span } from "../../diagnostics/span.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Expr } from "../../tree/expressions.ts";
import type { Type } from "../../tree/types.ts";
import type { Term } from "../logic/terms.ts";
import type { Cell } from "./machine.ts";
import type { Path } from "./paths.ts";
import type { Value } from "./values.ts";

/** One line of the report: a claim, or one place that needs a refinement. */
export interface Topic {
  readonly kind: Proof["kind"];
  readonly span: Span;
}

/** The same for every inclusion of a part, and every instance of a generic function. */
export const topicKey = ({ kind, span }: Topic): string => `${span.file.path}:${span.start}:${span.end}:${kind}`;

/** A value with the words that the source has for it. */
export interface Named {
  readonly name: string;
  readonly type: Type;
  readonly value: Value;
}

/** A point in the code, and what happens there. */
export interface Moment {
  readonly path: Path;
  readonly span: Span;
  readonly what: string;
}

export interface Obligation {
  readonly topic: Topic;
  readonly path: Path;
  readonly goal: Term;
  /** Finishes the sentence "… can be false", or says the whole of it for a refinement. */
  readonly when: string;
  /** Where it must hold, if that is not where the claim is written. */
  readonly site?: Span;
  /** The parts of the claim. */
  readonly parts: readonly Named[];
  /** Places that may explain it. The last that a counterexample passes through is shown. */
  readonly moments: readonly Moment[];
}

/** A guess at a loop invariant. It is assumed while `flag` is one. */
export interface Guess {
  readonly flag: Term;
  readonly isFromClaim: boolean;
  /** It is kept if each `goal` holds at its `path`. */
  readonly tests: { readonly path: Path; readonly goal: Term }[];
}

/** A call out of the actor, in a run that may be replayed. */
export interface CallOut {
  readonly path: Path;
  readonly target: Term;
  readonly succeeds: Term;
  /** Whether the reply is bytes as they come, and not in the ABI's encoding. */
  readonly isRaw: boolean;
  readonly reply: Omit<Named, "name">;
}

export class RunRecord {
  /** What the run was given, and the state that it found. */
  inputs: Record<"given" | "found", readonly Named[]> = { given: [], found: [] };
  readonly obligations: Obligation[] = [];
  /** The checks that the compiler adds, each with what keeps it from firing. */
  readonly checks: { readonly expr: Expr; readonly path: Path; readonly passes: Term }[] = [];
  readonly writes: (Moment & { readonly cell: Cell })[] = [];
  /** Those at which a map or a set is changed. */
  readonly keys: Omit<Named, "name">[] = [];
  readonly guesses: Guess[] = [];
  readonly callsOut: CallOut[] = [];
  /** Those that were too large to read, so that only their claims are known. */
  readonly unread = new Set<FunctionDecl>();
  /** Those that format values for `print!`, and were not read either. */
  readonly formatters = new Set<FunctionDecl>();
  /** Those whose bodies are known only while `Machine.detail` is one. */
  readonly veiled = new Set<FunctionDecl>();
  /** The loops of which only their invariants are known. */
  readonly loops: Span[] = [];
  /** Whether there is such a loop, those in the functions that its claims call included. */
  usesInduction = false;
}
