/** The call graph, and what each function may do. */
import { type Fn, HEAP_POINTER, type Value } from "../ir.ts";

export function calleeOf(invoke: Value): Fn {
  return invoke.ref as Fn;
}

export function invokesOf(fn: Fn): Value[] {
  const invokes: Value[] = [];
  for (const block of fn.blocks) for (const value of block.code) if (value.op === "invoke") invokes.push(value);
  return invokes;
}

/** Every function that the roots reach, each after those that it calls. */
export function calleesFirst(roots: readonly Fn[]): Fn[] {
  const order = new Set<Fn>();
  const entered = new Set<Fn>();
  const pending = roots.map((fn) => ({ fn, isLeaving: false })).reverse();
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { fn, isLeaving } = next;
    if (isLeaving) order.add(fn);
    if (order.has(fn)) continue;
    if (entered.has(fn)) throw new Error(`${fn.name} calls itself`);
    entered.add(fn);
    pending.push({ fn, isLeaving: true });
    for (const invoke of invokesOf(fn).reverse()) pending.push({ fn: calleeOf(invoke), isLeaving: false });
  }
  return [...order];
}

/** How many instructions call each function. */
export function countCalls(functions: readonly Fn[]): Map<Fn, number> {
  const counts = new Map<Fn, number>();
  for (const callee of functions.flatMap(invokesOf).map(calleeOf)) counts.set(callee, (counts.get(callee) ?? 0) + 1);
  return counts;
}

export function readsOf(value: Value): number {
  return value.op === "invoke" ? calleeOf(value).reads : value.info.reads;
}

export function writesOf(value: Value): number {
  return value.op === "invoke" ? calleeOf(value).writes : value.info.writes;
}

export function summarize(fn: Fn): void {
  [fn.reads, fn.writes, fn.returns, fn.usesHeapPointer] = [0, 0, false, false];
  for (const block of fn.blocks) {
    for (const value of block.code) {
      fn.reads |= readsOf(value);
      fn.writes |= writesOf(value);
      fn.usesHeapPointer ||=
        value.op === "invoke" ? calleeOf(value).usesHeapPointer : value.args[0]?.ref === HEAP_POINTER;
    }
    if (block.end.op === "ret") fn.returns = true;
    else fn.reads |= block.end.info.reads;
  }
}
