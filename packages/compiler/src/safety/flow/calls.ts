/** Calls of functions and built-ins, which take each argument by value, as `own` or on loan. */
import { ownEffect } from "../../tree/effects.ts";
import type { Expr, ExprOf } from "../../tree/expressions.ts";
import { argumentMode } from "../../tree/walk.ts";
import type { Builder } from "./builder.ts";
import { Operands } from "./expressions.ts";
import { type EventOf, isOwnedWhole, type Loan } from "./graph.ts";
import { checkLoans, disturbByCall } from "./loans.ts";
import { change, locate, moveOut } from "./places.ts";

function withoutCasts(expr: Expr): Expr {
  return expr.kind === "convert" || expr.kind === "refine" ? withoutCasts(expr.operand) : expr;
}

/** The variable that an argument names, if all that stands around it is a conversion that the author did not write. */
function variableOf(argument: Expr): Expr | undefined {
  const inner = withoutCasts(argument);
  const isBare = inner.span.start === argument.span.start && inner.span.end === argument.span.end;
  return inner.kind === "local" && isBare ? inner : undefined;
}

/** `own` moves a plain variable too. A plain field, element, loan or piece of state is copied, as it always is. */
function passOwned(b: Builder, argument: Expr, callee: string, operands: Operands): void {
  const variable = !b.erased && b.copies(argument.type) ? variableOf(argument) : undefined;
  const place = variable && locate(b, variable);
  if (place && isOwnedWhole(place))
    moveOut(b, place, `\`${callee}\` takes it as \`own\`, which moves a plain value too`);
  else operands.add(argument);
}

export function walkCall(b: Builder, expr: ExprOf<"call" | "builtin">): void {
  const { span } = expr;
  const lowest = b.slots.length;
  const operands = new Operands(b);
  const loans: Loan[] = [];
  for (const [parameter, argument] of expr.args.entries()) {
    const mode = argumentMode(expr, parameter);
    if (mode === "value") {
      operands.add(argument);
    } else if (mode === "own") {
      passOwned(b, argument, expr.kind === "call" ? expr.callee.name : expr.name, operands);
    } else {
      const place = locate(b, argument);
      loans.push({ place, mutable: mode === "borrowMut", parameter });
      b.hold({ by: "argument", place });
    }
  }
  operands.handOver();

  // A loan is a use of its place now, after all the arguments have run: that is when the callee gets to it.
  for (const { place } of loans) b.release(place);
  for (const { place, mutable } of loans) if (!mutable) b.access(place, "read");
  for (const { place, mutable } of loans) if (mutable) change(b, place, "change");

  if (expr.kind === "call") {
    const { erased, initializing } = b;
    const call: EventOf<"call"> = { kind: "call", callee: expr.callee, loans, span, erased, initializing };
    checkLoans(b, loans, call);
    disturbByCall(b, call);
    b.emit(call);
    if (!b.summaryOf(expr.callee).canReturn) b.stop();
  } else {
    checkLoans(b, loans);
    if (ownEffect(expr) === "consumingCall") b.emit({ kind: "callOut", span });
  }
  b.leave(lowest, span, "discard");
}
