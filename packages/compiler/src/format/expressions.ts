/** Expressions. Parentheses stay where they were written, so precedence never has to be worked out again. */
import { builders, utils } from "prettier/doc";
import type { Binary, Expr, ExprOf, FieldValue } from "../syntax/ast.ts";
import { BINARY_OPERATORS } from "../syntax/operators.ts";
import { type Comments, type Doc, isEmpty, verbatim } from "./comments.ts";
import { printList } from "./lists.ts";
import { printPattern } from "./patterns.ts";
import { printBlockLike } from "./statements.ts";
import { printPath, printType, printTypeArguments } from "./types.ts";

const { group, indent, join, line, softline } = builders;

/** With this many method calls, a chain that does not fit breaks before each of them. */
const LONG_CHAIN = 3;
const HUGGED = new Set<Expr["kind"]>(["struct", "array", "tuple", "match", "block", "string"]);

type Postfix = ExprOf<"call" | "method" | "field" | "index" | "propagate">;

export function printExpression(comments: Comments, expr: Expr): Doc {
  const leading = comments.leading(expr.span.start);
  const printed = printBareExpression(comments, expr);
  return [leading, expr.parenthesized ? ["(", printed, ")"] : printed];
}

function printBareExpression(comments: Comments, expr: Expr): Doc {
  const print = (inner: Expr): Doc => printExpression(comments, inner);
  const { end } = expr.span;
  switch (expr.kind) {
    case "number":
      return expr.unit === undefined ? expr.raw : `${expr.raw} ${expr.unit}`;
    case "bool":
      return String(expr.value);
    case "string":
    case "hex":
      return verbatim(expr.raw);
    case "path":
      return printPath(comments, expr);
    case "tuple":
      return printList(comments, "()", expr.elements, print, {
        end,
        lastComma: expr.elements.length === 1 ? "always" : undefined,
      });
    case "array":
      return [
        expr.isVec ? "vec!" : "",
        printList(comments, "[]", expr.elements, print, {
          end,
          packed: expr.elements.every(({ kind }) => kind === "number"),
        }),
      ];
    case "repeat":
      return [expr.isVec ? "vec![" : "[", print(expr.element), "; ", print(expr.count), "]"];
    case "struct":
      return printStruct(comments, expr);
    case "matches": {
      const test = [print(expr.subject), ", ", printPattern(comments, expr.pattern)];
      return ["matches!(", test, expr.guard ? [" if ", print(expr.guard)] : "", ")"];
    }
    case "unary": {
      const wouldFuse = expr.operator === "-" && comments.text[expr.operand.span.start] === "-";
      return [expr.operator, wouldFuse ? " " : "", print(expr.operand)];
    }
    case "binary":
      return printOperators(comments, expr);
    case "cast": {
      const hasParentheses =
        comments.codeFrom(comments.codeFrom(expr.operand.span.end) + "as".length) < expr.type.span.start;
      return [
        print(expr.operand),
        hasParentheses ? " as (" : " as ",
        printType(comments, expr.type),
        hasParentheses ? ")" : "",
      ];
    }
    case "call":
    case "method":
    case "field":
    case "index":
    case "propagate":
      return printChain(comments, expr);
    case "macro":
      return [expr.name.text, "!", printArguments(comments, expr.args, end)];
    case "try":
      return ["try ", print(expr.operand)];
    case "quantifier": {
      const variables = expr.variables.map(({ name, type }) => [name.text, ": ", printType(comments, type)]);
      const { trailing, leading } = comments.gap(expr.body.span.start);
      return group([
        expr.quantifier,
        " ",
        join(", ", variables),
        " =>",
        trailing,
        indent([line, leading, print(expr.body)]),
      ]);
    }
    case "spawn": {
      const call = ["spawn ", printPath(comments, expr.actor), printArguments(comments, expr.args, 0)];
      if (expr.options.length === 0) return call;
      return [call, " with ", printList(comments, "()", expr.options, (option) => printField(comments, option))];
    }
    case "emit":
      return ["emit ", printPath(comments, expr.event), printArguments(comments, expr.args, end)];
    case "assign":
      return [print(expr.target), ` ${expr.operator ?? ""}= `, print(expr.value)];
    case "return":
    case "reply":
      return expr.value === undefined ? expr.kind : [expr.kind, " ", print(expr.value)];
    case "break":
    case "continue":
      return expr.kind;
    case "error":
      throw new Error("an expression with a syntax error can't be printed");
    default:
      return printBlockLike(comments, expr, "value");
  }
}

function printStruct(comments: Comments, { path, fields, base, span }: ExprOf<"struct">): Doc {
  const print = (item: FieldValue | Expr): Doc =>
    "kind" in item ? ["..", printExpression(comments, item)] : printField(comments, item);
  const style = { end: span.end, padded: true, lastComma: base && ("never" as const) };
  return [printPath(comments, path), " ", printList(comments, "{}", base ? [...fields, base] : fields, print, style)];
}

export function printField(comments: Comments, { name, value, shorthand }: FieldValue): Doc {
  return shorthand ? name.text : [name.text, ": ", printExpression(comments, value)];
}

/** Whether a lone argument shares its brackets with those of the call, as in `Some(Point {`. */
export function hugs(comments: Comments, args: readonly Expr[]): boolean {
  if (args.length !== 1 || !HUGGED.has(args[0].kind) || comments.anyBefore(args[0].span.start)) return false;
  return !comments.text.slice(args[0].span.end, comments.codeFrom(args[0].span.end)).includes("/");
}

function printArguments(comments: Comments, args: readonly Expr[], end: number): Doc {
  if (hugs(comments, args)) return ["(", printExpression(comments, args[0]), ")"];
  return printList(comments, "()", args, (arg) => printExpression(comments, arg), { end });
}

/** A run of operators of one level breaks as a whole, before each operator. */
function printOperators(comments: Comments, expr: Binary): Doc {
  const levelOf = ({ operator }: Binary): number | undefined => BINARY_OPERATORS.get(operator)?.level;
  const links = [expr];
  let first = expr.left;
  for (; first.kind === "binary" && !first.parenthesized && levelOf(first) === levelOf(expr); first = first.left)
    links.push(first);
  const head = printExpression(comments, first);
  const rest = links.reverse().map(({ left, operator, right }) => {
    const attached = comments.attached(left.span.end);
    const { trailing, leading } = comments.gap(right.span.start);
    const standsAbove = utils.willBreak(leading);
    return [
      attached,
      trailing,
      line,
      standsAbove ? [leading, operator, " "] : [operator, " ", leading],
      printExpression(comments, right),
    ];
  });
  return group([head, indent(rest)]);
}

function subjectOf(expr: Expr): Expr | undefined {
  if (expr.kind === "call") return expr.callee;
  if (expr.kind === "method") return expr.receiver;
  if (expr.kind === "propagate") return expr.operand;
  return expr.kind === "field" || expr.kind === "index" ? expr.target : undefined;
}

function printChain(comments: Comments, expr: Postfix): Doc {
  const links: Postfix[] = [];
  let first: Expr = expr;
  for (
    let subject = subjectOf(expr);
    subject !== undefined;
    subject = first.parenthesized ? undefined : subjectOf(first)
  ) {
    links.push(first as Postfix);
    first = subject;
  }
  // Without the space, `1 .0` would become a fraction.
  const head = [printExpression(comments, first), first.kind === "number" && links.at(-1)?.kind === "field" ? " " : ""];
  let breaks = links.filter(({ kind }) => kind === "method").length >= LONG_CHAIN;
  const rest = links.reverse().map((link): Doc => {
    if (link.kind !== "method" && link.kind !== "field") return printLink(comments, link);
    const gap = comments.gap(link.name.span.start);
    breaks ||= !isEmpty(gap);
    const mayBreak = !isEmpty(gap) || (breaks && link.kind === "method");
    return [gap.trailing, mayBreak ? softline : "", gap.leading, printLink(comments, link)];
  });
  return breaks ? group([head, indent(rest)]) : [head, rest];
}

function printLink(comments: Comments, link: Postfix): Doc {
  switch (link.kind) {
    case "call":
      return printArguments(comments, link.args, link.span.end);
    case "method": {
      const types = link.typeArguments === undefined ? "" : ["::", printTypeArguments(comments, link.typeArguments)];
      return [".", link.name.text, types, printArguments(comments, link.args, link.span.end)];
    }
    case "field":
      return [".", link.name.text];
    case "index":
      return ["[", printExpression(comments, link.index), "]"];
    case "propagate":
      return "?";
  }
}
