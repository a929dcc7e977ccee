/** Passes in memory the arguments and results that the stack has no room for. */
import { applyReplacements, type Fn, type Region, type Value } from "../ir.ts";
import { Rewriter } from "../rewriter.ts";

const MAX_STACK_PARAMS = 10;
const MAX_STACK_RESULTS = 8;

export function narrowCalls(functions: readonly Fn[]): void {
  const overflow = (fn: Fn): number => Math.max(fn.params.length - MAX_STACK_PARAMS, fn.results - MAX_STACK_RESULTS);
  const words = functions.reduce((most, fn) => Math.max(most, overflow(fn)), 0);
  if (words === 0) return;
  // Whatever is put here is taken out before any other call, so all functions can share it.
  const mailbox: Region = { kind: "global", size: 32 * words };
  for (const fn of functions) narrow(fn, mailbox);
  for (const fn of functions) fn.results = Math.min(fn.results, MAX_STACK_RESULTS);
}

function narrow(fn: Fn, mailbox: Region): void {
  const rewriter = new Rewriter(fn);
  const slot = (i: number): Value => fn.literal("addr", BigInt(32 * i), mailbox);
  const send = (value: Value, kept: number): void => {
    value.args.splice(kept).forEach((arg, i) => rewriter.emit("mstore", [slot(i), arg]));
  };
  for (const block of fn.blocks) {
    rewriter.rewrite(block, (value) => {
      if (value.op === "invoke") send(value, MAX_STACK_PARAMS);
      else if (value.op === "ret") send(value, MAX_STACK_RESULTS);
      else if (value.op === "result" && value.imm >= MAX_STACK_RESULTS) {
        value.become("mload", [slot(Number(value.imm) - MAX_STACK_RESULTS)]);
      }
    });
  }
  rewriter.code = [];
  rewriter.origin = fn.span && { span: fn.span };
  fn.params.splice(MAX_STACK_PARAMS).forEach((param, i) => (param.forward = rewriter.emit("mload", [slot(i)])));
  fn.blocks[0].code = [...rewriter.code, ...fn.blocks[0].code];
  applyReplacements(fn);
}
