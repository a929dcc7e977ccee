import { getCreateAddress } from "ethers";
import type { Hex } from "../../src/api.ts";
import { TooCostly } from "../../src/evaluate/machine.ts";
import type { Value } from "../../src/evaluate/values.ts";
import { DEFAULT_SENDER } from "../../src/sandbox/chain.ts";
import type { Actor, EntryPoint, StateVariable } from "../../src/tree/declarations.ts";
import { type Outcome, ReferenceContract } from "../reference/contract.ts";
import type { Call, Trial } from "./program.ts";

export const ADDRESS = getCreateAddress({ from: DEFAULT_SENDER, nonce: 0 }).toLowerCase() as Hex;
const MOST_SLOTS = 400;

/** One transaction, as the reference interpreter ran it. */
export interface Step {
  readonly call: Call;
  /** Zero for the constructor. */
  readonly index: number;
  readonly entry?: EntryPoint;
  readonly expected: Outcome & { storage: Map<bigint, bigint> };
  readonly before: ReadonlyMap<StateVariable, Value>;
  readonly after: ReadonlyMap<StateVariable, Value>;
}

/** Calls that run too long are left out, and so are all from the one that makes the state too large to pay for. */
export function expectedSteps(actor: Actor, trial: Trial): Step[] {
  const reference = new ReferenceContract(actor, ADDRESS);
  const steps: Step[] = [];
  for (const [index, call] of [{ data: trial.args, from: DEFAULT_SENDER, value: 0n }, ...trial.calls].entries()) {
    try {
      const before = reference.variables();
      const outcome = index === 0 ? reference.deploy(call) : reference.call(call);
      const storage = reference.storage();
      if (storage.size > MOST_SLOTS) break;
      const entry = index === 0 ? undefined : reference.entryFor(call.data);
      steps.push({ call, index, entry, expected: { ...outcome, storage }, before, after: reference.variables() });
    } catch (error) {
      if (!(error instanceof TooCostly)) throw error;
    }
    if (!steps[0]?.expected.success) break;
  }
  return steps;
}
