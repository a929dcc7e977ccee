/**
 * The safety checks: ownership, loans, reentrancy and initialization.
 *
 * Each function becomes a graph of the events that matter (`flow/`), callees first. Four analyses then run over it,
 * all on one solver. A call is never followed: it is replaced by a summary of the callee. A generic function's
 * ownership is judged once, as it is written.
 */
import type { Problem } from "../diagnostics/problem.ts";
import { groupBy } from "../group-by.ts";
import type { FunctionDecl, Program } from "../tree/declarations.ts";
import { visit } from "../tree/walk.ts";
import { buildGraph } from "./flow/build.ts";
import type { Graph } from "./flow/graph.ts";
import { checkInitialization } from "./initialization.ts";
import { checkLeaks } from "./leaks.ts";
import { checkMoves } from "./moves.ts";
import { analyzeCalls, type CallBehaviour, checkReentrancy } from "./reentrancy.ts";
import { summarize, type Summary } from "./summaries.ts";

type Analysed = Summary & CallBehaviour & { readonly graph: Graph };

function calleesFirst(roots: readonly FunctionDecl[]): FunctionDecl[] {
  const order: FunctionDecl[] = [];
  const seen = new Set<FunctionDecl>();
  const add = (fn: FunctionDecl): void => {
    if (seen.has(fn)) return;
    seen.add(fn);
    const callees: FunctionDecl[] = [];
    for (const code of [fn.body, ...fn.claims.map((claim) => claim.condition)]) {
      visit(code, (expr) => expr.kind === "call" && callees.push(expr.callee));
    }
    callees.forEach(add);
    order.push(fn);
  };
  roots.forEach(add);
  return order;
}

/** A part is checked once for each inclusion, and its names differ from one to the next. */
function oncePerPlace(problems: readonly Problem[]): Problem[] {
  const placesOf = ({ span, causes = [], code }: Problem): string =>
    [span, ...(code === "unused-linear" ? causes.map((cause) => cause.span) : [])]
      .map(({ file, start, end }) => `${file.path}:${start}:${end}`)
      .join();
  return [...groupBy(problems, (problem) => problem.code + placesOf(problem)).values()].map(([first]) => first);
}

export function checkSafety(program: Program): Problem[] {
  const known = new Map<FunctionDecl, Analysed>();
  const summaryOf = (fn: FunctionDecl): Analysed => {
    const analysed = known.get(fn);
    if (!analysed) throw new Error(`${fn.name} is needed before it has been analysed`);
    return analysed;
  };
  const ofActors = program.actors.flatMap((actor) => [actor.init, ...actor.entryPoints.map((entry) => entry.handler)]);
  const found: Problem[][] = [];

  for (const fn of calleesFirst([...program.functions, ...ofActors])) {
    const { graph, problems } = buildGraph(fn, summaryOf);
    known.set(fn, { graph, ...summarize(graph, summaryOf), ...analyzeCalls(graph, summaryOf) });
    if (!fn.instanceOf) found.push(problems, checkMoves(graph), checkLeaks(graph));
  }
  for (const actor of program.actors) {
    found.push(
      checkInitialization(actor, (fn) => summaryOf(fn).graph),
      checkReentrancy(actor, summaryOf),
    );
  }
  return oncePerPlace(found.flat());
}
