import type { UnseenNames } from '#contracts';
import { isJsonArray, isJsonObject, ownValue, placesReadBy, printRead, touchesSecret } from '#language';
import type { EntityProgram, Facts, Json, Read, Secret } from '#language';

/** The names that an entity's written rules read, less those that a decision has been seen to carry. */
export class NameSearch {
  private readonly unseen = new Map<string, { readonly read: Read; readonly rules: Set<string> }>();
  private decisions = 0;

  constructor(private readonly entity: EntityProgram) {
    for (const { id, origin, mode, fires } of entity.rules) {
      if (origin !== 'written' || mode === 'off') continue;
      for (const { source, segments } of placesReadBy(fires)) {
        if (segments.length === 0) continue;
        const read: Read = { source: source === 'previous' ? 'record' : source, segments };
        const name = printRead(read);
        this.unseen.set(name, { read, rules: (this.unseen.get(name)?.rules ?? new Set<string>()).add(id) });
      }
    }
  }

  get isDone(): boolean {
    return this.unseen.size === 0;
  }

  /** A name in a secret place counts as carried, since even its absence is not for everyone to know. */
  add(facts: Facts, secrets: readonly Secret[]): void {
    this.decisions++;
    for (const [name, { read }] of this.unseen) {
      const root = read.source === 'record' ? [facts.record, facts.previous ?? null] : facts[read.source];
      if (carries(root, read.segments) || touchesSecret({ ...read, isShallow: true }, secrets))
        this.unseen.delete(name);
    }
  }

  result(): UnseenNames {
    const { decisions, entity } = this;
    if (decisions === 0) return [];
    return [...this.unseen].map(([name, { rules }]) => ({ entity: entity.name, name, rules: [...rules], decisions }));
  }
}

/** A key that holds null was sent, and so is spelt right. */
function carries(value: Json | undefined, [name, ...rest]: readonly string[]): boolean {
  if (name === undefined) return value !== undefined;
  if (isJsonArray(value)) return value.some((item) => carries(item, [name, ...rest]));
  return isJsonObject(value) && carries(ownValue(value, name), rest);
}
