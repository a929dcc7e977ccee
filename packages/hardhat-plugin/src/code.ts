/** Compares code on a chain with the code of a build, which has zeros in the places of its immutables. */

export interface BuiltCode {
  readonly deployedBytecode: string;
  readonly immutableReferences?: Readonly<Record<string, readonly { start: number; length: number }[]>>;
  /** The immutables of no fixed size, which are ABI-encoded after the code. */
  readonly appendedImmutables?: readonly string[];
}

export type Comparison =
  | { readonly same: true; readonly immutables: Readonly<Record<string, string>> }
  | { readonly same: false; readonly firstDifference: number };

/** Every place of one immutable must hold the same value, or the code could behave as no deployment of it can. */
export function compareCode(built: BuiltCode, onChain: string): Comparison {
  const expected = Buffer.from(built.deployedBytecode.slice(2), "hex");
  const whole = Buffer.from(onChain.slice(2), "hex");
  const actual = built.appendedImmutables ? whole.subarray(0, expected.length) : whole;
  const immutables: [string, string][] = [];
  for (const [name, places] of Object.entries(built.immutableReferences ?? {})) {
    if (places.length === 0) continue;
    const value = actual.subarray(places[0].start, places[0].start + places[0].length);
    for (const { start } of places) value.copy(expected, start);
    immutables.push([name, `0x${value.toString("hex")}`]);
  }
  if (built.appendedImmutables) {
    immutables.push([
      `abi::encode(${built.appendedImmutables.join(", ")})`,
      `0x${whole.toString("hex", expected.length)}`,
    ]);
  }
  if (expected.equals(actual)) return { same: true, immutables: Object.fromEntries(immutables) };
  const firstDifference = expected.findIndex((byte, index) => byte !== actual[index]);
  return { same: false, firstDifference: firstDifference === -1 ? expected.length : firstDifference };
}
