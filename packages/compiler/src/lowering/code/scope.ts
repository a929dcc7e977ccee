/** The state of lowering one function's body, and how paths through it end and meet. */
import type { Block, Variable } from "../../ir/index.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Expr, Local } from "../../tree/expressions.ts";
import type { Locking } from "../contract/lock.ts";
import { membersOf, zeroOf } from "../data/access.ts";
import { own, settle, shield } from "../data/copy.ts";
import { CHANGES_STORAGE, changeTenure, type Datum, exposureOf, fromWords, handleSize } from "../data/datum.ts";
import { isFresh, partsDatum, toWords } from "../data/datum.ts";
import type { Shape } from "../data/shape.ts";
import type { Emitter } from "../emitter.ts";
import type { Place } from "./places.ts";
import { type Usage, usageOf } from "./usage.ts";

/** Thrown where control has left, so that nothing has to make up a value for the code that would follow. */
const LEFT = new Error("control has left");

export function leave(): never {
  throw LEFT;
}

/** Lowers one path, which may end in `leave`. */
export function path(lower: () => void): void {
  try {
    lower();
  } catch (error) {
    if (error !== LEFT) throw error;
  }
}

/** Where paths meet, each with a value. */
export class Join {
  private readonly b: Emitter;
  private readonly shape: Shape;
  private readonly block: Block;
  private readonly variables: Variable[];
  private isReached = false;
  private allFresh = true;

  constructor(b: Emitter, shape: Shape) {
    this.b = b;
    this.shape = shape;
    this.block = b.block();
    this.variables = Array.from({ length: handleSize(shape) }, () => b.variable());
  }

  arrive(datum: Datum): void {
    if (this.variables.length > 0) {
      const settled = settle(this.b, datum);
      this.allFresh &&= isFresh(settled);
      toWords(settled).forEach((word, index) => this.b.set(this.variables[index], word));
    }
    this.isReached = true;
    this.b.jump(this.block);
  }

  /** Goes on after all paths have arrived. */
  finish(): Datum {
    if (!this.isReached) leave();
    this.b.enter(this.block);
    const words = this.variables.map((variable) => this.b.get(variable));
    return fromWords(this.shape, words, this.allFresh ? "fresh" : "frozen");
  }
}

export class Scope {
  readonly b: Emitter;
  readonly usage: Usage;
  readonly locking: Locking;
  readonly locals = new Map<Local, Place>();
  /** What `return` does with its value. */
  exit: (datum: Datum) => void;
  /** The expression being lowered whose value nobody wants. */
  discarded: Expr | undefined;
  loop: { readonly next: Block; readonly after: Block } | undefined;

  constructor(b: Emitter, fn: FunctionDecl, locking: Locking, exit: (datum: Datum) => void) {
    this.b = b;
    this.usage = usageOf(fn);
    this.locking = locking;
    this.exit = exit;
    b.unit.findings.functions.add(fn);
  }

  /** Whether the check of `expr` is proved needless. The prover knows nothing of values that are still being tested. */
  omitsCheck(expr: Expr, kind: string): boolean {
    const { options, findings } = this.b.unit;
    if (this.b.catches || !options.removable.has(expr)) return false;
    findings.removedChecks.set(expr, kind);
    return true;
  }

  /** `changes` are those of all the code that sees the variable. */
  bind(local: Local, datum: Datum, changes: number): void {
    const { b } = this;
    const uses = this.usage.of(local);
    if (uses.changes) return this.bindOwned(local, own(b, datum));
    // Storage is read where it is used, unless that could be over and over.
    const unsafe = changes | (uses.inLoop ? CHANGES_STORAGE : 0);
    const { fields } = uses;
    if (uses.mentions === 0) return;
    if (datum.shape.kind === "word") this.locals.set(local, settle(b, datum));
    else if (fields && datum.shape.kind === "record" && (exposureOf(datum) & unsafe) !== 0) {
      const parts = membersOf(b, datum).map((it, i) => (fields.has(i) ? shield(b, it, unsafe) : zeroOf(b, it.shape)));
      this.locals.set(local, partsDatum(datum.shape, parts));
    } else this.locals.set(local, shield(b, datum, unsafe));
  }

  /** For a variable that changes. `datum` is fresh and in its standard form. */
  bindOwned(local: Local, datum: Datum): void {
    const { shape } = datum;
    if (!shape.small) return void this.locals.set(local, changeTenure(datum, "fresh", "live"));
    const variables = toWords(datum).map((word) => this.b.variable(word));
    this.locals.set(local, { form: "variables", shape, variables, tenure: "live" });
  }
}
