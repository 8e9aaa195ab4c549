import { checkExpression, guardsOf, hides, meaningOf, parseExpression, shapesOf } from '#language';
import type { Actor, CheckedExpression, EntityProgram, Guard } from '#language';
import { perEntity, perVersion, type Rulebook } from '../../model/domain/rulebook.js';
import { hasAnyRole } from './actor.js';
import type { Secret } from './conceal.js';
import { recordsAt, rowsIn, type QuestionValues, type Rows } from './rows.js';

/** A place that not everyone may see. A decision keeps these, since the model may later loosen or drop the control. */
export interface Restriction extends Secret {
  readonly roles?: readonly string[];
  /** Whether a condition on the record hides it too. */
  readonly conditional: boolean;
  /** That condition, and the rows that it is about. Decisions of the first release lack it. */
  readonly hiddenWhen?: { readonly condition: string; readonly entity: string; readonly rows: readonly string[] };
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
  if (allGuardsOf(book).length === 0) return [];
  return rowsIn(book, values).flatMap((rows) =>
    guardsOf(rows.entity).flatMap((guard) => {
      const { segments, mask, exact } = guard;
      const [field = '', ...member] = segments;
      return [field, ...misspellingsOf(field, rows)].map((key) => ({
        guard,
        rows,
        secret: { path: [...rows.path, key, ...member], mask, ...(exact && { exact }) },
      }));
    }),
  );
}

/** A secret under a mistyped key is still a secret. */
function misspellingsOf(field: string, { entity, records }: Rows): Set<string> {
  const shape = shapesOf(entity).record;
  const keys = records.flatMap((record) => (Object.hasOwn(record, field) ? [] : Object.keys(record)));
  return new Set(
    keys.filter(
      (key) => !shape.members.has(key) && !shape.memberSpeltBy(key) && shape.membersNear(key).includes(field),
    ),
  );
}

export function restrictionsOn(book: Rulebook, values: QuestionValues): Restriction[] {
  return guardedIn(book, values).flatMap(({ guard: { visibleTo: roles, condition }, rows, secret }): Restriction[] => {
    if (!condition) return roles ? [{ ...secret, roles, conditional: false }] : [];
    const hiddenWhen = { condition: meaningOf(condition.fires), entity: rows.entity.name, rows: rows.path };
    return [{ ...secret, roles, conditional: true, hiddenWhen }];
  });
}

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
    const today = guarded.find(({ secret }) => JSON.stringify(secret.path) === JSON.stringify(path))?.guard.condition;
    if (!hiddenWhen || (today && meaningOf(today.fires) === hiddenWhen.condition)) return today === undefined;
    const entity = book.findEntity(hiddenWhen.entity);
    const condition = entity && earlierCondition(entity, hiddenWhen.condition);
    return !condition || hides(condition, { entity, records: recordsAt(facts, hiddenWhen.rows) }, facts);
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
