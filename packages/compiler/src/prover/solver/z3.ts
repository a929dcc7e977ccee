/**
 * Asks Z3, through the cache. Workers start when a job first needs one, serve every later compilation in the process,
 * and never keep the process alive while they are idle.
 */
import { createHash } from "node:crypto";
import { availableParallelism } from "node:os";
import path from "node:path";
import { Worker } from "node:worker_threads";
import type { ProofCache } from "../../api.ts";

export interface Job {
  readonly script: string;
  readonly tactic: string;
  /** In Z3's resource units. */
  readonly budget: number;
  /** The names whose values are wanted if there is a model. */
  readonly wanted: readonly string[];
  /** Names of formulas. From each list in turn, the model satisfies the first that it can. */
  readonly preferences: readonly (readonly string[])[];
}

export interface Answer {
  readonly status: "sat" | "unsat" | "unknown";
  readonly values: readonly string[];
}

export type WorkerMessage =
  | { readonly kind: "started" }
  | { readonly kind: "answer"; readonly answer: Answer }
  | { readonly kind: "failure"; readonly message: string };

/** Z3 crashed, refused its input or had to be stopped. That is no verdict, and it is never cached. */
export class SolverFailure extends Error {}

/** Part of every cache key. It is the version that package.json pins. */
export const Z3_VERSION = "5.2.0";
/** Each takes over 100 MB. */
const MOST_WORKERS = Math.min(availableParallelism(), 3);
/** Another worker is only worth its start-up if a job holds up the others for longer than that, or many are waiting. */
const PATIENCE = { milliseconds: 2000, jobs: 50 };
/** The budget does not bound time, so a job gets this long, and more for a larger budget. */
const WATCHDOG = { milliseconds: 20_000, perUnit: 0.01 };

const idle: Worker[] = [];
const waiting: ((worker: Worker) => void)[] = [];
let workerCount = 0;

function startWorker(): Worker {
  workerCount++;
  const file = new URL(`z3-worker${path.extname(import.meta.url)}`, import.meta.url);
  // The process's own flags, such as `--input-type`, are not meant for the worker.
  const worker = new Worker(file, { execArgv: [] });
  // While a job runs its own listener reports the error; the exit that follows is handled here.
  worker.on("error", () => undefined);
  worker.once("exit", () => {
    workerCount--;
    if (idle.includes(worker)) idle.splice(idle.indexOf(worker), 1);
    addWorker();
  });
  return worker;
}

function acquireWorker(): Promise<Worker> {
  const ready = idle.pop() ?? (workerCount === 0 ? startWorker() : undefined);
  return ready ? Promise.resolve(ready) : new Promise((resolve) => waiting.push(resolve));
}

function addWorker(): void {
  if (workerCount < MOST_WORKERS) waiting.shift()?.(startWorker());
}

function releaseWorker(worker: Worker): void {
  const next = waiting.shift();
  if (next !== undefined) return next(worker);
  worker.unref();
  idle.push(worker);
}

async function runJob(job: Job, onWork: (milliseconds: number) => void): Promise<Answer> {
  const worker = await acquireWorker();
  return new Promise((resolve, reject) => {
    let watchdog: NodeJS.Timeout | undefined;
    let impatience: NodeJS.Timeout | undefined;
    let started = performance.now();
    const finish = (): void => {
      clearTimeout(watchdog);
      clearTimeout(impatience);
      worker.off("message", onMessage).off("error", fail).off("exit", onExit);
      onWork(performance.now() - started);
    };
    const fail = ({ message }: { message: string }): void => {
      finish();
      void worker.terminate();
      reject(new SolverFailure(message));
    };
    const onExit = (): void => fail({ message: "Z3 stopped" });
    const onMessage = (message: WorkerMessage): void => {
      if (message.kind === "failure") return fail(message);
      if (message.kind === "started") {
        started = performance.now();
        impatience = setTimeout(addWorker, waiting.length > PATIENCE.jobs ? 0 : PATIENCE.milliseconds);
        const limit = Math.min(WATCHDOG.milliseconds + WATCHDOG.perUnit * job.budget, 2 ** 31 - 1);
        watchdog = setTimeout(() => fail({ message: `Z3 was stopped after ${Math.round(limit / 1000)} s` }), limit);
        return;
      }
      finish();
      releaseWorker(worker);
      resolve(message.answer);
    };
    worker.on("message", onMessage).on("error", fail).on("exit", onExit);
    worker.ref();
    worker.postMessage(job);
  });
}

const digest = (text: string): string => createHash("sha256").update(text).digest("hex");

/** An entry starts with a digest of its key and its content, so one that is damaged or misplaced is ignored. */
function readEntry(key: string, entry: unknown): Answer | undefined {
  if (typeof entry !== "string") return undefined;
  const content = entry.slice(key.length);
  return entry.startsWith(digest(key + content)) ? (JSON.parse(content) as Answer) : undefined;
}

/** `onWork` is told how long Z3 worked on the job, without the time spent waiting for it. */
export async function askZ3(
  job: Job,
  cache: ProofCache | undefined,
  onWork: (milliseconds: number) => void,
): Promise<Answer> {
  const key = digest(Z3_VERSION + JSON.stringify(job));
  const known = readEntry(key, cache?.get(key));
  if (known !== undefined) return known;
  const answer = await runJob(job, onWork);
  const content = JSON.stringify(answer);
  cache?.set(key, digest(key + content) + content);
  return answer;
}
