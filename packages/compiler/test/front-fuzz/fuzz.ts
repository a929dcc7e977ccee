/** Runs mutants in a worker, so that a hang or a flood of memory is a finding like any other. */
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { loadCorpus } from "./corpus.ts";
import type { Reach } from "./examine.ts";
import { mutant } from "./mutate.ts";

export interface Finding {
  /** `mutant` makes the program again from this. */
  readonly number: string;
  readonly fault: string;
  readonly sources: Record<string, string | Uint8Array>;
}

/** A false claim about products can keep the solver busy for many seconds. */
const HANG_SECONDS = { checking: 30, building: 300 };
/** No more stack than Node's main thread has. */
const RESOURCE_LIMITS = { stackSizeMb: 1, maxOldGenerationSizeMb: 1024 };

export async function fuzz(
  seed: number,
  goesOn: (runs: number) => boolean,
  onFinding: (finding: Finding) => void,
  { builds = false } = {},
): Promise<Record<Reach, number>> {
  const corpus = loadCorpus();
  const reached = { malformed: 0, refused: 0, accepted: 0 };
  const start = (): Worker =>
    new Worker(new URL("worker.ts", import.meta.url), { resourceLimits: RESOURCE_LIMITS, workerData: { builds } });
  const patience = builds ? HANG_SECONDS.building : HANG_SECONDS.checking;
  let worker = start();
  for (let runs = 0; goesOn(runs); runs++) {
    const number = `${seed}-${runs}`;
    const sources = mutant(corpus, number);
    worker.postMessage(sources);
    try {
      const [answer] = await once(worker, "message", { signal: AbortSignal.timeout(patience * 1000) });
      const { reach, fault } = answer as { reach: Reach; fault?: string };
      if (fault === undefined) reached[reach]++;
      else onFinding({ number, fault, sources });
    } catch (error) {
      const hung = error instanceof Error && error.name === "AbortError";
      onFinding({ number, fault: hung ? `no answer in ${patience} s` : String(error), sources });
      await worker.terminate();
      worker = start();
    }
  }
  await worker.terminate();
  return reached;
}
