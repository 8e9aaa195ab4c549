import { createHash } from 'node:crypto';

/** Chance that is the same for the same seed, on any machine. */
export class Dice {
  private throws = 0;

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
    return createHash('sha256').update(`${this.seed} ${this.throws++}`).digest().readUInt32BE() / 2 ** 32;
  }
}
