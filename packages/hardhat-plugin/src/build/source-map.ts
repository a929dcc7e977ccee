import type { InstructionOrigin, LoadedFile, SourceRange } from "@cbang/compiler";

const NOWHERE = ["-1", "-1", "-1"];
const JUMP_MARKS = { in: "i", out: "o" };

/** Writes source ranges as solc does, `start:length:file`, for one build info and the files that it holds. */
export class SolcPositions {
  /** Indexes into the compiler's list of files. */
  readonly files: readonly number[];
  readonly #loaded: readonly LoadedFile[];
  /** For each file, where its characters of two UTF-16 units start: Hardhat counts each of them as one. */
  readonly #widePlaces: Map<number, number[]>;

  constructor(loaded: readonly LoadedFile[], files: readonly number[]) {
    this.files = files;
    this.#loaded = loaded;
    this.#widePlaces = new Map(
      files.map((file) => [file, [...loaded[file].text.matchAll(/[^\0-\uffff]/gu)].map(({ index }) => index)]),
    );
  }

  idOf(file: number): number {
    return this.files.indexOf(file);
  }

  srcOf(range: SourceRange): string {
    return this.#fieldsOf(range).join(":");
  }

  srcOfFile(file: number): string {
    return this.srcOf({ file, start: 0, end: this.#loaded[file].text.length });
  }

  /** One entry for each instruction; a field that repeats the one above it is left out. */
  sourceMapOf(origins: readonly InstructionOrigin[]): string {
    let previous: string[] = [];
    const entries = origins.map(({ range, jump }) => {
      const fields = [...(range ? this.#fieldsOf(range) : NOWHERE), jump ? JUMP_MARKS[jump] : "-"];
      const changed = fields.map((field, index) => (field === previous[index] ? "" : field));
      previous = fields;
      return changed.join(":").replace(/:+$/, "");
    });
    return entries.join(";");
  }

  #fieldsOf({ file, start, end }: SourceRange): string[] {
    const wide = this.#widePlaces.get(file) ?? [];
    const inCodePoints = (offset: number): number => offset - 1 - wide.findLastIndex((place) => place < offset);
    return [inCodePoints(start), inCodePoints(end) - inCodePoints(start), this.idOf(file)].map(String);
  }
}
