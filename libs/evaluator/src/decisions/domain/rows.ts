import { foldName, isJsonArray, isJsonObject, shapesOf } from '#language';
import type { EntityProgram, Facts, Json, JsonObject } from '#language';
import { perEntity, type Rulebook } from '../../model/domain/rulebook.js';
import { isEnvelope } from './envelopes.js';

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

type Targets = ReadonlyMap<string, string>;

/** The entities behind the `fk`s, by the names under which an ORM loads them: `manager_id`, `manager`, or its `as`. */
const targetsOf = perEntity(({ fields }): Targets => {
  const references = fields.flatMap(({ name, reference }) =>
    reference ? [{ name: foldName(name), ...reference }] : [],
  );
  return new Map([
    ...references.map(({ name, entity }) => [name.replace(/id$/, ''), entity] as const),
    ...references.flatMap(({ name, fact, entity }) => [[foldName(fact), entity] as const, [name, entity] as const]),
  ]);
});

export function rowsIn(book: Rulebook, { entity: name, facts }: QuestionValues): Rows[] {
  const entity = book.findEntity(name);
  const rows: Rows[] = [];

  /** `objects` are rows of `owner`, if there is one. `targets` are those of the nearest row that they lie in. */
  const visit = (
    objects: readonly JsonObject[],
    path: readonly string[],
    targets?: Targets,
    owner?: EntityProgram,
  ): void => {
    const shape = owner && shapesOf(owner).record;
    if (owner) rows.push({ entity: owner, path, records: objects });
    const isDeclared = (key: string): boolean =>
      shape?.members.has(key) === true || shape?.memberSpeltBy(key) !== undefined;
    const inner = objectsByKey(objects);
    // `{data: {...}}` holds no field of its own, so what it wraps is taken for the row.
    const isWrapped = shape && inner.size > 0 && objects.some((object) => !Object.keys(object).some(isDeclared));
    for (const [key, members] of inner) {
      const target = targets?.get(foldName(key));
      const related =
        target === undefined ? (isDeclared(key) ? undefined : book.entityCalled(key)) : book.findEntity(target);
      const row = related ?? (isWrapped || (isEnvelope(key) && !isDeclared(key)) ? owner : undefined);
      visit(members, [...path, key], row ? targetsOf(row) : isDeclared(key) ? undefined : targets, row);
    }
  };
  const targets = entity && targetsOf(entity);
  // Both versions count, or a change that meets a field's condition would reveal what the field held before.
  visit(facts.previous ? [facts.record, facts.previous] : [facts.record], ['record'], targets, entity);
  visit([facts.context], ['context'], targets);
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
