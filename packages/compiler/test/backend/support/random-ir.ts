/**
 * Random modules that keep the builder's promises: addresses stay in their allocations and never reach the outside,
 * memory is written before it is read, and loops end. They lean towards what the optimizer looks for.
 */
import { Builder, Fn, NO_DATA, panic } from "../../../src/ir/index.ts";
import { FOLDABLE, MAX, ones } from "../../../src/ir/word.ts";
import { OPS } from "../../../src/ir/ops.ts";
import { Random } from "./random.ts";

export const ARGUMENTS = 5;
/** The size of every buffer. */
const WORDS = 4;
const COMMON = ["add", "sub", "and", "or", "xor", "mul", "div", "mod"];
const COMPARISONS = ["lt", "lt", "gt", "gt", "eq", "slt", "sgt"];
const TYPES = [8, 64, 128, 160, 256, 256, 256].flatMap((bits) =>
  [false, false, true].map((signed) => ({ bits, signed })),
);
const FAILURES = [NO_DATA, panic(0x32, "bounds"), { data: "0badc0de" }, { data: "0123456789" }];

export function randomModule(seed) {
  const random = new Random(seed);
  const shared = { random, helpers: [], global: { kind: "global", size: 32 * WORDS } };
  for (let i = random.below(4); i > 0; i--) {
    const [words, buffers] = [random.below(random.chance(10) ? 41 : 4), random.below(3)];
    const fn = new Fn(`helper${i}`, words + buffers, random.below(random.chance(10) ? 14 : 3));
    new Writer(shared, fn, buffers).body(2 + random.below(5));
    shared.helpers.push({ fn, words, buffers });
  }
  const entries = random.list(1 + random.below(2), (i) => {
    const fn = new Fn(`handler${i}`, 0, 0);
    new Writer(shared, fn).body(4 + random.below(12));
    return { selector: random.below(2 ** 28) * 16 + i, fn, payable: false, minimumSize: 4 + 32 * ARGUMENTS };
  });
  return { entries };
}

class Writer {
  variables = [];
  /** Values that dominate the current point, the latest last; and the same for addresses of buffers. */
  values = [];
  buffers = [];
  loops = [];
  depth = 0;

  /** A helper's last `buffers` parameters are addresses. A handler has no such count. */
  constructor({ random, helpers, global }, fn, buffers) {
    Object.assign(this, { random, helpers, fn, isHandler: buffers === undefined, b: new Builder(fn) });
    const words = fn.params.length - (buffers ?? 0);
    this.values = this.isHandler
      ? random.list(ARGUMENTS, (i) => this.b.op("calldataload", 4 + 32 * i))
      : fn.params.slice(0, words);
    this.buffers = fn.params.slice(words);
    if (random.chance(20)) this.buffers.push(this.b.global(global));
    this.variables = random.list(1 + random.below(random.chance(12) ? random.pick([20, 30, 90]) : 4), () =>
      this.b.variable(this.word(1)),
    );
    this.pointer = this.b.variable(this.buffer());
  }

  body(length) {
    for (let i = 0; i < length; i++) this.statement();
    this.leave(true);
    this.b.finish();
  }

  leave(showsAll) {
    const { b, random } = this;
    const words = this.variables.filter(() => showsAll || random.chance(30)).map((variable) => b.get(variable));
    if (this.isHandler || (!showsAll && random.chance(20))) {
      if (random.chance(15)) b.op("return", this.buffer(), 32 * WORDS);
      else b.returnWords([...words, this.word(1)]);
      return;
    }
    const digest = [...words, ...this.fn.params.filter((param) => this.values.includes(param))];
    const sum = () => digest.reduce((all, word) => b.op("add", b.op("mul", all, 3), word), 0);
    b.ret(random.list(this.fn.results, (i) => (i === 1 ? sum() : this.word(1))));
  }

  keep(value) {
    if (value.op !== "const") this.values.push(value);
    return value;
  }

  leaf() {
    const { random, values, variables } = this;
    if (random.chance(22) || values.length === 0) return this.b.value(random.word());
    if (random.chance(40) && variables.length > 0) return this.b.get(random.pick(variables));
    return random.pick(random.chance(70) ? values.slice(-4) : values);
  }

  word(depth = 2) {
    const { b, random } = this;
    if (depth === 0 || random.chance(25)) return this.leaf();
    const word = () => this.word(depth - 1);
    const makers = [
      () => b.op(random.pick(COMMON), word(), word()),
      () => b.op(random.pick(COMMON), word(), random.word()),
      () => b.op(random.pick(["shl", "shr", "sar"]), random.pick([1, 5, 8, 128, 160, 255, 256]), word()),
      () => ((op) => b.op(op, ...random.list(OPS[op].inputs, word)))(random.pick(FOLDABLE)),
      () => this.clean(word(), random.pick(TYPES)),
      () => this.checked(word(), word()),
      () => this.condition(depth - 1),
      () => b.op(random.chance(80) ? "sload" : "tload", this.slot()),
      () => b.op("mload", this.address()),
      () => (random.chance(30) ? b.op("keccak256", this.buffer(), random.pick([0, 33, 64])) : this.choice(word, word)),
    ];
    return this.keep(random.pick(makers)());
  }

  clean(value, { bits, signed }) {
    return signed ? this.b.op("signextend", bits / 8 - 1, value) : this.b.op("and", value, ones(bits));
  }

  checked(left, right) {
    const { random } = this;
    const type = random.pick(TYPES);
    const narrowed = () => (random.chance(50) ? type : { bits: 8, signed: type.signed });
    const op = random.pick(["add", "add", "add", "sub", "mul", "mul", "div", "mod"]);
    const operand = op === "div" || op === "mod" ? this.b.op("or", right, Number(random.chance(80))) : right;
    return this.b.checked(op, this.clean(left, narrowed()), this.clean(operand, narrowed()), type);
  }

  condition(depth = 1) {
    const { b, random } = this;
    if (depth > 0 && random.chance(25)) {
      const first = this.condition(depth - 1);
      const arms = [() => this.condition(depth - 1), () => first];
      return this.choice(...(random.chance(50) ? arms : arms.reverse()), first);
    }
    const test = random.chance(10) ? this.word(depth) : b.op(random.pick(COMPARISONS), this.word(depth), this.leaf());
    return random.chance(35) ? b.op("iszero", test) : test;
  }

  choice(yes, no, condition = this.condition(0)) {
    const result = this.b.variable();
    const arm = (make) => () => this.scoped(() => this.b.set(result, make()));
    this.b.if(condition, arm(yes), arm(no));
    return this.b.get(result);
  }

  scoped(write) {
    const [values, buffers] = [this.values.length, this.buffers.length];
    this.depth++;
    write();
    this.depth--;
    [this.values.length, this.buffers.length] = [values, buffers];
  }

  index() {
    const { b, random } = this;
    const counter = this.loops.at(-1)?.index;
    if (random.chance(50) && !counter) return b.value(random.below(WORDS));
    const index =
      counter && random.chance(80) ? counter : b.op("mod", this.leaf(), random.chance(90) ? WORDS : WORDS + 1);
    b.guard(b.op("lt", index, WORDS), FAILURES[1]);
    return index;
  }

  slot() {
    const { b, random } = this;
    if (random.chance(35)) return b.value(random.below(3));
    if (random.chance(30)) return b.op("add", random.chance(50) ? b.hash([random.below(2)]) : 1, this.index());
    const entry = b.hash([this.leaf(), random.below(2)]);
    return b.op("add", random.chance(20) ? b.hash([this.leaf(), entry]) : entry, random.below(2));
  }

  buffer() {
    const { b, random, buffers } = this;
    if (this.pointer && random.chance(10)) return b.get(this.pointer);
    if (buffers.length > 0 && random.chance(85)) return random.pick(buffers);
    // What a loop allocates in one round may not be kept for the next, so only the heap is used there.
    const address =
      this.loops.length === 0 && random.chance(60) ? b.allocate(32 * WORDS) : b.allocateOnHeap(32 * WORDS);
    if (random.chance(25)) b.op("calldatacopy", address, 4, 32 * WORDS);
    else for (let i = 0; i < WORDS; i++) b.op("mstore", b.op("add", address, 32 * i), this.leaf());
    buffers.push(address);
    return address;
  }

  address() {
    const { b, random } = this;
    return b.op(
      "add",
      this.buffer(),
      random.chance(6) ? random.below(32 * (WORDS - 1)) : b.op("mul", this.index(), 32),
    );
  }

  block() {
    this.scoped(() => this.random.list(1 + this.random.below(3), () => this.statement()));
  }

  statement() {
    const { b, random } = this;
    const assign = () => b.set(random.pick(this.variables), this.word());
    const simple = [
      assign,
      assign,
      () => this.accumulate(),
      () => b.op(random.chance(80) ? "sstore" : "tstore", this.slot(), this.word()),
      () => this.setField(),
      () => b.op(random.chance(90) ? "mstore" : "mstore8", this.address(), this.word()),
      () => this.copy(),
      () => this.check(),
      () => this.log(),
      () => this.call(),
    ];
    const nested = [
      () => b.if(this.condition(), () => this.block(), random.chance(50) ? () => this.block() : undefined),
      () => b.if(this.condition(), () => this.scoped(() => this.exit())),
      () => this.loop(),
    ];
    random.pick(this.depth < 3 && random.chance(35) ? nested : simple)();
  }

  accumulate() {
    const { b, random } = this;
    const [variable, slot] = [random.pick(this.variables), random.chance(40) ? this.slot() : undefined];
    const [old, step] = [
      slot ? b.op("sload", slot) : b.get(variable),
      random.chance(50) ? 1 + random.below(3) : this.leaf(),
    ];
    const op = random.pick(["add", "add", "sub"]);
    const next = this.keep(
      random.chance(50) ? b.op(op, old, step) : b.checked(op, old, step, { bits: 256, signed: random.chance(15) }),
    );
    if (slot) b.op("sstore", slot, next);
    else b.set(variable, next);
  }

  setField() {
    const { b, random } = this;
    const slot = random.chance(70) ? b.value(0) : this.slot();
    for (let i = random.below(3); i >= 0; i--) {
      const [shift, bits] = random.pick([
        [0, 8],
        [8, 64],
        [0, 128],
        [128, 128],
        [160, 64],
        [72, 8],
      ]);
      const field = random.chance(30) ? b.op("and", b.op("shr", shift, b.op("sload", slot)), ones(bits)) : this.leaf();
      const others = b.op("and", b.op("sload", slot), MAX ^ (ones(bits) << BigInt(shift)));
      b.op("sstore", slot, b.op("or", others, b.op("shl", shift, b.op("and", this.keep(field), ones(bits)))));
    }
  }

  copy() {
    const { b, random } = this;
    if (random.chance(50))
      return b.op(
        "mcopy",
        this.buffer(),
        this.buffer(),
        random.chance(70) ? 32 * random.below(WORDS + 1) : this.index(),
      );
    if (random.chance(60)) return b.set(this.pointer, this.buffer());
    const cell = b.allocate(32);
    b.op("mstore", cell, this.buffer());
    this.statement();
    return this.buffers.push(b.op("mload", cell));
  }

  check() {
    const { b, random } = this;
    const likely = () => b.op(random.pick(["lt", "slt"]), this.leaf(), random.pick([1n << 160n, 1n << 64n, MAX >> 1n]));
    const condition = random.chance(40) ? this.condition() : likely();
    if (random.chance(70)) return b.guard(condition, random.pick(FAILURES));
    const words = () => random.list(random.pick([0, 1, 3, 10]), () => this.leaf());
    const fail = () => (random.chance(50) ? b.fail(random.pick(FAILURES)) : b.revertWords(0xdeadbeef, words()));
    return b.if(b.op("iszero", condition), fail);
  }

  log() {
    const { b, random } = this;
    if (random.chance(30)) b.op("log0", this.buffer(), 32 * WORDS);
    else b.logWords(...random.list(2, () => random.list(random.below(5), () => this.leaf())));
  }

  call() {
    if (this.helpers.length === 0) return;
    const { b, random } = this;
    const { fn, words, buffers } = random.pick(this.helpers);
    const args = [...random.list(words, () => this.leaf()), ...random.list(buffers, () => this.buffer())];
    for (const result of b.invoke(fn, args))
      if (random.chance(80)) b.set(random.pick(this.variables), this.keep(result));
  }

  exit() {
    const loop = this.loops.at(-1);
    if (loop && this.random.chance(75)) this.b.jump(this.random.chance(50) ? loop.after : loop.step);
    else this.leave(false);
  }

  loop() {
    const { b, random } = this;
    const [test, round, step, after] = random.list(4, () => b.block());
    const count = random.chance(30) ? b.value(random.below(WORDS + 1)) : b.op("mod", this.leaf(), WORDS + 1);
    const falls = random.chance(30);
    const counter = b.variable(falls ? count : random.pick([0, 0, 0, 1]));
    b.jump(test);
    b.enter(test);
    const current = b.get(counter);
    b.branch(falls ? b.op("gt", current, 0) : b.op("lt", current, count), round, after);
    b.enter(round);
    const advance = (op, by) => (random.chance(50) ? b.op(op, current, by) : b.checked(op, current, by, TYPES.at(-2)));
    this.loops.push({ step, after, index: falls ? advance("sub", 1) : current });
    this.scoped(() => {
      if (random.chance(40)) this.keep(current);
      this.block();
    });
    this.loops.pop();
    b.jump(step);
    b.enter(step);
    b.set(counter, falls ? advance("sub", 1) : advance("add", random.pick([1, 1, 1, 2])));
    b.jump(test);
    b.enter(after);
    if (random.chance(20)) this.keep(b.get(counter));
  }
}
