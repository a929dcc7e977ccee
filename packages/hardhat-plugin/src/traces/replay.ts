/**
 * Finds where a request reverted by running it again under the node's tracers. The call tracer gives the chain of
 * calls that passed the revert up, and the opcode tracer what each of them ran, which frame tables turn into lines.
 */
import { type Frame, framesAfter } from "./frame-table.ts";
import type { Code } from "./known-code.ts";
import { type Call, isCreation, signatureCalled, type Step, type Tracer } from "./tracer.ts";

/** An opcode trace takes some 100 bytes for each unit of gas spent in a tight loop, so the costliest calls go without. */
const MAX_TRACED_GAS = 3_000_000n;

/** One of the calls that a revert passed through. Only a C! contract has frames, innermost first. */
export interface FailedCall {
  readonly address?: string;
  readonly frames?: readonly Frame[];
}

/** Innermost first. Empty unless the replay fails as the request did, and in a C! contract. */
export async function failedCalls(tracer: Tracer, revertData: string): Promise<FailedCall[]> {
  const { top } = tracer;
  if (top.error === undefined || outputOf(top) !== revertData || BigInt(top.gasUsed) > MAX_TRACED_GAS) return [];

  const chain = [top];
  for (const call of chain) {
    const last = call.calls?.at(-1);
    if (last?.error !== undefined && outputOf(last) === outputOf(call)) chain.push(last);
  }
  const codes = await Promise.all(chain.map((call) => tracer.codeOf(call)));
  if (codes.every((code) => code === undefined)) return [];

  const counters = latestCallAtEachDepth(await tracer.steps());
  return codes
    .map((code, depth) => ({
      address: chain[depth].to,
      frames: code && framesOf(chain[depth], code, counters[depth] ?? []),
    }))
    .reverse();
}

/** The last handler that dispatch tries refuses an unknown selector by itself, but is not to blame for it. */
function framesOf(call: Call, code: Code, counters: readonly number[]): Frame[] {
  const frames = framesAfter(code.table, counters);
  const isUnknown = !isCreation(call) && signatureCalled(code, call) === undefined;
  return frames.length === 0 || (isUnknown && frames.at(-1)?.isHandler) ? [code.table.frames[0]] : frames;
}

function outputOf({ output }: Call): string {
  return output ?? "0x";
}

/** The program counters of the outermost call, of the last call that it made, of that one's last, and so on. */
function latestCallAtEachDepth(steps: readonly Step[]): number[][] {
  const counters: number[][] = [];
  let previous = -1;
  for (const { pc, depth } of steps) {
    const level = depth - steps[0].depth;
    if (level > previous) counters.splice(level, Infinity, []);
    counters[level].push(pc);
    previous = level;
  }
  return counters;
}
