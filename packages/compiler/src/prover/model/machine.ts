/**
 * The state of a symbolic run. Both sides of a branch are run and then joined, so a run takes time in proportion to
 * the code and not to the number of its paths.
 */
import type { Span } from "../../diagnostics/span.ts";
import type { Actor, Claim, FunctionDecl, StateVariable } from "../../tree/declarations.ts";
import type { EnvironmentValue, Expr, Local } from "../../tree/expressions.ts";
import type { Type } from "../../tree/types.ts";
import { BIT } from "../logic/ranges.ts";
import { scope } from "../logic/scope.ts";
import { substitute } from "../logic/substitute.ts";
import { FALSE, not, number, type Term, TRUE, variable } from "../logic/terms.ts";
import { extend, joinPaths, type Path, START } from "./paths.ts";
import type { Place } from "./places.ts";
import { type Moment, type Named, type Obligation, RunRecord, type Topic } from "./record.ts";
import { freshKey, unknownValue } from "./unknowns.ts";
import { merge, UNIT, type Value } from "./values.ts";

/**
 * `accounts` stands for everything outside the actor. `stretch` is the state and the balance as they were on entry, or
 * after the last call of a `#[reentrant]` handler.
 */
export type Cell = Local | StateVariable | "balance" | "accounts" | "stretch";
export type Store = Map<Cell, Value>;

export interface Outcome {
  readonly path: Path;
  readonly store: Store;
  readonly value: Value;
}

export interface Frame {
  readonly fn: FunctionDecl;
  readonly loans: ReadonlyMap<Local, Place>;
  /** What `old` sees. */
  readonly entry: Store;
  /** Whether the claims in its body are proved here. Otherwise another run proves them, and this one assumes them. */
  readonly proves: boolean;
}

/** A run from deployment, which is exact where other runs assume claims, and in which no call re-enters. */
interface Rehearsal {
  /** The only one whose obligations are wanted. */
  readonly topicKey: string;
  /** Runs in which a loop takes more rounds are left out. */
  readonly rounds: number;
  /** What the next call out does, if that is already settled. */
  readonly nextReply?: () => { succeeds: boolean; value: Value } | undefined;
}

export type Environment = Readonly<Record<Exclude<EnvironmentValue, "selfBalance">, Term>>;

export class Machine {
  path: Path = START;
  store: Store = new Map();
  frame: Frame;
  environment: Environment;

  /** Only code reverts. In `exact` mode, which reads a `runtime` claim as a specification, nothing overflows. */
  mode: "code" | "ghost" | "specification" | "exact" = "code";
  /** In a function that a specification calls: it runs as code does, but nothing about it is recorded. */
  hypothetical = false;
  /** The variables of the quantifiers around this point. An unknown that is made here is a function of them. */
  bound: readonly Term[] = [];
  /** Collects the parts of the claim that is being read. */
  parts: Named[] | undefined;

  returns: Outcome[] = [];
  jumps: Record<"break" | "continue", Outcome[]> = { break: [], continue: [] };
  failures: Moment[] = [];
  /** The paths on which it may run for ever. */
  stalls: Path[] = [];
  exits: Moment[] = [];
  /** Counts the times that something was left unknown, so that a caller can tell whether a run was exact. */
  approximations = 0;

  /** In a second run, after a proof has failed, it goes to greater lengths over loops. */
  thorough = false;

  actor: Actor | undefined;
  reentrant = false;
  /** It may run while the actor is busy, when the balance need not meet the invariants. */
  open = false;
  /** The invariants with `old` that bind the handler. They are proved only in a handler's own run. */
  rules: readonly Claim[] | undefined;
  rehearsal: Rehearsal | undefined;
  /** The function whose run this is. */
  root: Frame;

  readonly record = new RunRecord();
  /** A switch for the bodies of functions that say in a `#[post]` what they compute. */
  readonly detail = variable(BIT);
  readonly switches = new Set([this.detail]);
  /** The switches that are on: guesses that stand, and perhaps `detail`. */
  readonly switchedOn = new Set<Term>();
  readonly quantified = new Map<string, Term>();

  constructor(fn: FunctionDecl, environment: Environment) {
    this.root = this.frame = { fn, loans: new Map(), entry: this.store, proves: true };
    this.environment = environment;
    this.actor = fn.actor;
  }
}

/** Replaces each switch in `term` by its present setting. */
export function settle(m: Machine, term: Term): Term {
  const switches = term.free.filter((it) => m.switches.has(it));
  const settings = switches.map((it) => number(m.switchedOn.has(it) ? 1n : 0n));
  return substitute(term, switches, settings);
}

/** Thrown where the path cannot go on. There is one, because making an `Error` is slow. */
const DEAD_END = new Error("a path that had ended was followed");

export function endPath(): never {
  throw DEAD_END;
}

/** Sets some fields of the machine for the time of `action`. */
export function within<T>(m: Machine, changes: Partial<Machine>, action: () => T): T {
  const saved = Object.fromEntries(Object.keys(changes).map((key) => [key, m[key as keyof Machine]]));
  Object.assign(m, changes);
  try {
    return action();
  } finally {
    Object.assign(m, saved);
  }
}

export function copyOf(store: Store): Store {
  scope().spend(store.size >> 4);
  return new Map(store);
}

export const here = (m: Machine, value: Value = UNIT): Outcome => ({ path: m.path, store: m.store, value });

/** Runs `action` from where the machine is. Gives nothing if it does not come to its end. */
export function attempt(m: Machine, action: () => Value): Outcome[] {
  try {
    const value = action();
    return [here(m, value)];
  } catch (error) {
    if (error !== DEAD_END) throw error;
    return [];
  }
}

/** Runs `action` where `condition` holds, and leaves the machine as it was. */
export function branch(m: Machine, condition: Term, action: () => Value): Outcome[] {
  if (condition === FALSE) return [];
  return within(m, { path: extend(m.path, condition, condition), store: copyOf(m.store) }, () => attempt(m, action));
}

export function decide(m: Machine, condition: Term): void {
  if (condition === FALSE) endPath();
  m.path = extend(m.path, condition, condition);
}

export function fork(m: Machine, condition: Term, then: () => Value, otherwise: () => Value): Value {
  if (condition === TRUE || condition === FALSE) return condition === TRUE ? then() : otherwise();
  return join(m, [...branch(m, condition, then), ...branch(m, not(condition), otherwise)]);
}

/** Goes on from whichever of `outcomes` happened. */
export function join(m: Machine, outcomes: readonly Outcome[]): Value {
  if (outcomes.length === 0) endPath();
  const joined = outcomes.reduceRight((second, first) => {
    const { path, isFirst } = joinPaths(first.path, second.path);
    const store: Store = new Map();
    scope().spend(first.store.size >> 4);
    for (const [cell, value] of first.store) {
      const other = second.store.get(cell);
      if (other !== undefined) store.set(cell, merge(isFirst, value, other));
    }
    return { path, store, value: merge(isFirst, first.value, second.value) };
  });
  m.path = joined.path;
  m.store = joined.store;
  return joined.value;
}

export function assume(m: Machine, fact: Term): void {
  if (fact === FALSE && m.mode === "code") endPath();
  m.path = extend(m.path, fact);
}

export function freshValue(m: Machine, type: Type): Value {
  m.approximations++;
  return unknownValue(type, freshKey(), m.bound);
}

/** Code that reverts unless `passes`. */
export function revertUnless(m: Machine, passes: Term, span: Span, what: string): void {
  if (passes !== TRUE) m.failures.push({ path: extend(m.path, not(passes), not(passes)), span, what });
  assume(m, passes);
}

/**
 * An operation with a check of the compiler's own. In a specification or in ghost code, where nothing reverts, its
 * value is unknown if the check fails, and depends only on `operands`.
 */
export function checked(
  m: Machine,
  expr: Expr,
  check: { readonly passes: Term; readonly what: string; readonly operands: readonly Term[]; readonly type?: Type },
  value: () => Value,
): Value {
  const { passes, what, operands, type = expr.type } = check;
  if (m.mode === "code") {
    if (!m.hypothetical) m.record.checks.push({ expr, path: m.path, passes });
    revertUnless(m, passes, expr.span, what);
    return value();
  }
  if (passes === TRUE) return value();
  const operation = "operator" in expr ? expr.operator : expr.kind === "builtin" ? expr.name : expr.kind;
  const key = `undefined${scope().numberOf(type)}${operation}/${operands.length}`;
  const unknown = unknownValue(type, key, operands);
  return passes === FALSE ? unknown : merge(passes, value(), unknown);
}

export type Demand = Pick<Obligation, "goal" | "when"> & Partial<Pick<Obligation, "site" | "parts" | "moments">>;

export function demand(m: Machine, topic: Topic, { parts = [], moments = [], ...rest }: Demand): void {
  m.record.obligations.push({ topic, path: m.path, parts, moments, ...rest });
}
