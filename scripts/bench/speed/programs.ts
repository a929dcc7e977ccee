/** Programs that grow in one direction each. */
import type { CompileInput } from "../../../packages/compiler/src/api.ts";

type Sources = CompileInput["sources"];

const times = (count: number, make: (n: number) => string): string =>
  Array.from({ length: count }, (_, n) => make(n)).join("\n");

const account = (n: number): string => `
    state credit${n}: Map<Address, u256>
    event Paid${n}(#[indexed] to: Address, amount: u256)

    on Pay${n}(to: Address, amount: u256) -> u256 {
        verify!(credit${n}[msg.sender] >= amount + ${n}, "too little");
        credit${n}[msg.sender] -= amount;
        credit${n}[to] += amount;
        emit Paid${n}(to, amount);
        reply credit${n}[to]
    }`;

const step = (n: number): string => `
        let value${n} = totals[total % ${n + 7}] + x / ${n + 1};
        if value${n} > total { total = value${n} - total; } else { totals[x + ${n}] = total; }`;

const contract = (name: string, members: string): string => `#[contract(evm)]\nactor ${name} {${members}\n}\n`;

/** Each with its smaller size. */
export const GROWING: Readonly<Record<string, [number, (size: number) => Sources]>> = {
  files: [
    20,
    (size) =>
      Object.fromEntries(Array.from({ length: size }, (_, n) => [`c${n}.cb`, contract(`C${n}`, times(4, account))])),
  ],
  handlers: [50, (size) => ({ "main.cb": contract("Wide", times(size, account)) })],
  "steps in one function": [
    100,
    (size) => {
      const body = `let mut total = x; ${times(size, step)} reply total`;
      return { "main.cb": contract("Long", `state totals: Map<u256, u256> on Run(x: u256) -> u256 { ${body} }`) };
    },
  ],
};
