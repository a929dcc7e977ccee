/** What the functions of one piece of code share. A contract has two units: its constructor and its runtime code. */
import type { Span } from "../diagnostics/span.ts";
import type { Failure, Fn } from "../ir/index.ts";
import { selectorOf, signatureOf } from "../tree/abi.ts";
import type { Actor, ErrorDecl, EventDecl, FunctionDecl } from "../tree/declarations.ts";
import type { Expr } from "../tree/expressions.ts";
import { memoize } from "../tree/type-structure.ts";
import type { State } from "./contract/state.ts";

export interface LoweringOptions {
  /** The nodes whose own checks are proved never to fire, and are to be left out. */
  readonly removable: ReadonlySet<Expr>;
  readonly print: boolean;
  /** The creation code of a contract that this one spawns. */
  readonly creationCodeOf: (actor: Actor, spawn: Span) => Uint8Array;
}

/** What the code turned out to hold. */
export class Findings {
  readonly errors = new Set<ErrorDecl>();
  readonly events = new Set<EventDecl>();
  readonly functions = new Set<FunctionDecl>();
  readonly removedChecks = new Map<Expr, string>();
}

/** A function of the program, built for one way of passing its arguments. */
export interface Specialization {
  readonly fn: Fn;
  /** If not, its result may share memory with its arguments. */
  readonly returnsFresh: boolean;
}

export const errorSelector = memoize((error: ErrorDecl): number => selectorOf(signatureOf(error.name, error.fields)));
export const selectorHex = (selector: number): string => selector.toString(16).padStart(8, "0");

export class Unit {
  readonly options: LoweringOptions;
  readonly state: State;
  readonly findings: Findings;
  readonly isConstructor: boolean;
  /** Whether any of its code takes the lock. */
  readonly hasLock: boolean;
  readonly helpers = new Map<string, Fn>();
  readonly specializations = new Map<FunctionDecl, Map<string, Specialization>>();
  private readonly names = new Map<string, number>();
  private readonly identities = new Map<object, number>();

  constructor(parts: Pick<Unit, "options" | "state" | "findings" | "isConstructor" | "hasLock">) {
    this.options = parts.options;
    this.state = parts.state;
    this.findings = parts.findings;
    this.isConstructor = parts.isConstructor;
    this.hasLock = parts.hasLock;
  }

  /** For listings. */
  uniqueName(name: string): string {
    const count = this.names.get(name) ?? 0;
    this.names.set(name, count + 1);
    return count === 0 ? name : `${name}.${count}`;
  }

  /** A number that stands for `object` in a helper's key. */
  identityOf(object: object): number {
    if (!this.identities.has(object)) this.identities.set(object, this.identities.size);
    return this.identities.get(object) as number;
  }

  /** For an error without fields. */
  failureOf(error: ErrorDecl, check?: string): Failure {
    this.findings.errors.add(error);
    return { data: selectorHex(errorSelector(error)), check };
  }
}
