/** Layouts of the stack that are worth trying at a join. A layout lists ids from the bottom up. */
import type { Block } from "../../ir/ir.ts";
import { JUNK } from "./steps.ts";

/** Shortens a layout towards `height` by filling its junk slots from the top. */
export function withoutJunk(layout: readonly number[], height: number): number[] {
  const shorter = [...layout];
  while (shorter.length > height && shorter.includes(JUNK)) {
    const top = shorter.pop() ?? JUNK;
    if (top !== JUNK) shorter[shorter.lastIndexOf(JUNK)] = top;
  }
  return shorter;
}

const isPhiOf = (header: Block, id: number): boolean => header.phis.some((phi) => phi.id === id);
const withoutPhis = (layout: readonly number[], header: Block): number[] =>
  layout.map((id) => (isPhiOf(header, id) ? JUNK : id));
const trimmed = (layout: readonly number[]): number[] => layout.slice(0, layout.findLastIndex((id) => id !== JUNK) + 1);

/** What changes in a loop is cheapest to reach near the top, so the phis go there, in several orders. */
export function loopLayouts(header: Block, natural: readonly number[]): number[][] {
  const phis = natural.filter((id) => isPhiOf(header, id));
  const rest = withoutJunk(withoutPhis(natural, header), 0);
  const turns = phis.slice(0, 3).map((_, i) => [...phis.slice(i), ...phis.slice(0, i)]);
  const orders = phis.length < 3 ? turns : turns.flatMap((turn) => [turn, turn.toReversed()]);
  const layouts = [...orders.map((order) => [...rest, ...order]), trimmed(natural)];
  return [...new Map(layouts.map((layout) => [layout.join(), layout])).values()];
}

/** The phis in the order that `model` has them, over the rest of `natural` with its junk left in place. */
export function withPhisOnTop(natural: readonly number[], model: readonly number[], header: Block): number[] {
  return [...trimmed(withoutPhis(natural, header)), ...model.filter((id) => isPhiOf(header, id))];
}
