/** Reads the text that `printFunctions` writes. Values and blocks may have any names, `|` ends a line, and `;` starts a comment. */
import { sortBlocks } from "../cfg.ts";
import type { Block, Data, Failure, Region, Value } from "../ir.ts";
import { EXACT, Fn, HEAP, HEAP_POINTER, MALFORMED, panic, SCRATCH } from "../ir.ts";
import { type Op, OPS } from "../ops.ts";
import { wrap } from "../word.ts";

const FUNCTION = /fn ([\w.]+)\((.*?)\)(?: -> (\d+))? \{([^}]*)\}/g;
const INSTRUCTION = /^(?:(%\w+) = )?(\w+)(?:\[(.*?)\])?(?: (.*))?$/;

export function parseFunctions(text: string): Fn[] {
  const headers = [...text.replaceAll(/;.*/g, "").matchAll(FUNCTION)];
  const functions = new Map(
    headers.map(([, name, params, results]) => [name, new Fn(name, split(params).length, Number(results ?? 0))]),
  );
  const regions = new Map(Object.entries({ heap: HEAP, heaptop: HEAP_POINTER, scratch: SCRATCH }));
  for (const [, name, params, , body] of headers) {
    new Parser(lookUp(functions, name), functions, regions).parse(split(params), body);
  }
  return [...functions.values()];
}

function split(list: string | undefined): string[] {
  return list ? list.split(",").map((item) => item.trim()) : [];
}

function lookUp<T>(named: ReadonlyMap<string, T>, name: string): T {
  const found = named.get(name);
  if (found === undefined) throw new Error(`unknown name in IR text: ${name}`);
  return found;
}

function parseWord(text: string): bigint {
  return wrap(BigInt(text));
}

function parseFailure(attribute = "0x"): Failure {
  if (attribute === "malformed") return MALFORMED;
  const [data, check] = attribute.split(" ");
  return data.startsWith("panic.") ? panic(parseInt(data.slice(6), 16), check) : { data: data.slice(2), check };
}

class Parser {
  private readonly fn: Fn;
  private readonly functions: ReadonlyMap<string, Fn>;
  private readonly regions: Map<string, Region>;
  private readonly data = new Map<string, Data>();
  private readonly values = new Map<string, Value>();
  private readonly blocks = new Map<string, Block>();

  constructor(fn: Fn, functions: ReadonlyMap<string, Fn>, regions: Map<string, Region>) {
    this.fn = fn;
    this.functions = functions;
    this.regions = regions;
  }

  parse(params: readonly string[], body: string): void {
    params.forEach((name, i) => this.values.set(name, this.fn.params[i]));
    const parsed: { value: Value; block: Block; operands: string[] }[] = [];
    let block = this.fn.blocks[0];
    for (const line of body.split(/[\n|]/).map((text) => text.trim())) {
      if (line.endsWith(":"))
        this.blocks.set(line.slice(0, -1), (block = this.blocks.size > 0 ? this.fn.block() : block));
      else if (line !== "") parsed.push({ block, ...this.instruction(line, block) });
    }
    for (const { value, block, operands } of parsed) {
      if (value.op === "phi") continue;
      value.args = operands.filter((text) => !this.blocks.has(text)).map((text) => this.operand(text));
      for (const succ of operands.flatMap((text) => this.blocks.get(text) ?? [])) {
        block.succs.push(succ);
        succ.preds.push(block);
      }
    }
    for (const { value, block, operands } of parsed) {
      if (value.op !== "phi") continue;
      for (const [pred, text] of operands.map((operand) => operand.split(": "))) {
        value.args[block.preds.indexOf(lookUp(this.blocks, pred))] = this.operand(text);
      }
    }
    sortBlocks(this.fn);
  }

  private instruction(line: string, block: Block): { value: Value; operands: string[] } {
    const match = INSTRUCTION.exec(line);
    if (match === null || !Object.hasOwn(OPS, match[2])) throw new Error(`bad instruction in IR text: ${line}`);
    const [, name, op, attribute, operands] = match;
    const value = this.fn.value(op as Op, []);
    if (name !== undefined) this.values.set(name, value);
    if (op === "guard" || op === "trap" || op === "fail") value.ref = parseFailure(attribute);
    else if (op === "invoke") value.ref = lookUp(this.functions, attribute);
    else if (op === "immutable") value.ref = { name: attribute.split(" ")[0], bytes: Number(attribute.split(" ")[1]) };
    else if (/^[iu]\d+$/.test(attribute))
      value.ref = { signed: attribute[0] === "i", bits: Number(attribute.slice(1)) };
    else if (attribute !== undefined) value.imm = attribute === "exact" ? EXACT : parseWord(attribute);
    if (value.info.terminator) block.end = value;
    else (op === "phi" ? block.phis : block.code).push(value);
    return { value, operands: split(operands) };
  }

  private operand(text: string): Value {
    if (text.startsWith("%")) return lookUp(this.values, text);
    if (!text.startsWith("@")) return this.fn.constant(parseWord(text));
    const [name, offset = "0"] = text.slice(1).split("+");
    const [head, detail] = name.split(".");
    if (head === "codeend") return this.fn.literal("codeend", parseWord(offset));
    if (head === "data") {
      if (!this.data.has(detail)) this.data.set(detail, { bytes: Buffer.from(detail, "hex") });
      return this.fn.literal("data", parseWord(offset), this.data.get(detail));
    }
    const kind = head.startsWith("global") ? "global" : "frame";
    if (!this.regions.has(name)) this.regions.set(name, { kind, size: Number(detail) });
    return this.fn.literal("addr", parseWord(offset), this.regions.get(name));
  }
}
