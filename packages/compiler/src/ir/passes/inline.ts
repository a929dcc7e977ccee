/**
 * Replaces calls by the code that they call. A function with one caller always moves into it, from the top down, so
 * that each moves once. The others are weighed after they have been optimized, callees first. No call grows by more
 * than a fixed number of bytes, so helpers that each call the one before twice stop doubling after a few levels.
 */
import { calleeOf, calleesFirst, countCalls, invokesOf } from "../analysis/calls.ts";
import { Frequencies } from "../analysis/frequency.ts";
import { hasLoops, Loops } from "../analysis/loops.ts";
import { sizeOfFunction } from "../analysis/size.ts";
import { jumpTo, moveEnd, sortBlocks } from "../cfg.ts";
import { Copier } from "../clone.ts";
import { applyReplacements, type Block, type Fn, type Value } from "../ir.ts";

/** In bytes: what the call itself takes; the largest callee worth copying anywhere, and into a loop. */
const [CALL_SIZE, SMALL_SIZE, LOOP_SIZE] = [12, 64, 200];
/** What all copies of a larger callee may add together. Beside a loop of its own, the cost of a call matters less. */
const [MAX_GROWTH, MAX_GROWTH_WITH_LOOP] = [720, 320];
/** A literal argument usually lets some of the callee fold away. */
const LITERAL_BONUS = 8;

/** Whether the callee's code is moved or copied. */
type Way = "take" | "body";

export function inlineSoleCalls(roots: readonly Fn[]): void {
  const functions = calleesFirst(roots);
  const counts = countCalls(functions);
  for (const fn of functions)
    if (counts.get(fn) !== 1) inline(fn, (invoke) => counts.get(calleeOf(invoke)) === 1, "take");
}

export class Inliner {
  /** About how many bytes its copies have added, that a build for size would not. */
  copiedBytes = 0;
  private readonly counts: ReadonlyMap<Fn, number>;
  private readonly favorsSize: boolean;
  private readonly sizes = new Map<Fn, number>();

  constructor(functions: readonly Fn[], favorsSize: boolean) {
    this.counts = countCalls(functions);
    this.favorsSize = favorsSize;
  }

  /** The function's callees must be in their final form. */
  inlineInto(fn: Fn): void {
    if (invokesOf(fn).length === 0) return;
    const loops = new Loops(fn);
    const frequencies = new Frequencies(fn, loops);
    const chosen = new Set<Value>();
    for (const block of fn.blocks) {
      for (const value of block.code) {
        if (value.op === "invoke" && this.pays(value, frequencies.isCold(block), loops.of(block) !== undefined)) {
          chosen.add(value);
        }
      }
    }
    if (chosen.size > 0) inline(fn, (invoke) => chosen.has(invoke), "body");
  }

  private pays(invoke: Value, isCold: boolean, isInLoop: boolean): boolean {
    const callee = calleeOf(invoke);
    const whole = this.sizes.get(callee) ?? sizeOfFunction(callee);
    this.sizes.set(callee, whole);
    if (whole <= CALL_SIZE + invoke.args.length) return true;
    if (isCold || this.favorsSize) return false;
    const size = whole - LITERAL_BONUS * invoke.args.filter((arg) => arg.info.literal).length;
    const copies = this.counts.get(callee) ?? 1;
    const limit = hasLoops(callee) ? MAX_GROWTH_WITH_LOOP : MAX_GROWTH;
    if (size > (isInLoop ? LOOP_SIZE : SMALL_SIZE) && size * Math.max(copies - 1, 1) > limit) return false;
    this.copiedBytes += whole;
    return true;
  }
}

/** Inlines the wanted calls, those in the code that it brings in too. */
function inline(fn: Fn, isWanted: (invoke: Value) => boolean, way: Way): void {
  const isInlined = (value: Value): boolean => value.op === "invoke" && isWanted(value);
  const count = fn.blocks.length;
  for (let i = 0; i < fn.blocks.length; i++) {
    let block = fn.blocks[i];
    const { code } = block;
    if (!code.some(isInlined)) continue;
    const returned = new Map<Value, Value[]>();
    block.code = [];
    for (const value of code) {
      if (value.op === "result") value.forward = returned.get(value.args[0])?.[Number(value.imm)];
      if (isInlined(value)) {
        block = splice(fn, block, value, way);
        returned.set(value, block.phis);
      } else block.code.push(value);
    }
  }
  if (fn.blocks.length === count) return;
  sortBlocks(fn);
  applyReplacements(fn);
}

/** Puts the callee after the block's code. The block that it returns to has the terminator, and the results as phis. */
function splice(fn: Fn, block: Block, invoke: Value, way: Way): Block {
  const callee = calleeOf(invoke);
  const body = new Copier(fn, invoke.origin)[way](callee, invoke.args);
  const after = fn.block();
  after.phis = Array.from({ length: callee.results }, () => fn.value("phi", [], invoke.origin));
  moveEnd(block, after);
  jumpTo(fn, block, body[0], invoke.origin);
  for (const exit of body) if (exit.end.op === "ret") jumpTo(fn, exit, after, exit.end.origin, exit.end.args);
  return after;
}
