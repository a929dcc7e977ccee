/**
 * Identities of single instructions, which hold for all words. They also put instructions in one form, so that equal
 * ones look alike: a literal goes second, `gt` becomes `lt`, and constant offsets are gathered into one.
 */
import { constantOf, type Fn, type IntegerType, isChecked, OVERFLOW, type Value } from "../ir.ts";
import { COMPARISONS, type Op } from "../ops.ts";
import type { Make, Operand } from "../rewriter.ts";
import { bitLength, fold, foldChecked, isPowerOfTwo, MAX, SIGN, wrap } from "../word.ts";

const BOOLEANS = new Set<Op>([...COMPARISONS, "call", "staticcall"]);
const MAX_BOOLEAN_DEPTH = 3;

/** Whether it is always 0 or 1. */
export function isBoolean(value: Value, depth = 0): boolean {
  if (BOOLEANS.has(value.op)) return true;
  if (value.op === "const") return value.imm <= 1n;
  const inherits = value.op === "and" || value.op === "or" || value.op === "xor" || value.op === "phi";
  if (!inherits || depth === MAX_BOOLEAN_DEPTH || value.args.length > 4) return false;
  const isSo = (arg: Value): boolean => isBoolean(arg, depth + 1);
  return value.op === "and" ? value.args.some(isSo) : value.args.every(isSo);
}

/** A value as another plus a constant. */
export function splitOffset(value: Value): [Value, bigint] {
  const { op, args } = value;
  if ((op !== "add" && op !== "sub") || args[1].op !== "const") return [value, 0n];
  return [args[0], op === "add" ? args[1].imm : -args[1].imm];
}

export class Algebra {
  private readonly fn: Fn;
  private readonly make: Make;

  constructor(fn: Fn, make: Make) {
    this.fn = fn;
    this.make = make;
  }

  /** A simpler equal of the value, if there is one. Otherwise it may be changed in place. */
  simplify(value: Value): Operand | undefined {
    const { op, args } = value;
    if (args.length === 0) return undefined;
    if (args.every((arg) => arg.op === "const")) return this.evaluate(value);
    if (op === "gt" || op === "sgt") value.become(op === "gt" ? "lt" : "slt", [args[1], args[0]]);
    else if (value.info.commutative && args[0].info.literal && args[1].op !== "const") {
      if (args[0].op === "const" || !args[1].info.literal) value.become(op, [args[1], args[0]], value.ref);
    }
    return this.rewrite(value.op, value.args[0], value.args[1]);
  }

  private evaluate(value: Value): Operand | undefined {
    const words = value.args.map((arg) => arg.imm);
    if (!isChecked(value)) return fold(value.op, words);
    const word = foldChecked(value.op, value.ref as IntegerType, words[0], words[1]);
    if (word === undefined) this.make("guard", [0], OVERFLOW);
    return word ?? 0;
  }

  private rewrite(op: Op, a: Value, b: Value): Operand | undefined {
    if (op === "iszero") return this.negate(a);
    if (op === "not") return a.op === "not" ? a.args[0] : undefined;
    const right = b === undefined ? undefined : constantOf(b);
    switch (op) {
      case "add":
        return this.add(a, b);
      case "sub":
        return this.subtract(a, b);
      case "cadd":
        return right === 0n ? a : undefined;
      case "csub":
        return right === 0n ? a : a === b ? 0 : undefined;
      case "cmul":
        return right === 0n ? 0 : right === 1n ? a : undefined;
      case "mul":
      case "div":
      case "mod":
        return right === undefined ? undefined : this.scale(op, a, right);
      case "sdiv":
        return right === 1n ? a : undefined;
      case "exp":
        if (constantOf(a) === 2n) return this.make("shl", [b, 1]);
        return right === 0n ? 1 : right === 1n ? a : right === 2n ? this.make("mul", [a, a]) : undefined;
      case "and":
      case "or":
      case "xor":
        return this.bitwise(op, a, b);
      case "shl":
      case "shr":
      case "sar":
        return this.shift(op, a, b);
      case "signextend":
        return a.op === "const" && a.imm > 30n ? b : undefined;
      case "eq":
        if (a === b) return 1;
        return right === 0n ? this.make("iszero", [a]) : right === 1n && isBoolean(a) ? a : undefined;
      case "lt":
        if (a === b || right === 0n || constantOf(a) === MAX) return 0;
        if (constantOf(a) === 0n) return this.make("iszero", [this.make("iszero", [b])]);
        return right === 1n ? this.make("iszero", [a]) : undefined;
      case "slt":
        return a === b ? 0 : undefined;
      default:
        return undefined;
    }
  }

  private negate(value: Value): Operand | undefined {
    const { op, args } = value;
    const [a, b] = args;
    if (op === "iszero") return isBoolean(a) ? a : undefined;
    if (op === "xor" || op === "sub") return this.make("eq", args);
    if (op !== "lt") return undefined;
    if (b.op === "const" && b.imm > 0n) return this.make("lt", [b.imm - 1n, a]);
    return a.op === "const" && a.imm < MAX ? this.make("lt", [b, a.imm + 1n]) : undefined;
  }

  private add(a: Value, b: Value): Operand | undefined {
    if (b.op === "const") return this.offset("add", a, b.imm);
    if (a.op === "sub" && a.args[1] === b) return a.args[0];
    if (b.op === "sub" && b.args[1] === a) return b.args[0];
    const [base, offset] = splitOffset(a);
    return b.info.literal && base !== a ? this.make("add", [base, this.moved(b, offset)]) : undefined;
  }

  private subtract(a: Value, b: Value): Operand | undefined {
    if (b.op === "const") return this.offset("sub", a, b.imm);
    const [[left, leftOffset], [right, rightOffset]] = [splitOffset(a), splitOffset(b)];
    if (left === right) return leftOffset - rightOffset;
    const isSameSymbol = (value: Value): boolean => b.info.literal && value.op === b.op && value.ref === b.ref;
    if (isSameSymbol(a)) return a.imm - b.imm;
    if (left.op !== "add") return undefined;
    const [x, y] = left.args;
    if (x === right || y === right) return this.make("add", [x === right ? y : x, leftOffset - rightOffset]);
    return isSameSymbol(y) ? this.make("add", [x, y.imm - b.imm + leftOffset]) : undefined;
  }

  /** Adds or subtracts a constant, whichever makes the constant the smaller. */
  private offset(op: "add" | "sub", value: Value, amount: bigint): Operand | undefined {
    const [base, inner] = splitOffset(value);
    const total = wrap(op === "add" ? inner + amount : inner - amount);
    if (total === 0n) return base;
    if (base.info.literal) return this.moved(base, total);
    const symbol = base.op === "add" ? base.args[1] : undefined;
    if (symbol?.info.literal) return this.make("add", [base.args[0], this.moved(symbol, total)]);
    const wanted = total <= SIGN ? "add" : "sub";
    return base === value && wanted === op ? undefined : this.make(wanted, [base, wanted === "add" ? total : -total]);
  }

  private moved({ op, imm, ref }: Value, offset: bigint): Value {
    return this.fn.literal(op, wrap(imm + offset), ref);
  }

  private scale(op: "mul" | "div" | "mod", value: Value, factor: bigint): Operand | undefined {
    if (factor === 0n) return 0;
    if (!isPowerOfTwo(factor)) return undefined;
    if (op === "mod") return this.make("and", [value, factor - 1n]);
    return this.make(op === "mul" ? "shl" : "shr", [bitLength(factor) - 1, value]);
  }

  private bitwise(op: "and" | "or" | "xor", a: Value, b: Value): Operand | undefined {
    if (a === b) return op === "xor" ? 0 : a;
    if (b.op !== "const") return undefined;
    if (b.imm === 0n) return op === "and" ? 0 : a;
    if (b.imm === MAX) return op === "and" ? a : op === "or" ? b : this.make("not", [a]);
    if (b.imm === 1n && isBoolean(a)) return op === "and" ? a : op === "or" ? b : this.make("iszero", [a]);
    if (a.op !== op || a.args[1].op !== "const") return undefined;
    return this.make(op, [a.args[0], this.make(op, [a.args[1], b])]);
  }

  private shift(op: "shl" | "shr" | "sar", bits: Value, value: Value): Operand | undefined {
    if (constantOf(value) === 0n || constantOf(bits) === 0n) return value;
    if (bits.op !== "const") return undefined;
    if (bits.imm >= 256n) return op === "sar" ? undefined : 0;
    const inner = value.op === op ? constantOf(value.args[0]) : undefined;
    return inner !== undefined && inner < 256n ? this.make(op, [bits.imm + inner, value.args[1]]) : undefined;
  }
}
