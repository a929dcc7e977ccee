/** A decoded source file. `text` has no byte-order mark, and every line ends in LF. */
export interface SourceFile {
  /** From the source root (`tokens/gold.cb`), from npm (`@acme/pool/pool.cb`) or in the library (`std/math.cb`). */
  readonly path: string;
  readonly text: string;
}

/** A stretch of `file.text`, in UTF-16 units; `end` is exclusive. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** Both count from 1, and a column is a code point. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Where lines start, and where the characters that take two UTF-16 units do. Both are sorted. */
interface TextIndex {
  readonly lines: readonly number[];
  readonly pairs: readonly number[];
}

const indexes = new WeakMap<SourceFile, TextIndex>();

function indexOf(file: SourceFile): TextIndex {
  let index = indexes.get(file);
  if (index === undefined) {
    const lines = [0];
    for (let at = file.text.indexOf("\n"); at >= 0; at = file.text.indexOf("\n", at + 1)) lines.push(at + 1);
    const pairs = Array.from(file.text.matchAll(/[\uD800-\uDBFF]/g), (match) => match.index);
    indexes.set(file, (index = { lines, pairs }));
  }
  return index;
}

function countBelow(sorted: readonly number[], bound: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function lineStarts(file: SourceFile): readonly number[] {
  return indexOf(file).lines;
}

export function lineOf(file: SourceFile, offset: number): number {
  return Math.max(1, countBelow(lineStarts(file), offset + 1));
}

export function positionOf(file: SourceFile, offset: number): Position {
  const { lines, pairs } = indexOf(file);
  const line = lineOf(file, offset);
  const start = lines[line - 1];
  return { line, column: offset - start - (countBelow(pairs, offset - 1) - countBelow(pairs, start - 1)) + 1 };
}

/** The inverse of `positionOf`. A place past the end of its line or file is taken to be that end. */
export function offsetOf(file: SourceFile, { line, column }: Position): number {
  const { lines, pairs } = indexOf(file);
  if (line > lines.length) return file.text.length;
  let offset = lines[line - 1] + column - 1;
  for (let pair = countBelow(pairs, lines[line - 1]); pairs[pair] < offset; pair++) offset++;
  return Math.min(offset, (lines[line] ?? file.text.length + 1) - 1);
}

export function textOf(span: Span): string {
  return span.file.text.slice(span.start, span.end);
}

export function joinSpans(first: Span, last: Span): Span {
  return { file: first.file, start: first.start, end: last.end };
}
