import { builders } from "prettier/doc";
import type { Span } from "../diagnostics/span.ts";
import type { FieldPattern, Pattern, PatternList } from "../syntax/ast.ts";
import type { Comments, Doc } from "./comments.ts";
import { printExpression } from "./expressions.ts";
import { printList } from "./lists.ts";
import { printPath, printRange } from "./types.ts";

const { group, line } = builders;

/** The `..` of a pattern, which has no place of its own in the tree. */
interface Rest {
  readonly isRest: true;
  readonly span: Span;
}

function restAfter(comments: Comments, previous: Span): Rest {
  const start = comments.codeFrom(previous.end);
  return { isRest: true, span: { ...previous, start, end: start + "..".length } };
}

export function printPattern(comments: Comments, pattern: Pattern): Doc {
  return [comments.leading(pattern.span.start), printBarePattern(comments, pattern)];
}

function printBarePattern(comments: Comments, pattern: Pattern): Doc {
  switch (pattern.kind) {
    case "wildcard":
      return "_";
    case "binding":
      return `${pattern.mutable ? "mut " : ""}${pattern.name.text}`;
    case "path":
      return printPath(comments, pattern);
    case "literal":
      return printExpression(comments, pattern.value);
    case "range":
      return printRange(comments, pattern);
    case "tuple":
      return printElements(
        comments,
        pattern,
        { ...pattern.span, end: pattern.span.start },
        pattern.restAt === undefined,
      );
    case "variant":
      return [printPath(comments, pattern.path), printElements(comments, pattern, pattern.path.span, false)];
    case "struct": {
      const rest = pattern.hasRest ? [restAfter(comments, (pattern.fields.at(-1) ?? pattern.path).span)] : [];
      const print = (field: FieldPattern | Rest): Doc =>
        "isRest" in field
          ? ".."
          : [field.shorthand ? "" : `${field.name.text}: `, printPattern(comments, field.pattern)];
      const style = { padded: true, lastComma: pattern.hasRest ? "never" : undefined } as const;
      return [
        printPath(comments, pattern.path),
        " ",
        printList(comments, "{}", [...pattern.fields, ...rest], print, style),
      ];
    }
    case "or":
      return group(
        pattern.alternatives.map((alternative, index) => {
          const gap = index === 0 ? undefined : comments.gap(alternative.span.start);
          const printed = printPattern(comments, alternative);
          return [
            gap ? [gap.trailing, line, gap.leading, "| "] : "",
            alternative.kind === "or" ? ["(", printed, ")"] : printed,
          ];
        }),
      );
    case "error":
      throw new Error("a pattern with a syntax error can't be printed");
  }
}

function printElements(comments: Comments, { elements, restAt }: PatternList, before: Span, isTuple: boolean): Doc {
  const items: (Pattern | Rest)[] = [...elements];
  if (restAt !== undefined) items.splice(restAt, 0, restAfter(comments, elements[restAt - 1]?.span ?? before));
  const lastComma = isTuple && items.length === 1 ? "always" : undefined;
  return printList(comments, "()", items, (item) => ("isRest" in item ? ".." : printPattern(comments, item)), {
    lastComma,
  });
}
