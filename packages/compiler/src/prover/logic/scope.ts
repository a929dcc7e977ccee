/**
 * Terms are interned in a scope, and numbered from zero in it. Each function or handler is proved in a scope of its
 * own, so what the solvers see of it never depends on what else this process has compiled.
 */
import type { Term } from "./terms.ts";

/** The work that one piece of a proof may take has run out. */
export class OutOfWork extends Error {}

let current: TermScope | undefined;

export class TermScope {
  readonly terms = new Map<string, Term>();
  #numbers = new Map<object, number>();
  #serial = 0;
  #workLeft = 0;

  /** Terms can only be built inside `action`, which must not wait for anything. It gets `work` steps. */
  run<T>(work: number, action: () => T): T {
    const outer = enter(this);
    this.#workLeft = work;
    try {
      return action();
    } finally {
      enter(outer);
    }
  }

  spend(work: number): void {
    this.#workLeft -= work;
    if (this.#workLeft < 0) throw new OutOfWork();
  }

  get workLeft(): number {
    return this.#workLeft;
  }

  nextSerial(): number {
    return this.#serial++;
  }

  /** The same number each time for the same object. */
  numberOf(thing: object): number {
    if (!this.#numbers.has(thing)) this.#numbers.set(thing, this.nextSerial());
    return this.#numbers.get(thing) as number;
  }
}

function enter(next: TermScope | undefined): TermScope | undefined {
  const outer = current;
  current = next;
  return outer;
}

export function scope(): TermScope {
  if (current === undefined) throw new Error("a term was built outside any scope");
  return current;
}

/** Gives nothing if `action` runs out of work, or of stack on a very deep term. */
export function withinWork<T>(terms: TermScope, work: number, action: () => T): T | undefined {
  try {
    return terms.run(work, action);
  } catch (error) {
    if (error instanceof OutOfWork || (error instanceof RangeError && error.message.includes("call stack"))) {
      return undefined;
    }
    throw error;
  }
}
