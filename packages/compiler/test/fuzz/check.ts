/** Builds a program in each way, and holds the bytecode and the prover against the reference interpreter. */
import { inspect, isDeepStrictEqual } from "node:util";
import { concat } from "ethers";
import type { Diagnostic, Hex, Settings } from "../../src/api.ts";
import { analyze, compile } from "../../src/compile.ts";
import { toDiagnostic } from "../../src/diagnostics/render.ts";
import { problemOfFailure } from "../../src/diagnostics/reporting.ts";
import { Chain } from "../../src/sandbox/chain.ts";
import { NOWHERE } from "../../src/settings.ts";
import { ECHO, ECHO_CODE } from "../reference/contract.ts";
import type { Trial } from "./program.ts";
import { ADDRESS, expectedSteps, type Step } from "./steps.ts";
import { findFalseProof } from "./witnesses.ts";

/** Settings to build with, or `proofs` for the search for a false "proved". */
export type Way = Partial<Settings> | "proofs";

export const BUILDS: readonly Way[] = [{}, { keepChecks: true }, { optimize: false }];

export interface Fault {
  /** The same for a smaller program with the same fault. */
  readonly kind: string;
  readonly way: Way;
  readonly detail: string;
  /** How many calls it took. */
  readonly calls: number;
}

export class Tally {
  programs = 0;
  /** Too large for the chain or too hard for the solver. */
  setAside = 0;
  succeeded = 0;
  reverted = 0;
  removedChecks = 0;
  falseClaims = 0;
}

const NO_FAULT_OF_OURS = ["code-too-large", "proof-undecided"];

const chain = await Chain.create();
await chain.setCode(ECHO, ECHO_CODE);
const genesis = chain.snapshot();

async function firstDifference(bytecode: Hex, steps: readonly Step[]) {
  chain.restore(genesis);
  for (const { call, index, expected } of steps) {
    const receipt =
      index === 0
        ? await chain.deploy(concat([bytecode, call.data]) as Hex)
        : await chain.call(ADDRESS, call.data, call);
    const data = receipt.halt ?? (index === 0 && receipt.success ? "0x" : receipt.data);
    const found = { ...receipt, data, storage: chain.storage(ADDRESS) };
    const part = Object.keys(expected).find((key) => !isDeepStrictEqual(found[key], expected[key]));
    if (part === undefined) continue;
    const shown = (side) => inspect(part === "success" ? [side.success, side.data] : side[part], { depth: 4 });
    const detail = `${index === 0 ? "the constructor" : "call"} ${inspect(call)}\nexpected ${shown(expected)}\nfound ${shown(found)}`;
    return {
      kind: receipt.halt ? `halt: ${receipt.halt}` : "wrong code",
      detail: `${part} differs at ${detail}`,
      calls: index,
    };
  }
  return undefined;
}

const refusal = ({ code, message, rendered }: Diagnostic) => ({
  kind: `${code}: ${message.replace(/`.*?`|\d+/g, "_")}`,
  detail: rendered,
});

const crash = (failure) => ({ claims: 0, error: toDiagnostic(problemOfFailure(failure, NOWHERE)) });

export async function findFault(trial: Trial, ways: readonly Way[], tally = new Tally()): Promise<Fault | undefined> {
  const sources = { "main.cb": trial.source };
  const proofCache = new Map<string, string>();
  const tried = new Set<Hex>();
  let steps: Step[] | undefined;
  tally.programs++;
  for (const way of ways) {
    const settings = way === "proofs" ? { keepChecks: true } : way;
    const { diagnostics, contracts } = await compile({ sources, settings, proofCache });
    const error = diagnostics.find(({ severity }) => severity === "error");
    if (error && NO_FAULT_OF_OURS.includes(error.code)) return void tally.setAside++;
    if (error) return { ...refusal(error), way, calls: 0 };
    if (contracts.length === 0) return undefined;

    const [{ bytecode, removedChecks }] = contracts;
    if (steps === undefined) {
      steps = expectedSteps(analyze({ sources }).program.actors[0], trial);
      for (const { expected } of steps) tally[expected.success ? "succeeded" : "reverted"]++;
      tally.removedChecks += removedChecks.length;
    }
    if (way === "proofs") {
      const { source, claims, error, proved } = await findFalseProof(trial.source, steps).catch(crash);
      tally.falseClaims += claims;
      if (error) return { ...refusal(error), way, calls: trial.calls.length };
      if (proved)
        return { kind: "false proof", detail: `line ${proved.line} of\n${source}`, way, calls: trial.calls.length };
    } else if (!tried.has(bytecode)) {
      const difference = await firstDifference(bytecode, steps);
      if (difference) return { ...difference, way };
      tried.add(bytecode);
    }
  }
  return undefined;
}
