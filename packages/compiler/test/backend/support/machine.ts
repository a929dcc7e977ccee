/** Builds IR into bytecode and runs that on a real EVM. */
import { generate } from "../../../src/evm/generate.ts";
import { Builder, Fn } from "../../../src/ir/index.ts";
import { wrap } from "../../../src/ir/word.ts";
import { Chain } from "../../../src/sandbox/chain.ts";
import { hexOfWord } from "./interpreter.ts";

export const SETTINGS = { optimize: true, keepChecks: false, evmVersion: "osaka", fileIndex: () => 0 };

/** Makes a function, whose body `write` emits. */
export function define(name, params, results, write, span) {
  const builder = new Builder(new Fn(name, params, results, span));
  write(builder, builder.fn.params);
  return builder.finish();
}

export function buildModule(runtime, settings = {}) {
  const init = define("init", 0, 0, (b) => b.deploy([]));
  return generate({ runtime, init, immutables: [] }, { ...SETTINGS, ...settings });
}

export const entryOf = (fn, selector = 1, details = {}) => ({
  selector,
  fn,
  payable: false,
  minimumSize: 4,
  ...details,
});
export const hexOfWords = (words) => words.map((word) => hexOfWord(wrap(BigInt(word)))).join("");
export const calldataOf = (selector, words = []) => `0x${selector.toString(16).padStart(8, "0")}${hexOfWords(words)}`;
export const wordsOf = (hex) => (hex.slice(2).match(/.{64}/g) ?? []).map((word) => BigInt(`0x${word}`));

let sharedChain;

export async function deployModule(runtime, settings, chain) {
  chain ??= sharedChain ??= await Chain.create({ unlimitedCodeSize: true });
  const built = buildModule(runtime, settings);
  const { address, success } = await chain.deploy(built.bytecode);
  if (!success) throw new Error("the constructor failed");
  const send = (data, options) => chain.call(address, data, options);
  return { ...built, chain, address, send, run: (...words) => send(calldataOf(1, words)) };
}
