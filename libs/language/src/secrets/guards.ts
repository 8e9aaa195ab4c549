import { verdictOf, type CheckedExpression, type Facts } from '../expression/index.js';
import type { JsonObject } from '../json.js';
import type { CheckedRule, Controlled, EntityProgram } from '../program/program.js';
import { RecordReader, shapesOf, withDefaults } from '../record/index.js';
import { foldName } from '../spelling.js';

/** A field or member that is hidden from some, or kept out of the log. */
export interface Guard extends Controlled {
  readonly segments: readonly string[];
  readonly condition: CheckedRule | undefined;
  readonly exact?: true;
}

const known = new WeakMap<EntityProgram, readonly Guard[]>();

export function guardsOf(entity: EntityProgram): readonly Guard[] {
  let guards = known.get(entity);
  if (!guards) known.set(entity, (guards = findGuards(entity)));
  return guards;
}

function findGuards({ fields, members, rules }: EntityProgram): Guard[] {
  const all = [...fields.map((field) => ({ ...field, segments: [field.name] })), ...members];
  return all
    .filter(({ hiddenBy, neverLogged }) => hiddenBy.length > 0 || neverLogged)
    .map((one) => ({
      ...one,
      condition: rules.find(({ key, origin }) => origin === 'visible_when' && one.hiddenBy.includes(key)),
      ...(fields.some(({ name }) => name !== one.name && foldName(name) === foldName(one.name)) && { exact: true }),
    }));
}

/** Whether a guard's condition hides a value in any of the records. Unknown hides it. */
export function hides(
  condition: CheckedExpression,
  { entity, records }: { readonly entity: EntityProgram; readonly records: readonly JsonObject[] },
  facts: Facts,
): boolean {
  const shape = shapesOf(entity).record;
  const read = (sent: JsonObject): JsonObject => withDefaults(new RecordReader().object(sent, shape), shape);
  return records.some((record) => verdictOf(condition, { ...facts, record: read(record) }) !== false);
}
