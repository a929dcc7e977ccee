/**
 * Where a loop's counter serves only to index, the loop counts in addresses instead: `base + 32 * i` becomes a pointer
 * that steps by 32, and the test of `i` becomes a test of the pointer. Words wrap alike on both sides of that equation,
 * so the addresses are always the same; a test is changed only if its operands are known to be small.
 */
import { Dominators } from "../analysis/dominators.ts";
import type { Loop, Loops } from "../analysis/loops.ts";
import { listUsers, locateValues } from "../analysis/uses.ts";
import { applyReplacements, type Block, constantOf, type Fn, type Value } from "../ir.ts";
import { preheaderOf, withPreheaders } from "../preheaders.ts";
import { Rewriter } from "../rewriter.ts";
import { splitOffset } from "./algebra.ts";

const MAX_SCALE = 1n << 32n;

/** `scale * counter + base + offset`. */
interface Affine {
  readonly scale: bigint;
  readonly base: Value | undefined;
  readonly offset: bigint;
}

interface Family {
  /** The values that are affine in the counter and that other instructions need. */
  readonly addresses: Map<Value, Affine>;
  /** Comparisons of the counter with a value from outside the loop, and branches on it. */
  readonly tests: Value[];
}

export function reduceStrength(fn: Fn): void {
  const loops = withPreheaders(fn);
  const reducer = new Reducer(fn, loops);
  for (const loop of loops.all) {
    if (loop.latches.length === 1) for (const phi of [...loop.header.phis]) reducer.reduce(loop, phi);
  }
  reducer.finish();
}

class Reducer {
  private readonly fn: Fn;
  private readonly loops: Loops;
  private readonly dominators: Dominators;
  private readonly users: (Value[] | undefined)[];
  private readonly homes: (Block | undefined)[];
  private readonly rewriter: Rewriter;
  /** Instructions whose operands have changed since `users` was made, or which have gained users. */
  private readonly touched = new Set<Value>();
  private readonly replacements = new Map<Value, () => Value>();

  constructor(fn: Fn, loops: Loops) {
    this.fn = fn;
    this.loops = loops;
    this.dominators = new Dominators(fn);
    this.users = listUsers(fn);
    this.homes = locateValues(fn);
    this.rewriter = new Rewriter(fn);
  }

  reduce(loop: Loop, counter: Value): void {
    const { header, latches } = loop;
    const back = header.preds.indexOf(latches[0]);
    const [first, next] = [counter.args[1 - back], counter.args[back]];
    const [stepped, step] = splitOffset(next);
    const family = stepped === counter && step !== 0n ? this.familyOf(loop, counter) : undefined;
    if (family === undefined || family.addresses.size === 0) return;
    const forms = [...family.addresses.values()];
    const { scale } = forms[0];
    if (forms.some((form) => form.scale !== scale)) return;
    // Counting up by ones from zero, the first time that `i < n` fails is when the two are equal.
    const isEqualityTest = (test: Value): boolean =>
      test.op === "branch" ||
      (test === header.end.args[0] &&
        test.args[0] === counter &&
        this.loops.contains(loop, header.succs[0]) &&
        !this.loops.contains(loop, header.succs[1]) &&
        this.users[test.id]?.length === 1 &&
        constantOf(first) === 0n &&
        step === 1n);
    const isShared = forms.every((form) => form.base === forms[0].base) && family.tests.every(isEqualityTest);
    const base = isShared ? forms[0].base : undefined;
    if (scale === 1n && base === undefined) return;

    const { rewriter } = this;
    const offset = base === undefined ? 0n : forms[0].offset;
    [rewriter.code, rewriter.origin] = [preheaderOf(loop).code, header.end.origin];
    const pointerAt = (index: Value | number): Value =>
      rewriter.emit("add", [rewriter.emit("add", [rewriter.emit("mul", [index, scale]), base ?? 0]), offset]);
    const pointer = this.fn.value("phi", [], counter.origin);
    header.phis.push(pointer);
    pointer.args[1 - back] = pointerAt(first);
    for (const test of family.tests) {
      const operands =
        test.op === "branch"
          ? [pointer, pointerAt(0)]
          : test.args.map((arg) => (arg === counter ? pointer : pointerAt(arg)));
      if (test.op !== "branch")
        test.become(base === undefined ? "lt" : "sub", base === undefined ? operands : operands.toReversed());
      else this.replacements.set(test, () => rewriter.emit("sub", operands));
      this.touched.add(test);
    }
    rewriter.code = latches[0].code;
    pointer.args[back] = rewriter.emit("add", [pointer, step * scale]);
    for (const [value, form] of family.addresses) {
      const moved = (): Value => rewriter.emit("add", [pointer, form.offset - offset]);
      this.replacements.set(value, () =>
        base === undefined && form.base ? rewriter.emit("add", [form.base, moved()]) : moved(),
      );
      this.touched.add(value);
    }
  }

  finish(): void {
    if (this.replacements.size === 0) return;
    for (const block of this.fn.blocks) {
      this.rewriter.rewrite(block, (value) => {
        const replacement = this.replacements.get(value)?.();
        if (replacement !== undefined && value.op === "branch") value.become("branch", [replacement]);
        else value.forward = replacement;
      });
    }
    applyReplacements(this.fn);
  }

  /** Undefined if anything needs the counter itself. */
  private familyOf(loop: Loop, counter: Value): Family | undefined {
    const family: Family = { addresses: new Map(), tests: [] };
    const forms = new Map<Value, Affine>([[counter, { scale: 1n, base: undefined, offset: 0n }]]);
    for (const [value, form] of forms) {
      for (const user of this.users[value.id] ?? []) {
        if (this.touched.has(user)) return undefined;
        const derived = this.derive(loop, user, value, form);
        if (derived !== undefined) forms.set(user, derived);
        else if (form.scale !== 1n || form.base !== undefined) family.addresses.set(value, form);
        else if (value === counter && this.isTest(loop, user, counter)) family.tests.push(user);
        else if (user !== counter) return undefined;
      }
    }
    return family;
  }

  private derive(loop: Loop, user: Value, operand: Value, { scale, base, offset }: Affine): Affine | undefined {
    const [inner, amount] = splitOffset(user);
    if (inner === operand) return { scale, base, offset: offset + amount };
    if (base !== undefined || user.args.length !== 2) return undefined;
    const other = user.args[user.args[0] === operand ? 1 : 0];
    if (user.op === "add") return this.isInvariant(loop, other) ? { scale, base: other, offset } : undefined;
    if (other.op !== "const" || other.imm >= MAX_SCALE) return undefined;
    const isShift = user.op === "shl" && user.args[0] === other && other.imm < 32n;
    const factor = user.op === "mul" ? other.imm : isShift ? 1n << other.imm : 0n;
    return factor > 0n && scale * factor < MAX_SCALE
      ? { scale: scale * factor, base, offset: offset * factor }
      : undefined;
  }

  private isTest(loop: Loop, user: Value, counter: Value): boolean {
    if (user.op !== "lt" && user.op !== "branch") return false;
    return user.args.every((arg, i) => user.hasSmallOperand(i) && (arg === counter || this.isInvariant(loop, arg)));
  }

  private isInvariant({ header }: Loop, value: Value): boolean {
    if (value.info.literal || value.op === "param") return true;
    const home = this.homes[value.id];
    return home !== undefined && home !== header && this.dominators.dominates(home, header);
  }
}
