/** The bodies of `fn`s, handlers and `init`s, together with the claims that are written on them. */
import type * as ast from "../../syntax/ast.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { ERROR, TAGS, type Type, UNIT } from "../../tree/types.ts";
import type { Attributes } from "../names/attributes.ts";
import { discard } from "../control/blocks.ts";
import { bindTo, block, invalid, read, temporary, unit, variant, variantPattern } from "../build.ts";
import type { Checker } from "../checker.ts";
import { withClaims } from "../claims/claims.ts";
import { checkInPasses, type Context, declareLocal, type Exit, fail, learn, nested, solutionAt } from "../context.ts";
import { joinReplies } from "../control/replies.ts";
import { check } from "../expressions/expressions.ts";
import { revertWith } from "../expressions/failures.ts";
import type { Scope } from "../items.ts";
import { asPrelude } from "../types/prelude.ts";
import { hasError } from "../types/type-relations.ts";

function declareParameters(cx: Context, fn: FunctionDecl): void {
  // A handler's parameters are fixed by its ABI, whether or not it needs them.
  for (const parameter of fn.parameters) declareLocal(cx, parameter, { expectsUse: fn.kind !== "handler" });
}

export function checkFunctionBody(
  checker: Checker,
  scope: Scope,
  fn: FunctionDecl,
  syntax: ast.Block,
  attributes: Attributes,
): void {
  fn.body = checkInPasses(checker, scope, fn, (cx) => {
    declareParameters(cx, fn);
    const exit: Exit = { word: "return", type: fn.returns, seen: [] };
    return withClaims(cx, fn, attributes, check(nested(cx, { exit }), syntax, fn.returns));
  });
}

/** What goes out through the ABI when a handler replies a value of `type`. */
export function outputOf(type: Type): Type {
  return asPrelude(type, "Result")?.args[0] ?? type;
}

function requireReply(cx: Context, body: Expr, syntax: ast.Block, replies: Type): Expr {
  const { span } = syntax;
  if (body.type !== UNIT || replies === UNIT || hasError(replies)) return body;
  if (outputOf(replies) === UNIT) return block([body], variant(replies, TAGS.Ok, [unit(span)], span), span);
  // What could not be understood, such as `revert("no")`, may have been meant as the way out.
  if (body.kind === "block" && body.statements.at(-1)?.kind === "invalid") return invalid(span);
  const end = syntax.tail?.span ?? { ...span, start: span.end - 1 };
  return fail(cx, "type-mismatch", end, `this can end without replying a \`${typeName(replies)}\``, {
    help: "end every path with `reply …`; a handler's last expression is not its reply",
  });
}

/** `Ok(value)` becomes the value, and `Err(error)` a revert. */
function unwrapReply(cx: Context, body: Expr, replies: Type): Expr {
  const result = asPrelude(replies, "Result");
  if (result === undefined) return body;
  const span = cx.fn?.nameSpan ?? body.span;
  const [value, error] = result.args.map((type) => temporary("reply", type, span));
  const arms = [
    { pattern: variantPattern(result, TAGS.Ok, [bindTo(value)], span), body: read(value, span) },
    { pattern: variantPattern(result, TAGS.Err, [bindTo(error)], span), body: revertWith(cx, read(error, span), span) },
  ];
  return { kind: "match", scrutinee: { kind: "returnScope", body, type: replies, span }, arms, type: value.type, span };
}

export interface EntryBody {
  readonly syntax: ast.Block;
  readonly attributes: Attributes;
  readonly word: Exit["word"];
  /** Nothing, if it is to be inferred. */
  readonly replies?: Type;
  readonly hint?: Type;
}

/** Checks the body of a handler, an `init` or a test. Gives its reply type. */
export function checkEntryBody(checker: Checker, scope: Scope, fn: FunctionDecl, plan: EntryBody): Type {
  const { syntax, word, hint } = plan;
  return checkInPasses(checker, scope, fn, (cx) => {
    declareParameters(cx, fn);
    const exit: Exit = { word, hint, type: plan.replies ?? solutionAt(cx, syntax, 0), seen: [] };
    // A test is written as a `fn`, whose last expression is its value.
    const givesValue = word === "return" && exit.type !== undefined && exit.type !== UNIT;
    const statements = givesValue
      ? check(nested(cx, { exit }), syntax, exit.type)
      : discard(nested(cx, { exit }), syntax);
    const replies = exit.type ?? (exit.seen.length > 0 ? joinReplies(cx, exit) : UNIT);
    // What the variables are is settled first, since the replies may depend on it.
    if (exit.type === undefined && exit.seen.length > 0 && !cx.pass.learnt) learn(cx, syntax, 0, replies);
    fn.returns = hasError(replies) ? ERROR : outputOf(replies);
    fn.result = temporary("result", fn.returns, fn.nameSpan);
    const body = unwrapReply(cx, requireReply(cx, statements, syntax, replies), replies);
    fn.body = withClaims(cx, fn, plan.attributes, hasError(replies) ? invalid(fn.nameSpan) : body, replies);
    return replies;
  });
}
