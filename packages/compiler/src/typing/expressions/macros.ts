/** `verify!`, `revert!`, `assert!` and `print!`. Those of tests are with the tests. */
import type * as ast from "../../syntax/ast.ts";
import { PANIC } from "../../tree/declarations.ts";
import type { Expr } from "../../tree/expressions.ts";
import { representation } from "../../tree/type-structure.ts";
import { ADDRESS, BOOL, intType, STRING, UNIT } from "../../tree/types.ts";
import { block, convert, invalid, revert, text, unit } from "../build.ts";
import { plural } from "../checker.ts";
import { checkClaim } from "../claims/claims.ts";
import { type Context, fail, requireRealCode } from "../context.ts";
import { requireEffects } from "../claims/effect-rules.ts";
import { check, infer } from "./expressions.ts";
import { checkFailure, unless } from "./failures.ts";
import { callLibrary } from "../functions/instances.ts";
import { reportUnknown } from "../names/names.ts";
import { checkBound } from "../types/resolve-type.ts";
import { isLibraryPath } from "../../library-path.ts";
import { checkAssertEq, checkExpectEmit, checkExpectRevert, isInTest } from "../functions/tests.ts";
import { erase, hasError } from "../types/type-relations.ts";

interface Macro {
  /** How many arguments it takes, at least and at most. */
  readonly arity: readonly [number, number];
  readonly form: string;
  /** What makes it real code, if anything does. */
  readonly action?: string;
  readonly check: (cx: Context, syntax: ast.MacroCall) => Expr;
}

function checkVerify(cx: Context, { args, span }: ast.MacroCall): Expr {
  return unless(check(cx, args[0], BOOL), checkFailure(cx, args[1], span), span);
}

function checkAssert(cx: Context, syntax: ast.MacroCall): Expr {
  const { args, span } = syntax;
  if (isInTest(cx) && cx.mode === "code") {
    if (args.length > 1) return checkVerify(cx, syntax);
    return unless(check(cx, args[0], BOOL), revert({ kind: "panic", code: PANIC.assertion }, span), span);
  }
  if (args.length > 1) {
    return fail(cx, "invalid-claim", args[1].span, "`assert!` is proved, so it never fails and takes no reason", {
      help: "write `verify!(condition, reason)` to test it at run time",
    });
  }
  return { kind: "assert", claim: checkClaim(cx, "assert", args[0], false), type: UNIT, span };
}

function show({ checker }: Context, value: Expr): Expr {
  const shape = representation(value.type);
  const plain = convert("retype", value, shape);
  const call = (name: string, argument: Expr): Expr => callLibrary(checker, "text", name, [], [argument], value.span);
  if (shape === STRING) return plain;
  if (shape === ADDRESS) return call("checksum_address", plain);
  if (shape.kind === "int")
    return call(shape.signed ? "signed_decimal" : "decimal", convert("widen", plain, intType(256, shape.signed)));
  return callLibrary(checker, "json", "to_string", [erase(value.type)], [value], value.span);
}

/** Each `{}` stands for the next value. Values that are left over follow the text. */
function checkPrint(cx: Context, { args, span }: ast.MacroCall): Expr {
  const [first] = args;
  const pieces = first.kind === "string" ? first.value.split("{}") : [""];
  const values = (first.kind === "string" ? args.slice(1) : args).map((arg) => infer(cx, arg));
  if (values.length < pieces.length - 1) {
    return fail(
      cx,
      "type-mismatch",
      first.span,
      `this text has ${plural(pieces.length - 1, "`{}`")}, but ${plural(values.length, "value")} to show`,
    );
  }
  if (values.some((value) => hasError(value.type))) return invalid(span);
  for (const value of values)
    cx.pass.deferred.push(() => checkBound(cx.checker, value.type, "Copy", value.span, "`print!`"));
  cx.pass.deferred.push(() => requireEffects(cx.checker, block(values, undefined, span), "print"));
  if (!cx.checker.keepsPrints) return unit(span);
  const parts = values.flatMap((value, index) => {
    const isFirstOfAll = index === 0 && pieces[0] === "";
    return index + 1 < pieces.length
      ? [show(cx, value), text(pieces[index + 1], span)]
      : [text(isFirstOfAll ? "" : " ", span), show(cx, value)];
  });
  const line = parts.reduce(
    (left, right) => ({ kind: "builtin", name: "concat", args: [left, right], type: STRING, span }),
    text(pieces[0], span),
  );
  return { kind: "builtin", name: "print", args: [line], type: UNIT, span };
}

const MACROS = new Map<string, Macro>(
  Object.entries({
    verify: { arity: [1, 2], form: "condition, reason", action: "revert", check: checkVerify },
    revert: {
      arity: [0, 1],
      form: "reason",
      action: "revert",
      check: (cx, { args, span }) => checkFailure(cx, args[0], span),
    },
    assert: { arity: [1, 2], form: "claim", check: checkAssert },
    print: { arity: [1, 32], form: '"text {}", value', action: "print", check: checkPrint },
    assert_eq: {
      arity: [2, 3],
      form: "left, right",
      action: "revert",
      check: (cx, syntax) => checkAssertEq(cx, syntax),
    },
    expect_revert: {
      arity: [0, 1],
      form: "reason",
      action: "call",
      check: (cx, syntax) => checkExpectRevert(cx, syntax),
    },
    expect_emit: {
      arity: [1, 1],
      form: "Event(values)",
      action: "call",
      check: (cx, syntax) => checkExpectEmit(cx, syntax),
    },
  } satisfies Record<string, Macro>),
);

export function checkMacro(cx: Context, syntax: ast.MacroCall): Expr {
  const { name, args, span } = syntax;
  if (name.text === "fail_unwrap" && isLibraryPath(span.file.path))
    return revert({ kind: "panic", code: PANIC.assertion }, span);
  const macro = MACROS.get(name.text);
  if (macro === undefined) {
    reportUnknown(cx.pass, name, "no macro", MACROS.keys());
    return invalid(span);
  }
  if (args.length < macro.arity[0] || args.length > macro.arity[1]) {
    return fail(cx, "type-mismatch", span, `\`${name.text}!\` can't take ${plural(args.length, "argument")}`, {
      help: `write \`${name.text}!(${macro.form})\``,
    });
  }
  return macro.action && !requireRealCode(cx, span, macro.action) ? invalid(span) : macro.check(cx, syntax);
}
