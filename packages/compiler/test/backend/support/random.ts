const BOUNDARIES = [7, 8, 16, 64, 127, 128, 160, 255, 256].map((bits) => 1n << BigInt(bits));

/** A small seeded generator (mulberry32). */
export class Random {
  constructor(seed) {
    this.state = Math.imul(seed, 0x9e3779b1);
  }

  below(limit) {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * limit);
  }

  chance = (percent) => this.below(100) < percent;
  pick = (items) => items[this.below(items.length)];
  list = (length, make) => Array.from({ length }, (_, i) => make(i));

  /** Mostly small, so that words are often equal, and otherwise near where arithmetic changes its behaviour. */
  word() {
    if (this.chance(65)) return BigInt(this.below(this.pick([3, 5, 40, 300])));
    const near = this.pick(BOUNDARIES) + BigInt(this.below(5) - 2);
    return BigInt.asUintN(256, this.chance(25) ? -near : near);
  }
}
