/** A place is reached in two stages: its index expressions run, and later its bounds are checked. */
import { MISSING_ENTRY } from "../tree/declarations.ts";
import type { Expr, ExprOf } from "../tree/expressions.ts";
import { hasZero } from "../tree/type-properties.ts";
import { representation } from "../tree/type-structure.ts";
import { evaluate } from "./evaluate.ts";
import { type Cell, cellOf, checkIndex, errorRevert, type Machine, spend } from "./machine.ts";
import { keyOf, numberToBytes, type Table, type Value, zeroValue } from "./values.ts";

/** Runs the first stage, and gives the second. What is no place becomes a temporary. */
export function locate(machine: Machine, expr: Expr): () => Cell {
  spend(machine, 1);
  switch (expr.kind) {
    case "local":
      return () => machine.locals.get(expr.local) ?? machine.world.variable(expr);
    case "state":
      return () => machine.world.variable(expr);
    case "refine":
      return locate(machine, expr.operand);
    case "field": {
      const base = locate(machine, expr.base);
      return () => memberCell(base().get() as Value[], expr.index);
    }
    case "index": {
      const base = locate(machine, expr.base);
      const index = evaluate(machine, expr.index);
      return () => elementCell(machine, expr, base(), index);
    }
    default: {
      const temporary = cellOf(evaluate(machine, expr));
      return () => temporary;
    }
  }
}

function memberCell(members: Value[], index: number): Cell {
  return { get: () => members[index], set: (value) => void (members[index] = value) };
}

function elementCell(machine: Machine, expr: ExprOf<"index">, base: Cell, index: Value): Cell {
  const shape = representation(expr.base.type);
  const container = base.get();
  if (shape.kind === "map") {
    const table = container as Table;
    const known = table.get(keyOf(index));
    if (known === undefined && !hasZero(shape.value)) throw errorRevert(MISSING_ENTRY, [], expr.span);
    const entry = known ?? { key: index, value: zeroValue(shape.value) };
    table.set(keyOf(index), entry);
    return { get: () => entry.value, set: (value) => void (entry.value = value) };
  }
  if (Array.isArray(container)) return memberCell(container, checkIndex(index, container.length, expr.span));

  const bytes = (): Uint8Array =>
    shape.kind === "fixedBytes" ? numberToBytes(container as bigint, shape.size) : (base.get() as Uint8Array);
  const at = checkIndex(index, bytes().length, expr.span);
  return {
    get: () => BigInt(bytes()[at]),
    set(byte) {
      const changed = bytes().with(at, Number(byte));
      spend(machine, 4 + (changed.length >> 8));
      base.set(changed);
    },
  };
}
