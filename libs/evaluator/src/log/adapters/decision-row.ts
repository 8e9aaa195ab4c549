// How a decision lies in its row. What the log is filtered by stands in columns, the record and its facts in `input`,
// and all other members in `decision`, so nothing is stored twice and a new member needs no change here.
// In a row of the released layout, `decision` holds everything and `input` is null.
import type { DecisionOutcome } from '#contracts';
import type { Database } from '#skeleton/database';
import type { StoredEntry } from '../../audit/application/ports.js';
import { isOverridden, verdictOn, type Decision } from '../../decisions/domain/decision.js';
import { readInOrder, type RowShape } from './sized-rows.js';

export interface DecisionRow {
  readonly id: string;
  readonly createdAt: string;
  readonly client: string;
  readonly semanticVersion: number;
  readonly entity: string;
  readonly checkpoint: Decision['request']['checkpoint'];
  readonly action: string;
  readonly form: string | null;
  readonly actor: string;
  readonly recordId: string | null;
  /** JSON text, as is `input`. */
  readonly decision: string;
  readonly input?: string | null;
}

/** With all that is sealed. */
export interface SealedRow extends DecisionRow {
  readonly outcome: DecisionOutcome;
  readonly overridden: boolean;
  readonly refused: boolean;
  readonly rules: readonly string[] | null;
  readonly salt: string;
  readonly replaces: readonly string[] | null;
}

export const TABLE = 'evaluator.decisions';
export const LOGGED = `${TABLE} WHERE logged`;

/** The SQL of a `DecisionRow`, but for its documents. */
export const DECISION_COLUMNS = `id, evaluator.iso(created_at) AS "createdAt", client, semantic_version AS "semanticVersion",
  entity, checkpoint, action, form, actor, record_id AS "recordId"`;

const SEALED_ROW: RowShape = {
  table: TABLE,
  where: 'logged',
  columns: `${DECISION_COLUMNS}, outcome, overridden, refused, to_json(rules) AS rules, salt, replaces`,
  documents: ['decision', 'input'],
};

export function readDecisionRows(database: Database, ids: readonly string[]): AsyncIterable<SealedRow | undefined> {
  return readInOrder(database, SEALED_ROW, ids);
}

const unlessEmpty = <List extends readonly unknown[]>(list: List): List | undefined =>
  list.length > 0 ? list : undefined;

export function rowOf(decision: Decision, salt: string): SealedRow {
  const { id, now, client, semanticVersion, request, actor, hits } = decision;
  const { entity, checkpoint, action, form, recordId, record, previous, context, ...asked } = request;
  // Overwriting the members of a copy costs less than leaving them out of it.
  const rest = {
    ...decision,
    id: undefined,
    now: undefined,
    client: undefined,
    semanticVersion: undefined,
    request: asked,
    actor: { ...actor, id: undefined },
    hits: unlessEmpty(hits),
    patches: unlessEmpty(decision.patches),
    restrictions: unlessEmpty(decision.restrictions),
    hiddenFromActor: unlessEmpty(decision.hiddenFromActor),
    transition: decision.transition ?? undefined,
  };
  return {
    id,
    createdAt: now,
    client,
    semanticVersion,
    entity,
    checkpoint,
    action,
    form: form ?? null,
    actor: actor.id,
    recordId: recordId ?? null,
    outcome: verdictOn(decision).outcome,
    overridden: isOverridden(decision),
    refused: decision.refusal !== undefined,
    rules: unlessEmpty(hits)?.map(({ rule }) => rule) ?? null,
    salt,
    replaces: null,
    decision: JSON.stringify(rest),
    input: JSON.stringify({ record, previous, context }),
  };
}

/** It fills in objects that start alike, since a replay does this for every decision, and V8 is quickest at one shape. */
export function decisionOf(row: DecisionRow): Decision {
  const stored = JSON.parse(row.decision) as Decision;
  if (row.input === null) return stored;
  const { id, createdAt: now, client, semanticVersion, entity, checkpoint, action } = row;
  const { record, previous, context } = JSON.parse(row.input ?? '{}') as Decision['request'];
  const [form, recordId] = [row.form ?? undefined, row.recordId ?? undefined];
  const request = Object.assign(
    { entity, checkpoint, action, form, recordId, record, previous, context },
    stored.request,
  );
  const actor = Object.assign({ id: row.actor, roles: [] }, stored.actor);
  // prettier-ignore
  const decision = { id, now, client, semanticVersion, hits: [], patches: [], restrictions: [], hiddenFromActor: [], transition: null };
  return Object.assign(decision, stored, { request, actor });
}

/** The hashes of all past decisions depend on the members of this summary, which are in alphabetical order. */
export function entryOf(row: SealedRow): StoredEntry {
  const { createdAt, client, semanticVersion, entity, checkpoint, action, form, actor, recordId } = row;
  const { outcome, overridden, refused, rules } = row;
  return {
    id: row.id,
    kind: 'decision',
    salt: row.salt,
    replaces: row.replaces ?? undefined,
    // prettier-ignore
    summary: { action, actor, checkpoint, client, createdAt, entity, form, outcome, overridden, recordId, refused, rules, semanticVersion },
    details: `{"decision":${row.decision},"input":${row.input ?? 'null'}}`,
    decision: () => decisionOf(row),
  };
}

export function sizeOf({ decision, input }: DecisionRow): number {
  return decision.length + (input?.length ?? 0);
}
