import { simplifyCfg } from "../../../src/ir/passes/simplify-cfg.ts";
import { simplify } from "../../../src/ir/passes/simplify.ts";
import { copyExits } from "../../../src/ir/passes/copy-exits.ts";
import { selectWithoutBranches } from "../../../src/ir/passes/select.ts";
import { sinkValues } from "../../../src/ir/passes/sink.ts";
import { threadJumps } from "../../../src/ir/passes/thread-jumps.ts";
import { mergeGuards } from "../../../src/ir/passes/merge-guards.ts";
import { removeDeadCode } from "../../../src/ir/passes/dead-code.ts";
import { expect } from "chai";
import { f, testsOf, textAfter } from "../support/passes.ts";

describe("simplify", () => {
  const { turns, keeps } = testsOf(simplify);
  turns("folds constants", f("%x = smod -5, 2 | %y = shl 256, %a | returnwords %x, %y"), f("returnwords -1, 0"));
  turns("gathers offsets", f("%x = add 5, %a | %y = sub %x, 7 | returnwords %y"), f("%y = sub %a, 2 | returnwords %y"));
  turns(
    "folds an offset into an address",
    f("%x = add @frame0.96, %a | %y = add %x, 32 | mstore %y, 1 | stop"),
    f("%y = add %a, @frame0.96+32 | mstore %y, 1 | stop"),
  );
  turns(
    "shifts and masks for powers of two",
    f("%x = mul %a, 32 | %y = div %b, 2 | %z = mod %c, 8 | returnwords %x, %y, %z"),
    f("%x = shl 5, %a | %y = shr 1, %b | %z = and %c, 7 | returnwords %x, %y, %z"),
  );
  keeps("does not shift for a signed division, which rounds the other way", f("%x = sdiv %a, 2 | returnwords %x"));
  turns(
    "reuses equal values, whichever way round they are written",
    f("%x = add %a, %b | %y = add %b, %a | %p = lt %a, %b | %q = gt %b, %a | returnwords %x, %y, %p, %q"),
    f("%x = add %a, %b | %p = lt %a, %b | returnwords %x, %x, %p, %p"),
  );
  turns(
    "makes a hash and a check once",
    f("%x = hash %a, 1 | guard %b | %y = hash %a, 1 | guard[panic.32] %b | returnwords %x, %y"),
    f("%x = hash %a, 1 | guard %b | returnwords %x, %x"),
  );
  keeps(
    "tells hashes of the same words in another order apart",
    f("%x = hash %a, %b | %y = hash %b, %a | returnwords %x, %y"),
  );
  keeps(
    "tells checks of different types apart",
    f("%x = cadd[u8] %a, %b | %y = cadd[i8] %a, %b | %z = cadd[u16] %a, %b | stop"),
  );
  keeps(
    "does not reuse a value from a branch that may not have run",
    f("branch %c, yes, join | yes: | %x = not %a | sstore 0, %x | jump join | join: | %y = not %a | returnwords %y"),
  );
  turns(
    "keeps the effects and checks of an operand whose value is not needed",
    f(
      "%x = cadd[u256] %a, %b | %y = call 0, %a, 0, 0, 0, 0, 0 | %p = mul %x, 0 | %q = cmul[u256] %y, 0 | returnwords %p, %q",
    ),
    f("%x = cadd[u256] %a, %b | %y = call 0, %a, 0, 0, 0, 0, 0 | returnwords 0, 0"),
  );
  turns(
    "fails where constants overflow",
    f("%x = cadd[u8] 200, 56 | returnwords %x"),
    f("guard[panic.11 overflow] 0 | returnwords 0"),
  );
  turns(
    "branches on a value instead of its negation",
    f("%x = iszero %a | branch %x, yes, no | yes: | stop | no: | fail"),
    f("branch %a, no, yes | yes: | stop | no: | fail"),
  );
  keeps(
    "keeps a double negation that makes a number into a bool",
    f("%x = iszero %a | %y = iszero %x | returnwords %y"),
  );
});

describe("dead code", () => {
  it("drops values that only feed each other, and keeps checks", () => {
    const loop = (extra) => f(`jump top | top: | ${extra} | %k = csub[u8] %a, %b | branch %c, top, out | out: | stop`);
    const text = textAfter(loop("%i = phi start: 0, top: %j | %x = sload %i | %j = add %x, 1"), removeDeadCode);
    expect(text)
      .to.contain("csub")
      .and.not.to.match(/phi|sload|add/);
  });
});

describe("simplifying control flow", () => {
  const { turns, keeps } = testsOf(simplifyCfg);
  turns(
    "follows a constant branch and joins the blocks",
    f(
      "branch 0, yes, no | yes: | jump join | no: | sstore 0, 1 | jump join | join: | %x = phi yes: %a, no: %b | returnwords %x",
    ),
    f("sstore 0, 1 | returnwords %b"),
  );
  turns(
    "makes a guard of a branch to a failure",
    f("branch %a, go, bad | bad: | fail[0x01] | go: | stop"),
    f("guard[0x01] %a | stop"),
  );
  turns("ends at a guard that always fails", f("guard[0x01] 0 | sstore 0, 1 | stop"), f("fail[0x01]"));
  keeps(
    "keeps the empty block that tells a phi's operands apart",
    f("branch %c, join, no | no: | jump join | join: | %x = phi start: %a, no: %b | returnwords %x"),
  );
});

describe("jump threading", () => {
  const { turns, keeps } = testsOf((fn) => threadJumps(fn) && simplifyCfg(fn));
  turns(
    "makes plain branches of `a && b`",
    f(`branch %a, second, join | second: | %x = sload 0 | jump join | join: | %both = phi start: %a, second: %x
       branch %both, yes, no | yes: | returnwords 1 | no: | returnwords 2`),
    f(
      "branch %a, second, no | second: | %x = sload 0 | branch %x, yes, no | yes: | returnwords 1 | no: | returnwords 2",
    ),
  );
  turns(
    "goes from building an option straight to its arm",
    f(`branch %c, some, none | some: | %x = sload 0 | jump join | none: | jump join
       join: | %tag = phi some: 1, none: 0 | %payload = phi some: %x, none: 0 | %is = eq %tag, 1 | branch %is, yes, no
       yes: | returnwords %payload | no: | stop`),
    f("branch %c, some, none | some: | %x = sload 0 | returnwords %x | none: | stop"),
  );
  turns(
    "skips a guard that one edge satisfies",
    f(
      "branch %a, join, second | second: | %x = sload 0 | jump join | join: | %any = phi start: 1, second: %x | guard %any | stop",
    ),
    f("branch %a, join, second | second: | %x = sload 0 | guard %x | jump join | join: | stop"),
  );
  keeps(
    "leaves a loop one way in",
    f(
      "jump top | top: | %i = phi start: 1, body: %j | branch %i, body, out | body: | %j = sload %i | jump top | out: | stop",
    ),
  );
});

describe("copying exits", () => {
  testsOf((fn) => copyExits(fn) && simplifyCfg(fn)).turns(
    "replies from each arm",
    f("branch %c, yes, no | yes: | jump join | no: | jump join | join: | %x = phi yes: %a, no: %b | returnwords %x"),
    f("branch %c, yes, no | yes: | returnwords %a | no: | returnwords %b"),
  );
});

describe("selecting without branches", () => {
  const { turns, keeps } = testsOf((fn) => {
    selectWithoutBranches(fn);
    simplifyCfg(fn);
    simplify(fn);
  });
  const counting = (branch, step) =>
    f(
      `${branch} | more: | %next = add %a, ${step} | jump join | join: | %x = phi start: %a, more: %next | returnwords %x`,
    );
  turns(
    "adds a comparison",
    counting("%p = lt %b, %c | branch %p, more, join", 1),
    f("%p = lt %b, %c | %x = add %a, %p | returnwords %x"),
  );
  turns(
    "adds one for any number but zero",
    counting("branch %c, more, join", 1),
    f("%p = iszero %c | %q = iszero %p | %x = add %a, %q | returnwords %x"),
  );
  turns(
    "adds one for zero",
    counting("branch %c, join, more", 1),
    f("%p = iszero %c | %x = add %a, %p | returnwords %x"),
  );
  keeps("leaves another step", counting("branch %c, more, join", 2));
});

describe("sinking", () => {
  const { turns, keeps } = testsOf(sinkValues);
  turns(
    "computes an error's argument only on failure",
    f("%x = sload %a | %y = sub %x, %b | branch %c, go, bad | go: | stop | bad: | revertwords[1] %y"),
    f("branch %c, go, bad | go: | stop | bad: | %x = sload %a | %y = sub %x, %b | revertwords[1] %y"),
  );
  keeps(
    "does not move a load past a store",
    f("%x = sload %a | sstore %b, 1 | branch %c, go, bad | go: | stop | bad: | revertwords[1] %x"),
  );
});

describe("merging guards", () => {
  const { turns, keeps } = testsOf(mergeGuards);
  turns(
    "tests all of a message's form with one jump",
    f(`%v = callvalue | %free = iszero %v | guard[malformed] %free
       %x = shr 160, %a | %p = iszero %x | guard[malformed] %p | %q = lt %b, 0x1${"0".repeat(40)} | guard[malformed] %q | stop`),
    f("%v = callvalue | %ab = or %b, %a | %high = shr 160, %ab | %any = or %high, %v | trap[malformed] %any | stop"),
  );
  keeps("does not read far memory before its check", f("guard %a | %x = mload @heap+0x10000000000 | guard %x | stop"));
  keeps("keeps failures with different data apart", f("guard[0x01] %a | guard[0x02] %b | stop"));
  keeps(
    "does not read memory at an address that has not been checked",
    f("guard %a | %x = mload %b | guard %x | stop"),
  );
});
