/**
 * The IR: functions of basic blocks in SSA form, over 256-bit words. An instruction and the value that it gives are
 * one object. There are no use lists: a pass replaces a value by setting its `forward`, and resolves operands as it
 * walks.
 */
import type { Span } from "../diagnostics/span.ts";
import { EVERYTHING, type Op, type OpInfo, OPS } from "./ops.ts";

export interface Origin {
  readonly span: Span;
  /** The call through which this code was inlined. */
  readonly inlinedAt?: Origin;
}

/**
 * Memory at an address that is fixed at compile time. An address computed from a region's stays inside it.
 * - `frame`: lives until its function returns, and starts with any contents.
 * - `global`: lives for the whole message, and starts at zero.
 * - `heap`: all that lies above the other regions.
 * - `scratch`: the bottom of memory, where the backend lays out hashes, logs and replies.
 */
export interface Region {
  readonly kind: "frame" | "global" | "heap" | "scratch";
  readonly size: number;
}

export interface Data {
  readonly bytes: Uint8Array;
}

export interface Immutable {
  readonly name: string;
  /** Its value is below `256 ** bytes`. */
  readonly bytes: number;
}

export interface IntegerType {
  readonly bits: number;
  readonly signed: boolean;
}

export interface Failure {
  /** The revert data, in hex without `0x`. */
  readonly data: string;
  /** Names a check that the compiler added, such as `bounds`: `keepChecks` keeps it, and its removal is reported. */
  readonly check?: string;
}

export type Reference = Region | Data | Immutable | IntegerType | Failure | Fn;

/** As the `imm` of an `add`, `sub` or `mul`: where it stands, the unsigned result never wraps. */
export const EXACT = 1n;

/** Below this a word is small: adding it to an address or a slot moves that forward, and not far. */
export const SMALL = 1n << 128n;

export class Value {
  /** Unique within its function, as a block's is. */
  id: number;
  op: Op;
  info: OpInfo;
  /** A phi's are in the order of its block's `preds`. */
  args: Value[];
  imm = 0n;
  ref: Reference | undefined = undefined;
  /** Bit `i` says that operand `i` is known to be `SMALL` where this instruction stands. */
  smallOperands = 0;
  origin: Origin | undefined = undefined;
  /** Equal to its function's `lastMark` if the latest search for live code reached it. */
  mark = 0;
  /** What has replaced it. */
  forward: Value | undefined = undefined;

  constructor(id: number, op: Op, args: Value[]) {
    this.id = id;
    this.op = op;
    this.info = OPS[op];
    this.args = args;
  }

  /** Changes the instruction in place, so that its users see the new one. */
  become(op: Op, args: Value[], ref?: Reference): void {
    this.op = op;
    this.info = OPS[op];
    this.args = args;
    this.imm = 0n;
    this.ref = ref;
    this.smallOperands = 0;
  }

  hasSmallOperand(index: number): boolean {
    return ((this.smallOperands >> index) & 1) === 1;
  }
}

export class Block {
  id: number;
  /** Its place among the function's blocks, when they were last sorted. */
  position = 0;
  phis: Value[] = [];
  code: Value[] = [];
  end: Value;
  /** Neither list names a block twice. */
  preds: Block[] = [];
  succs: Block[] = [];

  constructor(id: number, end: Value) {
    this.id = id;
    this.end = end;
  }
}

/** Functions never call themselves, directly or not, and each belongs to one module. */
export class Fn {
  readonly name: string;
  readonly span: Span | undefined;
  params: Value[];
  results: number;
  /** The first is the entry, which has no predecessor. */
  blocks: Block[] = [];
  /** What a call of it may do: the worst, until `summarize` has looked. */
  reads = EVERYTHING;
  writes = EVERYTHING;
  returns = true;
  usesHeapPointer = true;
  lastMark = 0;
  valueCount = 0;
  blockCount = 0;
  private readonly constants = new Map<bigint, Value>();
  private readonly references = new Map<Reference | undefined, Map<bigint, Value>>();

  constructor(name: string, params: number, results: number, span?: Span) {
    this.name = name;
    this.span = span;
    this.results = results;
    this.params = Array.from({ length: params }, () => this.value("param", []));
    this.block();
  }

  value(op: Op, args: Value[], origin?: Origin, imm = 0n, ref?: Reference): Value {
    const value = new Value(this.valueCount++, op, args);
    value.origin = origin;
    value.imm = imm;
    value.ref = ref;
    return value;
  }

  block(): Block {
    const block = new Block(this.blockCount++, this.value("unreachable", []));
    this.blocks.push(block);
    return block;
  }

  /** Equal literals of one function are one object. */
  literal(op: Op, imm: bigint, ref?: Reference): Value {
    let known = op === "const" ? this.constants : this.references.get(ref);
    if (known === undefined) this.references.set(ref, (known = new Map<bigint, Value>()));
    let value = known.get(imm);
    if (value === undefined) known.set(imm, (value = this.value(op, [], undefined, imm, ref)));
    return value;
  }

  constant(word: bigint | number): Value {
    return this.literal("const", BigInt.asUintN(256, BigInt(word)));
  }
}

/** A handler. Its function takes and returns nothing; returning from it stops. */
export interface Entry {
  readonly selector: number;
  readonly fn: Fn;
  /** If not, the dispatcher reverts, with no data, when ether is sent. */
  readonly payable: boolean;
  /** The dispatcher reverts, with no data, when calldata is shorter. It counts the selector. */
  readonly minimumSize: number;
}

/** One piece of EVM code. It holds whatever functions its entry points reach. */
export interface Module {
  readonly entries: readonly Entry[];
  /**
   * Runs when no selector matches, and so always if there are no entries, as in a constructor. It makes its own
   * checks of ether and calldata. Without one, such a message reverts with no data.
   */
  readonly fallback?: Fn;
}

export interface Program {
  readonly runtime: Module;
  /** The constructor. It ends with `deploy`. */
  readonly init: Fn;
  /** In the order of `deploy`'s operands. */
  readonly immutables: readonly Immutable[];
}

export const HEAP: Region = { kind: "heap", size: Infinity };
export const SCRATCH: Region = { kind: "scratch", size: Infinity };
/** The word that says where the unused heap begins. */
export const HEAP_POINTER: Region = { kind: "global", size: 32 };

export function panic(code: number, check?: string): Failure {
  return { data: `4e487b71${code.toString(16).padStart(64, "0")}`, check };
}

export const NO_DATA: Failure = { data: "" };
/** A message that can't be decoded. No one line is to blame, so such checks may be merged wherever they stand. */
export const MALFORMED: Failure = { data: "" };
export const OVERFLOW = panic(0x11, "overflow");
export const DIVISION_BY_ZERO = panic(0x12, "division");

export function resolve(value: Value): Value {
  let found = value;
  while (found.forward !== undefined) found = found.forward;
  if (found !== value) value.forward = found;
  return found;
}

/** Marks an instruction that gives no value to be dropped, as one that was replaced is. */
export function discard(fn: Fn, value: Value): void {
  value.forward = fn.constant(0);
}

export function resolveArgs(value: Value): void {
  const { args } = value;
  for (let i = 0; i < args.length; i++) if (args[i].forward !== undefined) args[i] = resolve(args[i]);
}

export function constantOf(value: Value): bigint | undefined {
  return value.op === "const" ? value.imm : undefined;
}

/** Whether memory there can be touched at little cost, even where the program would not have. */
export function isNearAddress({ op, imm }: Value): boolean {
  return op === "addr" && imm < 0x10000n;
}

export function isChecked({ op }: Value): boolean {
  return op === "cadd" || op === "csub" || op === "cmul";
}

export function forEachValue(fn: Fn, visit: (value: Value, block: Block) => void): void {
  for (const block of fn.blocks) {
    for (const phi of block.phis) visit(phi, block);
    for (const value of block.code) visit(value, block);
    visit(block.end, block);
  }
}

/** Drops the instructions that were replaced, and points their users at the replacements. */
export function applyReplacements(fn: Fn): void {
  const stays = (value: Value): boolean => value.forward === undefined;
  for (const block of fn.blocks) {
    if (!block.phis.every(stays)) block.phis = block.phis.filter(stays);
    if (!block.code.every(stays)) block.code = block.code.filter(stays);
  }
  forEachValue(fn, resolveArgs);
}
