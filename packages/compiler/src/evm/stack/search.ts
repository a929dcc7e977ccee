/**
 * A beam search for the cheapest moves that carry out a block's steps. The choices are few. A value's last use may take
 * it where it lies, swap it up, or copy it and leave junk; junk on top may be popped now or later; and a symmetric
 * operation may take its operands either way round.
 */
import { MAX_HEIGHT, type Source, State } from "./state.ts";
import { isSymmetric, JUNK, MAX_WAITING_OPERANDS, type Step } from "./steps.ts";

export interface SearchOptions {
  /** How many states are kept after each step. */
  readonly width: number;
  /** What a slot of junk will cost: next to nothing if the message ends before it must go. */
  readonly junkCost: number;
  readonly source: Source;
}

const MISPLACED_COST = 3.5;

/** The best ways through `steps`, cheapest first. */
export function search(states: State[], steps: readonly Step[], options: SearchOptions): State[] {
  /** The temporaries whose instruction is yet to come, in the order in which they should lie. */
  const waiting: number[] = [];
  for (let i = 0; i < steps.length; i++) {
    const step = steps[i];
    if (waiting.length === 0) states = states.map((state) => withRoomForTree(state, steps, i));
    const next: State[] = [];
    for (const state of states) {
      advance(state, step, options.source, next);
      for (let popped = state; popped.top === JUNK;) {
        popped = popped.copy();
        popped.pop();
        if (popped.top !== JUNK) advance(popped, step, options.source, next);
      }
    }
    waiting.length = Math.max(0, waiting.length - step.inputs.length);
    if (step.defines.length === 0) for (const id of step.outputs) if (id !== JUNK) waiting.push(id);
    states = next.length === 1 ? next : prune(next, waiting, options);
  }
  return states;
}

/** Junk that has to go is dropped before a tree begins, since later that would disorder the operands that wait. */
function withRoomForTree(state: State, steps: readonly Step[], start: number): State {
  if (state.stack.length <= MAX_HEIGHT - MAX_WAITING_OPERANDS) return state;
  let [growth, peak] = [0, 0];
  for (let i = start; i < steps.length && steps[i].defines.length === 0 && steps[i].outputs.length > 0; i++) {
    if (!steps[i].isLastUse) growth += steps[i].outputs.length - steps[i].inputs.length;
    peak = Math.max(peak, growth);
  }
  if (state.stack.length + peak <= MAX_HEIGHT) return state;
  const roomier = state.copy();
  const junk = state.stack.filter((id) => id === JUNK).length;
  roomier.makeRoom(Math.min(peak, MAX_HEIGHT - state.stack.length + junk));
  return roomier;
}

/** Takes the steps with a copy of every operand, so that the stack under them stays as it is. Undefined if it can't. */
export function runOnCopies(start: State, steps: readonly Step[], source: Source): State | undefined {
  let state = start;
  for (const step of steps) {
    const isMissing = step.kind === "fetch" && !source(step.value.id) && !start.stack.includes(step.value.id);
    if (isMissing || state.stack.length + step.outputs.length - step.inputs.length > MAX_HEIGHT) return undefined;
    const next: State[] = [];
    advance(state, { ...step, isLastUse: false }, source, next);
    state = next[0];
  }
  return state;
}

/** Adds to `next` the ways to take a step. `state` is left as it is. */
export function advance(state: State, step: Step, source: Source, next: State[]): void {
  if (step.kind === "fetch") return fetch(state, step, source, next);
  const growth = step.outputs.length - step.inputs.length;
  if (state.stack.length + growth > MAX_HEIGHT) (state = state.copy()).makeRoom(growth);
  const orders = [step.inputs];
  if (step.kind === "run" && isSymmetric(step.value)) orders.push(step.inputs.toReversed());
  const finish = (arranged: State, order: readonly number[]): void => {
    arranged.stack.length -= order.length;
    arranged.stack.push(...step.outputs);
    arranged.record(step, 0, order !== step.inputs);
    next.push(arranged);
  };
  const ready = orders.find((order) => countInPlace(state.stack, order) === order.length);
  if (ready !== undefined) return finish(state.copy(), ready);
  for (const order of orders) {
    const swapped = state.copy();
    swapped.gather(order);
    finish(swapped, order);
    const missing = order.slice(countInPlace(state.stack, order));
    if (state.stack.length + missing.length + Math.max(growth, 0) > MAX_HEIGHT) continue;
    const copied = state.copy();
    for (const id of missing) moveByCopy(copied, copied.stack.indexOf(id), id);
    finish(copied, order);
  }
}

function fetch(state: State, step: Step, source: Source, next: State[]): void {
  const [id] = step.outputs;
  const pushed = source(step.value.id);
  const first = state.copy();
  next.push(first);
  if (pushed !== undefined || !step.isLastUse) {
    first.makeRoom(1);
    return pushed ? first.push(pushed, id) : first.duplicate(first.stack.lastIndexOf(step.value.id), id);
  }
  const slot = state.stack.lastIndexOf(step.value.id);
  if (slot < 0) throw new Error("a live value is not on the stack");
  first.stack[slot] = id;
  if (slot === state.stack.length - 1) return;
  const swapped = first.copy();
  swapped.swap(slot);
  next.push(swapped);
  if (state.stack.length >= MAX_HEIGHT) return;
  const copied = first.copy();
  moveByCopy(copied, slot, id);
  next.push(copied);
}

function moveByCopy(state: State, slot: number, id: number): void {
  state.duplicate(slot, id);
  state.stack[slot] = JUNK;
}

/** How many of `ids`, from the first, lie in order at the very top. */
function countInPlace(stack: readonly number[], ids: readonly number[]): number {
  const count = ids.indexOf(stack.at(-1) ?? JUNK) + 1;
  for (let i = 0; i < count; i++) if (stack[stack.length - count + i] !== ids[i]) return 0;
  return count;
}

function prune(states: State[], waiting: readonly number[], { width, junkCost }: SearchOptions): State[] {
  for (const state of states) {
    const { stack } = state;
    state.estimate = state.cost;
    for (const id of stack) if (id === JUNK) state.estimate += junkCost;
    for (let i = 0; i < waiting.length; i++) {
      const above = stack[stack.indexOf(waiting[i]) + 1] as number | undefined;
      if (above !== waiting[i + 1]) state.estimate += MISPLACED_COST;
    }
  }
  states.sort((a, b) => a.estimate - b.estimate);
  const kept: State[] = [];
  for (const state of states) {
    if (kept.length === width || state.estimate > states[0].estimate + 3 * MISPLACED_COST) break;
    if (!kept.some((other) => haveSameSlots(state.stack, other.stack))) kept.push(state);
  }
  return kept;
}

function haveSameSlots(a: readonly number[], b: readonly number[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = a.length - 1; i >= 0; i--) if (a[i] !== b[i]) return false;
  return true;
}
