import { hoistScratch } from "../../../src/ir/passes/hoist-scratch.ts";
import { hoistInvariants } from "../../../src/ir/passes/hoist.ts";
import { promoteSlots } from "../../../src/ir/passes/promote-slots.ts";
import { propagateRanges } from "../../../src/ir/passes/propagate-ranges.ts";
import { reduceStrength } from "../../../src/ir/passes/reduce-strength.ts";
import { rotateLoops } from "../../../src/ir/passes/rotate-loops.ts";
import { simplifyCfg } from "../../../src/ir/passes/simplify-cfg.ts";
import { simplify } from "../../../src/ir/passes/simplify.ts";
import { removeDeadCode } from "../../../src/ir/passes/dead-code.ts";
import { f, testsOf } from "../support/passes.ts";

const counting = (before, body, step = "add %i, 1") =>
  f(`${before} | jump top | top: | %i = phi start: 0, body: %next | %more = lt %i, %a | branch %more, body, out
     body: | ${body} | %next = ${step} | jump top | out: | stop`);

describe("loop rotation", () => {
  testsOf((fn) => {
    rotateLoops(fn);
    removeDeadCode(fn);
    simplifyCfg(fn);
  }).turns(
    "tests once before the loop, and then at its bottom",
    counting("", "sstore %i, 1"),
    f(`%any = lt 0, %a | branch %any, body, out
       body: | %i = phi start: 0, body: %next | sstore %i, 1 | %next = add %i, 1 | %more = lt %next, %a | branch %more, body, out
       out: | stop`),
  );
});

describe("hoisting", () => {
  const { turns, keeps } = testsOf((fn) => hoistInvariants(fn, true));
  const repeating = (before, body) => f(`${before} | jump top | top: | ${body} | branch %c, top, out | out: | stop`);
  const hoists = (title, moved, rest) => turns(title, repeating("", `${moved} | ${rest}`), repeating(moved, rest));
  hoists("moves a hash, and a load that the loop leaves alone", "%s = hash %a, 1 | %x = sload %s", "sstore 0, %x");
  hoists("moves a check that comes first", "%x = cmul[u256] %a, %b", "logwords[0] %x");
  keeps("leaves a load that the loop may write", repeating("", "%x = sload 0 | %y = not %x | sstore %a, %y"));
  keeps(
    "leaves a check behind another, which fails differently",
    repeating("", "%x = sload 0 | guard[0x01] %x | guard[0x02] %a | sstore 0, %b"),
  );
  keeps("leaves a check in a body that may not run", counting("", "guard %b"));
  keeps(
    "leaves a read of memory whose address the loop's test protects",
    counting("", "%x = mload %b | logwords[0] %x"),
  );
  turns(
    "forgets that a sum was exact where it stood",
    counting("", "%x = add[exact] %b, 1 | logwords[0] %x"),
    counting("%x = add %b, 1", "logwords[0] %x"),
  );
});

describe("hoisting scratch words", () => {
  const { turns, keeps } = testsOf(hoistScratch);
  const [SLOT, ENTRY] = ["mstore @scratch+32, 7", "mstore @scratch, %i | %s = keccak256 @scratch, 64 | sstore %s, 1"];
  turns("writes a map's slot once", counting("", `${SLOT} | ${ENTRY}`), counting(SLOT, ENTRY));
  keeps(
    "not if a log uses the word too",
    counting("", `${SLOT} | ${ENTRY} | mstore @scratch+32, %b | log0 @scratch+32, 32`),
  );
  keeps("not if a callee may", `fn g() { start: | ret } ${counting("", `${SLOT} | ${ENTRY} | invoke[g]`)}`);
});

describe("strength reduction", () => {
  const { turns } = testsOf((fn) => {
    propagateRanges(fn, false);
    reduceStrength(fn);
    simplify(fn);
  });
  const SMALL = "%small = lt %a, 1000 | guard %small";
  const INDEXING = "%offset = shl 5, %i | %at = add %b, %offset | mstore %at, 1";
  turns(
    "steps a pointer to the end of the items",
    counting(SMALL, INDEXING),
    f(`${SMALL} | %size = shl 5, %a | %end = add %size, %b | jump top
       top: | %at = phi start: %b, body: %next | %left = sub %end, %at | branch %left, body, out
       body: | mstore %at, 1 | %next = add %at, 32 | jump top | out: | stop`),
  );
  const leaves = (title, before, body) =>
    turns(title, counting(before, body), counting(before, body, "add[exact] %i, 1"));
  leaves("keeps the counter if the end might wrap", "", INDEXING);
  leaves("keeps the counter if anything else needs it", SMALL, `${INDEXING} | sstore %i, 1`);
});

describe("promoting slots", () => {
  const { turns, keeps } = testsOf(promoteSlots);
  const adding = (also) =>
    f(`jump top | top: | %x = sload 0 | %y = add %x, %a | sstore 0, %y | ${also} | branch %c, top, out | out: | stop`);
  turns(
    "reads before the loop and writes after it",
    adding("%s = hash %y, 1 | sstore %s, %b"),
    f(`%first = sload 0 | jump top | top: | %x = phi start: %first, top: %y | %y = add %x, %a | %s = hash %y, 1 | sstore %s, %b
       branch %c, top, back | back: | sstore 0, %y | jump out | out: | stop`),
  );
  keeps("not if another store may be to the slot", adding("%s = not %y | sstore %s, 1"));
  keeps("not if a call may read it", adding("%ok = staticcall 0, %b, 0, 0, 0, 0"));
  keeps("not if the loop may never write it", counting("", "%x = sload 0 | %y = not %x | sstore 0, %y"));
});
