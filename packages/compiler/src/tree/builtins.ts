import type { PassingMode } from "./expressions.ts";

/** The operations that can't be written in C!, each with how it takes its arguments. The last mode repeats. */
const BUILTIN_MODES = {
  /** Of `Bytes`, an array, a `Vec` or a `Set`. */
  length: ["borrow"],
  /** Of a `String`: its bytes that are not of the form 10xxxxxx. */
  characterCount: ["borrow"],
  /** Two `Bytes` or two `String`s. */
  concat: ["value", "value"],
  /** `(Bytes, from, to)`; Panic 0x32 unless `from <= to <= length`. */
  slice: ["borrow", "value", "value"],
  /** `Bytes` of the given length. */
  zeroBytes: ["value"],
  push: ["borrowMut", "value"],
  /** Panic 0x31. */
  pop: ["borrowMut"],
  /** Panic 0x32. */
  swapRemove: ["borrowMut", "value"],
  /** Of a `Vec`. */
  clear: ["borrowMut"],
  /** Of a `Set`, or of a `Map` that records its keys. */
  contains: ["borrow", "value"],
  /** Each gives whether the set changed. Removal moves the last element into the gap. */
  setInsert: ["borrowMut", "value"],
  setRemove: ["borrowMut", "value"],
  /** `(map, key, value)`; reverts with `EntryExists()`. */
  mapInsert: ["borrowMut", "value"],
  /** Gives an `Option`. */
  mapRemove: ["borrowMut", "value"],
  /** `(place, value)`; gives what was there. */
  replace: ["borrowMut", "value"],

  saturatingAdd: ["value"],
  saturatingSub: ["value"],
  saturatingMul: ["value"],
  /** Each gives an `Option`. */
  checkedAdd: ["value"],
  checkedSub: ["value"],
  checkedMul: ["value"],
  /** Three `u256`; Panic 0x12 for a zero modulus. */
  addMod: ["value"],
  mulMod: ["value"],

  abiEncode: ["value"],
  /** As Solidity's, and it takes only what that takes. */
  abiEncodePacked: ["value"],
  /** `Bytes` to the expression's type, validated as calldata is. A tuple is several values. */
  abiDecode: ["borrow"],
  keccak256: ["borrow"],
  sha256: ["borrow"],
  /** `(Hash, u8, Hash, Hash)` to an `Address`, which is zero if there is no signer. */
  ecrecover: ["value"],

  /** Of an `Address`, which may be the actor's own. */
  balance: ["value"],
  hasCode: ["value"],
  /** `(to, wei)`; a revert is passed on unchanged. */
  send: ["value"],
  /** `(to, wei, data)` and `(to, data)`, each to `Result<Bytes, Bytes>`. */
  call: ["value"],
  staticCall: ["value"],
  /** Shows a `String` through Hardhat's console. It counts as no call and no effect. */
  print: ["borrow"],

  /** For the prover alone: the `Int` total of a `Map`'s values, a `Vec` or an array. */
  sum: ["borrow"],
  /** For the prover alone. */
  fresh: [],
} as const satisfies Record<string, readonly PassingMode[]>;

export type Builtin = keyof typeof BUILTIN_MODES;

export function isBuiltin(name: string): name is Builtin {
  return Object.hasOwn(BUILTIN_MODES, name);
}

export function builtinMode(name: Builtin, argumentIndex: number): PassingMode {
  const modes: readonly PassingMode[] = BUILTIN_MODES[name];
  return modes[Math.min(argumentIndex, modes.length - 1)];
}
