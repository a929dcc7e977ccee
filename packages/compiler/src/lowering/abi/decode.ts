/**
 * Decoding is validation: once every offset, length and word of an encoding has been checked, the value is used where
 * it lies. The rules are solc's. Offsets may point anywhere inside the data, and bytes need no padding after them.
 */
import { MALFORMED, type Value } from "../../ir/index.ts";
import { memoize } from "../../tree/type-structure.ts";
import { dirtIn } from "../arithmetic.ts";
import { loadFrom, payloadOf, tagOf, zeroOf } from "../data/access.ts";
import { MOST_ELEMENTS } from "../data/build.ts";
import { type Datum, type Located, located, type Space } from "../data/datum.ts";
import { areEqual } from "../data/equality.ts";
import { headWordsOf, type RecordShape, type Shape, shapeAs } from "../data/shape.ts";
import type { Emitter } from "../emitter.ts";

/** Whether any words at all are a value of the shape. */
const admitsAnything: (shape: Shape) => boolean = memoize((shape) => {
  if (shape.dynamic || shape.words === 0) return !shape.dynamic;
  if (shape.kind === "word") return shape.bits === 256;
  if (shape.kind === "record") return shape.members.every((member) => admitsAnything(member.shape));
  return admitsAnything(shapeAs(shape, "array").element);
});

/** Some encoded data. The end of calldata is cheaper to ask for again than to pass on. */
interface Source {
  readonly space: Space;
  readonly end?: Value;
}

const isBeyond = (b: Emitter, address: Value, { end }: Source): Value =>
  b.op("gt", address, end ?? b.op("calldatasize"));
const isHuge = (b: Emitter, count: Value): Value => b.op("shr", 64, count);

function inHelper(
  b: Emitter,
  shape: Shape,
  source: Source,
  address: Value,
  body: (b: Emitter, source: Source, address: Value) => void,
): void {
  const words = source.end && shape.dynamic ? [address, source.end] : [address];
  const { space } = source;
  b.shared({ name: "validate", key: `${shape.id} ${space}`, fallible: true, words }, (b, _, [at, end]) =>
    body(b, { space, end }, at),
  );
}

/** The value whose head is at `head`, in a row that begins at `start`. The head is known to be inside the data. */
function validateAt(b: Emitter, shape: Shape, source: Source, start: Value, head: Value): void {
  if (admitsAnything(shape)) return;
  if (shape.kind === "word") return b.forbid(dirtIn(b, loadFrom(b, source.space, head), shape), MALFORMED);
  if (!shape.dynamic) return inHelper(b, shape, source, head, (b, inner, at) => validateContent(b, shape, inner, at));
  const offset = loadFrom(b, source.space, head);
  b.forbid(isHuge(b, offset), MALFORMED);
  inHelper(b, shape, source, b.add(start, offset), (b, inner, at) => validateContent(b, shape, inner, at));
}

function validateContent(b: Emitter, shape: Shape, source: Source, address: Value): void {
  if (shape.kind === "record") {
    if (shape.dynamic) b.forbid(isBeyond(b, b.add(address, 32 * shape.headWords), source), MALFORMED);
    return validateMembers(b, shape, source, address);
  }
  const list = shapeAs(shape, "array", "vec", "bytes");
  const start = list.kind === "array" ? address : b.add(address, 32);
  // A load from far out in memory would use up all the gas, where one from calldata just gives zero.
  if (list.kind !== "array" && source.end) b.forbid(isBeyond(b, start, source), MALFORMED);
  const length = list.kind === "array" ? b.value(list.length) : loadFrom(b, source.space, address);
  const stride = list.kind === "bytes" ? 1 : list.element.dynamic ? 32 : b.sizeOf(list.element);
  // Nothing else bounds a list whose elements have no size, and it must have room to grow below 2^64.
  b.forbid(stride === 0 ? b.op("gt", length, MOST_ELEMENTS) : isHuge(b, length), MALFORMED);
  if (list.dynamic) b.forbid(isBeyond(b, b.add(start, b.times(length, stride)), source), MALFORMED);
  if (list.kind === "bytes" || admitsAnything(list.element)) return;
  const { element } = list;
  const headOf = (index: Value): Value => b.add(start, b.times(index, 32 * headWordsOf(element)));
  if (element.kind !== "word" || element.signed || (element.count ?? 2) !== 2) {
    return b.count(0, length, (index) => validateAt(b, element, source, start, headOf(index)));
  }
  // A stray bit in any of these words is one in their union.
  const union = b.variable(0);
  b.count(0, length, (index) => b.set(union, b.op("or", b.get(union), loadFrom(b, source.space, headOf(index)))));
  b.forbid(dirtIn(b, b.get(union), element), MALFORMED);
}

function validateMembers(b: Emitter, shape: RecordShape, source: Source, address: Value): void {
  for (const member of shape.members) {
    validateAt(b, member.shape, source, address, b.add(address, 32 * member.headWord));
  }
  const sum = located(shape, source.space, address);
  shape.variants?.forEach((members, tag) => {
    if (members.length === 0) return;
    const zeros = payloadOf(b, sum, tag).map((field) => areEqual(b, field, zeroOf(b, field.shape)));
    const isBlank = zeros.reduce((all, test) => b.op("and", all, test));
    b.guard(b.op("or", b.op("eq", tagOf(b, sum), tag), isBlank), MALFORMED);
  });
}

/** The bytes that an encoding of these values has at least. */
export function minimumSize(b: Emitter, values: RecordShape): number {
  b.sizeOf(values);
  return 32 * values.headWords;
}

/** The dispatcher has checked that calldata has the `minimumSize`. */
export function decodeCalldata(b: Emitter, values: RecordShape): Located {
  validateMembers(b, values, { space: "calldata" }, b.value(4));
  return located(values, "calldata", b.value(4));
}

function decodeSized(b: Emitter, values: RecordShape, space: Space, size: Value, locate: () => Value): Datum {
  b.forbid(b.op("lt", size, minimumSize(b, values)), MALFORMED);
  const [encoded, start] = [space === "memory" ? "buffer" : space, locate()] as const;
  validateMembers(b, values, { space: encoded, end: values.dynamic ? b.add(start, size) : undefined }, start);
  return located(values, encoded, start);
}

/** Reads values from `size` bytes that will never change. */
export function decodeAt(b: Emitter, values: RecordShape, space: Space, start: Value, size: Value): Datum {
  return decodeSized(b, values, space, size, () => start);
}

/** Reads values from `size` bytes that `copy` can bring into memory, of which it takes only what it may need. */
export function decodeCopy(
  b: Emitter,
  values: RecordShape,
  size: Value,
  copy: (target: Value, size: Value) => void,
): Datum {
  return decodeSized(b, values, "memory", size, () => {
    if (!values.dynamic && values.words === 0) return b.value(0);
    const start = values.dynamic ? b.allocateOnHeap(size) : b.allocate(b.sizeOf(values));
    copy(start, values.dynamic ? size : b.value(b.sizeOf(values)));
    return start;
  });
}
