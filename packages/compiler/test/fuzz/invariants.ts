/**
 * State with a true invariant. Only the helpers written here change it, and they lean on the invariant, so the prover
 * can remove some of their checks. The rest of the program reads it and calls them like any others.
 */
import { isSigned, map, type Shape, U256, vec } from "../generate/shapes.ts";
import { type Draft, newName, type Variable } from "./scope.ts";

export interface GuardedState {
  readonly invariant: string;
  readonly state: readonly Variable[];
  /** Each takes `parameters`, called `a`, `b` and `c`, and returns `returns`. */
  readonly helpers: readonly { parameters: Shape[]; returns?: Shape; body: string }[];
}

export function guardedState(draft: Draft): GuardedState {
  const { random, palette } = draft;
  const amount = random.pick(palette.filter((it) => it.kind === "int" && !isSigned(it)));
  const any = random.pick(palette.filter((it) => it.kind === "int"));
  const [x, y] = [newName(draft, "s"), newName(draft, "s")];
  const state = (...shapes: Shape[]) =>
    shapes.map((shape, index) => ({ name: [x, y][index], shape, mutable: false, shared: true }));
  const most = random.pick([3n, 100n, amount.high / 2n, amount.high / 2n + 1n, amount.high - 1n]);
  return random.pick<GuardedState>([
    {
      invariant: `sum(${x}.values()) ${random.pick(["==", "<="])} ${y}`,
      state: state(map(any, amount), amount),
      helpers: [
        { parameters: [any, amount], body: random.pick([`${y} += b; ${x}[a] += b;`, `${x}[a] += b; ${y} += b;`]) },
        { parameters: [any, amount], body: `if ${x}[a] >= b { ${x}[a] -= b; ${y} -= b; }` },
        { parameters: [any, any, amount], body: `if ${x}[a] >= c { ${x}[a] -= c; ${x}[b] += c; }` },
        { parameters: [any, any], returns: amount, body: `${x}[a] + ${x}[b]` },
        { parameters: [any, any], returns: amount, body: `${y} - ${x}[a] - ${x}[b]` },
      ],
    },
    {
      invariant: `${x} <= ${y}`,
      state: state(any, any),
      helpers: [
        { parameters: [any, any], body: `if a <= b { ${x} = a; ${y} = b; } else { ${x} = b; ${y} = a; }` },
        { parameters: [], body: `if ${x} < ${y} { ${x} += 1; }` },
        { parameters: [], returns: any, body: `${y} - ${x}` },
        { parameters: [any], returns: any, body: `a / (${y} - ${x} ${random.pick(["+ 1", ""])})` },
      ],
    },
    {
      invariant: `${x} <= ${most}`,
      state: state(amount),
      helpers: [
        { parameters: [amount], body: `${x} = if a < ${most} { a } else { ${most} };` },
        { parameters: [], body: `if ${x} < ${most} { ${x} += 1; }` },
        {
          parameters: [],
          returns: amount,
          body: random.pick([`${x} * 2`, `${x} + 1`, `${x} + 2`, `${most - 1n} - ${x}`]),
        },
      ],
    },
    {
      invariant: `${y} <= ${x}.len()`,
      state: state(vec(any), U256),
      helpers: [
        { parameters: [any], body: `${x}.push(a);` },
        { parameters: [], body: `if ${y} < ${x}.len() { ${random.pick([`${y} += 1;`, `${x}.pop();`])} }` },
        { parameters: [], body: `${y} = ${x}.len();` },
        {
          parameters: [],
          returns: any,
          body: `if ${y} > 0 { ${x}[${y} ${random.pick(["- 1", "- 1", ""])}] } else { 0 }`,
        },
      ],
    },
  ]);
}
