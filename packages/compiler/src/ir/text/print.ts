/** The IR as text, which `parseFunctions` reads back. Values, blocks and regions are numbered in order of appearance. */
import type { Block, Data, Failure, Fn, Immutable, IntegerType, Region, Value } from "../ir.ts";
import { EXACT, HEAP_POINTER, MALFORMED } from "../ir.ts";

export function printFunctions(functions: readonly Fn[]): string {
  const printer = new Printer();
  return functions.map((fn) => printer.print(fn)).join("\n");
}

function numberIn<T>(numbers: Map<T, number>, key: T): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size);
  return numbers.get(key) ?? 0;
}

function printWord(word: bigint): string {
  if (word < 1024n) return `${word}`;
  return BigInt.asIntN(256, word) < 0n && word >> 10n === (1n << 246n) - 1n
    ? `${BigInt.asIntN(256, word)}`
    : `0x${word.toString(16)}`;
}

class Printer {
  private readonly names = new Map<Fn, string>();
  private readonly takenNames = new Set<string>();
  private readonly regions = new Map<Region, number>();
  private values = new Map<Value, number>();
  private blocks = new Map<Block, number>();

  print(fn: Fn): string {
    this.blocks = new Map(fn.blocks.map((block, i) => [block, i]));
    const named = fn.blocks.flatMap((block) => [...block.phis, ...block.code]).filter(isNamed);
    this.values = new Map([...fn.params, ...named].map((value, i) => [value, i]));
    const params = fn.params.map((param) => this.operand(param)).join(", ");
    const lines = [`fn ${this.nameOf(fn)}(${params})${fn.results > 0 ? ` -> ${fn.results}` : ""} {`];
    for (const block of fn.blocks) {
      lines.push(`${this.label(block)}:`);
      for (const value of [...block.phis, ...block.code, block.end]) lines.push(`  ${this.instruction(value, block)}`);
    }
    return `${lines.join("\n")}\n}\n`;
  }

  private nameOf(fn: Fn): string {
    let name = this.names.get(fn);
    if (name === undefined) {
      name = fn.name.replaceAll(/[^\w.]+/g, "_");
      if (this.takenNames.has(name)) name += `.${this.names.size}`;
      this.names.set(fn, name);
      this.takenNames.add(name);
    }
    return name;
  }

  private label(block: Block): string {
    return `b${numberIn(this.blocks, block)}`;
  }

  private instruction(value: Value, block: Block): string {
    const operands = value.args.map((arg) => this.operand(arg));
    if (value.op === "phi") block.preds.forEach((pred, i) => (operands[i] = `${this.label(pred)}: ${operands[i]}`));
    if (value === block.end) operands.push(...block.succs.map((succ) => this.label(succ)));
    const attribute = this.attribute(value);
    const head = `${isNamed(value) ? `${this.operand(value)} = ` : ""}${value.op}`;
    return `${head}${attribute === undefined ? "" : `[${attribute}]`} ${operands.join(", ")}`.trimEnd();
  }

  private attribute({ op, imm, ref }: Value): string | undefined {
    switch (op) {
      case "cadd":
      case "csub":
      case "cmul":
        return `${(ref as IntegerType).signed ? "i" : "u"}${(ref as IntegerType).bits}`;
      case "guard":
      case "trap":
      case "fail":
        return ref === MALFORMED ? "malformed" : printFailure(ref as Failure);
      case "invoke":
        return this.nameOf(ref as Fn);
      case "immutable":
        return `${(ref as Immutable).name} ${(ref as Immutable).bytes}`;
      case "result":
      case "logwords":
      case "revertwords":
      case "get":
      case "set":
        return printWord(imm);
      default:
        return imm === EXACT ? "exact" : undefined;
    }
  }

  private operand(value: Value): string {
    const offset = value.imm === 0n ? "" : `+${printWord(value.imm)}`;
    if (value.op === "const") return printWord(value.imm);
    if (value.op === "codeend") return `@codeend${offset}`;
    if (value.op === "data") return `@data.${Buffer.from((value.ref as Data).bytes).toString("hex")}${offset}`;
    if (value.op !== "addr") return `%${numberIn(this.values, value)}`;
    const region = value.ref as Region;
    if (region === HEAP_POINTER) return `@heaptop${offset}`;
    const isSized = region.size !== Infinity;
    return `@${region.kind}${isSized ? `${numberIn(this.regions, region)}.${region.size}` : ""}${offset}`;
  }
}

function isNamed(value: Value): boolean {
  return value.info.hasResult || (value.op === "invoke" && (value.ref as Fn).results > 0);
}

function printFailure({ data, check }: Failure): string | undefined {
  const code = /^4e487b710{62}(..)$/.exec(data)?.[1];
  const text = code === undefined ? `0x${data}` : `panic.${code}`;
  return check === undefined ? (data === "" ? undefined : text) : `${text} ${check}`;
}
