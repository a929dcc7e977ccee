/** Makes a contract's frame table from the origins of its instructions. */
import { type Contract, type InstructionOrigin, lineOf, type LoadedFile, type SourceRange } from "@cbang/compiler";
import type { Frame, FrameTable } from "../traces/frame-table.ts";
import { abiNameOf } from "./outline.ts";

const MAX_TEXT_LENGTH = 200;

/** Keeps one item for each key, and gives its index. */
class Pool<T> {
  readonly items: T[] = [];
  readonly #indexes = new Map<string, number>();

  indexOf(key: string, make: () => T): number {
    const index = this.#indexes.get(key) ?? this.items.push(make()) - 1;
    this.#indexes.set(key, index);
    return index;
  }
}

export function frameTableOf(
  contract: Contract,
  origins: readonly InstructionOrigin[],
  files: readonly LoadedFile[],
  displayName: (sourcePath: string) => string,
): FrameTable {
  const [frames, stacks] = [new Pool<Frame>(), new Pool<number[]>()];
  const frameOf = ({ file, start }: SourceRange): number => {
    const { path, text } = files[file];
    const line = lineOf(files[file], start);
    const index = contract.functions.findIndex(
      ({ range }) => range.file === file && range.start <= start && start < range.end,
    );
    return frames.indexOf(`${file}:${line}:${index}`, () => {
      const owner = index === -1 ? undefined : contract.functions[index];
      const lineStart = text.lastIndexOf("\n", start - 1) + 1;
      return {
        name: owner ? `${contract.name}.${abiNameOf(contract, owner)}` : contract.name,
        function: index,
        isHandler: owner?.kind === "handler",
        file: displayName(path),
        line,
        text: text
          .slice(lineStart, lineStart + MAX_TEXT_LENGTH)
          .split("\n")[0]
          .trim(),
      };
    });
  };

  frameOf(contract.range);
  const stackAt: Record<number, number> = {};
  const jumpAt: Record<number, "in" | "out"> = {};
  for (const { pc, range, inlinedAt = [], jump } of origins) {
    if (jump) jumpAt[pc] = jump;
    if (!range) continue;
    const stack = [range, ...inlinedAt].map(frameOf);
    stackAt[pc] = stacks.indexOf(stack.join(), () => stack);
  }
  return { frames: frames.items, stacks: stacks.items, stackAt, jumpAt };
}
