/** Finds messages that lead from deployment to a failure, and has them replayed on the compiled contract. */
import type { Actor, Program } from "../../tree/declarations.ts";
import { withinWork } from "../logic/scope.ts";
import { reachableFrom } from "../model/call-graph.ts";
import { isHosted } from "../model/entries.ts";
import type { Obligation } from "../model/record.ts";
import type { Task } from "../plan.ts";
import type { Z3Access } from "../solver/decide.ts";
import type { Reader } from "./concrete.ts";
import { type Counterexample, tell, tellSequence, wordsFor } from "./counterexample.ts";
import type { Replay, Transaction } from "./scenario.ts";
import { findSequence, predict, toTransaction } from "./search.ts";

/** An actor in which a failure might show, and the last steps that could get to it. */
export interface Target {
  readonly actor: Actor;
  readonly last: readonly Transaction["action"][];
}

const WORK = 400_000;

export function targetOf({ actors }: Program, { kind, actor, entry, fn }: Task): Target | undefined {
  const deployable = actors.filter((it) => it.kind !== "test" && !it.parts.some(isHosted));
  if (kind !== "helper") {
    return actor && deployable.includes(actor)
      ? { actor, last: [entry ?? (kind === "waiting" ? "wait" : "deploy")] }
      : undefined;
  }
  for (const user of deployable) {
    const entries = user.entryPoints.filter(({ handler }) => reachableFrom([handler]).has(fn));
    const last = [...(reachableFrom([user.init]).has(fn) ? ["deploy" as const] : []), ...entries];
    if (last.length > 0) return { actor: user, last };
  }
  return undefined;
}

export async function confirm(
  { actor, last }: Target,
  topicKey: string,
  access: Z3Access,
  replay: Replay,
): Promise<(Counterexample & { readonly obligation: Obligation }) | undefined> {
  const finding = await findSequence(actor, topicKey, last, access);
  if (finding === undefined) return undefined;
  const { terms, model, moves, obligation } = finding;
  const told = withinWork(terms, WORK, () => {
    const { action, args, inputs, environment } = moves[moves.length - 1];
    // The sequence tells the rest of the environment, and how the state came about.
    const given = inputs.given.filter((it, index) => index < args.length || it.value === environment.sender);
    const shown = { given: action === "wait" ? [] : given, found: [] };
    const words = wordsFor(model, shown, obligation);
    const sequence = tellSequence(words, actor, moves);
    const reader: Reader = { number: (term) => model.valueOf(term), bytes: (text) => words.bytes(text) };
    const transactions = moves.map((move) => toTransaction(reader, model, actor, move));
    const [address, chainId] = [environment.selfAddress, environment.chainId].map((term) => model.valueOf(term));
    return { sequence, example: tell(words, shown, obligation), transactions, address, chainId };
  });
  if (told === undefined) return undefined;
  const { sequence, example, transactions, address, chainId } = told;
  if (!transactions.every((transaction) => transaction !== undefined)) return undefined;
  const scenario = predict({ actor, address, chainId, transactions }, topicKey);
  if (scenario === undefined || !(await replay(scenario))) return undefined;
  return { ...example, obligation, lines: [...example.lines, `confirmed on the compiled bytecode:\n${sequence}`] };
}
