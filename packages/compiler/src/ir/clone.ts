/** Copies of code, for inlining and for duplicating blocks. */
import { type Block, type Fn, forEachValue, type Origin, type Region, type Value } from "./ir.ts";

const MAX_CHAIN = 12;

/** Copies instructions into `fn`. An operand that has no copy stays as it is. */
export class Copier {
  readonly copies = new Map<Value, Value>();
  private readonly fn: Fn;
  private readonly call: Origin | undefined;
  private readonly origins = new Map<Origin, Origin>();
  private readonly frames = new Map<Region, Region>();

  /** `call` is where the code is being inlined. */
  constructor(fn: Fn, call?: Origin) {
    this.fn = fn;
    this.call = call;
  }

  operand(value: Value): Value {
    return this.copies.get(value) ?? value;
  }

  instruction(value: Value): Value {
    const args = value.args.map((arg) => this.operand(arg));
    const copy = this.fn.value(value.op, args, this.origin(value.origin), value.imm, value.ref);
    this.copies.set(value, copy);
    return copy;
  }

  /** Copies the blocks of another function, which gets frames of its own here. */
  body(source: Fn, args: readonly Value[]): Block[] {
    source.params.forEach((param, i) => this.copies.set(param, args[i]));
    const blocks: Block[] = [];
    for (const block of source.blocks) blocks[block.id] = this.fn.block();
    const made: Value[] = [];
    const copy = (value: Value): Value => {
      const result = this.fn.value(value.op, value.args, this.origin(value.origin), value.imm, value.ref);
      this.copies.set(value, result);
      made.push(result);
      return result;
    };
    for (const block of source.blocks) {
      const twin = blocks[block.id];
      twin.phis = block.phis.map(copy);
      twin.code = block.code.map(copy);
      twin.end = copy(block.end);
      twin.preds = block.preds.map(({ id }) => blocks[id]);
      twin.succs = block.succs.map(({ id }) => blocks[id]);
    }
    for (const value of made) value.args = value.args.map((arg) => this.copies.get(arg) ?? this.literal(arg));
    return source.blocks.map(({ id }) => blocks[id]);
  }

  /** As `body`, for a function that is of no other use: its blocks move here, and it is left without any. */
  take(source: Fn, args: readonly Value[]): Block[] {
    const { fn } = this;
    source.params.forEach((param, i) => this.copies.set(param, args[i]));
    forEachValue(source, (value) => {
      value.id = fn.valueCount++;
      value.origin = this.origin(value.origin);
      value.args.forEach((arg, i) => {
        if (arg.op === "param" || arg.info.literal) value.args[i] = this.copies.get(arg) ?? this.literal(arg);
      });
    });
    for (const block of source.blocks) {
      block.id = fn.blockCount++;
      fn.blocks.push(block);
    }
    return source.blocks.splice(0);
  }

  private literal(value: Value): Value {
    let { ref } = value;
    if (value.op === "addr" && (ref as Region).kind === "frame") {
      const frame = ref as Region;
      this.frames.set(frame, (ref = this.frames.get(frame) ?? { ...frame }));
    }
    const copy = this.fn.literal(value.op, value.imm, ref);
    this.copies.set(value, copy);
    return copy;
  }

  private origin(origin: Origin | undefined): Origin | undefined {
    if (this.call === undefined || origin === undefined) return origin ?? this.call;
    let moved = this.origins.get(origin);
    if (moved === undefined) {
      // Chains are cut short, so that deep inlining stays linear; a stack trace then skips the calls in the middle.
      const kept: Origin[] = [];
      for (let link: Origin | undefined = origin; link && kept.length < MAX_CHAIN; link = link.inlinedAt)
        kept.push(link);
      moved = kept.reduceRight<Origin>((inlinedAt, { span }) => ({ span, inlinedAt }), this.call);
      this.origins.set(origin, moved);
    }
    return moved;
  }
}
