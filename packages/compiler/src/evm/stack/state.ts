/** A stack, with the moves that led to it. States share their history, so trying a choice costs one small copy. */
import type { Value } from "../../ir/ir.ts";
import { DUP, POP, PUSH0, SWAP } from "../assembly.ts";
import { JUNK, type Step } from "./steps.ts";

/** No frame grows beyond this between steps, so `DUP16` reaches all of it. */
export const MAX_HEIGHT = 16;

export interface Move {
  readonly previous: Move | undefined;
  /** An opcode that only changes the stack, a value to push, or a step whose inputs are in place. */
  readonly action: number | Value | Step;
  /** The step's two inputs are the other way round. */
  readonly isMirrored: boolean;
  /** For a step, the height of the stack after it. */
  readonly height: number;
}

/** Gives the value with this id if it can be pushed without being on the stack. */
export type Source = (id: number) => Value | undefined;

export class State {
  /** The top is last. */
  readonly stack: number[];
  /** The gas spent on moves. */
  cost = 0;
  /** With a guess at what its disorder will cost later. */
  estimate = 0;
  history: Move | undefined = undefined;

  constructor(stack: number[]) {
    this.stack = stack;
  }

  copy(): State {
    const copy = new State(this.stack.slice());
    copy.cost = this.cost;
    copy.history = this.history;
    return copy;
  }

  get top(): number | undefined {
    return this.stack.at(-1);
  }

  record(action: Move["action"], gas: number, isMirrored = false): void {
    this.history = { previous: this.history, action, isMirrored, height: this.stack.length };
    this.cost += gas;
  }

  pop(): void {
    this.stack.pop();
    this.record(POP, 2);
  }

  /** Exchanges the top with a slot, counted from the bottom. */
  swap(slot: number): void {
    const { stack } = this;
    const top = stack.length - 1;
    if (slot === top) return;
    this.record(SWAP + reach(top - slot, slot), 3);
    const moved = stack[slot];
    stack[slot] = stack[top];
    stack[top] = moved;
  }

  duplicate(slot: number, id: number): void {
    this.record(DUP + reach(this.stack.length - slot, slot), 3);
    this.stack.push(id);
  }

  push(value: Value, id: number): void {
    this.record(value, 3);
    this.stack.push(id);
  }

  /** Drops junk until there is room for `growth` more slots. */
  makeRoom(growth: number): void {
    while (this.stack.length + growth > MAX_HEIGHT) {
      this.swap(this.stack.lastIndexOf(JUNK));
      this.pop();
    }
  }

  /** Brings slots to the top, in order, by swaps alone. */
  gather(ids: readonly number[]): void {
    const { stack } = this;
    const base = stack.length - ids.length;
    for (let settled = 0; settled < ids.length;) {
      const wanted = base + ids.indexOf(stack[stack.length - 1]);
      if (stack[base + settled] === ids[settled]) settled++;
      else this.swap(wanted >= base && wanted < stack.length - 1 ? wanted : stack.indexOf(ids[settled]));
    }
  }

  /** Makes the whole stack `target`, in which junk matches anything. */
  shuffle(target: readonly number[], source: Source): void {
    const { stack } = this;
    const isWrong = (id: number, slot: number): boolean => target[slot] !== id && (target[slot] ?? JUNK) !== JUNK;
    for (;;) {
      const last = stack.length - 1;
      const top = this.top ?? JUNK;
      const isTopFree = top !== JUNK && target[last] !== top;
      const hole = isTopFree ? stack.findIndex((id, slot) => id !== top && target[slot] === top) : -1;
      if (hole >= 0) this.swap(hole);
      else if (stack.length > target.length) this.pop();
      else {
        const wrong = stack.findIndex(isWrong);
        if (wrong < 0 && stack.length === target.length) return;
        const wanted = target[wrong < 0 ? stack.length : wrong];
        const spare = wrong < 0 ? -1 : stack.findLastIndex((id, slot) => id === wanted && target[slot] !== id);
        if (spare >= 0) this.swap(spare);
        else if (wrong >= 0 && wrong === last && (top === JUNK || !target.includes(top))) this.pop();
        else this.produce(wanted, source);
      }
    }
  }

  private produce(id: number, source: Source): void {
    const value = source(id);
    if (value !== undefined) return this.push(value, id);
    if (id !== JUNK) return this.duplicate(this.stack.lastIndexOf(id), id);
    this.record(PUSH0, 2);
    this.stack.push(JUNK);
  }
}

function reach(depth: number, slot: number): number {
  if (slot < 0 || depth > MAX_HEIGHT) throw new Error("a value is out of the stack's reach");
  return depth;
}
