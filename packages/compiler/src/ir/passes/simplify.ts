/**
 * Folds constants, applies the identities of `Algebra`, and reuses what a dominating instruction has already computed
 * or checked. Only pure instructions vanish this way: an operand's effects stay whatever becomes of its value.
 */
import { Dominators } from "../analysis/dominators.ts";
import { ValueTable } from "../analysis/value-table.ts";
import { type Block, constantOf, discard, type Fn, isChecked, resolveArgs, type Value } from "../ir.ts";
import { isPure } from "../ops.ts";
import { type Make, Rewriter } from "../rewriter.ts";
import { Algebra } from "./algebra.ts";

/** Identities that make new instructions nest no deeper than this. */
const MAX_DEPTH = 8;

export function simplify(fn: Fn): void {
  const rewriter = new Rewriter(fn);
  const table = new ValueTable();
  let current = fn.blocks[0];
  let depth = 0;

  const make: Make = (op, operands, ref) => {
    const value = rewriter.emit(op, operands, ref);
    rewriter.code.pop();
    depth++;
    visit(value);
    depth--;
    if (value.forward === undefined) rewriter.code.push(value);
    return value.forward ?? value;
  };
  const algebra = new Algebra(fn, make);

  const visit = (value: Value): void => {
    resolveArgs(value);
    const { op, info, args } = value;
    if (op === "branch") return simplifyBranch(current);
    if (op === "guard" || op === "assume") {
      args[0] = withoutDoubleNegation(args[0]);
      if (args[0].op === "const" && (args[0].imm !== 0n || op === "assume")) return discard(fn, value);
    } else if (isPure(info) || isChecked(value)) {
      const simpler = depth < MAX_DEPTH ? algebra.simplify(value) : undefined;
      if (simpler !== undefined)
        return void (value.forward = typeof simpler === "object" ? simpler : fn.constant(simpler));
    } else if (info.target?.size !== undefined && !info.pinned && !info.hasResult) {
      const size = constantOf(args[info.target.size]);
      if (size === 32n && op !== "codecopy") {
        value.become("mstore", [args[0], make(op === "mcopy" ? "mload" : "calldataload", [args[1]])]);
      } else if (size === 0n) return discard(fn, value);
    }
    value.forward = table.findOrAdd(value, current);
  };

  new Dominators(fn).walk(
    (block) => {
      table.enter((current = block));
      rewriter.rewrite(block, visit);
    },
    (block) => table.leave(block),
  );
  for (const { phis } of fn.blocks) phis.forEach(resolveArgs);
}

function withoutDoubleNegation(condition: Value): Value {
  while (condition.op === "iszero" && condition.args[0].op === "iszero") condition = condition.args[0].args[0];
  return condition;
}

function simplifyBranch({ end, succs }: Block): void {
  while (end.args[0].op === "iszero") {
    end.become("branch", [end.args[0].args[0]]);
    succs.reverse();
  }
}
