/**
 * Calls of other contracts. Any of them may fail, reply anything and force ether in. Under the lock the state stays as
 * it was. In a `#[reentrant]` handler the invariants are proved at the call, and are all that is known after it.
 */
import type { Span } from "../../diagnostics/span.ts";
import { isView } from "../../tree/declarations.ts";
import type { CallOption, ExprOf } from "../../tree/expressions.ts";
import { ADDRESS, BOOL, BYTES, TAGS, type Type, U256, UNBOUNDED, UNIT as UNIT_TYPE } from "../../tree/types.ts";
import { and, atMost, choose, equal, FALSE, implies, not, number, subtract, type Term, TRUE } from "../logic/terms.ts";
import { anyState, assumeInvariants, requireInvariants, startStretch } from "./actors.ts";
import { variant, zeroOf } from "./collections.ts";
import { run, runAll } from "./execute.ts";
import { assume, freshValue, type Machine, revertUnless, within } from "./machine.ts";
import { contentOf } from "./places.ts";
import { conforms } from "./refinements.ts";
import { merge, UNIT, type Value } from "./values.ts";

interface Call {
  readonly span: Span;
  readonly target: Term;
  readonly wei?: Term;
  readonly isStatic: boolean;
  readonly returns: Type;
  /** Whether the code goes on if it fails. */
  readonly catches: boolean;
  /** Its reply is bytes as they come. */
  readonly isRaw?: boolean;
}

/** The actor's own balance is still no less than `least`, if that is given. */
export function forgetBalances(m: Machine, least?: Term): void {
  const balance = freshValue(m, U256) as Term;
  m.store.set("balance", balance).set("accounts", freshValue(m, UNBOUNDED));
  if (least) assume(m, atMost(least, balance));
}

/** The handlers that ran meanwhile may have spent any of the ether. */
export function afterReentry(m: Machine): void {
  forgetBalances(m);
  anyState(m, (variable) => variable.kind !== "immutable");
  assumeInvariants(m);
  startStretch(m);
}

function callOut(m: Machine, call: Call): { succeeds: Term; reply: Value } {
  const { span, target, wei = number(0n), isStatic, returns, catches, isRaw = false } = call;
  const balance = contentOf(m, "balance") as Term;
  const affordable = atMost(wei, balance);
  const settled = m.rehearsal?.nextReply?.();
  const accepts = settled ? (settled.succeeds ? TRUE : FALSE) : (freshValue(m, BOOL) as Term);
  const reply = settled?.value ?? freshValue(m, returns);
  const succeeds = and(affordable, accepts);
  m.record.callsOut.push({ path: m.path, target, succeeds: accepts, isRaw, reply: { type: returns, value: reply } });
  const left = catches ? choose(affordable, subtract(balance, wei), balance) : subtract(balance, wei);

  if (!catches) revertUnless(m, affordable, span, "there may be too little ether for this call");
  if (m.reentrant && m.rules) {
    within(m, { store: new Map(m.store).set("balance", left) }, () => requireInvariants(m, "during this call", span));
  }
  if (!catches) revertUnless(m, accepts, span, "a call out may always fail");

  if (m.rehearsal) {
    assume(m, and(affordable, not(equal(target, m.environment.selfAddress))));
    m.store.set("balance", choose(succeeds, left, balance));
  } else if (!isStatic && !m.reentrant) {
    // A call that fails is rolled back, unless it is its reply that is refused: then the ether is gone.
    const takesAnyReply = isRaw || returns === UNIT_TYPE;
    forgetBalances(m, catches && takesAnyReply ? choose(succeeds, left, balance) : left);
  }
  if (m.reentrant && (isStatic || m.rehearsal)) startStretch(m);
  else if (m.reentrant) afterReentry(m);
  assume(m, implies(succeeds, conforms(m, reply, returns, { tested: true })));
  return { succeeds, reply };
}

function asResult(m: Machine, type: Type, { succeeds, reply }: { succeeds: Term; reply: Value }): Value {
  const why = m.rehearsal ? zeroOf(BYTES) : freshValue(m, BYTES);
  return merge(succeeds, variant(type, TAGS.Ok, [reply]), variant(type, TAGS.Err, [why]));
}

export function send(m: Machine, { span }: ExprOf<"builtin">, [target, wei]: readonly Term[]): Value {
  callOut(m, { span, target, wei, isStatic: false, returns: UNIT_TYPE, catches: false });
  return UNIT;
}

export function rawCall(m: Machine, { span, name, type }: ExprOf<"builtin">, [target, second]: readonly Term[]): Value {
  const isStatic = name === "staticCall";
  const wei = isStatic ? undefined : second;
  return asResult(m, type, callOut(m, { span, target, wei, isStatic, returns: BYTES, catches: true, isRaw: true }));
}

function runOptions(m: Machine, options: readonly CallOption[]): Term | undefined {
  const values = options.map((option) => run(m, option.value));
  return values[options.findLastIndex((option) => option.name === "value")] as Term | undefined;
}

export function message(m: Machine, expr: ExprOf<"message">): Value {
  const target = run(m, expr.target) as Term;
  const wei = runOptions(m, expr.options);
  runAll(m, expr.args);
  const { span, catches, message: sent } = expr;
  const outcome = callOut(m, { span, target, wei, isStatic: isView(sent), returns: sent.returns, catches });
  return catches ? asResult(m, expr.type, outcome) : outcome.reply;
}

export function spawn(m: Machine, expr: ExprOf<"spawn">): Value {
  runAll(m, expr.args);
  const wei = runOptions(m, expr.options);
  const target = freshValue(m, ADDRESS) as Term;
  assume(m, not(equal(target, number(0n))));
  callOut(m, { span: expr.span, target, wei, isStatic: false, returns: UNIT_TYPE, catches: false });
  return target;
}
