/** A small seeded generator, so that a failing seed can be run alone. */
export class Random {
  constructor(private state: number) {}

  below(count: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    const a = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
    return ((b ^ (b >>> 16)) >>> 0) % count;
  }

  chance(percent: number): boolean {
    return this.below(100) < percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}

/** How many cases a randomised test tries. CFGKAT_FUZZ multiplies it for a long run. */
export function rounds(usual: number): number {
  return usual * Number(process.env.CFGKAT_FUZZ ?? 1);
}
