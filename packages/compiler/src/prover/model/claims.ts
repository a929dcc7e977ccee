/** Reading specifications, and proving or assuming them where they stand. */
import type { Span } from "../../diagnostics/span.ts";
import type { Claim } from "../../tree/declarations.ts";
import { effectsOfExpr } from "../../tree/effects.ts";
import type { Expr, ExprOf, Local } from "../../tree/expressions.ts";
import { memoize, representation } from "../../tree/type-structure.ts";
import { BOOL, type Type } from "../../tree/types.ts";
import { NATURAL, type Range } from "../logic/ranges.ts";
import { scope } from "../logic/scope.ts";
import {
  and,
  chooseFormula,
  FALSE,
  forall,
  implies,
  isPositive,
  not,
  type Term,
  TRUE,
  variable,
} from "../logic/terms.ts";
import { run } from "./execute.ts";
import { assume, attempt, type Cell, copyOf, demand, type Demand, type Machine, within } from "./machine.ts";
import { choicesOf, START } from "./paths.ts";
import { type Moment, type Named, type Topic, topicKey } from "./record.ts";
import { conforms } from "./refinements.ts";
import { fits, freshKey, rangeOf, unknownValue } from "./unknowns.ts";
import { fields, fieldTypes, payloadTypes, type Value } from "./values.ts";

/** Reads a specification without changing the machine. A `runtime` claim is read as one in which nothing overflows. */
export function holds(m: Machine, { condition, runtime }: Pick<Claim, "condition" | "runtime">, parts?: Named[]): Term {
  const changes = { mode: runtime ? "exact" : "specification", path: START, store: copyOf(m.store), parts } as const;
  const [outcome] = within(m, changes, () => attempt(m, () => run(m, condition)));
  // A branch of a specification can end in a `revert`, and then nothing is known of its value.
  const defined = outcome ? choicesOf(outcome.path) : FALSE;
  if (defined === TRUE) return outcome.value as Term;
  // A claim that is checked at run time fails there.
  const unknown = runtime ? FALSE : (unknownValue(BOOL, freshKey(), m.bound) as Term);
  return outcome ? chooseFormula(defined, outcome.value as Term, unknown) : unknown;
}

/** Whether this run records obligations for `topic`, given that it `proves` the claims around it. */
export function wants(m: Machine, topic: Topic, proves = m.frame.proves): boolean {
  if (m.hypothetical) return false;
  return m.rehearsal ? m.rehearsal.topicKey === topicKey(topic) : proves;
}

/** Proves something that the code in hand must show, if this run is to, and goes on knowing it. */
export function establish(m: Machine, topic: Topic, state: () => Demand): void {
  const isWanted = wants(m, topic);
  if (!isWanted && (m.hypothetical || m.rehearsal)) return;
  const demanded = state();
  if (isWanted) demand(m, topic, demanded);
  if (!m.rehearsal) assume(m, demanded.goal);
}

export function statement(m: Machine, claim: Claim, when: string, site?: Span): Demand {
  const parts: Named[] = [];
  return { goal: holds(m, claim, parts), when, site, parts };
}

export function establishClaim(m: Machine, claim: Claim, when: string): void {
  establish(m, claim, () => statement(m, claim, when));
}

export const stateIn = memoize((condition: Expr) => effectsOfExpr(condition).touched);

/** The writes so far to the state that `claim` is about. */
export function writesTo(m: Machine, claim: Claim): Moment[] {
  const touched: ReadonlySet<Cell> = stateIn(claim.condition);
  return m.record.writes.filter((write) => touched.has(write.cell));
}

export function readOld<T>(m: Machine, action: () => T): T {
  const { fn, entry, loans } = m.frame;
  const store = copyOf(m.store);
  const lent = [...loans.values()].map((place) => place.cell);
  for (const cell of ["balance", "accounts", ...(m.actor?.state ?? []), ...fn.parameters, ...lent] as const) {
    const value = entry.get(cell);
    if (value !== undefined) store.set(cell, value);
  }
  return within(m, { store }, action);
}

export function quantify(m: Machine, { which, locals, body }: ExprOf<"quantifier">): Term {
  const variables: Term[] = [];
  const store = copyOf(m.store);
  for (const local of locals) store.set(local, quantifiedValue(m, local, local.type, variables));
  return within(m, { store, bound: [...m.bound, ...variables] }, () => {
    const domain = locals.map((local) => {
      const value = store.get(local) as Value;
      m.parts?.push({ name: local.name, type: local.type, value });
      return and(
        conforms(m, value, local.type),
        local.type.kind === "parameter" ? fits(value as Term, local.type) : TRUE,
      );
    });
    const statement = holds(m, { condition: body, runtime: false }, m.parts);
    if (which === "forall") return forall(variables, implies(and(...domain), statement));
    return not(forall(variables, not(and(...domain, statement))));
  });
}

/** A quantifier has the same variables each time that it is read, so that equal claims are one term. */
function quantifiedValue(m: Machine, local: Local, type: Type, variables: Term[]): Value {
  const name = (): string => `any${scope().numberOf(local)}.${m.bound.length}.${variables.length}`;
  const next = (range: Range): Term => {
    if (!m.quantified.has(name())) m.quantified.set(name(), variable(range));
    variables.push(m.quantified.get(name()) as Term);
    return variables[variables.length - 1];
  };
  const part = (partType: Type): Value => quantifiedValue(m, local, partType, variables);
  scope().spend(1);
  switch (representation(type).kind) {
    case "bool":
      return isPositive(next(rangeOf(type)));
    case "tuple":
    case "struct":
      return fields(fieldTypes(type).map((field) => part(field.type)));
    case "sum": {
      const payloads = payloadTypes(type).map((types) => types.map(part));
      return { kind: "variant", tag: next({ low: 0n, high: BigInt(payloads.length - 1) }), payloads };
    }
    case "array":
    case "vec":
    case "map":
    case "set":
      // The variable counts off all the collections that there are.
      return unknownValue(type, name(), [next(NATURAL)]);
    default:
      return next(rangeOf(type));
  }
}
