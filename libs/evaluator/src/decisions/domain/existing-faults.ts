import {
  asksForPaths,
  canonicalJson,
  contentOf,
  isAboutStates,
  itemsAtFault,
  memberContentOf,
  ownValue,
  placesReadBy,
  typeFaults,
  verdictOf,
} from '#language';
import type { CheckedRule, EntityProgram, Facts, Read } from '#language';
import type { Case } from './case.js';
import { NO_OVERRIDE, type Hit } from './hit.js';

/** With `existing_faults: warn`, a block only warns if the stored record earned it, on values that stay as they are. */
export function softened(hit: Hit, rule: CheckedRule | undefined, { entity, facts }: Case): Hit {
  const { previous, action } = facts;
  if (!entity.existingFaults || hit.outcome !== 'block' || !previous || action === 'create' || action === 'delete')
    return hit;
  const before = { ...facts, record: previous };
  const existed = rule
    ? checksData(rule) && failedAlike(rule, entity, facts, before)
    : hit.fields.every((field) => isAmong(wrongTypes(entity, field, facts), wrongTypes(entity, field, before)));
  if (!existed) return hit;
  return {
    ...hit,
    outcome: 'warn',
    override: NO_OVERRIDE,
    next: [...hit.next, ' The stored record has this fault too, so it does not stop this change.'],
  };
}

/**
 * A rule that is not asked of new records, or that reads the actor, the time or other facts, says who may do what and
 * when. It is never an old fault, and nor is a missing approval. An `fk` whose row is gone is one.
 */
function checksData(rule: CheckedRule): boolean {
  if (rule.outcome !== 'block' || asksForPaths(rule.fires)) return false;
  if (rule.origin === 'reference' && rule.onUnknown === 'skip') return true;
  const { reads } = rule.fires;
  const holdsFromTheStart = !isAboutStates(rule) && (rule.actions?.includes('create') ?? true);
  return holdsFromTheStart && reads.length > 0 && reads.every(({ source }) => source === 'record');
}

function failedAlike({ fires }: CheckedRule, entity: EntityProgram, after: Facts, before: Facts): boolean {
  if (verdictOf(fires, before) === false) return false;
  const changed = placesReadBy(fires).filter(
    (place) => place.source === 'record' && contentAt(entity, place, after) !== contentAt(entity, place, before),
  );
  if (changed.length === 0) return true;
  // Other lines may change, as long as each faulty one was there before.
  const [now, then] = [after, before].map((facts) => itemsAtFault(fires, facts, Infinity).items);
  const [item] = now ?? [];
  if (
    !now ||
    !then ||
    !item ||
    changed.some(({ segments }) => !item.within.some(({ list }) => list.segments[0] === segments[0]))
  )
    return false;
  const spelt = (items: typeof now): string[] =>
    items.map(({ because }) => canonicalJson(because.map(({ value }) => value)));
  return isAmong(spelt(now), spelt(then));
}

function contentAt({ types }: EntityProgram, { segments: [field = '', ...member] }: Read, { record }: Facts): string {
  const [value, type = { kind: 'any' } as const] = [ownValue(record, field), ownValue(types.record.members, field)];
  return member.length === 0 ? contentOf(value, type) : memberContentOf(value, type, member);
}

function wrongTypes({ types }: EntityProgram, field: string, { record }: Facts): string[] {
  const faults = typeFaults(ownValue(record, field), ownValue(types.record.members, field) ?? { kind: 'any' });
  return faults.map(({ members, value }) => canonicalJson([members, value]));
}

/** Counting repeats, so that a copy of a faulty line is a new fault. */
function isAmong(faults: readonly string[], earlier: readonly string[]): boolean {
  const left = new Map<string, number>();
  for (const fault of earlier) left.set(fault, (left.get(fault) ?? 0) + 1);
  return faults.every((fault) => (left.set(fault, (left.get(fault) ?? 0) - 1).get(fault) ?? 0) >= 0);
}
