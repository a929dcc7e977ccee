/**
 * Writes programs that pass coins around. Each is safe by construction: every block is told which values it must use
 * up, and whether the state is still in hand. `damage` then makes small edits, most of which break a rule.
 *
 * A coin has a number of its own, and an event tells when it is made and when it ends. Every condition reads a bit of
 * the message's argument, so different messages take different paths.
 */

/** A whole number below `limit`. */
export type Draw = (limit: number) => number;

const PRELUDE = `
event Made(id: u256)
event Ended(id: u256)
linear type Coin { id: u256 }
type Purse { coin: Coin, spare: Option<Coin> }
type Either = Left(Coin) | Right(Coin, Coin) | Neither
fn mint(ids: borrow mut u256) -> Coin { ids += 1; emit Made(ids); Coin { id: ids } }
fn burn(coin: Coin) -> bool { let Coin { id } = coin; emit Ended(id); id % 2 == 0 }
fn peek(coin: borrow Coin) -> bool { coin.id % 3 == 0 }
fn pass<T>(value: T, _n: u256) -> T { value }
fn flip(bits: borrow mut u256) -> bool { bits >>= 1; bits & 1 == 1 }
fn maybe(bits: borrow mut u256) -> Option<u256> { if flip(bits) || flip(bits) { Some(1) } else { None } }
fn pay() -> bool { send(0x000000000000000000000000000000000000b0b0, 0); true }
#[contract(evm)]
actor Game {
state n: u256
state tally: u256
state slot: Option<Coin>
state pile: Vec<Coin>
state byId: Map<u256, Coin>
state keys: Vec<u256>
fn file(coin: Coin) { keys.push(coin.id); byId.insert(coin.id, coin); }
on Drain {
if let Some(coin) = slot.take() { burn(coin); }
while pile.len() > 0 { burn(pile.pop()); }
while keys.len() > 0 { burn(byId.remove(keys.pop()).unwrap()); }
}`;

type Shape = "coin" | "option" | "pair" | "vec" | "purse" | "either";
interface Value {
  name: string;
  shape: Shape;
}

interface Helper {
  name: string;
  /** It names state, or uses its loan, which may be state. */
  needsState: boolean;
  callsOut: boolean;
}

interface Scope {
  depth: number;
  /** Alive, and for an enclosing block to use up. */
  outer: Value[];
  /** How many of `outer` were declared outside the innermost loop, if `break` is allowed. */
  outsideLoop?: number;
  /** Absent inside a loop that consumes coins. */
  leave?: string;
  mayCall: boolean;
  inHelper: boolean;
}

class Writer {
  lines: string[] = [];
  helpers: Helper[] = [];
  names = 0;
  hasState = true;
  usedState = false;
  calledOut = false;
  draw: Draw;

  constructor(draw: Draw) {
    this.draw = draw;
  }

  pick = <T>(choices: readonly T[]): T => choices[this.draw(choices.length)];
  say = (...lines: string[]) => this.lines.push(...lines);
  fresh = (shape: Shape): Value => ({ name: `v${++this.names}`, shape });
  condition = () => this.pick(["flip(bits)", "flip(bits)", "flip(bits) && flip(bits)", "!flip(bits) || flip(bits)"]);

  declare(owned: Value[], shape: Shape, value: string) {
    owned.push(this.fresh(shape));
    this.say(`let mut ${owned.at(-1).name}${shape === "vec" ? ": Vec<Coin>" : ""} = ${value};`);
  }

  /** An expression that gives a coin, out of `owned` if there is one. */
  coin(owned: Value[]): string {
    const at = owned.findIndex(({ shape }) => shape === "coin");
    return at < 0 || this.draw(4) === 0 ? "mint(ids)" : owned.splice(at, 1)[0].name;
  }

  /** Arms that each use up `given` and what their heading binds. */
  branches(scope: Scope, owned: Value[], arms: [heading: string, bound: Value[]][], closing: string) {
    const given = owned.splice(0, this.draw(owned.length + 1));
    const before = this.hasState;
    let after = before;
    for (const [heading, bound] of arms) {
      this.hasState = before;
      this.say(heading);
      this.block({ ...scope, depth: scope.depth + 1, outer: [...scope.outer, ...owned] }, [...given, ...bound]);
      after &&= this.hasState;
    }
    this.say(closing);
    this.hasState = after;
  }

  /** A loop either calls out or uses the state, since its next round would do one after the other. */
  loop(scope: Scope, owned: Value[], heading: string, bound: Value[]) {
    const before = this.hasState;
    const mayCall = scope.mayCall && this.draw(3) === 0;
    const outer = [...scope.outer, ...owned];
    const exits = bound.length > 0 ? { leave: undefined, outsideLoop: undefined } : { outsideLoop: outer.length };
    this.hasState &&= !mayCall;
    this.say(heading);
    this.block({ ...scope, ...exits, depth: scope.depth + 1, outer, mayCall }, bound);
    this.say("}");
    this.hasState = before && !mayCall;
  }

  useUp(scope: Scope, owned: Value[]) {
    const { name, shape } = owned.splice(this.draw(owned.length), 1)[0];
    const [a, b, c] = [this.fresh("coin"), this.fresh("coin"), this.fresh("coin")];
    const bind = (value: Value) => `mut ${value.name}`;
    if (shape === "coin") {
      const stores = [
        `pile.push(${name});`,
        `file(${name});`,
        `if let Some(old) = replace(slot, Some(${name})) { burn(old); }`,
      ];
      const isStored = this.hasState && this.draw(2) === 0;
      this.usedState ||= isStored;
      this.say(
        this.pick(isStored ? stores : [`burn(${name});`, `verify!(${this.condition()} || true); burn(${name});`]),
      );
    } else if (shape === "pair") {
      this.say(`let (${bind(a)}, ${bind(b)}) = ${name};`);
      owned.push(a, b);
    } else if (shape === "purse") {
      const spare = this.fresh("option");
      this.say(`let Purse { coin: ${bind(a)}, spare: ${bind(spare)} } = ${name};`);
      owned.push(a, spare);
    } else if (shape === "vec") {
      this.loop(scope, owned, `for ${bind(a)} in ${name} {`, [a]);
    } else if (shape === "option") {
      this.branches(
        scope,
        owned,
        [
          [`if let Some(${bind(a)}) = ${name} {`, [a]],
          ["} else {", []],
        ],
        "}",
      );
    } else {
      const guarded: [string, Value[]] = [`match ${name} { Left(${bind(a)}) if peek(${a.name}) => {`, [a]];
      const rest: [string, Value[]][] = [
        [`}, Right(${bind(b)}, ${bind(c)}) => {`, [b, c]],
        [`}, Left(${bind(a)}) => {`, [a]],
        ["}, _ => {", []],
      ];
      this.branches(scope, owned, [guarded, ...rest], "} }");
    }
  }

  earlyExit(scope: Scope, owned: Value[]) {
    const inLoop = scope.outsideLoop !== undefined && this.draw(3) > 0;
    if (!inLoop && !scope.leave) return;
    const { hasState } = this;
    const alive = [...scope.outer.slice(inLoop ? scope.outsideLoop : 0), ...owned];
    this.say(`if ${this.condition()} {`);
    this.block({ ...scope, depth: 9, outer: [], mayCall: !inLoop && scope.mayCall }, alive);
    this.say(inLoop ? this.pick(["break;", "continue;"]) : scope.leave, "}");
    this.hasState = hasState;
  }

  callHelper(scope: Scope, owned: Value[]) {
    const fit = this.helpers.filter((it) => (this.hasState || !it.needsState) && (scope.mayCall || !it.callsOut));
    if (fit.length === 0) return;
    const { name, needsState, callsOut } = this.pick(fit);
    const lendsState = this.hasState && !scope.inHelper && this.draw(2) === 0;
    const loan = scope.inHelper && this.hasState ? "lent" : lendsState ? "tally" : "local";
    this.say(`let _ = ${name}(${this.coin(owned)}, ids, bits, ${loan});`);
    this.usedState ||= needsState || loan !== "local";
    this.calledOut ||= callsOut;
    this.hasState &&= !callsOut;
  }

  step(scope: Scope, owned: Value[]) {
    const coin = () => this.coin(owned);
    const nests = scope.depth < 3;
    this.pick([
      () => this.declare(owned, "coin", this.pick(["mint(ids)", `pass(mint(ids), 0)`])),
      () => this.declare(owned, "coin", coin()),
      () =>
        this.declare(
          owned,
          "option",
          this.draw(2) ? `Some(${coin()})` : "if flip(bits) { Some(mint(ids)) } else { None }",
        ),
      () => this.declare(owned, "pair", `(${coin()}, ${coin()})`),
      () => this.declare(owned, "vec", `[${coin()}, ${coin()}]`),
      () => this.declare(owned, "purse", `Purse { spare: Some(${coin()}), coin: ${coin()} }`),
      () => this.declare(owned, "either", this.draw(2) ? `Left(${coin()})` : `Right(${coin()}, ${coin()})`),
      () => owned.length > 0 && this.useUp(scope, owned),
      () =>
        nests &&
        this.branches(
          scope,
          owned,
          [
            [`if ${this.condition()} {`, []],
            ["} else {", []],
          ],
          "}",
        ),
      () => nests && this.loop(scope, owned, this.pick(["for _i in 0..2 {", "while flip(bits) {"]), []),
      () => nests && this.earlyExit(scope, owned),
      () => this.callHelper(scope, owned),
      () => {
        const held = [...scope.outer, ...owned].find(({ shape }) => shape === "coin");
        if (held) this.say(`burn(${held.name});`, `${held.name} = mint(ids);`);
      },
      () => {
        const isEmptyHanded = scope.inHelper && scope.leave && nests && scope.outer.length + owned.length === 0;
        if (isEmptyHanded) this.say("maybe(bits)?;");
      },
      () => {
        if (!this.hasState) return;
        this.usedState = true;
        const taken = this.draw(3) === 0;
        if (taken) this.declare(owned, "option", "slot.take()");
        else this.say(this.pick(["n += 1;", "local = self.balance;", scope.inHelper ? "lent += 1;" : "local = n;"]));
      },
      () => {
        if (!scope.mayCall) return;
        this.say(this.pick(["pay();", "if flip(bits) && pay() {}"]));
        [this.hasState, this.calledOut] = [false, true];
      },
    ])();
  }

  block(scope: Scope, given: Value[]) {
    const owned = [...given];
    for (let steps = this.draw(Math.max(1, 7 - 2 * scope.depth)); steps > 0; steps--) this.step(scope, owned);
    while (owned.length > 0) this.useUp(scope, owned);
  }

  body(heading: string, scope: Pick<Scope, "leave" | "inHelper">, given: Value[], ending: string) {
    [this.hasState, this.usedState, this.calledOut] = [true, false, false];
    this.say(`${heading} { let mut local = 0;`);
    this.block({ ...scope, depth: 0, outer: [], mayCall: true }, given);
    this.say(ending);
  }
}

export const HANDLERS = ["play0", "play1"];

/** The lines after the prelude. */
export function safeProgram(draw: Draw): string[] {
  const writer = new Writer(draw);
  for (const name of ["help0", "help1"]) {
    const given = writer.fresh("coin");
    const parameters = `mut ${given.name}: Coin, ids: borrow mut u256, bits: borrow mut u256, lent: borrow mut u256`;
    writer.body(
      `fn ${name}(${parameters}) -> Option<u256>`,
      { leave: "return None;", inHelper: true },
      [given],
      "Some(local) }",
    );
    writer.helpers.push({ name, needsState: writer.usedState, callsOut: writer.calledOut });
  }
  for (const name of HANDLERS) {
    writer.body(`on ${name}(mut ids: u256, mut bits: u256)`, { leave: "reply;", inHelper: false }, [], "}");
  }
  return writer.lines;
}

const HAZARDS = [
  "pay();",
  "n += 1;",
  "local = self.balance;",
  "lent += 1;",
  "if flip(bits) { break; }",
  "if flip(bits) { continue; }",
  "if flip(bits) { reply; }",
  "maybe(bits)?;",
  "burn(pass(mint(ids), maybe(bits)?));",
  "if let Some(kept) = slot { burn(kept); }",
  "slot = Some(mint(ids));",
  "if flip(bits) && flip(bits) { revert!(); }",
];

/** One small edit of a whole statement, or of a name or pattern in a line. The result may not be well typed. */
export function damage(lines: readonly string[], draw: Draw): string[] {
  const choose = (test: RegExp) => {
    const found = lines.flatMap((line, at) => (test.test(line) && !/^(fn|on) /.test(line) ? [at] : []));
    return found.length > 0 ? found[draw(found.length)] : undefined;
  };
  const [at, other] = [choose(/^(?!let).*;$/), choose(/;$/)];
  const [named, binding] = [choose(/(?<!mut )\bv\d+/), choose(/\(mut v\d+\)/)];
  if (at === undefined || named === undefined) return [...lines];
  const edits = [
    () => lines.toSpliced(at, 1),
    () => lines.toSpliced(at, 0, lines[at]),
    () => lines.with(at, `if flip(bits) { ${lines[at]} }`),
    () => lines.with(at, `for _j in 0..2 { ${lines[at]} }`),
    () => lines.with(at, lines[at].replace(/^burn\((\w+)\);$/, "if flip(bits) && burn($1) {}")),
    () => lines.toSpliced(at, 1).toSpliced(Math.max(1, at + draw(7) - 3), 0, lines[at]),
    () => lines.toSpliced(other, 0, HAZARDS[draw(HAZARDS.length)]),
    () => lines.toSpliced(other, 0, HAZARDS[draw(HAZARDS.length)]),
    () => lines.toSpliced(choose(/^(n |lent |local = |pile|file)/) ?? other, 0, "pay();"),
    () => lines.toSpliced((choose(/pay\(|help\d/) ?? other) + 1, 0, HAZARDS[1 + draw(3)]),
    () =>
      lines.with(
        named,
        lines[named].replace(/(?<!mut )\bv(\d+)/, (_, number) => `v${number - 1 - draw(3)}`),
      ),
    () => (binding ? lines.with(binding, lines[binding].replace(/\(mut v\d+\)/, "(_)")) : [...lines]),
  ];
  return edits[draw(edits.length)]();
}

export const sourceOf = (lines: readonly string[]) => `${PRELUDE}\n${lines.join("\n")}\n}\n`;
