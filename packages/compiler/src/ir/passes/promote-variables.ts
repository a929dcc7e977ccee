/**
 * Turns `get` and `set` into SSA form. A variable gets a phi on the iterated dominance frontier of the blocks that set
 * it, and one walk of the dominator tree gives each `get` the value that reaches it. An unset variable reads zero.
 */
import { Dominators } from "../analysis/dominators.ts";
import { sortBlocks } from "../cfg.ts";
import { applyReplacements, type Block, type Fn, resolve, type Value } from "../ir.ts";

export function promoteVariables(fn: Fn): void {
  sortBlocks(fn);
  const dominators = new Dominators(fn);
  const variableOf = placePhis(fn, dominators);
  const zero = fn.constant(0);
  const current: Value[] = [];
  const undo: [number, Value][] = [];
  const marks: number[] = [];
  const assign = (variable: number, value: Value): void => {
    undo.push([variable, current[variable]]);
    current[variable] = value;
  };
  const enter = (block: Block): void => {
    marks.push(undo.length);
    for (const phi of block.phis) {
      const variable = variableOf.get(phi);
      if (variable !== undefined) assign(variable, phi);
    }
    for (const value of block.code) {
      if (value.op === "get") value.forward = current[Number(value.imm)] ?? zero;
      if (value.op !== "set") continue;
      assign(Number(value.imm), resolve(value.args[0]));
      value.forward = zero;
    }
    for (const succ of block.succs) {
      const at = succ.phis.length > 0 ? succ.preds.indexOf(block) : 0;
      for (const phi of succ.phis) {
        const variable = variableOf.get(phi);
        if (variable !== undefined) phi.args[at] = current[variable] ?? zero;
      }
    }
  };
  dominators.walk(enter, () => {
    for (const [variable, value] of undo.splice(marks.pop() ?? 0).reverse()) current[variable] = value;
  });
  applyReplacements(fn);
}

function placePhis(fn: Fn, dominators: Dominators): Map<Value, number> {
  const setters: Block[][] = [];
  /** A block that dominates every mention of the variable. */
  const scopes: Block[] = [];
  const isSetFirst: boolean[] = [];
  const crossesBlocks = new Set<number>();
  for (const block of fn.blocks) {
    for (const value of block.code) {
      if (value.op !== "get" && value.op !== "set") continue;
      const variable = Number(value.imm);
      const blocks = (setters[variable] ??= []);
      isSetFirst[variable] ??= value.op === "set";
      scopes[variable] = dominators.commonAncestor(scopes[variable] ?? block, block);
      if (blocks.at(-1) === block) continue;
      if (value.op === "set") blocks.push(block);
      else crossesBlocks.add(variable);
    }
  }
  const variableOf = new Map<Value, number>();
  const frontiers = dominators.frontiers();
  const placed = new Int32Array(fn.blockCount).fill(-1);
  for (const variable of crossesBlocks) {
    const pending = setters[variable];
    const scope = scopes[variable];
    // Most variables are set before any read in the block that declares them, and are dead outside what it dominates.
    const isScoped = pending[0] === scope && isSetFirst[variable];
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      for (const join of frontiers[block.position] ?? []) {
        if (placed[join.id] === variable) continue;
        if (isScoped && (join === scope || !dominators.dominates(scope, join))) continue;
        placed[join.id] = variable;
        const phi = fn.value("phi", new Array<Value>(join.preds.length));
        join.phis.push(phi);
        variableOf.set(phi, variable);
        pending.push(join);
      }
    }
  }
  return variableOf;
}
