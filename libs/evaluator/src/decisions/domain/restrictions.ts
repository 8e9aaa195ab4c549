import {
  canonicalJson,
  checkExpression,
  guardsOf,
  hides,
  meaningOf,
  parseExpression,
  RecordReader,
  shapesOf,
  type Secret,
} from '#language';
import type { Actor, CheckedExpression, EntityProgram, Guard, JsonObject } from '#language';
import { perEntity, perVersion, type Rulebook } from '../../model/domain/rulebook.js';
import { hasAnyRole } from './actor.js';
import { recordsAt, rowsIn, type QuestionValues, type Rows } from './rows.js';
import { sentPathsOf } from './sent-paths.js';

/** A place that not everyone may see. A decision keeps these, since the model may later loosen or drop the control. */
export interface Restriction extends Secret {
  readonly roles?: readonly string[];
  /** Whether a condition on the record hides it too. */
  readonly conditional: boolean;
  /** Decisions of the first release lack it. */
  readonly hiddenWhen?: HidingCondition;
}

interface HidingCondition {
  readonly condition: string;
  readonly entity: string;
  /** The path of the rows that it is about. */
  readonly rows: readonly string[];
  /** Of the fields that it reads. */
  readonly defaults?: JsonObject;
}

interface Guarded {
  readonly guard: Guard;
  readonly rows: Rows;
  readonly secret: Secret;
}

const allGuardsOf = perVersion(({ programs }) =>
  programs.flatMap((one) => (one.kind === 'entity' ? guardsOf(one) : [])),
);

export const hasUnlogged = perVersion((book) => allGuardsOf(book).some(({ neverLogged }) => neverLogged));

function guardedIn(book: Rulebook, values: QuestionValues): Guarded[] {
  const guarded: Guarded[] = [];
  for (const rows of allGuardsOf(book).length > 0 ? rowsIn(book, values) : []) {
    for (const guard of guardsOf(rows.entity)) {
      for (const within of sentPathsOf(guard.segments, shapesOf(rows.entity).record, rows.records)) {
        const path = [...rows.path, ...within];
        const isWhole = within.length === guard.segments.length;
        guarded.push({ guard, rows, secret: isWhole ? { path, mask: guard.mask, exact: guard.exact } : { path } });
      }
    }
  }
  return guarded;
}

export function restrictionsOn(book: Rulebook, values: QuestionValues): Restriction[] {
  return guardedIn(book, values)
    .filter(({ guard }) => guard.visibleTo ?? guard.condition)
    .map(({ guard: { visibleTo: roles, condition }, rows, secret: { path, mask, exact } }) => {
      const hiddenWhen = condition && hidingConditionOf(condition.fires, rows);
      return { path, mask, exact, roles, conditional: hiddenWhen !== undefined, hiddenWhen };
    });
}

function hidingConditionOf(fires: CheckedExpression, { entity, path }: Rows): HidingCondition {
  const read = fieldsReadBy(fires);
  const defaults = Object.entries(entity.types.record.defaults ?? {}).filter(([field]) => read.includes(field));
  return {
    ...{ condition: meaningOf(fires), entity: entity.name, rows: path },
    ...(defaults.length > 0 && { defaults: Object.fromEntries(defaults) }),
  };
}

function fieldsReadBy({ reads }: CheckedExpression): string[] {
  return reads.flatMap(({ source, segments }) => (source === 'record' ? segments.slice(0, 1) : []));
}

export function lacksCondition({ conditional, hiddenWhen }: Restriction): boolean {
  return conditional && !hiddenWhen;
}

/** Supplies the conditions that the first release did not keep, from the version that it decided under. */
export function withConditions(
  earlier: readonly Restriction[],
  then: Rulebook,
  values: QuestionValues,
): readonly Restriction[] {
  if (!earlier.some(lacksCondition)) return earlier;
  const known = restrictionsOn(then, values);
  return earlier.map((one) =>
    lacksCondition(one) ? (known.find(({ path }) => isSamePath(path, one.path)) ?? one) : one,
  );
}

const isSamePath = (a: readonly string[], b: readonly string[]): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The places that `log: never` covers. */
export function unloggedIn(book: Rulebook, values: QuestionValues): Secret[] {
  const guarded = hasUnlogged(book) ? guardedIn(book, values) : [];
  return guarded.flatMap(({ guard, secret: { mask: _mask, ...secret } }) => (guard.neverLogged ? [secret] : []));
}

/** What `reader` may not see, by the model in `book` and by what was restricted when the values were recorded. */
export function secretsFrom(
  reader: Actor,
  book: Rulebook,
  values: QuestionValues,
  earlier: readonly Restriction[] = [],
): Secret[] {
  const facts = { ...values.facts, actor: reader };
  const lacks = (roles: readonly string[] | undefined): boolean => roles !== undefined && !hasAnyRole(reader, roles);
  const guarded = guardedIn(book, values);
  const present = guarded.filter(
    ({ guard: { visibleTo, condition }, rows }) =>
      lacks(visibleTo) || (condition && hides(condition.fires, rows, facts)),
  );
  const wasHidden = ({ path, conditional, hiddenWhen }: Restriction): boolean => {
    if (!conditional) return false;
    if (!hiddenWhen) return true;
    const today = guarded.find(({ secret }) => isSamePath(secret.path, path));
    const fires = today?.guard.condition?.fires;
    if (fires && canonicalJson({ ...hidingConditionOf(fires, today.rows) }) === canonicalJson({ ...hiddenWhen }))
      return false;
    const entity = book.findEntity(hiddenWhen.entity);
    const condition = entity && earlierCondition(entity, hiddenWhen.condition);
    if (!condition) return true;
    // Today's defaults must not fill what the record left out.
    const absent = {
      ...Object.fromEntries(fieldsReadBy(condition).map((field) => [field, null])),
      ...hiddenWhen.defaults,
    };
    const read = (sent: JsonObject): JsonObject => ({
      ...absent,
      ...new RecordReader().object(sent, shapesOf(entity).record),
    });
    return hides(condition, { entity, records: recordsAt(facts, hiddenWhen.rows).map(read) }, facts);
  };
  return [...present.map(({ secret }) => secret), ...earlier.filter((one) => lacks(one.roles) || wasHidden(one))];
}

const earlierConditionsOf = perEntity(() => new Map<string, CheckedExpression | undefined>());

/** Nothing, if it relied on definitions of its day, or the entity has changed so much that it lost its meaning. */
function earlierCondition(entity: EntityProgram, text: string): CheckedExpression | undefined {
  const known = earlierConditionsOf(entity);
  if (!known.has(text)) {
    const parsed = parseExpression(text);
    const scope = { fields: entity.types.record.members, facts: entity.types.context.members, warnOfUndeclared: true };
    const result = parsed.ok ? checkExpression(parsed.expression, scope, 'boolean') : undefined;
    known.set(text, result?.problems.length === 0 ? result.checked : undefined);
  }
  return known.get(text);
}
