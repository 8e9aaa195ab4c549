import { randomUUID } from 'node:crypto';
import { announcing } from '#skeleton/events';
import { fromJsonLines } from '#skeleton/database';
import { queueing } from '../../audit/adapters/postgres-seal-queue.js';
import { leafOf, sha256Of, type Leaf } from '../../audit/domain/entry.js';
import { answerOf } from '../../decisions/domain/decision.js';
import type { NewDecision, RequestKey } from '../application/ports.js';
import { eventColumnOf } from './decision-events.js';
import { entryOf, rowOf, type SealedRow } from './decision-row.js';

/** Half of a SHA-256 fits a uuid, and is still far too much to collide. */
export const halfOf = (hash: string): string => hash.slice(0, 32);

export function keyDigestOf({ client, key }: RequestKey): string {
  return halfOf(sha256Of(`${Buffer.byteLength(client)}:${client}${key}`));
}

/** Each column with its type, in the order of `columnsOf`. */
const COLUMNS = Object.entries({
  id: 'uuid',
  created_at: 'timestamptz',
  client: 'text',
  entity: 'text',
  actor: 'text',
  record_id: 'text',
  key: 'uuid',
  fingerprint: 'uuid',
  logged: 'boolean',
  semantic_version: 'integer',
  checkpoint: 'text',
  action: 'text',
  form: 'text',
  outcome: 'text',
  overridden: 'boolean',
  refused: 'boolean',
  salt: 'uuid',
  trace: 'json',
});

function columnsOf(row: SealedRow, { key, logged, trace }: NewDecision): unknown[] {
  const { id, createdAt, client, entity, actor, recordId } = row;
  const [digest, fingerprint] = key ? [keyDigestOf(key), halfOf(key.fingerprint)] : [];
  // An answer that is only kept for its key says whose it is, so that an erasure finds it.
  if (!logged) return [id, createdAt, client, entity, actor, recordId, digest, fingerprint, logged];
  const { semanticVersion, checkpoint, action, form, outcome, overridden, refused, salt, rules } = row;
  // prettier-ignore
  return [
    id, createdAt, client, entity, actor, recordId, digest, fingerprint, logged,
    semanticVersion, checkpoint, action, form, outcome, overridden, refused, salt, trace, rules,
  ];
}

const RULES = `columns -> ${COLUMNS.length}`;
const IS_LOGGED = `(columns -> ${COLUMNS.findIndex(([name]) => name === 'logged')})::boolean`;

/** The rows, the ids for their events and the hashes for their seal, in one statement and with no lock in common. */
const statement = (onConflict: string): string => `
  WITH added AS (
    INSERT INTO evaluator.decisions (${COLUMNS.map(([name]) => name).join()}, rules, decision, answer, input, event)
    SELECT ${COLUMNS.map(([name, type], place) => `(columns ->> ${place})::${type} AS ${name}`).join()},
      CASE WHEN jsonb_typeof(${RULES}) = 'array' THEN ARRAY(SELECT jsonb_array_elements_text(${RULES})) END,
      CASE WHEN ${IS_LOGGED} THEN document::json END, CASE WHEN NOT ${IS_LOGGED} THEN document::json END,
      CASE WHEN ${IS_LOGGED} THEN input::json END, nullif(event, '')::json
    FROM ROWS FROM (jsonb_array_elements($1), ${fromJsonLines('$2')}, ${fromJsonLines('$3')}, ${fromJsonLines('$4')})
      AS new (columns, document, input, event)
    ${onConflict} RETURNING id, created_at, logged
  ),
  entered AS (SELECT array_agg(id ORDER BY id) AS ids, min(created_at) AS time FROM added WHERE logged HAVING count(*) > 0),
  announced AS (${announcing('evaluator', 'SELECT ids, time FROM entered')}),
  queued AS (${queueing(5, 'entered')})
  SELECT string_agg(id::text, ',') AS ids FROM added`;

const APPEND = statement('');
// Rows go in by key, so that two replicas that hold the same keys wait for each other in one order.
const APPEND_UNLESS_TAKEN = statement('ORDER BY key ON CONFLICT (key) WHERE key IS NOT NULL DO NOTHING');

/** The statement that adds decisions. The values of the seal's queue for `leaves` follow its own. */
export function insertOf(decisions: readonly NewDecision[]): { sql: string; values: unknown[]; leaves: Leaf[] } {
  const [columns, leaves]: [unknown[][], Leaf[]] = [[], []];
  const [documents, inputs, events]: [string[], string[], string[]] = [[], [], []];
  for (const one of decisions) {
    const row = rowOf(one.decision, randomUUID());
    columns.push(columnsOf(row, one));
    documents.push(one.logged ? row.decision : JSON.stringify(answerOf(one.decision)));
    inputs.push((one.logged && row.input) || '');
    events.push(one.logged ? eventColumnOf(one.decision) : '');
    if (one.logged) leaves.push(leafOf(entryOf(row)));
  }
  const sql = decisions.some(({ key }) => key) ? APPEND_UNLESS_TAKEN : APPEND;
  return {
    sql,
    values: [JSON.stringify(columns), ...[documents, inputs, events].map((lines) => lines.join('\n'))],
    leaves,
  };
}
