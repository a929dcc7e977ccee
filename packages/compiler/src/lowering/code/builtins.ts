/** The built-ins that only read their arguments. */
import { DIVISION_BY_ZERO, type Value } from "../../ir/index.ts";
import { builtinMode } from "../../tree/builtins.ts";
import type { Expr, ExprOf } from "../../tree/expressions.ts";
import { unrefined } from "../../tree/type-structure.ts";
import { decodeAt } from "../abi/decode.ts";
import { encodeAsWords, encodePacked, encodeValues, type Extent } from "../abi/encode.ts";
import { requireRefinements } from "../abi/refinements.ts";
import { overflowing, saturating } from "../arithmetic.ts";
import { guardOwnBalance } from "../contract/lock.ts";
import { fetch, lengthOf, memberOf, sliceOf, wordOf } from "../data/access.ts";
import { bytesInMemory, claimBytes, concatenate, hashBytes } from "../data/bytes.ts";
import { own, shield } from "../data/copy.ts";
import {
  CHANGES_STORAGE,
  changeTenure,
  type Datum,
  NOTHING,
  partsDatum,
  type Slice,
  wordDatum,
} from "../data/datum.ts";
import { zeroBytes } from "../data/build.ts";
import { recordShape, shapeAs, shapeOf } from "../data/shape.ts";
import { countCharacters } from "../data/text.ts";
import type { Emitter } from "../emitter.ts";
import { asStored, contains } from "../storage/maps.ts";
import { lend } from "./calls.ts";
import { lowerChange } from "./collections.ts";
import { lower, lowerAll } from "./expressions.ts";
import { lowerRawCall, print, recoverSigner, sha256 } from "./messages.ts";
import { OUT_OF_BOUNDS } from "./places.ts";
import type { Scope } from "./scope.ts";
import { isLent } from "./usage.ts";

type Call = ExprOf<"builtin">;

const OPERATIONS = {
  saturatingAdd: "add",
  saturatingSub: "sub",
  saturatingMul: "mul",
  checkedAdd: "add",
  checkedSub: "sub",
  checkedMul: "mul",
} as const;

const outOfStorage = (b: Emitter, bytes: Datum): Slice => sliceOf(b, shield(b, bytes, CHANGES_STORAGE));

/** The pieces of a chain of `concat`s, which is joined at once. */
function piecesOf(expr: Expr, pieces: Expr[] = []): Expr[] {
  if (expr.kind !== "builtin" || expr.name !== "concat") pieces.push(expr);
  else for (const argument of expr.args) piecesOf(argument, pieces);
  return pieces;
}

/** Bytes that are made only to be hashed are not kept, and whole words need not be laid out here. */
function lowerKeccak(scope: Scope, bytes: Expr): Value {
  const { b } = scope;
  if (bytes.kind !== "builtin" || (bytes.name !== "abiEncode" && bytes.name !== "abiEncodePacked")) {
    return hashBytes(b, lend(scope, bytes, 0));
  }
  const data = lowerAll(scope, bytes.args);
  const isPadded = bytes.name === "abiEncode" || data.every(({ shape }) => shape.kind === "word" && shape.bits === 256);
  if (!isPadded) return b.op("keccak256", ...encodePacked(b, data));
  const words = data.some(({ shape }) => shape.dynamic) ? undefined : encodeAsWords(b, data);
  return words?.length ? b.hash(words) : b.op("keccak256", ...encodeValues(b, data));
}

function decode(b: Emitter, expr: Call, bytes: Datum): Datum {
  const isSeveral = unrefined(expr.type).kind === "tuple";
  const values = isSeveral ? shapeAs(shapeOf(expr.type), "record") : recordShape([shapeOf(expr.type)]);
  // What is decoded stays in these bytes, so if it may hold text they must never change.
  const source = outOfStorage(b, bytes);
  const { space, start, length } = values.dynamic && source.space === "memory" ? sliceOf(b, own(b, source)) : source;
  const inPlace = decodeAt(b, values, space, start, length);
  const decoded = values.dynamic ? inPlace : changeTenure(inPlace, "frozen", source.tenure);
  const datum = isSeveral ? decoded : fetch(b, memberOf(b, decoded, 0));
  requireRefinements(b, datum, expr.type);
  return datum;
}

function slice(scope: Scope, expr: Call, [bytes, ...bounds]: readonly Datum[]): Slice {
  const { b } = scope;
  const whole = outOfStorage(b, bytes);
  const [from, to] = bounds.map((bound) => wordOf(b, bound));
  if (!scope.omitsCheck(expr, "bounds")) {
    b.forbid(b.op("gt", to, whole.length), OUT_OF_BOUNDS);
    b.forbid(b.op("gt", from, to), OUT_OF_BOUNDS);
  }
  return { ...whole, start: b.add(whole.start, from), length: b.asLength(b.op("sub", to, from)), constant: undefined };
}

export function lowerBuiltin(scope: Scope, expr: Call): Datum {
  const { b } = scope;
  const { name } = expr;
  const shape = shapeOf(expr.type);
  if (builtinMode(name, 0) === "borrowMut") return lowerChange(scope, expr);
  if (name === "concat") return concatenate(b, shape, lowerAll(scope, piecesOf(expr)));
  if (name === "keccak256") return wordDatum(shape, lowerKeccak(scope, expr.args[0]));

  const after = scope.usage.changesAfter(expr.args);
  const args = expr.args.map((argument, index) =>
    isLent(expr, index) ? lend(scope, argument, after[index]) : shield(b, lower(scope, argument), after[index]),
  );
  b.span = expr.span;
  const words = (): Value[] => args.map((datum) => wordOf(b, datum));
  const keep = ([start, size]: Extent): Datum => claimBytes(b, shape, start, b.add(start, size));
  switch (name) {
    case "length":
      return wordDatum(shape, lengthOf(b, args[0]));
    case "characterCount":
      return wordDatum(shape, countCharacters(b, outOfStorage(b, args[0])));
    case "slice":
      return slice(scope, expr, args);
    case "zeroBytes":
      return zeroBytes(b, shape, words()[0]);
    case "contains":
      return wordDatum(shape, contains(b, asStored(args[0]), args[1]));

    case "saturatingAdd":
    case "saturatingSub":
    case "saturatingMul": {
      const [left, right] = words();
      return wordDatum(shape, saturating(b, OPERATIONS[name], left, right, shapeAs(shape, "word")));
    }
    case "checkedAdd":
    case "checkedSub":
    case "checkedMul": {
      const [[left, right], [tag, value]] = [words(), shapeAs(shape, "record").members];
      const { result, overflows } = overflowing(b, OPERATIONS[name], left, right, shapeAs(value.shape, "word"));
      const fits = b.op("iszero", overflows);
      return partsDatum(shape, [wordDatum(tag.shape, fits), wordDatum(value.shape, b.op("mul", result, fits))]);
    }
    case "addMod":
    case "mulMod": {
      const operands = words();
      b.guard(operands[2], DIVISION_BY_ZERO);
      return wordDatum(shape, b.op(name === "addMod" ? "addmod" : "mulmod", ...operands));
    }

    case "abiEncode":
      return keep(encodeValues(b, args, { at: b.heapTop() }));
    case "abiEncodePacked":
      return keep(encodePacked(b, args));
    case "abiDecode":
      return decode(b, expr, args[0]);
    case "sha256":
      return wordDatum(shape, sha256(b, bytesInMemory(b, args[0])));
    case "ecrecover":
      return wordDatum(shape, recoverSigner(b, args));

    case "balance": {
      const [account] = words();
      guardOwnBalance(b, account);
      return wordDatum(shape, b.op("balance", account));
    }
    case "hasCode":
      return wordDatum(shape, b.op("iszero", b.op("iszero", b.op("extcodesize", ...words()))));
    case "send":
    case "call":
    case "staticCall":
      return lowerRawCall(scope, expr, args);
    case "print":
      if (b.unit.options.print) print(b, args[0]);
      return NOTHING;
    default:
      throw new Error(`the built-in ${name} reached lowering`);
  }
}
