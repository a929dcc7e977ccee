/**
 * Drops the masks and merges that make no difference, from what is known of which bits can be set. This is what reads
 * a packed field back out of the word that was just put together, and joins the masks of fields that are set in turn.
 */
import type { Facts } from "../analysis/facts.ts";
import { constantOf, type Value } from "../ir.ts";
import type { Make } from "../rewriter.ts";
import { bitLength, MAX, ones } from "../word.ts";

const MAX_DEPTH = 32;

export class BitFields {
  private readonly facts: Facts;
  private readonly make: Make;
  private readonly masks = new Map<Value, bigint>();

  constructor(facts: Facts, make: Make) {
    this.facts = facts;
    this.make = make;
  }

  /** Notes which bits a new value can have, where its interval does not tell. */
  note(value: Value): void {
    const { op } = value;
    const [a, b] = value.args;
    if (op === "and") this.masks.set(value, this.bitsOf(a) & this.bitsOf(b));
    else if (op === "or" || op === "xor") this.masks.set(value, this.bitsOf(a) | this.bitsOf(b));
    else if (op === "shl" && shiftOf(value) !== undefined) this.masks.set(value, (this.bitsOf(b) << a.imm) & MAX);
    else if (op === "shr" && shiftOf(value) !== undefined) this.masks.set(value, this.bitsOf(b) >> a.imm);
  }

  /** A simpler equal of the value, if there is one. */
  simplify(value: Value): Value | undefined {
    const [a, b] = value.args;
    if (value.op === "and") return b.op === "const" ? this.masked(a, b.imm, 0) : undefined;
    const shift = shiftOf(value);
    if (shift === undefined) return undefined;
    const kept = value.op === "shr" ? (MAX << shift) & MAX : MAX >> shift;
    const operand = this.strip(b, kept, 0);
    if (operand.op !== value.op && shiftOf(operand) === shift) {
      const whole = operand.args[1];
      const survives = value.op === "shr" ? MAX >> shift : (MAX << shift) & MAX;
      if ((this.bitsOf(whole) & ~survives) === 0n) return whole;
    }
    return operand === b ? undefined : this.make(value.op, [a, operand]);
  }

  private bitsOf(value: Value): bigint {
    return constantOf(value) ?? (this.masks.get(value) ?? MAX) & ones(bitLength(this.facts.unsigned(value).hi));
  }

  /** `value & mask`, if there is a better way to it than to apply the mask. */
  private masked(value: Value, mask: bigint, depth: number): Value | undefined {
    const operand = this.strip(value, mask, depth);
    if ((this.bitsOf(operand) & ~mask) === 0n) return operand;
    const [a, b] = operand.args;
    if (operand.op === "and" && b.op === "const") return this.make("and", [a, b.imm & mask]);
    if (operand.op === "or" && depth < MAX_DEPTH) {
      const whole = operand.args.findLastIndex((part) => (this.bitsOf(part) & ~mask) === 0n);
      const rest = whole < 0 ? undefined : this.masked(operand.args[1 - whole], mask, depth + 1);
      if (rest !== undefined) return this.make("or", [rest, operand.args[whole]]);
    }
    return operand === value ? undefined : this.make("and", [operand, mask]);
  }

  /** An existing value that agrees with this one on the `wanted` bits. */
  private strip(value: Value, wanted: bigint, depth: number): Value {
    const [a, b] = value.args;
    if (depth >= MAX_DEPTH) return value;
    if (value.op === "and" && b.op === "const" && (wanted & ~b.imm) === 0n) return this.strip(a, wanted, depth + 1);
    if (value.op !== "or") return value;
    if ((this.bitsOf(b) & wanted) === 0n) return this.strip(a, wanted, depth + 1);
    return (this.bitsOf(a) & wanted) === 0n ? this.strip(b, wanted, depth + 1) : value;
  }
}

function shiftOf({ op, args }: Value): bigint | undefined {
  return (op === "shl" || op === "shr") && args[0].op === "const" && args[0].imm < 256n ? args[0].imm : undefined;
}
