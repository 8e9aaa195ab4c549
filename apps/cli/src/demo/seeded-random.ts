import { createHash } from 'node:crypto';

/** Random choices that are the same for the same seed, on any machine. */
export class SeededRandom {
  private draws = 0;

  constructor(private readonly seed: string) {}

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  between(low: number, high: number): number {
    return low + Math.floor(this.next() * (high - low + 1));
  }

  /** The earlier an item stands, the more often it comes up. */
  pick<Item>(items: readonly [Item, ...Item[]]): Item {
    return items[Math.floor(this.next() ** 1.6 * items.length)] ?? items[0];
  }

  private next(): number {
    return createHash('sha256').update(`${this.seed} ${this.draws++}`).digest().readUInt32BE() / 2 ** 32;
  }
}
