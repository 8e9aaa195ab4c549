import { ownValue, typeFault, type CheckedField, type EntityProgram } from '#language';
import type { Case } from './case.js';
import { NO_OVERRIDE, type Hit } from './hit.js';

export function typeCheckId(entity: EntityProgram, field: CheckedField): string {
  return `${entity.name}.${field.name}.type`;
}

export function typeHits(subject: Case): Hit[] {
  const hits: Hit[] = [];
  for (const field of fieldsToCheck(subject)) {
    const value = ownValue(subject.facts.record, field.name);
    const fault = typeFault(value, field.valueType);
    if (!fault) continue;
    const place = field.name + fault.path;
    hits.push({
      rule: typeCheckId(subject.entity, field),
      origin: 'type',
      outcome: 'block',
      message: [`${place} must be ${fault.expected}.`],
      next: [`Send ${place} as ${fault.expected}.`],
      fields: [field.name],
      because: [{ read: { source: 'record', segments: [field.name] }, value }],
      indeterminate: false,
      missing: [],
      overridden: false,
      shadow: false,
      override: NO_OVERRIDE,
    });
  }
  return hits;
}

function fieldsToCheck({ entity, question: { request } }: Case): readonly CheckedField[] {
  if (request.action === 'delete') return [];
  if (request.checkpoint === 'before_validate' || request.checkpoint === 'before_commit') return entity.fields;
  // A state that is not text matches no rule's `to`, so it would slip past every guard.
  return request.checkpoint === 'before_transition'
    ? entity.fields.filter(({ name }) => name === entity.stateField)
    : [];
}
