/**
 * Decides what the stack holds at the start of every block, and so the moves of a whole function. A block with one
 * predecessor takes the stack as it finds it. A join takes the layout that costs its predecessors least; a small inner
 * loop is tried with several. Where a branch leads straight to a join, the stack is put in order before the branch, so
 * that the edge needs no code and no second jump.
 */
import type { Loop, Loops } from "../../ir/analysis/loops.ts";
import type { Block, Value } from "../../ir/ir.ts";
import { loopLayouts, withoutJunk, withPhisOnTop } from "./layouts.ts";
import { isPushed } from "./liveness.ts";
import { advance, runOnCopies, search } from "./search.ts";
import { MAX_LIVE, type Plan } from "./spills.ts";
import { type Source, State } from "./state.ts";
import { JUNK, startOfLastTree, type Step } from "./steps.ts";

const JUMP_GAS = 12;
const MAX_TRIED_JOIN_PREDS = 4;
const MAX_TRIED_LOOP_STEPS = 160;

/** The end of a block that branches: the states before and after the steps that compute its condition, and the branch. */
interface Ending {
  readonly before: State[];
  readonly test: readonly Step[];
  readonly after: State[];
  readonly step: Step;
}

export function isJoin(block: Block): boolean {
  return block.preds.length > 1 || block.phis.length > 0;
}

export class Scheduler {
  /** By block id, the chosen moves. */
  readonly chosen: State[] = [];
  private readonly plan: Plan;
  private readonly loops: Loops;
  private readonly isThorough: boolean;
  private readonly pushable = new Map<number, Value>();
  private readonly source: Source = (id) => this.pushable.get(id);
  /** By block id: the stack on entry, and the candidates of a block that jumps to a join with no layout yet. */
  private readonly layouts: (number[] | undefined)[] = [];
  private readonly undecided: (State[] | undefined)[] = [];
  /** Edge blocks that need no code, since the branch before them left the stack as their join wants it. */
  private readonly settled = new Set<Block>();

  constructor(plan: Plan, loops: Loops, isThorough: boolean) {
    this.plan = plan;
    this.loops = loops;
    this.isThorough = isThorough;
    const { fn, homes, steps, liveness } = plan;
    const note = (value: Value): unknown => (isPushed(value) || homes.has(value)) && this.pushable.set(value.id, value);
    for (const block of fn.blocks) {
      for (const { value } of steps[block.id]) note(value);
      for (const value of [...block.phis, block.end]) value.args.forEach(note);
    }
    const [entry] = fn.blocks;
    const isNeeded = (param: Value): boolean => liveness.entering[entry.id].has(param) || liveness.untracked.has(param);
    this.layouts[entry.id] = fn.params.map((param) => (isNeeded(param) ? param.id : JUNK)).reverse();
    for (const block of fn.blocks) this.visit(block);
  }

  private visit(block: Block): void {
    if (this.settled.has(block)) return void (this.chosen[block.id] = new State([]));
    const entry = this.layouts[block.id] ?? this.chooseLayout(block);
    const { fn, steps, frequencies } = this.plan;
    const isInLoop = this.loops.of(block) !== undefined;
    const isCold = frequencies.isCold(block);
    const width = !this.isThorough ? 1 : isInLoop ? 8 : isCold ? 2 : 4;
    const junkCost = !isCold && (isInLoop || fn.returns) ? 2 : 0.25;
    const own = steps[block.id];
    const { op, args } = block.end;
    const options = { width, junkCost, source: this.source };
    const split = op === "branch" ? startOfLastTree(own) : own.length;
    const states = search([new State([...entry])], own.slice(0, split), options);
    if (op === "branch") {
      const [test, step] = [own.slice(split, -1), own[own.length - 1]];
      this.branch(block, { before: states, test, after: search(states, test, options), step });
    } else if (op === "ret") this.chosen[block.id] = this.cheapestShuffle(states, args.map(({ id }) => id).reverse());
    else if (op === "jump" && isJoin(block.succs[0])) {
      this.undecided[block.id] = states;
      const layout = this.layouts[block.succs[0].id];
      if (layout !== undefined) this.chosen[block.id] = this.arrive(block, layout);
    } else {
      this.chosen[block.id] = states[0];
      for (const succ of block.succs) this.inherit(succ, states[0].stack);
    }
  }

  private branch(block: Block, ending: Ending): void {
    const candidates: State[] = [];
    for (const state of ending.after) advance(state, ending.step, this.source, candidates);
    let best = cheapest(candidates);
    const { frequencies, steps } = this.plan;
    const edges = block.succs.filter(
      (edge) => steps[edge.id].length === 0 && edge.end.op === "jump" && isJoin(edge.succs[0]),
    );
    for (const edge of edges.sort((a, b) => frequencies.of(b) - frequencies.of(a))) {
      const prepared = this.prepareForJoin(block, edge, ending, best);
      if (prepared === undefined) continue;
      best = prepared;
      this.settled.add(edge);
      break;
    }
    this.chosen[block.id] = best;
    for (const succ of block.succs) this.inherit(succ, best.stack);
  }

  /** Shuffles before the branch for the join that `edge` leads to, if that is possible and pays. */
  private prepareForJoin(block: Block, edge: Block, ending: Ending, plain: State): State | undefined {
    const { frequencies } = this.plan;
    const [join] = edge.succs;
    const kept = this.needs(block.succs[block.succs[0] === edge ? 1 : 0]);
    let layout = this.layouts[join.id];
    if (layout === undefined) {
      const isMainWayIn = frequencies.of(edge) * 3 >= frequencies.of(join);
      if (!isMainWayIn || this.loops.of(join) !== this.loops.of(block) || this.loops.headedBy(join)) return undefined;
      layout = this.naturalLayout(edge, plain.stack);
    }
    const target = this.targetOf(edge, layout);
    const later = this.cheapestShuffle([new State(plain.stack)], target).cost + JUMP_GAS;
    for (const id of kept) {
      if (target.includes(id)) continue;
      const here = plain.stack.indexOf(id);
      const slot = target[here] === JUNK ? here : target.indexOf(JUNK);
      if (slot < 0) return undefined;
      target[slot] = id;
    }
    const { before, test, after, step } = ending;
    const late = this.cheapestShuffle(after, [...target, ...step.inputs]);
    const early = runOnCopies(this.cheapestShuffle(before, target), test, this.source);
    const prepared = early !== undefined && early.cost < late.cost ? early : late;
    if ((prepared.cost - plain.cost) * frequencies.of(block) > later * frequencies.of(edge)) return undefined;
    prepared.stack.pop();
    prepared.record(step, 0);
    if (this.layouts[join.id] === undefined) this.fixLayout(join, layout, edge);
    return prepared;
  }

  /** The ids of the values that a block needs on the stack, its phis aside. */
  private needs(block: Block): Set<number> {
    const ids = new Set<number>();
    for (const value of this.plan.liveness.entering[block.id]) if (!this.plan.homes.has(value)) ids.add(value.id);
    return ids;
  }

  private inherit(block: Block, stack: readonly number[]): void {
    const needed = this.needs(block);
    this.layouts[block.id] = stack.map((id) => (needed.delete(id) ? id : JUNK));
  }

  /** The layout for the successor of `pred` that takes the fewest moves from `stack`. */
  private naturalLayout(pred: Block, stack: readonly number[]): number[] {
    const [join] = pred.succs;
    const needed = this.needs(join);
    const layout = stack.map((id) => (needed.delete(id) ? id : JUNK));
    const at = join.preds.indexOf(pred);
    for (const phi of join.phis) {
      if (this.plan.homes.has(phi)) continue;
      const slot = stack.findIndex((id, i) => id === phi.args[at].id && layout[i] === JUNK);
      layout[slot < 0 ? layout.length : slot] = phi.id;
    }
    return withoutJunk(layout, MAX_LIVE);
  }

  /** A join's layout, with each phi replaced by what `pred` gives it. */
  private targetOf(pred: Block, layout: readonly number[]): number[] {
    const [join] = pred.succs;
    const at = join.preds.indexOf(pred);
    const target = [...layout];
    for (const phi of join.phis) if (layout.includes(phi.id)) target[layout.indexOf(phi.id)] = phi.args[at].id;
    return target;
  }

  private arrive(pred: Block, layout: readonly number[]): State {
    return this.cheapestShuffle(this.undecided[pred.id] ?? [], this.targetOf(pred, layout));
  }

  private cheapestShuffle(states: readonly State[], target: readonly number[]): State {
    const shuffled = states.map((state) => state.copy());
    for (const state of shuffled) state.shuffle(target, this.source);
    return cheapest(shuffled);
  }

  private fixLayout(join: Block, layout: number[], except?: Block): void {
    this.layouts[join.id] = layout;
    for (const pred of join.preds) {
      if (pred !== except && this.undecided[pred.id] !== undefined) this.chosen[pred.id] = this.arrive(pred, layout);
    }
  }

  private chooseLayout(join: Block): number[] {
    const { frequencies, steps } = this.plan;
    const preds = join.preds.filter((pred) => !this.loops.isBackEdge(pred, join));
    const tried = preds.sort((a, b) => frequencies.of(b) - frequencies.of(a)).slice(0, MAX_TRIED_JOIN_PREDS);
    const natural = tried.map((pred) => this.naturalLayout(pred, this.undecided[pred.id]?.[0].stack ?? []));
    const loop = this.loops.headedBy(join);
    const candidates = loop ? loopLayouts(join, natural[0]) : natural.flatMap((one) => [one, withoutJunk(one, 0)]);
    const loopSteps = loop?.isInnermost ? loop.blocks.reduce((sum, { id }) => sum + steps[id].length, 0) : Infinity;
    const triesLoop = loopSteps <= MAX_TRIED_LOOP_STEPS;
    let layout = candidates[0];
    if (this.isThorough && (loop === undefined || triesLoop)) {
      const junkCost = this.plan.fn.returns || this.loops.of(tried[0]) ? 2 : 0.25;
      const costOf = (candidate: number[]): number => {
        let cost = loop ? this.tryLoop(loop, candidate) : 0;
        const junk = candidate.filter((id) => id === JUNK).length;
        for (const pred of tried) cost += (this.arrive(pred, candidate).cost + junk * junkCost) * frequencies.of(pred);
        return cost;
      };
      const costs = candidates.map(costOf);
      const lowest = Math.min(...costs);
      layout = candidates[costs.indexOf(lowest)];
      const lazy = loop && withPhisOnTop(natural[0], layout, join);
      if (lazy && lazy.length <= MAX_LIVE && lazy.includes(JUNK) && costOf(lazy) < lowest) layout = lazy;
    }
    this.fixLayout(join, layout);
    return layout;
  }

  private tryLoop(loop: Loop, layout: number[]): number {
    this.layouts[loop.header.id] = layout;
    for (const block of loop.blocks) this.visit(block);
    let cost = 0;
    for (const block of loop.blocks) {
      const { cost: moves } = this.chosen[block.id];
      const isCostlyEdge = moves > 0 && this.plan.steps[block.id].length === 0;
      cost += (moves + (isCostlyEdge ? JUMP_GAS : 0)) * this.plan.frequencies.of(block);
      this.layouts[block.id] = undefined;
      this.undecided[block.id] = undefined;
      for (const succ of block.succs) this.settled.delete(succ);
    }
    return cost;
  }
}

function cheapest(states: readonly State[]): State {
  return states.reduce((best, state) => (state.cost < best.cost ? state : best));
}
