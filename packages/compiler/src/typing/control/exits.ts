/** `return`, `reply` and `?`. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { ERROR, NEVER, TAGS, UNIT } from "../../tree/types.ts";
import { bindTo, invalid, read, temporary, unit, variant, variantPattern } from "../build.ts";
import { type Context, type Exit, fail, requireRealCode } from "../context.ts";
import { coerce } from "../expressions/conversions.ts";
import { abandon, infer } from "../expressions/expressions.ts";
import { describeReply } from "./replies.ts";
import { asPrelude, preludeType } from "../types/prelude.ts";
import { hasError } from "../types/type-relations.ts";

function requireExit(cx: Context, span: Span, word: string): Exit | undefined {
  if (!requireRealCode(cx, span, "leave its block")) return undefined;
  if (cx.exit === undefined) fail(cx, "syntax", span, `\`${word}\` belongs in the body of a \`fn\` or a handler`);
  return cx.exit;
}

export function checkExit(cx: Context, { kind: written, value: syntax, span }: ast.ExprOf<"return" | "reply">): Expr {
  const exit = requireExit(cx, span, written);
  if (exit === undefined) return abandon(cx, syntax ? [syntax] : [], span);
  const isInit = cx.fn?.kind === "constructor" || cx.fn?.kind === "partInit";
  if (written !== exit.word && !isInit) {
    const where = exit.word === "reply" ? "a handler" : "a `fn`";
    fail(
      cx,
      "syntax",
      { ...span, end: span.start + written.length },
      `${where} ends with \`${exit.word}\`, not \`${written}\``,
      {
        help: `in C!, write \`${exit.word}${syntax ? " …" : ""}\``,
      },
    );
  }
  const result = exit.type && cx.fn?.kind === "handler" ? asPrelude(exit.type, "Result") : undefined;
  const nothing = result?.args[0] === UNIT ? variant(result, TAGS.Ok, [unit(span)], span) : unit(span);
  const value = syntax ? infer(cx, syntax, exit.type ?? exit.hint) : nothing;
  exit.seen.push(syntax ? describeReply(syntax, value) : { type: value.type, isFlexible: true });
  return { kind: "return", value: exit.type ? coerce(cx, value, exit.type) : value, written, type: NEVER, span };
}

export function checkPropagate(cx: Context, syntax: ast.Propagate): Expr {
  const { span } = syntax;
  const scrutinee = infer(cx, syntax.operand);
  const exit = requireExit(cx, span, "?");
  const role = asPrelude(scrutinee.type, "Option") ? "Option" : "Result";
  const source = asPrelude(scrutinee.type, role);
  if (exit === undefined || scrutinee.type.kind === "error") return invalid(span);
  if (source === undefined)
    return fail(
      cx,
      "type-mismatch",
      span,
      `\`?\` needs an \`Option\` or a \`Result\`, not \`${typeName(scrutinee.type)}\``,
    );
  const [value, ...errors] = source.args.map((type) => temporary("value", type, span));
  const partial = preludeType(cx.checker, role, ERROR, ...source.args.slice(1));
  exit.seen.push({ type: partial, isFlexible: false });
  const target = asPrelude(exit.type ?? partial, role);
  if (target === undefined && exit.type && !hasError(exit.type)) {
    fail(
      cx,
      "type-mismatch",
      span,
      `\`?\` hands ${role === "Option" ? "a `None`" : "an `Err`"} to a caller that expects \`${typeName(exit.type)}\``,
      {
        help: `make the ${exit.word === "reply" ? "reply" : "result"} ${role === "Option" ? "an `Option`" : "a `Result`"}, or use \`match\` or \`.unwrap()\``,
      },
    );
  }
  if (target === undefined) return { ...invalid(span), type: value.type };
  const [success, failure] = role === "Option" ? [TAGS.Some, TAGS.None] : [TAGS.Ok, TAGS.Err];
  const passedOn = variant(
    target,
    failure,
    errors.map((error) => coerce(cx, read(error, span), target.args[1])),
    span,
  );
  const arms = [
    { pattern: variantPattern(scrutinee.type, success, [bindTo(value)], span), body: read(value, span) },
    {
      pattern: variantPattern(scrutinee.type, failure, errors.map(bindTo), span),
      body: { kind: "return", value: passedOn, written: "?", type: NEVER, span } as const,
    },
  ];
  return { kind: "match", scrutinee, arms, type: value.type, span };
}
