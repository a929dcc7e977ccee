/**
 * Puts blocks in order and writes their jumps. Edges are taken from the one that would save most by falling through to
 * the one that would save least, and join blocks into chains. Short chains that many jumps lead to go first, where
 * their addresses take one byte. Those of the dispatcher's table come next, since the earlier they lie, the less padding
 * they need; nothing falls into them.
 */
import { OPS } from "../ir/ops.ts";
import { alignedBlocks, type AsmBlock, BYTE_COST, instructionFor, JUMP, JUMPI, reachableFrom } from "./assembly.ts";

const [JUMP_GAS, JUMP_BYTES] = [11, 5 * BYTE_COST];
const [ISZERO, EQ, XOR] = [OPS.iszero.opcode, OPS.eq.opcode, OPS.xor.opcode];

export function layOut(entry: AsmBlock): AsmBlock[] {
  const blocks = reachableFrom(entry);
  const [following, leading] = [new Map<AsmBlock, AsmBlock>(), new Set([entry])];
  const aligned = alignedBlocks(entry);
  /** Each end of a chain maps to its other end. */
  const ends = new Map(blocks.map((block) => [block, block]));
  for (const { from, to } of blocks.flatMap(edgesOf).sort((a, b) => b.saving - a.saving)) {
    if (following.has(from) || leading.has(to) || aligned.has(to) || ends.get(from) === to) continue;
    following.set(from, to);
    leading.add(to);
    const [head, tail] = [ends.get(from) ?? from, ends.get(to) ?? to];
    ends.set(head, tail).set(tail, head);
  }

  const references = new Map<AsmBlock, number>();
  for (const block of blocks) {
    for (const target of block.targets()) {
      if (following.get(block) !== target) references.set(target, (references.get(target) ?? 0) + 1);
    }
  }
  const chains = blocks
    .filter((block) => block === entry || !leading.has(block))
    .map((head) => {
      const chain = [head];
      for (let block = following.get(head); block !== undefined; block = following.get(block)) chain.push(block);
      const jumps = chain.reduce((sum, block) => sum + (references.get(block) ?? 0), 0);
      const length = chain.reduce((sum, block) => sum + block.items.length + 2, 0);
      if (head === entry || head.goesFirst) return { chain, rank: head === entry ? Infinity : Number.MAX_VALUE };
      return { chain, rank: jumps > 1 && length < 40 ? jumps / length : aligned.has(head) ? -1 + 1 / length : -1 };
    });
  const order = chains.sort((a, b) => b.rank - a.rank).flatMap(({ chain }) => chain);
  order.forEach((block, i) => writeJumps(block, aligned.has(order[i + 1]) ? undefined : order[i + 1]));
  return order;
}

function edgesOf(from: AsmBlock): { from: AsmBlock; to: AsmBlock; saving: number }[] {
  const { next, taken, frequency } = from;
  if (next === undefined || from.calls) return [];
  // A branch that loses one successor can still fall through to the other, so a jump's claim counts for more.
  if (taken === undefined) return [{ from, to: next, saving: 1.5 * JUMP_GAS * frequency + JUMP_BYTES }];
  const saving = Math.min(costOfExit(from, false, undefined), costOfExit(from, true, undefined));
  const edges = [
    { from, to: next, saving },
    { from, to: taken, saving: saving - costOfExit(from, true, taken) },
  ];
  return edges.filter((edge) => edge.saving > 0);
}

/** What a branch costs beyond its `JUMPI`, as it is or with its condition turned round. */
function costOfExit(block: AsmBlock, isInverted: boolean, following: AsmBlock | undefined): number {
  const { next, taken, frequency, takenFrequency } = block;
  const jumps = isInverted ? takenFrequency : Math.max(frequency - takenFrequency, 0);
  const cost = following === (isInverted ? taken : next) ? 0 : JUMP_GAS * jumps + JUMP_BYTES;
  if (!isInverted) return cost;
  return cost + (lastOpcode(block) === ISZERO || lastOpcode(block) === EQ ? 0.01 : 3 * frequency + BYTE_COST);
}

function lastOpcode(block: AsmBlock): number | undefined {
  const instruction = block.items.at(-1)?.instruction;
  return instruction?.kind === "op" ? instruction.opcode : undefined;
}

function writeJumps(block: AsmBlock, following: AsmBlock | undefined): void {
  const origin = block.exitOrigin;
  if (block.taken && costOfExit(block, true, following) < costOfExit(block, false, following)) {
    const last = lastOpcode(block);
    if (last === ISZERO || last === EQ) block.items.pop();
    if (last !== ISZERO) block.add({ kind: "op", opcode: (last === EQ ? XOR : ISZERO) ?? 0 }, origin);
    [block.taken, block.next] = [block.next, block.taken];
  }
  if (block.taken) block.add({ kind: "label", block: block.taken }, origin).add(instructionFor(JUMPI), origin);
  if (block.next && (block.next !== following || block.calls)) {
    block.add({ kind: "label", block: block.next }, origin);
    block.add({ kind: "op", opcode: JUMP, jump: block.calls ? "in" : undefined }, origin);
  }
}
