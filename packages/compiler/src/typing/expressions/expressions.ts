/**
 * The checker is bidirectional. `infer` takes a hint, which settles literals, variants and type arguments but forces
 * nothing; `check` also converts the result to the type that is wanted.
 */
import type * as ast from "../../syntax/ast.ts";
import type { Expr } from "../../tree/expressions.ts";
import { BOOL, ERROR, type Type } from "../../tree/types.ts";
import { checkAssignment, checkTupleAssignment } from "./assignments.ts";
import { checkBlock } from "../control/blocks.ts";
import { checkIf, checkMatch, checkMatches } from "../control/branches.ts";
import { invalid, literal } from "../build.ts";
import { checkCall } from "./calls.ts";
import { checkCast } from "./casts.ts";
import { checkList, checkRepeat, checkStruct, checkTuple } from "./constructions.ts";
import type { Context } from "../context.ts";
import { coerce } from "./conversions.ts";
import { checkExit, checkPropagate } from "../control/exits.ts";
import { checkGhostBlock } from "../claims/ghosts.ts";
import { checkHex, checkNumber, checkString } from "./literals.ts";
import { checkFor, checkJump, checkWhile } from "../control/loops.ts";
import { checkMacro } from "./macros.ts";
import { checkField, checkIndex } from "./members.ts";
import { checkEmit, checkSpawn, checkTry } from "./messages.ts";
import { checkMethodCall } from "./method-calls.ts";
import { checkBinary, checkUnary } from "./operators.ts";
import { checkPath } from "./paths.ts";
import { checkQuantifier } from "../claims/specs.ts";

export function check(cx: Context, syntax: ast.Expr, type: Type): Expr {
  return coerce(cx, infer(cx, syntax, type), type);
}

export function infer(cx: Context, syntax: ast.Expr, hint?: Type): Expr {
  switch (syntax.kind) {
    case "number":
      return checkNumber(cx, syntax, hint);
    case "bool":
      return literal(syntax.value, BOOL, syntax.span);
    case "string":
      return checkString(syntax, hint);
    case "hex":
      return checkHex(syntax, hint);
    case "path":
      return checkPath(cx, syntax, hint);
    case "tuple":
      return checkTuple(cx, syntax, hint);
    case "array":
      return checkList(cx, syntax, hint);
    case "repeat":
      return checkRepeat(cx, syntax, hint);
    case "struct":
      return checkStruct(cx, syntax, hint);
    case "unary":
      return checkUnary(cx, syntax, hint);
    case "binary":
      return checkBinary(cx, syntax, hint);
    case "cast":
      return checkCast(cx, syntax);
    case "call":
      return checkCall(cx, syntax, hint);
    case "method":
      return checkMethodCall(cx, syntax, hint);
    case "field":
      return checkField(cx, syntax);
    case "index":
      return checkIndex(cx, syntax);
    case "macro":
      return checkMacro(cx, syntax);
    case "try":
      return checkTry(cx, syntax);
    case "propagate":
      return checkPropagate(cx, syntax);
    case "quantifier":
      return checkQuantifier(cx, syntax);
    case "spawn":
      return checkSpawn(cx, syntax);
    case "emit":
      return checkEmit(cx, syntax);
    case "assign":
      return syntax.target.kind === "tuple" && !syntax.operator
        ? checkTupleAssignment(cx, syntax)
        : checkAssignment(cx, syntax);
    case "block":
      return checkBlock(cx, syntax, hint);
    case "ghost":
      return checkGhostBlock(cx, syntax);
    case "if":
      return checkIf(cx, syntax, hint);
    case "match":
      return checkMatch(cx, syntax, hint);
    case "matches":
      return checkMatches(cx, syntax);
    case "while":
      return checkWhile(cx, syntax);
    case "for":
      return checkFor(cx, syntax);
    case "return":
    case "reply":
      return checkExit(cx, syntax);
    case "break":
    case "continue":
      return checkJump(cx, syntax);
    case "error":
      return invalid(syntax.span);
  }
}

/** After a mistake: finds the mistakes in `operands` too, and gives a stand-in for the whole. */
export function abandon(cx: Context, operands: readonly ast.Expr[], span: ast.Expr["span"]): Expr {
  for (const operand of operands) infer(cx, operand, ERROR);
  return invalid(span);
}
