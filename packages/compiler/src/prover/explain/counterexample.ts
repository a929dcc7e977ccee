/** Tells a counterexample: what came in, what the state was, and what the parts of the claim come to. */
import type { Label } from "../../diagnostics/problem.ts";
import type { Actor } from "../../tree/declarations.ts";
import { representation } from "../../tree/type-structure.ts";
import { U256 } from "../../tree/types.ts";
import { equal, type Term } from "../logic/terms.ts";
import { ENVIRONMENT } from "../model/entries.ts";
import { choicesOf } from "../model/paths.ts";
import type { Named, Obligation, RunRecord } from "../model/record.ts";
import { isTerm } from "../model/values.ts";
import type { Model } from "../solver/model.ts";
import type { Move } from "./search.ts";
import { Words } from "./words.ts";

export interface Counterexample {
  readonly lines: readonly string[];
  /** Such as "`to` and `msg.sender` are the same address". */
  readonly coincidence?: string;
  readonly cause?: Label;
}

const MOST_EQUATIONS = 16;
const ENVIRONMENT_NAMES = new Set(Object.values(ENVIRONMENT).map(({ name }) => name));

export function wordsFor(model: Model, { given }: RunRecord["inputs"], { parts }: Obligation): Words {
  return new Words(model, new Set([...given, ...parts].map(({ name }) => name)));
}

/** Addresses are kept apart wherever they can be, so two that are equal are part of the story. */
function coincidenceIn(model: Model, given: readonly Named[]): string | undefined {
  const addresses = given.filter(
    ({ type, value }) =>
      ["address", "contract"].includes(representation(type).kind) && isTerm(value) && model.mentions(value),
  );
  for (const [index, first] of addresses.entries()) {
    const second = addresses
      .slice(index + 1)
      .find(({ value }) => model.isTrue(equal(first.value as Term, value as Term)));
    if (second) return `\`${first.name}\` and \`${second.name}\` are the same address`;
  }
  return undefined;
}

export function tell(words: Words, { given, found }: RunRecord["inputs"], obligation: Obligation): Counterexample {
  const seen = new Set<string>();
  const line = (heading: string, equations: readonly string[]): string[] => {
    const unseen = [...new Set(equations)].filter((equation) => !seen.has(equation));
    for (const equation of unseen) seen.add(equation);
    const shown = unseen.length > MOST_EQUATIONS ? [...unseen.slice(0, MOST_EQUATIONS), "…"] : unseen;
    return unseen.length === 0 ? [] : [`${heading} ${shown.join(", ")}`];
  };
  const inputs = line(
    "with",
    given.flatMap((it) => words.equations(it, ENVIRONMENT_NAMES.has(it.name))),
  );
  const state = line(
    "starting from",
    found.flatMap((it) => words.equations(it, true)),
  );
  const parts = obligation.parts.filter(({ value }) => value.kind !== "mapping");
  const ending = line(
    "it comes to",
    parts.flatMap((it) => words.equations(it, false)),
  );
  const moment = obligation.moments.findLast(({ path }) => words.model.isTrue(choicesOf(path)));
  return {
    lines: [...inputs, ...state, ...ending],
    coincidence: coincidenceIn(words.model, given),
    cause: moment && { span: moment.span, message: moment.what },
  };
}

export function tellSequence(words: Words, actor: Actor, moves: readonly Move[]): string {
  const { model } = words;
  const sentences: string[] = [];
  let clock = { timestamp: 0n, number: 0n };
  for (const { action, args, environment, gift, callsOut } of moves) {
    const amount = (term: Term): string => `${words.value(term, U256)} wei`;
    const now = { timestamp: model.valueOf(environment.timestamp), number: model.valueOf(environment.number) };
    for (const name of ["timestamp", "number"] as const) {
      if (now[name] !== clock[name]) sentences.push(`block.${name} becomes ${now[name]}`);
    }
    clock = now;
    if (model.valueOf(gift) > 0n) sentences.push(`${amount(gift)} is forced into the contract`);
    if (action === "wait") continue;
    const sender = words.address(model.valueOf(environment.sender));
    const { parameters } = action === "deploy" ? actor.init : action.handler;
    const list = parameters.map(({ name, type }, index) => `${name}: ${words.value(args[index], type)}`).join(", ");
    const deed = action === "deploy" ? `deploys ${actor.name}` : `sends ${action.message.name}`;
    const payment = model.valueOf(environment.value) > 0n ? ` with ${amount(environment.value)}` : "";
    const answers = callsOut
      .filter(({ path }) => model.isTrue(choicesOf(path)))
      .flatMap(({ target, succeeds, reply }) => {
        const answer = model.isTrue(succeeds) ? `replies ${words.value(reply.value, reply.type)}` : "reverts";
        return answer === "replies ()" ? [] : [`; ${words.address(model.valueOf(target))} ${answer}`];
      });
    sentences.push(`${sender} ${deed}(${list})${payment}${answers.join("")}`);
  }
  return sentences.map((sentence, index) => `${index + 1}. ${sentence}`).join("\n");
}
