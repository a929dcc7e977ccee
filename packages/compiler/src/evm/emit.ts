/**
 * Turns one function into assembly. A caller pushes the return address and then the arguments, the first on top; the
 * callee leaves its results in their place. A function that never returns gets no return address.
 */
import { calleeOf } from "../ir/analysis/calls.ts";
import { COLD, Frequencies } from "../ir/analysis/frequency.ts";
import { Loops } from "../ir/analysis/loops.ts";
import { sortBlocks, splitEdge } from "../ir/cfg.ts";
import type { Block, Data, Failure, Fn, Immutable, Origin, Region, Value } from "../ir/ir.ts";
import { OPS } from "../ir/ops.ts";
import { AsmBlock, type Instruction, instructionFor, INVALID, JUMP } from "./assembly.ts";
import { pushWord } from "./constants.ts";
import type { Reverts } from "./reverts.ts";
import { Liveness } from "./stack/liveness.ts";
import { isJoin, Scheduler } from "./stack/schedule.ts";
import { type Plan, spill } from "./stack/spills.ts";
import type { Move, State } from "./stack/state.ts";
import { MIRRORED, type Step, StepBuilder } from "./stack/steps.ts";

export interface Emitted {
  readonly entry: AsmBlock;
  readonly blocks: readonly AsmBlock[];
  /** For each call, how many slots of this function lie under the callee's. */
  readonly calls: readonly { callee: Fn; height: number }[];
}

export interface EmitContext {
  readonly reverts: Reverts;
  /** Callees are emitted before their callers. */
  readonly emitted: ReadonlyMap<Fn, Emitted>;
  readonly optimize: boolean;
  /** Scales how much gas matters against size. */
  readonly heat: number;
}

export function emitFunction(fn: Fn, context: EmitContext): Emitted {
  for (const block of [...fn.blocks]) {
    if (block.succs.length > 1) for (const succ of block.succs.filter(isJoin)) splitEdge(fn, block, succ);
  }
  sortBlocks(fn);
  if (fn.returns) {
    const returnAddress = fn.value("param", []);
    fn.params.push(returnAddress);
    for (const { end } of fn.blocks) if (end.op === "ret") end.args.unshift(returnAddress);
  }
  const loops = new Loops(fn);
  const liveness = new Liveness(fn);
  const plan: Plan = { fn, liveness, frequencies: new Frequencies(fn, loops), steps: [], homes: new Map() };
  const builder = new StepBuilder(fn, liveness);
  for (const block of fn.blocks) plan.steps[block.id] = builder.build(block);
  spill(plan, builder);
  const { chosen } = new Scheduler(plan, loops, context.optimize);
  const writer = new Writer(plan, context);
  for (const block of fn.blocks) writer.write(block, chosen[block.id]);
  return { entry: writer.blocks[0], blocks: writer.blocks, calls: writer.calls };
}

class Writer {
  readonly blocks: AsmBlock[] = [];
  readonly calls: { callee: Fn; height: number }[] = [];
  private readonly plan: Plan;
  private readonly context: EmitContext;
  private readonly starts: AsmBlock[] = [];
  private readonly continuations = new Map<Value, AsmBlock>();
  private current: AsmBlock;
  private origin: Origin | undefined;

  constructor(plan: Plan, context: EmitContext) {
    this.plan = plan;
    this.context = context;
    for (const block of plan.fn.blocks) this.starts[block.id] = this.newBlock(plan.frequencies.of(block));
    this.current = this.blocks[0];
  }

  write(block: Block, state: State): void {
    this.current = this.starts[block.id];
    const { fn, frequencies } = this.plan;
    // Moves belong to the instruction that they prepare, which comes after them.
    const moves: [Move, Origin | undefined][] = [];
    const endOrigin = block.end.origin ?? (fn.span && { span: fn.span });
    let origin = endOrigin;
    for (let move = state.history; move !== undefined; move = move.previous) {
      if (typeof move.action === "object" && "kind" in move.action) origin = move.action.value.origin ?? origin;
      moves.push([move, origin]);
    }
    for (const [{ action, isMirrored, height }, moveOrigin] of moves.reverse()) {
      this.origin = moveOrigin;
      if (typeof action === "number") this.add(action);
      else if ("kind" in action) this.step(action, isMirrored, height);
      else this.push(action);
    }
    this.origin = this.current.exitOrigin = endOrigin;
    const [first, second] = block.succs.map((succ) => this.starts[succ.id]);
    if (block.end.op === "jump") this.current.next = first;
    else if (block.end.op === "branch") this.current.branch(first, second, frequencies.ofEdge(block, block.succs[0]));
    else if (block.end.op === "ret") this.add({ kind: "op", opcode: JUMP, jump: "out" });
  }

  private newBlock(frequency: number): AsmBlock {
    const { name } = this.plan.fn;
    const block = new AsmBlock(this.blocks.length === 0 ? name : `${name}.${this.blocks.length}`, frequency);
    this.blocks.push(block);
    return block;
  }

  private add(...parts: Parameters<typeof instructionFor>[0][]): void {
    for (const part of parts) this.current.add(instructionFor(part), this.origin);
  }

  private push(value: Value): void {
    const { op, imm: offset } = value;
    const home = this.plan.homes.get(value);
    if (home !== undefined) this.add(addressOf(home), "mload");
    else if (op === "const") this.add(...pushWord(value.imm, this.current.frequency * this.context.heat));
    else if (op === "addr") this.add({ kind: "address", region: value.ref as Region, offset });
    else if (op === "data") this.add({ kind: "data", data: value.ref as Data, offset });
    else if (op === "codeend") this.add({ kind: "codeEnd", offset });
    else this.add(opcodeOf(value, false));
  }

  private step({ kind, value, slot, outputs }: Step, isMirrored: boolean, height: number): void {
    const { reverts } = this.context;
    if (slot !== undefined) return this.add(addressOf(slot), kind === "store" ? "mstore" : "mload");
    if (kind === "label") return this.add({ kind: "label", block: this.continuationOf(value) });
    switch (value.op) {
      case "branch":
        return;
      case "immutable":
        return this.add({ kind: "immutable", immutable: value.ref as Immutable });
      case "guard":
      case "trap":
        return this.check(value);
      case "invoke":
        return this.invoke(value, height - outputs.length);
      case "fail":
        return void (this.current.next = reverts.withData((value.ref as Failure).data));
      case "revertwords":
        return void (this.current.next = reverts.withWords(value.imm, value.args.length));
      case "rethrow":
        return void (this.current.next = reverts.withReply());
      case "unreachable":
        return this.add(INVALID);
      default:
        return this.add(opcodeOf(value, isMirrored));
    }
  }

  private check(value: Value): void {
    const failure = this.context.reverts.withData((value.ref as Failure).data);
    const rest = this.newBlock(this.current.frequency);
    if (value.op === "trap") this.current.branch(failure, rest, COLD);
    else this.current.branch(rest, failure, rest.frequency);
    this.current.exitOrigin = this.origin;
    this.current = rest;
  }

  private invoke(value: Value, height: number): void {
    const callee = calleeOf(value);
    this.calls.push({ callee, height });
    this.current.next = this.context.emitted.get(callee)?.entry;
    this.current.calls = true;
    this.current.exitOrigin = this.origin;
    this.current = this.continuationOf(value);
  }

  private continuationOf(invoke: Value): AsmBlock {
    const block = this.continuations.get(invoke) ?? this.newBlock(this.current.frequency);
    this.continuations.set(invoke, block);
    return block;
  }
}

function addressOf(region: Region): Instruction {
  return { kind: "address", region, offset: 0n };
}

function opcodeOf(value: Value, isMirrored: boolean): number {
  const { opcode } = OPS[(isMirrored && MIRRORED[value.op]) || value.op];
  if (opcode === undefined) throw new Error(`${value.op} has no opcode`);
  return opcode;
}
