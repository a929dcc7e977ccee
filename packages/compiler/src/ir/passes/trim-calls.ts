/** Stops passing what a function does not need: an argument that is always one constant, is unused, or a result that is. */
import { groupBy } from "../../group-by.ts";
import { calleeOf, invokesOf } from "../analysis/calls.ts";
import { countUses } from "../analysis/uses.ts";
import { applyReplacements, type Fn, type Value } from "../ir.ts";
import { removeDeadCode } from "./dead-code.ts";

/** `functions` has callees first. */
export function trimCalls(functions: readonly Fn[]): void {
  const invokes = groupBy(functions.flatMap(invokesOf), calleeOf);
  const results = new Map<Fn, Value[]>([...invokes.keys()].map((fn) => [fn, []]));
  for (const fn of functions.toReversed()) {
    const calls = invokes.get(fn);
    if (calls !== undefined) {
      bindConstants(fn, calls);
      dropResults(fn, results.get(fn) ?? []);
    }
    removeDeadCode(fn);
    for (const { code } of fn.blocks) {
      for (const value of code) if (value.op === "result") results.get(calleeOf(value.args[0]))?.push(value);
    }
  }
  for (const fn of functions) {
    const calls = invokes.get(fn);
    if (calls === undefined) continue;
    const uses = countUses(fn);
    const isUsed = fn.params.map(({ id }) => uses[id] > 0);
    fn.params = fn.params.filter((_, i) => isUsed[i]);
    for (const call of calls) call.args = call.args.filter((_, i) => isUsed[i]);
  }
}

function bindConstants(fn: Fn, calls: readonly Value[]): void {
  fn.params.forEach((param, i) => {
    const { imm } = calls[0].args[i];
    if (calls.every(({ args }) => args[i].op === "const" && args[i].imm === imm)) param.forward = fn.constant(imm);
  });
  applyReplacements(fn);
}

function dropResults(fn: Fn, results: readonly Value[]): void {
  const kept = [...new Set(results.map(({ imm }) => Number(imm)))].sort((a, b) => a - b);
  for (const result of results) result.imm = BigInt(kept.indexOf(Number(result.imm)));
  for (const { end } of fn.blocks) if (end.op === "ret") end.args = kept.map((i) => end.args[i]);
  fn.results = kept.length;
}
