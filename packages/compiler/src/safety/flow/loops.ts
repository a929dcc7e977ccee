/** Loops. Each may run any number of rounds, none included, but for `while true`. */
import type { ExprOf } from "../../tree/expressions.ts";
import { type Builder, newBlock } from "./builder.ts";
import { branch, lastCharacterOf } from "./control.ts";
import { discard, evaluate, observe } from "./expressions.ts";
import { type Block, inside, isOwnedWhole } from "./graph.ts";
import { bindOwned, bindViews } from "./matching.ts";
import { locate, moveOut } from "./places.ts";

type Loop = ExprOf<"while" | "forRange" | "forEach">;

interface Rounds {
  /** Leaves by `finished`, or goes on into a round. */
  test(finished: Block): void;
  /** Runs `body` with the round's variables in scope. */
  round(body: () => void): void;
  /** What happens when the loop ends by its test. */
  finish?(): void;
}

/** `outerSlots` is the number of slots that outlive a `break`. */
function walkLoop(b: Builder, loop: Loop, outerSlots: number, rounds: Rounds): void {
  const [head, finished, end] = [newBlock(), newBlock(), newBlock()];
  const wasReached = b.current !== undefined;
  const lowest = b.slots.length;
  b.begin(head);
  for (const claim of loop.invariants) observe(b, claim.condition);
  rounds.test(finished);

  const outer = b.loop;
  b.loop = { again: { block: head, lowest }, done: { block: end, lowest: outerSlots } };
  rounds.round(() => discard(b, loop.body));
  b.loop = outer;
  b.leave(lowest, lastCharacterOf(loop.span), "scope");
  b.jump(head);

  b.begin(finished);
  rounds.finish?.();
  b.leave(outerSlots, lastCharacterOf(loop.span), "scope");
  b.begin(end);
  if (wasReached && !b.current) b.deadEnd = loop.span;
}

export function walkWhile(b: Builder, loop: ExprOf<"while">): void {
  const { condition } = loop;
  walkLoop(b, loop, b.slots.length, {
    test(finished) {
      if (condition.kind === "literal" && condition.value === true) return;
      const body = newBlock();
      branch(b, condition, body, finished);
      b.begin(body);
    },
    round: (body) => body(),
  });
}

export function walkForRange(b: Builder, loop: ExprOf<"forRange">): void {
  evaluate(b, loop.from);
  evaluate(b, loop.to);
  walkLoop(b, loop, b.slots.length, {
    test: (finished) => b.fork(finished),
    round(body) {
      b.declare("variable", loop.local, { local: loop.local });
      body();
    },
  });
}

export function walkForEach(b: Builder, loop: ExprOf<"forEach">): void {
  const outerSlots = b.slots.length;
  const items = locate(b, loop.items);
  const consumes = !b.copies(items.type) && isOwnedWhole(items);
  if (consumes) moveOut(b, items, "a `for` uses up a collection whose elements are not plain");
  const remainder = consumes ? b.declare("remainder", loop.items) : undefined;

  b.hold({ by: "loop", place: items });
  walkLoop(b, loop, outerSlots, {
    test(finished) {
      if (!consumes) b.access(items, "read");
      b.fork(finished);
    },
    round(body) {
      if (!consumes) return bindViews(b, loop.pattern, inside(items, "element"), body);
      bindOwned(b, loop.pattern);
      body();
    },
    finish() {
      if (remainder) b.emit({ kind: "settle", slot: remainder });
    },
  });
  b.release(items);
}
