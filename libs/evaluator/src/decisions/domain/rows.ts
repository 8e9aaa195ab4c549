import { foldName, isJsonArray, isJsonObject, shapesOf } from '#language';
import type { EntityProgram, Facts, Json, JsonObject } from '#language';
import { perEntity, type Rulebook } from '../../model/domain/rulebook.js';

/** The values of one question. */
export interface QuestionValues {
  readonly entity: string;
  readonly facts: Facts;
}

/** The record itself, or related rows that the host sent in it or beside it. */
export interface Rows {
  readonly entity: EntityProgram;
  readonly path: readonly string[];
  readonly records: readonly JsonObject[];
}

/** By the names under which an ORM loads a relation: that of the row, or that of the `fk` itself. */
const targetsOf = perEntity(
  ({ fields }) =>
    new Map(
      fields.flatMap(({ name, reference }) =>
        reference ? [reference.fact, name].map((one) => [foldName(one), reference.entity] as const) : [],
      ),
    ),
);

export function rowsIn(book: Rulebook, { entity: name, facts }: QuestionValues): Rows[] {
  const entity = book.findEntity(name);
  const rows: Rows[] = [];

  /** `owner` has the `fk`s that name the members of `objects`. They are its records, unless they are the context. */
  const visit = (objects: readonly JsonObject[], path: readonly string[], owner?: EntityProgram): void => {
    const shape = owner && path.join() !== 'context' ? shapesOf(owner).record : undefined;
    if (owner && shape) rows.push({ entity: owner, path, records: objects });
    const isDeclared = (key: string): boolean =>
      shape?.members.has(key) === true || shape?.memberSpeltBy(key) !== undefined;
    const inner = objectsByKey(objects);
    // `{data: {...}}` holds no field of its own, so what it wraps is taken for the row.
    const isWrapped = shape && inner.size > 0 && objects.some((object) => !Object.keys(object).some(isDeclared));
    for (const [key, members] of inner) {
      const target = owner && targetsOf(owner).get(foldName(key));
      const related =
        target === undefined ? (isDeclared(key) ? undefined : book.entityCalled(key)) : book.findEntity(target);
      visit(members, [...path, key], related ?? (isWrapped ? owner : undefined));
    }
  };
  // Both versions count, or a change that meets a field's condition would reveal what the field held before.
  visit(facts.previous ? [facts.record, facts.previous] : [facts.record], ['record'], entity);
  visit([facts.context], ['context'], entity);
  return rows;
}

/** The objects at a path, which passes through lists. */
export function recordsAt({ record, previous, context }: Facts, [root, ...names]: readonly string[]): JsonObject[] {
  const start = root === 'context' ? [context] : previous ? [record, previous] : [record];
  return names.reduce((objects, name) => objectsByKey(objects).get(name) ?? [], start);
}

function objectsByKey(parents: readonly JsonObject[]): Map<string, JsonObject[]> {
  const found = new Map<string, JsonObject[]>();
  const add = (key: string, value: Json | undefined): void => {
    if (isJsonArray(value)) for (const item of value) add(key, item);
    else if (isJsonObject(value) && !found.get(key)?.push(value)) found.set(key, [value]);
  };
  for (const parent of parents) for (const key in parent) if (typeof parent[key] === 'object') add(key, parent[key]);
  return found;
}
