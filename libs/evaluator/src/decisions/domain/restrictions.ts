import { isJsonArray, isJsonObject, verdictOf } from '#language';
import type { Actor, CheckedField, CheckedRule, EntityProgram, Facts, Json, JsonObject } from '#language';
import { perEntity, type Rulebook } from '../../model/domain/rulebook.js';
import { hasAnyRole } from './actor.js';
import type { Secret } from './conceal.js';

/** A place that not everyone may see. A decision keeps these, since the model may later drop or rename the field. */
export interface Restriction extends Secret {
  readonly roles?: readonly string[];
  /** Whether a condition on the record hides it too. */
  readonly conditional: boolean;
}

/** The values of one question. */
export interface QuestionValues {
  readonly entity: string;
  readonly facts: Facts;
}

interface GuardedField {
  readonly field: CheckedField;
  readonly hiders: readonly CheckedRule[];
}

/** A record, or rows that the host passed beside it. */
interface Rows {
  readonly entity: EntityProgram;
  readonly path: readonly string[];
  readonly records: readonly JsonObject[];
}

const guardedFieldsOf = perEntity(({ fields, rules }): GuardedField[] =>
  fields
    .filter(({ hiddenBy }) => hiddenBy.length > 0)
    .map((field) => ({ field, hiders: rules.filter(({ key }) => field.hiddenBy.includes(key)) })),
);

const targetsOf = perEntity(
  ({ fields }) => new Map(fields.flatMap(({ reference }) => (reference ? [[reference.fact, reference.entity]] : []))),
);

const guardsAnyField = (entity: EntityProgram | undefined): boolean =>
  entity !== undefined && guardedFieldsOf(entity).length > 0;

export function restrictionsOn(book: Rulebook, values: QuestionValues): Restriction[] {
  if (Object.keys(values.facts.context).length === 0 && !guardsAnyField(book.findEntity(values.entity))) return [];
  return rowsIn(book, values).flatMap(({ entity, path }) =>
    guardedFieldsOf(entity).map(({ field, hiders }) => ({
      path: [...path, field.name],
      mask: field.mask,
      roles: field.visibleTo,
      conditional: hiders.some(({ origin }) => origin !== 'visible_to'),
    })),
  );
}

/** What `reader` may not see, by the model in `book` and by what was restricted when the values were recorded. */
export function secretsFrom(
  reader: Actor,
  book: Rulebook,
  values: QuestionValues,
  earlier: readonly Restriction[] = [],
): Secret[] {
  const present = rowsIn(book, values).flatMap(({ entity, path, records }) =>
    guardedFieldsOf(entity).flatMap(({ field, hiders }) => {
      const hides = (record: JsonObject): boolean =>
        hiders.some(({ fires }) => verdictOf(fires, { ...values.facts, record, actor: reader }) !== false);
      return records.some(hides) ? [{ path: [...path, field.name], mask: field.mask }] : [];
    }),
  );
  if (earlier.length === 0) return present;

  const conditions = restrictionsOn(book, values).filter(({ conditional }) => conditional);
  const stillJudged = new Set(conditions.map(({ path }) => JSON.stringify(path)));
  const past = earlier.filter(
    ({ path, roles, conditional }) =>
      (roles !== undefined && !hasAnyRole(reader, roles)) || (conditional && !stillJudged.has(JSON.stringify(path))),
  );
  return [...present, ...past];
}

function rowsIn(book: Rulebook, { entity: name, facts }: QuestionValues): Rows[] {
  const entity = book.findEntity(name);
  const related = rowsUnder(book, entity, [facts.context], ['context']);
  // Both versions count, or a change that meets a field's condition would reveal what the field held before.
  const records = facts.previous ? [facts.record, facts.previous] : [facts.record];
  return entity ? [{ entity, path: ['record'], records }, ...related] : related;
}

/** A member is a row of an entity if an `fk` says so, or if it bears that entity's name. */
function rowsUnder(
  book: Rulebook,
  owner: EntityProgram | undefined,
  parents: readonly JsonObject[],
  path: readonly string[],
): Rows[] {
  const names = new Set(parents.flatMap((parent) => Object.keys(parent)));
  return [...names].flatMap((name) => {
    const entity = book.findEntity((owner && targetsOf(owner).get(name)) ?? name);
    if (!entity) return [];
    const records = parents.flatMap((parent) => (Object.hasOwn(parent, name) ? objectsIn(parent[name]) : []));
    return [{ entity, path: [...path, name], records }, ...rowsUnder(book, entity, records, [...path, name])];
  });
}

function objectsIn(value: Json | undefined): JsonObject[] {
  return (isJsonArray(value) ? value : [value]).filter(isJsonObject);
}
