import { readFileSync } from "node:fs";
import { hexlify, id, MaxUint256, toBeHex, Wallet } from "ethers";
import * as fc from "fast-check";
import { build } from "../support/contracts.ts";
import { buildSolidity } from "../support/solc.ts";

export const SEED = 20_612;

export const wallets = Object.fromEntries(["alice", "bob", "carol"].map((name) => [name, new Wallet(id(name))]));
export const [alice, bob, carol] = Object.values(wallets).map((wallet) => wallet.address as `0x${string}`);

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
const built = new Map();

/** The contracts of a file in fixtures/, in C! or Solidity, built once for all tests. */
export function contractsOf(name: string) {
  if (!built.has(name)) built.set(name, name.endsWith(".sol") ? buildSolidity(fixture(name)) : build(fixture(name)));
  return built.get(name);
}

/** Numbers of every size up to 256 bits, with the powers of two and their neighbours. */
export const words = fc.oneof(
  fc.bigInt(0n, MaxUint256),
  fc.tuple(fc.bigInt(0n, MaxUint256), fc.bigInt(0n, 256n)).map(([word, shift]) => word >> shift),
  fc.tuple(fc.bigInt(0n, 256n), fc.bigInt(-1n, 1n)).map(([power, step]) => ((1n << power) + step) & MaxUint256),
);

export const bytes = fc.uint8Array({ maxLength: 70, size: "max" }).map(hexlify);
export const addresses = fc.bigInt(0n, (1n << 160n) - 1n).map((number) => toBeHex(number, 20));

/** Rich in what JSON and XML must escape. */
export const texts = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...`"\\<>&'/\n\u2028é😀`),
    ...(["binary-ascii", "binary"] as const).map((unit) => fc.string({ unit, minLength: 1, maxLength: 1 })),
  ),
  maxLength: 40,
  size: "max",
});
