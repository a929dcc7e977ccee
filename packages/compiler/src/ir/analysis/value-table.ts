/** Value numbering: finds an equal of an instruction among those that dominate it, during a walk of the dominator tree. */
import { type Block, type Immutable, type IntegerType, isChecked, type Value } from "../ir.ts";
import { isPure, OPS } from "../ops.ts";

const OP_NUMBERS = new Map(Object.values(OPS).map((info, i) => [info, i]));
/** An operation and two ids below this make one exact number. */
const ID_LIMIT = 2 ** 22;

export class ValueTable {
  private readonly entries = new Map<number | string, { value: Value; block: Block }>();
  private readonly path = new Set<Block>();

  enter(block: Block): void {
    this.path.add(block);
  }

  leave(block: Block): void {
    this.path.delete(block);
  }

  /** An earlier instruction that makes this one needless. If there is none, this one is remembered. */
  findOrAdd(value: Value, block: Block): Value | undefined {
    const key = keyOf(value);
    if (key === undefined) return undefined;
    const entry = this.entries.get(key);
    if (entry !== undefined && this.path.has(entry.block)) return entry.value;
    this.entries.set(key, { value, block });
    return undefined;
  }
}

function keyOf(value: Value): number | string | undefined {
  const { op, info, args, ref } = value;
  const isRepeatable = isPure(info) ? op !== "result" : op === "guard" || op === "assume" || isChecked(value);
  if (!isRepeatable) return undefined;
  if (op === "immutable") return `${op} ${(ref as Immutable).name}`;
  const left = args.length > 0 ? args[0].id : -1;
  const right = args.length > 1 ? args[1].id : -1;
  const first = info.commutative ? Math.min(left, right) : left;
  const second = info.commutative ? Math.max(left, right) : right;
  if (isChecked(value)) return `${op} ${first} ${second} ${(ref as IntegerType).bits} ${(ref as IntegerType).signed}`;
  if (args.length > 2 || Math.max(first, second) + 1 >= ID_LIMIT) return `${op} ${args.map(({ id }) => id).join()}`;
  return (OP_NUMBERS.get(info) ?? 0) + 128 * (first + 1 + ID_LIMIT * (second + 1));
}
