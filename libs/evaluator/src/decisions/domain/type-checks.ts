import { LIMITS } from '#contracts';
import { ownValue, typeFaults, type CheckedField, type EntityProgram, type TypeFault } from '#language';
import type { Case } from './case.js';
import { checkHit, type Hit, type HitItem } from './hit.js';
import { quoteOf, ROOM_IN_ITEM } from './quote.js';

export function typeCheckId(entity: EntityProgram, field: CheckedField): string {
  return `${entity.name}.${field.name}.type`;
}

export function typeHits(subject: Case): Hit[] {
  const hits: Hit[] = [];
  for (const field of fieldsToCheck(subject)) {
    const value = ownValue(subject.facts.record, field.name);
    const faults = typeFaults(value, field.valueType);
    const fault = faults[0];
    if (!fault) continue;
    const place = field.name + fault.path;
    const items = itemsOf(field.name, faults);
    hits.push(
      checkHit(subject.entity, {
        rule: typeCheckId(subject.entity, field),
        origin: 'type',
        outcome: 'block',
        message: [`${place} must be ${fault.expected}.`],
        next: [`Send ${place} as ${fault.expected}.`],
        fields: [field.name],
        because: [quoteOf({ read: { source: 'record', segments: [field.name] }, value })],
        ...(items.length > 0 && { items: items.slice(0, LIMITS.findingItems), itemCount: items.length }),
      }),
    );
  }
  return hits;
}

/** The faults that lie in lists, by item. */
function itemsOf(field: string, faults: readonly TypeFault[]): HitItem[] {
  const items = new Map<string, HitItem>();
  for (const { path, members, value, expected } of faults) {
    const item = field + path.slice(0, path.lastIndexOf(']') + 1);
    if (item === field) continue;
    const read = { source: 'record', segments: [field, ...members] } as const;
    const known = items.get(item);
    const because = [...(known?.because ?? []), quoteOf({ read, path: field + path, value }, ROOM_IN_ITEM)];
    const message = known?.message ?? [`${field}${path} must be ${expected}.`];
    items.set(item, { path: item, list: { source: 'record', segments: [field] }, because, message });
  }
  return [...items.values()];
}

function fieldsToCheck({ entity, question: { request } }: Case): readonly CheckedField[] {
  if (request.action === 'delete') return [];
  if (request.checkpoint === 'before_validate' || request.checkpoint === 'before_commit') return entity.fields;
  // A state that is not text matches no rule's `to`, so it would slip past every guard.
  return request.checkpoint === 'before_transition'
    ? entity.fields.filter(({ name }) => name === entity.stateField)
    : [];
}
