/**
 * Gives each unit of gas that a C! contract spent to the line that spent it. An instruction costs the fall in gas from
 * it to the next one of the same call, less what the calls that it made spent on instructions of their own.
 */
import type { Frame } from "../traces/frame-table.ts";
import type { Code } from "../traces/known-code.ts";
import { type Call, isCreation, signatureCalled, type Step, type Tracer } from "../traces/tracer.ts";

export interface LineCost {
  /** Absent for instructions that have no line: dispatch, and code that several lines share. */
  readonly frame?: Frame;
  readonly gas: number;
}

/** One message to one contract. */
export interface Sample {
  readonly contract: string;
  readonly message: string;
  readonly lines: readonly LineCost[];
}

const CALLING = /^(CALL|CALLCODE|DELEGATECALL|STATICCALL|CREATE2?)$/;

/** A call that reverted took a path of its own, so it would only blur the averages, and is left out. */
export async function samplesOf(tracer: Tracer): Promise<Sample[]> {
  const calls = [tracer.top];
  for (const call of calls) calls.push(...(call.calls ?? []));
  const codes = new Map(await Promise.all(calls.map(async (call) => [call, await tracer.codeOf(call)] as const)));
  if ([...codes.values()].every((code) => code === undefined)) return [];

  const steps = await tracer.steps();
  const samples: Sample[] = [];
  let next = 0;
  /** Takes the steps of `call`, and gives the gas that they and those of its own calls spent. */
  const run = (call: Call): number => {
    const first = steps[next];
    const costs: [Step, number][] = [];
    let [made, left] = [0, first.gas];
    while (steps[next]?.depth === first.depth) {
      const step = steps[next++];
      const inner = CALLING.test(step.op) ? call.calls?.[made++] : undefined;
      const spentInside = inner && steps[next]?.depth > first.depth ? run(inner) : 0;
      const isLast = steps[next]?.depth !== first.depth;
      // A failure that is not a revert burns all that is left.
      left = !isLast ? steps[next].gas : call.error && step.op !== "REVERT" ? 0 : step.gas - step.gasCost;
      costs.push([step, step.gas - left - spentInside]);
    }
    const code = codes.get(call);
    if (code && call.error === undefined) {
      samples.push({ contract: code.contract, message: messageOf(code, call), lines: byLine(code, costs) });
    }
    return first.gas - left;
  };
  if (steps.length > 0) run(tracer.top);
  return samples;
}

function messageOf(code: Code, call: Call): string {
  if (isCreation(call)) return "init";
  return signatureCalled(code, call) ?? (call.input === "0x" ? "(no data)" : "(fallback)");
}

function byLine({ table }: Code, costs: readonly [Step, number][]): LineCost[] {
  const totals = new Map<Frame | undefined, number>();
  for (const [{ pc }, gas] of costs) {
    const stack = table.stackAt[pc];
    const frame = stack === undefined ? undefined : table.frames[table.stacks[stack][0]];
    totals.set(frame, (totals.get(frame) ?? 0) + gas);
  }
  return Array.from(totals, ([frame, gas]) => ({ frame, gas }));
}
