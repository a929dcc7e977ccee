/** Runs a test on generated inputs, and shrinks one that fails. */
import { EVMError } from "@ethereumjs/evm";
import * as fc from "fast-check";
import type { Value } from "../evaluate/values.ts";
import type { Type } from "../tree/types.ts";
import { inputsOf, NoInput } from "./inputs.ts";
import type { Outcome } from "./session.ts";

/** How many inputs `assume` may drop for each one that it keeps. */
const MOST_DISCARDS = 20;

export interface Finding {
  readonly runs: number;
  readonly output: readonly string[];
  readonly counterexample?: readonly Value[];
  /** Why too few inputs could be tried. */
  readonly complaint?: string;
}

export async function checkProperty(
  types: readonly Type[],
  run: (args: readonly Value[]) => Promise<Outcome>,
  { seed, runs }: { readonly seed: number; readonly runs: number },
): Promise<Finding> {
  let output: readonly string[] = [];
  let details: fc.RunDetails<[Value[]]> | undefined;
  let ranOutOfGas = false;
  const holds = async (args: Value[]): Promise<boolean> => {
    // Such a run takes seconds, and shrinking would make hundreds.
    if (ranOutOfGas) return true;
    const outcome = await run(args);
    ranOutOfGas = outcome.failure?.message === EVMError.errorMessages.OUT_OF_GAS;
    fc.pre(!outcome.discarded);
    output = outcome.output;
    return outcome.failure === undefined;
  };
  try {
    await fc.assert(fc.property(inputsOf(types), holds), {
      seed,
      numRuns: runs,
      maxSkipsPerRun: MOST_DISCARDS,
      noDefaultPlugins: true,
      noGlobalPlugins: true,
      plugins: [() => ({ onAllRunsComplete: (all) => void (details = all) })],
    });
  } catch (error) {
    if (error instanceof NoInput) return { runs: 0, output, complaint: error.message };
    throw error;
  }
  if (details === undefined) throw new Error("fast-check gave no account of its runs");
  const { failed, counterexample, numRuns, numSkips } = details;
  if (!failed || counterexample !== null) return { runs: numRuns, output, counterexample: counterexample?.[0] };
  const complaint = `\`assume\` dropped ${numSkips} inputs and kept ${numRuns}: narrow the parameters with refinements`;
  return { runs: numRuns, output, complaint };
}
