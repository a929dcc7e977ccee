/** The way from a module's IR to its bytes. */
import { FatalProblem } from "../diagnostics/problem.ts";
import { calleesFirst } from "../ir/analysis/calls.ts";
import type { Entry, Fn, Module } from "../ir/ir.ts";
import { LOGS, STORAGE } from "../ir/ops.ts";
import { type Check, finish, listChecks, optimize, type OptimizerOptions } from "../ir/pipeline.ts";
import { printFunctions } from "../ir/text/print.ts";
import { type Assembled, assemble, type Marks } from "./assemble.ts";
import type { AsmBlock } from "./assembly.ts";
import { type DispatchPlan, emitDispatch, leavesMemoryClean, planDispatch } from "./dispatch.ts";
import { type Emitted, emitFunction } from "./emit.ts";
import { acceptsOnlyEmptyCalldata, addSelectorCheck, findHeapUsers, wrapEntry } from "./entries.ts";
import { layOut } from "./layout.ts";
import { MAX_STACK_HEIGHT } from "./limits.ts";
import { allocateMemory } from "./memory.ts";
import { peephole } from "./peephole.ts";
import { Reverts } from "./reverts.ts";
import { tidy } from "./tidy.ts";

export interface ModuleOptions extends OptimizerOptions, Marks {
  readonly printsIr: boolean;
  /** Runs on each function once it is optimized. */
  readonly expand?: (fn: Fn) => void;
}

export interface BuiltModule extends Assembled {
  readonly checksBefore: readonly Check[];
  readonly checksAfter: readonly Check[];
  readonly copiedBytes: number;
  /** For each handler, the blocks of the functions that it reaches. */
  readonly blocksOf: (handler: Fn) => AsmBlock[];
  readonly ir: string;
}

export function buildModule(module: Module, options: ModuleOptions): BuiltModule {
  const handlers = [...module.entries.map(({ fn }) => fn), ...(module.fallback ? [module.fallback] : [])];
  const heapUsers = findHeapUsers(handlers);
  const roots = handlers.map((fn, i) => wrapEntry(fn, heapUsers.has(fn), module.entries.at(i)));
  const rootOf = new Map(module.entries.map((entry, i) => [entry, roots[i]]));
  const fallback = roots.at(module.entries.length);

  const checksBefore = listChecks(roots);
  const copiedBytes = optimize(roots, options);
  const checksAfter = listChecks(roots);
  const ir = options.printsIr ? printFunctions(calleesFirst(roots)) : "";

  const changesState = (entry: Entry): boolean => ((rootOf.get(entry)?.writes ?? 0) & (STORAGE | LOGS)) !== 0;
  const plan = planDispatch(module.entries, changesState, !options.favorsSize);
  const selfChecking = new Set(selfCheckingEntries(plan, fallback));
  for (const [entry, root] of rootOf) if (selfChecking.has(entry)) addSelectorCheck(root, entry.selector);
  if (options.expand) calleesFirst(roots).forEach(options.expand);
  const dirtyBytes = leavesMemoryClean(plan) ? 0 : 32;
  finish(roots, options, dirtyBytes);

  const reverts = new Reverts();
  const emitted = new Map<Fn, Emitted>();
  const context = { reverts, emitted, optimize: options.optimize, heat: options.favorsSize ? 0.01 : 1 };
  for (const fn of calleesFirst(roots)) emitted.set(fn, emitFunction(fn, context));
  checkStackHeight(emitted);
  allocateMemory(roots, emitted, dirtyBytes);
  if (options.optimize) for (const { blocks } of emitted.values()) blocks.forEach(peephole);

  const startOf = (root: Fn | undefined): AsmBlock => (root && emitted.get(root)?.entry) ?? reverts.withData("");
  const start = emitDispatch(plan, {
    handlerOf: (entry) => startOf(rootOf.get(entry)),
    checksItself: (entry) => selfChecking.has(entry),
    miss: startOf(fallback),
    missReverts: fallback === undefined,
  });
  tidy(start, options.favorsSize);
  const blocksOf = (handler: Fn): AsmBlock[] =>
    calleesFirst([roots[handlers.indexOf(handler)]]).flatMap((fn) => emitted.get(fn)?.blocks ?? []);
  return { ...assemble(layOut(start), options), checksBefore, checksAfter, copiedBytes, blocksOf, ir };
}

/** The last handler of a bucket may revert on a wrong selector, unless that message could be for the fallback. */
function selfCheckingEntries({ buckets }: DispatchPlan, fallback: Fn | undefined): Entry[] {
  if (fallback !== undefined && !acceptsOnlyEmptyCalldata(fallback)) return [];
  // Empty calldata reads as selector zero, which every hash puts in the first bucket.
  return buckets.slice(fallback === undefined ? 0 : 1).flatMap((bucket) => bucket.slice(-1));
}

function checkStackHeight(emitted: ReadonlyMap<Fn, Emitted>): void {
  const heights = new Map<Fn, number>();
  for (const [fn, { calls }] of emitted) {
    const height = calls.reduce((most, call) => Math.max(most, call.height + (heights.get(call.callee) ?? 0)), 0);
    heights.set(fn, height);
    if (height <= MAX_STACK_HEIGHT || fn.span === undefined) continue;
    throw new FatalProblem({
      code: "limit-exceeded",
      message: "the calls that start here nest deeper than the EVM's stack allows",
      span: fn.span,
      help: "shorten the chain of functions that call each other",
    });
  }
}
