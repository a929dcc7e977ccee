/**
 * The tree holds no comments, so the printer keeps them in a queue. It walks the tree in source order, and before each
 * node takes from the queue all that stands before that node. So no comment is lost or reordered, and one in a place
 * that has no node of its own moves on to the next place that has.
 */
import { builders } from "prettier/doc";
import { type Span, textOf } from "../diagnostics/span.ts";
import type { Module } from "../syntax/ast.ts";

export type Doc = builders.Doc;
const { breakParent, hardline, join, lineSuffix, literalline } = builders;

/** The comments between two neighbours. A line break that can be forced must be printed between its two halves. */
export interface Gap {
  /** Ends the line of what comes before. */
  readonly trailing: Doc[];
  /** Stands above what comes after, or before it on its line. */
  readonly leading: Doc[];
}

export function isEmpty({ trailing, leading }: Gap): boolean {
  return trailing.length === 0 && leading.length === 0;
}

export function verbatim(text: string): Doc {
  return text.includes("\n") ? join(literalline, text.split("\n")) : text;
}

function isLineComment(comment: Span): boolean {
  return comment.file.text[comment.start + 1] === "/";
}

function printComment(comment: Span): Doc {
  const text = textOf(comment).trimEnd();
  const [first, ...rest] = text.split("\n").map((line) => line.trim());
  const isStarred = rest.length > 0 && rest.every((line) => line.startsWith("*"));
  return isStarred ? join(hardline, [first, ...rest.map((line) => ` ${line}`)]) : verbatim(text);
}

export class Comments {
  readonly text: string;
  readonly #queue: readonly Span[];
  readonly #endByStart: ReadonlyMap<number, number>;
  #next = 0;

  constructor({ file, comments }: Module) {
    this.text = file.text;
    this.#queue = comments;
    this.#endByStart = new Map(comments.map(({ start, end }) => [start, end]));
  }

  /** Where the next token starts, commas aside. */
  codeFrom(offset: number): number {
    for (let at = offset; ;) {
      if (at < this.text.length && " \t\f\n,".includes(this.text[at])) at++;
      else if (this.#endByStart.has(at)) at = this.#endByStart.get(at) ?? at;
      else return at;
    }
  }

  anyBefore(offset: number): boolean {
    return this.#next < this.#queue.length && this.#queue[this.#next].start < offset;
  }

  /** The comments before the node that starts at `offset`, wherever in a line that node may be. */
  leading(offset: number, keepsBlankLines = false): Doc[] {
    const docs: Doc[] = [];
    while (this.anyBefore(offset)) {
      const comment = this.#queue[this.#next++];
      const breaks = this.#lineBreaks(comment.end, 1);
      docs.push(printComment(comment), breaks > 1 && keepsBlankLines ? hardline : [], breaks > 0 ? hardline : " ");
    }
    return docs;
  }

  /** Whether there are comments before `offset`, and all of them on its line. */
  areOnLineOf(offset: number): boolean {
    return this.anyBefore(offset) && !this.text.slice(this.#queue[this.#next].start, offset).includes("\n");
  }

  /** Block comments that follow a node on its line, before any comma. */
  attached(offset: number): Doc[] {
    const docs: Doc[] = [];
    for (let at = offset; this.#next < this.#queue.length; at = this.#queue[this.#next++].end) {
      const comment = this.#queue[this.#next];
      while (this.text[at] === " " || this.text[at] === "\t") at++;
      if (comment.start !== at || isLineComment(comment)) break;
      docs.push(" ", printComment(comment));
    }
    return docs;
  }

  /** The comments before the neighbour that starts at `offset`. `spaced` keeps an empty line between the two. */
  gap(offset: number, spaced = false): Gap {
    const trailing = this.#trailing(offset);
    return { trailing, leading: [...this.#blankLineBefore(offset, spaced), ...this.leading(offset, true)] };
  }

  /** The comments before the closing bracket at `offset`. Each of `below` starts a line. */
  closing(offset: number, spaced: boolean): { trailing: Doc[]; below: Doc[] } {
    const trailing = this.#trailing(offset, true);
    const below: Doc[] = [];
    while (this.anyBefore(offset)) {
      below.push(this.#blankLineBefore(offset, spaced || below.length > 0), hardline);
      below.push(printComment(this.#queue[this.#next++]));
    }
    return { trailing, below };
  }

  #trailing(offset: number, isLast = false): Doc[] {
    let end = this.#next;
    for (; end < this.#queue.length && this.#queue[end].start < offset; end++) {
      if (this.#lineBreaks(this.#queue[end].start - 1, -1) > 0) break;
      if (this.#lineBreaks(this.#queue[end].end, 1) > 0) return this.#takeTrailing(end + 1);
    }
    return isLast ? this.#takeTrailing(end) : [];
  }

  #takeTrailing(end: number): Doc[] {
    const taken = this.#queue.slice(this.#next, end);
    this.#next = end;
    return taken.map((comment) => {
      const doc = [" ", printComment(comment)];
      // A suffix takes no width, so a long comment never breaks the code before it.
      return [isLineComment(comment) ? lineSuffix(doc) : doc, breakParent];
    });
  }

  #blankLineBefore(offset: number, spaced: boolean): Doc[] {
    const start = this.anyBefore(offset) ? this.#queue[this.#next].start : offset;
    return spaced && this.#lineBreaks(start - 1, -1) > 1 ? [hardline] : [];
  }

  /** How many lines end in the white space from `offset` on. Each end of the file counts as one. */
  #lineBreaks(offset: number, step: 1 | -1): number {
    let breaks = 0;
    for (let at = offset; at >= 0 && at < this.text.length; at += step) {
      if (this.text[at] === "\n") breaks++;
      else if (!" \t\f".includes(this.text[at])) return breaks;
    }
    return breaks + 1;
  }
}
