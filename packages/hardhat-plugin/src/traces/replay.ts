/**
 * Finds where a request reverted by running it again under the node's tracers. The call tracer gives the chain of
 * calls that passed the revert up, and the opcode tracer what each of them ran, which frame tables turn into lines.
 */
import type { EthereumProvider } from "hardhat/types/providers";
import { framesAfter } from "./frame-table.ts";
import type { KnownCode } from "./known-code.ts";

/** An opcode trace takes some 100 bytes for each unit of gas spent in a tight loop, so the costliest calls go without. */
const MAX_TRACED_GAS = 3_000_000n;
const COUNTERS_ONLY = { disableStack: true, disableStorage: true, disableMemory: true };

/** A mined transaction, or a call with the block to run it on. */
export type Replayable =
  | { readonly method: "debug_traceTransaction"; readonly params: readonly [hash: string] }
  | { readonly method: "debug_traceCall"; readonly params: readonly [call: unknown, block: unknown] };

/** One of the calls that a revert passed through. Only a C! contract has frames, innermost first. */
export interface FailedCall {
  readonly address?: string;
  readonly frames?: readonly string[];
}

interface Call {
  readonly type: string;
  readonly to?: string;
  readonly input: string;
  readonly output?: string;
  readonly error?: string;
  readonly gasUsed: string;
  readonly calls?: readonly Call[];
}

interface Step {
  readonly pc: number;
  readonly depth: number;
}

/** Innermost first. Empty unless the replay fails as the request did, and in a C! contract. */
export async function failedCalls(
  provider: EthereumProvider,
  known: KnownCode,
  { method, params }: Replayable,
  revertData: string,
): Promise<FailedCall[]> {
  const trace = (options: object): Promise<unknown> => provider.request({ method, params: [...params, options] });
  const top = (await trace({ tracer: "callTracer" })) as Call;
  if (top.error === undefined || outputOf(top) !== revertData || BigInt(top.gasUsed) > MAX_TRACED_GAS) return [];

  const chain = [top];
  for (const call of chain) {
    const last = call.calls?.at(-1);
    if (last?.error !== undefined && outputOf(last) === outputOf(call)) chain.push(last);
  }
  const tables = await Promise.all(
    chain.map(async ({ type, to, input }) => {
      if (type.startsWith("CREATE")) return known.framesOf("bytecode", input);
      const code = createdCode(top, to) ?? (await provider.request({ method: "eth_getCode", params: [to, "latest"] }));
      return known.framesOf("deployedBytecode", code as string);
    }),
  );
  if (tables.every((table) => table === undefined)) return [];

  const { structLogs } = (await trace(COUNTERS_ONLY)) as { structLogs: Step[] };
  const counters = latestCallAtEachDepth(structLogs);
  return tables
    .map((table, depth) => ({ address: chain[depth].to, frames: table && framesAfter(table, counters[depth] ?? []) }))
    .reverse();
}

function outputOf({ output }: Call): string {
  return output ?? "0x";
}

/** The code of a contract that the failed request itself deployed, which the chain therefore does not have. */
function createdCode(call: Call, address: string | undefined): string | undefined {
  if (call.type.startsWith("CREATE") && call.to === address) return call.output;
  return call.calls?.map((inner) => createdCode(inner, address)).find((code) => code !== undefined);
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
