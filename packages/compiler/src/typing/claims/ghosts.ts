/** Ghost code: it may read anything, but it changes only ghosts, moves nothing and always runs to its end. */
import type * as ast from "../../syntax/ast.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Expr } from "../../tree/expressions.ts";
import { ownershipOf } from "../../tree/type-properties.ts";
import { memoize } from "../../tree/type-structure.ts";
import { UNIT } from "../../tree/types.ts";
import { argumentMode, bindingsOf, childrenOf, findExpr, isPlace, visit } from "../../tree/walk.ts";
import { discard } from "../control/blocks.ts";
import { type Checker, report } from "../checker.ts";
import { completeCallees } from "../functions/completion.ts";
import { type Context, nested } from "../context.ts";
import { requireEffects } from "./effect-rules.ts";

const READS_ONLY = new Set<Expr["kind"]>([
  "field",
  "index",
  "refine",
  "binary",
  "old",
  "satisfies",
  "assert",
  "quantifier",
  "match",
]);
const MAY_NOT_END = new Set<Expr["kind"]>(["revert", "check", "while", "forRange", "forEach"]);

function isMoved(parent: Expr, child: Expr, index: number): boolean {
  const mode = parent.kind === "call" || parent.kind === "builtin" ? argumentMode(parent, index) : "value";
  if (READS_ONLY.has(parent.kind) || !isPlace(child)) return false;
  return mode === "own" || (mode === "value" && ownershipOf(child.type) !== "plain");
}

function movedBy(expr: Expr): Expr | undefined {
  const takesAsset =
    expr.kind === "match" &&
    expr.arms.some((arm) => bindingsOf(arm.pattern).some((local) => ownershipOf(local.type) !== "plain"));
  return takesAsset ? expr.scrutinee : childrenOf(expr).find((child, index) => isMoved(expr, child, index));
}

const obstacleIn: (fn: FunctionDecl) => Expr | undefined = memoize((fn) => {
  const found = findExpr(
    fn.body,
    (node) => MAY_NOT_END.has(node.kind) || (node.kind === "call" && !!obstacleIn(node.callee)),
  );
  return found?.kind === "call" ? obstacleIn(found.callee) : found;
});

function requireGhostly(checker: Checker, root: Expr): void {
  requireEffects(checker, root, "ghost");
  if (!completeCallees(checker, root)) return;
  const specifications = new Set<Expr>();
  visit(root, (expr) => {
    if (expr.kind === "assert" || expr.kind === "quantifier") visit(expr, (node) => specifications.add(node));
    if (specifications.has(expr)) return;
    const moved = movedBy(expr);
    if (moved)
      report(checker, "ghost-leak", moved.span, "ghost code can't move a value", {
        help: "read its fields, or lend it",
      });
    const obstacle = expr.kind === "call" && obstacleIn(expr.callee);
    if (!obstacle) return;
    const action = obstacle.kind === "revert" || obstacle.kind === "check" ? "revert" : "loop";
    report(checker, "ghost-leak", expr.span, `ghost code can't ${action}, and \`${expr.callee.name}\` may`, {
      causes: [{ span: obstacle.span, message: "here" }],
      help: "call it in real code, and let the ghost read the result",
    });
  });
}

/** Checks something as ghost code, unless it is erased already. */
export function inGhost(cx: Context, check: (cx: Context) => Expr): Expr {
  if (cx.mode !== "code") return check(cx);
  const expr = check(nested(cx, { mode: "ghost" }));
  cx.pass.deferred.push(() => requireGhostly(cx.checker, expr));
  return expr;
}

export function checkGhostBlock(cx: Context, syntax: ast.ExprOf<"ghost">): Expr {
  const body = inGhost(cx, (inner) => discard(inner, syntax.body));
  return { kind: "ghost", body, type: UNIT, span: syntax.span };
}
