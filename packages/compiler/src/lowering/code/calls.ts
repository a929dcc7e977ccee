/**
 * Calls of the program's own functions. A function is built once for each way in which its arguments lie, so a loan of
 * state is a slot and a list from calldata stays there. A small value that is lent for changing goes in as words and
 * comes back as extra results. A large result is written to a frame of the caller's, whose address is passed last.
 */
import type { Value } from "../../ir/index.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Expr, ExprOf, Local } from "../../tree/expressions.ts";
import { isPlace } from "../../tree/walk.ts";
import { assumeClean } from "../arithmetic.ts";
import { callsOut, type Locking } from "../contract/lock.ts";
import { constantBytesOf } from "../data/bytes.ts";
import { inMemory, own, settle, shield, writeMemory } from "../data/copy.ts";
import { CHANGES_MEMORY, CHANGES_STORAGE, changeTenure, type Datum, exposureOf, fromWords } from "../data/datum.ts";
import { handleSize, isFresh, located, operandsOf, received, signatureOf, toWords } from "../data/datum.ts";
import { shapeOf } from "../data/shape.ts";
import type { Emitter } from "../emitter.ts";
import type { Specialization } from "../unit.ts";
import { lower } from "./expressions.ts";
import { locate, type Place, read, write } from "./places.ts";
import { path, Scope } from "./scope.ts";
import { usageOf } from "./usage.ts";

/** After this many builds of one function, whatever is not in storage is passed in its standard form. */
const MOST_SPECIALIZATIONS = 3;

/** The function changes such an argument in place, and is passed it fresh and in its standard form. */
const isOwned = (fn: FunctionDecl, parameter: Local, datum: Datum): boolean =>
  datum.form !== "stored" && usageOf(fn).of(parameter).changes;

const comesBack = (parameter: Local, datum: Datum): boolean =>
  parameter.mode === "borrowMut" && datum.form !== "stored" && datum.shape.small;

const keyOf = (args: readonly Datum[]): string => args.map(signatureOf).join(" ");

function build(caller: Emitter, fn: FunctionDecl, args: readonly Datum[], locking: Locking): Specialization {
  const returns = shapeOf(fn.returns);
  const returned = fn.parameters.filter((parameter, index) => comesBack(parameter, args[index]));
  const params = wordsToPass(fn, args).length + (returns.small ? 0 : 1);
  const results = returned.reduce((sum, { type }) => sum + shapeOf(type).words, returns.small ? returns.words : 0);
  const b = caller.begin(fn.name, params, results, caller.catches, fn.span);
  let returnsFresh = true;
  const scope: Scope = new Scope(b, fn, locking, (datum) => {
    const result = returns.small && returns.words > 0 ? [settle(b, datum)] : [];
    if (!returns.small) writeMemory(b, b.fn.params[params - 1], datum);
    returnsFresh &&= result.every(isFresh);
    b.ret([...result, ...returned.map((parameter) => read(b, scope.locals.get(parameter) as Place))].flatMap(toWords));
  });
  let taken = 0;
  const next = (): Value => b.fn.params[taken++];
  fn.parameters.forEach((parameter, index) => {
    const { shape } = args[index];
    const owned = isOwned(fn, parameter, args[index]);
    const datum = owned
      ? fromWords(shape, Array.from({ length: handleSize(shape) }, next), "fresh")
      : received(args[index], next, "frozen");
    describe(b, datum);
    if (owned) scope.bindOwned(parameter, datum);
    else scope.locals.set(parameter, datum);
  });
  path(() => scope.exit(lower(scope, fn.body)));
  return { fn: b.finish(), returnsFresh };
}

/** Tells the optimizer what it could not know of words that come from another function. */
function describe(b: Emitter, datum: Datum): void {
  if (datum.form === "parts") for (const part of datum.parts) describe(b, part);
  else if (datum.form === "slice") b.asLength(datum.length);
  else if (datum.form === "word" && datum.shape.kind === "word") assumeClean(b, datum.word, datum.shape);
}

function wordsToPass(fn: FunctionDecl, args: readonly Datum[]): Value[] {
  return args.flatMap((datum, i) => (isOwned(fn, fn.parameters[i], datum) ? toWords(datum) : operandsOf(datum)));
}

/** Keeps the forms of an argument few: it stays where it is only in storage or calldata. */
function normalize(b: Emitter, datum: Datum, keepsCalldata: boolean): Datum {
  if (datum.form === "stored") return datum;
  const staysInCalldata = keepsCalldata && "space" in datum && datum.space === "calldata" && !constantBytesOf(datum);
  return staysInCalldata && (datum.shape.dynamic || !datum.shape.small) ? datum : inMemory(b, datum);
}

/** Gives the result, and then the new value of each argument that comes back. */
function invoke(b: Emitter, fn: FunctionDecl, given: readonly Datum[], inherited: Locking): Datum[] {
  const locking = callsOut(fn) ? inherited : "never";
  const prefix = `${locking} ${b.catches} `;
  const known = b.unit.specializations.get(fn) ?? new Map<string, Specialization>();
  b.unit.specializations.set(fn, known);
  let args = given.map((datum) => normalize(b, datum, true));
  if (known.size >= MOST_SPECIALIZATIONS && !known.has(prefix + keyOf(args))) {
    args = args.map((datum) => normalize(b, datum, false));
  }
  const key = prefix + keyOf(args);
  const specialization = known.get(key) ?? build(b, fn, args, locking);
  known.set(key, specialization);

  const returns = shapeOf(fn.returns);
  const frame = returns.small ? [] : [b.allocate(b.sizeOf(returns))];
  const words = b.invokeFallible(specialization.fn, [...wordsToPass(fn, args), ...frame]);
  const showsLive = args.some((datum) => (exposureOf(datum) & CHANGES_MEMORY) !== 0);
  const tenure = specialization.returnsFresh ? "fresh" : showsLive ? "live" : "frozen";
  const result = returns.small
    ? fromWords(returns, words.splice(0, returns.words), tenure)
    : located(returns, "memory", frame[0], "fresh");
  const changed = args.filter((datum, index) => comesBack(fn.parameters[index], datum));
  const outcome = [result, ...changed.map(({ shape }) => fromWords(shape, words.splice(0, shape.words), "fresh"))];
  for (const datum of outcome) describe(b, datum);
  return outcome;
}

/** For a function without effects. */
export function callFunction(b: Emitter, fn: FunctionDecl, args: readonly Datum[]): Datum {
  return invoke(b, fn, args, "never")[0];
}

/** A place that may be changed. What is no place becomes a variable of its own. */
export function lendMutably(scope: Scope, expr: Expr): Place {
  const { b } = scope;
  const place = locate(scope, expr)();
  if (isPlace(expr)) return place;
  const { shape } = place;
  const datum = own(b, read(b, place));
  if (!shape.small) return datum;
  return { form: "variables", shape, variables: toWords(datum).map((word) => b.variable(word)), tenure: "live" };
}

/** A loan of a place stays as it is, since no later argument may change it. */
export function lend(scope: Scope, expr: Expr, later: number): Datum {
  const { b } = scope;
  const place = locate(scope, expr)();
  if (!isPlace(expr)) return shield(b, read(b, place), later);
  return place.form === "stored" ? place : read(b, place);
}

export function lowerCall(scope: Scope, call: ExprOf<"call">): Datum {
  const { b, usage } = scope;
  const { callee } = call;
  const after = usage.changesAfter(call.args, usage.ownChanges(call));
  const lent: Place[] = [];
  const args = call.args.map((expr, index): Datum => {
    const parameter = callee.parameters[index];
    if (parameter.mode === "borrow") return lend(scope, expr, after[index]);
    if (parameter.mode !== "borrowMut") {
      const value = lower(scope, expr);
      return usageOf(callee).of(parameter).changes ? own(b, value) : shield(b, value, after[index] | CHANGES_STORAGE);
    }
    const place = lendMutably(scope, expr);
    if (place.form === "stored") return place;
    if (place.shape.small) lent.push(place);
    return changeTenure(inMemory(b, read(b, place)), "live", "fresh");
  });
  b.span = call.span;
  const [result, ...changed] = invoke(b, callee, args, scope.locking);
  changed.forEach((datum, index) => write(b, lent[index], datum));
  return result;
}
