import type { FieldType, Json } from '#language';
import type { EntityView, FieldView } from './model.js';

const SAMPLES: Record<FieldType, Json> = {
  text: 'text',
  select: 'text',
  workflow_state: 'new',
  integer: 1,
  decimal: '19.99',
  boolean: true,
  date: '2030-01-31',
  datetime: '2030-01-31T09:00:00Z',
  fk: 'id-1',
  file: 'file-1',
  json: {},
  list: [],
};

const MOST_OPTIONAL_FIELDS = 6;

/** The body of a request for a decision. It shows the shape, and does not try to satisfy the rules. */
export function decisionRequestFor({ name, fields, workflow }: EntityView): string {
  const sampleOf = ({ type, options }: FieldView): Json =>
    options[0] ?? (type === 'workflow_state' ? workflow?.initial : undefined) ?? SAMPLES[type];
  const shown = fields.filter(({ required }, index) => required || index < MOST_OPTIONAL_FIELDS);
  const record = Object.fromEntries(shown.map((field) => [field.name, sampleOf(field)]));
  return JSON.stringify({ entity: name, action: 'create', record }, null, 2);
}
