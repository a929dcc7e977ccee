/**
 * `let` and `match`.
 *
 * A `let` takes its value. A `match` takes its scrutinee only in an arm that binds a part that is not plain, or that
 * opens a linear or affine type; any other arm leaves it where it is. On a loan, a field, an element or state it can
 * take nothing, so such parts are bound as views: they can be read and lent until what they look into changes. While
 * a guard runs, no arm has been chosen, and so its bindings are views too.
 */
import type { ExprOf, MatchArm, Pattern } from "../../tree/expressions.ts";
import { bindingsOf } from "../../tree/walk.ts";
import { hiddenLinear, takesFrom } from "../patterns.ts";
import { type Builder, newBlock } from "./builder.ts";
import { branch, lastCharacterOf } from "./control.ts";
import { evaluate } from "./expressions.ts";
import { type Block, inside, isOwnedWhole, type Place, type Slot } from "./graph.ts";
import { locate, moveOut } from "./places.ts";

/** `earlier` are the patterns that the value is known not to match. */
export function bindOwned(b: Builder, pattern: Pattern, earlier: readonly Pattern[] = []): void {
  const hidden = b.owes(pattern.type) ? hiddenLinear(pattern, earlier) : undefined;
  if (hidden) b.emit({ kind: "lose", type: hidden.type, span: hidden.span, how: "wildcard" });
  for (const local of bindingsOf(pattern)) b.declare("variable", local, { local });
}

function declareViews(b: Builder, pattern: Pattern, source: Place, isProvisional: boolean): Slot[] {
  if (pattern.kind === "fields") {
    return pattern.fields.flatMap((field, index) => declareViews(b, field, inside(source, index), isProvisional));
  }
  return bindingsOf(pattern).map((local) =>
    b.copies(local.type)
      ? b.declare("variable", local, { local })
      : b.declare("view", local, { local, source, isProvisional }),
  );
}

export function bindViews(b: Builder, pattern: Pattern, source: Place, body: () => void): void {
  const holds = declareViews(b, pattern, source, isOwnedWhole(source)).flatMap((view) =>
    view.source ? [{ view, place: view.source }] : [],
  );
  for (const hold of holds) b.hold({ by: "view", ...hold });
  body();
  for (const { place } of holds) b.release(place);
}

export function walkLet(b: Builder, { pattern, value }: ExprOf<"let">): void {
  evaluate(b, value);
  if (value.kind === "snapshot") b.erase(() => bindOwned(b, pattern));
  else bindOwned(b, pattern);
}

function walkGuard(b: Builder, { pattern, guard }: MatchArm, scrutinee: Place, nextArm: Block): void {
  if (!guard) return;
  const [passed, failed] = [newBlock(), newBlock()];
  const lowest = b.slots.length;
  // A plain scrutinee was copied when the match began, so the guard may do as it likes with the original.
  const isHeld = !b.copies(scrutinee.type);
  if (isHeld) b.hold({ by: "guard", place: scrutinee });
  bindViews(b, pattern, scrutinee, () => branch(b, guard, passed, failed));
  if (isHeld) b.release(scrutinee);
  b.begin(failed);
  b.leave(lowest, guard.span, "scope");
  b.jump(nextArm);
  b.begin(passed);
}

function walkArm(b: Builder, { pattern, body }: MatchArm, scrutinee: Place, earlier: readonly Pattern[]): void {
  if (b.copies(scrutinee.type) || !isOwnedWhole(scrutinee)) {
    return bindViews(b, pattern, scrutinee, () => evaluate(b, body));
  }
  if (takesFrom(pattern) || scrutinee.root.role === "temporary") {
    moveOut(b, scrutinee, "an arm that binds a part which is not plain takes the whole value");
    bindOwned(b, pattern, earlier);
  } else {
    if (!hiddenLinear(pattern, earlier)) b.emit({ kind: "settle", slot: scrutinee.root });
    for (const local of bindingsOf(pattern)) b.declare("variable", local, { local });
  }
  evaluate(b, body);
}

export function walkMatch(b: Builder, expr: ExprOf<"match">): void {
  const wasReached = b.current !== undefined;
  const lowest = b.slots.length;
  const scrutinee = locate(b, expr.scrutinee);
  b.access(scrutinee, "read");
  const end = newBlock();
  const earlier: Pattern[] = [];
  for (const arm of expr.arms) {
    const nextArm = newBlock();
    const armSlots = b.slots.length;
    if (arm !== expr.arms.at(-1)) b.fork(nextArm);
    walkGuard(b, arm, scrutinee, nextArm);
    walkArm(b, arm, scrutinee, earlier);
    b.leave(armSlots, lastCharacterOf(arm.body.span), "scope");
    b.jump(end);
    b.begin(nextArm);
    if (!arm.guard) earlier.push(arm.pattern);
    else if (!b.copies(scrutinee.type)) b.access(scrutinee, "read");
  }
  // The arms are exhaustive, so nothing falls past the last.
  b.current = undefined;
  b.begin(end);
  b.leave(lowest, expr.scrutinee.span, "discard");
  if (wasReached && b.deadEnd) b.deadEnd = expr.span;
}
