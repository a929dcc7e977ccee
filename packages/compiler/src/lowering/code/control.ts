/** Blocks, branches and jumps. */
import { type Block, panic } from "../../ir/index.ts";
import { type Claim, PANIC } from "../../tree/declarations.ts";
import type { Expr, ExprOf } from "../../tree/expressions.ts";
import { shield } from "../data/copy.ts";
import { changeTenure, type Datum, NOTHING, wordDatum } from "../data/datum.ts";
import { FLAG, shapeOf } from "../data/shape.ts";
import { lower, lowerWord } from "./expressions.ts";
import { bindPattern, testPattern } from "./patterns.ts";
import { Join, leave, path, type Scope } from "./scope.ts";

type Control = ExprOf<"logical" | "block" | "let" | "if" | "match" | "break" | "continue" | "return" | "returnScope">;

/** Either block may turn out to be unreachable. */
export function branchOn(scope: Scope, condition: Expr, ifTrue: Block, ifFalse: Block): void {
  const { b } = scope;
  if (condition.kind === "unary") return branchOn(scope, condition.operand, ifFalse, ifTrue);
  if (condition.kind !== "logical") return b.branch(lowerWord(scope, condition), ifTrue, ifFalse);
  const undecided = b.block();
  if (condition.operator === "&&") branchOn(scope, condition.left, undecided, ifFalse);
  else branchOn(scope, condition.left, ifTrue, undecided);
  b.enter(undecided);
  const { span } = b;
  path(() => branchOn(scope, condition.right, ifTrue, ifFalse));
  b.span = span;
}

export function checkClaim(scope: Scope, claim: Claim): void {
  const { b } = scope;
  const holds = lowerWord(scope, claim.condition);
  const { span } = b;
  b.span = claim.span;
  b.guard(holds, panic(PANIC.assertion));
  b.span = span;
}

function lowerBranches(scope: Scope, expr: Expr, condition: Expr, arms: readonly (() => Datum)[]): Datum {
  const { b } = scope;
  const blocks = [b.block(), b.block()] as const;
  const join = new Join(b, shapeOf(expr.type));
  branchOn(scope, condition, ...blocks);
  arms.forEach((arm, index) => {
    b.enter(blocks[index]);
    path(() => join.arrive(arm()));
    b.span = expr.span;
  });
  return join.finish();
}

function lowerBlock(scope: Scope, { statements, result }: ExprOf<"block">): Datum {
  const after = scope.usage.changesAfter(statements, result ? scope.usage.changesOf(result) : 0);
  statements.forEach((statement, index) => {
    const isLet = statement.kind === "let";
    if (!isLet || statement.pattern.kind === "wildcard") scope.discarded = isLet ? statement.value : statement;
    if (!isLet) return void lower(scope, statement);
    scope.b.span = statement.span;
    bindPattern(scope, statement.pattern, lower(scope, statement.value), after[index]);
  });
  return result ? lower(scope, result) : NOTHING;
}

function lowerMatch(scope: Scope, expr: ExprOf<"match">): Datum {
  const { b, usage } = scope;
  const guardChanges = expr.arms.reduce((all, { guard }) => all | (guard ? usage.changesOf(guard) : 0), 0);
  const scrutinee = shield(b, lower(scope, expr.scrutinee), guardChanges);
  const join = new Join(b, shapeOf(expr.type));
  expr.arms.forEach(({ pattern, guard, body }, index) => {
    const next = b.block();
    b.span = pattern.span;
    // The match is exhaustive, so whatever reaches the last arm fits it.
    if (index < expr.arms.length - 1) testPattern(b, pattern, scrutinee, next);
    // If a guard fails, the scrutinee must still be whole for the next arm.
    const source = guard ? changeTenure(scrutinee, "fresh", "frozen") : scrutinee;
    path(() => {
      bindPattern(scope, pattern, source, usage.changesOf(body) | guardChanges);
      if (guard) {
        const chosen = b.block();
        branchOn(scope, guard, chosen, next);
        b.enter(chosen);
      }
      join.arrive(lower(scope, body));
    });
    b.enter(next);
  });
  b.span = expr.span;
  b.unreachable();
  return join.finish();
}

function lowerReturnScope(scope: Scope, expr: ExprOf<"returnScope">): Datum {
  const [outer, join] = [scope.exit, new Join(scope.b, shapeOf(expr.type))];
  scope.exit = (datum) => join.arrive(datum);
  path(() => join.arrive(lower(scope, expr.body)));
  scope.exit = outer;
  scope.b.span = expr.span;
  return join.finish();
}

export function lowerControl(scope: Scope, expr: Control): Datum {
  const { b } = scope;
  switch (expr.kind) {
    case "logical": {
      const right = (): Datum => lower(scope, expr.right);
      const decided = (): Datum => wordDatum(FLAG, b.value(expr.operator === "||" ? 1 : 0));
      return lowerBranches(scope, expr, expr.left, expr.operator === "&&" ? [right, decided] : [decided, right]);
    }
    case "if": {
      const arms = [expr.then, expr.otherwise].map((arm) => () => (arm ? lower(scope, arm) : NOTHING));
      return lowerBranches(scope, expr, expr.condition, arms);
    }
    case "block":
      return lowerBlock(scope, expr);
    case "let":
      throw new Error("a `let` outside a block reached lowering");
    case "match":
      return lowerMatch(scope, expr);
    case "break":
    case "continue":
      if (scope.loop === undefined) throw new Error(`a ${expr.kind} outside a loop reached lowering`);
      b.jump(expr.kind === "break" ? scope.loop.after : scope.loop.next);
      return leave();
    case "return":
      scope.exit(lower(scope, expr.value));
      return leave();
    case "returnScope":
      return lowerReturnScope(scope, expr);
  }
}
