import { createHash } from "node:crypto";

/** One way to go on, by name: its weight, and what it makes. It gives nothing if it does not apply. */
export type Choices<T> = Record<string, readonly [weight: number, make: () => T | undefined | false]>;

/** A stream of choices that depends on its seed alone. */
export class Random {
  #seed: string;
  #blocks = 0;
  #pool = Buffer.alloc(0);
  #tastes = new Map<string, number>();
  #unnamedTastes = [0.05, 1, 1, 1, 4];

  constructor(seed: string | number) {
    this.#seed = String(seed);
  }

  bytes(count: number): Buffer {
    if (this.#pool.length < count) {
      const hash = createHash("shake128", { outputLength: count + 4096 });
      this.#pool = hash.update(`${this.#seed}/${this.#blocks++}`).digest();
    }
    const taken = this.#pool.subarray(0, count);
    this.#pool = this.#pool.subarray(count);
    return taken;
  }

  fraction = (): number => this.bytes(4).readUInt32BE() / 2 ** 32;
  below = (count: number): number => Math.floor(this.fraction() * count);
  /** Both ends are included. */
  between = (low: number, high: number): number => low + this.below(high - low + 1);
  chance = (probability: number): boolean => this.fraction() < probability;
  pick = <T>(items: readonly T[]): T => items[this.below(items.length)];
  bits = (count: number): bigint => BigInt.asUintN(count, BigInt(`0x${this.bytes(32).toString("hex")}`));

  several<T>(low: number, high: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.between(low, high) }, (_, index) => make(index));
  }

  /**
   * Each stream favours some names and all but drops others. Programs that lean on a few features reach corners that
   * an even mixture does not.
   */
  choose<T>(choices: Choices<T>): T {
    const open = Object.entries(choices)
      .map(([name, [weight, make]]) => ({ weight: weight * this.#taste(name), make }))
      .filter(({ weight }) => weight > 0);
    while (open.length > 0) {
      let mark = this.fraction() * open.reduce((total, { weight }) => total + weight, 0);
      const [{ make }] = open.splice(
        open.findIndex(({ weight }) => (mark -= weight) < 0),
        1,
      );
      const made = make();
      if (made !== undefined && made !== false) return made;
    }
    throw new Error("no choice applies");
  }

  /** From now on these are the tastes, and every other name is rare. */
  favour(tastes: Record<string, number>): void {
    this.#tastes = new Map(Object.entries(tastes));
    this.#unnamedTastes = [0.05];
  }

  #taste(name: string): number {
    if (!this.#tastes.has(name)) this.#tastes.set(name, this.pick(this.#unnamedTastes));
    return this.#tastes.get(name);
  }
}
