/** Loops, in their plainest form: the optimizer rotates them and turns indices into addresses. */
import type { Block, Value } from "../../ir/index.ts";
import { EXACT } from "../../ir/ir.ts";
import { limitsOf } from "../../ir/word.ts";
import { effectsOfExpr } from "../../tree/effects.ts";
import type { ExprOf } from "../../tree/expressions.ts";
import { isPlace } from "../../tree/walk.ts";
import { lessThan } from "../arithmetic.ts";
import { itemAt, itemReader, itemsOf, lengthOf, sliceOf, wordOf } from "../data/access.ts";
import { byteAt } from "../data/bytes.ts";
import { shield } from "../data/copy.ts";
import { CHANGES_STORAGE, type Datum, wordDatum } from "../data/datum.ts";
import { BYTE, shapeAs, shapeOf } from "../data/shape.ts";
import { branchOn, checkClaim } from "./control.ts";
import { lower, lowerAll } from "./expressions.ts";
import { bindPattern } from "./patterns.ts";
import { path, type Scope } from "./scope.ts";

type Loop = ExprOf<"while" | "forRange" | "forEach">;

interface Steps {
  /** Before the invariants are checked. */
  readonly prepare?: () => void;
  readonly test: (round: Block, after: Block) => void;
  readonly begin?: () => void;
  readonly advance?: (after: Block) => void;
}

const hasRuntimeClaims = (loop: Loop): boolean => loop.invariants.some((claim) => claim.runtime);

function checkInvariants(scope: Scope, loop: Loop): void {
  for (const claim of loop.invariants) if (claim.runtime) checkClaim(scope, claim);
}

function run(scope: Scope, loop: Loop, steps: Steps): void {
  const { b } = scope;
  const [head, round, next, after] = [b.block(), b.block(), b.block(), b.block()];
  b.jump(head);
  b.enter(head);
  steps.prepare?.();
  checkInvariants(scope, loop);
  steps.test(round, after);
  b.enter(round);
  const outer = scope.loop;
  scope.loop = { next, after };
  path(() => {
    steps.begin?.();
    lower(scope, loop.body);
    b.jump(next);
  });
  scope.loop = outer;
  b.span = loop.span;
  b.enter(next);
  steps.advance?.(after);
  b.jump(head);
  b.enter(after);
}

/** For a counter that is below its bound. */
function successor(scope: Scope, counter: Value, isSigned: boolean): Value {
  const sum = scope.b.op("add", counter, 1);
  if (!isSigned && sum.op === "add") sum.imm = EXACT;
  return sum;
}

function lowerRange(scope: Scope, loop: ExprOf<"forRange">): void {
  const { b } = scope;
  const shape = shapeAs(shapeOf(loop.local.type), "word");
  const [from, to] = lowerAll(scope, [loop.from, loop.to]).map((bound) => wordOf(b, bound));
  const counter = b.variable(from);
  const max = limitsOf(shape)[1];
  // An inclusive range may end at the greatest value of its type, which has no successor.
  const mayEndAtMax = loop.inclusive && (to.op !== "const" || to.imm === max);
  const testsAtEnd = mayEndAtMax && !hasRuntimeClaims(loop);
  const skipped = b.block();
  if (testsAtEnd) b.require(b.op("iszero", lessThan(b, to, from, shape)), skipped);
  run(scope, loop, {
    prepare: () => scope.bind(loop.local, wordDatum(shape, b.get(counter)), 0),
    test(round, after) {
      if (!loop.inclusive) return b.branch(lessThan(b, b.get(counter), to, shape), round, after);
      const isPast = lessThan(b, to, b.get(counter), shape);
      if (testsAtEnd) b.assume(b.op("iszero", isPast));
      b.branch(testsAtEnd ? 0 : isPast, after, round);
    },
    advance(after) {
      if (mayEndAtMax) b.require(lessThan(b, b.get(counter), testsAtEnd ? to : max, shape), after);
      b.set(counter, successor(scope, b.get(counter), shape.signed));
    },
  });
  b.jump(skipped);
  b.enter(skipped);
}

function lowerForEach(scope: Scope, loop: ExprOf<"forEach">): void {
  const { b } = scope;
  const changes = scope.usage.changesOf(loop.body);
  const source = lower(scope, loop.items);
  const isBytes = source.shape.kind === "bytes";
  // Nothing may change a place while a loop runs over it, but a temporary that shows one has no such protection.
  const list = shield(b, source, (isPlace(loop.items) ? 0 : changes) | (isBytes ? CHANGES_STORAGE : 0));
  const items = isBytes ? undefined : itemsOf(b, list);
  const length = items?.length ?? lengthOf(b, list);
  // Without the lock, a call from the body may come back and change the list.
  const mayChange =
    list.form === "stored" && scope.locking === "never" && effectsOfExpr(loop.body).kinds.has("consumingCall");
  const readAnew = (index: Value): Datum =>
    items ? itemAt(b, items, index) : wordDatum(BYTE, byteAt(b, sliceOf(b, list), index));
  const itemOf = items && !mayChange ? itemReader(b, items) : readAnew;
  const counter = b.variable(0);
  run(scope, loop, {
    test: (round, after) => b.branch(b.op("lt", b.get(counter), mayChange ? lengthOf(b, list) : length), round, after),
    begin: () => bindPattern(scope, loop.pattern, itemOf(b.get(counter)), changes),
    advance: () => b.set(counter, successor(scope, b.get(counter), false)),
  });
}

export function lowerLoop(scope: Scope, loop: Loop): void {
  if (loop.kind === "forRange") lowerRange(scope, loop);
  else if (loop.kind === "forEach") lowerForEach(scope, loop);
  else run(scope, loop, { test: (round, after) => branchOn(scope, loop.condition, round, after) });
}
