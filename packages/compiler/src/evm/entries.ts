/** Wraps handlers and constructors in the functions that the dispatcher jumps to, which never return. */
import { calleeOf, calleesFirst, invokesOf } from "../ir/analysis/calls.ts";
import { Builder } from "../ir/builder.ts";
import { type Entry, type Failure, Fn, forEachValue, HEAP, HEAP_POINTER, MALFORMED } from "../ir/ir.ts";
import { Rewriter } from "../ir/rewriter.ts";
import { endsInZero } from "./dispatch.ts";

/** The functions that use the heap pointer, themselves or through a call. */
export function findHeapUsers(roots: readonly Fn[]): Set<Fn> {
  const users = new Set<Fn>();
  for (const fn of calleesFirst(roots)) {
    forEachValue(fn, ({ args }) => args.some((arg) => arg.ref === HEAP_POINTER) && users.add(fn));
    if (invokesOf(fn).some((invoke) => users.has(calleeOf(invoke)))) users.add(fn);
  }
  return users;
}

export function wrapEntry(fn: Fn, usesHeap: boolean, entry?: Entry): Fn {
  const wrapper = new Fn(`${fn.name}.entry`, 0, 0, fn.span);
  const builder = new Builder(wrapper);
  if (entry !== undefined) {
    if (!entry.payable) builder.guard(builder.op("iszero", builder.op("callvalue")), MALFORMED);
    if (entry.minimumSize > 4 || endsInZero(entry)) {
      const size = Math.max(entry.minimumSize, 4);
      builder.guard(builder.op("gt", builder.op("calldatasize"), size - 1), MALFORMED);
    }
  }
  if (usesHeap) builder.setHeapTop(wrapper.literal("addr", 0n, HEAP));
  // A call with no origin adds no frame to stack traces.
  builder.span = undefined;
  builder.invoke(fn, []);
  builder.span = fn.span;
  builder.returnWords([]);
  return builder.finish();
}

/** Makes an entry point take the selector from the stack, and revert unless it is this one. */
export function addSelectorCheck(fn: Fn, selector: number): void {
  const rewriter = new Rewriter(fn);
  rewriter.origin = fn.span && { span: fn.span };
  fn.params = [fn.value("param", [])];
  rewriter.emit("guard", [rewriter.emit("eq", [fn.params[0], selector])], MALFORMED);
  fn.blocks[0].code = [...rewriter.code, ...fn.blocks[0].code];
}

/** Whether a fallback starts by reverting, with no data, for any calldata at all. */
export function acceptsOnlyEmptyCalldata(fallback: Fn): boolean {
  const first = fallback.blocks[0].code.find((value) => value.info.pinned);
  if (first?.op !== "guard" || (first.ref as Failure).data !== "") return false;
  return first.args[0].op === "iszero" && first.args[0].args[0].op === "calldatasize";
}
