import type { Drift, ReconciledRecord, StoredRecord } from '#contracts';
import { conceal, explain, HIDDEN, ownValue, sameValue, touchesSecret, type Secret } from '#language';
import type { Actor, CheckedExpression, CheckedField, Denormalisation, EntityProgram, Facts } from '#language';
import { perEntity, type Rulebook } from '../../model/domain/rulebook.js';
import { derive, givesAway, isPatch, type Derivation, type Derived } from './derivation.js';
import { completed, readValues } from './request.js';
import { secretsFrom, unloggedIn } from './restrictions.js';
import { refuseExcessiveWork } from './workload.js';

/** A field whose right value follows from the record and its sources alone. */
interface Reconcilable extends Derivation, Pick<Denormalisation, 'staleToleranceSeconds' | 'reconciliation'> {
  readonly target: CheckedField;
}

/** A stamp such as `now` or `actor.id` records an occasion, so it has nothing to drift from. */
function isTimeless({ reads }: CheckedExpression): boolean {
  return reads.every(({ source }) => source === 'record' || source === 'context');
}

const reconcilablesOf = perEntity(({ fields, rules }) =>
  fields.flatMap((target): Reconcilable[] => {
    const { name: field, denormalised } = target;
    if (denormalised) return isTimeless(denormalised.source) ? [{ field, target, ...denormalised }] : [];
    return rules.flatMap(({ source, fires: when, ...rule }) => {
      const isStanding = rule.mode === 'enforce' && !(rule.form ?? rule.from ?? rule.to);
      // A copy that is taken once, at creation, is meant to stay as it was.
      const followsUpdates = rule.actions?.includes('update') ?? true;
      if (rule.field !== field || !source || !isStanding || !followsUpdates) return [];
      if (!isTimeless(source) || !isTimeless(when)) return [];
      return [{ field, target, source, when, staleToleranceSeconds: 0, reconciliation: 'refresh' }];
    });
  }),
);

const refreshesOf = perEntity(({ rules }) => rules.filter(({ source }) => source !== undefined));

export function reconcilableFields(entity: EntityProgram): string[] {
  return [...new Set(reconcilablesOf(entity).map(({ field }) => field))];
}

export interface Inspection {
  readonly book: Rulebook;
  readonly entity: EntityProgram;
  readonly reader: Actor;
  readonly now: string;
  readonly stepLimit?: number;
  /** Leaves out the patches that `log: never` covers. */
  readonly isForStorage?: boolean;
}

/** The report conceals what the reader may not see. The patches are whole, since the host has to save them. */
export function reconcile(
  { book, entity, reader, now, stepLimit, isForStorage }: Inspection,
  stored: StoredRecord,
): ReconciledRecord {
  const { recordId, record, context } = readValues(entity, stored).values;
  const facts = completed(entity, { record, previous: record, context, actor: reader, action: 'update', now });
  refuseExcessiveWork(refreshesOf(entity), facts, stepLimit);
  const values = { entity: entity.name, facts };
  const unlogged = unloggedIn(book, values);
  const secrets = [...secretsFrom(reader, book, values), ...unlogged];
  const since = stored.sourceChangedAt ?? stored.refreshedAt;
  const ageSeconds = since === undefined ? Infinity : Math.max(Date.parse(now) - Date.parse(since), 0) / 1000;

  const found = expectations(entity, facts).flatMap(([item, expected]) => {
    const value = ownValue(record, item.field) ?? null;
    if (isPatch(expected) && sameValue(value, expected.value, item.target.valueType)) return [];
    const policy = ageSeconds < item.staleToleranceSeconds ? 'tolerated' : item.reconciliation;
    const resolution: Drift['resolution'] = isPatch(expected) ? policy : 'unknown';
    return [{ expected, drift: reportOf({ field: item.field, resolution, stored: value }, expected, secrets) }];
  });
  const patches = found.flatMap(({ expected, drift }) =>
    drift.resolution === 'refresh' && isPatch(expected) && !(isForStorage && givesAway(expected, unlogged))
      ? [[expected.field, expected.value] as const]
      : [],
  );
  const drift = found.map((finding) => finding.drift);
  const flags = drift.filter(({ resolution }) => resolution === 'flag').map(({ field }) => field);
  return { recordId, drift, patches: Object.fromEntries(patches), flags };
}

/** What each field should hold. Of several rules for one field the last counts, as it does after a commit. */
function expectations(entity: EntityProgram, facts: Facts): [Reconcilable, Derived][] {
  const byField = new Map<string, [Reconcilable, Derived]>();
  const items = reconcilablesOf(entity);
  const results = derive(entity, items, facts);
  for (const item of items) {
    const { field, when } = item;
    const result = results.get(item);
    if (result?.derived) byField.set(field, [item, result.derived]);
    else if (when && result?.verdict === 'unknown' && !byField.has(field)) {
      byField.set(field, [item, { field, missing: explain(when, result.facts).missing }]);
    }
  }
  return [...byField.values()];
}

function reportOf(drift: Omit<Drift, 'missing'>, expected: Derived, secrets: readonly Secret[]): Drift {
  const read = { source: 'record', segments: [drift.field] } as const;
  const stored = touchesSecret(read, secrets) ? (conceal(drift.stored, read, secrets) ?? HIDDEN) : drift.stored;
  if (!isPatch(expected)) return { ...drift, stored, missing: expected.missing };
  return { ...drift, stored, expected: givesAway(expected, secrets) ? HIDDEN : expected.value, missing: [] };
}
