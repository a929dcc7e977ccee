/** Checks the rules that every pass may assume and must keep. It is for tests: the compiler does not run it. */
import { calleeOf } from "./analysis/calls.ts";
import { Dominators } from "./analysis/dominators.ts";
import { locateValues } from "./analysis/uses.ts";
import { sortBlocks } from "./cfg.ts";
import type { Block, Fn, Value } from "./ir.ts";
import { ANY } from "./ops.ts";

/** Sorts the function's blocks, and throws if it is malformed. */
export function verify(fn: Fn): void {
  sortBlocks(fn);
  const dominators = new Dominators(fn);
  const homes = locateValues(fn);
  const seen = new Set<Value>(fn.params);
  const check = (holds: boolean, fault: string): void => {
    if (!holds) throw new Error(`malformed IR in ${fn.name}: ${fault}`);
  };
  const checkOperand = (arg: Value, user: Value, block: Block): void => {
    const home = homes[arg.id];
    const isDefined = (user.op === "phi" && home !== undefined) || seen.has(arg);
    const isAvailable = isDefined && (home === undefined || dominators.dominates(home, block));
    check(
      arg.info.literal ? fn.literal(arg.op, arg.imm, arg.ref) === arg : isAvailable,
      `${user.op} can't see its ${arg.op}`,
    );
    check(arg.forward === undefined, `${user.op} uses a replaced ${arg.op}`);
    check(
      user.op === "result" ? arg.op === "invoke" && home === block : arg.info.hasResult,
      `${user.op} uses ${arg.op}`,
    );
  };
  check(fn.blocks[0].preds.length === 0, "the entry has a predecessor");
  for (const block of fn.blocks) {
    const { preds, succs, end } = block;
    check(succs.length === (end.op === "branch" ? 2 : end.op === "jump" ? 1 : 0), `${end.op} has the wrong successors`);
    check(new Set(preds).size === preds.length && new Set(succs).size === succs.length, "an edge is listed twice");
    const agree =
      succs.every((succ) => succ.preds.includes(block)) && preds.every((pred) => pred.succs.includes(block));
    check(agree, "predecessors and successors disagree");
    for (const succ of succs) {
      const goesBack = succ.position <= block.position;
      check(!goesBack || dominators.dominates(succ, block), "a loop has two ways in");
    }
    for (const value of [...block.phis, ...block.code, end]) {
      const { op, args, info } = value;
      let count = info.inputs;
      if (op === "phi") count = preds.length;
      else if (op === "ret") count = fn.results;
      else if (op === "invoke") count = calleeOf(value).params.length;
      check(count === ANY || count === args.length, `${op} has ${args.length} operands`);
      check(info.terminator === (value === end) && !info.literal && !seen.has(value), `${op} is out of place`);
      args.forEach((arg, i) => checkOperand(arg, value, op === "phi" ? preds[i] : block));
      seen.add(value);
    }
  }
}
