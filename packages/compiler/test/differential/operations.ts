/** Every operation on integers, of `a` and `b` of type `T` and `n: u256`, in C! and as a Solidity body. */
import { int, type Shape } from "../generate/shapes.ts";

const direct = (text: string) => ({ cbang: text, solidity: `return ${text};` });
const compared = (operator: string) => ({
  cbang: `if a ${operator} b { 1 } else { 0 }`,
  solidity: `return a ${operator} b ? T(1) : T(0);`,
});

export function operationsOn(shape: Shape): { cbang: string; solidity: string }[] {
  const signed = shape.low < 0n;
  const wrapping = { add: "+", sub: "-", mul: "*" };
  const overflowsUp = { add: "b > 0", sub: "b < 0", mul: "(a < 0) == (b < 0)" };
  const attempt = (index: number, otherwise: string) =>
    `try this.op${index}(a, b, n) returns (T c) { return c; } catch { return ${otherwise}; }`;
  return [
    ...["a + b", "a - b", "a * b", "a / b", "a % b", "a ** n", "a << n", "a >> n", "a & b", "a | b", "a ^ b", "~a"].map(
      direct,
    ),
    ...["a * 3", "a / 4", "a % 8", "a ** 2", "a ** 3", "a + 1", "100 - a", "a >> 3", "a << 7"].map(direct),
    ...(signed ? ["-a", "a * -1", "a / -1", "a / -4", "a % -3", "a - -128"].map(direct) : []),
    ...["<", "<=", "==", ">"].map(compared),
    ...[2, 10, ...(signed ? [-2] : [])].map((base) => ({
      cbang: `(${base} as T) ** n`,
      solidity: `return T(${base}) ** n;`,
    })),
    ...Object.entries(wrapping).flatMap(([name, operator], index) => [
      { cbang: `a.wrapping_${name}(b)`, solidity: `unchecked { return a ${operator} b; }` },
      { cbang: `a.checked_${name}(b).unwrap_or(77)`, solidity: attempt(index, "77") },
      {
        cbang: `a.saturating_${name}(b)`,
        solidity: attempt(index, `${overflowsUp[name]} ? type(T).max : type(T).min`),
      },
    ]),
    { cbang: "n.truncate::<T>()", solidity: `return T(${signed ? "int256(n)" : "n"});` },
    {
      cbang: "n as T",
      solidity: `if (n > ${shape.high}) return op0(type(T).max, 1, n); return T(${signed ? "int256(n)" : "n"});`,
    },
  ];
}

/** On each side of every point where the code for an operation may change. */
export const WIDTHS = [8, 16, 128, 136, 248, 256].flatMap((bits) => [int(bits), int(bits, true)]);

export const withType = (text: string, name: string) => text.replaceAll(/\bT\b/g, name);
