/**
 * Draws a problem over its source lines: the primary span is underlined with `^`, and its causes with `-`.
 * A span of several lines is marked on its first, and a very long line is cut to a window around each mark.
 */
import type { Diagnostic, Location } from "../api.ts";
import { groupBy } from "../group-by.ts";
import { SEVERITIES } from "./codes.ts";
import { harmless, type Paint, painter, type Style, widthOf } from "./display.ts";
import type { Problem } from "./problem.ts";
import { lineStarts, offsetOf, positionOf, type SourceFile, type Span } from "./span.ts";

export interface RenderOptions {
  readonly color?: boolean;
  /** Turns a path from the source root into the one to show, such as `contracts/Vault.cb`. */
  readonly displayPath?: (path: string) => string;
}

const LONG_LINE = 160;
const WINDOW = { before: 40, marked: 80, after: 30 };

export function locationOf({ file, start, end }: Span): Location {
  const last = positionOf(file, end);
  return { file: file.path, ...positionOf(file, start), endLine: last.line, endColumn: last.column };
}

export function toDiagnostic(problem: Problem): Diagnostic {
  const { code, message, label, help, notes = [], span } = problem;
  const causes = problem.causes ?? [];
  const data = {
    severity: SEVERITIES[code],
    code,
    message,
    ...locationOf(span),
    ...(label === undefined ? {} : { label }),
    causes: causes.map((cause) => ({ ...locationOf(cause.span), message: cause.message })),
    notes,
    ...(help === undefined ? {} : { help }),
  };
  return { ...data, rendered: renderDiagnostic(data, [span.file, ...causes.map((cause) => cause.span.file)]) };
}

interface Mark extends Location {
  readonly text: string;
  readonly sign: string;
  readonly style: Style;
}

/** `files` supplies the source lines. A place in a file that it lacks is shown without them. */
export function renderDiagnostic(
  diagnostic: Omit<Diagnostic, "rendered">,
  files: readonly SourceFile[],
  { color = false, displayPath = (path) => path }: RenderOptions = {},
): string {
  const paint = painter(color);
  const { severity, code, message, label = "", causes, notes, help } = diagnostic;
  const marks: Mark[] = [
    { ...diagnostic, text: label, sign: "^", style: severity },
    ...causes.map((cause): Mark => ({ ...cause, text: cause.message, sign: "-", style: "frame" })),
  ];
  const margin = " ".repeat(marks.reduce((widest, mark) => Math.max(widest, String(mark.line).length), 1));
  const rows = [paint(severity, `${severity}[${code}]`) + paint("strong", `: ${harmless(message)}`)];
  for (const [path, group] of groupBy(marks, (mark) => mark.file)) {
    const place = `${harmless(displayPath(path)).replaceAll("\n", "\uFFFD")}:${group[0].line}:${group[0].column}`;
    if (path !== "") rows.push(`${margin}${paint("frame", path === diagnostic.file ? "-->" : ":::")} ${place}`);
    const file = files.find((candidate) => candidate.path === path);
    if (file !== undefined && file.text !== "") rows.push(drawExcerpt(file, group, margin, paint));
  }
  const footnote = (kind: string, text: string): string =>
    `${margin} ${paint("frame", "=")} ${paint("strong", kind)}: ${harmless(text).replaceAll("\n", `\n${margin}         `)}`;
  rows.push(...notes.map((note) => footnote("note", note)));
  if (help !== undefined) rows.push(footnote("help", help));
  return rows.join("\n");
}

function drawExcerpt(file: SourceFile, marks: readonly Mark[], margin: string, paint: Paint): string {
  const starts = lineStarts(file);
  const row = (number: number | "", text: string): string =>
    `${paint("frame", `${String(number).padStart(margin.length)} |`)} ${text}`.trimEnd();
  const lineText = (line: number): string => file.text.slice(starts[line - 1], (starts[line] ?? Infinity) - 1);
  const rows = [row("", "")];
  let previous: number | undefined;
  for (const mark of marks.toSorted((a, b) => a.line - b.line || a.column - b.column)) {
    if (mark.line > starts.length) continue;
    const text = lineText(mark.line);
    const gap = mark.line - (previous ?? mark.line);
    if (gap === 2 && lineText(mark.line - 1).length <= LONG_LINE)
      rows.push(row(mark.line - 1, harmless(lineText(mark.line - 1))));
    else if (gap >= 2) rows.push(paint("frame", "..."));
    const [from, to] = [offsetOf(file, mark), offsetOf(file, { line: mark.endLine, column: mark.endColumn })];
    const [before, marked, after] = cutLine(text, from - starts[mark.line - 1], to - starts[mark.line - 1]);
    if (mark.line !== previous || text.length > LONG_LINE) rows.push(row(mark.line, harmless(before + marked + after)));
    const underline = `${mark.sign.repeat(Math.max(1, widthOf(marked)))} ${harmless(mark.text).replaceAll("\n", " ")}`;
    rows.push(row("", " ".repeat(widthOf(before)) + paint(mark.style, underline.trimEnd())));
    previous = mark.line;
  }
  return rows.join("\n");
}

function cutLine(text: string, from: number, to: number): [before: string, marked: string, after: string] {
  const [before, marked, after] = [text.slice(0, from), text.slice(from, to), text.slice(Math.max(from, to))];
  if (text.length <= LONG_LINE) return [before, marked, after];
  const head = before.length > WINDOW.before ? `…${before.slice(-WINDOW.before)}` : before;
  if (marked.length > WINDOW.marked) return [head, marked.slice(0, WINDOW.marked), "…"];
  return [head, marked, after.length > WINDOW.after ? `${after.slice(0, WINDOW.after)}…` : after];
}
