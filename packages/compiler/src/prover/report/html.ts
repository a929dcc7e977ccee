/** One page, with no script and nothing to fetch: each file that has claims, with the claims marked in its source. */
import type { LoadedFile, Location, Proof } from "../../api.ts";
import { harmless } from "../../diagnostics/display.ts";
import { groupBy } from "../../group-by.ts";
import { removedChecksOf, type Reported, type ReportOptions, summaryOf, timeOf } from "./summary.ts";
import { isLibraryPath } from "../../library-path.ts";

const STYLE = `
:root { color-scheme: light dark; --proved: #1a7f37; --failed: #cf222e; --undecided: #bc4c00; --runtime: #0969da;
  --removed: #8250df; --faint: #6e7781; --rule: #d0d7de; }
@media (prefers-color-scheme: dark) { :root { --proved: #3fb950; --failed: #ff7b72; --undecided: #f0883e;
  --runtime: #58a6ff; --removed: #bc8cff; --faint: #8b949e; --rule: #30363d; } }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
code, pre, .source { font: 13px/1.5 ui-monospace, monospace; white-space: pre-wrap; overflow-wrap: anywhere; }
pre { margin: 0.25rem 0; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: baseline; padding: 0.3rem 0.6rem; border-bottom: 1px solid var(--rule); }
td:first-child, td:last-child { white-space: nowrap; }
a { color: inherit; }
.proved { --tone: var(--proved); } .failed { --tone: var(--failed); } .undecided { --tone: var(--undecided); }
.runtime { --tone: var(--runtime); } .removed { --tone: var(--removed); }
.status { color: var(--tone); font-weight: 600; }
.intent { color: var(--faint); overflow-wrap: anywhere; }
summary { font-size: 1.15rem; font-weight: 600; margin: 1.5rem 0 0.5rem; cursor: pointer; overflow-wrap: anywhere; }
.source { border: 1px solid var(--rule); border-radius: 6px; padding: 0.5rem 0; }
.line { position: relative; padding: 0 0.5rem 0 4rem; min-height: 1.5em; }
.line::before { content: attr(data-line); position: absolute; left: 0; width: 3rem; text-align: right; color: var(--faint); }
.line:target { outline: 1px solid var(--faint); }
mark { color: inherit; background: color-mix(in srgb, var(--tone) 16%, transparent); border-bottom: 2px solid var(--tone); }
.note { margin: 0.2rem 0.5rem 0.4rem 4rem; padding: 0 0.6rem; border-left: 3px solid var(--tone); color: var(--tone); }`;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
const escape = (text: string): string => harmless(text).replace(/[&<>"']/g, (character) => ENTITIES[character]);

interface Mark extends Location {
  readonly tone: Proof["status"] | "removed";
  readonly title: string;
  readonly note?: string;
}

/** Where marks overlap, the first of these that one of them has is shown. */
const URGENCY: readonly Mark["tone"][] = ["failed", "undecided", "runtime", "proved", "removed"];

function drawLine(text: string, line: number, marks: readonly Mark[], id: string): string {
  const characters = [...text];
  const from = (mark: Mark): number => (mark.line === line ? mark.column - 1 : text.search(/\S|$/));
  const to = (mark: Mark): number => (mark.endLine === line ? mark.endColumn - 1 : characters.length);
  const cuts = [...new Set([0, characters.length, ...marks.flatMap((mark) => [from(mark), to(mark)])])].sort(
    (a, b) => a - b,
  );
  const pieces = cuts.slice(1).map((end, index) => {
    const piece = escape(characters.slice(cuts[index], end).join(""));
    const mark = marks.find((it) => from(it) <= cuts[index] && end <= to(it));
    return mark ? `<mark class="${mark.tone}" title="${escape(mark.title)}">${piece}</mark>` : piece;
  });
  const notes = marks.flatMap(({ tone, note, endLine }) =>
    note !== undefined && endLine === line ? [`<pre class="note ${tone}">${escape(note)}</pre>`] : [],
  );
  return `<div class="line" id="${id}" data-line="${line}">${pieces.join("")}</div>${notes.join("")}`;
}

function drawSource(file: LoadedFile, index: number, marks: readonly Mark[]): string {
  const byLine = new Map<number, Mark[]>();
  for (const mark of marks.toSorted((a, b) => URGENCY.indexOf(a.tone) - URGENCY.indexOf(b.tone))) {
    for (let line = mark.line; line <= mark.endLine; line++) byLine.set(line, [...(byLine.get(line) ?? []), mark]);
  }
  const lines = file.text.trimEnd().split("\n");
  return lines.map((text, at) => drawLine(text, at + 1, byLine.get(at + 1) ?? [], `f${index}-${at + 1}`)).join("");
}

export function proofsAsHtml(result: Reported, { displayPath = (path) => path }: ReportOptions = {}): string {
  const marks = groupBy<string, Mark>(
    [
      ...result.proofs.map((it): Mark => ({
        ...it,
        tone: it.status,
        title: `${it.kind}: ${it.status}`,
        note: it.counterexample,
      })),
      ...removedChecksOf(result).map((it): Mark => ({
        ...it,
        tone: "removed",
        title: `${it.kind} check removed from ${it.contract}`,
      })),
    ],
    (mark) => mark.file,
  );
  const rows = result.proofs.map((proof, index) => {
    const { status, subject, intent, kind, claim, file, line } = proof;
    const anchor = `f${result.files.findIndex(({ path }) => path === file)}-${line}`;
    const isRepeat = result.proofs[index - 1]?.subject === subject && result.proofs[index - 1].file === file;
    const cells = [
      `<span class="status ${status}">${status}</span>`,
      isRepeat ? "" : `${escape(subject)}${intent === undefined ? "" : `<div class="intent">${escape(intent)}</div>`}`,
      `${kind} <a href="#${anchor}"><code>${escape(claim)}</code></a>`,
      escape(timeOf(proof)),
    ];
    return `<tr>${cells.map((cell) => `<td>${cell}</td>`).join("")}</tr>`;
  });
  const errors = result.diagnostics.filter(({ severity }) => severity === "error");
  const sources = result.files.flatMap((file, index) => {
    const inFile = marks.get(file.path);
    if (inFile === undefined) return [];
    const heading = `<summary>${escape(displayPath(file.path))}</summary>`;
    const open = isLibraryPath(file.path) ? "" : " open";
    return [`<details${open}>${heading}<div class="source">${drawSource(file, index, inFile)}</div></details>`];
  });
  const legend = URGENCY.map((tone) => `<mark class="${tone}">${tone === "removed" ? "check removed" : tone}</mark>`);
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `<title>C! proof report</title>\n<style>${STYLE}</style>\n<h1>Proof report</h1>\n<p>${escape(summaryOf(result))}</p>`,
    ...errors.map(({ file, line, code, message }) => {
      return `<pre class="status failed">${escape(`${displayPath(file)}:${line}: ${code}: ${message}`)}</pre>`;
    }),
    ...(rows.length === 0
      ? []
      : [
          "<table><tr><th>Status</th><th>On, and its intent (which is not proved)</th><th>Claim</th><th>Time</th></tr>",
          ...rows,
          `</table>\n<p>${legend.join(" ")}</p>`,
        ]),
    ...sources,
    "</html>\n",
  ].join("\n");
}
