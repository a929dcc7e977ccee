/**
 * What stack traces and gas profiles need to know of a contract's code. It is kept in build info, beside solc's source
 * map, which can't say that an instruction stands for several frames when helpers were inlined.
 */

export interface Frame {
  /** `Vault.withdraw`. */
  readonly name: string;
  /** Tells apart functions of one name. */
  readonly function: number;
  readonly isHandler: boolean;
  readonly file: string;
  readonly line: number;
  /** The line's source, trimmed. */
  readonly text: string;
}

export interface FrameTable {
  /** The first is the contract's own declaration. */
  readonly frames: readonly Frame[];
  /** Lists of indexes into `frames`, innermost first. */
  readonly stacks: readonly (readonly number[])[];
  /** An index into `stacks` for each program counter that has a source. */
  readonly stackAt: Readonly<Record<number, number | undefined>>;
  readonly jumpAt: Readonly<Record<number, "in" | "out" | undefined>>;
}

/**
 * The frames, innermost first, of one call that ran these instructions. It stands at the last instruction that has a
 * source: code that several checks share has none, so that is the jump of the check that failed.
 */
export function framesAfter({ frames, stacks, stackAt, jumpAt }: FrameTable, counters: readonly number[]): Frame[] {
  const callSites: (readonly number[])[] = [];
  let current: readonly number[] = [];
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
  const stack = [current, ...callSites.reverse()].flat().map((index) => frames[index]);
  // C! has no recursion, so a function that seems to call itself is calling code that the compiler made for it.
  return stack.filter((frame, index) => frame.function !== stack[index - 1]?.function);
}
