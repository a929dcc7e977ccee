/** The operators on words: each is computed exactly, and then checked against its type or wrapped into it. */
import type { BinaryOperator, Conversion, Expr } from "../../tree/expressions.ts";
import { representation } from "../../tree/type-structure.ts";
import type { Type } from "../../tree/types.ts";
import {
  multiply,
  power,
  quotient,
  remainder,
  truncatedQuotient,
  truncatedRemainder,
  wrap,
} from "../logic/arithmetic.ts";
import { bitAnd, bitOr, bitXor } from "../logic/bits.ts";
import { scope } from "../logic/scope.ts";
import {
  add,
  and,
  atMost,
  below,
  choose,
  constantOf,
  equals,
  FALSE,
  iff,
  indicator,
  isFormula,
  isNegative,
  not,
  number,
  offset,
  or,
  scale,
  subtract,
  type Term,
  TRUE,
} from "../logic/terms.ts";
import { equalValues } from "./collections.ts";
import { checked, type Machine } from "./machine.ts";
import { fits, limitsOf, unknownValue } from "./unknowns.ts";
import type { Value } from "./values.ts";

export const EXACT = { "+": add, "-": subtract, "*": multiply } as const;
const BITWISE = { "&": bitAnd, "|": bitOr, "^": bitXor } as const;
const LOGICAL = { "&": and, "|": or, "^": (a: Term, b: Term): Term => not(iff(a, b)) } as const;

/** Those of a word whose size is known: not of an `Int`, or of a `T: Num`. */
function boundsOfWord(type: Type): readonly [bigint, bigint] | undefined {
  const [low, high] = limitsOf(type)?.map(constantOf) ?? [];
  return low === undefined || high === undefined ? undefined : [low, high];
}

const isUnbounded = (type: Type): boolean => representation(type).kind === "unbounded";

function unknownResult(type: Type, operation: string, operands: readonly Term[]): Term {
  return unknownValue(type, `${operation}${scope().numberOf(type)}`, operands) as Term;
}

function wrapInto(exact: Term, type: Type): Term {
  const bounds = boundsOfWord(type);
  if (bounds) return wrap(exact, ...bounds);
  return choose(fits(exact, type), exact, unknownResult(type, "wrap", [exact]));
}

function fitting(m: Machine, expr: Expr, type: Type, exact: Term, operands: readonly Term[]): Term {
  const passes = m.mode === "exact" && expr.kind !== "convert" ? TRUE : fits(exact, type);
  const what = expr.kind === "convert" ? "this value does not fit" : "this overflows";
  return checked(m, expr, { passes, what, operands, type }, () => exact) as Term;
}

function divide(m: Machine, expr: Expr, type: Type, operator: "/" | "%", a: Term, b: Term): Term {
  // A difference can be negative as a term, though not on a path that got past its check.
  const isUnsigned = m.mode !== "exact" && boundsOfWord(type)?.[0] === 0n;
  const [onUnsigned, onSigned] = operator === "/" ? [quotient, truncatedQuotient] : [remainder, truncatedRemainder];
  const check = { passes: not(equals(b, 0n)), what: "this divides by zero", operands: [a, b], type };
  const result = checked(m, expr, check, () => (isUnsigned ? onUnsigned : onSigned)(a, b)) as Term;
  return isUnsigned || operator === "%" ? result : fitting(m, expr, type, result, [a, b]);
}

function bitwise(operator: "&" | "|" | "^", a: Term, b: Term, type: Type): Term {
  const bounds = boundsOfWord(type);
  if (bounds === undefined) {
    const neitherNegative = and(not(isNegative(a)), not(isNegative(b)));
    return choose(neitherNegative, BITWISE[operator](a, b), unknownResult(type, operator, [a, b]));
  }
  const [low, high] = bounds;
  if (low === 0n) return BITWISE[operator](a, b);
  const [left, right] = [a, b].map((operand) => wrap(operand, 0n, high - low));
  return wrap(BITWISE[operator](left, right), low, high);
}

function shift(operator: "<<" | ">>", a: Term, amount: Term, type: Type): Term {
  const pastWords = isUnbounded(type) ? FALSE : atMost(number(256n), amount);
  const factor = power(number(2n), choose(pastWords, number(256n), amount));
  return operator === ">>" ? quotient(a, factor) : wrapInto(multiply(a, factor), type);
}

function compare(operator: "<" | "<=" | ">" | ">=", left: Term, right: Term): Term {
  const [a, b] = [left, right].map((term) => (isFormula(term) ? indicator(term) : term));
  const [lesser, greater] = operator.startsWith("<") ? [a, b] : [b, a];
  return operator.endsWith("=") ? atMost(lesser, greater) : below(lesser, greater);
}

/** `type` is that of the left operand. `expr` is the operation, or an assignment that has one. */
export function binary(m: Machine, expr: Expr, operator: BinaryOperator, type: Type, left: Value, right: Value): Term {
  const [a, b] = [left as Term, right as Term];
  const word = representation(type);
  switch (operator) {
    case "==":
      return equalValues(left, right, type);
    case "!=":
      return not(equalValues(left, right, type));
    case "<":
    case "<=":
    case ">":
    case ">=":
      return compare(operator, a, b);
    case "+":
    case "-":
    case "*":
      return fitting(m, expr, word, EXACT[operator](a, b), [a, b]);
    case "wrapping+":
    case "wrapping-":
    case "wrapping*":
      return wrapInto(EXACT[operator.slice(-1) as keyof typeof EXACT](a, b), word);
    case "/":
    case "%":
      return divide(m, expr, word, operator, a, b);
    case "**":
    case "<<":
    case ">>": {
      const exact = operator === "**" ? power(a, b) : shift(operator, a, b, word);
      // Only an `Int` can be a negative exponent.
      const result = m.mode === "code" ? exact : choose(isNegative(b), unknownResult(word, operator, [a, b]), exact);
      return operator === "**" ? fitting(m, expr, word, result, [a, b]) : result;
    }
    case "&":
    case "|":
    case "^":
      return isFormula(a) ? LOGICAL[operator](a, b) : bitwise(operator, a, b, word);
  }
}

export function unary(m: Machine, expr: Expr, operator: "!" | "-" | "~", operand: Term): Term {
  if (isFormula(operand)) return not(operand);
  const word = representation(expr.type);
  const negated = scale(operand, -1n);
  if (operator === "-") return fitting(m, expr, word, negated, [operand]);
  // Whether it is signed or not, a type's complement maps its least value to its greatest.
  const limits = limitsOf(word);
  return limits ? add(...limits, negated) : offset(negated, -1n);
}

export function convert(m: Machine, expr: Expr, how: Conversion, operand: Value): Value {
  const word = representation(expr.type);
  if (how === "checked") return fitting(m, expr, word, operand as Term, [operand as Term]);
  return how === "truncate" ? wrapInto(operand as Term, word) : operand;
}

export function saturate(exact: Term, type: Type): Term {
  const limits = limitsOf(type);
  if (!limits) return exact;
  const [low, high] = limits;
  return choose(below(exact, low), low, choose(below(high, exact), high, exact));
}
