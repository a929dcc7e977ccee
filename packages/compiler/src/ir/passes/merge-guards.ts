/**
 * Shapes checks for `JUMPI`, which falls through when all is well if its condition says what is wrong. Guards become
 * traps where the opposite condition costs no more, and neighbours that fail alike become one trap. A failure must
 * still point to its line, so only checks of one line are merged, or those of a message's form, which have no line.
 */
import { groupBy } from "../../group-by.ts";
import { countUses } from "../analysis/uses.ts";
import { type Block, constantOf, type Failure, type Fn, isNearAddress, MALFORMED, type Value } from "../ir.ts";
import { MEMORY } from "../ops.ts";
import { Rewriter } from "../rewriter.ts";
import { bitLength, isPowerOfTwo, MAX } from "../word.ts";

/** From here up, a shift is shorter than the constant to compare with. */
const LONG_CONSTANT = 1n << 16n;
const MAX_MERGED = 16;

export function mergeGuards(fn: Fn): void {
  const uses = countUses(fn);
  const rewriter = new Rewriter(fn);

  /** What is nonzero just when the condition is zero, if that is as cheap. */
  const opposite = (condition: Value): Value | undefined => {
    const [a, b] = condition.args;
    if (condition.op === "iszero") return a;
    if (uses[condition.id] > 1) return undefined;
    if (condition.op === "eq") return constantOf(b) === MAX ? rewriter.emit("not", [a]) : rewriter.emit("xor", [a, b]);
    if (condition.op !== "lt") return undefined;
    if (a.op === "const" && a.imm < MAX) return rewriter.emit("lt", [b, a.imm + 1n]);
    if (b.op !== "const" || b.imm === 0n) return undefined;
    const isShift = b.imm >= LONG_CONSTANT && isPowerOfTwo(b.imm);
    return isShift ? rewriter.emit("shr", [bitLength(b.imm) - 1, a]) : rewriter.emit("lt", [b.imm - 1n, a]);
  };

  const emitGroup = (guards: readonly Value[]): void => {
    const last = guards[guards.length - 1];
    rewriter.origin = guards[0].origin;
    const faults = guards.map(
      ({ args }) => opposite(args[0]) ?? (guards.length > 1 ? rewriter.emit("iszero", args) : undefined),
    );
    if (faults.every((fault) => fault !== undefined)) rewriter.emit("trap", [anyOf(rewriter, faults)], last.ref);
    else rewriter.code.push(last);
  };

  for (const block of fn.blocks) {
    let group: Value[] = [];
    /** What follows the group's last guard, and so need not run before the trap. */
    let following: Value[] = [];
    const flush = (next?: Value): void => {
      const joins = next !== undefined && group.length > 0 && group.length < MAX_MERGED && failAlike(group[0], next);
      if (!joins && group.length > 0) emitGroup(group);
      for (const value of following) rewriter.code.push(value);
      [group, following] = [next === undefined ? [] : joins ? [...group, next] : [next], []];
    };
    rewriter.code = [];
    for (const value of block.code) {
      if (value.op === "guard") flush(value);
      else {
        if (!isHarmless(value)) flush();
        following.push(value);
      }
    }
    flush();
    block.code = rewriter.code;
    if (block.end.op === "branch" && uses[block.end.args[0].id] === 1) shapeCondition(block);
  }
}

/** Of a branch's condition, only whether it is zero matters. */
function shapeCondition({ end, succs }: Block): void {
  const [condition] = end.args;
  const [a, b] = condition.args;
  if (condition.op === "sub") condition.become("xor", [a, b]);
  else if (condition.op === "eq" && constantOf(b) === MAX) {
    condition.become("not", [a]);
    succs.reverse();
  }
}

/** Whether it may run although an earlier check has failed. */
function isHarmless({ info, args, op }: Value): boolean {
  if (op === "mload" || op === "mstore") return isNearAddress(args[0]);
  return !info.pinned && info.writes === 0 && (info.reads & MEMORY) === 0;
}

function failAlike(a: Value, b: Value): boolean {
  if (a.ref === MALFORMED || b.ref === MALFORMED) return a.ref === b.ref;
  if ((a.ref as Failure).data !== (b.ref as Failure).data) return false;
  if (a.origin === undefined || b.origin === undefined || a.origin === b.origin) return a.origin === b.origin;
  const [first, second] = [a.origin.span, b.origin.span];
  if (first.file !== second.file || a.origin.inlinedAt?.span !== b.origin.inlinedAt?.span) return false;
  const gap = first.file.text.slice(Math.min(first.start, second.start), Math.max(first.start, second.start));
  return !gap.includes("\n");
}

/** Values that must all be below one power of two share the shift that tests it. */
function anyOf(rewriter: Rewriter, faults: readonly Value[]): Value {
  if (faults.length === 1) return faults[0];
  const or = (values: readonly Value[]): Value => values.reduce((all, value) => rewriter.emit("or", [value, all]));
  const byShift = groupBy(faults, (fault) =>
    fault.op === "shr" && fault.args[0].op === "const" ? fault.args[0] : undefined,
  );
  const terms = [...byShift].flatMap(([shift, group]) =>
    shift === undefined || group.length === 1
      ? group
      : [rewriter.emit("shr", [shift, or(group.map(({ args }) => args[1]))])],
  );
  return or(terms);
}
