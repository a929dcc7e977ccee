/**
 * What a stack trace needs to know of a contract's code. It is kept in build info, beside solc's source map, which
 * can't say that an instruction stands for several frames when helpers were inlined.
 */
import type { Contract, InstructionOrigin, LoadedFile, SourceRange } from "@cbang/compiler";
import { abiNameOf } from "../build/outline.ts";

export interface FrameTable {
  /** Lists of frames, innermost first, each like `Vault.withdraw (contracts/Vault.cb:10)`. */
  readonly stacks: readonly (readonly string[])[];
  /** An index into `stacks` for each program counter that has a source. */
  readonly stackAt: Readonly<Record<number, number | undefined>>;
  readonly jumpAt: Readonly<Record<number, "in" | "out" | undefined>>;
}

export function frameTableOf(
  contract: Contract,
  origins: readonly InstructionOrigin[],
  files: readonly LoadedFile[],
  displayName: (sourcePath: string) => string,
): FrameTable {
  const frameOf = frameNamer(contract, files, displayName);
  const indexes = new Map<string, number>();
  const stacks: string[][] = [];
  const stackAt: Record<number, number> = {};
  const jumpAt: Record<number, "in" | "out"> = {};
  for (const { pc, range, inlinedAt = [], jump } of origins) {
    if (jump) jumpAt[pc] = jump;
    if (!range) continue;
    const stack = [range, ...inlinedAt].map(frameOf);
    const key = stack.join("\n");
    stackAt[pc] = indexes.get(key) ?? stacks.push(stack) - 1;
    indexes.set(key, stackAt[pc]);
  }
  return { stacks, stackAt, jumpAt };
}

function frameNamer(
  contract: Contract,
  files: readonly LoadedFile[],
  displayName: (sourcePath: string) => string,
): (range: SourceRange) => string {
  const frames = new Map<string, string>();
  const lineEnds = new Map<number, number[]>();
  const describe = ({ file, start }: SourceRange): string => {
    const ends = lineEnds.get(file) ?? [...`${files[file].text}\n`.matchAll(/\n/g)].map(({ index }) => index);
    lineEnds.set(file, ends);
    const line = ends.findIndex((end) => end >= start) + 1;
    const owner = contract.functions.find(
      ({ range }) => range.file === file && range.start <= start && start < range.end,
    );
    const name = owner ? `${contract.name}.${abiNameOf(contract, owner)}` : contract.name;
    return `${name} (${displayName(files[file].path)}:${line})`;
  };
  return (range) => {
    const key = `${range.file}:${range.start}`;
    const frame = frames.get(key) ?? describe(range);
    frames.set(key, frame);
    return frame;
  };
}

/**
 * The frames, innermost first, of one call that ran these instructions. It stands at the last instruction that has a
 * source: code that several checks share has none, so that is the jump of the check that failed.
 */
export function framesAfter({ stacks, stackAt, jumpAt }: FrameTable, counters: readonly number[]): string[] {
  const callSites: (readonly string[])[] = [];
  let current: readonly string[] = [];
  for (const pc of counters) {
    const index = stackAt[pc];
    if (index !== undefined) current = stacks[index];
    if (jumpAt[pc] === "in") {
      callSites.push(current);
      current = [];
    } else if (jumpAt[pc] === "out") {
      current = callSites.pop() ?? current;
    }
  }
  return [current, ...callSites.reverse()].flat();
}
