/** A `#[test] fn` becomes an actor of its own, with the test as its first entry point. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import { selectorOf, signatureOf } from "../../tree/abi.ts";
import type { Actor, EntryPoint, ErrorDecl, FunctionDecl } from "../../tree/declarations.ts";
import type { Expr } from "../../tree/expressions.ts";
import { BOOL, BYTES, fixedBytesType, STRING, UNIT } from "../../tree/types.ts";
import { requireAbiSafe } from "../types/abi-safety.ts";
import { type Attributes, documentationOf } from "../names/attributes.ts";
import { checkEntryBody, outputOf } from "./bodies.ts";
import { block, invalid, letBe, literal, read, revert, temporary, unit } from "../build.ts";
import { type Checker, report } from "../checker.ts";
import { complete } from "./completion.ts";
import { type Context, fail } from "../context.ts";
import { check } from "../expressions/expressions.ts";
import { checkFailure, unless } from "../expressions/failures.ts";
import { newFunction, resolveParameters, resolveReturnType } from "./functions.ts";
import { testHelpersOf } from "./test-helpers.ts";
import { callLibrary } from "./instances.ts";
import type { ItemMeaning, Scope } from "../items.ts";
import { checkEmit } from "../expressions/messages.ts";
import { checkOperands } from "../expressions/operands.ts";
import { checkBound } from "../types/resolve-type.ts";
import { inputsOf } from "../actors/signatures.ts";
import { erase, hasError } from "../types/type-relations.ts";

export function isInTest({ fn, scope }: Context): boolean {
  if (fn === undefined || fn.actor) return fn?.actor?.kind === "test";
  const isOfFile = scope.module.names.values.get(fn.name)?.name.span === fn.nameSpan;
  return isOfFile && testHelpersOf(scope.module.syntax).has(fn.name);
}

function entryFor(
  role: EntryPoint["role"],
  handler: FunctionDecl,
  inputs: EntryPoint["message"]["inputs"],
): EntryPoint {
  const { name, nameSpan: span } = handler;
  const message = { name, abiName: name, span, inputs, outputs: [], returns: UNIT, mutability: "payable" as const };
  return { role, message, handler, keepsState: true, reentrant: false, rules: [] };
}

function checkTest(checker: Checker, scope: Scope, syntax: ast.Fn, attributes: Attributes): void {
  const place = { span: syntax.span, nameSpan: syntax.name.span, returns: UNIT };
  const empty = (name: string, kind: FunctionDecl["kind"]): FunctionDecl =>
    newFunction({ ...place, name, kind, parameters: [], body: unit(syntax.name.span), actor });
  const members = {
    state: [],
    parts: [],
    entryPoints: [],
    invariants: [],
    events: [],
    errors: [],
    initIsPayable: false,
  };
  const about = { name: syntax.name.text, ...documentationOf(attributes) };
  const actor: Actor = {
    ...about,
    ...members,
    span: syntax.span,
    nameSpan: syntax.name.span,
    kind: "test",
    init: newFunction({ ...place, name: "init", kind: "constructor", parameters: [] }),
  };
  actor.init = empty("init", "constructor");

  const parameters = resolveParameters(checker, scope, syntax.parameters);
  const test = newFunction({ ...place, ...about, kind: "handler", parameters, actor });
  const replies = resolveReturnType(checker, scope, syntax) ?? UNIT;
  if (syntax.returnType && outputOf(replies) !== UNIT && !hasError(replies)) {
    report(checker, "type-mismatch", syntax.returnType.span, "a test returns nothing");
  }
  checker.pendingBodies.set(test, () =>
    checkEntryBody(checker, scope, test, { syntax: syntax.body, attributes, word: "return", replies }),
  );
  // The contracts under test may pay whoever calls them.
  actor.entryPoints.push(
    entryFor("selector", test, inputsOf(checker, parameters, syntax.parameters, "in")),
    entryFor("receive", empty("receive", "handler"), []),
  );
  for (const fn of [actor.init, ...actor.entryPoints.map((entry) => entry.handler)]) complete(checker, fn);
  checker.tests.push(actor);
}

export function declareTest(checker: Checker, scope: Scope, syntax: ast.Fn, attributes: Attributes): ItemMeaning {
  const other = attributes.all.find(({ name }) => name.text !== "test" && name.text !== "intent");
  const extra = syntax.typeParameters[0] ?? syntax.receiver;
  if (scope.instance) {
    report(checker, "syntax", syntax.name.span, "a test is a `fn` of its own", {
      help: "move it out of the actor, and `spawn` the actor in it",
    });
  } else if (other) {
    report(checker, "attribute-conflict", other.span, `\`#[${other.name.text}]\` has no meaning on a test`, {
      help: "narrow its inputs with refinements, and check its results with `assert!`",
    });
  } else if (extra) {
    report(checker, "syntax", extra.span, "a test has only plain parameters, whose values are generated");
  } else if (scope.module.origin === "source") {
    scope.module.chores.push(() => checkTest(checker, scope, syntax, attributes));
  }
  return { kind: "test" };
}

export function checkAssertEq(cx: Context, { args, span }: ast.MacroCall): Expr {
  const operands = checkOperands(cx, args[0], args[1], "==", span);
  if (operands === undefined) return invalid(span);
  const type = erase(operands[0].type);
  cx.pass.deferred.push(() => {
    checkBound(cx.checker, type, "Eq", span, "`assert_eq!`");
    requireAbiSafe(cx.checker, type, "out", span);
  });
  const [left, right] = [temporary("left", type, span), temporary("right", type, span)];
  const reasons = args.slice(2).map((reason) => check(cx, reason, STRING));
  const error: ErrorDecl = {
    name: "NotEqual",
    fields: [
      ...[left, right].map(({ name }) => ({ name, type })),
      ...reasons.map(() => ({ name: "why", type: STRING })),
    ],
    testOnly: true,
  };
  const equal: Expr = {
    kind: "binary",
    operator: "==",
    left: read(left, span),
    right: read(right, span),
    type: BOOL,
    span,
  };
  const failure = revert({ kind: "error", error, args: [read(left, span), read(right, span), ...reasons] }, span);
  return block([letBe(left, operands[0]), letBe(right, operands[1]), unless(equal, failure, span)], undefined, span);
}

function encodeError(signature: string, args: readonly Expr[], span: Span): Expr {
  const selector = literal(BigInt(selectorOf(signature)), fixedBytesType(4), span);
  const values: Expr[] = args.length > 0 ? [{ kind: "builtin", name: "abiEncode", args, type: BYTES, span }] : [];
  return { kind: "builtin", name: "abiEncodePacked", args: [selector, ...values], type: BYTES, span };
}

/** The data that `reverting` would revert with. */
function revertData(cx: Context, reverting: Expr): Expr {
  const { span } = reverting;
  if (reverting.kind === "invalid") return reverting;
  if (reverting.kind === "match") {
    return {
      ...reverting,
      arms: reverting.arms.map((arm) => ({ ...arm, body: revertData(cx, arm.body) })),
      type: BYTES,
    };
  }
  if (reverting.kind === "block" && reverting.result)
    return block(reverting.statements, revertData(cx, reverting.result), span);
  const failure = reverting.kind === "revert" ? reverting.failure : undefined;
  // The runner can then name an error that was expected, even if nothing raises it.
  if (failure?.kind === "error" && isInTest(cx)) cx.fn?.actor?.errors.push(failure.error);
  if (failure?.kind === "raw") return failure.data;
  if (failure?.kind === "error")
    return encodeError(signatureOf(failure.error.name, failure.error.fields), failure.args, span);
  if (failure?.kind === "message")
    return encodeError(signatureOf("Error", [{ name: "", type: STRING }]), [failure.text], span);
  return literal(new Uint8Array(), BYTES, span);
}

export function checkExpectRevert(cx: Context, { args, span }: ast.MacroCall): Expr {
  if (args.length === 0) return callLibrary(cx.checker, "test", "expect_revert", [], [], span);
  return callLibrary(
    cx.checker,
    "test",
    "expect_revert_data",
    [],
    [revertData(cx, checkFailure(cx, args[0], span))],
    span,
  );
}

export function checkExpectEmit(cx: Context, { args: [event], span }: ast.MacroCall): Expr {
  if (event.kind !== "call" || event.callee.kind !== "path") {
    return fail(cx, "type-mismatch", event.span, "expected an event with its values", {
      help: "write `expect_emit!(Contract::Event(values))`",
    });
  }
  const emit = checkEmit(cx, { kind: "emit", event: event.callee, args: event.args, span });
  if (emit.kind !== "emit") return emit;
  // The values come first, since computing them may send messages that emit events of their own.
  const values = emit.args.map((arg) => temporary("value", arg.type, span));
  const statements = [
    ...values.map((local, index) => letBe(local, emit.args[index])),
    callLibrary(cx.checker, "test", "expect_next_log", [], [], span),
    { ...emit, args: values.map((local) => read(local, span)) },
  ];
  return block(statements, undefined, span);
}
