import { builders } from "prettier/doc";
import type { Attribute } from "../syntax/ast.ts";
import { type Comments, type Doc, isEmpty } from "./comments.ts";
import { hugs, printExpression } from "./expressions.ts";
import { printList } from "./lists.ts";

/** Each attribute, then `separator`, then the comments before whatever follows it. */
export function printAttributes(comments: Comments, attributes: readonly Attribute[], separator: Doc): Doc {
  return attributes.map((attribute) => {
    const printed = ["#[", attribute.name.text, printArguments(comments, attribute), "]"];
    const gap = comments.gap(comments.codeFrom(attribute.span.end));
    return [printed, gap.trailing, isEmpty(gap) ? separator : builders.hardline, gap.leading];
  });
}

function printArguments(comments: Comments, { args }: Attribute): Doc {
  if (args.length === 0) return "";
  const items = args.map((arg) => ({
    ...arg,
    span: { ...arg.value.span, start: (arg.label ?? arg.value).span.start },
  }));
  const print = ({ label, value }: Attribute["args"][number]): Doc => [
    label ? `${label.text} = ` : "",
    printExpression(comments, value),
  ];
  if (
    hugs(
      comments,
      args.map(({ value }) => value),
    )
  )
    return ["(", print(args[0]), ")"];
  return printList(comments, "()", items, print, { lastComma: "never" });
}
