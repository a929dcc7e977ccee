/**
 * Proves a program's claims and refinements.
 *
 * Each handler, constructor and helper that has something to prove is run once on symbolic values (`model`), which
 * gives obligations: formulas that must hold on a path. Our own linear solver settles most of them (`quick.ts`), and
 * the rest go to Z3 (`solver`). A failure is put in the user's words, and confirmed on bytecode if it can be (`explain`).
 */
import type { Proof, ProofCache, Settings } from "../api.ts";
import { isError, type Problem } from "../diagnostics/problem.ts";
import { groupBy } from "../group-by.ts";
import type { Actor, Program } from "../tree/declarations.ts";
import type { Expr } from "../tree/expressions.ts";
import { explainFailures, type Failure, neverSucceeds, tooLarge } from "./explain/failures.ts";
import type { Replay } from "./explain/scenario.ts";
import { Ledger } from "./ledger.ts";
import { TermScope, withinWork } from "./logic/scope.ts";
import { FALSE } from "./logic/terms.ts";
import { newMachine } from "./model/entries.ts";
import { attempt } from "./model/machine.ts";
import type { Path } from "./model/paths.ts";
import { type Obligation, topicKey } from "./model/record.ts";
import { claimsIn, planTasks, statesInvariants, type Task } from "./plan.ts";
import { refutation, type Run, settleGuesses, tryLinear, withDetail } from "./quick.ts";
import { RemovableChecks } from "./removable.ts";
import { type Builder, decide, type Decision, type Z3Access } from "./solver/decide.ts";

export interface ProveOptions {
  readonly settings: Settings;
  readonly cache?: ProofCache;
  /** Counts the obligations that go to Z3. */
  readonly onProgress?: (done: number, total: number) => void;
  /** Without it, no counterexample is confirmed. */
  readonly replay?: Replay;
}

export interface ProveResult {
  readonly proofs: Proof[];
  readonly problems: Problem[];
  /** The operations none of whose checks can fire anywhere in a contract. It is empty if any claim is not proved. */
  readonly removable: (actor: Actor) => ReadonlySet<Expr>;
}

const WORK_FOR_A_RUN = 500_000;
const WORK_FOR_AN_OBLIGATION = 200_000;
const WORK_FOR_A_WARNING = 40_000;
/** Past this, the rest of a run's obligations go straight to Z3. */
const WORK_FOR_ALL_OBLIGATIONS = 3_000_000;
/** Bodies with more are what a `#[post]` is there to hide: Z3 can get lost in them past any budget. */
const MOST_PRODUCTS_WITH_BODIES = 12;
/** The ways to break one claim that may use up Z3's budget, in the hope of a counterexample to the next. */
const MOST_UNDECIDED = 2;

/** Gives nothing if the code is too large. `end` is the path on which it finishes without reverting. */
function perform({ fn, actor, perform }: Task, thorough = false): (Run & { end: Path | undefined }) | undefined {
  const terms = new TermScope();
  return withinWork(terms, WORK_FOR_A_RUN, () => {
    const m = newMachine(fn, actor);
    m.thorough = thorough;
    return { terms, m, end: attempt(m, () => perform(m)).at(0)?.path };
  });
}

/**
 * If a function's `#[post]` is not enough, its body is added. If Z3 can't cope with that, the first model stands.
 * A thorough run is a long shot at what already has a counterexample, so it gets one try.
 */
async function askZ3({ terms, m }: Run, { path, goal }: Obligation, access: Z3Access): Promise<Failure["decision"]> {
  if (m.thorough) {
    const around: Builder = (action) => withDetail(m, true, action);
    const options = { around, mostProducts: MOST_PRODUCTS_WITH_BODIES, triesOnce: true, onlyToRefute: true };
    return decide(terms, access, () => refutation(m, path, goal), options);
  }
  const ask = (detail: boolean): Promise<Decision> => {
    const around: Builder = (action) => withDetail(m, detail, action);
    const mostProducts = detail ? MOST_PRODUCTS_WITH_BODIES : undefined;
    return decide(terms, access, () => refutation(m, path, goal), { around, mostProducts });
  };
  const first = await ask(false);
  if (first.status === "refuted" || m.record.veiled.size === 0) return first;
  const second = await ask(true);
  if (second.status === "refuted" || second.status === "model") return second;
  return first.status === "model" ? { ...first, isFromPosts: true } : first;
}

export async function prove(
  program: Program,
  { settings, cache, onProgress, replay }: ProveOptions,
): Promise<ProveResult> {
  const ledger = new Ledger(program.actors);
  const removals = new Map<Actor, RemovableChecks>();
  const problems: Problem[] = [];
  const pending: Promise<Failure[]>[] = [];
  const warnings: Problem[] = [];
  const access: Z3Access = { budget: settings.proofBudget, cache, onWork: () => undefined };
  let [done, asked] = [0, 0];

  /** The obligations are of one claim at one place, which gets one error however many of them fail. */
  async function firstFailures(task: Task, run: Run, obligations: readonly Obligation[]): Promise<Failure[]> {
    const failures: Failure[] = [];
    for (const obligation of obligations) {
      if (failures.length < MOST_UNDECIDED && failures.at(-1)?.decision.status !== "model") {
        const onWork = (milliseconds: number): void => ledger.addTime(task, obligation.topic, milliseconds);
        const decision = await askZ3(run, obligation, { ...access, onWork });
        if (decision.status !== "refuted") failures.push({ task, run, obligation, decision });
      }
      onProgress?.(++done, asked);
    }
    return failures;
  }

  async function failuresAmong(task: Task, run: Run, obligations: readonly Obligation[]): Promise<Failure[]> {
    const purse = { work: WORK_FOR_ALL_OBLIGATIONS };
    const open = obligations.filter(({ path, goal, topic }) => {
      const start = performance.now();
      const answer = tryLinear(run, path, goal, WORK_FOR_AN_OBLIGATION, purse);
      ledger.addTime(task, topic, performance.now() - start);
      return answer !== "refuted";
    });
    asked += open.length;
    const groups = groupBy(
      open,
      ({ topic, site }) => topicKey(topic) + (site ? topicKey({ ...topic, span: site }) : ""),
    );
    return (await Promise.all([...groups.values()].map((group) => firstFailures(task, run, group)))).flat();
  }

  /** A counterexample may only show that too little was known of a loop, so its claim gets a thorough run too. */
  async function failuresOf(task: Task, run: Run): Promise<Failure[]> {
    const failures = await failuresAmong(task, run, run.m.record.obligations);
    const keyOf = ({ obligation }: Failure): string => topicKey(obligation.topic);
    const doubted = new Set(failures.filter(({ decision }) => decision.status === "model").map(keyOf));
    const again = doubted.size > 0 && run.m.record.usesInduction ? perform(task, true) : undefined;
    if (again === undefined) return failures;
    settleGuesses(again);
    const retried = again.m.record.obligations.filter(({ topic }) => doubted.has(topicKey(topic)));
    const stillFailing = new Set((await failuresAmong(task, again, retried)).map(keyOf));
    return failures.filter((failure) => !doubted.has(keyOf(failure)) || stillFailing.has(keyOf(failure)));
  }

  for (const task of planTasks(program)) {
    const { kind, fn, actor } = task;
    const claims = ledger.open(task);
    if (kind === "helper" && !task.mustProve) continue;
    const run = perform(task);
    const removes = settings.optimize && !settings.keepChecks && (kind === "constructor" || kind === "entry");
    if (run && run.m.record.obligations.length + (removes ? run.m.record.checks.length : 0) > 0) settleGuesses(run);
    // Before anything that Z3 has a say in, which would change how the terms are numbered.
    if (removes && actor?.kind === "contract" && statesInvariants(actor)) {
      if (!removals.has(actor)) removals.set(actor, new RemovableChecks(program));
      removals.get(actor)?.add(fn, run);
    }
    if (run === undefined) {
      if (!task.mustProve) continue;
      for (const claim of claims) if (claim.kind !== "pre") ledger.refuse(task, claim, "undecided");
      problems.push(tooLarge(task));
      continue;
    }
    pending.push(failuresOf(task, run));
    const isOwnMessage = (kind === "entry" || kind === "constructor") && actor?.kind !== "test";
    const isHopeless = (): boolean => !run.end || tryLinear(run, run.end, FALSE, WORK_FOR_A_WARNING) === "refuted";
    if (isOwnMessage && claimsIn(fn).length > 0 && isHopeless()) warnings.push(neverSucceeds(task));
  }

  const failures = (await Promise.all(pending)).flat();
  for (const { failure, problem, counterexample } of await explainFailures(program, failures, access, replay)) {
    ledger.refuse(
      failure.task,
      failure.obligation.topic,
      counterexample === undefined ? "undecided" : "failed",
      counterexample,
    );
    problems.push(problem);
  }
  // What follows a false claim is unreachable in the model only because the claim was assumed.
  const isSound = !problems.some(isError);
  if (isSound) problems.push(...warnings);
  const removable = (actor: Actor): ReadonlySet<Expr> => (isSound && removals.get(actor)?.result()) || new Set();
  return { proofs: ledger.proofs(), problems, removable };
}
