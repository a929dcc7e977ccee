/** UTF-8, a word at a time. */
import type { Failure, Value } from "../../ir/index.ts";
import type { Emitter } from "../emitter.ts";
import { sliceOf } from "./access.ts";
import { chunkAt } from "./bytes.ts";
import type { Slice } from "./datum.ts";

const EACH_BYTE = BigInt(`0x${"01".repeat(32)}`);
const HIGH_BITS = 0x80n * EACH_BYTE;

/** The size of the well-formed character that four bytes begin with, if it is not ASCII; otherwise zero. */
function characterSize(b: Emitter, four: Value): Value {
  const fits = (mask: number, bits: number, from: number, to: number): Value =>
    b.op("and", b.op("eq", b.op("and", four, mask), bits), b.op("lt", b.op("sub", four, from), to - from));
  const isSurrogate = b.op("eq", b.op("shr", 21, four), 0xeda00000 >>> 21);
  const sizes = [
    b.times(fits(0xe0c00000, 0xc0800000, 0xc2000000, 0xe0000000), 2),
    b.times(b.op("gt", fits(0xf0c0c000, 0xe0808000, 0xe0a00000, 0xf0000000), isSurrogate), 3),
    b.times(fits(0xf8c0c0c0, 0xf0808080, 0xf0900000, 0xf4900000), 4),
  ];
  return sizes.reduce((any, size) => b.op("or", any, size));
}

export function requireUtf8(b: Emitter, text: Slice, failure: Failure): void {
  b.shared({ name: "check_utf8", key: failure.data, fallible: true, data: [text] }, (b, [datum]) => {
    const slice = sliceOf(b, datum);
    const offset = b.variable(0);
    const stepOver = (chunk: Value): Value => {
      const four = b.op("shr", 224, chunk);
      const size = b.choose(
        b.op("shr", 31, four),
        () => characterSize(b, four),
        () => 1,
      );
      b.guard(size, failure);
      return size;
    };
    b.while(
      () => b.op("lt", b.get(offset), slice.length),
      () => {
        const chunk = chunkAt(b, slice, b.get(offset));
        const step = b.choose(
          b.op("and", chunk, HIGH_BITS),
          () => stepOver(chunk),
          () => 32,
        );
        b.set(offset, b.add(b.get(offset), step));
      },
    );
  });
}

/** Counts the bytes that are not of the form 10xxxxxx. */
export function countCharacters(b: Emitter, text: Slice): Value {
  const [count] = b.shared({ name: "count_characters", results: 1, data: [text] }, (b, [datum]) => {
    const slice = sliceOf(b, datum);
    const [offset, total] = [b.variable(0), b.variable(slice.length)];
    b.while(
      () => b.op("lt", b.get(offset), slice.length),
      () => {
        const chunk = chunkAt(b, slice, b.get(offset));
        const marks = b.op("and", b.op("and", chunk, b.op("not", b.op("shl", 1, chunk))), HIGH_BITS);
        // The multiplication adds up every byte in the highest.
        const continuations = b.op("shr", 248, b.op("mul", b.op("shr", 7, marks), EACH_BYTE));
        b.set(total, b.op("sub", b.get(total), continuations));
        b.set(offset, b.add(b.get(offset), 32));
      },
    );
    return [b.get(total)];
  });
  return b.asLength(count);
}
