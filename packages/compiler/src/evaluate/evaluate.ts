/**
 * Runs the typed tree by walking it. This is the plainest statement of what a program means: constants are computed
 * with it, and the tests hold the bytecode against it. Code that exists only for proofs is skipped.
 */
import { type Claim, type FunctionDecl, PANIC } from "../tree/declarations.ts";
import { erasedChildren } from "../tree/effects.ts";
import type { Expr, ExprOf } from "../tree/expressions.ts";
import { argumentMode, childrenOf, failureOperands } from "../tree/walk.ts";
import { applyBinary, applyConversion, applyUnary } from "./arithmetic.ts";
import { runBuiltin } from "./builtins.ts";
import {
  type Cell,
  cellOf,
  duplicate,
  ERROR_STRING,
  errorRevert,
  type Machine,
  orPanic,
  panicRevert,
  Revert,
  spend,
  TooCostly,
} from "./machine.ts";
import { bindPattern } from "./patterns.ts";
import { locate } from "./places.ts";
import { satisfies } from "./satisfies.ts";
import { copyValue, type Value, weightOf, zeroValue } from "./values.ts";

/** Keeps the walk within the host's stack. */
const DEEPEST = 1200;
/** What unwinding one level of the host's stack, and raising to a power, cost in steps. */
const UNWIND_STEPS = 24;
const POWER_STEPS = 400;

/** Leaves a loop or a function. There is one of each, because making an `Error` is slow. */
class Jump extends Error {
  value: Value = [];
}
const JUMPS = { break: new Jump(), continue: new Jump(), return: new Jump() };

/** The result belongs to the caller: nothing else can change it. */
export function evaluate(machine: Machine, expr: Expr): Value {
  spend(machine, 1);
  if (++machine.depth > DEEPEST) throw new TooCostly();
  let cost = UNWIND_STEPS;
  try {
    const value = evaluateNode(machine, expr);
    cost = 0;
    return value;
  } finally {
    machine.depth--;
    machine.stepsLeft -= cost;
  }
}

const evaluateAll = (machine: Machine, exprs: readonly Expr[]): Value[] => exprs.map((expr) => evaluate(machine, expr));

function evaluateNode(machine: Machine, expr: Expr): Value {
  switch (expr.kind) {
    case "literal":
      return expr.value;
    case "emptyMap":
      return zeroValue(expr.type);
    case "local":
    case "state":
    case "field":
    case "index":
      return duplicate(machine, locate(machine, expr)().get());
    case "refine":
    case "snapshot":
      return evaluate(machine, expr.operand);

    case "tuple":
    case "list":
      return evaluateAll(machine, expr.elements);
    case "struct":
      return buildStruct(machine, expr);
    case "variant":
      return { tag: expr.tag, fields: evaluateAll(machine, expr.fields) };
    case "repeat": {
      const [element, count] = evaluateAll(machine, [expr.element, expr.count]);
      spend(machine, 2 * Number(count) * weightOf(element));
      return Array.from({ length: Number(count) }, () => copyValue(element));
    }

    case "unary":
      return orPanic(applyUnary(expr.operator, evaluate(machine, expr.operand), expr.type), expr.span);
    case "binary": {
      const left = evaluate(machine, expr.left);
      if (expr.operator === "**") spend(machine, POWER_STEPS);
      return orPanic(applyBinary(expr.operator, left, evaluate(machine, expr.right), expr.left.type), expr.span);
    }
    case "logical":
      return evaluate(machine, expr.left) === (expr.operator === "&&")
        ? evaluate(machine, expr.right)
        : expr.operator === "||";
    case "convert":
      return orPanic(applyConversion(expr.how, evaluate(machine, expr.operand), expr.type), expr.span);
    case "satisfies":
      return satisfies(machine, evaluate(machine, expr.operand), expr.target);

    case "block":
      for (const statement of expr.statements) evaluate(machine, statement);
      return expr.result ? evaluate(machine, expr.result) : [];
    case "let":
      bindPattern(machine, expr.pattern, evaluate(machine, expr.value));
      return [];
    case "assign":
      return assign(machine, expr);
    case "if": {
      const branch = evaluate(machine, expr.condition) ? expr.then : expr.otherwise;
      return branch ? evaluate(machine, branch) : [];
    }
    case "match":
      return match(machine, expr);
    case "while":
    case "forRange":
    case "forEach":
      return loop(machine, expr);
    case "break":
    case "continue":
      throw JUMPS[expr.kind];
    case "return":
      JUMPS.return.value = evaluate(machine, expr.value);
      throw JUMPS.return;
    case "returnScope":
      return untilReturn(machine, expr.body);
    case "revert":
      throw revertOf(machine, expr);

    case "call":
      return callFunction(machine, expr.callee, passArguments(machine, expr));
    case "builtin":
      return runBuiltin(machine, expr, passArguments(machine, expr));
    case "check":
      checkClaim(machine, expr.claim);
      return [];
    case "assert":
    case "ghost":
      return [];
    case "old":
    case "quantifier":
    case "invalid":
      return machine.world.perform(expr, []);
    case "environment":
    case "emit":
    case "message":
    case "spawn":
      return machine.world.perform(expr, evaluateAll(machine, childrenOf(expr)));
  }
}

function buildStruct(machine: Machine, expr: ExprOf<"struct">): Value {
  const ghosts = erasedChildren(expr);
  const fields = new Array<Value>(expr.fields.length);
  for (const { index, value } of expr.fields) fields[index] = ghosts.includes(value) ? [] : evaluate(machine, value);
  return fields;
}

function assign(machine: Machine, { target, operator, value, span }: ExprOf<"assign">): Value {
  const reach = locate(machine, target);
  const right = evaluate(machine, value);
  const cell = reach();
  if (operator === "**") spend(machine, POWER_STEPS);
  cell.set(operator ? orPanic(applyBinary(operator, cell.get(), right, target.type), span) : right);
  return [];
}

function match(machine: Machine, expr: ExprOf<"match">): Value {
  const scrutinee = evaluate(machine, expr.scrutinee);
  const arm = expr.arms.find(({ pattern, guard }) =>
    guard
      ? bindPattern(machine, pattern, duplicate(machine, scrutinee)) && evaluate(machine, guard)
      : bindPattern(machine, pattern, scrutinee),
  );
  // Only a match that has already been reported as not exhaustive can run out of arms.
  if (arm === undefined) throw new Revert("no arm matches", new Uint8Array(), expr.span);
  return evaluate(machine, arm.body);
}

function checkClaim(machine: Machine, claim: Claim): void {
  if (!evaluate(machine, claim.condition)) throw panicRevert(PANIC.assertion, claim.span);
}

type LoopExpr = ExprOf<"while" | "forRange" | "forEach">;

/** Runs what a loop evaluates once, and gives its test, which also sets up the round. */
function startLoop(machine: Machine, expr: LoopExpr): () => boolean {
  const checkInvariants = (): void => expr.invariants.forEach((claim) => claim.runtime && checkClaim(machine, claim));
  if (expr.kind === "while") {
    return () => {
      checkInvariants();
      return evaluate(machine, expr.condition) as boolean;
    };
  }
  if (expr.kind === "forRange") {
    const [from, to] = evaluateAll(machine, [expr.from, expr.to]) as bigint[];
    let next = from;
    return () => {
      machine.locals.set(expr.local, cellOf(next));
      checkInvariants();
      return expr.inclusive ? next++ <= to : next++ < to;
    };
  }
  const items = evaluate(machine, expr.items) as Value[] | Uint8Array;
  let index = 0;
  return () => {
    checkInvariants();
    if (index === items.length) return false;
    const item = items[index++];
    return bindPattern(machine, expr.pattern, typeof item === "number" ? BigInt(item) : item);
  };
}

function loop(machine: Machine, expr: LoopExpr): Value {
  const goesOn = startLoop(machine, expr);
  while (goesOn()) {
    spend(machine, 2);
    try {
      evaluate(machine, expr.body);
    } catch (jump) {
      if (jump === JUMPS.break) break;
      if (jump !== JUMPS.continue) throw jump;
    }
  }
  return [];
}

function untilReturn(machine: Machine, body: Expr): Value {
  try {
    return evaluate(machine, body);
  } catch (jump) {
    if (jump !== JUMPS.return) throw jump;
    return JUMPS.return.value;
  }
}

function revertOf(machine: Machine, { failure, span }: ExprOf<"revert">): Revert {
  const operands = evaluateAll(machine, failureOperands(failure));
  switch (failure.kind) {
    case "panic":
      return panicRevert(failure.code, span);
    case "error":
      return errorRevert(failure.error, operands, span);
    case "message": {
      const text = JSON.stringify(new TextDecoder().decode((operands[0] as Uint8Array).subarray(0, 200)));
      return errorRevert(ERROR_STRING, operands, span, `it reverts with ${text}`);
    }
    case "raw":
      return new Revert("it reverts", operands[0] as Uint8Array, span);
    case "empty":
      return new Revert("it reverts", new Uint8Array(), span);
  }
}

function passArguments(machine: Machine, call: ExprOf<"call" | "builtin">): Cell[] {
  spend(machine, 4);
  return call.args.map((argument, index) =>
    argumentMode(call, index).startsWith("borrow") ? locate(machine, argument)() : cellOf(evaluate(machine, argument)),
  );
}

export function callFunction(machine: Machine, fn: FunctionDecl, args: readonly Cell[]): Value {
  fn.parameters.forEach((parameter, index) => machine.locals.set(parameter, args[index]));
  return untilReturn(machine, fn.body);
}
