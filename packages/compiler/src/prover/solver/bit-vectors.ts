/**
 * Writes a query over bit vectors, for claims about `&`, `|`, `^` and shifts. Every term has a range, so one width is
 * enough for all of them and nothing wraps. A formula with a term that has no such range is left out.
 */
import { POWER, PRODUCT, QUOTIENT, REMAINDER } from "../logic/arithmetic.ts";
import { BIT_AND, BIT_OR, BIT_XOR, isPowerOfTwoTerm } from "../logic/bits.ts";
import type { Query } from "../logic/query.ts";
import { greatest, includes } from "../logic/ranges.ts";
import { type Application, constantOf, subterms, type Term } from "../logic/terms.ts";
import { Script } from "./smtlib.ts";

const WIDEST = { low: -(1n << 520n), high: 1n << 520n };
const BITWISE = new Map([
  [BIT_AND, "bvand"],
  [BIT_OR, "bvor"],
  [BIT_XOR, "bvxor"],
]);

function isPowerOfTwo(term: Term): boolean {
  const value = constantOf(term);
  return value === undefined ? isPowerOfTwoTerm(term) : value > 0n && (value & (value - 1n)) === 0n;
}

export const isAboutBits = (term: Term): boolean =>
  term.kind === "apply" && (BITWISE.has(term.operator) || isPowerOfTwoTerm(term));

export function isBitOperation(term: Application): boolean {
  const divides = term.operator === QUOTIENT || term.operator === REMAINDER;
  return isAboutBits(term) || term.operator === PRODUCT || (divides && isPowerOfTwo(term.args[1]));
}

const outsideQuantifiers = (roots: readonly Term[]): Term[] => subterms(roots, (term) => term.kind !== "forall");

export const fitsBitVectors = (formula: Term): boolean =>
  outsideQuantifiers([formula]).every((term) => includes(WIDEST, term.range));

/** Whether it has `&`, `|` or `^` of two unknowns, and no product of two, which bit vectors are bad at. */
export function suitsBitVectors({ formulas }: Query): boolean {
  const applications = outsideQuantifiers(formulas).filter((term) => term.kind === "apply");
  const isHard = ({ operator, args }: Application): boolean => operator === PRODUCT && !args.some(isPowerOfTwo);
  return applications.some(({ operator }) => BITWISE.has(operator)) && !applications.some(isHard);
}

export class BitVectorScript extends Script {
  readonly width: number;

  constructor(query: Query) {
    super();
    const ends = outsideQuantifiers(query.formulas).map(({ range }) => greatest(-range.low, range.high) as bigint);
    this.width = 2 + ends.reduce((widest, end) => Math.max(widest, end.toString(2).length), 8);
    this.sort = `(_ BitVec ${this.width})`;
    this.words = { "+": "bvadd", "*": "bvmul", "<=": "bvsle" };
    this.add(query, false);
  }

  protected override numeral(value: bigint): string {
    return `(_ bv${BigInt.asUintN(this.width, value)} ${this.width})`;
  }

  protected override native(term: Application, [a, b]: readonly string[]): string | undefined {
    if (!isBitOperation(term)) return undefined;
    const [zero, one] = [this.numeral(0n), this.numeral(1n)];
    const exponentOf = (power: Term): string => {
      const value = constantOf(power);
      if (value !== undefined) return this.numeral(BigInt(value.toString(2).length - 1));
      const exponent = this.nameOf(power.args[1]);
      return `(ite (bvsle ${exponent} ${zero}) ${zero} ${exponent})`;
    };
    const [left, right] = term.args;
    switch (term.operator) {
      case POWER:
        return `(bvshl ${one} ${exponentOf(term)})`;
      case PRODUCT:
        if (isPowerOfTwo(left)) return `(bvshl ${b} ${exponentOf(left)})`;
        return isPowerOfTwo(right) ? `(bvshl ${a} ${exponentOf(right)})` : `(bvmul ${a} ${b})`;
      case QUOTIENT:
        return `(bvashr ${a} ${exponentOf(right)})`;
      case REMAINDER:
        return `(bvand ${a} (bvsub ${b} ${one}))`;
      default: {
        const result = `(${BITWISE.get(term.operator)} ${a} ${b})`;
        const mayBeNegative = left.range.low < 0 || right.range.low < 0;
        return mayBeNegative ? `(ite (bvslt (bvor ${a} ${b}) ${zero}) ${zero} ${result})` : result;
      }
    }
  }
}
