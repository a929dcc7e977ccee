/** The addresses that have a meaning of their own while a test runs. */

/** std/test.cb sends its messages here. */
export const RUNNER = 0xcba7e570n;

/** Hardhat's console, where `print!` sends its text: "console.log" in ASCII. */
export const CONSOLE = 0x636f6e736f6c652e6c6f67n;

/** The precompiles lie between 1 and this. */
export const LAST_PRECOMPILE = 0x100n;

export function addressText(address: bigint): `0x${string}` {
  return `0x${address.toString(16).padStart(40, "0")}`;
}
