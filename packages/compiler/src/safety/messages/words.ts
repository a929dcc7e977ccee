/** How the messages speak of values and places. */
import { type Span, textOf } from "../../diagnostics/span.ts";
import { typeName } from "../../tree/type-names.ts";
import { affinePart, linearPart } from "../../tree/type-properties.ts";
import { unrefined } from "../../tree/type-structure.ts";
import type { Type } from "../../tree/types.ts";
import type { Slot } from "../flow/graph.ts";

const LONGEST_QUOTE = 60;

export const quoteType = (type: Type): string => `\`${typeName(type)}\``;

/** The source text, if it is short enough to stand in a sentence. */
export function quote(span: Span): string {
  const text = span.end - span.start > LONGEST_QUOTE ? "" : textOf(span);
  return text === "" || text.includes("\n") ? "this value" : `\`${text}\``;
}

export function hasName(slot: Slot): boolean {
  return slot.local !== undefined && !slot.local.synthetic;
}

export function nameOfSlot(slot: Slot): string {
  return hasName(slot) ? `\`${slot.local?.name}\`` : `this ${quoteType(slot.type)}`;
}

/** Why a value of `type` is not simply copied or dropped. */
export function whyStrict(type: Type, rule: "copy" | "drop"): string[] {
  const part = linearPart(type) ?? affinePart(type);
  if (!part) return [];
  const subject = part === unrefined(type) ? quoteType(part) : `${quoteType(type)} can hold ${quoteType(part)}, which`;
  if (part.kind === "parameter") {
    const bound = rule === "copy" ? "Copy" : "Drop";
    return [`${subject} may be any type that meets its bound; write \`${part.name}: ${bound}\` to ${rule} it freely`];
  }
  const isLinear = linearPart(type) !== undefined;
  return [`${subject} is ${isLinear ? "linear: it is used exactly once" : "affine: it is used at most once"}`];
}
