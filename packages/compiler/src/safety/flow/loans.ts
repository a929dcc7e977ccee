/**
 * Loans are parameters only, so each lasts for a stretch of source: from an argument to the end of its call. Loops,
 * guards and views hold a place for a stretch too. So conflicts need no flow: a change is compared with the holds that
 * are open where it stands.
 */
import { groupBy } from "../../group-by.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import { changedWhileHeld, lentAndNamed, overlappingArguments } from "../messages/loans.ts";
import type { NamedState } from "../summaries.ts";
import type { Trail } from "../trails.ts";
import type { Builder } from "./builder.ts";
import { type EventOf, type Loan, overlaps, type Place, type Root } from "./graph.ts";
import { excuse } from "./places.ts";

/** `through` leads to the change, if it is made by a function that is called at `place.span`. */
export function disturb(b: Builder, place: Place, verb: "moved" | "changed", through?: Trail): void {
  let isReported = false;
  for (const hold of b.holds.get(place.root) ?? []) {
    if (!overlaps(hold.place, place)) continue;
    if (hold.by === "view") {
      b.emit({ kind: "spoil", slot: hold.view, span: place.span });
    } else if (!isReported) {
      isReported = true;
      b.problems.push(changedWhileHeld(hold, place, verb, through));
      excuse(place);
    }
  }
}

function checkPairs(b: Builder, loans: readonly Loan[]): void {
  for (const group of groupBy(loans, (loan) => loan.place.root).values()) {
    for (const loan of group.filter(({ mutable }) => mutable)) {
      const other = group.find((rival) => rival !== loan && overlaps(rival.place, loan.place));
      if (!other) continue;
      b.problems.push(
        loan.parameter < other.parameter ? overlappingArguments(loan, other) : overlappingArguments(other, loan),
      );
      break;
    }
  }
}

function namedBy(b: Builder, callee: FunctionDecl, root: Root): readonly NamedState[] {
  return root.kind === "slot" ? [] : (b.summaryOf(callee).namedState().get(root) ?? []);
}

/** The call's own loans, against one another and against the state that the callee names. */
export function checkLoans(b: Builder, loans: readonly Loan[], call?: EventOf<"call">): void {
  if (loans.length > 1) checkPairs(b, loans);
  if (!call) return;
  for (const loan of loans) {
    const rival = namedBy(b, call.callee, loan.place.root).find(
      ({ place, isWritten }) => (isWritten || loan.mutable) && overlaps(place, loan.place),
    );
    if (rival) b.problems.push(lentAndNamed(loan, call.callee, rival.trail));
  }
}

/** What the callee writes by name, against the holds around the call. */
export function disturbByCall(b: Builder, { callee, span }: EventOf<"call">): void {
  for (const root of b.holds.keys()) {
    for (const { place, isWritten, trail } of namedBy(b, callee, root)) {
      if (isWritten) disturb(b, { ...place, span }, "changed", { span, callee, next: trail });
    }
  }
}
