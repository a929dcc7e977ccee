/** The protocol counts lines from 0, and columns in UTF-16 units. */
import type { Position, Range } from "vscode-languageserver";
import { lineOf, lineStarts, type SourceFile, type Span } from "../diagnostics/span.ts";

function positionAt(file: SourceFile, offset: number): Position {
  const line = lineOf(file, offset) - 1;
  return { line, character: offset - lineStarts(file)[line] };
}

export function rangeOf({ file, start, end }: Span): Range {
  return { start: positionAt(file, start), end: positionAt(file, end) };
}

export function offsetAt(file: SourceFile, { line, character }: Position): number {
  const starts = lineStarts(file);
  if (line >= starts.length) return file.text.length;
  return Math.min(starts[line] + character, (starts[line + 1] ?? file.text.length + 1) - 1);
}

/** A cursor just after a name still counts as on it. */
export function touches(span: Span, file: SourceFile, offset: number): boolean {
  return span.file.path === file.path && span.start <= offset && offset <= span.end;
}
