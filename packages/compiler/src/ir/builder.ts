/**
 * Builds one function. Variables may be set any number of times and blocks joined in any order: `finish` makes the SSA
 * form. Whatever is emitted after a terminator is unreachable, and is dropped.
 *
 * The optimizer relies on these promises:
 * - Memory is reached only through `allocate`, `global` and the heap (a stretch of size zero may have any address).
 * - An address stays within the allocation that it was computed from. A write that only pads may not leave it either.
 * - A storage slot is a constant, a `hash` or a `keccak256`, plus an offset that was checked to be in bounds.
 */
import type { Span } from "../diagnostics/span.ts";
import { addEdge } from "./cfg.ts";
import type { Block, Data, Failure, Fn, Immutable, IntegerType, Origin, Reference, Region, Value } from "./ir.ts";
import { DIVISION_BY_ZERO, HEAP_POINTER, OVERFLOW } from "./ir.ts";
import { ANY, type MachineOp, type Op, OPS } from "./ops.ts";
import { promoteVariables } from "./passes/promote-variables.ts";
import type { Operand } from "./rewriter.ts";
import { fold, foldChecked, limitsOf, ones } from "./word.ts";

export type { Operand };

export interface Variable {
  readonly index: bigint;
}

export class Builder {
  readonly fn: Fn;
  private current: Block;
  private origin: Origin | undefined;
  private variables = 0n;
  /** What the current block has read from or written to each variable. */
  private known = new Map<Variable, Value>();

  constructor(fn: Fn) {
    this.fn = fn;
    this.current = fn.blocks[0];
    this.span = fn.span;
  }

  /** The source of whatever is emitted next. */
  get span(): Span | undefined {
    return this.origin?.span;
  }

  set span(span: Span | undefined) {
    if (span !== this.origin?.span) this.origin = span && { span };
  }

  value(operand: Operand): Value {
    return typeof operand === "object" ? operand : this.fn.constant(operand);
  }

  /** Any EVM operation, with the top of the stack first: `op("shl", bits, x)`, `op("sstore", slot, x)`. */
  op(op: MachineOp, ...operands: Operand[]): Value {
    const args = operands.map((operand) => this.value(operand));
    if (args.length === OPS[op].inputs && args.every((arg) => arg.op === "const")) {
      const words = args.map((arg) => arg.imm);
      const word = fold(op, words);
      if (word !== undefined) return this.value(word);
    }
    return this.emit(op, args);
  }

  /** Arithmetic as the language defines it. Operands and result are clean: zero- or sign-extended to a word. */
  checked(op: "add" | "sub" | "mul" | "div" | "mod", left: Operand, right: Operand, type: IntegerType): Value {
    const [a, b] = [this.value(left), this.value(right)];
    if (op !== "div" && op !== "mod") {
      const word = a.op === "const" && b.op === "const" ? foldChecked(`c${op}`, type, a.imm, b.imm) : undefined;
      return word === undefined ? this.emit(`c${op}`, [a, b], 0n, type) : this.value(word);
    }
    this.guard(b, DIVISION_BY_ZERO);
    if (!type.signed) return this.op(op, a, b);
    if (op === "div") this.guard(this.op("or", this.op("xor", a, limitsOf(type)[0]), this.op("not", b)), OVERFLOW);
    return this.op(`s${op}`, a, b);
  }

  /** Reverts unless `condition` is nonzero. */
  guard(condition: Operand, failure: Failure): void {
    const value = this.value(condition);
    if (value.op !== "const" || value.imm === 0n) this.emit("guard", [value], 0n, failure);
  }

  /** Promises that `condition` is nonzero here, at no cost. */
  assume(condition: Operand): void {
    if (this.value(condition).op !== "const") this.emit("assume", [condition]);
  }

  /** Promises that `value` is clean, such as a parameter or a word loaded from memory. */
  assumeFits(value: Value, type: IntegerType): void {
    if (type.bits === 256) return;
    if (type.signed) this.assume(this.op("eq", this.op("signextend", type.bits / 8 - 1, value), value));
    else this.assume(this.op("lt", value, ones(type.bits) + 1n));
  }

  /** The Keccak-256 of whole words: `hash([key, slot])` for a map's entry, `hash([slot])` for a vector's items. */
  hash(words: readonly Operand[]): Value {
    return this.emit("hash", words);
  }

  logWords(topics: readonly Operand[], words: readonly Operand[]): void {
    this.emit("logwords", [...topics, ...words], BigInt(topics.length));
  }

  /** The callee may be built later. */
  invoke(callee: Fn, args: readonly Operand[]): Value[] {
    if (args.length !== callee.params.length) throw new Error(`wrong number of arguments for ${callee.name}`);
    const call = this.emit("invoke", args, 0n, callee);
    return Array.from({ length: callee.results }, (_, i) => this.emit("result", [call], BigInt(i)));
  }

  /** Memory, not zeroed, that lasts until this function returns. Each round of a loop gets the same address. */
  allocate(size: number): Value {
    return this.fn.literal("addr", 0n, { kind: "frame", size });
  }

  /** The address of a `{ kind: "global", size }` that several functions share. */
  global(region: Region): Value {
    return this.fn.literal("addr", 0n, region);
  }

  /** Heap memory, not zeroed, that lasts for the message. `size` must be below 2^64. */
  allocateOnHeap(size: Operand): Value {
    const address = this.heapTop();
    this.setHeapTop(this.op("add", address, size));
    return address;
  }

  /** Where the unused heap begins. What lies beyond may be used freely until the next allocation. */
  heapTop(): Value {
    return this.op("mload", this.global(HEAP_POINTER));
  }

  setHeapTop(address: Value): void {
    this.op("mstore", this.global(HEAP_POINTER), address);
  }

  /** The offset of constant bytes in the code, for `codecopy`. Equal bytes are kept once. */
  data(bytes: Uint8Array): Value {
    return this.fn.literal("data", 0n, { bytes } satisfies Data);
  }

  /** Where the code ends: in a constructor its arguments begin there, and in runtime code the tail given to `deploy`. */
  codeEnd(): Value {
    return this.fn.literal("codeend", 0n);
  }

  /** In runtime code only: a constructor keeps the values itself until `deploy`. */
  immutable(immutable: Immutable): Value {
    return this.emit("immutable", [], 0n, immutable);
  }

  variable(initial?: Operand): Variable {
    const variable = { index: this.variables++ };
    if (initial !== undefined) this.set(variable, initial);
    return variable;
  }

  get(variable: Variable): Value {
    const value = this.known.get(variable) ?? this.emit("get", [], variable.index);
    this.known.set(variable, value);
    return value;
  }

  set(variable: Variable, operand: Operand): void {
    this.known.set(variable, this.emit("set", [operand], variable.index).args[0]);
  }

  block(): Block {
    return this.fn.block();
  }

  /** Goes on in a block that has no terminator yet. A block that never gets one must be unreachable. */
  enter(block: Block): void {
    this.current = block;
    this.known = new Map();
  }

  jump(target: Block): void {
    addEdge(this.current, target);
    this.emit("jump", []);
  }

  branch(condition: Operand, ifNonzero: Block, ifZero: Block): void {
    const value = this.value(condition);
    if (ifNonzero === ifZero || value.op === "const") return this.jump(value.imm === 0n ? ifZero : ifNonzero);
    addEdge(this.current, ifNonzero);
    addEdge(this.current, ifZero);
    this.emit("branch", [value]);
  }

  if(condition: Operand, then: () => void, otherwise?: () => void): void {
    const [yes, no, after] = [this.block(), this.block(), this.block()];
    this.branch(condition, yes, no);
    this.enter(yes);
    then();
    this.jump(after);
    this.enter(no);
    otherwise?.();
    this.jump(after);
    this.enter(after);
  }

  while(condition: () => Operand, body: () => void): void {
    const [test, round, after] = [this.block(), this.block(), this.block()];
    this.jump(test);
    this.enter(test);
    this.branch(condition(), round, after);
    this.enter(round);
    body();
    this.jump(test);
    this.enter(after);
  }

  /** Returns from the function. */
  ret(values: readonly Operand[] = []): void {
    if (values.length !== this.fn.results) throw new Error(`wrong number of results for ${this.fn.name}`);
    this.emit("ret", values);
  }

  /** Ends the message with these words as its reply. */
  returnWords(words: readonly Operand[]): void {
    this.emit(words.length === 0 ? "stop" : "returnwords", words);
  }

  /** Reverts with a custom error whose arguments are these words. */
  revertWords(selector: number, words: readonly Operand[]): void {
    this.emit("revertwords", words, BigInt(selector));
  }

  fail(failure: Failure): void {
    this.emit("fail", [], 0n, failure);
  }

  /** Reverts with the data that the last call returned. */
  rethrow(): void {
    this.emit("rethrow", []);
  }

  /** Ends the constructor, with a value for each of `Program.immutables`. `tail`, on the heap, is appended to the code. */
  deploy(immutables: readonly Operand[], tail?: { address: Operand; size: Operand }): void {
    if (tail === undefined) this.emit("deploy", immutables);
    else this.emit("deploywith", [tail.address, tail.size, ...immutables]);
  }

  /** Promises that control never gets here. */
  unreachable(): void {
    this.emit("unreachable", []);
  }

  finish(): Fn {
    promoteVariables(this.fn);
    return this.fn;
  }

  private emit(op: Op, operands: readonly Operand[], imm = 0n, ref?: Reference): Value {
    const args = operands.map((operand) => this.value(operand));
    const value = this.fn.value(op, args, this.origin, imm, ref);
    const { inputs, terminator } = value.info;
    if (inputs !== ANY && inputs !== args.length) throw new Error(`${op} takes ${inputs} operands`);
    if (terminator) {
      this.current.end = value;
      this.enter(this.block());
    } else this.current.code.push(value);
    return value;
  }
}
