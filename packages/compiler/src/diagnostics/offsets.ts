import { lineStarts, type Position, type SourceFile } from "./span.ts";

/** The inverse of `positionOf`. A place past the end of its line or file is taken to be that end. */
export function offsetOf(file: SourceFile, { line, column }: Position): number {
  const starts = lineStarts(file);
  if (line > starts.length) return file.text.length;
  const text = file.text.slice(starts[line - 1], (starts[line] ?? Infinity) - 1);
  let units = column - 1;
  for (const pair of text.matchAll(/[\uD800-\uDBFF]/g)) {
    if (pair.index >= units) break;
    units++;
  }
  return starts[line - 1] + Math.min(units, text.length);
}
