/** Computes an expression at compile time, and writes the result back as a tree of literals. */
import type { Span } from "../diagnostics/span.ts";
import type { Expr } from "../tree/expressions.ts";
import { brandBase, fieldsOf, variantsOf } from "../tree/type-structure.ts";
import { type Type, U256 } from "../tree/types.ts";
import { evaluate } from "./evaluate.ts";
import { newMachine, Revert, spend, TooCostly, type World } from "./machine.ts";
import { equalValues, type Value, type VariantValue, zeroValue } from "./values.ts";

export type ConstantOutcome =
  | { readonly kind: "value"; readonly value: Expr }
  | { readonly kind: "reverted"; readonly reason: string; readonly span: Span }
  | { readonly kind: "not-constant"; readonly span: Span }
  | { readonly kind: "too-costly" };

const MOST_STEPS = 5_000_000;
/** Later stages handle each node of the result, so one counts for many steps. */
const STEPS_PER_NODE = 50;
/** A list of one repeated value stays short from this length on. */
const LONG_LIST = 16;

class NotConstant extends Error {
  readonly span: Span;

  constructor(span: Span) {
    super();
    this.span = span;
  }
}

function refuse(expr: Expr): never {
  throw new NotConstant(expr.span);
}

const NO_WORLD: World = { variable: refuse, perform: refuse };

export function evaluateConstant(expr: Expr): ConstantOutcome {
  const machine = newMachine(NO_WORLD, MOST_STEPS);
  try {
    const value = evaluate(machine, expr);
    return { kind: "value", value: spell(value, expr.type, expr.span, () => spend(machine, STEPS_PER_NODE)) };
  } catch (error) {
    if (error instanceof Revert) return { kind: "reverted", reason: error.message, span: error.span };
    if (error instanceof NotConstant) return { kind: "not-constant", span: error.span };
    if (error instanceof TooCostly) return { kind: "too-costly" };
    throw error;
  }
}

/** What zeroed storage holds. Its size is that of the type as it is written, however long its arrays are. */
export function zeroExpr(type: Type, span: Span): Expr {
  return spell(undefined, type, span, () => undefined);
}

/** An absent `value` stands for zero. */
function spell(value: Value | undefined, type: Type, span: Span, onNode: () => void): Expr {
  onNode();
  const parts = value as Value[] | undefined;
  const inner = (part: Value | undefined, partType: Type): Expr => spell(part, partType, span, onNode);
  switch (type.kind) {
    case "refined":
    case "brand": {
      const operand = inner(value, type.kind === "brand" ? brandBase(type) : type.base);
      return operand.kind === "literal"
        ? { ...operand, type }
        : { kind: "convert", how: "retype", operand, type, span };
    }
    case "tuple":
      return { kind: "tuple", elements: type.elements.map((part, index) => inner(parts?.[index], part)), type, span };
    case "struct": {
      const fields = fieldsOf(type).map((field, index) => ({
        index,
        value: inner(field.ghost ? undefined : parts?.[index], field.type),
      }));
      return { kind: "struct", fields, type, span };
    }
    case "sum": {
      const { tag, fields } = (value as VariantValue | undefined) ?? { tag: 0, fields: [] };
      const payload = variantsOf(type)[tag].fields.map((field, index) => inner(fields.at(index), field));
      return { kind: "variant", tag, fields: payload, type, span };
    }
    case "array":
    case "vec": {
      const length = type.kind === "array" ? type.length : (parts?.length ?? 0);
      const repeats = parts ? length >= LONG_LIST && parts.every((part) => equalValues(part, parts[0])) : length > 0;
      if (!repeats) return { kind: "list", elements: (parts ?? []).map((it) => inner(it, type.element)), type, span };
      return {
        kind: "repeat",
        element: inner(parts?.[0], type.element),
        count: inner(BigInt(length), U256),
        type,
        span,
      };
    }
    case "map":
    case "set":
      return { kind: "emptyMap", type, span };
    default:
      return { kind: "literal", value: (value ?? zeroValue(type)) as bigint | boolean | Uint8Array, type, span };
  }
}
