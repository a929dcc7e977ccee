/** The guesses at a loop's invariants that are made only after a proof has failed without them. */
import type { Expr, Local } from "../../tree/expressions.ts";
import { representation } from "../../tree/type-structure.ts";
import { visit } from "../../tree/walk.ts";
import { multiply } from "../logic/arithmetic.ts";
import { add, atMost, below, equal, forall, implies, subtract, type Term, variable } from "../logic/terms.ts";
import { onExit, provedClaims } from "./calls.ts";
import { elementType, equalValues } from "./collections.ts";
import { run } from "./execute.ts";
import { type Footprint, paymentOf } from "./footprints.ts";
import { conjunctsOf, listsIndexedBy, listsOf, measure, mentionsResult, readRoot, type Statement } from "./guesses.ts";
import type { Count, Loop } from "./loops.ts";
import { type Machine, within } from "./machine.ts";
import { contentOf } from "./places.ts";
import { isValueOf } from "./refinements.ts";
import { LENGTHS } from "./text.ts";
import type { Sequence } from "./values.ts";

/** Two numbers change by the same amount, or one gains what the other loses. */
function inStep(m: Machine, footprint: Footprint): Statement[] {
  const starts = measure(m, footprint);
  const growth = (index: number): Term => subtract(measure(m, footprint)[index], starts[index]);
  return starts.flatMap((_, a) =>
    starts
      .slice(0, a)
      .flatMap((_, b) => [
        () => equal(growth(a), growth(b)),
        () => equal(add(growth(a), measure(m, footprint)[b]), starts[b]),
      ]),
  );
}

/** A variable already is what it will have to be: a value of a refined type, or the function's result. */
function aheadOfTime(m: Machine, { changes }: Footprint): Statement[] {
  const statements: Statement[] = [];
  visit(m.frame.fn.body, (expr) => {
    if (expr.kind !== "refine" || expr.operand.kind !== "local" || !changes.has(expr.operand.local)) return;
    const { local } = expr.operand;
    statements.push(() => isValueOf(m, readRoot(m, local), expr.type, { known: local.type }));
  });
  const { fn } = m.root;
  const results = [...changes.keys()].filter((root) => representation(root.type) === representation(fn.returns));
  for (const claim of provedClaims(fn, "post")) {
    for (const condition of conjunctsOf(claim.condition).filter((part) => mentionsResult(fn, part))) {
      for (const root of results) {
        statements.push(() => {
          const result = readRoot(m, root);
          return within(m, { frame: m.root }, () => onExit(m, { ...claim, condition }, result));
        });
      }
    }
  }
  return statements;
}

/** The `i` of `while i < …`. */
function cursorOf(condition: Expr, { changes }: Footprint): Local | undefined {
  for (const test of conjunctsOf(condition)) {
    if (test.kind !== "binary" || !["<", "<=", "!="].includes(test.operator) || test.left.kind !== "local") continue;
    const { local } = test.left;
    if (changes.has(local) && representation(local.type).kind === "int") return local;
  }
  return undefined;
}

/** A number follows the running total of a list that a `while` goes through. */
function followsTotals(m: Machine, body: Expr, footprint: Footprint, cursor: Local): Statement[] {
  const from = readRoot(m, cursor) as Term;
  return listsIndexedBy(m, body, cursor, footprint).flatMap((list) => {
    const passed = (): Term => subtract(list.totalOfFirst(readRoot(m, cursor) as Term), list.totalOfFirst(from));
    return measure(m, footprint).flatMap((start, index) => [
      () => equal(measure(m, footprint)[index], add(start, passed())),
      () => equal(measure(m, footprint)[index], subtract(start, passed())),
    ]);
  });
}

/** The balance has fallen by no more than a number has changed, a list's running total, or one payment a round. */
function paidOut(m: Machine, expr: Loop, footprint: Footprint, count: Count | undefined): Statement[] {
  const amounts = measure(m, footprint).flatMap((start, index): Statement[] => [
    () => subtract(measure(m, footprint)[index], start),
    () => subtract(start, measure(m, footprint)[index]),
  ]);
  if (count) {
    for (const list of listsOf(m, expr, count, footprint)) {
      amounts.push((counter) => subtract(list.totalOfFirst(counter), list.totalOfFirst(count.from)));
    }
    visit(expr.body, (part) => {
      const payment = paymentOf(part);
      if (payment?.kind !== "literal" && !(payment?.kind === "local" && m.store.has(payment.local))) return;
      const each = run(m, payment) as Term;
      amounts.push((counter) => multiply(each, subtract(counter, count.from)));
    });
  }
  const balance = (): Term => contentOf(m, "balance") as Term;
  const start = balance();
  return amounts.map((amount) => (counter) => atMost(start, add(balance(), amount(counter))));
}

/** The elements that the loop has not come to are as they were. */
function untouchedAhead(m: Machine, { changes }: Footprint, position: Statement): Statement[] {
  return [...changes.keys()].flatMap((root): Statement[] => {
    const start = readRoot(m, root);
    if (start.kind !== "sequence") return [];
    const index = variable(LENGTHS);
    const isSame = (): Term =>
      equalValues((readRoot(m, root) as Sequence).at(index), start.at(index), elementType(root.type));
    return [(counter) => forall([index], implies(atMost(position(counter), index), isSame()))];
  });
}

/** What `claim` says of every index, it says of those before `position`. */
function soFar(claim: Term, position: Term): Term {
  if (claim.kind !== "forall" || claim.variables.length !== 1) return claim;
  return forall(claim.variables, implies(below(claim.variables[0], position), claim.args[0]));
}

export function furtherGuesses(
  m: Machine,
  expr: Loop,
  footprint: Footprint,
  count: Count | undefined,
  claimed: readonly Statement[],
): Record<"ofClaims" | "ofNumbers", Statement[]> {
  const ahead = aheadOfTime(m, footprint);
  const ofNumbers = [...inStep(m, footprint), ...(footprint.pays ? paidOut(m, expr, footprint, count) : [])];
  const cursor = expr.kind === "while" ? cursorOf(expr.condition, footprint) : undefined;
  if (expr.kind === "while" && cursor === undefined) return { ofClaims: ahead, ofNumbers };
  if (cursor) ofNumbers.push(...followsTotals(m, expr.body, footprint, cursor));
  const position: Statement = (counter) => (cursor ? (readRoot(m, cursor) as Term) : counter);
  const partial = [...claimed, ...ahead].map((say) => (counter: Term) => soFar(say(counter), position(counter)));
  return { ofClaims: [...ahead, ...partial, ...untouchedAhead(m, footprint, position)], ofNumbers };
}
