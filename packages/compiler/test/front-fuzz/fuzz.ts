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

const HANG_MS = 30_000;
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
  let worker = start();
  for (let runs = 0; goesOn(runs); runs++) {
    const number = `${seed}-${runs}`;
    const sources = mutant(corpus, number);
    worker.postMessage(sources);
    try {
      const [answer] = await once(worker, "message", { signal: AbortSignal.timeout(HANG_MS) });
      const { reach, fault } = answer as { reach: Reach; fault?: string };
      if (fault === undefined) reached[reach]++;
      else onFinding({ number, fault, sources });
    } catch (error) {
      const hung = error instanceof Error && error.name === "AbortError";
      onFinding({ number, fault: hung ? `no answer in ${HANG_MS / 1000} s` : String(error), sources });
      await worker.terminate();
      worker = start();
    }
  }
  await worker.terminate();
  return reached;
}
