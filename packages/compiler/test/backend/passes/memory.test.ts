import { invokesOf } from "../../../src/ir/analysis/calls.ts";
import { Fn } from "../../../src/ir/ir.ts";
import { removeDeadStores } from "../../../src/ir/passes/dead-stores.ts";
import { forwardLoads } from "../../../src/ir/passes/forward-loads.ts";
import { promoteMemory } from "../../../src/ir/passes/promote-memory.ts";
import { propagateRanges } from "../../../src/ir/passes/propagate-ranges.ts";
import { simplify } from "../../../src/ir/passes/simplify.ts";
import { f, testsOf } from "../support/passes.ts";

const CALL = "%ok = call 0, %c, 0, 0, 0, 0, 0";
const WRITER = "fn writer(%p) { start: | mstore %p, 7 | sstore %p, 7 | ret }";

describe("forwarding loads", () => {
  const { turns, keeps } = testsOf((fn) => {
    propagateRanges(fn, false);
    forwardLoads(fn);
  });
  /** A load of `%s`, then something, then the same load. */
  const twice = (load, setUp, between) =>
    f(`${setUp} | %x = ${load} %s | ${between} | %y = ${load} %s | returnwords %x, %y`);
  const reuses = (title, load, setUp, between) =>
    turns(title, twice(load, setUp, between), twice(load, setUp, between).replace("%x, %y", "%x, %x"));
  const reloads = (title, load, setUp, between, callee = "") => keeps(title, callee + twice(load, setUp, between));

  turns(
    "takes what was stored",
    f("sstore %a, %b | %x = sload %a | returnwords %x"),
    f("sstore %a, %b | returnwords %b"),
  );
  reuses("past another map", "sload", "%s = hash %a, 0", "%t = hash %a, 1 | sstore %t, 1");
  reuses("past a declared slot", "sload", "%s = hash %a, 0", "sstore 3, 1");
  reuses("past another field", "sload", "%s = hash %a, 0", "%t = add %s, 1 | sstore %t, 1");
  reuses("past a nested map", "sload", "%s = hash %a, 0", "%m = hash %a, 1 | %t = hash %b, %m | sstore %t, 1");
  reuses("past a static call", "sload", "%s = hash %a, 0", "%ok = staticcall 0, %c, 0, 0, 0, 0");
  reuses("past transient storage", "sload", "%s = hash %a, 0", "tstore %s, 1");
  reloads("not past another key, which may be equal", "sload", "%s = hash %a, 0", "%t = hash %b, 0 | sstore %t, 1");
  reloads("not past a key that may equal a constant", "sload", "%s = hash 5, 0", "%t = hash %b, 0 | sstore %t, 1");
  reloads("not past a slot of unknown origin", "sload", "%s = hash %a, 0", "sstore %b, 1");
  reloads(
    "not past a large constant, which may be a hash",
    "sload",
    "%s = hash %a, 0",
    `sstore 0x${"ab".repeat(32)}, 1`,
  );
  reloads(
    "not past a hash plus any number",
    "sload",
    "%s = hash %a, 0",
    "%h = hash 1 | %t = add %h, %b | sstore %t, 1",
  );
  reloads("not past a call", "sload", "%s = hash %a, 0", CALL);
  reloads("not past a creation", "tload", "%s = not %a", "%new = create 0, 0, 0");
  reloads("not past a helper that writes", "sload", "%s = hash %a, 0", "invoke[writer] %b", WRITER);
  reloads(
    "not past a write on one side of a join",
    "sload",
    "%s = not %a",
    "branch %c, yes, join | yes: | sstore %b, 1 | jump join | join:",
  );
  reloads("no balance past a call", "balance", "%s = not %a", CALL);
  keeps(
    "not into a loop that writes later",
    f("sstore 0, %a | jump top | top: | %x = sload 0 | %y = not %x | sstore 0, %y | branch %y, top, out | out: | stop"),
  );
  turns(
    "through a join, by a phi",
    f("%x = sload 0 | branch %c, yes, join | yes: | sstore 0, %a | jump join | join: | %y = sload 0 | returnwords %y"),
    f(
      "%x = sload 0 | branch %c, yes, join | yes: | sstore 0, %a | jump join | join: | %y = phi start: %x, yes: %a | returnwords %y",
    ),
  );

  const IN_FRAME = "%s = add @frame0.64, %a";
  reuses("past another region", "mload", IN_FRAME, "mstore @frame1.64, 1");
  reuses("past an unknown address, if the frame's never left", "mload", IN_FRAME, "mstore %b, 1");
  reloads(
    "not if the frame's address was stored",
    "mload",
    `${IN_FRAME} | mstore %c, @frame0.64`,
    "%p = mload %b | mstore %p, 1",
  );
  reloads("not if it was lent", "mload", IN_FRAME, "invoke[writer] @frame0.64", WRITER);
  reloads("not past a write that overlaps it by a byte", "mload", "%s = not %a", "%t = add %s, 31 | mstore8 %t, 1");
  reuses("past the byte after it", "mload", "%s = not %a", "%t = add %s, 32 | mstore8 %t, 1");
  reloads("not past a call's reply", "mload", "%s = not %a", "%ok = staticcall 0, %c, 0, 0, %s, 32");
  keeps(
    "no hash of memory past a write into it",
    f("%x = keccak256 %a, 64 | %p = add %a, 32 | mstore %p, 1 | %y = keccak256 %a, 64 | returnwords %x, %y"),
  );
  turns("drops a second write of the same word", f("sstore 0, %a | sstore 0, %a | stop"), f("sstore 0, %a | stop"));
  keeps("keeps a first write of the same word, which a static call forbids", f("%x = sload 0 | sstore 0, %x | stop"));
});

describe("a function whose effects are not known", () => {
  const { keeps } = testsOf((fn) => {
    const unknown = new Fn("unknown", 0, 0);
    for (const invoke of invokesOf(fn)) invoke.ref = unknown;
    forwardLoads(fn);
    removeDeadStores(fn);
  });
  for (const kind of ["m", "s", "t"]) {
    const body = `${kind}store %a, 1 | invoke[unknown] | %x = ${kind}load %a | ${kind}store %a, 2 | invoke[unknown] | returnwords %x`;
    keeps(`may read and write whatever ${kind}store does`, `fn unknown() { start: | ret } ${f(body)}`);
  }
});

describe("dead stores", () => {
  const { turns, keeps } = testsOf(removeDeadStores);
  const around = (between) => f(`sstore 0, %a | ${between} | sstore 0, %b | stop`);
  turns("drops a store that is overwritten", around("guard %c"), f("guard %c | sstore 0, %b | stop"));
  turns(
    "drops it though a path reverts in between",
    around("branch %c, go, bad | bad: | revertwords[1] %a | go:"),
    f("branch %c, go, bad | bad: | revertwords[1] %a | go: | sstore 0, %b | stop"),
  );
  keeps("keeps it before an early exit", around("branch %c, go, out | out: | stop | go:"));
  keeps(
    "keeps it before a helper that may exit",
    `fn g(%x) { start: | branch %x, go, out | out: | stop | go: | ret } ${around("invoke[g] %c")}`,
  );
  keeps("keeps it before a call", around(CALL));
  keeps("keeps it before a static call, which may read it back", around("%ok = staticcall 0, %c, 0, 0, 0, 0"));
  keeps("keeps it before a load that may be of it", around("%x = sload %c | logwords[0] %x"));
  keeps("keeps a lock", f(`tstore 0, 1 | ${CALL} | tstore 0, 0 | stop`));
  keeps("keeps a store to another key", f("%s = hash %a, 0 | %t = hash %b, 0 | sstore %s, 1 | sstore %t, 2 | stop"));
  keeps(
    "keeps what the next round reads",
    f("jump top | top: | %x = mload %a | mstore %a, %b | branch %x, top, out | out: | stop"),
  );
  turns(
    "drops memory that the reply does not hold",
    f("mstore @heap, %a | mstore @heap+32, %b | return @heap, 32"),
    f("mstore @heap, %a | return @heap, 32"),
  );
  turns(
    "drops a frame at a return, but not the heap",
    f("mstore @frame0.32, %a | mstore @heap, %b | ret"),
    f("mstore @heap, %b | ret"),
  );
  keeps(
    "keeps memory that a short reply may leave",
    f("mstore @heap, %a | %ok = staticcall 0, %c, 0, 0, @heap, 32 | return @heap, 32"),
  );
});

describe("packed fields", () => {
  const [LOW, HIGH] = [`0x${"f".repeat(32)}`, `0x${"f".repeat(32)}${"0".repeat(32)}`];
  const CLEAN = `%x = and %a, ${LOW} | %y = shl 128, %b`;
  const { turns } = testsOf((fn) => {
    forwardLoads(fn);
    propagateRanges(fn, false);
    simplify(fn);
    removeDeadStores(fn);
  });
  turns(
    "are written at once, and read back without a load",
    f(`${CLEAN} | %old = sload 0 | %p = and %old, ${HIGH} | %one = or %p, %x | sstore 0, %one
       %again = sload 0 | %q = and %again, ${LOW} | %two = or %q, %y | sstore 0, %two
       %last = sload 0 | %field = and %last, ${LOW} | returnwords %field`),
    f(`${CLEAN} | %two = or %x, %y | sstore 0, %two | returnwords %x`),
  );
});

describe("promoting memory", () => {
  const { turns, keeps } = testsOf((fn) => promoteMemory(fn, true));
  turns(
    "keeps a frame's words in values",
    f(`mstore @frame0.64, %a | mstore @frame0.64+32, %b | branch %c, yes, join | yes: | mstore @frame0.64, 1 | jump join
       join: | mcopy @frame1.64, @frame0.64, 64 | %h = keccak256 @frame1.64, 64 | returnwords %h`),
    f(
      "branch %c, yes, join | yes: | jump join | join: | %x = phi start: %a, yes: 1 | %h = hash %x, %b | returnwords %h",
    ),
  );
  turns(
    "makes the heap's addresses constants",
    f("mstore @heaptop, @heap | %p = mload @heaptop | return %p, %a"),
    f("return @heap, %a"),
  );
  keeps(
    "leaves a frame that is indexed",
    f("mstore @frame0.64, %a | %p = add @frame0.64, %b | %x = mload %p | returnwords %x"),
  );
  keeps(
    "leaves a frame that is read across words",
    f("mstore @frame0.64, %a | %x = mload @frame0.64+1 | returnwords %x"),
  );
  keeps(
    "leaves the heap pointer to a helper that allocates",
    `fn g() { start: | mstore @heaptop, 0 | ret } ${f("mstore @heaptop, @heap | invoke[g] | %p = mload @heaptop | return %p, 1")}`,
  );
});
