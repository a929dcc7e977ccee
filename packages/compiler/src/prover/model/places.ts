/** Reading and writing through fields, indices and loans. */
import type { Span } from "../../diagnostics/span.ts";
import type { Expr, ExprOf, Local } from "../../tree/expressions.ts";
import { representation } from "../../tree/type-structure.ts";
import { isPlace } from "../../tree/walk.ts";
import { multiply, power, quotient, remainder } from "../logic/arithmetic.ts";
import { add, isIndex, number, subtract, type Term, TRUE } from "../logic/terms.ts";
import { keyType, leavesOf, recordsKeys, withElement, withEntry } from "./collections.ts";
import { run } from "./execute.ts";
import { type Cell, checked, type Machine } from "./machine.ts";
import { isValueOf, nameOf, requireOuterRefinements, requireValueOf } from "./refinements.ts";
import { byteOf, lengthOf, withByte } from "./text.ts";
import { type Fields, fields, type Value } from "./values.ts";

type Step =
  | { readonly expr: ExprOf<"field" | "refine">; readonly key?: undefined }
  | { readonly expr: ExprOf<"index">; readonly key: Value };

export interface Place {
  readonly cell: Cell;
  readonly steps: readonly Step[];
  /** How many of the steps have had their checks. */
  readonly checkedSteps: number;
  /** How many of them were taken by a caller, which lent the place and proves what is around it. */
  readonly lentSteps: number;
}

export const placeOf = (cell: Cell): Place => ({ cell, steps: [], checkedSteps: 0, lentSteps: 0 });

export function placeOfLocal(m: Machine, local: Local): Place {
  const loan = m.frame.loans.get(local);
  return loan ? { ...loan, lentSteps: loan.steps.length } : placeOf(local);
}

/** Runs the indices of a place, but checks none. What is no place becomes a temporary. */
export function locate(m: Machine, expr: Expr): Place {
  if (expr.kind === "local") return placeOfLocal(m, expr.local);
  if (expr.kind === "state") return placeOf(expr.variable);
  if (expr.kind === "field" || expr.kind === "index" || (expr.kind === "refine" && isPlace(expr))) {
    const base = locate(m, expr.kind === "refine" ? expr.operand : expr.base);
    const step: Step = expr.kind === "index" ? { expr, key: run(m, expr.index) } : { expr };
    return { ...base, steps: [...base.steps, step] };
  }
  const temporary: Local = { name: "", type: expr.type, span: expr.span, mutable: true, mode: "value" };
  const value = run(m, expr);
  m.store.set(temporary, value);
  return placeOf(temporary);
}

const keyOf = (step: Step & { key: Value }): Term[] => leavesOf(step.key, keyType(step.expr.base.type));

/** What one unit of the byte at `index` is worth in a `BytesN`. */
function byteWeight(size: number, index: Term): Term {
  return power(number(256n), subtract(number(BigInt(size - 1)), index));
}

function partOf(whole: Value, step: Step): Value {
  if (step.key === undefined) return step.expr.kind === "field" ? (whole as Fields).fields[step.expr.index] : whole;
  if (whole.kind === "mapping") return whole.at(keyOf(step)).value;
  const index = step.key as Term;
  if (whole.kind === "sequence") return whole.at(index);
  const shape = representation(step.expr.base.type);
  if (shape.kind !== "fixedBytes") return byteOf(whole as Term, index);
  return remainder(quotient(whole as Term, byteWeight(shape.size, index)), number(256n));
}

function withPart(whole: Value, step: Step, part: Value): Value {
  if (step.key === undefined) {
    return step.expr.kind === "field" ? fields((whole as Fields).fields.with(step.expr.index, part)) : part;
  }
  const { type } = step.expr.base;
  if (whole.kind === "mapping") {
    const key = keyOf(step);
    return withEntry(whole, type, key, { present: recordsKeys(type) ? whole.at(key).present : TRUE, value: part });
  }
  const index = step.key as Term;
  if (whole.kind === "sequence") return withElement(whole, type, index, part);
  const shape = representation(type);
  if (shape.kind !== "fixedBytes") return withByte(whole as Term, index, part as Term);
  const change = subtract(part as Term, partOf(whole, step) as Term);
  return add(whole as Term, multiply(change, byteWeight(shape.size, index)));
}

function checkedPart(m: Machine, whole: Value, step: Step): Value {
  const { expr } = step;
  if (expr.kind === "refine") return refine(m, expr, whole);
  if (step.key === undefined) return partOf(whole, step);
  const part = (): Value => partOf(whole, step);
  if (whole.kind === "mapping") {
    if (!recordsKeys(step.expr.base.type)) return part();
    const key = keyOf(step);
    return checked(m, expr, { passes: whole.at(key).present, what: "this entry is missing", operands: key }, part);
  }
  const shape = representation(step.expr.base.type);
  const index = step.key as Term;
  const size = shape.kind === "fixedBytes" ? number(BigInt(shape.size)) : undefined;
  const length = whole.kind === "sequence" ? whole.length : (size ?? lengthOf(whole as Term));
  return checked(m, expr, { passes: isIndex(index, length), what: "this is out of range", operands: [index] }, part);
}

export function refine(m: Machine, expr: ExprOf<"refine">, value: Value): Value {
  const known = expr.operand.type;
  if (m.mode === "code" || m.mode === "ghost") {
    requireValueOf(m, { span: expr.span, name: nameOf(expr.span), value, type: expr.type, afterChange: false }, known);
    return value;
  }
  const passes = isValueOf(m, value, expr.type, { known });
  return checked(m, expr, { passes, what: "", operands: leavesOf(value, known) }, () => value);
}

export function contentOf(m: Machine, cell: Cell): Value {
  const value = m.store.get(cell);
  if (value === undefined)
    throw new Error(`the prover has no value for ${typeof cell === "string" ? cell : cell.name}`);
  return value;
}

/** Makes the checks that the place has not had yet. */
export function read(m: Machine, place: Place): Value {
  return place.steps.reduce(
    (whole, step, index) => (index < place.checkedSteps ? partOf(whole, step) : checkedPart(m, whole, step)),
    contentOf(m, place.cell),
  );
}

/** The same place, once it has had its checks. */
export function reach(m: Machine, place: Place): Place {
  read(m, place);
  return { ...place, checkedSteps: place.steps.length };
}

/** The place has had its checks. */
export function write(m: Machine, place: Place, value: Value): void {
  const put = (whole: Value, depth: number): Value => {
    const step = place.steps.at(depth);
    return step
      ? withPart(whole, step, depth + 1 === place.steps.length ? value : put(partOf(whole, step), depth + 1))
      : value;
  };
  m.store.set(place.cell, put(contentOf(m, place.cell), 0));
}

/** A write that the source makes. The place's own type is for the caller to prove. */
export function change(m: Machine, place: Place, value: Value, span: Span): void {
  write(m, place, value);
  if (!m.hypothetical) {
    for (const { expr, key } of place.steps) if (key) m.record.keys.push({ type: expr.index.type, value: key });
    m.record.writes.push({ path: m.path, span, what: "last changed here", cell: place.cell });
  }
  requireSurroundings(m, place, span);
}

/** Proves the refinements of everything that holds the place, after it has changed. */
export function requireSurroundings(m: Machine, place: Place, span: Span): void {
  let whole = contentOf(m, place.cell);
  place.steps.forEach((step, index) => {
    const { expr } = step;
    const holder = expr.kind === "refine" ? expr.operand : expr.base;
    const site = { span, name: nameOf(holder.span), value: whole, type: holder.type, afterChange: true };
    if (index >= place.lentSteps) {
      if (expr.kind === "refine") requireValueOf(m, site, expr.type);
      else requireOuterRefinements(m, site);
    }
    if (index + 1 < place.steps.length) whole = partOf(whole, step);
  });
}
