/** How two types relate: the same but for refinements, wider, or an instance of a pattern. */
import { refinedPart } from "../../tree/type-properties.ts";
import { argumentsOf, isNominal, memoize, unrefined, withArguments } from "../../tree/type-structure.ts";
import {
  boundsOf,
  type Interval,
  type Refinement,
  refinedType,
  type Type,
  type TypeDecl,
  type TypeParameter,
} from "../../tree/types.ts";

/** True after a mistake, and while inference has not yet found a part of the type. */
export const hasError: (type: Type) => boolean = memoize(
  (type) => type.kind === "error" || argumentsOf(type).some(hasError),
);

/** A `convertible` argument may gain or lose refinements. A `fixed` one also stands where that would forge a value. */
type ParameterRole = "phantom" | "convertible" | "fixed";

const rolesOf = memoize((decl: TypeDecl): ParameterRole[] =>
  decl.parameters.map((parameter) => {
    let [isHeld, isFixed] = [false, decl.opaque];
    const look = (type: Type, held: boolean, convertible: boolean): void => {
      if (type === parameter) [isHeld, isFixed] = [isHeld || held, isFixed || !convertible];
      argumentsOf(type).forEach((arg, index) => {
        // Below a phantom argument lies a type that may still be waiting for this one.
        const role = held ? roleOfArgument(type, index) : "phantom";
        look(arg, role !== "phantom", convertible && role === "convertible");
      });
    };
    if (decl.kind === "struct") for (const field of decl.fields) look(field.type, true, !field.ghost);
    else if (decl.kind === "sum") for (const field of decl.variants.flatMap((it) => it.fields)) look(field, true, true);
    else look(decl.base, true, false);
    return !isHeld ? "phantom" : isFixed ? "fixed" : "convertible";
  }),
);

export function roleOfParameter(decl: TypeDecl, index: number): ParameterRole {
  return rolesOf(decl)[index];
}

function roleOfArgument(type: Type, index: number): ParameterRole {
  if (isNominal(type)) return roleOfParameter(type.decl, index);
  return type.kind === "map" || type.kind === "set" ? "fixed" : "convertible";
}

const withoutAliases: (type: Type) => Type = memoize((type) =>
  type.kind === "refined"
    ? refinedType(withoutAliases(type.base), type.refinement)
    : withArguments(type, argumentsOf(type).map(withoutAliases)),
);

/** Without every refinement that a value may lose. Types that erase to one type have the same representation. */
export const erase: (type: Type) => Type = memoize((type) => {
  const plain = unrefined(type);
  const args = argumentsOf(plain).map((arg, index) =>
    roleOfArgument(plain, index) === "convertible" ? erase(arg) : withoutAliases(arg),
  );
  return withArguments(plain, args);
});

export function within(inner: Interval | undefined, outer: Interval | undefined): boolean {
  return outer === undefined || (inner !== undefined && outer.low <= inner.low && inner.high <= outer.high);
}

export function refinementsOf(type: Type): Refinement[] {
  return type.kind === "refined" ? [type.refinement, ...refinementsOf(type.base)] : [];
}

/** Whether every value of `have` is plainly one of `want`. Both erase to one type. */
export function guarantees(have: Type, want: Type): boolean {
  if (have === want || !refinedPart(want)) return true;
  if (want.kind !== "refined") {
    const args = argumentsOf(unrefined(have));
    return argumentsOf(want).every((arg, index) => guarantees(args[index], arg));
  }
  const { range, length, predicate } = want.refinement;
  const covers = (known: Refinement): boolean =>
    within(known.range, range) && within(known.length, length) && (!predicate || known.predicate === predicate);
  return refinementsOf(have).some(covers) && guarantees(have, want.base);
}

/** Whether an integer of type `from` always fits `to`. */
export function widens(from: Type, to: Type): boolean {
  return (
    from.kind === "int" && (to.kind === "unbounded" || (to.kind === "int" && within(boundsOf(from), boundsOf(to))))
  );
}

/** Whether two types differ at most in their arguments. */
export function sameHead(a: Type, b: Type): boolean {
  const args = argumentsOf(b);
  return a.kind === b.kind && argumentsOf(a).length === args.length && withArguments(a, args) === b;
}

/** The narrowest type that values of both can take, with unknown parts of one filled in from the other. */
export function join(a: Type, b: Type): Type | undefined {
  if (a === b || b.kind === "never" || b.kind === "error") return a.kind === "never" ? b : a;
  if (a.kind === "never" || a.kind === "error") return b;
  if (erase(a) === erase(b)) return guarantees(a, b) ? b : guarantees(b, a) ? a : erase(a);
  const [left, right] = [unrefined(a), unrefined(b)];
  if (widens(left, right)) return right;
  if (widens(right, left)) return left;
  if (!sameHead(left, right) || !(left.kind === "tuple" || hasError(left) || hasError(right))) return undefined;
  const args = argumentsOf(left).map((arg, index) => join(arg, argumentsOf(right)[index]));
  return args.every((arg) => arg !== undefined) ? withArguments(left, args) : undefined;
}

/** Calls `found` for each place where `pattern` has a variable, with what `actual` has there. */
export function forEachMatch(
  pattern: Type,
  actual: Type,
  isVariable: (type: Type) => boolean,
  found: (variable: Type, type: Type) => void,
): void {
  if (isVariable(pattern)) return found(pattern, actual);
  if (pattern.kind === "refined") return forEachMatch(pattern.base, unrefined(actual), isVariable, found);
  const shape = unrefined(actual);
  if (!sameHead(pattern, shape)) return;
  argumentsOf(pattern).forEach((arg, index) => forEachMatch(arg, argumentsOf(shape)[index], isVariable, found));
}

export function matchParameters(
  pattern: Type,
  actual: Type,
  parameters: readonly TypeParameter[],
): Map<TypeParameter, Type> {
  const solved = new Map<TypeParameter, Type>();
  const isVariable = (type: Type): boolean => type.kind === "parameter" && parameters.includes(type);
  forEachMatch(pattern, actual, isVariable, (variable, type) => {
    if (variable.kind === "parameter" && !solved.has(variable)) solved.set(variable, type);
  });
  return solved;
}
