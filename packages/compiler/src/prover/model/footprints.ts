/** What a stretch of code may change, field by field, and how to forget just that. */
import type { FunctionDecl, StateVariable } from "../../tree/declarations.ts";
import { ownEffect } from "../../tree/effects.ts";
import type { Expr, Local } from "../../tree/expressions.ts";
import { memoize, representation } from "../../tree/type-structure.ts";
import type { Type } from "../../tree/types.ts";
import { bindingsOf, changedPlaces, visit } from "../../tree/walk.ts";
import type { Term } from "../logic/terms.ts";
import { elementType } from "./collections.ts";
import { lengthOf, textOfLength } from "./text.ts";
import { elementKey, unknownSequence, unknownValue } from "./unknowns.ts";
import { fields, fieldTypes, isTerm, type Mapping, mapping, sequence, type Value } from "./values.ts";

/** The whole of a value, or some of its fields, or (under `ELEMENTS`) its elements but not which ones it has. */
type Mask = "whole" | ReadonlyMap<number, Mask>;
const ELEMENTS = -1;
/** Deeper masks could grow exponentially through helpers. */
const DEEPEST = 6;

export interface Footprint {
  readonly changes: Map<Local | StateVariable, Mask>;
  callsOut: boolean;
  /** It makes a call that is not read-only, and one that may send ether. */
  consumes: boolean;
  pays: boolean;
}

function union(a: Mask | undefined, b: Mask, depth = 0): Mask {
  if (a === "whole" || b === "whole" || depth === DEEPEST) return "whole";
  const both = new Map(a);
  for (const [step, inner] of b) both.set(step, union(both.get(step), inner, depth + 1));
  return both;
}

/** The ether that `expr` itself sends, unless that is plainly none. */
export function paymentOf(expr: Expr): Expr | undefined {
  if (ownEffect(expr) !== "consumingCall") return undefined;
  const options = expr.kind === "message" || expr.kind === "spawn" ? expr.options : [];
  const amount = expr.kind === "builtin" ? expr.args[1] : options.find((option) => option.name === "value")?.value;
  return amount?.kind === "literal" && amount.value === 0n ? undefined : amount;
}

export function declaredBy(expr: Expr): readonly Local[] {
  if (expr.kind === "let" || expr.kind === "forEach") return bindingsOf(expr.pattern);
  if (expr.kind === "match") return expr.arms.flatMap((arm) => bindingsOf(arm.pattern));
  return expr.kind === "forRange" ? [expr.local] : expr.kind === "quantifier" ? expr.locals : [];
}

/** The variables that the code itself declares are left out. */
export function footprintOf(roots: readonly Expr[]): Footprint {
  const footprint: Footprint = { changes: new Map(), callsOut: false, consumes: false, pays: false };
  const { changes } = footprint;
  const declared: Local[] = [];
  const add = (place: Expr, mask: Mask): void => {
    if (place.kind === "refine") add(place.operand, mask);
    if (place.kind === "field") add(place.base, new Map([[place.index, mask]]));
    if (place.kind === "index") add(place.base, new Map([[ELEMENTS, mask]]));
    const root = place.kind === "local" ? place.local : place.kind === "state" ? place.variable : undefined;
    if (root) changes.set(root, union(changes.get(root), mask));
  };
  const note = (expr: Expr): void => {
    declared.push(...declaredBy(expr));
    const effect = ownEffect(expr);
    footprint.callsOut ||= effect === "staticCall" || effect === "consumingCall";
    footprint.consumes ||= effect === "consumingCall";
    footprint.pays ||= paymentOf(expr) !== undefined;
    if (expr.kind !== "call") return changedPlaces(expr).forEach((place) => add(place, "whole"));
    const callee = footprintOfCall(expr.callee);
    for (const flag of ["callsOut", "consumes", "pays"] as const) footprint[flag] ||= callee[flag];
    for (const [root, mask] of callee.changes) {
      if ("mode" in root) add(expr.args[expr.callee.parameters.indexOf(root)], mask);
      else changes.set(root, union(changes.get(root), mask));
    }
  };
  for (const root of roots) visit(root, note);
  for (const local of declared) changes.delete(local);
  return footprint;
}

/** What a caller can see of it: state, and `borrow mut` parameters. */
export const footprintOfCall: (fn: FunctionDecl) => Footprint = memoize((fn) => {
  const footprint = footprintOf([fn.body]);
  for (const root of footprint.changes.keys()) {
    if ("mode" in root && root.mode !== "borrowMut") footprint.changes.delete(root);
  }
  return footprint;
});

/** `value`, with the parts under `mask` replaced by those of `unknownValue(type, key, args)`. */
export function forget(value: Value, type: Type, mask: Mask | undefined, key: string, args: readonly Term[]): Value {
  if (mask === undefined) return value;
  if (mask === "whole") return unknownValue(type, key, args);
  if (value.kind === "fields") {
    const types = fieldTypes(type);
    return fields(value.fields.map((part, at) => forget(part, types[at].type, mask.get(at), `${key}.${at}`, args)));
  }
  const inner = (element: Value, place: readonly Term[]): Value =>
    forget(element, elementType(type), mask.get(ELEMENTS), elementKey(key), [...args, ...place]);
  if (value.kind === "sequence") {
    const unknown = unknownSequence(type, key, args, value.length);
    return sequence({ ...unknown, at: (index) => inner(value.at(index), [index]) });
  }
  if (value.kind === "mapping") {
    const unknown = unknownValue(type, key, args) as Mapping;
    // A total is tied to which keys its own map has, so a map of integers forgets those too.
    if (["int", "unbounded", "parameter"].includes(representation(elementType(type)).kind)) return unknown;
    return mapping({ ...unknown, at: (place) => ({ ...value.at(place), value: inner(value.at(place).value, place) }) });
  }
  const isBytes = isTerm(value) && representation(type).kind === "bytes";
  return isBytes ? textOfLength(key, args, lengthOf(value)) : unknownValue(type, key, args);
}
