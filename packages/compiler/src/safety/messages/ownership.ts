/** The messages for `use-after-move` and `cannot-move`. */
import type { Label, Problem } from "../../diagnostics/problem.ts";
import type { Span } from "../../diagnostics/span.ts";
import { unrefined } from "../../tree/type-structure.ts";
import type { EventOf, Place, Slot } from "../flow/graph.ts";
import { hasName, nameOfSlot, quote, whyStrict } from "./words.ts";

export function usedAfterMove(span: Span, move: EventOf<"move">, inEarlierRound: boolean): Problem {
  const name = nameOfSlot(move.slot);
  const moved = `moved here${inEarlierRound ? " in one round of the loop" : ""}`;
  const isSamePlace = move.span.start === span.start && move.span.file === span.file;
  return {
    code: "use-after-move",
    message: `${name} is used after it has moved`,
    span,
    label: isSamePlace ? `${moved}, and used again in the next` : "used here",
    causes: isSamePlace
      ? [{ span: move.slot.span, message: "declared outside the loop" }]
      : [{ span: move.span, message: moved }],
    notes: [...(move.how ? [move.how] : []), ...whyStrict(move.slot.type, "copy")],
    help: inEarlierRound
      ? `give ${name} a new value before the next round, or leave the loop with \`break\` after the move`
      : `do this before the move, or lend ${name} there with a \`borrow\` parameter`,
  };
}

function howToTake({ type, path, span }: Place): string {
  const bare = unrefined(type);
  if (bare.kind === "sum" && bare.decl.role === "Option")
    return `call \`.take()\` on ${quote(span)}, which leaves \`None\``;
  if (path.at(-1) === "element") {
    return "take it out with `.pop()` or `.swap_remove(i)` of a `Vec`, `.remove(key)` of a `Map`, or `replace(place, other)`";
  }
  return "swap another value in with `replace(place, other)`, or keep it in an `Option` and `.take()` it";
}

const TAKE_BEFORE_MATCHING =
  "take the value out first, with `.take()`, `.pop()`, `.remove(key)` or `replace(place, other)`";

const ONLY_IN_THE_ARM = "a guard may only read its bindings and lend them for reading; do this in the arm";

function originOfView(view: Slot): Label[] {
  if (!view.source) return [];
  const message = hasName(view) ? `${nameOfSlot(view)} only looks into this` : "this is only looked into";
  return [{ span: view.source.span, message }];
}

function explain(place: Place): { from: string; causes?: Label[]; help: string } {
  const { root, view, path } = place;
  if (view?.source) {
    return {
      from: view.isProvisional ? "what is matched while a guard runs" : quote(view.source.span),
      causes: originOfView(view),
      help: view.isProvisional ? ONLY_IN_THE_ARM : TAKE_BEFORE_MATCHING,
    };
  }
  if (root.kind !== "slot") return { from: "state", help: howToTake(place) };
  if (root.role === "loan") {
    const mayChange = root.local?.mode === "borrowMut";
    return {
      from: "a loan",
      causes: [{ span: root.span, message: `${nameOfSlot(root)} is only lent` }],
      help: mayChange ? howToTake(place) : `read its fields or lend it on, or take ${nameOfSlot(root)} as \`own\``,
    };
  }
  if (path.includes("element")) return { from: "a collection", help: howToTake(place) };
  return {
    from: "the value that holds it",
    help: "take the whole value apart with a `let` pattern, or use `replace(place, other)`",
  };
}

export function cannotMove(place: Place): Problem {
  const { from, ...details } = explain(place);
  const what = place.view && !hasName(place.view) ? "a value" : quote(place.span);
  return {
    code: "cannot-move",
    message: `${what} can't move out of ${from}`,
    span: place.span,
    label: "this would leave a second one behind",
    notes: whyStrict(place.type, "copy"),
    ...details,
  };
}

export function cannotChangeView(place: Place, view: Slot): Problem {
  return {
    code: "cannot-move",
    message: `${nameOfSlot(view)} can't be changed, since it has not moved out of what was matched`,
    span: place.span,
    label: "changed here",
    causes: originOfView(view),
    notes: whyStrict(view.type, "copy"),
    help: view.isProvisional ? ONLY_IN_THE_ARM : `${TAKE_BEFORE_MATCHING}, and put it back afterwards`,
  };
}
