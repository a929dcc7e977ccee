/**
 * Proves a program's claims and refinements.
 *
 * Each handler, constructor and helper that has something to prove is run once on symbolic values (`model`), which
 * gives obligations: formulas that must hold on a path. Our own linear solver settles most of them (`quick.ts`), and
 * the rest go to Z3 (`solver`). A failure is put in the user's words, and confirmed on bytecode if it can be (`explain`).
 */
import type { Proof, ProofCache, Settings } from "../api.ts";
import { isError, type Problem } from "../diagnostics/problem.ts";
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
import type { Obligation } from "./model/record.ts";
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

/** Gives nothing if the code is too large. `end` is the path on which it finishes without reverting. */
function perform({ fn, actor, perform }: Task): (Run & { end: Path | undefined }) | undefined {
  const terms = new TermScope();
  return withinWork(terms, WORK_FOR_A_RUN, () => {
    const m = newMachine(fn, actor);
    return { terms, m, end: attempt(m, () => perform(m)).at(0)?.path };
  });
}

/** If a function's `#[post]` is not enough, its body is added. If Z3 can't cope with that, the first model stands. */
async function askZ3({ terms, m }: Run, { path, goal }: Obligation, access: Z3Access): Promise<Failure["decision"]> {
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
  const pending: Promise<Failure | undefined>[] = [];
  const warnings: Problem[] = [];
  const access: Z3Access = { budget: settings.proofBudget, cache, onWork: () => undefined };
  let done = 0;

  async function settleWithZ3(task: Task, run: Run, obligation: Obligation): Promise<Failure | undefined> {
    const onWork = (milliseconds: number): void => ledger.addTime(task, obligation.topic, milliseconds);
    const decision = await askZ3(run, obligation, { ...access, onWork });
    onProgress?.(++done, pending.length);
    return decision.status === "refuted" ? undefined : { task, run, obligation, decision };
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
    const purse = { work: WORK_FOR_ALL_OBLIGATIONS };
    for (const obligation of run.m.record.obligations) {
      const start = performance.now();
      const answer = tryLinear(run, obligation.path, obligation.goal, WORK_FOR_AN_OBLIGATION, purse);
      ledger.addTime(task, obligation.topic, performance.now() - start);
      if (answer !== "refuted") pending.push(settleWithZ3(task, run, obligation));
    }
    const isOwnMessage = (kind === "entry" || kind === "constructor") && actor?.kind !== "test";
    const isHopeless = (): boolean => !run.end || tryLinear(run, run.end, FALSE, WORK_FOR_A_WARNING) === "refuted";
    if (isOwnMessage && claimsIn(fn).length > 0 && isHopeless()) warnings.push(neverSucceeds(task));
  }

  const failures = (await Promise.all(pending)).filter((failure) => failure !== undefined);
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
