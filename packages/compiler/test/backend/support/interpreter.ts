/** What the IR means, as a plain interpreter that shares nothing with the optimizer but the meaning of pure words. */
import { keccak_256 } from "@noble/hashes/sha3.js";
import { EXACT, HEAP, HEAP_POINTER, OVERFLOW, SMALL } from "../../../src/ir/ir.ts";
import { fold } from "../../../src/ir/word.ts";

export const hexOfWord = (word) => word.toString(16).padStart(64, "0");
const wordOf = (bytes) => BigInt(`0x${Buffer.from(bytes).toString("hex")}`);
const hashOf = (hex) => wordOf(keccak_256(Buffer.from(hex, "hex")));

/** Throws if what the optimizer noted on an instruction is false of these operands. */
function checkMarks(value, operands) {
  const [a, b] = operands;
  const exact =
    value.imm !== EXACT
      ? 0n
      : value.op === "add"
        ? a + b
        : value.op === "sub"
          ? a - b
          : value.op === "mul"
            ? a * b
            : 0n;
  if (exact !== BigInt.asUintN(256, exact)) throw new Error(`an exact ${value.op} wrapped`);
  if (operands.some((word, i) => value.hasSmallOperand(i) && word >= SMALL))
    throw new Error("a small operand is large");
  return operands;
}

class Halt {
  constructor(success, data) {
    Object.assign(this, { success, data: `0x${data}` });
  }
}

/** Runs a handler. `storage` is changed in place unless it reverts; `keepsLogs` shows the logs even then. */
export function interpret(fn, calldata, storage, keepsLogs = false) {
  const machine = new Machine(calldata, new Map(storage));
  let halt = new Halt(true, "");
  try {
    machine.call(fn, []);
  } catch (thrown) {
    if (!(thrown instanceof Halt)) throw thrown;
    halt = thrown;
  }
  if (halt.success) for (const [slot, word] of machine.storage) storage.set(slot, word);
  return { ...halt, logs: halt.success || keepsLogs ? machine.logs : [] };
}

class Machine {
  regions = new Map([[HEAP, 1n << 17n]]);
  top = 32n;
  transient = new Map();
  logs = [];

  constructor(calldata, storage) {
    this.calldata = Buffer.from(calldata.slice(2), "hex");
    this.storage = storage;
  }

  get memory() {
    if (this.bytes === undefined) {
      this.bytes = Buffer.alloc(1 << 18);
      this.write(this.addressOf(HEAP_POINTER), hexOfWord(this.addressOf(HEAP)));
    }
    return this.bytes;
  }

  addressOf(region) {
    if (!this.regions.has(region)) {
      this.regions.set(region, this.top);
      this.top += BigInt(region.size);
    }
    return this.regions.get(region);
  }

  read = (address, size) => this.memory.toString("hex", Number(address), Number(address + size));
  write = (address, hex) => void this.memory.write(hex, Number(address), "hex");
  input = (offset, size) =>
    this.calldata.toString("hex", Number(offset), Number(offset + size)).padEnd(2 * Number(size), "0");

  call(fn, args) {
    const values = new Map(fn.params.map((param, i) => [param, args[i]]));
    const get = (value) =>
      value.op === "const"
        ? value.imm
        : value.op === "addr"
          ? this.addressOf(value.ref) + value.imm
          : values.get(value);
    for (let block = fn.blocks[0]; ;) {
      for (const value of block.code) values.set(value, this.step(value, checkMarks(value, value.args.map(get))));
      const operands = block.end.args.map(get);
      if (block.end.op === "ret") return operands;
      if (block.succs.length === 0) throw this.halt(block.end, operands);
      const next = block.succs[operands[0] === 0n ? 1 : 0];
      const incoming = next.phis.map((phi) => get(phi.args[next.preds.indexOf(block)]));
      next.phis.forEach((phi, i) => values.set(phi, incoming[i]));
      block = next;
    }
  }

  halt({ op, imm, ref }, operands) {
    const words = operands.map(hexOfWord).join("");
    if (op === "stop" || op === "returnwords") return new Halt(true, words);
    if (op === "return" || op === "revert") return new Halt(op === "return", this.read(...operands));
    if (op === "revertwords") return new Halt(false, imm.toString(16).padStart(8, "0") + words);
    return op === "fail" ? new Halt(false, ref.data) : new Error(`reached ${op}`);
  }

  step({ op, imm, ref }, operands) {
    const [a, b, c] = operands;
    switch (op) {
      case "cadd":
      case "csub":
      case "cmul": {
        const fit = (integer) => (ref.signed ? BigInt.asIntN : BigInt.asUintN)(ref.bits, integer);
        const [x, y] = [fit(a), fit(b)];
        const exact = op === "cadd" ? x + y : op === "csub" ? x - y : x * y;
        if (fit(exact) !== exact) throw new Halt(false, OVERFLOW.data);
        return BigInt.asUintN(256, exact);
      }
      case "guard":
      case "assume":
        if (a === 0n) throw op === "guard" ? new Halt(false, ref.data) : new Error("a false assumption");
        return undefined;
      case "invoke":
        return this.call(ref, operands);
      case "result":
        return a[Number(imm)];
      case "hash":
        return hashOf(operands.map(hexOfWord).join(""));
      case "keccak256":
        return hashOf(this.read(a, b));
      case "logwords":
        return void this.logs.push({
          topics: operands.slice(0, Number(imm)).map((topic) => `0x${hexOfWord(topic)}`),
          data: `0x${operands.slice(Number(imm)).map(hexOfWord).join("")}`,
        });
      case "log0":
        return void this.logs.push({ topics: [], data: `0x${this.read(a, b)}` });
      case "calldataload":
        return BigInt(`0x${this.input(a, 32n)}`);
      case "calldatacopy":
        return this.write(a, this.input(b, c));
      case "calldatasize":
        return BigInt(this.calldata.length);
      case "mload":
        return BigInt(`0x${this.read(a, 32n)}`);
      case "mstore":
        return this.write(a, hexOfWord(b));
      case "mstore8":
        return this.write(a, hexOfWord(b).slice(62));
      case "mcopy":
        return this.write(a, this.read(b, c));
      case "sload":
      case "tload":
        return (op === "sload" ? this.storage : this.transient).get(a) ?? 0n;
      case "sstore":
      case "tstore":
        return void (op === "sstore" ? this.storage : this.transient).set(a, b);
      default: {
        const word = fold(op, operands);
        if (word === undefined) throw new Error(`${op} is not interpreted`);
        return word;
      }
    }
  }
}
