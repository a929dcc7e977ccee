/** The messages for `unused-linear`. */
import type { Label, Problem } from "../../diagnostics/problem.ts";
import { linearPart } from "../../tree/type-properties.ts";
import { isNominal, unrefined } from "../../tree/type-structure.ts";
import type { Type } from "../../tree/types.ts";
import { type EventOf, isOwnedWhole, type Place, type Slot } from "../flow/graph.ts";
import { hasName, nameOfSlot, quote, quoteType, whyStrict } from "./words.ts";

function howToEnd(type: Type): string {
  const bare = unrefined(type);
  const part = linearPart(type);
  const ways =
    part && isNominal(part) && part.decl.noStore
      ? "pass it on or return it"
      : "pass it on, return it or store it in state";
  if (bare.kind === "vec" || bare.kind === "array") return `use up its elements with \`for\`, or ${ways}`;
  return part === bare ? ways : `take it apart with a pattern, or ${ways}`;
}

const leak = (type: Type, details: Omit<Problem, "code" | "notes">): Problem => ({
  code: "unused-linear",
  notes: whyStrict(type, "drop"),
  ...details,
});

export function thrownAway({ type, span, how }: Omit<EventOf<"lose">, "kind">): Problem {
  return leak(type, {
    message: `this ${quoteType(type)} is thrown away`,
    span,
    label: how === "wildcard" ? "this pattern drops it" : "nothing takes this value",
    help: `bind it to a name, and then ${howToEnd(type)}`,
  });
}

/** `move` is where some other path hands it on. */
export function leftAlive(slot: Slot, exit: EventOf<"leave">, move: EventOf<"move"> | undefined): Problem {
  const { type, span } = slot;
  const name = nameOfSlot(slot);
  if (exit.how === "discard") return thrownAway({ type, span, how: "discard" });
  if (exit.how === "scope") {
    const causes: Label[] = move ? [{ span: move.span, message: "used here, but not on every path" }] : [];
    return leak(type, {
      message: move ? `${name} is not used up on every path` : `${name} is never used up`,
      span,
      label: `has the type ${quoteType(type)}`,
      causes: [...causes, { span: exit.span, message: "still alive where its scope ends" }],
      help: move ? "use it up on the other paths too, or revert on them" : howToEnd(type),
    });
  }
  const exitWord = `\`${exit.how}\``;
  if (slot.role === "remainder") {
    return leak(type, {
      message: `${exitWord} loses the rest of ${quote(span)}`,
      span: exit.span,
      label: "leaves the loop early",
      causes: [{ span, message: "the loop consumes this" }],
      help: "let the loop run to its end, or take the elements one by one with `.pop()` in a `while`",
    });
  }
  return leak(type, {
    message: `${exitWord} loses ${name}`,
    span: exit.span,
    label: exit.how === "?" ? "may return here" : "leaves here",
    causes: [{ span, message: hasName(slot) ? `${name} is still alive` : "nothing has taken this value yet" }],
    help: hasName(slot)
      ? `use up ${name} before this, or revert instead of leaving`
      : "work out the operand that may leave first, in a `let` of its own",
  });
}

function howToPut(place: Place): string {
  const bare = unrefined(place.type);
  if (bare.kind === "sum" && bare.decl.role === "Option")
    return "use `.fill(x)`, which reverts if it is full, or `replace(place, x)`";
  if (isOwnedWhole(place)) return "use up the old value first";
  const forMaps = place.path.at(-1) === "element" ? "; a new key of a `Map` takes `.insert(key, x)`" : "";
  return `use \`replace(place, x)\`, which gives the old value back${forMaps}`;
}

export function assignedOver(place: Place): Problem {
  return leak(place.type, {
    message: `assigning to ${quote(place.span)} loses the ${quoteType(place.type)} that is there`,
    span: place.span,
    label: "assigned over here",
    help: howToPut(place),
  });
}
