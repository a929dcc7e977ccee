/** A branch that only chooses whether to add one, or between one and zero, becomes arithmetic on its condition. */
import { incomingValues, keepSuccessor } from "../cfg.ts";
import { type Block, constantOf, type Fn, type Value } from "../ir.ts";
import { Rewriter } from "../rewriter.ts";
import { splitOffset } from "./algebra.ts";

/** Leaves the blocks that it emptied for `simplifyCfg`. */
export function selectWithoutBranches(fn: Fn): boolean {
  const rewriter = new Rewriter(fn);
  let changed = false;
  for (const block of fn.blocks) {
    const { end, succs } = block;
    if (end.op !== "branch") continue;
    const isArm = ({ preds, succs, code }: Block): boolean =>
      preds.length === 1 && succs.length === 1 && code.length <= 1 && code.every(({ op }) => op === "add");
    const [join, other] = succs.map((succ) => (isArm(succ) ? succ.succs[0] : succ));
    if (join !== other) continue;
    const sources = succs.map((succ) => (succ === join ? block : succ));
    const [yes, no] = sources.map((source) => incomingValues(join, source));
    const differing = join.phis.flatMap((_, i) => (yes[i] === no[i] ? [] : [i]));
    if (differing.length !== 1) continue;
    const [at] = differing;
    const addsIfTrue = isOneMore(yes[at], no[at]);
    const [lower, side] = addsIfTrue ? [no[at], 1] : [yes[at], 0];
    if ((!addsIfTrue && !isOneMore(no[at], yes[at])) || (sources[side] !== block && sources[side].code.length > 0))
      continue;
    [rewriter.code, rewriter.origin] = [block.code, end.origin];
    const isFalse = rewriter.emit("iszero", [end.args[0]]);
    const sum = rewriter.emit("add", [lower, addsIfTrue ? rewriter.emit("iszero", [isFalse]) : isFalse]);
    join.phis[at].args[join.preds.indexOf(sources[side])] = sum;
    keepSuccessor(block, succs[side]);
    changed = true;
  }
  return changed;
}

function isOneMore(value: Value, than: Value): boolean {
  const [base, offset] = splitOffset(value);
  return (base === than && offset === 1n) || (constantOf(value) === 1n && constantOf(than) === 0n);
}
