/**
 * The prover's logic: integers, functions of integers, linear sums, comparisons with zero, `not`, `and` and `forall`.
 * Everything else, products and quotients included, is a function with facts about it.
 *
 * Terms are interned, so equal ones are one object. Each integer term carries a range that holds on every path,
 * whether or not the code that built it runs. The constructors fold whatever those ranges settle.
 */
import { addRanges, ANY, BIT, floorDivide, gcd, hull, includes, type Range, scaleRange } from "./ranges.ts";
import { scope } from "./scope.ts";

/** Its range and its facts must be true for all arguments: they are assumed wherever it is applied. */
export interface Operator {
  /** Operators with one key are one function. */
  readonly key: string;
  range(args: readonly Term[]): Range;
  /** A simpler term with the same value. */
  fold?(args: readonly Term[]): Term | undefined;
  facts?(application: Application): Term;
  /** Facts that are too large to help any solver but Z3. */
  largeFacts?(application: Application): Term;
  /** Facts among all the applications in one query. */
  relate?(applicationsOf: (key: string) => readonly Application[]): Term;
  /** Its facts leave out some of its meaning, which `fold` has for constants. */
  readonly inexact?: boolean;
}

type TermNode =
  /** `constant + Σ coefficients[i] * args[i]`, where no argument is a sum. A number has no arguments. */
  | { readonly kind: "sum"; readonly constant: bigint; readonly coefficients: readonly bigint[] }
  /** Bound by a `forall`, or waiting to be. It takes only values in its range. */
  | { readonly kind: "variable" }
  | { readonly kind: "apply"; readonly operator: Operator }
  /** An integer: `args[1]` if `args[0]`, else `args[2]`. */
  | { readonly kind: "if" }
  /** In a comparison's sum the first coefficient is positive, and the coefficients have no common factor. */
  | { readonly kind: "atMostZero" | "isZero" | "not" | "and" }
  | { readonly kind: "forall"; readonly variables: readonly Term[] };

export type Term = TermNode & {
  readonly id: number;
  readonly args: readonly Term[];
  readonly range: Range;
  /** The variables in it that no `forall` in it binds. */
  readonly free: readonly Term[];
};
export type Application = Extract<Term, { kind: "apply" }>;

const NONE: readonly Term[] = [];

export const TRUE: Term = { kind: "and", id: -1, args: NONE, range: BIT, free: NONE };
export const FALSE: Term = { kind: "not", id: -2, args: [TRUE], range: BIT, free: NONE };

function intern(head: string, node: TermNode, args: readonly Term[], range: () => Range): Term {
  const { terms } = scope();
  scope().spend(1 + (args.length >> 2));
  let key = head;
  for (const arg of args) key += ` ${arg.id}`;
  let term = terms.get(key);
  if (term === undefined) {
    let free = args.some((arg) => arg.free.length > 0) ? [...new Set(args.flatMap((arg) => arg.free))] : NONE;
    if (node.kind === "forall") free = free.filter((variable) => !node.variables.includes(variable));
    term = Object.assign(node, { range: range(), id: scope().nextSerial(), args, free });
    terms.set(key, term);
  }
  return term;
}

const formula = (kind: "atMostZero" | "isZero" | "not" | "and", args: readonly Term[]): Term =>
  intern(kind, { kind }, args, () => BIT);

export function number(value: bigint): Term {
  const node = { kind: "sum", constant: value, coefficients: [] } as const;
  return intern(value.toString(32), node, NONE, () => ({ low: value, high: value }));
}

/** The one value that an integer term can have, if its range says so. */
export function constantOf({ range }: Term): bigint | undefined {
  return range.low === range.high ? (range.low as bigint) : undefined;
}

export function variable(range: Range = ANY): Term {
  const free: Term[] = [];
  const term: Term = { kind: "variable", id: scope().nextSerial(), args: NONE, range, free };
  free.push(term);
  return term;
}

export function apply(operator: Operator, args: readonly Term[]): Term {
  const folded = operator.fold?.(args);
  return folded ?? intern(`@${operator.key}`, { kind: "apply", operator }, args, () => operator.range(args));
}

/** A function of which only its range is known. */
export function freshOperator(range: Range, more: Partial<Operator> = {}): Operator {
  return { key: `#${scope().nextSerial()}`, range: () => range, ...more };
}

export type Summand = readonly [coefficient: bigint, term: Term];

export function partsOfSum(term: Term): { constant: bigint; summands: readonly Summand[] } {
  if (term.kind !== "sum") return { constant: 0n, summands: [[1n, term]] };
  return { constant: term.constant, summands: term.args.map((arg, index) => [term.coefficients[index], arg]) };
}

export function sum(summands: readonly Summand[], constant = 0n): Term {
  const merged = new Map<Term, bigint>();
  const gather = (factor: bigint, term: Term): unknown => merged.set(term, (merged.get(term) ?? 0n) + factor);
  for (const [factor, term] of summands) {
    if (term.kind !== "sum") gather(factor, term);
    else {
      constant += factor * term.constant;
      term.args.forEach((arg, index) => gather(factor * term.coefficients[index], arg));
    }
  }
  const args = [...merged.keys()].filter((term) => merged.get(term) !== 0n).sort((a, b) => a.id - b.id);
  const coefficients = args.map((term) => merged.get(term) as bigint);
  if (args.length === 0) return number(constant);
  if (args.length === 1 && coefficients[0] === 1n && constant === 0n) return args[0];
  const head = `+${constant.toString(32)},${coefficients.map((coefficient) => coefficient.toString(32)).join()}`;
  return intern(head, { kind: "sum", constant, coefficients }, args, () =>
    args.reduce<Range>((total, arg, index) => addRanges(total, scaleRange(arg.range, coefficients[index])), {
      low: constant,
      high: constant,
    }),
  );
}

export const add = (...terms: Term[]): Term => sum(terms.map((term) => [1n, term]));
export const offset = (term: Term, by: bigint): Term => sum([[1n, term]], by);
export const scale = (term: Term, factor: bigint): Term => sum([[factor, term]]);
export const subtract = (a: Term, b: Term): Term => add(a, scale(b, -1n));

export function choose(condition: Term, then: Term, otherwise: Term): Term {
  if (condition === TRUE || then === otherwise) return then;
  if (condition === FALSE) return otherwise;
  if (condition.kind === "not") return choose(condition.args[0], otherwise, then);
  if (then.kind === "if" && then.args[0] === condition) return choose(condition, then.args[1], otherwise);
  if (otherwise.kind === "if" && otherwise.args[0] === condition) return choose(condition, then, otherwise.args[2]);
  return intern("if", { kind: "if" }, [condition, then, otherwise], () => hull(then.range, otherwise.range));
}

/** A variant's tag is often a choice among a few numbers. Comparing it should give back the conditions. */
function isSmallChoice(term: Term, depth = 4): boolean {
  if (term.kind !== "if") return constantOf(term) !== undefined;
  return depth > 0 && isSmallChoice(term.args[1], depth - 1) && isSmallChoice(term.args[2], depth - 1);
}

function compareWithZero(kind: "atMostZero" | "isZero", term: Term): Term {
  const { low, high } = term.range;
  if (low > 0 || (kind === "isZero" && high < 0)) return FALSE;
  if (high <= 0 && (kind === "atMostZero" || low >= 0)) return TRUE;
  const { constant, summands } = partsOfSum(term);
  const [[leading, first]] = summands;
  if (summands.length === 1 && isSmallChoice(first)) {
    const branch = (index: number): Term => compareWithZero(kind, sum([[leading, first.args[index]]], constant));
    return chooseFormula(first.args[0], branch(1), branch(2));
  }
  if (leading < 0n) {
    const negated = scale(term, -1n);
    return kind === "isZero" ? compareWithZero(kind, negated) : not(compareWithZero(kind, offset(negated, 1n)));
  }
  if (kind === "isZero" && (low === 0n || high === 0n)) return atMost(low === 0n ? term : scale(term, -1n), number(0n));
  const factor = summands.reduce((common, [coefficient]) => gcd(common, coefficient), 0n);
  if (factor === 1n) return formula(kind, [term]);
  if (kind === "isZero" && constant % factor !== 0n) return FALSE;
  const reduced = summands.map(([coefficient, arg]): Summand => [coefficient / factor, arg]);
  return formula(kind, [sum(reduced, -floorDivide(-constant, factor))]);
}

export const atMost = (a: Term, b: Term): Term => compareWithZero("atMostZero", subtract(a, b));
export const below = (a: Term, b: Term): Term => not(atMost(b, a));
export const equal = (a: Term, b: Term): Term => (a === b ? TRUE : compareWithZero("isZero", subtract(a, b)));
export const isPositive = (term: Term): Term => below(number(0n), term);
export const isNegative = (term: Term): Term => below(term, number(0n));
export const equals = (term: Term, value: bigint): Term => equal(term, number(value));

export const allEqual = (as: readonly Term[], bs: readonly Term[]): Term =>
  all(as.map((a, index) => equal(a, bs[index])));

export function inRange(term: Term, { low, high }: Range): Term {
  return and(
    typeof low === "bigint" ? atMost(number(low), term) : TRUE,
    typeof high === "bigint" ? atMost(term, number(high)) : TRUE,
  );
}

/** `0 <= index < length`. */
export const isIndex = (index: Term, length: Term): Term => and(not(isNegative(index)), below(index, length));

export function not(term: Term): Term {
  return term === TRUE ? FALSE : term.kind === "not" ? term.args[0] : formula("not", [term]);
}

export function all(terms: readonly Term[]): Term {
  const parts = new Set<Term>();
  for (const term of terms) {
    if (term === FALSE) return FALSE;
    for (const part of term.kind === "and" ? term.args : [term]) parts.add(part);
  }
  const args = [...parts].sort((a, b) => a.id - b.id);
  const isHeld = (term: Term): boolean => (term.kind === "and" ? term.args : [term]).every((it) => parts.has(it));
  if (args.some((part) => part.kind === "not" && isHeld(part.args[0]))) return FALSE;
  return args.length === 0 ? TRUE : args.length === 1 ? args[0] : formula("and", args);
}

export const any = (terms: readonly Term[]): Term => not(all(terms.map(not)));
export const and = (...terms: Term[]): Term => all(terms);
export const or = (...terms: Term[]): Term => any(terms);
export const implies = (given: Term, then: Term): Term => (given === then ? TRUE : or(not(given), then));

export function chooseFormula(condition: Term, then: Term, otherwise: Term): Term {
  if (then === otherwise) return then;
  if (then === FALSE || otherwise === TRUE) return or(and(condition, then), and(not(condition), otherwise));
  return and(implies(condition, then), or(condition, otherwise));
}

export const iff = (a: Term, b: Term): Term => (a === b ? TRUE : chooseFormula(a, b, not(b)));

/** One for true and zero for false. */
export function indicator(condition: Term): Term {
  const [tested] = condition.kind === "not" && condition.args[0].kind === "atMostZero" ? condition.args[0].args : [];
  return tested && includes(BIT, tested.range) ? tested : choose(condition, number(1n), number(0n));
}

export function forall(candidates: readonly Term[], body: Term): Term {
  const variables = candidates.filter((candidate) => body.free.includes(candidate));
  if (variables.length === 0) return body;
  return intern(`forall ${variables.map((it) => it.id).join()}`, { kind: "forall", variables }, [body], () => BIT);
}

export const isFormula = (term: Term): boolean => !["sum", "variable", "apply", "if"].includes(term.kind);

/** Each term below `roots` once, after its arguments. It stays out of those that `enters` refuses. */
export function subterms(roots: readonly Term[], enters: (term: Term) => boolean = () => true): Term[] {
  const seen = new Set<Term>();
  const order: Term[] = [];
  const stack = roots.toReversed().map((term): [Term, boolean] => [term, false]);
  for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
    const [term, done] = top;
    if (done) order.push(term);
    if (seen.has(term)) continue;
    seen.add(term);
    stack.push([term, true]);
    if (enters(term)) for (const arg of term.args.toReversed()) stack.push([arg, false]);
  }
  scope().spend(order.length >> 2);
  return order;
}
