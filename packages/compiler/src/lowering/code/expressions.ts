/** Lowers any expression to a datum. Operands run once each, from left to right. */
import { type MachineOp, OVERFLOW, type Value } from "../../ir/index.ts";
import { limitsOf } from "../../ir/word.ts";
import { erasedChildren } from "../../tree/effects.ts";
import type { BinaryOperator, EnvironmentValue, Expr, ExprOf } from "../../tree/expressions.ts";
import { isPlace, rootOf } from "../../tree/walk.ts";
import { satisfies } from "../abi/refinements.ts";
import { applyOperator, assumeClean, checkOf, clean, complement, outside } from "../arithmetic.ts";
import { sliceOf, wordOf } from "../data/access.ts";
import { literalBytes, wholeCalldata } from "../data/bytes.ts";
import { own, shield } from "../data/copy.ts";
import { type Datum, NOTHING, partsDatum, wordDatum } from "../data/datum.ts";
import { areEqual } from "../data/equality.ts";
import { buildList, buildVariant, repeatElement } from "../data/build.ts";
import { FLAG, type Shape, shapeAs, shapeOf, wordFor } from "../data/shape.ts";
import type { Emitter } from "../emitter.ts";
import { lowerBuiltin } from "./builtins.ts";
import { lowerCall } from "./calls.ts";
import { checkClaim, lowerControl } from "./control.ts";
import { lowerLoop } from "./loops.ts";
import { lowerMessage, lowerSpawn } from "./messages.ts";
import { lowerEmit, lowerRevert } from "./output.ts";
import { locate, read, write } from "./places.ts";
import { leave, type Scope } from "./scope.ts";

const ENVIRONMENT: Record<Exclude<EnvironmentValue, "data">, MachineOp> = {
  sender: "caller",
  value: "callvalue",
  timestamp: "timestamp",
  number: "number",
  chainId: "chainid",
  baseFee: "basefee",
  coinbase: "coinbase",
  prevrandao: "prevrandao",
  selfAddress: "address",
  selfBalance: "selfbalance",
};

export function lower(scope: Scope, expr: Expr): Datum {
  const { b } = scope;
  const outer = b.span;
  b.span = expr.span;
  const datum = lowerNode(scope, expr);
  if (expr.type.kind === "never") {
    b.unreachable();
    leave();
  }
  b.span = outer;
  return datum;
}

export const lowerWord = (scope: Scope, expr: Expr): Value => wordOf(scope.b, lower(scope, expr));

/** Each is safe from those after it, and from `later`. */
export function lowerAll(scope: Scope, exprs: readonly Expr[], later = 0): Datum[] {
  const after = scope.usage.changesAfter(exprs, later);
  return exprs.map((expr, index) => shield(scope.b, lower(scope, expr), after[index]));
}

export function literalDatum(b: Emitter, shape: Shape, value: bigint | boolean | Uint8Array): Datum {
  if (typeof value === "object") return literalBytes(b, shape, value);
  return wordDatum(shape, b.value(wordFor(shapeAs(shape, "word"), BigInt(value))));
}

function lowerNode(scope: Scope, expr: Expr): Datum {
  const { b } = scope;
  const shape = shapeOf(expr.type);
  switch (expr.kind) {
    case "literal":
      return literalDatum(b, shape, expr.value);
    case "emptyMap":
      return partsDatum(shape, []);
    case "environment":
      return expr.name === "data" ? wholeCalldata(b) : wordDatum(shape, b.op(ENVIRONMENT[expr.name]));
    case "local":
    case "state":
    case "field":
    case "index":
    case "refine":
      return read(b, locate(scope, expr)());
    case "snapshot":
      return lower(scope, expr.operand);

    case "tuple":
      return partsDatum(shape, lowerAll(scope, expr.elements));
    case "struct":
      return lowerStruct(scope, expr);
    case "variant":
      return buildVariant(b, shape, expr.tag, lowerAll(scope, expr.fields));
    case "list":
      return buildList(b, shape, lowerAll(scope, expr.elements));
    case "repeat": {
      const [element, count] = lowerAll(scope, [expr.element, expr.count]);
      return repeatElement(b, shape, element, wordOf(b, count));
    }

    case "unary": {
      const operand = lowerWord(scope, expr.operand);
      if (expr.operator === "-") return operate(scope, expr, "-", wordDatum(shape, b.value(0)), operand);
      return wordDatum(shape, complement(b, operand, shapeAs(shape, "word")));
    }
    case "binary": {
      const [left, right] = lowerAll(scope, [expr.left, expr.right]);
      if (left.form === "word")
        return wordDatum(shape, operate(scope, expr, expr.operator, left, wordOf(b, right)).word);
      const same = areEqual(b, left, right);
      return wordDatum(FLAG, expr.operator === "==" ? same : b.op("iszero", same));
    }
    case "convert":
      return convert(scope, expr, lower(scope, expr.operand), shape);
    case "satisfies":
      return wordDatum(FLAG, satisfies(b, lower(scope, expr.operand), expr.target));
    case "assign":
      return lowerAssignment(scope, expr);

    case "logical":
    case "block":
    case "let":
    case "if":
    case "match":
    case "break":
    case "continue":
    case "return":
    case "returnScope":
      return lowerControl(scope, expr);
    case "while":
    case "forRange":
    case "forEach":
      return (lowerLoop(scope, expr), NOTHING);
    case "revert":
      return lowerRevert(scope, expr.failure);
    case "check":
      return (checkClaim(scope, expr.claim), NOTHING);

    case "call":
      return lowerCall(scope, expr);
    case "builtin":
      return lowerBuiltin(scope, expr);
    case "emit":
      return (lowerEmit(scope, expr), NOTHING);
    case "message":
      return lowerMessage(scope, expr);
    case "spawn":
      return lowerSpawn(scope, expr);

    case "assert":
    case "ghost":
      return NOTHING;
    case "old":
    case "quantifier":
    case "invalid":
      throw new Error(`an expression of kind ${expr.kind} reached lowering`);
  }
}

function lowerStruct(scope: Scope, expr: ExprOf<"struct">): Datum {
  const ghosts = erasedChildren(expr);
  const fields = expr.fields.filter(({ value }) => !ghosts.includes(value));
  const parts = expr.fields.map((): Datum => NOTHING);
  const values = fields.map(({ value }) => value);
  lowerAll(scope, values).forEach((part, position) => (parts[fields[position].index] = part));
  return partsDatum(shapeOf(expr.type), parts);
}

function operate(
  scope: Scope,
  expr: Expr,
  operator: BinaryOperator,
  left: Datum,
  right: Value,
): Datum & { word: Value } {
  const { b } = scope;
  const check = checkOf(operator);
  const isSafe = check !== undefined && scope.omitsCheck(expr, check);
  const shape = shapeAs(left.shape, "word");
  return wordDatum(shape, applyOperator(b, operator, [wordOf(b, left), right], shape, isSafe));
}

function lowerAssignment(scope: Scope, expr: ExprOf<"assign">): Datum {
  const { b } = scope;
  const root = rootOf(expr.target);
  if (root.kind === "state" && root.variable.kind === "ghost") return NOTHING;
  if (!isPlace(root)) throw new Error("an assignment to a temporary reached lowering");
  const reach = locate(scope, expr.target, scope.usage.changesOf(expr.value));
  const value = lower(scope, expr.value);
  const place = reach();
  b.span = expr.span;
  const result = expr.operator ? operate(scope, expr, expr.operator, read(b, place), wordOf(b, value)) : value;
  write(b, place, result);
  return NOTHING;
}

function convert(scope: Scope, expr: ExprOf<"convert">, operand: Datum, target: Shape): Datum {
  const { b } = scope;
  if (expr.how === "retype") return operand.shape === target ? operand : retypeBytes(b, operand, target);
  const [word, from, to] = [wordOf(b, operand), shapeAs(operand.shape, "word"), shapeAs(target, "word")];
  switch (expr.how) {
    case "widen":
      return wordDatum(to, word);
    case "truncate":
      return wordDatum(to, clean(b, word, to));
    case "bits":
      if (from.leftAligned === to.leftAligned || to.bits === 256) return wordDatum(to, word);
      return wordDatum(to, b.op(to.leftAligned ? "shl" : "shr", 256 - to.bits, word));
    case "checked":
      if (!scope.omitsCheck(expr, "conversion")) {
        b.forbid(outside(b, word, from, ...limitsOf(to)), { ...OVERFLOW, check: "conversion" });
      }
      return wordDatum(to, assumeClean(b, word, to));
  }
}

/** Text is shared freely because it never changes. So it gets bytes of its own, and its bytes are never fresh. */
function retypeBytes(b: Emitter, operand: Datum, target: Shape): Datum {
  const shape = shapeAs(target, "bytes");
  if (operand.form === "stored") return { ...operand, shape };
  const slice = sliceOf(b, operand);
  return { ...(shape.isText && slice.space === "memory" ? sliceOf(b, own(b, slice)) : slice), shape, tenure: "frozen" };
}
