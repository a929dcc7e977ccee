/** Reading, moving and assigning. */
import type { Expr, ExprOf } from "../../tree/expressions.ts";
import { rootOf } from "../../tree/walk.ts";
import { cannotChangeView, cannotMove } from "../messages/ownership.ts";
import type { Builder } from "./builder.ts";
import { evaluate } from "./expressions.ts";
import { holderOf, inside, isOwnedWhole, type Place, type Slot } from "./graph.ts";
import { disturb } from "./loans.ts";

const placeOfSlot = (slot: Slot): Place => ({ root: slot, path: [], type: slot.type, span: slot.span });

function descend(b: Builder, expr: Expr): Omit<Place, "type" | "span"> {
  switch (expr.kind) {
    case "state":
      return { root: expr.variable, path: [] };
    case "local": {
      const slot = b.slotOf(expr.local);
      return slot.source ? { ...slot.source, view: slot } : { root: slot, path: [] };
    }
    case "refine":
      return descend(b, expr.operand);
    case "field":
    case "index": {
      const base = descend(b, expr.base);
      if (expr.kind === "index") evaluate(b, expr.index);
      return inside(base, expr.kind === "index" ? "element" : expr.index);
    }
    default:
      evaluate(b, expr);
      return placeOfSlot(b.declare("temporary", expr));
  }
}

/** Runs the indices of a place. Any other expression is put in a temporary, which the caller's scope must end. */
export function locate(b: Builder, expr: Expr): Place {
  return { ...descend(b, expr), type: expr.type, span: expr.span };
}

export function excuse(place: Place): void {
  const holder = holderOf(place);
  if (holder.kind === "slot") holder.excused = true;
}

/** `how` says why, where that is not plain to see. */
export function moveOut(b: Builder, place: Place, how?: string): void {
  if (isOwnedWhole(place)) {
    b.access(place, "read");
    disturb(b, place, "moved");
    b.emit({ kind: "move", slot: place.root, span: place.span, how });
  } else {
    b.problems.push(cannotMove(place));
    excuse(place);
  }
}

export function look(b: Builder, expr: Expr): void {
  const lowest = b.slots.length;
  b.access(locate(b, expr), "read");
  b.leave(lowest, expr.span, "discard");
}

/** Uses a place, or a part of a temporary, as a value. */
export function take(b: Builder, expr: Expr): void {
  if (b.copies(expr.type)) look(b, expr);
  else moveOut(b, locate(b, expr));
}

/** A view is a look at a value that lives elsewhere. A change to it would be a change to a second one. */
export function change(b: Builder, place: Place, how: "assign" | "change"): void {
  if (place.view) {
    b.problems.push(cannotChangeView(place, place.view));
    excuse(place);
  } else {
    b.access(place, how);
    disturb(b, place, "changed");
  }
}

export function walkAssign(b: Builder, expr: ExprOf<"assign">): void {
  const root = rootOf(expr.target);
  const outer = b.initializing;
  if (expr.initializes && root.kind === "state") b.initializing = root.variable;
  const lowest = b.slots.length;
  const target = locate(b, expr.target);
  evaluate(b, expr.value);
  change(b, target, expr.operator ? "change" : "assign");
  b.leave(lowest, expr.span, "discard");
  b.initializing = outer;
}
