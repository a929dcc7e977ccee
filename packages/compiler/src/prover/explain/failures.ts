/** Turns what was not proved into problems: one for each claim, or for each call that breaks a `#[pre]`. */
import type { Label, Problem } from "../../diagnostics/problem.ts";
import type { Span } from "../../diagnostics/span.ts";
import { groupBy } from "../../group-by.ts";
import type { Program } from "../../tree/declarations.ts";
import { withinWork } from "../logic/scope.ts";
import { type Obligation, topicKey } from "../model/record.ts";
import type { Task } from "../plan.ts";
import type { Run } from "../quick.ts";
import type { Decision, Z3Access } from "../solver/decide.ts";
import { confirm, targetOf } from "./confirm.ts";
import { type Counterexample, tell, wordsFor } from "./counterexample.ts";
import type { Replay } from "./scenario.ts";
import { MOST_MESSAGES_BEFORE } from "./search.ts";

export interface Failure {
  readonly task: Task;
  readonly run: Run;
  readonly obligation: Obligation;
  readonly decision: Decision & { readonly isFromPosts?: boolean };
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

const listOf = (names: Iterable<string>): string => [...new Set(names)].map((name) => `\`${name}\``).join(", ");

/** Why a counterexample that was not confirmed may be the prover's ignorance, and not the code's fault. */
function doubtsAbout({ task, run, decision }: Failure, wasSearched: boolean): string[] {
  const { loops, veiled, callsOut } = run.m.record;
  const notes: string[] = [];
  if ("isFromPosts" in decision) {
    notes.push(`this knows ${listOf([...veiled].map((fn) => fn.name))} only by what \`#[post]\` says`);
  }
  if (loops.length > 0) {
    notes.push("of what a loop changes only its invariants are known, so it may need a stronger `#[invariant]`");
  }
  if (run.m.reentrant && callsOut.length > 0) {
    notes.push("in a `#[reentrant]` handler, a call may leave any state that meets the invariants");
  }
  if (task.kind === "helper") {
    notes.push(`\`${task.fn.name}\` is proved for all that its \`#[pre]\` allows, whoever calls it`);
  } else if (task.kind !== "constructor" && task.actor?.state.length) {
    const search = `no sequence of up to ${MOST_MESSAGES_BEFORE + 1} messages from deployment was confirmed to break it: `;
    notes.push(
      `${wasSearched ? search : ""}the starting state may be unreachable, and a stronger invariant would rule it out`,
    );
  }
  return notes;
}

/** A model of a run that skipped a helper's body shows nothing. */
function counterexampleOf({ run, obligation, decision }: Failure): Counterexample | undefined {
  const { inputs, unread } = run.m.record;
  if (decision.status !== "model" || unread.size > 0) return undefined;
  const told = withinWork(run.terms, WORK, () =>
    tell(wordsFor(decision.model, inputs, obligation), inputs, obligation),
  );
  return told ?? { lines: [] };
}

function refuted(failure: Failure, obligation: Obligation, example: Counterexample, notes: string[]): Explained {
  const { span, causes } = placesOf(obligation, failure.task);
  const isRefinement = obligation.topic.kind === "refinement";
  const message = headline(obligation) + (example.coincidence ? `, if ${example.coincidence}` : "");
  const problem: Problem = {
    code: isRefinement ? "refinement-violated" : "proof-failed",
    message,
    span,
    causes: [...causes, ...(example.cause ? [example.cause] : [])],
    notes: [...example.lines, ...notes],
    help: isRefinement
      ? "test it first with `if` or `verify!`, or convert it with `as`, which checks at run time"
      : undefined,
  };
  return { failure, problem, counterexample: [message, ...example.lines].join("\n") };
}

export async function explainFailures(
  program: Program,
  failures: readonly Failure[],
  access: Z3Access,
  replay: Replay | undefined,
): Promise<Explained[]> {
  const groups = groupBy(failures, ({ obligation: { topic, site } }) =>
    topic.kind === "pre" && site ? `${topicKey(topic)} ${topicKey({ ...topic, span: site })}` : topicKey(topic),
  );
  const explained: Explained[] = [];
  let searchesLeft = MOST_SEARCHES;
  for (const group of groups.values()) {
    const broken = group.filter(({ decision, run }) => decision.status === "model" && run.m.record.unread.size === 0);
    const failure = broken.at(0) ?? group[0];
    const { task, run, obligation, decision } = failure;
    const { topic, site } = obligation;
    const others = broken.flatMap(({ task: { kind, fn } }) =>
      kind === "entry" && fn.name !== task.fn.name ? [fn.name] : [],
    );
    const also = others.length === 0 ? [] : [`it can also be broken by ${listOf(others)}`];

    const isOpen = (decision.status === "model" || decision.status === "unknown") && run.m.record.unread.size === 0;
    const target = replay && isOpen && searchesLeft-- > 0 ? targetOf(program, task) : undefined;
    const found = replay && target && (await confirm(target, topicKey(topic), access, replay));
    // Another call that breaks the same `#[pre]` is no evidence against this one.
    if (found && (topic.kind !== "pre" || found.obligation.site === site)) {
      explained.push(refuted(failure, found.obligation, found, also));
      continue;
    }
    const example = counterexampleOf(failure);
    const doubts = doubtsAbout(failure, target !== undefined);
    explained.push(
      example
        ? refuted(failure, obligation, example, [...doubts, ...also])
        : { failure, problem: undecided(failure, access.budget) },
    );
  }
  return explained;
}
