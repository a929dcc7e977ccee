/**
 * The IR's builder, with what lowering adds: failures that can be caught, and helpers shared by a whole module.
 *
 * Inside `attempt`, whatever would revert jumps to an escape block instead. A function that is called from there is
 * built a second time, with a last result that says whether it got through. That is how `try` rejects a malformed
 * reply, and how a `where` that overflows counts as false, with the same code that reverts everywhere else.
 */
import { FatalProblem } from "../diagnostics/problem.ts";
import type { Span } from "../diagnostics/span.ts";
import { type Block, Builder, type Failure, Fn, type IntegerType, OVERFLOW } from "../ir/index.ts";
import type { Operand, Value } from "../ir/index.ts";
import { overflowing } from "./arithmetic.ts";
import { type Datum, operandsOf, received, signatureOf } from "./data/datum.ts";
import type { Shape } from "./data/shape.ts";
import type { Unit } from "./unit.ts";

/** No length reaches this, so sums and products of lengths and sizes never wrap. */
const LENGTH_LIMIT = 1n << 64n;
/** Memory for a value of this many words would cost more gas than a block has. */
const MOST_WORDS = 2 ** 20;

export interface Helper {
  readonly name: string;
  /** Whatever the body depends on, besides the name and the forms of its data. */
  readonly key?: string | number | boolean;
  readonly results?: number;
  /** It may revert for a reason that `attempt` has to catch. */
  readonly fallible?: boolean;
  readonly data?: readonly Datum[];
  readonly words?: readonly Operand[];
}

export class Emitter extends Builder {
  readonly unit: Unit;
  /** What to blame for a limit, in a helper that has no source of its own. */
  private readonly culprit: Span;
  private readonly reportsSuccess: boolean;
  private escape: Block | undefined;

  constructor(unit: Unit, fn: Fn, culprit: Span, reportsSuccess = false) {
    super(fn);
    this.unit = unit;
    this.culprit = culprit;
    this.reportsSuccess = reportsSuccess;
    if (!reportsSuccess) return;
    this.escape = this.block();
    this.enter(this.escape);
    super.ret(new Array<Operand>(fn.results).fill(0));
    this.enter(fn.blocks[0]);
  }

  get catches(): boolean {
    return this.escape !== undefined;
  }

  /** Runs `recover` in place of any revert in `body`. */
  attempt(body: () => void, recover: () => void): void {
    const [outer, escape, after] = [this.escape, this.block(), this.block()];
    this.escape = escape;
    body();
    this.escape = outer;
    this.jump(after);
    this.enter(escape);
    recover();
    this.jump(after);
    this.enter(after);
  }

  /** Goes on if `condition` is nonzero. */
  require(condition: Operand, otherwise: Block): void {
    const next = this.block();
    this.branch(condition, next, otherwise);
    this.enter(next);
  }

  override guard(condition: Operand, failure: Failure): void {
    if (this.escape) this.require(condition, this.escape);
    else super.guard(condition, failure);
  }

  forbid(condition: Operand, failure: Failure): void {
    this.guard(this.op("iszero", condition), failure);
  }

  /** `emit` ends the block with a revert. */
  reverting(emit: () => void): void {
    if (this.escape) this.jump(this.escape);
    else emit();
  }

  override fail(failure: Failure): void {
    this.reverting(() => super.fail(failure));
  }

  override checked(op: Parameters<Builder["checked"]>[0], left: Operand, right: Operand, type: IntegerType): Value {
    if (!this.escape || op === "div" || op === "mod") return super.checked(op, left, right, type);
    const { result, overflows } = overflowing(this, op, this.value(left), this.value(right), type);
    this.forbid(overflows, OVERFLOW);
    return result;
  }

  override ret(values: readonly Operand[] = []): void {
    super.ret(this.reportsSuccess ? [...values, 1] : values);
  }

  /** An emitter for a new function. One that `catches` must be called with `invokeFallible`. */
  begin(name: string, params: number, results: number, catches: boolean, span?: Span): Emitter {
    const fn = new Fn(this.unit.uniqueName(name), params, results + Number(catches), span);
    return new Emitter(this.unit, fn, this.span ?? this.culprit, catches);
  }

  invokeFallible(callee: Fn, args: readonly Operand[]): Value[] {
    const results = this.invoke(callee, args);
    if (this.escape) this.require(results.splice(-1)[0], this.escape);
    return results;
  }

  /** Calls a helper, and builds it if this is the first call. `body` may use nothing but what `helper` names. */
  shared(helper: Helper, body: (b: Emitter, data: Datum[], words: Value[]) => readonly Operand[] | void): Value[] {
    const { name, data = [], words = [], results = 0, fallible = false } = helper;
    const catches = fallible && this.catches;
    const args = [...words, ...data.flatMap(operandsOf)];
    const key = `${name} ${helper.key} ${catches} ${words.length} ${data.map(signatureOf).join(" ")}`;
    let fn = this.unit.helpers.get(key);
    if (fn === undefined) {
      const inner = this.begin(name, args.length, results, catches);
      let taken = words.length;
      const parameters = data.map((datum) => received(datum, () => inner.fn.params[taken++], "live"));
      inner.ret(body(inner, parameters, inner.fn.params.slice(0, words.length)) ?? []);
      this.unit.helpers.set(key, (fn = inner.finish()));
    }
    return catches ? this.invokeFallible(fn, args) : this.invoke(fn, args);
  }

  add(left: Operand, right: Operand): Value {
    const [a, b] = [this.value(left), this.value(right)];
    return isConstant(b, 0n) ? a : isConstant(a, 0n) ? b : this.op("add", a, b);
  }

  times(left: Operand, factor: number | bigint): Value {
    return BigInt(factor) === 1n ? this.value(left) : this.op("mul", left, factor);
  }

  /** Runs `body` for each number from `from` up to, but without, `to`. */
  count(from: Operand, to: Operand, body: (index: Value) => void): void {
    const counter = this.variable(from);
    this.while(
      () => this.op("lt", this.get(counter), to),
      () => {
        body(this.get(counter));
        this.set(counter, this.op("add", this.get(counter), 1));
      },
    );
  }

  /** The value of whichever of the two runs. */
  choose(condition: Operand, then: () => Operand, otherwise: () => Operand): Value {
    const result = this.variable();
    this.if(
      condition,
      () => this.set(result, then()),
      () => this.set(result, otherwise()),
    );
    return this.get(result);
  }

  /** Promises that `length` is one, and gives it back. */
  asLength(length: Value): Value {
    this.assume(this.op("lt", length, LENGTH_LIMIT));
    return length;
  }

  /** The bytes that a value takes in memory, without what it points to. */
  sizeOf(shape: Shape): number {
    if (shape.words <= MOST_WORDS) return 32 * shape.words;
    throw new FatalProblem({
      code: "limit-exceeded",
      message: `this needs a value of more than ${MOST_WORDS.toLocaleString("en-US")} words in memory`,
      span: this.span ?? this.culprit,
      help: "keep it in state, and work on one element at a time",
    });
  }
}

export const isConstant = (value: Value, word: bigint): boolean => value.op === "const" && value.imm === word;
