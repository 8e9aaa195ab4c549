import { createHash } from 'node:crypto';

/** Choices that the same seed repeats. */
export class Random {
  private drawn = 0;

  constructor(private readonly seed: string) {}

  /** From `least` up to, and without, `most`. */
  between(least: number, most: number): number {
    const share = createHash('sha256').update(`${this.seed} ${this.drawn++}`).digest().readUInt32BE() / 2 ** 32;
    return least + Math.floor(share * (most - least));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length)];
  }

  /** Every item once in a random order, and so on for ever. */
  *rounds<Item>(items: readonly Item[]): Generator<Item, never> {
    for (;;) {
      const left = [...items];
      while (left.length > 0) yield left.splice(this.between(0, left.length), 1)[0];
    }
  }
}
