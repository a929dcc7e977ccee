import type { Block, Fn, Origin, Reference, Value } from "./ir.ts";
import type { Op } from "./ops.ts";

/** A negative number stands for its two's complement. */
export type Operand = Value | bigint | number;

/** Gives the value of an operation, which may be a new instruction. */
export type Make = (op: Op, operands: readonly Operand[], ref?: Reference) => Value;

/** Makes instructions and appends them to a list, for passes that rebuild a block's code. */
export class Rewriter {
  readonly fn: Fn;
  code: Value[] = [];
  origin: Origin | undefined;

  constructor(fn: Fn) {
    this.fn = fn;
  }

  emit(op: Op, operands: readonly Operand[], ref?: Reference): Value {
    const args = operands.map((operand) => (typeof operand === "object" ? operand : this.fn.constant(operand)));
    const value = this.fn.value(op, args, this.origin, 0n, ref);
    this.code.push(value);
    return value;
  }

  /** Whatever `visit` emits goes before the instruction, which is then kept unless it was replaced. */
  rewrite(block: Block, visit: (value: Value) => void): void {
    this.code = [];
    for (const value of block.code) {
      this.origin = value.origin;
      visit(value);
      if (value.forward === undefined) this.code.push(value);
    }
    this.origin = block.end.origin;
    visit(block.end);
    block.code = this.code;
  }
}
