/** Spells out checked arithmetic as the plain operation and the cheapest guard that its operands allow. */
import { applyReplacements, type Fn, type IntegerType, isChecked, OVERFLOW, resolveArgs, type Value } from "../ir.ts";
import { Rewriter } from "../rewriter.ts";
import { limitsOf, MAX, SIGN, signed } from "../word.ts";

/** As the `imm` of a `cmul`: the whole product fits in a word, though perhaps not in its type; or its second operand is not zero. */
export const [FITS_WORD, RIGHT_NONZERO] = [1n, 2n];

export function expandChecked(fn: Fn): void {
  const rewriter = new Rewriter(fn);
  for (const block of fn.blocks) {
    rewriter.rewrite(block, (value) => {
      if (!isChecked(value)) return;
      resolveArgs(value);
      const type = value.ref as IntegerType;
      const swaps = value.op !== "csub" && value.args[0].op === "const";
      const [a, b] = swaps ? value.args.toReversed() : value.args;
      const fitsWord = type.bits <= 128 || value.imm === FITS_WORD;
      const checker = new Checker(rewriter, type);
      if (value.op === "cmul") value.forward = checker.multiply(a, b, fitsWord, value.imm === RIGHT_NONZERO && !swaps);
      else if (type.signed) value.forward = checker.signedSum(value.op === "cadd" ? "add" : "sub", a, b);
      else value.forward = value.op === "cadd" ? checker.add(a, b) : checker.subtract(a, b);
    });
  }
  applyReplacements(fn);
}

class Checker {
  private readonly rewriter: Rewriter;
  private readonly type: IntegerType;

  constructor(rewriter: Rewriter, type: IntegerType) {
    this.rewriter = rewriter;
    this.type = type;
  }

  add(a: Value, b: Value): Value {
    const sum = this.emit("add", [a, b]);
    if (this.type.bits < 256) return this.fitting(sum);
    if (b.op === "const" && b.imm === 1n) this.require(sum);
    else this.forbid(this.emit("lt", [sum, b]));
    return sum;
  }

  subtract(a: Value, b: Value): Value {
    if (b.op === "const" && b.imm === 1n) this.require(a);
    else this.forbid(this.emit("lt", [a, b]));
    return this.emit("sub", [a, b]);
  }

  signedSum(op: "add" | "sub", a: Value, b: Value): Value {
    const result = this.emit(op, [a, b]);
    if (this.type.bits < 256) return this.fitting(result);
    const movedTheWrongWay = this.emit(op === "add" ? "slt" : "sgt", [result, a]);
    if (b.op !== "const") this.require(this.emit("eq", [movedTheWrongWay, this.emit("slt", [b, 0])]));
    else if (b.imm < SIGN) this.forbid(movedTheWrongWay);
    else this.require(movedTheWrongWay);
    return result;
  }

  multiply(a: Value, b: Value, fitsWord: boolean, isRightNonzero: boolean): Value {
    if (!this.type.signed && b.op === "const" && b.imm !== 0n) {
      this.forbid(this.emit("gt", [a, limitsOf(this.type)[1] / b.imm]));
      return this.emit("mul", [a, b]);
    }
    if (!this.type.signed && a === b) {
      this.forbid(this.emit("shr", [this.type.bits / 2, a]));
      return this.emit("mul", [a, b]);
    }
    const product = this.emit("mul", [a, b]);
    if (!fitsWord) {
      const quotient = this.emit(this.type.signed ? "sdiv" : "div", [product, b]);
      // Dividing by zero gives zero, which is wrong only if `a` is not zero too; the product is then exact anyway.
      if (isRightNonzero || (b.op === "const" && b.imm !== 0n)) this.require(this.emit("eq", [quotient, a]));
      else this.require(this.emit("or", [this.emit("eq", [quotient, a]), this.emit("iszero", [b])]));
      const mayBeMinusOne = b.op !== "const" || signed(b.imm) === -1n;
      if (this.type.signed && this.type.bits === 256 && mayBeMinusOne) {
        this.require(this.emit("or", [this.emit("xor", [a, SIGN]), this.emit("xor", [b, MAX])]));
      }
    }
    return this.type.bits < 256 ? this.fitting(product) : product;
  }

  private fitting(value: Value): Value {
    const { bits } = this.type;
    if (this.type.signed) this.require(this.emit("eq", [this.emit("signextend", [bits / 8 - 1, value]), value]));
    else this.forbid(this.emit("shr", [bits, value]));
    return value;
  }

  private require(condition: Value): void {
    this.rewriter.emit("guard", [condition], OVERFLOW);
  }

  private forbid(condition: Value): void {
    this.require(this.emit("iszero", [condition]));
  }

  private emit(...instruction: Parameters<Rewriter["emit"]>): Value {
    return this.rewriter.emit(...instruction);
  }
}
