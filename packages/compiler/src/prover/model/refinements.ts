/** Refinements: assumed of every value that comes from outside a run, and proved wherever a value is given one. */
import type { Span } from "../../diagnostics/span.ts";
import { textOf } from "../../diagnostics/span.ts";
import { typeName } from "../../tree/type-names.ts";
import { brandBase, fieldsOf, memoize, partsOf, representation } from "../../tree/type-structure.ts";
import type { RefinedType, Refinement, Type } from "../../tree/types.ts";
import { all, and, equals, forall, implies, inRange, type Term, TRUE } from "../logic/terms.ts";
import { establish } from "./claims.ts";
import { elementType, forEveryIndex, keyVariables } from "./collections.ts";
import { callHypothetically } from "./hypothetical.ts";
import { assume, freshValue, type Machine, within } from "./machine.ts";
import { charactersOf, isValidText, lengthOf } from "./text.ts";
import { fits } from "./unknowns.ts";
import { fieldTypes, isTerm, payloadTypes, type Value } from "./values.ts";

/** Unlike `refinedPart`, this looks into ghost fields too. */
export const holdsRefinement: (type: Type) => boolean = memoize((type) => {
  const parts = type.kind === "struct" ? fieldsOf(type).map((field) => field.type) : partsOf(type);
  return type.kind === "refined" || parts.some(holdsRefinement);
});

/** Those on the outside of a type, through its brands. */
export function refinementsOf(type: Type): RefinedType[] {
  if (type.kind === "refined") return [...refinementsOf(type.base), type];
  return type.kind === "brand" ? refinementsOf(brandBase(type)) : [];
}

export function sizeOf(value: Value, type: Type): Term {
  if (value.kind === "sequence") return value.length;
  if (value.kind === "mapping") return value.total();
  return (representation(type).kind === "string" ? charactersOf : lengthOf)(value as Term);
}

function meets(m: Machine, value: Value, type: Type, { range, length, predicate }: Refinement): Term {
  const run = predicate && callHypothetically(m, predicate, [value]);
  return and(
    range ? inRange(value as Term, range) : TRUE,
    length ? inRange(sizeOf(value, type), length) : TRUE,
    run ? and(run.succeeds, run.value as Term) : TRUE,
  );
}

interface Conformance {
  /** A type that the value is known to have. */
  readonly known?: Type;
  /** Whether a refined `String` must be valid UTF-8 too, as it must when it is tested at run time. */
  readonly tested?: boolean;
}

/** Whether every refinement in `type` holds of `value`, at every depth. */
export function conforms(m: Machine, value: Value, type: Type, { known, tested = false }: Conformance = {}): Term {
  if (!holdsRefinement(type) || (type === known && !tested)) return TRUE;
  const given = new Set(known && refinementsOf(known).map((refined) => refined.refinement));
  const refinements = refinementsOf(type).map((refined) => refined.refinement);
  const facts = refinements.map((refinement) => (given.has(refinement) ? TRUE : meets(m, value, type, refinement)));
  const shape = representation(type);
  if (tested && shape.kind === "string" && refinements.length > 0) facts.push(isValidText(value as Term));

  const source = known && representation(known).kind === shape.kind ? known : undefined;
  const inner = (part: Value, partOf: (whole: Type) => Type, bound: readonly Term[] = []): Term =>
    within(m, { bound: [...m.bound, ...bound] }, () =>
      conforms(m, part, partOf(type), { known: source && partOf(source), tested }),
    );
  if (value.kind === "fields") {
    fieldTypes(type).forEach(({ ghost }, index) => {
      if (!(ghost && tested)) facts.push(inner(value.fields[index], (whole) => fieldTypes(whole)[index].type));
    });
  } else if (value.kind === "variant") {
    value.payloads.forEach((payload = [], tag) => {
      const parts = payload.map((part, index) => inner(part, (whole) => payloadTypes(whole)[tag][index]));
      facts.push(implies(equals(value.tag, BigInt(tag)), all(parts)));
    });
  } else if (value.kind === "sequence" && holdsRefinement(elementType(type))) {
    facts.push(forEveryIndex(value.length, (index, bound) => inner(value.at(index), elementType, bound)));
  } else if (value.kind === "mapping" && shape.kind === "map" && holdsRefinement(shape.value)) {
    const key = keyVariables(type);
    const entry = value.at(key);
    facts.push(forall(key, implies(entry.present, inner(entry.value, elementType, key))));
  }
  return all(facts);
}

/** As `conforms`, where the value may also be an integer of another width. */
export function isValueOf(m: Machine, value: Value, type: Type, options: Conformance): Term {
  const isNumber = representation(type).kind === "int" && isTerm(value);
  const sameWidth = options.known && representation(options.known) === representation(type);
  return and(isNumber && !sameWidth ? fits(value, type) : TRUE, conforms(m, value, type, options));
}

/** Any value of `type`. One that comes `tested` through the ABI is valid UTF-8 wherever it is a refined `String`. */
export function anyValue(m: Machine, type: Type, tested = false): Value {
  const value = freshValue(m, type);
  assume(m, conforms(m, value, type, { tested }));
  return value;
}

interface RefinementSite {
  readonly span: Span;
  readonly name: string;
  readonly value: Value;
  readonly type: Type;
  readonly afterChange: boolean;
}

function requireAt(m: Machine, site: RefinementSite, goal: () => Term): void {
  const { span, name, value, type, afterChange } = site;
  const subject = afterChange ? `after this change, \`${name}\`` : "this value";
  const when = `${subject} may not be a valid \`${typeName(type)}\``;
  establish(m, { kind: "refinement", span }, () => ({ goal: goal(), when, parts: [{ name, type, value }] }));
}

export function requireValueOf(m: Machine, site: RefinementSite, known?: Type): void {
  const isTrivial = !holdsRefinement(site.type) && (site.afterChange || known === undefined);
  if (!isTrivial && known !== site.type) requireAt(m, site, () => isValueOf(m, site.value, site.type, { known }));
}

/** Only the refinements on the outside of the type: a part of the value has changed, and is proved by itself. */
export function requireOuterRefinements(m: Machine, site: RefinementSite): void {
  const refinements = refinementsOf(site.type);
  if (refinements.length === 0) return;
  requireAt(m, site, () => all(refinements.map(({ refinement }) => meets(m, site.value, site.type, refinement))));
}

export const nameOf = (span: Span): string => textOf(span).replace(/\s+/g, " ");
