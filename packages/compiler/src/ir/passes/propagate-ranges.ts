/**
 * Walks down the dominator tree with the `Facts` that hold at each point, and removes the checks, comparisons and
 * branches whose outcome they settle. It also marks what later passes want to know: arithmetic that never wraps, and
 * operands that are small. With `keepChecks`, no comparison or check is removed.
 */
import { Dominators } from "../analysis/dominators.ts";
import { Facts, isExact } from "../analysis/facts.ts";
import { analyzeInduction } from "../analysis/induction.ts";
import { ANY_WORD, asSigned, asUnsigned, exactResult, type Interval } from "../analysis/intervals.ts";
import { intervalOf, intervalOfType, isWithin, union } from "../analysis/intervals.ts";
import { incomingValues } from "../cfg.ts";
import type { Block, Failure, Fn, IntegerType, Value } from "../ir.ts";
import { applyReplacements, discard, EXACT, isChecked, resolve, resolveArgs, SMALL } from "../ir.ts";
import { COMPARISONS, isPure, type Op } from "../ops.ts";
import { Rewriter } from "../rewriter.ts";
import { MAX, SIGN, wrap } from "../word.ts";
import { BitFields } from "./bit-fields.ts";
import { FITS_WORD, RIGHT_NONZERO } from "./expand-checked.ts";

const UNCHECKED: Partial<Record<Op, Op>> = { cadd: "add", csub: "sub", cmul: "mul" };
const UNSIGNED: Partial<Record<Op, Op>> = { sdiv: "div", smod: "mod", slt: "lt", sgt: "gt" };
/** A larger constant takes more room than the value that it would replace. */
const MAX_SUBSTITUTED = 0xffffn;

/** What the edges walked so far bring to a phi. */
interface Arrival {
  readonly interval: Interval;
  /** Those of its operands that it is never above, as a minimum is not. */
  readonly ceilings: readonly Value[];
}

export function propagateRanges(fn: Fn, keepChecks: boolean): void {
  new RangeWalk(fn, keepChecks).run();
  applyReplacements(fn);
}

class RangeWalk {
  private readonly fn: Fn;
  private readonly keepChecks: boolean;
  private readonly dominators: Dominators;
  private readonly rewriter: Rewriter;
  private readonly facts = new Facts();
  private readonly fields: BitFields;
  private readonly arrivals = new Map<Value, Arrival>();

  constructor(fn: Fn, keepChecks: boolean) {
    this.fn = fn;
    this.keepChecks = keepChecks;
    this.dominators = new Dominators(fn);
    this.rewriter = new Rewriter(fn);
    this.fields = new BitFields(this.facts, (op, operands) => this.define(this.rewriter.emit(op, operands)));
  }

  run(): void {
    for (const param of this.fn.params) this.facts.define(param, ANY_WORD);
    this.dominators.walk(
      (block) => this.enter(block),
      () => this.facts.close(),
    );
  }

  private enter(block: Block): void {
    this.facts.open();
    const entries = block.preds.filter((pred) => !this.isBackEdge(pred, block));
    if (entries.length === 1) this.learnEdge(entries[0], block);
    if (block.phis.length > 0) this.definePhis(block);
    this.rewriter.rewrite(block, (value) => this.visit(value));
    for (const succ of block.succs) if (succ.phis.length > 0 && !this.isBackEdge(block, succ)) this.arrive(block, succ);
  }

  private isBackEdge(from: Block, to: Block): boolean {
    return to.position <= from.position;
  }

  private learnEdge(from: Block, to: Block): void {
    if (from.end.op === "branch") this.facts.learn(from.end.args[0], from.succs[0] === to);
  }

  private arrive(from: Block, to: Block): void {
    const { facts } = this;
    facts.open();
    this.learnEdge(from, to);
    incomingValues(to, from).forEach((incoming, i) => {
      const [phi, value] = [to.phis[i], resolve(incoming)];
      const earlier = this.arrivals.get(phi);
      const candidates = earlier?.ceilings ?? (phi.args.length === 2 ? phi.args.map(resolve) : []);
      this.arrivals.set(phi, {
        interval: earlier ? union(earlier.interval, facts.of(value)) : facts.of(value),
        ceilings: candidates.filter((other) => facts.isDefined(other) && facts.isBelow(value, other, false)),
      });
    });
    facts.close();
  }

  private definePhis(block: Block): void {
    const { facts } = this;
    const returns = block.preds.map((pred) => this.isBackEdge(pred, block));
    const isHeader = returns.includes(true);
    // One phi may be the step of another, whichever comes first.
    for (const phi of isHeader && block.phis.length > 1 ? [...block.phis, ...block.phis] : block.phis) {
      const { interval, ceilings } = this.arrivals.get(phi) ?? { interval: ANY_WORD, ceilings: [] };
      if (!isHeader) {
        facts.define(phi, interval);
        for (const ceiling of ceilings) facts.order(phi, ceiling, false);
        continue;
      }
      const returning = phi.args.filter((_, i) => returns[i]);
      const induction = analyzeInduction(phi, interval, returning, facts);
      facts.define(phi, induction.interval);
      if (induction.trend === undefined || returning.length !== phi.args.length - 1) continue;
      const first = resolve(phi.args[returns.indexOf(false)]);
      if (induction.trend === "rises") facts.order(first, phi, false);
      else facts.order(phi, first, false);
    }
  }

  private visit(value: Value): void {
    const { facts, fn } = this;
    resolveArgs(value);
    const [a] = value.args;
    if (value.op === "guard" || value.op === "assume") {
      const isKept = this.keepChecks && (value.ref as Failure | undefined)?.check !== undefined;
      const truth = isKept ? undefined : facts.truthOf(a);
      if (truth === undefined) facts.learn(a, true);
      else if (truth) discard(fn, value);
      else value.args = [fn.constant(0)];
    } else if (value.op === "branch") {
      const truth = facts.truthOf(a);
      if (truth !== undefined) value.args = [fn.constant(Number(truth))];
      this.markSmallOperands(value);
    } else if (value.info.hasResult) {
      if (isChecked(value) && !this.keepChecks) this.removeCheck(value);
      value.forward = this.simpler(value);
      if (value.forward === undefined) this.define(value);
    }
  }

  private define(value: Value): Value {
    const { op } = value;
    if ((op === "add" || op === "sub" || op === "mul") && this.neverWraps(value)) value.imm = EXACT;
    if (op === "add" || op === "lt") this.markSmallOperands(value);
    const interval = intervalOf(value, this.facts.of);
    this.fields.note(value);
    this.facts.define(value, interval);
    const isKnown = interval.lo === interval.hi && wrap(interval.lo) <= MAX_SUBSTITUTED;
    if (isKnown && isPure(value.info) && !this.keepChecks) value.forward = this.fn.constant(interval.lo);
    return value.forward ?? value;
  }

  private markSmallOperands(value: Value): void {
    value.args.forEach((arg, i) => this.facts.unsigned(arg).hi < SMALL && (value.smallOperands |= 1 << i));
  }

  private simpler(value: Value): Value | undefined {
    const { facts } = this;
    const [a, b] = value.args;
    const unsigned = UNSIGNED[value.op];
    if (unsigned && facts.unsigned(a).hi < SIGN && facts.unsigned(b).hi < SIGN) value.become(unsigned, value.args);
    if (COMPARISONS.has(value.op)) {
      const truth = this.keepChecks ? undefined : facts.truthOf(value);
      return truth === undefined ? undefined : this.fn.constant(Number(truth));
    }
    if (value.op === "mod") return facts.isBelow(a, b, true) ? a : undefined;
    if (value.op !== "signextend") return this.fields.simplify(value);
    if (a.op !== "const" || a.imm > 30n || this.keepChecks) return undefined;
    const limits = intervalOfType({ bits: 8 * Number(a.imm) + 8, signed: true });
    return isWithin(asSigned(facts.of(b)), limits) ? b : undefined;
  }

  private neverWraps({ op, args: [a, b] }: Value): boolean {
    if (op === "sub" || op === "csub") return this.facts.isBelow(b, a, false);
    if (exactResult(op, this.facts.unsigned(a), this.facts.unsigned(b)).hi <= MAX) return true;
    // What was taken from a number can be given back, and so can less; what was divided can be multiplied again.
    const undoes = (result: Value, other: Value): boolean =>
      (op === "add" || op === "cadd" ? isExact(result, "sub") : result.op === "div") &&
      this.facts.isBelow(other, result.args[1], false);
    return undoes(a, b) || undoes(b, a);
  }

  private removeCheck(value: Value): void {
    const type = value.ref as IntegerType;
    const view = type.signed ? asSigned : asUnsigned;
    const [a, b] = value.args.map((arg) => view(this.facts.of(arg)));
    const result = exactResult(value.op, a, b);
    const isWordWide = value.op === "csub" || type.bits === 256;
    if (isWithin(result, intervalOfType(type)) || (!type.signed && isWordWide && this.neverWraps(value))) {
      value.become(UNCHECKED[value.op] ?? value.op, value.args);
      if (!type.signed) value.imm = EXACT;
    } else if (value.op === "cmul") {
      if (isWithin(result, intervalOfType({ bits: 256, signed: type.signed }))) value.imm = FITS_WORD;
      else if (b.lo > 0n) value.imm = RIGHT_NONZERO;
      else if (a.lo > 0n && value.args[0].op !== "const")
        [value.args, value.imm] = [value.args.toReversed(), RIGHT_NONZERO];
    }
  }
}
