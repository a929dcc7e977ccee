/**
 * Gives one edge into a block a copy of that block. A value that now has several definitions is passed through a
 * variable wherever another block uses it, and `promoteVariables` then makes the phis that join them.
 */
import { addEdge, incomingValues, redirectEdge } from "./cfg.ts";
import { Copier } from "./clone.ts";
import type { Block, Fn, Value } from "./ir.ts";
import { promoteVariables } from "./passes/promote-variables.ts";

interface Definition {
  readonly block: Block;
  readonly value: Value;
}

export class Duplicator {
  private readonly fn: Fn;
  /** The original comes first. */
  private readonly definitions = new Map<Value, Definition[]>();
  private hasCopied = false;

  constructor(fn: Fn) {
    this.fn = fn;
  }

  /** The edge must not be a back edge, and a copy must not be copied again before `finish`. */
  copy(block: Block, pred: Block): Block {
    const copier = new Copier(this.fn);
    const twin = this.fn.block();
    incomingValues(block, pred).forEach((value, i) => copier.copies.set(block.phis[i], value));
    twin.code = block.code.map((value) => copier.instruction(value));
    twin.end = copier.instruction(block.end);
    for (const succ of block.succs) {
      const values = incomingValues(succ, block).map((value) => copier.operand(value));
      addEdge(twin, succ, values);
    }
    redirectEdge(pred, block, twin);
    for (const [original, value] of copier.copies) {
      if (!original.info.hasResult) continue;
      const definitions = this.definitions.get(original) ?? [{ block, value: original }];
      this.definitions.set(original, definitions);
      definitions.push({ block: twin, value });
    }
    this.hasCopied = true;
    return twin;
  }

  /** Restores SSA form and sorts the blocks. Says whether anything was copied. */
  finish(): boolean {
    if (!this.hasCopied) return false;
    const { fn, definitions } = this;
    const variables = new Map<Value, bigint>();
    for (const [original, places] of definitions) {
      const variable = BigInt(variables.size);
      variables.set(original, variable);
      for (const { block, value } of places) block.code.push(fn.value("set", [value], undefined, variable));
    }
    const reads = new Map<Block, Value[]>();
    const repair = (user: Value, i: number, block: Block): void => {
      const value = user.args[i];
      const home = definitions.get(value)?.[0].block;
      if (home === undefined || home === block) return;
      user.args[i] = fn.value("get", [], undefined, variables.get(value));
      if (!reads.has(block)) reads.set(block, []);
      reads.get(block)?.push(user.args[i]);
    };
    for (const block of fn.blocks) {
      for (const phi of block.phis) block.preds.forEach((pred, i) => repair(phi, i, pred));
      for (const user of [...block.code, block.end]) for (let i = 0; i < user.args.length; i++) repair(user, i, block);
    }
    for (const [block, gets] of reads) block.code = [...gets, ...block.code];
    promoteVariables(fn);
    return true;
  }
}
