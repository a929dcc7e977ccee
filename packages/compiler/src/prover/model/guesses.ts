/**
 * Guesses at a loop's invariants: the claims around it, that a number only grows or only shrinks or keeps pace with
 * the counter, and that a `while` stops at its bound. All are assumed at once, each behind a switch. Afterwards any
 * that the others don't preserve is switched off, until the rest hold together.
 */
import type { Claim, FunctionDecl, StateVariable } from "../../tree/declarations.ts";
import type { Expr, Local } from "../../tree/expressions.ts";
import { representation } from "../../tree/type-structure.ts";
import type { Type } from "../../tree/types.ts";
import { findExpr, visit } from "../../tree/walk.ts";
import { BIT } from "../logic/ranges.ts";
import { all, atMost, equal, implies, isPositive, subtract, type Term, variable } from "../logic/terms.ts";
import { actorClaimHolds } from "./actors.ts";
import { onExit, provedClaims } from "./calls.ts";
import { holds, stateIn } from "./claims.ts";
import { elementType } from "./collections.ts";
import type { Footprint } from "./footprints.ts";
import { furtherGuesses } from "./further-guesses.ts";
import type { Count, Loop } from "./loops.ts";
import { assume, type Machine, within } from "./machine.ts";
import { placeOf, placeOfLocal, read } from "./places.ts";
import type { Guess } from "./record.ts";
import { fieldTypes, type Sequence, type Value } from "./values.ts";

export type Statement = (counter: Term) => Term;

const MOST_MEASURES = 8;
const READABLE = new Set<Expr["kind"]>([
  "literal",
  "environment",
  "local",
  "state",
  "field",
  "index",
  "unary",
  "binary",
  "logical",
  "convert",
]);

/** Whether reading it as a specification skips no effect. */
export const isReadable = (expr: Expr): boolean =>
  !findExpr(expr, (part) => !READABLE.has(part.kind) && !(part.kind === "builtin" && part.name === "length"));

const isInteger = (type: Type): boolean => ["int", "unbounded"].includes(representation(type).kind);

/** The numbers in a value: its integers, and the lengths and totals of its collections. */
function measuresOf(m: Machine, value: Value, type: Type): Term[] {
  switch (value.kind) {
    case "fields":
      return fieldTypes(type).flatMap((field, index) => measuresOf(m, value.fields[index], field.type));
    case "sequence":
      return m.thorough && isInteger(elementType(type))
        ? [value.length, value.totalOfFirst(value.length)]
        : [value.length];
    case "mapping":
      return representation(type).kind === "set" || isInteger(elementType(type)) ? [value.total()] : [];
    default:
      return isInteger(type) ? [value as Term] : [];
  }
}

export function conjunctsOf(expr: Expr): Expr[] {
  if (expr.kind === "quantifier" && expr.which === "forall")
    return conjunctsOf(expr.body).map((body) => ({ ...expr, body }));
  return expr.kind === "logical" && expr.operator === "&&" ? [expr.left, expr.right].flatMap(conjunctsOf) : [expr];
}

export const readRoot = (m: Machine, root: Local | StateVariable): Value =>
  read(m, "mode" in root ? placeOfLocal(m, root) : placeOf(root));

/** The first few numbers among what the loop changes, as they are now. */
export const measure = (m: Machine, { changes }: Footprint): Term[] =>
  [...changes.keys()].flatMap((root) => measuresOf(m, readRoot(m, root), root.type)).slice(0, MOST_MEASURES);

export const mentionsResult = (fn: FunctionDecl, condition: Expr): boolean =>
  findExpr(condition, (expr) => expr.kind === "local" && expr.local === fn.result) !== undefined;

function fromClaims(m: Machine, { changes, consumes }: Footprint): Statement[] {
  const isAffected = (claim: Claim): boolean => consumes || [...stateIn(claim.condition)].some((it) => changes.has(it));
  const split = (claims: readonly Claim[]): Claim[] =>
    claims.flatMap((claim) =>
      claim.usesOld || claim.kind === "post" || !m.root.fn.claims.includes(claim)
        ? conjunctsOf(claim.condition).map((condition) => ({ ...claim, condition }))
        : [claim],
    );
  const invariants = m.rules ? [...(m.actor?.invariants ?? []).map(({ claim }) => claim), ...m.rules] : [];
  const { fn } = m.root;
  const own = split(provedClaims(fn, "post", "invariant")).filter(({ condition }) => !mentionsResult(fn, condition));
  return [
    ...split(invariants.filter((claim) => !claim.runtime || !claim.usesOld))
      .filter(isAffected)
      .map((claim) => () => actorClaimHolds(m, claim)),
    ...own.map((claim) => () => within(m, { frame: m.root }, () => onExit(m, claim, undefined))),
  ];
}

/** The lists of integers that the loop goes through, whose running totals a number may follow. */
export function listsOf(m: Machine, expr: Loop, count: Count, footprint: Footprint): Sequence[] {
  if (expr.kind !== "forEach")
    return expr.kind === "forRange" ? listsIndexedBy(m, expr.body, expr.local, footprint) : [];
  return count.items?.kind === "sequence" && isInteger(elementType(expr.items.type)) ? [count.items] : [];
}

export function listsIndexedBy(m: Machine, body: Expr, index: Local, { changes }: Footprint): Sequence[] {
  const lists = new Set<Value>();
  visit(body, (part) => {
    if (part.kind !== "index" || !isInteger(part.type) || part.index.kind !== "local") return;
    const { base } = part;
    const root = base.kind === "local" ? base.local : base.kind === "state" ? base.variable : undefined;
    if (!root || changes.has(root) || part.index.local !== index) return;
    const place = "mode" in root ? placeOfLocal(m, root) : placeOf(root);
    if (m.store.has(place.cell)) lists.add(read(m, place));
  });
  return [...lists].filter((value) => value.kind === "sequence");
}

function fromNumbers(m: Machine, expr: Loop, footprint: Footprint, count: Count | undefined): Statement[] {
  const lists = count ? listsOf(m, expr, count, footprint) : [];
  return measure(m, footprint).flatMap((start, index): Statement[] => {
    const now = (): Term => measure(m, footprint)[index];
    const monotone = [() => atMost(start, now()), () => atMost(now(), start)];
    if (!count) return monotone;
    const growth = (): Term => subtract(now(), start);
    const passed = (list: Sequence, counter: Term): Term =>
      subtract(list.totalOfFirst(counter), list.totalOfFirst(count.from));
    return [
      ...monotone,
      (counter) => atMost(growth(), subtract(counter, count.from)),
      (counter) => atMost(subtract(counter, count.from), growth()),
      ...lists.flatMap((list): Statement[] => [
        (counter) => equal(growth(), passed(list, counter)),
        (counter) => equal(subtract(start, now()), passed(list, counter)),
      ]),
    ];
  });
}

function fromCondition(m: Machine, expr: Loop): Statement[] {
  if (expr.kind !== "while") return [];
  return conjunctsOf(expr.condition).flatMap((test) => {
    if (test.kind !== "binary" || !isReadable(test) || !isInteger(test.left.type)) return [];
    const bounds = { "<": ["<="], ">": [">="], "!=": ["<=", ">="] } as const;
    const operators = test.operator in bounds ? bounds[test.operator as keyof typeof bounds] : [];
    return operators.map((operator) => () => holds(m, { condition: { ...test, operator }, runtime: false }));
  });
}

/** `test` is for each way into a round, and `assume` for the round that stands for them all. */
export function guessInvariants(
  m: Machine,
  expr: Loop,
  footprint: Footprint,
  count: Count | undefined,
): Record<"test" | "assume", (counter: Term) => void> {
  const claimed = m.hypothetical ? [] : fromClaims(m, footprint);
  const numeric = m.hypothetical ? [] : [...fromNumbers(m, expr, footprint, count), ...fromCondition(m, expr)];
  if (m.thorough && !m.hypothetical) {
    const { ofClaims, ofNumbers } = furtherGuesses(m, expr, footprint, count, claimed);
    claimed.push(...ofClaims);
    numeric.push(...ofNumbers);
  }
  const statements = [...claimed, ...numeric];
  const guesses = statements.map((_, at): Guess => ({
    flag: variable(BIT),
    isFromClaim: at < claimed.length,
    tests: [],
  }));
  m.record.guesses.push(...guesses);
  for (const { flag } of guesses) m.switches.add(flag);
  return {
    test: (counter) => guesses.forEach(({ tests }, at) => tests.push({ path: m.path, goal: statements[at](counter) })),
    assume: (counter) =>
      assume(m, all(guesses.map(({ flag }, at) => implies(isPositive(flag), statements[at](counter))))),
  };
}
