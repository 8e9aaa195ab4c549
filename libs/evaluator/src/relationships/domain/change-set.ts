import { invalid, type Relationship, type RelationshipChangeSet } from '#contracts';

function byKey(relationships: readonly Relationship[]): Map<string, Relationship> {
  return new Map(relationships.map((one) => [JSON.stringify([one.from, one.relation, one.to]), one]));
}

/** Each relationship once: the last mention stands. Whether one should stay or go is never guessed. */
export function withoutRepeats(changes: RelationshipChangeSet): RelationshipChangeSet {
  const [add, remove] = [byKey(changes.add), byKey(changes.remove)];
  for (const [key, { from, relation, to }] of remove) {
    if (!add.has(key)) continue;
    const message = `${from} ${relation} ${to} is both added and removed. To change its until, just add it again.`;
    throw invalid('remove', 'CONTRADICTION', message);
  }
  return { add: [...add.values()], remove: [...remove.values()] };
}
