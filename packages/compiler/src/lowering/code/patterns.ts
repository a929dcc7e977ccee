/** Patterns. One is first tested, which binds nothing, and then its variables are bound. */
import type { Block } from "../../ir/index.ts";
import type { Local, Pattern } from "../../tree/expressions.ts";
import { bindingsOf } from "../../tree/walk.ts";
import { outside } from "../arithmetic.ts";
import { membersOf, payloadOf, tagOf, wordOf } from "../data/access.ts";
import { type Datum, partsDatum } from "../data/datum.ts";
import { areEqual } from "../data/equality.ts";
import { shapeAs, tupleShape, wordFor } from "../data/shape.ts";
import type { Emitter } from "../emitter.ts";
import { literalDatum } from "./expressions.ts";
import { Join, type Scope } from "./scope.ts";

function subpatterns(b: Emitter, pattern: Pattern, datum: Datum): [Pattern, Datum][] {
  if (pattern.kind === "brand") return [[pattern.inner, datum]];
  if (pattern.kind !== "fields" && pattern.kind !== "variant") return [];
  const parts = pattern.kind === "fields" ? membersOf(b, datum) : payloadOf(b, datum, pattern.tag);
  return pattern.fields.map((field, index) => [field, parts[index]]);
}

/** Runs `then` where each alternative matches. Without `mismatch`, one of them is known to. */
function forAlternatives(
  b: Emitter,
  alternatives: readonly Pattern[],
  datum: Datum,
  mismatch: Block | undefined,
  then: (matched: Pattern) => void,
): void {
  alternatives.forEach((alternative, index) => {
    const next = index < alternatives.length - 1 ? b.block() : undefined;
    const otherwise = next ?? mismatch;
    if (otherwise) testPattern(b, alternative, datum, otherwise);
    then(alternative);
    if (next) b.enter(next);
  });
}

/** Goes on if `datum` matches. */
export function testPattern(b: Emitter, pattern: Pattern, datum: Datum, mismatch: Block): void {
  if (pattern.kind === "literal") {
    b.require(areEqual(b, datum, literalDatum(b, datum.shape, pattern.value)), mismatch);
  } else if (pattern.kind === "range") {
    const shape = shapeAs(datum.shape, "word");
    const [low, high] = [pattern.low, pattern.high].map((end) => (shape.leftAligned ? wordFor(shape, end) : end));
    const type = shape.leftAligned ? { bits: 256, signed: false } : shape;
    b.require(b.op("iszero", outside(b, wordOf(b, datum), type, low, high)), mismatch);
  } else if (pattern.kind === "or") {
    const matched = b.block();
    forAlternatives(b, pattern.alternatives, datum, mismatch, () => b.jump(matched));
    b.enter(matched);
  } else if (pattern.kind === "variant") b.require(b.op("eq", tagOf(b, datum), pattern.tag), mismatch);
  for (const [inner, part] of subpatterns(b, pattern, datum)) testPattern(b, inner, part, mismatch);
}

function collectBindings(b: Emitter, pattern: Pattern, datum: Datum, bound: Map<Local, Datum>): Map<Local, Datum> {
  if (pattern.kind === "binding") return bound.set(pattern.local, datum);
  for (const [inner, part] of subpatterns(b, pattern, datum)) collectBindings(b, inner, part, bound);
  const locals = pattern.kind === "or" ? bindingsOf(pattern) : [];
  if (pattern.kind !== "or" || locals.length === 0) return bound;
  const shape = tupleShape(locals);
  const join = new Join(b, shape);
  forAlternatives(b, pattern.alternatives, datum, undefined, (matched) => {
    const found = collectBindings(b, matched, datum, new Map());
    const parts = locals.map((local) => found.get(local) as Datum);
    join.arrive(partsDatum(shape, parts));
  });
  membersOf(b, join.finish()).forEach((part, index) => bound.set(locals[index], part));
  return bound;
}

/** `datum` is known to match. `changes` are those of the code that sees the variables. */
export function bindPattern(scope: Scope, pattern: Pattern, datum: Datum, changes: number): void {
  for (const [local, part] of collectBindings(scope.b, pattern, datum, new Map())) scope.bind(local, part, changes);
}
