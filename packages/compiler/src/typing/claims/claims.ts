/** `#[pre]`, `#[post]`, `#[succeeds_if]`, `#[invariant]` and `assert!`: those that are proved, and those that run. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Claim, FunctionDecl } from "../../tree/declarations.ts";
import type { Expr, Local } from "../../tree/expressions.ts";
import { ownershipOf } from "../../tree/type-properties.ts";
import { BOOL, TAGS, type Type, UNIT } from "../../tree/types.ts";
import { type Attributes, isWord } from "../names/attributes.ts";
import { block, letBe, not, read, temporary, variant } from "../build.ts";
import { hasErrors, once } from "../checker.ts";
import { bind, type ClaimContext, type Context, fail, findBinding, nested, newPass } from "../context.ts";
import { requireEffects } from "./effect-rules.ts";
import { check } from "../expressions/expressions.ts";
import { checkFailure, unless } from "../expressions/failures.ts";
import { asPrelude } from "../types/prelude.ts";
import { copyExpr } from "../rewrite.ts";
import { takeSnapshot } from "./specs.ts";

export function checkClaim(cx: Context, kind: Claim["kind"], syntax: ast.Expr, runtime: boolean): Claim {
  const claim: ClaimContext = {
    allowsOld: kind !== "pre" && kind !== "succeeds_if",
    locals: new Set(),
    usesOld: false,
  };
  const inner = nested(cx, { mode: runtime ? "code" : "spec", claim, exit: undefined, loop: undefined });
  const condition = check(inner, syntax, BOOL);
  cx.pass.deferred.push(() => requireEffects(cx.checker, condition, runtime ? "runtime" : "spec"));
  return { kind, condition, span: syntax.span, runtime, usesOld: claim.usesOld };
}

export function isRuntime(attribute: ast.Attribute): boolean {
  return isWord(attribute.args[1]?.value, "runtime");
}

export function checkInvariants(cx: Context, attributes: Attributes): Claim[] {
  const written = attributes.all.filter((attribute) => attribute.name.text === "invariant");
  return written.map((attribute) => checkClaim(cx, "invariant", attribute.args[0].value, isRuntime(attribute)));
}

export const checkNode = (claim: Claim): Expr => ({ kind: "check", claim, type: UNIT, span: claim.span });

/** Runs `before`, then `body`, then `after` whichever way the body ends. `after` may read `result`. */
export function surround(before: readonly Expr[], body: Expr, result: Local, after: readonly Expr[]): Expr {
  const { span } = body;
  if (after.length === 0) return before.length === 0 ? body : block(before, body, span);
  const scope: Expr = { kind: "returnScope", body, type: result.type, span };
  return block([...before, letBe(result, scope), ...after], read(result, span), span);
}

/** A claim that runs on exit sees the parameters as they were, so those that may change or move are copied. */
function withEntryValues(cx: Context, fn: FunctionDecl): Context {
  const inner = nested(cx);
  for (const parameter of fn.parameters) {
    const { mode, span } = parameter;
    const mayChange = parameter.mutable || mode === "own" || ownershipOf(parameter.type) !== "plain";
    if (!mayChange || mode === "borrow" || mode === "borrowMut") continue;
    const copy = once(() => takeSnapshot(cx, read(parameter, span)));
    const expand = (_: Context, use: Span): Expr => {
      cx.pass.unread.delete(parameter);
      return read(copy(), use);
    };
    bind(inner, parameter.name, { kind: "macro", expand });
  }
  return inner;
}

/** In a handler that replies a `Result`, `result` is the value inside `Ok`, unless the claim treats it as the whole. */
function checkPost(cx: Context, attribute: ast.Attribute, result: Local, replies: Type): Claim {
  // Where there is no value to speak of, the word is left to a parameter or a state variable that has it.
  const isTaken = findBinding(cx, "result") ?? cx.scope.instance?.names.values.get("result");
  if (replies === UNIT && isTaken) return checkClaim(cx, "post", attribute.args[0].value, isRuntime(attribute));
  const attempt = (outer: Context, isWhole: boolean): Claim => {
    const inner = nested(outer);
    const expand = (_: Context, span: Span): Expr =>
      isWhole ? variant(replies, TAGS.Ok, [read(result, span)], span) : read(result, span);
    bind(inner, "result", { kind: "macro", expand });
    return checkClaim(inner, "post", attribute.args[0].value, isRuntime(attribute));
  };
  const works = (isWhole: boolean): boolean => {
    const pass = newPass(new Map(cx.pass.solutions));
    attempt({ ...cx, pass }, isWhole);
    return !hasErrors(pass);
  };
  return attempt(
    cx,
    replies !== result.type && asPrelude(replies, "Result") !== undefined && !works(false) && works(true),
  );
}

/** At run time, "if it held on entry, it holds on exit". */
function ifHeldOnEntry(cx: Context, claim: Claim): Claim {
  const { span } = claim;
  const held = read(takeSnapshot(cx, copyExpr(claim.condition, {})), span);
  return {
    ...claim,
    condition: { kind: "logical", operator: "||", left: not(held), right: claim.condition, type: BOOL, span },
  };
}

function checkPre(cx: Context, fn: FunctionDecl, attribute: ast.Attribute, onEntry: Expr[]): Claim {
  const [condition, reason] = attribute.args.map((arg): ast.Expr | undefined => arg.value) as [ast.Expr, ast.Expr?];
  const runs = fn.kind !== "function";
  const claim = checkClaim(cx, "pre", condition, runs);
  if (runs) {
    const failure = checkFailure(cx, reason && !isWord(reason, "runtime") ? reason : undefined, attribute.span);
    onEntry.push(unless(copyExpr(claim.condition, {}), failure, attribute.span));
  } else if (reason) {
    fail(cx, "invalid-claim", reason.span, "a `fn`'s `#[pre]` is proved at every call, so it never fails at run time", {
      help: "remove this, or test the condition with `verify!` in the body",
    });
  }
  return claim;
}

/** Sets `fn.claims`, and gives the body with the code of those that run. */
export function withClaims(
  cx: Context,
  fn: FunctionDecl,
  attributes: Attributes,
  body: Expr,
  replies = fn.returns,
): Expr {
  const onEntry: Expr[] = [];
  const result = temporary("result", fn.returns, fn.nameSpan);
  const onExit = once(() => withEntryValues(cx, fn));
  fn.claims = attributes.all.flatMap((attribute): Claim[] => {
    const runtime = isRuntime(attribute);
    switch (attribute.name.text) {
      case "pre":
        return [checkPre(cx, fn, attribute, onEntry)];
      case "post":
        return [checkPost(runtime ? onExit() : cx, attribute, runtime ? result : fn.result, replies)];
      case "succeeds_if":
        return [checkClaim(cx, "succeeds_if", attribute.args[0].value, false)];
      case "invariant": {
        const claim = checkClaim(runtime ? onExit() : cx, "invariant", attribute.args[0].value, runtime);
        return [runtime && !claim.usesOld ? ifHeldOnEntry(cx, claim) : claim];
      }
      default:
        return [];
    }
  });
  const checks = fn.claims.filter((claim) => claim.runtime && claim.kind !== "pre").map(checkNode);
  return surround([...onEntry, ...cx.pass.snapshots], body, result, checks);
}
