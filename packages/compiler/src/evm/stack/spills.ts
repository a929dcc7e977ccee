/**
 * Makes every value reachable. Wherever more values are live than the stack can reach, those that are used least move
 * to memory for their whole life: stored once, and loaded at each use. Values whose lives do not overlap share a slot.
 */
import type { Frequencies } from "../../ir/analysis/frequency.ts";
import type { Block, Fn, Region, Value } from "../../ir/ir.ts";
import type { Liveness } from "./liveness.ts";
import { type Step, step, type StepBuilder } from "./steps.ts";

/** One less than `DUP16` reaches, which leaves room for a branch's condition or a value on its way to memory. */
export const MAX_LIVE = 15;

export interface Plan {
  readonly fn: Fn;
  readonly liveness: Liveness;
  readonly frequencies: Frequencies;
  /** By block id. */
  readonly steps: Step[][];
  /** The slot of each spilled value. */
  readonly homes: Map<Value, Region>;
}

export function spill(plan: Plan, builder: StepBuilder): void {
  const spilled = choose(plan);
  if (spilled.size === 0) return;
  assignSlots(plan, spilled);
  // An edge sets a block's phis one by one, so one that another still has to read gets its new value at one remove.
  const inboxes = new Map<Value, Region>();
  for (const { phis } of plan.fn.blocks) {
    const read = new Set(phis.flatMap((phi) => phi.args.filter((arg) => arg !== phi)));
    for (const phi of phis) if (spilled.has(phi) && read.has(phi)) inboxes.set(phi, { kind: "frame", size: 32 });
  }
  for (const block of plan.fn.blocks) plan.steps[block.id] = withStores(plan, block, inboxes, builder);
}

function choose({ fn, liveness, frequencies, steps }: Plan): Set<Value> {
  const weights = new Float64Array(fn.valueCount);
  for (const block of fn.blocks) {
    const frequency = frequencies.of(block);
    for (const { kind, value } of steps[block.id]) weights[value.id] += kind === "fetch" ? frequency : 2 * frequency;
    for (const phi of block.phis) for (const value of [phi, ...phi.args]) weights[value.id] += frequency;
  }
  const spilled = new Set(liveness.untracked);
  const limit = (live: Set<Value>, room: number): void => {
    if (live.size <= room) return;
    const cheapestFirst = [...live].sort((a, b) => weights[a.id] - weights[b.id] || a.id - b.id);
    for (const value of cheapestFirst.slice(0, live.size - room)) {
      live.delete(value);
      spilled.add(value);
    }
  };
  for (const block of fn.blocks) {
    const live = liveness.leaving(block);
    for (const value of live) if (spilled.has(value)) live.delete(value);
    limit(live, MAX_LIVE);
    let waiting = 0;
    for (const { kind, value, inputs, outputs, defines, isLastUse } of steps[block.id].toReversed()) {
      const isRoot = kind === "run" && waiting === 0;
      for (const defined of defines) live.delete(defined);
      if (isRoot) waiting = outputs.length;
      limit(live, MAX_LIVE - waiting);
      waiting += inputs.length - outputs.length;
      if (isLastUse && !spilled.has(value)) live.add(value);
    }
    limit(live, MAX_LIVE);
  }
  return spilled;
}

/** A linear scan over lives that are widened to stretches of the function's steps, in block order. */
function assignSlots({ fn, liveness, steps, homes }: Plan, spilled: ReadonlySet<Value>): void {
  const lives = new Map<Value, { start: number; end: number }>();
  let now = 0;
  const touch = (value: Value): void => {
    if (spilled.has(value)) lives.set(value, { start: lives.get(value)?.start ?? now, end: now });
  };
  fn.params.forEach(touch);
  for (const block of fn.blocks) {
    liveness.entering[block.id].forEach(touch);
    block.phis.forEach(touch);
    for (const { value, defines } of steps[block.id]) {
      now++;
      [value, ...defines].forEach(touch);
    }
    now++;
    liveness.leaving(block).forEach(touch);
    for (const succ of block.succs) succ.phis.forEach(touch);
  }
  const free: (Region | undefined)[] = [];
  const byEnd = [...lives].filter(([value]) => !liveness.untracked.has(value)).sort(([, a], [, b]) => b.end - a.end);
  for (const [value, { start }] of lives) {
    while ((byEnd.at(-1)?.[1].end ?? Infinity) < start) free.push(homes.get(byEnd.splice(-1)[0][0]));
    const reused = liveness.untracked.has(value) ? undefined : free.pop();
    homes.set(value, reused ?? { kind: "frame", size: 32 });
  }
}

function withStores(plan: Plan, block: Block, inboxes: ReadonlyMap<Value, Region>, builder: StepBuilder): Step[] {
  const { fn, homes } = plan;
  const steps: Step[] = [];
  const store = (value: Value): void => {
    if (homes.has(value)) steps.push(step("store", value, { inputs: [value.id], slot: homes.get(value) }));
  };
  if (block === fn.blocks[0]) fn.params.forEach(store);
  for (const phi of block.phis) {
    if (!inboxes.has(phi)) continue;
    steps.push(step("load", phi, { outputs: [phi.id], slot: inboxes.get(phi) }));
    store(phi);
  }
  for (const original of plan.steps[block.id]) {
    steps.push(original);
    original.defines.toReversed().forEach(store);
  }
  for (const succ of block.succs) {
    for (const phi of succ.phis) {
      const arg = phi.args[succ.preds.indexOf(block)];
      if (!homes.has(phi) || (arg === phi && !inboxes.has(phi))) continue;
      const copy = [builder.temporary()];
      steps.push(step("fetch", arg, { outputs: copy }));
      steps.push(step("store", phi, { inputs: copy, slot: inboxes.get(phi) ?? homes.get(phi) }));
    }
  }
  return steps;
}
