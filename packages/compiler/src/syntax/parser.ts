/**
 * Text to tree, by recursive descent with a few tokens of lookahead and no backtracking, so in linear time.
 * It never throws: after an error it gives all the declarations and statements that it could read (see recovery.ts).
 */
import { FatalProblem, type Problem } from "../diagnostics/problem.ts";
import type { SourceFile, Span } from "../diagnostics/span.ts";
import type { Item, Module } from "./ast.ts";
import { Cursor } from "./cursor.ts";
import { tokenize } from "./lexer.ts";
import { parseDeclarationInto } from "./parse-declarations.ts";
import { Reporter } from "./reporter.ts";

export function parse(file: SourceFile): { module: Module; problems: Problem[] } {
  const reporter = new Reporter(file);
  const items: Item[] = [];
  let comments: readonly Span[] = [];
  try {
    const lexed = tokenize(reporter);
    comments = lexed.comments;
    const cursor = new Cursor(reporter, lexed.tokens);
    while (!cursor.at("end")) if (!cursor.eat(";")) parseDeclarationInto(cursor, "file", items);
    comments = withRemarks(comments, cursor.remarks);
  } catch (error) {
    if (!(error instanceof FatalProblem)) throw error;
    reporter.problems.push(error.problem);
  }
  return { module: { file, items, comments }, problems: reporter.problems.sort((a, b) => a.span.start - b.span.start) };
}

/** In source order. A comment inside a remark is part of it. */
function withRemarks(comments: readonly Span[], remarks: readonly Span[]): readonly Span[] {
  const merged: Span[] = [];
  for (const span of [...comments, ...remarks].sort((a, b) => a.start - b.start)) {
    if (span.start >= (merged.at(-1)?.end ?? 0)) merged.push(span);
  }
  return merged;
}
