/**
 * Line coverage by probes. Each statement of the user's files gets a `print` of its number in front of it, which counts
 * as no effect and which the runner tallies. Unlike a source map, that stays exact whatever the optimizer does.
 */
import { lineOf, type Span } from "../diagnostics/span.ts";
import { groupBy } from "../group-by.ts";
import type { FunctionDecl } from "../tree/declarations.ts";
import { erasedChildren } from "../tree/effects.ts";
import type { Expr } from "../tree/expressions.ts";
import { UNIT } from "../tree/types.ts";
import { childrenOf } from "../tree/walk.ts";
import { text } from "../typing/build.ts";
import { copyExpr } from "../typing/rewrite.ts";
import type { FileCoverage } from "./results.ts";

const MARK = "\0";

interface Probe {
  readonly number: number;
  readonly span: Span;
  hits: number;
}

const placeOf = ({ file, start, end }: Span): string => `${start}:${end}:${file.path}`;

export class Coverage {
  readonly #probes: Probe[] = [];
  /** Instances of a generic function and inclusions of a part share their probes. */
  readonly #byPlace = new Map<string, Probe>();

  /** Changes the body of `fn`, so prove it first. */
  instrument(fn: FunctionDecl, isMeasured: (span: Span) => boolean): void {
    const probed = new Set<string>();
    const probeBefore = ({ kind, span }: Expr): Expr[] => {
      const place = placeOf(span);
      if (kind === "ghost" || kind === "assert" || !isMeasured(span) || probed.has(place)) return [];
      probed.add(place);
      return [
        { kind: "builtin", name: "print", args: [text(MARK + this.#probeAt(span).number, span)], type: UNIT, span },
      ];
    };
    const addProbes = (expr: Expr): void => {
      const erased = erasedChildren(expr);
      const children = childrenOf(expr).filter((child) => !erased.includes(child));
      const isWithin = ({ span }: Expr): boolean => span.start !== expr.span.start || span.end !== expr.span.end;
      if (expr.kind === "block") {
        const statements = expr.statements.flatMap((it) => (isWithin(it) ? [...probeBefore(it), it] : [it]));
        const last = expr.result && isWithin(expr.result) ? probeBefore(expr.result) : [];
        Object.assign(expr, { statements: [...statements, ...last] });
      } else if (expr.kind === "match") {
        for (const arm of expr.arms.filter(({ body }) => body.kind !== "block" && isWithin(body))) {
          const { body: result } = arm;
          const body: Expr = {
            kind: "block",
            statements: probeBefore(result),
            result,
            type: result.type,
            span: result.span,
          };
          Object.assign(arm, { body });
        }
      }
      children.forEach(addProbes);
    };
    fn.body = copyExpr(fn.body, {});
    addProbes(fn.body);
  }

  /** The probe that printed this text, if one did. */
  probeOf(printed: string): Pick<Probe, "hits"> | undefined {
    return printed.startsWith(MARK) ? this.#probes[Number(printed.slice(MARK.length))] : undefined;
  }

  /** A line has the hits of its busiest statement. */
  files(): FileCoverage[] {
    const byFile = [...groupBy(this.#probes, ({ span }) => span.file.path)];
    return byFile
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([file, probes]) => ({
        file,
        lines: [...groupBy(probes, ({ span }) => lineOf(span.file, span.start))]
          .map(([line, onLine]) => ({ line, hits: Math.max(...onLine.map(({ hits }) => hits)) }))
          .sort((a, b) => a.line - b.line),
      }));
  }

  #probeAt(span: Span): Probe {
    let probe = this.#byPlace.get(placeOf(span));
    if (probe === undefined) {
      probe = { number: this.#probes.length, span, hits: 0 };
      this.#probes.push(probe);
      this.#byPlace.set(placeOf(span), probe);
    }
    return probe;
  }
}
