/** `==`. Small values are compared word by word, and others by the hashes of their encodings, which are unique. */
import type { Value } from "../../ir/index.ts";
import { encodeValues } from "../abi/encode.ts";
import { type Emitter, isConstant } from "../emitter.ts";
import { fetch, lengthOf, membersOf, sliceOf, wordOf } from "./access.ts";
import { chunkAt, constantBytesOf, hashBytes, wordsOfBytes } from "./bytes.ts";
import type { Datum } from "./datum.ts";

function sameHash(b: Emitter, left: Datum, right: Datum): Value {
  const { shape } = left;
  return b.shared({ name: "equal", results: 1, data: [left, right] }, (b, pair) => {
    const hashOf = (datum: Datum): Value =>
      shape.kind === "bytes" ? hashBytes(b, datum) : b.op("keccak256", ...encodeValues(b, [datum]));
    const compare = (): Value => b.op("eq", ...pair.map(hashOf));
    if (shape.kind !== "bytes" && shape.kind !== "vec") return [compare()];
    return [b.choose(b.op("eq", ...pair.map((list) => lengthOf(b, list))), compare, () => 0)];
  })[0];
}

/** Where `known` is empty or a short literal, no hash is needed. */
function matchesKnown(b: Emitter, datum: Datum, known: Datum): Value | undefined {
  if (known.form === "slice" && isConstant(known.length, 0n)) return b.op("iszero", lengthOf(b, datum));
  const constant = constantBytesOf(known);
  if (constant === undefined || constant.length >= 32) return undefined;
  const [word] = wordsOfBytes(constant);
  if (datum.form === "stored") return b.op("eq", b.op("sload", datum.slot), word | BigInt(2 * constant.length));
  const slice = sliceOf(b, datum);
  const head = chunkAt(b, { ...slice, length: b.value(constant.length) }, 0);
  return b.op("and", b.op("eq", slice.length, constant.length), b.op("eq", head, word));
}

export function areEqual(b: Emitter, first: Datum, second: Datum): Value {
  const { shape } = first;
  if (shape.words === 0) return b.value(1);
  if (shape.kind === "word") return b.op("eq", wordOf(b, first), wordOf(b, second));
  if (shape.kind === "record" && (shape.small || first.form === "parts" || second.form === "parts")) {
    const others = membersOf(b, second);
    const tests = membersOf(b, first).map((part, index) => areEqual(b, part, others[index]));
    return tests.reduce((all, test) => b.op("and", all, test));
  }
  const [left, right] = [fetch(b, first), fetch(b, second)];
  return matchesKnown(b, left, right) ?? matchesKnown(b, right, left) ?? sameHash(b, left, right);
}
