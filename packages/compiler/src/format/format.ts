/**
 * The formatter: the tree becomes a document for Prettier's printer, which chooses the line breaks.
 *
 * It checks its own work. The output is parsed again, and must give the same tree and the same comments, so a fault
 * here can refuse a file but never change a program. A comment that had to move can change the layout around its new
 * place, so printing is repeated until the text stands still: formatting twice is then the same as formatting once.
 */
import { printer } from "prettier/doc";
import type { Problem } from "../diagnostics/problem.ts";
import { type SourceFile, textOf } from "../diagnostics/span.ts";
import type { Module } from "../syntax/ast.ts";
import { bidirectionalControls } from "../syntax/decode.ts";
import { parse } from "../syntax/parser.ts";
import { Comments } from "./comments.ts";
import { printDeclaration } from "./declarations.ts";
import { printLines } from "./lists.ts";

const LAYOUT = { printWidth: 120, tabWidth: 4, useTabs: false };
const MOST_PASSES = 6;

/** `text` is absent if there are problems: a file with a syntax error is left alone. */
export function formatSource(file: SourceFile): { text?: string; problems: Problem[] } {
  const original = parse(file);
  // The parser skips these controls without a word, and with them the errors that they cause.
  const problems = [...bidirectionalControls(file), ...original.problems];
  if (problems.length > 0) return { problems };
  let { module } = original;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const text = printModule(module);
    if (text === module.file.text) return { text, problems: [] };
    const printed = parse({ path: file.path, text });
    if (printed.problems.length > 0 || essenceOf(printed.module) !== essenceOf(module)) break;
    module = printed.module;
  }
  const message = "the formatter could not lay this file out safely, and left it as it is";
  const help = "this is a fault in the formatter: please report it, with the file";
  return { problems: [{ code: "internal-error", message, span: { file, start: 0, end: 0 }, help }] };
}

function printModule(module: Module): string {
  const comments = new Comments(module);
  const lines = printLines(comments, module.items, (item) => printDeclaration(comments, item), Infinity);
  const text = printer.printDocToString(lines, LAYOUT).formatted.trim();
  return text === "" ? "" : `${text}\n`;
}

/** All that formatting must keep. Documentation is among the comments. */
function essenceOf({ items, comments }: Module): string {
  const words = comments.map((comment) => textOf(comment).replace(/\s+/g, " ").trim());
  return JSON.stringify([items, words], function (this: { start?: unknown }, key, value: unknown) {
    // `len: 32` has one node as both ends of its range.
    if (key === "span" || key === "doc" || (key === "end" && value === this.start)) return undefined;
    return typeof value === "bigint" ? String(value) : value;
  });
}
