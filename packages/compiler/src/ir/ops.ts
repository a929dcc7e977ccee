/**
 * The one table of what each operation takes, gives, reads and writes. Operands are in the EVM's order: the first is
 * the top of the stack. An operation that the EVM has keeps its name and meaning there.
 */

/** Parts of the world, as bits. `ACCOUNTS` is balances and code; `REPLY` is the data that the last call returned. */
export const [MEMORY, STORAGE, TRANSIENT, ACCOUNTS, REPLY, LOGS] = [1, 2, 4, 8, 16, 32];
export const EVERYTHING = 63;
const STATE = STORAGE | TRANSIENT | ACCOUNTS;

/** A stretch of memory, by operand positions; one without a `size` operand has `bytes` bytes. */
export interface Extent {
  readonly address: number;
  readonly size?: number;
  readonly bytes?: number;
  /** Only some of it may be written. */
  readonly partly?: boolean;
}

export interface OpInfo {
  /** `ANY` where the number varies. */
  readonly inputs: number;
  readonly hasResult: boolean;
  readonly reads: number;
  readonly writes: number;
  /** It stays where it is even if its result is unused, since it may revert or marks a place. */
  readonly pinned: boolean;
  readonly terminator: boolean;
  /** It belongs to no block, and is pushed wherever it is needed. */
  readonly literal: boolean;
  readonly commutative: boolean;
  readonly opcode?: number;
  /** Its usual cost, as a guide for the optimizer. */
  readonly gas: number;
  /** Without these, a `MEMORY` effect touches all of memory. */
  readonly source?: Extent;
  readonly target?: Extent;
}

export const ANY = -1;

function define(inputs: number, details: Partial<OpInfo>): OpInfo {
  const flags = { hasResult: true, pinned: false, terminator: false, literal: false, commutative: false };
  const absent = { opcode: undefined, source: undefined, target: undefined };
  return { inputs, reads: 0, writes: 0, gas: 3, ...flags, ...absent, ...details };
}
const pure = (opcode: number, inputs: number, gas = 3): OpInfo => define(inputs, { opcode, gas });
const symmetric = (opcode: number, gas = 3): OpInfo => define(2, { opcode, gas, commutative: true });
const read = (opcode: number, inputs: number, reads: number, gas: number, source?: Extent): OpInfo =>
  define(inputs, { opcode, reads, gas, source });
const write = (opcode: number, inputs: number, writes: number, details: Partial<OpInfo> = {}): OpInfo =>
  define(inputs, { opcode, writes, hasResult: false, ...details });
const span = (address: number, size = address + 1): Extent => ({ address, size });
const log = (topics: number): OpInfo => write(0xa0 + topics, 2 + topics, LOGS, { reads: MEMORY, source: span(0) });
const message = (opcode: number, inputs: number, writes: number): OpInfo =>
  define(inputs, {
    opcode,
    reads: MEMORY | STATE,
    writes,
    source: span(inputs - 4),
    target: { ...span(inputs - 2), partly: true },
  });
const creation = (opcode: number, inputs: number): OpInfo =>
  define(inputs, { opcode, reads: MEMORY | STATE, writes: EVERYTHING & ~MEMORY, source: span(1) });
const end = (inputs: number, details: Partial<OpInfo> = {}): OpInfo =>
  define(inputs, { hasResult: false, pinned: true, terminator: true, ...details });
const literal = define(0, { literal: true });
const statement = (inputs: number): OpInfo => define(inputs, { hasResult: false, pinned: true });

export const MACHINE_OPS = {
  add: symmetric(0x01),
  mul: symmetric(0x02, 5),
  sub: pure(0x03, 2),
  div: pure(0x04, 2, 5),
  sdiv: pure(0x05, 2, 5),
  mod: pure(0x06, 2, 5),
  smod: pure(0x07, 2, 5),
  addmod: pure(0x08, 3, 8),
  mulmod: pure(0x09, 3, 8),
  exp: pure(0x0a, 2, 60),
  signextend: pure(0x0b, 2, 5),
  lt: pure(0x10, 2),
  gt: pure(0x11, 2),
  slt: pure(0x12, 2),
  sgt: pure(0x13, 2),
  eq: symmetric(0x14),
  iszero: pure(0x15, 1),
  and: symmetric(0x16),
  or: symmetric(0x17),
  xor: symmetric(0x18),
  not: pure(0x19, 1),
  byte: pure(0x1a, 2),
  shl: pure(0x1b, 2),
  shr: pure(0x1c, 2),
  sar: pure(0x1d, 2),
  /** Osaka and later. */
  clz: pure(0x1e, 1, 5),
  keccak256: read(0x20, 2, MEMORY, 42, span(0)),
  address: pure(0x30, 0, 2),
  balance: read(0x31, 1, ACCOUNTS, 100),
  caller: pure(0x33, 0, 2),
  callvalue: pure(0x34, 0, 2),
  calldataload: pure(0x35, 1),
  calldatasize: pure(0x36, 0, 2),
  calldatacopy: write(0x37, 3, MEMORY, { target: span(0, 2) }),
  codesize: pure(0x38, 0, 2),
  codecopy: write(0x39, 3, MEMORY, { target: span(0, 2) }),
  extcodesize: read(0x3b, 1, ACCOUNTS, 100),
  returndatasize: read(0x3d, 0, REPLY, 2),
  returndatacopy: write(0x3e, 3, MEMORY, { reads: REPLY, pinned: true, target: span(0, 2) }),
  extcodehash: read(0x3f, 1, ACCOUNTS, 100),
  coinbase: pure(0x41, 0, 2),
  timestamp: pure(0x42, 0, 2),
  number: pure(0x43, 0, 2),
  prevrandao: pure(0x44, 0, 2),
  chainid: pure(0x46, 0, 2),
  selfbalance: read(0x47, 0, ACCOUNTS, 5),
  basefee: pure(0x48, 0, 2),
  mload: read(0x51, 1, MEMORY, 3, { address: 0, bytes: 32 }),
  mstore: write(0x52, 2, MEMORY, { target: { address: 0, bytes: 32 } }),
  mstore8: write(0x53, 2, MEMORY, { target: { address: 0, bytes: 1 } }),
  sload: read(0x54, 1, STORAGE, 100),
  sstore: write(0x55, 2, STORAGE),
  /** Programs only pass it to a call, so its exact value has no meaning. */
  gas: pure(0x5a, 0, 2),
  tload: read(0x5c, 1, TRANSIENT, 100),
  tstore: write(0x5d, 2, TRANSIENT),
  mcopy: write(0x5e, 3, MEMORY, { reads: MEMORY, target: span(0, 2), source: span(1) }),
  log0: log(0),
  log1: log(1),
  log2: log(2),
  log3: log(3),
  log4: log(4),
  create: creation(0xf0, 3),
  call: message(0xf1, 7, EVERYTHING),
  create2: creation(0xf5, 4),
  staticcall: message(0xfa, 6, MEMORY | REPLY),
  stop: end(0, { opcode: 0x00, reads: STATE }),
  return: end(2, { opcode: 0xf3, reads: MEMORY | STATE, source: span(0) }),
  revert: end(2, { opcode: 0xfd, reads: MEMORY, source: span(0) }),
};

export const OPS = {
  ...MACHINE_OPS,
  /** The word `imm`. */
  const: literal,
  /** `imm` bytes into a `Region`. */
  addr: literal,
  /** Where a `Data` lies in the code. */
  data: literal,
  /** Where the code ends, and what was appended to it begins. */
  codeend: literal,
  immutable: define(0, {}),
  param: define(0, {}),
  phi: define(ANY, {}),
  /** Reads and writes of variable `imm`, which exist only until `promoteVariables` has run. */
  get: define(0, { pinned: true }),
  set: statement(1),
  /** Arithmetic on clean integers of an `IntegerType`, which reverts with `Panic(0x11)` if the result does not fit. */
  cadd: define(2, { pinned: true, commutative: true }),
  csub: define(2, { pinned: true }),
  cmul: define(2, { pinned: true, commutative: true }),
  /** Reverts with a `Failure` if its operand is zero. */
  guard: statement(1),
  /** Reverts with a `Failure` unless its operand is zero. Only the last passes see it. */
  trap: statement(1),
  /** Its operand is known not to be zero here. It leaves no code. */
  assume: statement(1),
  /** The Keccak-256 of its operands, 32 bytes each. */
  hash: define(ANY, { gas: 60 }),
  /** A log whose first `imm` operands are topics and whose others are data. */
  logwords: define(ANY, { hasResult: false, writes: LOGS }),
  invoke: define(ANY, { hasResult: false, pinned: true, reads: EVERYTHING, writes: EVERYTHING }),
  /** Result `imm` of its operand, an `invoke` of the same block. */
  result: define(1, {}),
  jump: end(0),
  /** To the first successor unless its operand is zero. */
  branch: end(1),
  ret: end(ANY, { reads: EVERYTHING }),
  returnwords: end(ANY, { reads: STATE }),
  /** Reverts with the four bytes `imm`, then its operands. */
  revertwords: end(ANY),
  fail: end(0),
  /** Reverts with the data that the last call returned. */
  rethrow: end(0, { reads: REPLY }),
  /** Ends the constructor by returning the runtime code. Its operands are the immutables' values. */
  deploy: end(ANY, { reads: STATE }),
  /** The same, with a stretch of the heap, its first two operands, appended to the code. */
  deploywith: end(ANY, { reads: MEMORY | STATE, source: span(0) }),
  unreachable: end(0),
};

export type Op = keyof typeof OPS;
export type MachineOp = keyof typeof MACHINE_OPS;

/** Each gives 0 or 1. */
export const COMPARISONS: ReadonlySet<Op> = new Set<Op>(["lt", "gt", "slt", "sgt", "eq", "iszero"]);

/** Whether it depends on its operands alone, and is safe to run where the program would not have. */
export function isPure(info: OpInfo): boolean {
  return info.reads === 0 && info.writes === 0 && !info.pinned;
}
