/** Blocks, and the expressions that end in one. Only an `if` or a block whose value is used may stay on one line. */
import { builders } from "prettier/doc";
import type { Block, Expr, ExprOf, If, MatchArm, Statement, While } from "../syntax/ast.ts";
import { isBlockLike } from "../syntax/parse-statements.ts";
import { printAttributes } from "./attributes.ts";
import { type Comments, type Doc, isEmpty } from "./comments.ts";
import { printExpression } from "./expressions.ts";
import { printBody } from "./lists.ts";
import { printPattern } from "./patterns.ts";
import { printRange, printType } from "./types.ts";

const { group, hardline, line } = builders;

type BlockLike = ExprOf<"block" | "ghost" | "if" | "match" | "while" | "for">;
type Use = "value" | "statement";

export function printBlock(comments: Comments, { statements, tail, span }: Block, use: Use = "statement"): Doc {
  const all: Statement[] = [...statements];
  if (tail !== undefined) all.push({ kind: "expression", expression: tail, semicolon: false, span: tail.span });
  const separator = use === "value" && statements.length === 0 && tail?.kind !== "assign" ? line : hardline;
  return printBody(
    comments,
    all,
    (statement) => printStatement(comments, statement, statement.span === tail?.span),
    span.end,
    separator,
  );
}

function printStatement(comments: Comments, statement: Statement, isTail: boolean): Doc {
  if (statement.kind === "let") {
    const { pattern, type, value, otherwise } = statement;
    return [
      "let ",
      printPattern(comments, pattern),
      type ? [": ", printType(comments, type)] : "",
      value ? [" = ", printExpression(comments, value)] : "",
      otherwise ? [" else ", printBlock(comments, otherwise)] : "",
      ";",
    ];
  }
  const { expression, semicolon } = statement;
  const use = isTail && expression.kind === "if" && expression.otherwise?.kind === "block" ? "value" : "statement";
  const printed = isBlockLike(expression)
    ? printBlockLike(comments, expression as BlockLike, use)
    : printExpression(comments, expression);
  return [printed, semicolon ? ";" : ""];
}

export function printBlockLike(comments: Comments, expr: BlockLike, use: Use): Doc {
  switch (expr.kind) {
    case "block":
      return group(printBlock(comments, expr, use));
    case "ghost":
      return ["ghost ", printBlock(comments, expr.body)];
    case "if":
      return group(printIf(comments, expr, use));
    case "match":
      return [
        printHead(comments, "match ", expr.subject),
        printBody(comments, expr.arms, (arm) => printArm(comments, arm), expr.span.end),
      ];
    case "while":
      return [
        printAttributes(comments, expr.attributes, hardline),
        expr.isLoop ? "loop " : printCondition(comments, expr),
        printBlock(comments, expr.body),
      ];
    case "for": {
      const { attributes, pattern, source, body } = expr;
      const start = [printAttributes(comments, attributes, hardline), "for ", printPattern(comments, pattern), " in "];
      return [
        start,
        source.kind === "range" ? [printRange(comments, source), " "] : printHead(comments, "", source),
        printBlock(comments, body),
      ];
    }
  }
}

/** After a condition of several lines the `{` gets a line of its own, which sets the body apart. */
function printHead(comments: Comments, start: Doc, subject: Expr): Doc {
  return [start, group([printExpression(comments, subject), subject.kind === "binary" ? line : " "])];
}

function printCondition(comments: Comments, { kind, pattern, condition }: If | While): Doc {
  return printHead(comments, [kind, pattern ? [" let ", printPattern(comments, pattern), " = "] : " "], condition);
}

function printIf(comments: Comments, expr: If, use: Use): Doc {
  const parts: Doc[] = [];
  for (let branch: Expr | undefined = expr; branch !== undefined; branch = branch.otherwise) {
    if (branch.kind !== "if") return [parts, printBlock(comments, branch as Block, use)];
    parts.push(printCondition(comments, branch), printBlock(comments, branch.then, use));
    if (branch.otherwise === undefined) break;
    const gap = comments.gap(comments.codeFrom(branch.then.span.end));
    parts.push(gap.trailing, isEmpty(gap) ? " " : hardline, gap.leading, "else ");
  }
  return parts;
}

function printArm(comments: Comments, { pattern, guard, body }: MatchArm): Doc {
  const head = [printPattern(comments, pattern), guard ? [" if ", printExpression(comments, guard)] : "", " => "];
  return [
    head,
    body.kind === "block" && !body.parenthesized ? printBlock(comments, body) : [printExpression(comments, body), ","],
  ];
}
