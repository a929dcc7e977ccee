/** Runs an expression on symbolic values, in the order in which the compiled code runs it. */
import { erasedChildren } from "../../tree/effects.ts";
import type { Expr, ExprOf, Local, Pattern } from "../../tree/expressions.ts";
import { memoize } from "../../tree/type-structure.ts";
import { bindingsOf, changedPlaces, failureOperands, findExpr, isPlace } from "../../tree/walk.ts";
import { scope } from "../logic/scope.ts";
import { and, FALSE, not, or, type Term, TRUE } from "../logic/terms.ts";
import { builtin, requireAffordable } from "./builtins.ts";
import { call } from "./calls.ts";
import { checkedLoop } from "./checked-loops.ts";
import { establishClaim, quantify, readOld } from "./claims.ts";
import { listOf, repeated, variant, zeroOf } from "./collections.ts";
import { loop } from "./loops.ts";
import {
  attempt,
  branch,
  decide,
  endPath,
  fork,
  freshValue,
  here,
  join,
  type Machine,
  type Outcome,
  revertUnless,
  within,
} from "./machine.ts";
import { binary, convert, unary } from "./numbers.ts";
import { message, spawn } from "./outside.ts";
import { literalValue, matches } from "./patterns.ts";
import { change, contentOf, locate, reach, read, refine } from "./places.ts";
import { isValueOf, nameOf, requireValueOf } from "./refinements.ts";
import { fields, UNIT, type Value } from "./values.ts";

/** The parts of a claim whose values a counterexample shows. */
const SHOWN = new Set<Expr["kind"]>(["local", "state", "field", "index", "old", "builtin", "call", "environment"]);

export function run(m: Machine, expr: Expr): Value {
  scope().spend(1);
  const { parts } = m;
  if (parts === undefined || !SHOWN.has(expr.kind)) return runNode(m, expr);
  const value = within(m, { parts: undefined }, () => runNode(m, expr));
  parts.push({ name: nameOf(expr.span), type: expr.type, value });
  return value;
}

export const runAll = (m: Machine, exprs: readonly Expr[]): Value[] => exprs.map((expr) => run(m, expr));

function runNode(m: Machine, expr: Expr): Value {
  switch (expr.kind) {
    case "literal":
      return literalValue(expr.value);
    case "emptyMap":
      return zeroOf(expr.type);
    case "environment":
      // A test can set the sender, the time and the balances at will.
      if (m.actor?.kind === "test") return freshValue(m, expr.type);
      return expr.name === "selfBalance" ? contentOf(m, "balance") : m.environment[expr.name];
    case "local":
    case "state":
    case "field":
    case "index":
      return read(m, locate(m, expr));
    case "refine":
      return isPlace(expr) ? read(m, locate(m, expr)) : refine(m, expr, run(m, expr.operand));
    case "snapshot":
      return run(m, expr.operand);

    case "tuple":
      return fields(runAll(m, expr.elements));
    case "struct":
      return buildStruct(m, expr);
    case "variant":
      return variant(expr.type, expr.tag, runAll(m, expr.fields));
    case "list":
      return listOf(expr.type, runAll(m, expr.elements));
    case "repeat": {
      const [element, count] = runAll(m, [expr.element, expr.count]);
      requireAffordable(m, count as Term, expr.span);
      return repeated(expr.type, element, count as Term);
    }

    case "unary":
      return unary(m, expr, expr.operator, run(m, expr.operand) as Term);
    case "binary": {
      const [left, right] = runAll(m, [expr.left, expr.right]);
      return binary(m, expr, expr.operator, expr.left.type, left, right);
    }
    case "logical":
      return logical(m, expr);
    case "convert":
      return convert(m, expr, expr.how, run(m, expr.operand));
    case "satisfies":
      return isValueOf(m, run(m, expr.operand), expr.target, { known: expr.operand.type, tested: true });

    case "block":
      return block(m, expr);
    case "let":
      bind(m, expr.pattern, run(m, expr.value));
      return UNIT;
    case "assign":
      return assign(m, expr);
    case "if": {
      const { then, otherwise } = expr;
      const condition = run(m, expr.condition) as Term;
      const onlyEffects = (): Value => (run(m, then), UNIT);
      return fork(m, condition, otherwise ? () => run(m, then) : onlyEffects, () =>
        otherwise ? run(m, otherwise) : UNIT,
      );
    }
    case "match":
      return match(m, expr);
    case "while":
    case "forRange":
    case "forEach":
      return m.mode === "exact" ? checkedLoop(m, expr) : loop(m, expr);
    case "break":
    case "continue":
      m.jumps[expr.kind].push(here(m));
      return endPath();
    case "return": {
      const value = run(m, expr.value);
      m.returns.push(here(m, value));
      if (m.frame.proves && !m.hypothetical) m.exits.push({ path: m.path, span: expr.span, what: "it ends here" });
      return endPath();
    }
    case "returnScope":
      return untilReturn(m, expr.body);
    case "revert":
      if (m.mode !== "code") return endPath();
      runAll(m, failureOperands(expr.failure));
      revertUnless(m, FALSE, expr.span, "this reverts");
      return endPath();

    case "call":
      return call(m, expr);
    case "builtin":
      return builtin(m, expr);
    case "emit":
      runAll(m, expr.args);
      return UNIT;
    case "message":
      return message(m, expr);
    case "spawn":
      return spawn(m, expr);

    case "check":
      revertUnless(m, run(m, expr.claim.condition) as Term, expr.claim.span, "this is false");
      return UNIT;
    case "assert":
      establishClaim(m, expr.claim, "here");
      return UNIT;
    case "ghost":
      runGhost(m, expr.body);
      return UNIT;
    case "old":
      return readOld(m, () => run(m, expr.operand));
    case "quantifier":
      return quantify(m, expr);
    case "invalid":
      throw new Error("the prover was given a program with errors");
  }
}

function runGhost(m: Machine, expr: Expr): Value {
  return within(m, { mode: m.mode === "code" ? "ghost" : m.mode }, () => run(m, expr));
}

function buildStruct(m: Machine, expr: ExprOf<"struct">): Value {
  const ghosts = erasedChildren(expr);
  const values = new Array<Value>(expr.fields.length);
  for (const { index, value } of expr.fields) values[index] = (ghosts.includes(value) ? runGhost : run)(m, value);
  return fields(values);
}

/** Whether reading it where it would have been skipped does no harm. */
const onlyGivesValue = memoize(
  (expr: Expr) => !findExpr(expr, (part) => part.kind === "revert" || changedPlaces(part).length > 0),
);

function logical(m: Machine, { operator, left, right }: ExprOf<"logical">): Term {
  const first = run(m, left) as Term;
  const isAnd = operator === "&&";
  if (first === (isAnd ? FALSE : TRUE)) return first;
  if (m.mode === "specification" && onlyGivesValue(right)) return (isAnd ? and : or)(first, run(m, right) as Term);
  const goesOn = isAnd ? first : not(first);
  return fork(
    m,
    goesOn,
    () => run(m, right),
    () => (isAnd ? FALSE : TRUE),
  ) as Term;
}

export function bind(m: Machine, pattern: Pattern, value: Value): void {
  const bindings = new Map<Local, Value>();
  matches(pattern, value, bindings);
  for (const [local, part] of bindings) m.store.set(local, part);
}

function block(m: Machine, { statements, result }: ExprOf<"block">): Value {
  runAll(m, statements);
  const value = result ? run(m, result) : UNIT;
  for (const statement of statements) {
    if (statement.kind === "let") for (const local of bindingsOf(statement.pattern)) m.store.delete(local);
  }
  return value;
}

function assign(m: Machine, expr: ExprOf<"assign">): Value {
  const { target, operator, span } = expr;
  const located = locate(m, target);
  const right = run(m, expr.value);
  const place = reach(m, located);
  const value = operator ? binary(m, expr, operator, target.type, read(m, place), right) : right;
  const site = { span, name: nameOf(target.span), value, type: target.type, afterChange: true };
  requireValueOf(m, site, operator ? undefined : expr.value.type);
  change(m, place, value, span);
  return UNIT;
}

function match(m: Machine, expr: ExprOf<"match">): Value {
  const scrutinee = run(m, expr.scrutinee);
  const outcomes: Outcome[] = [];
  attempt(m, () => {
    expr.arms.forEach(({ pattern, guard, body }, index) => {
      const bindings = new Map<Local, Value>();
      let taken = matches(pattern, scrutinee, bindings);
      if (taken === FALSE) return;
      for (const [local, part] of bindings) m.store.set(local, part);
      if (guard)
        taken = fork(
          m,
          taken,
          () => run(m, guard),
          () => FALSE,
        ) as Term;
      // The match is exhaustive, so whatever gets as far as its last arm takes it.
      else if (index === expr.arms.length - 1) taken = TRUE;
      outcomes.push(...branch(m, taken, () => run(m, body)));
      decide(m, not(taken));
    });
    return UNIT;
  });
  return join(m, outcomes);
}

/** Joins the end of `body` with each `return` in it. */
export function untilReturn(m: Machine, body: Expr): Value {
  const returns: Outcome[] = [];
  const end = within(m, { returns }, () => attempt(m, () => run(m, body)));
  return join(m, [...returns, ...end]);
}
