/** The two shapes that everything in brackets takes: a list with commas, and a body with one element a line. */
import { builders } from "prettier/doc";
import type { Span } from "../diagnostics/span.ts";
import type { Comments, Doc } from "./comments.ts";

const { fill, group, hardline, ifBreak, indent, line, softline } = builders;

interface Spanned {
  readonly span: Span;
}

export interface ListStyle {
  /** Where the list ends, if it may be empty and yet hold comments. */
  readonly end?: number;
  /** Spaces inside the brackets, when it fits on one line. */
  readonly padded?: boolean;
  /** As many elements a line as fit, unless there are comments. */
  readonly packed?: boolean;
  readonly broken?: boolean;
  /** By default the last element has a comma only when the list is broken. */
  readonly lastComma?: "always" | "never";
}

/** On one line if it fits, or else one element a line. */
export function printList<T extends Spanned>(
  comments: Comments,
  [open, close]: string,
  items: readonly T[],
  print: (item: T) => Doc,
  style: ListStyle = {},
): Doc {
  const last = items.at(-1);
  const end = last === undefined ? (style.end ?? 0) : comments.codeFrom(last.span.end);
  if (last === undefined && !comments.anyBefore(end)) return open + close;
  const edge = style.padded ? line : softline;
  const lastComma = style.lastComma === undefined ? ifBreak(",") : style.lastComma === "always" ? "," : "";
  const parts: Doc[] = [];
  if (style.packed && !comments.anyBefore(end)) {
    const packed = items.flatMap((item) => (item === last ? [print(item)] : [[print(item), ","], line]));
    parts.push(edge, fill(packed), lastComma);
  } else {
    for (const [index, item] of items.entries()) {
      const { trailing, leading } = comments.gap(item.span.start, style.broken && index > 0);
      parts.push(trailing, index === 0 ? edge : line, leading, print(item), comments.attached(item.span.end));
      parts.push(index === items.length - 1 ? lastComma : ",");
    }
  }
  const { trailing, below } = comments.closing(end, false);
  return group([open, indent([parts, trailing, below]), edge, close], { shouldBreak: style.broken });
}

/** Each element after a line break, with its comments, and at most one empty line between two. */
export function printLines<T extends Spanned>(
  comments: Comments,
  items: readonly T[],
  print: (item: T) => Doc,
  end: number,
  separator: Doc = hardline,
): Doc[] {
  const parts = items.map((item, index): Doc => {
    const { trailing, leading } = comments.gap(item.span.start, index > 0);
    return [trailing, separator, leading, print(item)];
  });
  const { trailing, below } = comments.closing(end, items.length > 0);
  return [...parts, ...trailing, ...below];
}

/** `separator` is a plain `line` for a body that may share the line of its braces, if the group around it fits. */
export function printBody<T extends Spanned>(
  comments: Comments,
  items: readonly T[],
  print: (item: T) => Doc,
  end: number,
  separator: Doc = hardline,
): Doc {
  if (items.length === 0 && comments.areOnLineOf(end)) return ["{ ", comments.leading(end), "}"];
  const lines = printLines(comments, items, print, end, separator);
  return lines.length === 0 ? "{}" : ["{", indent(lines), separator, "}"];
}
