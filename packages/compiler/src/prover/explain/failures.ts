/** Turns the obligations that were not proved into problems: one for each claim, or for each call that breaks a `#[pre]`. */
import type { Label, Problem } from "../../diagnostics/problem.ts";
import type { Span } from "../../diagnostics/span.ts";
import type { Actor, Program } from "../../tree/declarations.ts";
import { withinWork } from "../logic/scope.ts";
import { reachableFrom } from "../model/call-graph.ts";
import { isHosted } from "../model/entries.ts";
import { type Obligation, topicKey } from "../model/record.ts";
import type { Task } from "../plan.ts";
import type { Run } from "../quick.ts";
import type { Decision, Z3Access } from "../solver/decide.ts";
import { SolverFailure } from "../solver/z3.ts";
import type { Reader } from "./concrete.ts";
import { type Counterexample, tell, tellSequence, wordsFor } from "./counterexample.ts";
import type { Replay, Transaction } from "./scenario.ts";
import { findSequence, MOST_MESSAGES_BEFORE, predict, toTransaction } from "./search.ts";

export interface Failure {
  readonly task: Task;
  readonly run: Run;
  readonly obligation: Obligation;
  readonly decision:
    (Decision & { readonly isFromPosts?: boolean }) | { readonly status: "solver-failed"; readonly reason: string };
}

export interface Explained {
  readonly failure: Failure;
  readonly problem: Problem;
  /** There is none if the claim is undecided. */
  readonly counterexample?: string;
}

const WORK = 400_000;
/** A search costs several large queries, and the first few failures usually explain the rest. */
const MOST_SEARCHES = 4;

const SUBJECTS = {
  pre: "this call's `#[pre]`",
  post: "this `#[post]`",
  succeeds_if: "this `#[succeeds_if]`",
  invariant: "this invariant",
  assert: "this assertion",
  refinement: "this refinement",
};

const nameOfTask = ({ kind, fn }: Task): string => (kind === "constructor" ? "init" : fn.name);

export function tooLarge(task: Task): Problem {
  return {
    code: "limit-exceeded",
    message: `\`${nameOfTask(task)}\` is too large to prove once its helpers and loops are unfolded`,
    span: task.fn.nameSpan,
    help: "split it up, or make the helpers that it calls most often smaller",
  };
}

export function neverSucceeds(task: Task): Problem {
  return {
    code: "never-succeeds",
    message: `\`${nameOfTask(task)}\` can never succeed, so its claims say nothing`,
    span: task.fn.nameSpan,
    help: "look for a `#[pre]`, a `verify!` or an invariant that contradicts another",
  };
}

/** A broken `#[pre]` is the caller's fault, and the library's claims are broken by the user's code. */
function placesOf({ topic, site }: Obligation, task: Task): { span: Span; causes: Label[] } {
  const blamesSite =
    topic.kind === "pre" || (topic.span.file !== task.actor?.span.file && site?.file === task.actor?.span.file);
  if (site && blamesSite) return { span: site, causes: [{ span: topic.span, message: "the claim" }] };
  return { span: topic.span, causes: site ? [{ span: site, message: "it must hold here" }] : [] };
}

function headline({ topic, when }: Obligation): string {
  if (topic.kind === "refinement" || topic.kind === "succeeds_if") return when;
  return `${SUBJECTS[topic.kind]} can be false${topic.kind === "pre" || topic.kind === "assert" ? "" : ` ${when}`}`;
}

function undecided({ task, run, obligation, decision }: Failure, budget: number): Problem {
  const places = placesOf(obligation, task);
  const subject = `${SUBJECTS[obligation.topic.kind]} in \`${nameOfTask(task)}\``;
  const [unread] = run.m.record.unread;
  if (decision.status === "too-large" || unread) {
    const what = unread ? `\`${unread.name}\` is too large to unfold` : "it is too large";
    const help = unread ? `say what \`${unread.name}\` does in a \`#[post]\`` : "split the function up";
    return { code: "limit-exceeded", message: `${subject} can't be proved, because ${what}`, ...places, help };
  }
  const reason = decision.status === "solver-failed" ? `: ${decision.reason}` : ` within its budget of ${budget}`;
  return {
    code: "proof-undecided",
    message: `the solver could not settle ${subject}${reason}`,
    ...places,
    help: "add `assert!`s that lead up to it, raise `proofBudget`, or check it at run time with `runtime`",
  };
}

/** The contracts in which the failure might show, each with the ways to get to it. */
function targetsOf({ actors }: Program, { kind, actor, entry, fn }: Task): [Actor, Transaction["action"][]][] {
  const deployable = actors.filter((it) => it.kind !== "test" && !it.parts.some(isHosted));
  if (kind !== "helper") {
    return actor && deployable.includes(actor) ? [[actor, [entry ?? (kind === "waiting" ? "wait" : "deploy")]]] : [];
  }
  return deployable.flatMap((it): [Actor, Transaction["action"][]][] => {
    const entries = it.entryPoints.filter(({ handler }) => reachableFrom([handler]).has(fn));
    const actions = [...(reachableFrom([it.init]).has(fn) ? ["deploy" as const] : []), ...entries];
    return actions.length > 0 ? [[it, actions]] : [];
  });
}

type Confirmed = Counterexample & { readonly obligation: Obligation };

async function confirm(
  actor: Actor,
  last: Transaction["action"][],
  key: string,
  access: Z3Access,
  replay: Replay,
): Promise<Confirmed | undefined> {
  const finding = await findSequence(actor, key, last, access).catch((error) => {
    if (error instanceof SolverFailure) return undefined;
    throw error;
  });
  if (finding === undefined) return undefined;
  const { terms, model, moves, obligation } = finding;
  const told = withinWork(terms, WORK, () => {
    const { given } = moves[moves.length - 1].inputs;
    const inputs = { given: moves[moves.length - 1].action === "wait" ? [] : given, found: [] };
    const words = wordsFor(model, inputs, obligation);
    const sequence = tellSequence(words, actor, moves);
    const reader: Reader = { number: (term) => model.valueOf(term), bytes: (text) => words.bytes(text) };
    const transactions = moves.map((move) => toTransaction(reader, model, actor, move));
    const [address, chainId] = [moves[0].environment.selfAddress, moves[0].environment.chainId].map((it) =>
      model.valueOf(it),
    );
    return { sequence, example: tell(words, inputs, obligation), transactions, address, chainId };
  });
  if (told === undefined || !told.transactions.every((transaction) => transaction !== undefined)) return undefined;
  const { sequence, example, transactions, address, chainId } = told;
  const scenario = predict({ actor, address, chainId, transactions }, key);
  if (scenario === undefined || !(await replay(scenario))) return undefined;
  return { ...example, obligation, lines: [...example.lines, `confirmed on the compiled bytecode:\n${sequence}`] };
}

function adviceFor(
  { task, run, obligation, decision }: Failure,
  wasSearched: boolean,
): Pick<Problem, "notes" | "help"> {
  const { loops, veiled, inputs } = run.m.record;
  const notes: string[] = [];
  if ("isFromPosts" in decision) {
    notes.push(`this knows ${[...veiled].map((fn) => `\`${fn.name}\``).join(", ")} only by what \`#[post]\` says`);
  }
  if (loops.length > 0)
    notes.push("only a loop's invariants are known of what it changes, so one may need a stronger `#[invariant]`");
  if (task.kind === "helper") {
    notes.push(`\`${task.fn.name}\` is proved for all that its \`#[pre]\` allows, whoever calls it`);
  } else if (task.kind !== "constructor" && inputs.found.length > 1) {
    const search = wasSearched
      ? `no sequence of up to ${MOST_MESSAGES_BEFORE + 1} messages from deployment was confirmed to break it: `
      : "";
    notes.push(`${search}the starting state may be unreachable, and a stronger invariant would rule it out`);
  }
  const help =
    obligation.topic.kind === "refinement"
      ? "test it first with `if` or `verify!`, or convert it with `as`, which checks at run time"
      : undefined;
  return { notes, help };
}

export async function explainFailures(
  program: Program,
  failures: readonly Failure[],
  access: Z3Access,
  replay: Replay | undefined,
): Promise<Explained[]> {
  const groups = Map.groupBy(failures, ({ obligation: { topic, site } }) =>
    topic.kind === "pre" && site ? `${topicKey(topic)} ${topicKey({ ...topic, span: site })}` : topicKey(topic),
  );
  const explained: Explained[] = [];
  let searchesLeft = MOST_SEARCHES;
  for (const group of groups.values()) {
    const broken = group.filter(({ decision, run }) => decision.status === "model" && run.m.record.unread.size === 0);
    const failure = broken.at(0) ?? group[0];
    const { task, run, obligation, decision } = failure;
    const { topic } = obligation;

    const target =
      decision.status === "model" || decision.status === "unknown" ? targetsOf(program, task).at(0) : undefined;
    const searches =
      replay !== undefined && target !== undefined && run.m.record.unread.size === 0 && searchesLeft-- > 0;
    const found = searches ? await confirm(...target, topicKey(topic), access, replay) : undefined;
    // Another call that breaks the same `#[pre]` is no evidence against this one.
    const confirmed = topic.kind === "pre" && found?.obligation.site !== obligation.site ? undefined : found;
    const fromModel = (): Counterexample | undefined => {
      if (decision.status !== "model" || broken.length === 0) return undefined;
      const { inputs } = run.m.record;
      return (
        withinWork(run.terms, WORK, () => tell(wordsFor(decision.model, inputs, obligation), inputs, obligation)) ?? {
          lines: [],
        }
      );
    };
    const example = confirmed ?? fromModel();
    if (example === undefined) {
      explained.push({ failure, problem: undecided(failure, access.budget) });
      continue;
    }
    const shown = confirmed?.obligation ?? obligation;
    const { span, causes } = placesOf(shown, task);
    const advice = adviceFor(failure, searches);
    const others = [...new Set(broken.map((it) => it.task))].filter(
      (it) => it.kind === "entry" && it.fn.name !== task.fn.name,
    );
    const also =
      others.length === 0
        ? []
        : [`it can also be broken by ${[...new Set(others.map((it) => `\`${it.fn.name}\``))].join(", ")}`];
    const message = headline(shown) + (example.coincidence ? `, if ${example.coincidence}` : "");
    const problem: Problem = {
      code: topic.kind === "refinement" ? "refinement-violated" : "proof-failed",
      message,
      span,
      causes: [...causes, ...(example.cause ? [example.cause] : [])],
      notes: [...example.lines, ...(confirmed ? [] : (advice.notes ?? [])), ...also],
      help: advice.help,
    };
    explained.push({ failure, problem, counterexample: [message, ...example.lines].join("\n") });
  }
  return explained;
}
