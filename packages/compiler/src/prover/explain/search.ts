/**
 * Looks for the shortest sequence of messages, from deployment, that breaks a claim. The sequence is first run with
 * unknown senders, arguments and handlers, and Z3 fills them in. It is then run again on those values alone, where
 * nothing is left to the solver, and it must break the claim there too. That run says what the bytecode should do.
 */
import type { TypedValue } from "../../evaluate/abi-encode.ts";
import type { Actor, EntryPoint } from "../../tree/declarations.ts";
import { type Type, U256 } from "../../tree/types.ts";
import { prepareQuery } from "../logic/query.ts";
import { TermScope, withinWork } from "../logic/scope.ts";
import { add, all, and, any, atMost, equal, equals, FALSE, not, number, type Term } from "../logic/terms.ts";
import { anyArguments, anyEnvironment, deploy, handle, newMachine, setPayable, wait } from "../model/entries.ts";
import { footprintOfCall } from "../model/footprints.ts";
import { assume, attempt, branch, type Environment, freshValue, join, type Machine } from "../model/machine.ts";
import { conditionOf, extend } from "../model/paths.ts";
import { contentOf } from "../model/places.ts";
import type { CallOut, Obligation, RunRecord } from "../model/record.ts";
import { fits } from "../model/unknowns.ts";
import { UNIT, type Value } from "../model/values.ts";
import { decide, type Z3Access } from "../solver/decide.ts";
import { solveLinear } from "../solver/linear.ts";
import type { Model } from "../solver/model.ts";
import { CONSTANTS, fromPlain, observeState, type Reader, toPlain } from "./concrete.ts";
import type { Scenario, Transaction } from "./scenario.ts";

type Action = Transaction["action"];

/** One of the things that a step of the sequence may do. */
export interface Move {
  readonly action: Action;
  readonly chosen: Term;
  readonly args: readonly Value[];
  readonly environment: Environment;
  readonly gift: Term;
  readonly inputs: RunRecord["inputs"];
  readonly callsOut: readonly CallOut[];
}

export interface Finding {
  readonly terms: TermScope;
  readonly model: Model;
  readonly moves: readonly Move[];
  readonly obligation: Obligation;
}

/** Messages before the one that breaks the claim. */
export const MOST_MESSAGES_BEFORE = 3;
const ROUNDS_OF_A_LOOP = 3;
const WORK = 400_000;
const WORK_BEFORE_Z3 = 30_000;
const MOST_PRODUCTS = 60;
const LATEST = (1n << 62n) - 1n;

const functionOf = (actor: Actor, action: Action): Actor["init"] =>
  typeof action === "string" ? actor.init : action.handler;

function act(m: Machine, actor: Actor, action: Action, args: readonly Value[], gift: Term): Value {
  const balance = add(contentOf(m, "balance") as Term, gift, m.environment.value);
  assume(m, fits(balance, U256));
  m.store.set("balance", balance);
  if (action === "wait") return wait(m);
  return action === "deploy" ? deploy(m, actor, args) : handle(m, action, args);
}

function startMachine(actor: Actor, rehearsal: Machine["rehearsal"]): Machine {
  const m = newMachine(actor.init, actor);
  m.rehearsal = rehearsal;
  m.store.set("balance", number(0n));
  return m;
}

/** Runs one of `actions`, without saying which. */
function anyStep(m: Machine, actor: Actor, actions: readonly Action[]): Move[] {
  const { chainId, selfAddress, timestamp, number: height } = m.environment;
  const environment = { ...anyEnvironment(), chainId, selfAddress };
  const later = (before: Term, now: Term): Term => and(atMost(before, now), atMost(now, number(LATEST)));
  assume(m, and(later(timestamp, environment.timestamp), later(height, environment.number)));
  assume(m, and(not(equal(environment.sender, selfAddress)), atMost(number(1n << 16n), selfAddress)));
  const [choice, gift] = [freshValue(m, U256), freshValue(m, U256)] as Term[];
  const moves: Move[] = [];
  const outcomes = actions.flatMap((action, index) => {
    const chosen = equals(choice, BigInt(index));
    return branch(m, chosen, () => {
      m.environment = environment;
      setPayable(
        m,
        action === "deploy" ? actor.initIsPayable : action !== "wait" && action.message.mutability === "payable",
      );
      const args = action === "wait" ? [] : anyArguments(m, functionOf(actor, action));
      const before = m.record.callsOut.length;
      try {
        act(m, actor, action, args, gift);
        return UNIT;
      } finally {
        const { inputs, callsOut } = m.record;
        moves.push({
          action,
          chosen,
          args,
          environment: m.environment,
          gift,
          inputs,
          callsOut: callsOut.slice(before),
        });
      }
    });
  });
  if (outcomes.length > 0) join(m, outcomes);
  else m.path = extend(m.path, FALSE);
  return moves;
}

const isBroken = ({ path, goal }: Obligation): Term => and(conditionOf(path), not(goal));

/** `last` is what the step that breaks the claim may do. */
export async function findSequence(
  actor: Actor,
  topicKey: string,
  last: readonly Action[],
  access: Z3Access,
): Promise<Finding | undefined> {
  const changing = actor.entryPoints.filter(({ handler, message }: EntryPoint) => {
    const { changes, pays } = footprintOfCall(handler);
    return changes.size > 0 || pays || message.mutability === "payable";
  });
  const after = last.filter((action) => action !== "deploy");
  const lengths = after.length === 0 ? 0 : changing.length === 0 ? 1 : MOST_MESSAGES_BEFORE + 1;
  const plans = Array.from({ length: lengths }, (_, count): (readonly Action[])[] => [
    ["deploy"],
    ...Array.from({ length: count }, () => changing),
    after,
  ]);
  for (const plan of last.includes("deploy") ? [[["deploy"] as const], ...plans] : plans) {
    const terms = new TermScope();
    const rehearsed = withinWork(terms, WORK, () => {
      const m = startMachine(actor, { topicKey, rounds: ROUNDS_OF_A_LOOP });
      const steps = plan.map((actions) => {
        m.record.obligations.length = 0;
        return m.path.holds === FALSE ? [] : anyStep(m, actor, actions);
      });
      const { obligations, callsOut } = m.record;
      // The plainest story has no forced ether, no call that fails, and a last message that does not revert.
      const noGifts = steps.flatMap((moves) => moves.slice(0, 1).map(({ gift }) => equals(gift, 0n)));
      const wishes = [...noGifts, all(callsOut.map((call) => call.succeeds)), conditionOf(m.path)];
      return { steps, obligations, wishes, breaks: any(obligations.map(isBroken)) };
    });
    if (rehearsed === undefined) return undefined;
    const { steps, obligations, wishes, breaks } = rehearsed;
    if (withinWork(terms, WORK_BEFORE_Z3, () => solveLinear(prepareQuery([breaks]).formulas)) === "refuted") continue;
    const decision = await decide(terms, access, () => [breaks], {
      wishes,
      triesOnce: true,
      mostProducts: MOST_PRODUCTS,
    });
    if (decision.status === "refuted") continue;
    if (decision.status !== "model") return undefined;
    const { model } = decision;
    return withinWork(terms, WORK, () => {
      const obligation = obligations.find((it) => model.isTrue(isBroken(it)));
      const moves = steps.flatMap((step) => step.filter((move) => model.isTrue(move.chosen)));
      return obligation && moves.length === steps.length ? { terms, model, moves, obligation } : undefined;
    });
  }
  return undefined;
}

/** Gives nothing if a value is too large to send. */
export function toTransaction(reader: Reader, model: Model, actor: Actor, move: Move): Transaction | undefined {
  const typed = (value: Value, type: Type): TypedValue => [toPlain(reader, value, type) as TypedValue[0], type];
  const { action, environment } = move;
  const args = move.args.map((value, index) => typed(value, functionOf(actor, action).parameters[index].type));
  const answers = move.callsOut
    .filter((call) => model.isTrue(conditionOf(call.path)))
    .map(({ target, succeeds, reply, isRaw }) => ({
      target: model.valueOf(target),
      succeeds: model.isTrue(succeeds),
      reply: typed(reply.value, reply.type),
      isRaw,
    }));
  if ([...args, ...answers.map((answer) => answer.reply)].some(([plain]) => plain === undefined)) return undefined;
  const [sender, value, gift] = [environment.sender, environment.value, move.gift].map((term) => model.valueOf(term));
  const names = ["timestamp", "number", "baseFee", "coinbase", "prevrandao"] as const;
  const block = Object.fromEntries(
    names.map((name) => [name, model.valueOf(environment[name])]),
  ) as Transaction["block"];
  return { action, args, sender, value, gift, block, answers };
}

/** Runs the transactions on constants. Gives nothing unless the last of them is sure to break the claim. */
export function predict(opening: Omit<Scenario, "ending">, topicKey: string): Scenario | undefined {
  const { actor, address, chainId, transactions } = opening;
  return withinWork(new TermScope(), WORK, () => {
    let answers: Transaction["answers"][number][] = [];
    const nextReply = (): { succeeds: boolean; value: Value } | undefined => {
      const answer = answers.shift();
      return answer && { succeeds: answer.succeeds, value: fromPlain(...answer.reply) };
    };
    const m = startMachine(actor, { topicKey, rounds: ROUNDS_OF_A_LOOP, nextReply });
    let result: Value | undefined = UNIT;
    for (const { action, args, sender, value, gift, block, answers: scripted } of transactions) {
      if (result === undefined) return undefined;
      const words = Object.entries({ ...block, sender, value, chainId, selfAddress: address });
      m.environment = { ...anyEnvironment(), ...Object.fromEntries(words.map(([name, word]) => [name, number(word)])) };
      m.record.obligations.length = 0;
      answers = [...scripted];
      const values = args.map(([plain, type]) => fromPlain(plain, type));
      result = attempt(m, () => act(m, actor, action, values, number(gift))).at(0)?.value;
    }
    const isKept = not(any(m.record.obligations.map(isBroken)));
    if (solveLinear(prepareQuery([isKept]).formulas) !== "refuted") return undefined;
    if (result === undefined) return opening;
    const { action } = transactions[transactions.length - 1];
    const returns = typeof action === "string" || action.role !== "selector" ? undefined : action.handler.returns;
    const reply = returns && toPlain(CONSTANTS, result, returns);
    const balance = CONSTANTS.number(contentOf(m, "balance") as Term);
    if (balance === undefined) return undefined;
    return {
      ...opening,
      ending: { reply: returns && reply !== undefined ? [reply, returns] : undefined, balance, state: observeState(m) },
    };
  });
}
