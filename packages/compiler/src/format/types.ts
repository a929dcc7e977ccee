import { builders } from "prettier/doc";
import type { Path, Range, RefinementClause, Type, TypeParameter } from "../syntax/ast.ts";
import type { Comments, Doc } from "./comments.ts";
import { printExpression } from "./expressions.ts";
import { printList } from "./lists.ts";

export function printType(comments: Comments, type: Type): Doc {
  return [comments.leading(type.span.start), printBareType(comments, type)];
}

function printBareType(comments: Comments, type: Type): Doc {
  switch (type.kind) {
    case "path":
      return printPath(comments, type);
    case "tuple": {
      const lastComma = type.elements.length === 1 ? "always" : undefined;
      return printList(comments, "()", type.elements, (element) => printType(comments, element), { lastComma });
    }
    case "array":
      return ["[", printType(comments, type.element), "; ", printExpression(comments, type.length), "]"];
    case "refined": {
      const base = printType(comments, type.base);
      const clauses = printList(comments, "{}", type.clauses, (clause) => printClause(comments, clause));
      return [type.base.kind === "refined" ? ["(", base, ")"] : base, clauses];
    }
    case "error":
      throw new Error("a type with a syntax error can't be printed");
  }
}

function printClause(comments: Comments, clause: RefinementClause): Doc {
  if (clause.kind === "where") return ["where: ", printExpression(comments, clause.condition)];
  return [clause.kind, ": ", printRange(comments, clause.range)];
}

export function printRange(comments: Comments, { start, end, inclusive }: Range): Doc {
  const first = start === undefined ? "" : printExpression(comments, start);
  if (start === end) return first;
  return [first, inclusive ? "..=" : "..", end === undefined ? "" : printExpression(comments, end)];
}

export function printPath(comments: Comments, { segments }: Path): Doc {
  const printed = segments.map(({ name, typeArguments }): Doc => {
    if (typeArguments === undefined) return name.text;
    const hasTurbofish = comments.text[comments.codeFrom(name.span.end)] === ":";
    return [name.text, hasTurbofish ? "::" : "", printTypeArguments(comments, typeArguments)];
  });
  return builders.join("::", printed);
}

/** Angle brackets break only around comments, so that a long line breaks at a better place. */
export function printTypeArguments(comments: Comments, types: readonly Type[]): Doc {
  const print = (type: Type): Doc => printType(comments, type);
  const hasComments = comments.anyBefore(comments.codeFrom(types[types.length - 1].span.end));
  return hasComments ? printList(comments, "<>", types, print) : ["<", builders.join(", ", types.map(print)), ">"];
}

export function printTypeParameters(parameters: readonly TypeParameter[]): string {
  const printed = parameters.map(({ name, bounds }) =>
    bounds.length === 0 ? name.text : `${name.text}: ${bounds.map((bound) => bound.text).join(" + ")}`,
  );
  return parameters.length === 0 ? "" : `<${printed.join(", ")}>`;
}
