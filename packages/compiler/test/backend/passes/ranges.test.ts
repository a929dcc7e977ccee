import { expect } from "chai";
import { propagateRanges } from "../../../src/ir/passes/propagate-ranges.ts";
import { f, textAfter } from "../support/passes.ts";

/** Tests how many checks are left, of those that carry a name or a type. */
function leaves(count, title, body, keepChecks = false) {
  it(title, () => {
    const text = textAfter(f(body), (fn) => propagateRanges(fn, keepChecks));
    expect(text.match(/cadd|csub|cmul|guard\[/g) ?? [], text).to.have.length(count);
  });
}

const BOUNDS = "guard[panic.32 bounds]";
const below = (a, b) => `%is${a}${b} = lt %${a}, %${b} | guard %is${a}${b}`;
const upTo = (limit, body, step = "cadd[u256] %i, 1") =>
  `jump top | top: | %i = phi start: 0, body: %next | %more = lt %i, ${limit} | branch %more, body, out
   body: | ${body} | %next = ${step} | jump top | out: | stop`;

describe("range analysis", () => {
  const HALVES = "%x = shr 128, %a | %y = shr 128, %b";
  leaves(0, "multiplies halves of a word", `${HALVES} | %z = cmul[u256] %x, %y | stop`);
  leaves(1, "keeps the check for one bit more", "%x = shr 127, %a | %y = shr 128, %b | %z = cmul[u256] %x, %y | stop");
  leaves(1, "keeps every check when told to", `${HALVES} | %z = cmul[u256] %x, %y | stop`, true);
  leaves(0, "adds up to the type's last value", "%x = mod %a, 200 | %z = cadd[u8] %x, 56 | stop");
  leaves(1, "keeps the check for one more", "%x = mod %a, 200 | %z = cadd[u8] %x, 57 | stop");
  leaves(0, "subtracts what was compared", `${below("b", "a")} | %z = csub[u256] %a, %b | stop`);
  leaves(1, "does not subtract the other way round", `${below("a", "b")} | %z = csub[u256] %a, %b | stop`);
  leaves(
    0,
    "follows a chain of comparisons",
    `${below("c", "b")} | ${below("b", "a")} | %z = csub[u256] %a, %c | stop`,
  );
  leaves(
    1,
    "forgets a branch's condition at the join",
    "%p = lt %b, %a | branch %p, yes, join | yes: | %y = csub[u256] %a, %b | jump join | join: | %z = csub[u256] %a, %b | stop",
  );
  leaves(
    0,
    "subtracts a minimum",
    "%p = lt %a, %b | branch %p, join, no | no: | jump join | join: | %m = phi start: %a, no: %b | %y = csub[u256] %a, %m | %z = csub[u256] %b, %m | stop",
  );
  leaves(
    1,
    "does not subtract a maximum",
    "%p = lt %a, %b | branch %p, join, no | no: | jump join | join: | %m = phi start: %b, no: %a | %y = csub[u256] %a, %m | stop",
  );
  leaves(0, "divides by what is above something", `${below("a", "b")} | guard[panic.12 division] %b | stop`);
  leaves(0, "widens signed numbers", "%x = signextend 0, %a | %y = signextend 0, %b | %z = cmul[i16] %x, %y | stop");
  leaves(1, "keeps the check of a negation", "%x = signextend 0, %a | %z = csub[i8] 0, %x | stop");
  leaves(
    1,
    "does not take a signed comparison for an unsigned one",
    "%p = slt %a, 10 | guard %p | %z = cadd[u256] %a, 1 | stop",
  );
  leaves(
    1,
    "knows that a sum may have wrapped",
    `%x = add %a, 1 | ${below("x", "b")} | %p = lt %a, %b | ${BOUNDS} %p | stop`,
  );

  leaves(0, "steps and indexes by a loop's counter", upTo("%a", `%p = lt %i, %a | ${BOUNDS} %p`));
  leaves(
    1,
    "checks an index that is one past the counter",
    upTo("%a", `%j = add %i, 1 | %p = lt %j, %a | ${BOUNDS} %p`),
  );
  leaves(1, "checks a counter that takes steps of any size", upTo("%a", "", "cadd[u256] %i, %b"));
  leaves(1, "checks a narrow counter", upTo("300", "", "cadd[u8] %i, 1"));
  leaves(0, "knows that gas runs out before a counter does", upTo("%a", "%x = cmul[u256] %i, %i"));
  leaves(
    0,
    "indexes one past a counter that stops one short",
    `guard %a | %n = csub[u256] %a, 1 | ${upTo("%n", `%j = add %i, 1 | %p = lt %j, %a | ${BOUNDS} %p`)}`,
  );
  leaves(
    0,
    "knows in a loop the condition that led into it",
    `%p = lt %a, %b | branch %p, top, out | top: | ${BOUNDS} %p | branch %c, top, out | out: | stop`,
  );
  const falling = (step) =>
    `${below("a", "b")} | jump top | top: | %j = phi start: %a, body: %next | branch %j, body, out
     body: | %p = lt %j, %b | ${BOUNDS} %p | %next = ${step} | jump top | out: | stop`;
  leaves(0, "bounds a falling index by its start", falling("csub[u256] %j, 1"));
  leaves(1, "does not if it may wrap", falling("sub %j, 2"));
  leaves(
    1,
    "does not apply what one round of an outer loop knows to a value from the round before",
    `jump outer | outer: | %last = phi start: 0, again: %x | %x = sload 0 | %small = lt %x, 10 | branch %small, inner, again
     inner: | %k = phi outer: 0, inner: %last | %p = lt %k, 10 | ${BOUNDS} %p | branch %c, inner, again | again: | jump outer`,
  );
});
