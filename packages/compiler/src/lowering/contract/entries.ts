/** An actor's ways in: each decodes its arguments, runs the handler's body in place, and encodes what that replies. */
import type { Span } from "../../diagnostics/span.ts";
import { type Entry, Fn, MALFORMED, NO_DATA, type Program } from "../../ir/index.ts";
import type { Actor, EntryPoint, FunctionDecl } from "../../tree/declarations.ts";
import { decodeCalldata, decodeCopy, minimumSize } from "../abi/decode.ts";
import { requireRefinements } from "../abi/refinements.ts";
import { lower } from "../code/expressions.ts";
import { messageSelector } from "../code/messages.ts";
import { reply } from "../code/output.ts";
import { path, Scope } from "../code/scope.ts";
import { copyRange, fetch, membersOf } from "../data/access.ts";
import { wholeCalldata } from "../data/bytes.ts";
import type { Datum } from "../data/datum.ts";
import { tupleShape } from "../data/shape.ts";
import { Emitter } from "../emitter.ts";
import { Findings, type LoweringOptions, Unit } from "../unit.ts";
import { type Locking, lockingOf, refuseIfBusy, releaseLock, staysOpen } from "./lock.ts";
import { State } from "./state.ts";

export interface Lowered {
  readonly program: Program;
  readonly state: State;
  readonly findings: Findings;
}

function emitterFor(unit: Unit, name: string, span: Span): Emitter {
  return new Emitter(unit, new Fn(unit.uniqueName(name), 0, 0, span), span);
}

function run(b: Emitter, fn: FunctionDecl, given: readonly Datum[], locking: Locking, exit: (it: Datum) => void): void {
  const scope = new Scope(b, fn, locking, exit);
  const args = given.map((datum) => fetch(b, datum));
  fn.parameters.forEach((parameter, index) => {
    b.span = parameter.span;
    requireRefinements(b, args[index], parameter.type);
  });
  b.span = fn.nameSpan;
  fn.parameters.forEach((parameter, index) => scope.bind(parameter, args[index], 0));
  path(() => exit(lower(scope, fn.body)));
}

function handle(b: Emitter, entry: EntryPoint, decode: () => readonly Datum[]): void {
  b.span = entry.handler.nameSpan;
  const args = decode();
  if (b.unit.hasLock && !staysOpen(entry)) refuseIfBusy(b);
  const locking = lockingOf(entry);
  run(b, entry.handler, args, locking, (datum) => {
    releaseLock(b, locking);
    reply(b, entry, datum);
  });
}

function lowerHandler(unit: Unit, entry: EntryPoint): Entry {
  const { message, handler } = entry;
  const b = emitterFor(unit, message.name, handler.nameSpan);
  const inputs = tupleShape(handler.parameters);
  const size = 4 + minimumSize(b, inputs);
  handle(b, entry, () => membersOf(b, decodeCalldata(b, inputs)));
  const payable = message.mutability === "payable";
  return { selector: messageSelector(message), fn: b.finish(), payable, minimumSize: size };
}

/** Empty calldata is for `receive`, and whatever else no selector matches is for `fallback`. */
function lowerDefaults(unit: Unit, entries: readonly EntryPoint[]): Fn | undefined {
  const [receive, fallback] = ["receive", "fallback"].map((role) => entries.find((entry) => entry.role === role));
  const first = fallback ?? receive;
  if (first === undefined) return undefined;
  const b = emitterFor(unit, first.message.name, first.handler.nameSpan);
  const isEmpty = b.op("iszero", b.op("calldatasize"));
  if (fallback === undefined) b.guard(isEmpty, NO_DATA);
  else if (receive) b.if(isEmpty, () => handle(b, receive, () => []));
  b.span = first.handler.nameSpan;
  if (first.message.mutability !== "payable") b.forbid(b.op("callvalue"), NO_DATA);
  handle(b, first, () => first.handler.parameters.map(() => wholeCalldata(b)));
  return b.finish();
}

function lowerConstructor(unit: Unit, { init, initIsPayable }: Actor): Fn {
  const b = emitterFor(unit, "constructor", init.nameSpan);
  if (!initIsPayable) b.forbid(b.op("callvalue"), MALFORMED);
  const size = b.op("sub", b.op("codesize"), b.codeEnd());
  const args = decodeCopy(b, tupleShape(init.parameters), size, (to, count) =>
    copyRange(b, to, "code", b.codeEnd(), count),
  );
  // There is no code to come back to yet, so it takes no lock. All of its exits share one copy of the deployment.
  const done = b.block();
  run(b, init, membersOf(b, args), "never", () => b.jump(done));
  b.enter(done);
  b.span = init.nameSpan;
  unit.state.deploy(b);
  return b.finish();
}

export function lowerActor(actor: Actor, options: LoweringOptions): Lowered {
  const shared = { options, state: new State(actor), findings: new Findings() };
  const unit = new Unit({
    ...shared,
    isConstructor: false,
    hasLock: actor.entryPoints.some((entry) => lockingOf(entry) !== "never"),
  });
  const entries = actor.entryPoints.filter(({ role }) => role === "selector").map((entry) => lowerHandler(unit, entry));
  const runtime = { entries, fallback: lowerDefaults(unit, actor.entryPoints) };
  const init = lowerConstructor(new Unit({ ...shared, isConstructor: true, hasLock: false }), actor);
  return { ...shared, program: { runtime, init, immutables: shared.state.immutables } };
}
