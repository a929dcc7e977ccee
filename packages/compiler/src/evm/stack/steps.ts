/**
 * Orders a block's work for a stack machine. An instruction with one use moves down to that use where its effects
 * allow, which makes expression trees; a tree is then emitted deepest operand first. Each leaf is a `fetch` that makes
 * a temporary copy of a value, so that every operand is on the stack exactly once and is consumed.
 */
import { calleeOf, writesOf } from "../../ir/analysis/calls.ts";
import { countUses } from "../../ir/analysis/uses.ts";
import type { Block, Fn, Region, Value } from "../../ir/ir.ts";
import type { Op } from "../../ir/ops.ts";
import { isPushed, type Liveness } from "./liveness.ts";

/** A stack slot holds the id of a value or of a temporary, or this. */
export const JUNK = -1;

export const MAX_WAITING_OPERANDS = 12;
const MAX_TREE_DEPTH = 48;
const NONE: readonly never[] = [];

export const MIRRORED: Partial<Record<Op, Op>> = { lt: "gt", gt: "lt", slt: "sgt", sgt: "slt" };

export interface Step {
  /** `label` pushes the return address of an invoke; `store` and `load` move a value to or from a spill slot. */
  readonly kind: "fetch" | "run" | "label" | "store" | "load";
  readonly value: Value;
  /** Deepest first. */
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  /** For a `fetch`, that nothing needs the value afterwards. */
  readonly isLastUse: boolean;
  /** The outputs that later steps will fetch. */
  readonly defines: readonly Value[];
  readonly slot: Region | undefined;
}

export function step(kind: Step["kind"], value: Value, details: Partial<Step>): Step {
  const { inputs = NONE, outputs = NONE, isLastUse = false, defines = NONE, slot } = details;
  return { kind, value, inputs, outputs, isLastUse, defines, slot };
}

/** Where the last expression tree of these steps begins. */
export function startOfLastTree(steps: readonly Step[]): number {
  let start = steps.length - 1;
  for (let wanted = steps[start].inputs.length; wanted > 0;) {
    start--;
    wanted += steps[start].inputs.length - steps[start].outputs.length;
  }
  return start;
}

export function isSymmetric(value: Value): boolean {
  return value.info.commutative || value.op in MIRRORED;
}

export class StepBuilder {
  private readonly uses: Int32Array;
  private readonly liveness: Liveness;
  private temporaries: number;
  /** The rest is about the current block, which is walked backwards. */
  private steps: Step[] = [];
  private live = new Set<Value>();
  /** For each instruction that may still join a tree, the place of the first later one that it may not pass. */
  private barriers = new Map<Value, number>();
  private results = new Map<Value, Value[]>();
  private rootPlace = 0;

  constructor(fn: Fn, liveness: Liveness) {
    this.uses = countUses(fn);
    this.liveness = liveness;
    this.temporaries = fn.valueCount;
  }

  temporary(): number {
    return this.temporaries++;
  }

  /** The last step of a branch has the condition as its input. Jumps and returns have no step. */
  build(block: Block): Step[] {
    [this.steps, this.live] = [[], this.liveness.leaving(block)];
    const { code, end } = block;
    this.survey(code);
    this.rootPlace = code.length;
    if (end.op !== "jump" && end.op !== "ret") this.root(end);
    while (--this.rootPlace >= 0) {
      const value = code[this.rootPlace];
      if (this.barriers.delete(value) && value.op !== "result" && !isPushed(value)) this.root(value);
    }
    return this.steps.reverse();
  }

  private survey(code: readonly Value[]): void {
    [this.barriers, this.results] = [new Map<Value, number>(), new Map<Value, Value[]>()];
    const nextWrite = new Array<number>(6).fill(Infinity);
    for (let place = code.length - 1; place >= 0; place--) {
      const value = code[place];
      const { reads, pinned } = value.info;
      const writes = writesOf(value);
      let barrier = pinned || writes !== 0 || value.op === "result" ? -1 : Infinity;
      for (let part = 0; (reads | writes) >> part !== 0; part++) {
        if ((reads >> part) & 1) barrier = Math.min(barrier, nextWrite[part]);
        if ((writes >> part) & 1) nextWrite[part] = place;
      }
      this.barriers.set(value, barrier);
      if (value.op !== "result") continue;
      const results = this.results.get(value.args[0]) ?? [];
      results[Number(value.imm)] = value;
      this.results.set(value.args[0], results);
    }
  }

  private root(value: Value): void {
    let given: (Value | undefined)[] = value.info.hasResult ? [value] : [];
    if (value.op === "invoke") {
      const results = this.results.get(value) ?? [];
      given = Array.from({ length: calleeOf(value).results }, (_, i) => results[i]).reverse();
    }
    const defines = given.filter(
      (result): result is Value =>
        result !== undefined && (this.live.delete(result) || this.liveness.untracked.has(result)),
    );
    const outputs = given.map((result) => (result && defines.includes(result) ? result.id : JUNK));
    this.run(value, outputs, defines, 0, 0);
  }

  private run(value: Value, outputs: number[], defines: Value[], waiting: number, depth: number): void {
    const hasLabel = value.op === "invoke" && calleeOf(value).returns;
    const below = waiting + Number(hasLabel);
    const count = value.args.length;
    const joins = (arg: Value): boolean =>
      this.uses[arg.id] === 1 &&
      !isPushed(arg) &&
      (this.barriers.get(arg) ?? -1) >= this.rootPlace &&
      below + count + arg.args.length <= MAX_WAITING_OPERANDS &&
      depth < MAX_TREE_DEPTH;
    const operands = value.args.map((arg) => {
      const isTree = joins(arg);
      return { arg, isTree, id: isTree ? arg.id : this.temporary() };
    });
    const label = hasLabel ? [this.temporary()] : [];
    const inputs = [...label, ...operands.map(({ id }) => id).reverse()];
    this.steps.push(step("run", value, { inputs, outputs, defines }));

    if (isSymmetric(value)) {
      // A value that dies here is best fetched first, while it can still be swapped up; a copy can be made last.
      const [top, deep] = operands.map(({ arg, isTree }) => (isTree ? 1 : isPushed(arg) || this.live.has(arg) ? 2 : 0));
      if (top < deep) operands.reverse();
    }
    operands.forEach(({ arg, isTree, id }, i) => {
      if (isTree) {
        this.barriers.delete(arg);
        return this.run(arg, [id], [], below + count - 1 - i, depth + 1);
      }
      const isLastUse = !isPushed(arg) && !this.live.has(arg);
      if (isLastUse) this.live.add(arg);
      this.steps.push(step("fetch", arg, { outputs: [id], isLastUse }));
    });
    if (hasLabel) this.steps.push(step("label", value, { outputs: label }));
  }
}
