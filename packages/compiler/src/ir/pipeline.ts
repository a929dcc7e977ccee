/** The passes, in order. */
import type { Span } from "../diagnostics/span.ts";
import { calleesFirst, summarize } from "./analysis/calls.ts";
import { hasLoops } from "./analysis/loops.ts";
import { type Failure, type Fn, forEachValue, isChecked, OVERFLOW } from "./ir.ts";
import { copyExits } from "./passes/copy-exits.ts";
import { removeAssumptions, removeDeadCode } from "./passes/dead-code.ts";
import { removeDeadStores } from "./passes/dead-stores.ts";
import { expandChecked } from "./passes/expand-checked.ts";
import { expandWords } from "./passes/expand-words.ts";
import { forwardLoads } from "./passes/forward-loads.ts";
import { hoistScratch } from "./passes/hoist-scratch.ts";
import { hoistInvariants } from "./passes/hoist.ts";
import { Inliner, inlineSoleCalls } from "./passes/inline.ts";
import { mergeGuards } from "./passes/merge-guards.ts";
import { narrowCalls } from "./passes/narrow-calls.ts";
import { promoteMemory } from "./passes/promote-memory.ts";
import { promoteSlots } from "./passes/promote-slots.ts";
import { propagateRanges } from "./passes/propagate-ranges.ts";
import { reduceStrength } from "./passes/reduce-strength.ts";
import { rotateLoops } from "./passes/rotate-loops.ts";
import { selectWithoutBranches } from "./passes/select.ts";
import { simplifyCfg } from "./passes/simplify-cfg.ts";
import { simplify } from "./passes/simplify.ts";
import { sinkValues } from "./passes/sink.ts";
import { threadJumps } from "./passes/thread-jumps.ts";
import { trimCalls } from "./passes/trim-calls.ts";

export interface OptimizerOptions {
  readonly optimize: boolean;
  readonly keepChecks: boolean;
  readonly favorsSize: boolean;
}

export interface Check {
  readonly kind: string;
  readonly span: Span;
}

/** Each round can expose more to the next, as when a forwarded load turns out to be an address or a constant. */
const MAX_ROUNDS = 3;

/**
 * Improves the code that the entry points reach, while checks and hashes are still single instructions. Gives about
 * how many bytes it spent on copies of functions.
 */
export function optimize(roots: readonly Fn[], options: OptimizerOptions): number {
  if (!options.optimize) return 0;
  inlineSoleCalls(roots);
  const functions = calleesFirst(roots);
  const inliner = new Inliner(functions, options.favorsSize);
  const entries = new Set(roots);
  for (const fn of functions) {
    inliner.inlineInto(fn);
    simplifyCfg(fn);
    cleanUp(fn);
    let wantsRanges = true;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const hasPromoted = promoteMemory(fn, entries.has(fn));
      if (hasPromoted) cleanUp(fn);
      const hasForwarded = forwardLoads(fn);
      if (hasForwarded) simplify(fn);
      if (!hasPromoted && !hasForwarded && !wantsRanges) break;
      propagateRanges(fn, options.keepChecks);
      cleanUp(fn);
      const hasThreaded = threadJumps(fn);
      if (hasThreaded) {
        simplifyCfg(fn);
        cleanUp(fn);
      }
      // What one walk learns of a loop's steps, the next uses to bound its counter.
      wantsRanges = hasThreaded || (round === 0 && hasLoops(fn));
    }
    removeDeadStores(fn);
    removeDeadCode(fn);
    summarize(fn);
  }
  return inliner.copiedBytes;
}

/** Shapes loops and spells out what the EVM lacks. On entry, memory is zero from `dirtyBytes` up. */
export function finish(roots: readonly Fn[], options: OptimizerOptions, dirtyBytes: number): void {
  const functions = calleesFirst(roots);
  const entries = new Set(roots);
  functions.forEach(removeAssumptions);
  if (options.optimize) trimCalls(functions);
  for (const fn of functions) {
    if (options.optimize) {
      if (selectWithoutBranches(fn)) simplifyCfg(fn);
      if (hasLoops(fn)) shapeLoops(fn, options);
      if (!options.favorsSize && copyExits(fn)) simplifyCfg(fn);
    }
    expandChecked(fn);
    if (options.optimize) {
      cleanUp(fn);
      sinkValues(fn);
      mergeGuards(fn);
    }
  }
  narrowCalls(functions);
  for (const fn of functions) {
    expandWords(fn);
    if (options.optimize && hasLoops(fn)) hoistScratch(fn);
    if (options.optimize) forwardLoads(fn, entries.has(fn) ? [0, 32, 64, 96].filter((at) => at >= dirtyBytes) : []);
    removeDeadCode(fn);
    summarize(fn);
  }
}

function cleanUp(fn: Fn): void {
  simplify(fn);
  removeDeadCode(fn);
  simplifyCfg(fn);
}

function shapeLoops(fn: Fn, { favorsSize }: OptimizerOptions): void {
  hoistInvariants(fn, false);
  reduceStrength(fn);
  cleanUp(fn);
  if (favorsSize || !rotateLoops(fn)) return;
  removeDeadCode(fn);
  simplifyCfg(fn);
  hoistInvariants(fn, true);
  if (promoteSlots(fn)) removeDeadStores(fn);
  removeDeadCode(fn);
  simplifyCfg(fn);
}

/** The checks that the compiler added to the code that the roots reach. */
export function listChecks(roots: readonly Fn[]): Check[] {
  const checks: Check[] = [];
  for (const fn of calleesFirst(roots)) {
    forEachValue(fn, (value) => {
      const { info, ref, origin } = value;
      if (!info.pinned || ref === undefined || origin === undefined) return;
      const { check } = isChecked(value) ? OVERFLOW : (ref as Partial<Failure>);
      if (check !== undefined) checks.push({ kind: check, span: origin.span });
    });
  }
  return checks;
}
