/** Builds a program in each way, and holds every transaction against the reference interpreter. */
import { inspect, isDeepStrictEqual } from "node:util";
import { concat, getCreateAddress } from "ethers";
import type { Hex, Settings } from "../../src/api.ts";
import { analyze, compile } from "../../src/compile.ts";
import { TooCostly } from "../../src/evaluate/machine.ts";
import { Chain, DEFAULT_SENDER } from "../../src/sandbox/chain.ts";
import type { Actor } from "../../src/tree/declarations.ts";
import { ECHO, ECHO_CODE, type Outcome, ReferenceContract } from "../reference/contract.ts";
import type { Call, Trial } from "./program.ts";

export const BUILDS: readonly Partial<Settings>[] = [{}, { keepChecks: true }, { optimize: false }];

export interface Fault {
  /** The same for a smaller program with the same fault. */
  readonly kind: string;
  readonly settings: Partial<Settings>;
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
}

const ADDRESS = getCreateAddress({ from: DEFAULT_SENDER, nonce: 0 }).toLowerCase() as Hex;
const MOST_SLOTS = 400;
const NO_FAULT_OF_OURS = ["code-too-large", "proof-undecided"];

interface Step {
  /** The first step is the constructor. */
  readonly call: Call;
  readonly index: number;
  readonly expected: Outcome & { storage: Map<bigint, bigint> };
}

/** Calls that run too long are left out, and so are all from the one that makes the state too large to pay for. */
function expectedSteps(actor: Actor, trial: Trial): Step[] {
  const reference = new ReferenceContract(actor, ADDRESS);
  const steps: Step[] = [];
  for (const [index, call] of [{ data: trial.args, from: DEFAULT_SENDER, value: 0n }, ...trial.calls].entries()) {
    try {
      const outcome = index === 0 ? reference.deploy(call) : reference.call(call);
      const storage = reference.storage();
      if (storage.size > MOST_SLOTS) break;
      steps.push({ call, index, expected: { ...outcome, storage } });
    } catch (error) {
      if (!(error instanceof TooCostly)) throw error;
    }
    if (!steps[0]?.expected.success) break;
  }
  return steps;
}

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

export async function findFault(trial: Trial, builds = BUILDS, tally = new Tally()): Promise<Fault | undefined> {
  const sources = { "main.cb": trial.source };
  const proofCache = new Map<string, string>();
  const tried = new Set<Hex>();
  let steps: Step[] | undefined;
  tally.programs++;
  for (const settings of builds) {
    const { diagnostics, contracts } = await compile({ sources, settings, proofCache });
    const error = diagnostics.find(({ severity }) => severity === "error");
    if (error && NO_FAULT_OF_OURS.includes(error.code)) return void tally.setAside++;
    if (error)
      return {
        kind: `${error.code}: ${error.message.replace(/`.*?`|\d+/g, "_")}`,
        settings,
        detail: error.rendered,
        calls: 0,
      };
    if (contracts.length === 0) return undefined;

    if (steps === undefined) {
      steps = expectedSteps(analyze({ sources }).program.actors[0], trial);
      for (const { expected } of steps) tally[expected.success ? "succeeded" : "reverted"]++;
      tally.removedChecks += contracts[0].removedChecks.length;
    }
    const { bytecode } = contracts[0];
    const difference = tried.has(bytecode) ? undefined : await firstDifference(bytecode, steps);
    if (difference) return { ...difference, settings };
    tried.add(bytecode);
  }
  return undefined;
}
