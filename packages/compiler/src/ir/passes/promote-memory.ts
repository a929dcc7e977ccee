/**
 * Keeps small regions of memory in SSA values. A frame qualifies if its address is only ever used to read, write, copy
 * or hash whole words at constant offsets. So does a global, such as the heap pointer, in an entry point that calls
 * nothing which could touch it; the heap's addresses there become constants.
 */
import { calleeOf, invokesOf } from "../analysis/calls.ts";
import { discard, type Fn, forEachValue, HEAP_POINTER, type Region, type Value } from "../ir.ts";
import { MEMORY } from "../ops.ts";
import { Rewriter } from "../rewriter.ts";
import { promoteVariables } from "./promote-variables.ts";

/** More words than the stack has room for would only be spilled again. */
const MAX_WORDS = 12;

export function promoteMemory(fn: Fn, isEntry: boolean): boolean {
  const firstVariables = findPromotable(fn, isEntry);
  if (firstVariables.size === 0) return false;
  const rewriter = new Rewriter(fn);
  const isPromoted = (address: Value): boolean => address.op === "addr" && firstVariables.has(address.ref as Region);
  const access = (address: Value, word: number, stored?: Value): Value => {
    const operands = stored ? [stored] : [];
    if (!isPromoted(address)) {
      return rewriter.emit(stored ? "mstore" : "mload", [rewriter.emit("add", [address, 32 * word]), ...operands]);
    }
    const value = rewriter.emit(stored ? "set" : "get", operands);
    value.imm = BigInt((firstVariables.get(address.ref as Region) ?? 0) + word) + address.imm / 32n;
    return value;
  };
  const load = (address: Value, value: Value): Value[] =>
    Array.from({ length: wordsOf(value) }, (_, i) => access(address, i));

  for (const block of fn.blocks) {
    rewriter.rewrite(block, (value) => {
      const [a, b] = value.args;
      if (!value.args.some(isPromoted)) return;
      if (value.op === "mload") value.forward = access(a, 0);
      else if (value.op === "keccak256") value.become("hash", load(a, value));
      else if (value.op === "return") value.become("returnwords", load(a, value));
      else {
        (value.op === "mstore" ? [b] : load(b, value)).forEach((word, i) => access(a, i, word));
        discard(fn, value);
      }
    });
  }
  promoteVariables(fn);
  return true;
}

/** How many whole words an instruction reads or writes at an address; zero if it is not that simple. */
function wordsOf({ op, args }: Value): number {
  if (op === "mload" || op === "mstore") return 1;
  const size = op === "mcopy" ? args[2] : op === "keccak256" || op === "return" ? args[1] : undefined;
  return size?.op === "const" && size.imm % 32n === 0n ? Number(size.imm / 32n) : 0;
}

/** The regions to promote, each with the number of the variable for its first word. */
function findPromotable(fn: Fn, isEntry: boolean): Map<Region, number> {
  const qualifies = new Map<Region, boolean>();
  forEachValue(fn, (value) => {
    const { info, args } = value;
    for (let i = 0; i < args.length; i++) {
      if (args[i].op !== "addr") continue;
      const [region, offset] = [args[i].ref as Region, args[i].imm];
      const words = i === info.source?.address || i === info.target?.address ? wordsOf(value) : 0;
      const isSimple = words > 0 && offset % 32n === 0n && Number(offset) + 32 * words <= region.size;
      qualifies.set(region, isSimple && qualifies.get(region) !== false);
    }
  });
  const callees = qualifies.size > 0 ? invokesOf(fn).map(calleeOf) : [];
  const isPrivate = (region: Region): boolean =>
    region.kind === "frame" ||
    (isEntry &&
      !callees.some((callee) =>
        region === HEAP_POINTER ? callee.usesHeapPointer : (callee.reads | callee.writes) & MEMORY,
      ));
  const firstVariables = new Map<Region, number>();
  for (const [region, isSimple] of qualifies) {
    if (isSimple && region.size <= 32 * MAX_WORDS && isPrivate(region))
      firstVariables.set(region, MAX_WORDS * firstVariables.size);
  }
  return firstVariables;
}
