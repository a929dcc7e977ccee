/** The ways into an actor's code, each with what the world may be like when it starts. */
import type { Actor, EntryPoint, FunctionDecl, Part } from "../../tree/declarations.ts";
import { effectsOf } from "../../tree/effects.ts";
import { hasZero } from "../../tree/type-properties.ts";
import { ADDRESS, BYTES, type Type, U256, UNBOUNDED } from "../../tree/types.ts";
import { atMost, number, subtract, type Term } from "../logic/terms.ts";
import { anyState, assumeInvariants, requireInvariants, startStretch } from "./actors.ts";
import { provedClaims, runFunction } from "./calls.ts";
import { holds, stateIn } from "./claims.ts";
import { zeroOf } from "./collections.ts";
import { assume, copyOf, type Environment, freshValue, Machine, within } from "./machine.ts";
import { forgetBalances } from "./outside.ts";
import { contentOf } from "./places.ts";
import type { Named } from "./record.ts";
import { anyValue } from "./refinements.ts";
import { freshKey, unknownValue } from "./unknowns.ts";
import { UNIT, type Value } from "./values.ts";

export const ENVIRONMENT: Readonly<Record<keyof Environment, { name: string; type: Type }>> = {
  sender: { name: "msg.sender", type: ADDRESS },
  value: { name: "msg.value", type: U256 },
  data: { name: "msg.data", type: BYTES },
  timestamp: { name: "block.timestamp", type: U256 },
  number: { name: "block.number", type: U256 },
  chainId: { name: "block.chain_id", type: U256 },
  baseFee: { name: "block.base_fee", type: U256 },
  coinbase: { name: "block.coinbase", type: ADDRESS },
  prevrandao: { name: "block.prevrandao", type: U256 },
  selfAddress: { name: "self.address", type: ADDRESS },
};

export function anyEnvironment(): Environment {
  const entries = Object.entries(ENVIRONMENT).map(([key, { type }]) => [key, unknownValue(type, freshKey(), [])]);
  return Object.fromEntries(entries) as Environment;
}

export function newMachine(fn: FunctionDecl, actor = fn.actor): Machine {
  const m = new Machine(fn, anyEnvironment());
  m.actor = actor;
  m.store.set("balance", freshValue(m, U256)).set("accounts", freshValue(m, UNBOUNDED));
  return m;
}

/** Everything that a run starts from, in the source's words. */
function inputsOf(m: Machine, args: readonly Value[]): Record<"given" | "found", Named[]> {
  const parameters = args.map((value, index) => ({ ...m.root.fn.parameters[index], value }));
  const environment = Object.entries(ENVIRONMENT).map(([key, named]) => {
    return { ...named, value: m.environment[key as keyof Environment] };
  });
  const { fn } = m.root;
  const claims = [...fn.claims, ...(m.rules ?? []), ...(m.actor?.invariants ?? []).map(({ claim }) => claim)];
  const named = new Set([...effectsOf(fn).touched, ...claims.flatMap(({ condition }) => [...stateIn(condition)])]);
  const state = (m.actor?.state ?? [])
    .filter((variable) => named.has(variable))
    .map((variable) => ({
      name: variable.part ? `${variable.part.name}.${variable.name}` : variable.name,
      type: variable.type,
      value: contentOf(m, variable),
    }));
  const balance = { name: "self.balance", type: U256, value: contentOf(m, "balance") };
  return { given: [...parameters, ...environment], found: [...state, balance] };
}

export function anyArguments(m: Machine, fn: FunctionDecl): Value[] {
  return fn.parameters.map((parameter) =>
    anyValue(m, parameter.type, fn.kind !== "function" && fn.kind !== "predicate"),
  );
}

function enter(m: Machine, fn: FunctionDecl, args: readonly Value[]): Value {
  fn.parameters.forEach((parameter, index) => m.store.set(parameter, args[index]));
  startStretch(m);
  m.root = m.frame = { fn, loans: new Map(), entry: copyOf(m.store), proves: true };
  m.record.inputs = inputsOf(m, args);
  for (const claim of provedClaims(fn, "pre")) assume(m, holds(m, claim));
  return runFunction(m, args);
}

/** A helper is proved for any state and any arguments that meet its `#[pre]`. It can't count on the invariants. */
export function runHelper(m: Machine, fn: FunctionDecl, reentrant: boolean): Value {
  m.reentrant = reentrant;
  anyState(m);
  return enter(m, fn, anyArguments(m, fn));
}

export function setPayable(m: Machine, isPayable: boolean): void {
  if (!isPayable) m.environment = { ...m.environment, value: number(0n) };
}

export const isHosted = (part: Part | undefined): boolean =>
  part !== undefined && (part.hosted || isHosted(part.parent));

/** The balance already includes the message's value. */
export function deploy(m: Machine, actor: Actor, args: readonly Value[]): Value {
  for (const variable of actor.state) {
    // What has no zero is never read before it is set.
    m.store.set(variable, hasZero(variable.type) ? zeroOf(variable.type) : freshValue(m, variable.type));
  }
  anyState(m, (variable) => isHosted(variable.part));
  assumeInvariants(m, (invariant) => isHosted(invariant.part));
  m.rules = [];
  enter(m, actor.init, args);
  // How a host starts out is known only in the contracts that include the extension, which prove these themselves.
  const invariants = actor.invariants.filter(
    ({ claim }) => ![...stateIn(claim.condition)].some((it) => isHosted(it.part)),
  );
  const when = `when \`${actor.name}\` has been deployed`;
  within(m, { actor: { ...actor, invariants } }, () => requireInvariants(m, when, actor.init.nameSpan, false));
  return UNIT;
}

/** The balance already includes the message's value. */
export function handle(m: Machine, entry: EntryPoint, args: readonly Value[]): Value {
  const { handler } = entry;
  const { kinds } = effectsOf(handler);
  const closing = ["readsStorage", "writesStorage", "selfBalance", "staticCall", "consumingCall"] as const;
  m.open = !closing.some((effect) => kinds.has(effect));
  m.reentrant = entry.reentrant;
  m.rules = entry.rules;
  const result = enter(m, handler, args);
  requireInvariants(m, `when \`${handler.name}\` ends`, handler.nameSpan, false);
  return result;
}

export function runConstructor(m: Machine, actor: Actor): Value {
  setPayable(m, actor.initIsPayable);
  assume(m, atMost(m.environment.value, contentOf(m, "balance") as Term));
  return deploy(m, actor, anyArguments(m, actor.init));
}

export function runEntry(m: Machine, entry: EntryPoint): Value {
  setPayable(m, entry.message.mutability === "payable");
  anyState(m);
  const before = subtract(contentOf(m, "balance") as Term, m.environment.value);
  assume(m, atMost(number(0n), before));
  within(m, { store: copyOf(m.store).set("balance", before) }, () => assumeInvariants(m));
  return handle(m, entry, anyArguments(m, entry.handler));
}

/** Between messages, ether can be forced in and time passes. */
export function wait(m: Machine): Value {
  m.rules = [];
  startStretch(m);
  requireInvariants(m, "once ether is forced in or time passes, without any message");
  return UNIT;
}

export function runWaiting(m: Machine): Value {
  anyState(m);
  assumeInvariants(m);
  m.record.inputs = inputsOf(m, []);
  const grown = (term: Term): Term => {
    const later = freshValue(m, U256) as Term;
    assume(m, atMost(term, later));
    return later;
  };
  // The rest changes too: an invariant can see it through the ghost field of a function's result.
  const { selfAddress, timestamp, number: height } = m.environment;
  m.environment = { ...anyEnvironment(), selfAddress, timestamp: grown(timestamp), number: grown(height) };
  forgetBalances(m, contentOf(m, "balance") as Term);
  return wait(m);
}
