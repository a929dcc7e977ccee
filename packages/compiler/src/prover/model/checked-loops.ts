/**
 * A loop in a `runtime` invariant, where that is read as a specification. Two readings must agree unless something that
 * the loop looks at has changed, so what it leaves behind is named by an unknown function of those things.
 */
import { effectsOfExpr } from "../../tree/effects.ts";
import type { Expr, Local } from "../../tree/expressions.ts";
import { representation } from "../../tree/type-structure.ts";
import { visit } from "../../tree/walk.ts";
import { scope } from "../logic/scope.ts";
import { add, type Term } from "../logic/terms.ts";
import { leavesOf } from "./collections.ts";
import { run } from "./execute.ts";
import { declaredBy, footprintOf, forget } from "./footprints.ts";
import { surroundingsOf } from "./hypothetical.ts";
import type { Loop } from "./loops.ts";
import type { Machine } from "./machine.ts";
import { contentOf } from "./places.ts";
import { type Sequence, UNIT, type Value } from "./values.ts";

const unconverted = (expr: Expr): Expr =>
  expr.kind === "convert" && (expr.how === "widen" || expr.how === "retype") ? unconverted(expr.operand) : expr;

/** Runs the loop if it is `for x in list { total += x }`, which is how `sum` is checked at run time. */
function addsUp(m: Machine, expr: Loop): boolean {
  if (expr.kind !== "forEach" || expr.pattern.kind !== "binding" || expr.body.kind !== "assign") return false;
  if (!["vec", "array"].includes(representation(expr.items.type).kind)) return false;
  const { target, operator, value } = expr.body;
  const item = unconverted(value);
  if (operator !== "+" || target.kind !== "local" || item.kind !== "local" || item.local !== expr.pattern.local) {
    return false;
  }
  const items = run(m, expr.items) as Sequence;
  m.store.set(target.local, add(contentOf(m, target.local) as Term, items.totalOfFirst(items.length)));
  return true;
}

export function checkedLoop(m: Machine, expr: Loop): Value {
  if (addsUp(m, expr)) return UNIT;
  const named = new Set<Local>();
  visit(expr, (part) => void (part.kind === "local" && named.add(part.local)));
  visit(expr, (part) => declaredBy(part).forEach((local) => named.delete(local)));
  const inputs = [
    ...[...named].flatMap((local) => leavesOf(contentOf(m, local), local.type)),
    ...surroundingsOf(m, effectsOfExpr(expr)),
  ];
  for (const [root, mask] of footprintOf([expr]).changes) {
    const key = `loop${scope().numberOf(expr)}:${scope().numberOf(root)}`;
    m.store.set(root, forget(contentOf(m, root), root.type, mask, key, inputs));
  }
  return UNIT;
}
