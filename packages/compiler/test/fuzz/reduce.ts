/**
 * Makes a faulty program small. It tries edits of the text, the largest first, and keeps each one after which the same
 * kind of fault is still there. An edit that breaks the program gives another kind of fault, and so is undone.
 */
import { textOf } from "../../src/diagnostics/span.ts";
import { parse } from "../../src/syntax/parser.ts";
import { type Fault, findFault } from "./check.ts";
import type { Trial } from "./program.ts";

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** The nearest nodes of the syntax tree below `node`. */
function childrenOf(node: object): object[] {
  const values = Object.entries(node).flatMap(([name, value]) => (name === "span" || name === "file" ? [] : [value]));
  const objects = values.filter((value) => typeof value === "object" && value !== null && !ArrayBuffer.isView(value));
  return objects.flatMap((value) => (value.span && value.kind ? [value] : childrenOf(value)));
}

/** Each node may go, give way to a literal, or give way to one of its children or grandchildren. */
function editsOf(source: string): Edit[] {
  const edits: Edit[] = [];
  const visit = (node) => {
    const children = childrenOf(node);
    const { start, end } = node.span;
    const inner = [...children, ...children.flatMap(childrenOf)].map((child) => textOf(child.span));
    const literals = source[start - 1] === "\n" ? [] : ["0", "1", "true", "false", "[]"];
    const separator = /^[,;]/.test(source.slice(end, end + 1)) ? 1 : 0;
    edits.push({ start, end: end + separator, text: "" });
    for (const text of new Set([...literals, ...inner.slice(0, 12)])) {
      if (text.length < end - start) edits.push({ start, end, text });
    }
    children.forEach(visit);
  };
  // The witnesses need the first import.
  parse({ path: "main.cb", text: source }).module.items.slice(1).forEach(visit);
  return edits;
}

const parses = (text: string) => parse({ path: "main.cb", text }).problems.length === 0;

export async function reduce(trial: Trial, fault: Fault, seconds: number): Promise<{ trial: Trial; fault: Fault }> {
  const deadline = Date.now() + 1000 * seconds;
  const accepts = async (smaller: Trial) => {
    const found = Date.now() < deadline && (await findFault(smaller, [fault.way]));
    if (found?.kind !== fault.kind) return false;
    [trial, fault] = [{ ...smaller, calls: smaller.calls.slice(0, found.calls) }, found];
    return true;
  };

  async function dropCalls() {
    await accepts({ ...trial, calls: trial.calls.slice(-1) });
    for (let index = trial.calls.length - 1; index >= 0; index--)
      await accepts({ ...trial, calls: trial.calls.toSpliced(index, 1) });
  }

  /** From the end to the start, so that uses go before their declarations. */
  async function sweep(leastSaving: number) {
    for (let done = Infinity, progress = true; progress && Date.now() < deadline;) {
      const edits = editsOf(trial.source).filter(
        ({ start, end, text }) => end <= done && end - start - text.length >= leastSaving,
      );
      progress = false;
      for (const { start, end, text } of edits.sort((a, b) => b.end - a.end || a.start - b.start)) {
        const source = trial.source.slice(0, start) + text + trial.source.slice(end);
        if (Date.now() > deadline || !parses(source) || !(await accepts({ ...trial, source }))) continue;
        [done, progress] = [start + text.length, true];
        break;
      }
    }
  }

  for (let size = Infinity; trial.source.length < size;) {
    size = trial.source.length;
    for (const share of [6, 24, 96, Infinity]) {
      await sweep(trial.source.length / share);
      if (share === 6) await dropCalls();
    }
  }
  return { trial, fault };
}
