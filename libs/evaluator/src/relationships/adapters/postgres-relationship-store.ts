import { Injectable } from '@nestjs/common';
import { mapPage } from '#contracts';
import type {
  Page,
  RelationshipChangeSet,
  RelationshipEvent,
  RelationshipTally,
  Resource,
  StoredRelationship,
} from '#contracts';
import { Conditions, Database, searchPage } from '#skeleton/database';
import { Clock } from '#skeleton/runtime';
import { RelationshipStore, type Authorship, type HistoryQuery, type RelationshipQuery } from '../application/ports.js';

const TABLE = 'evaluator.relationships';
const HISTORY = 'evaluator.relationship_events';
const COLUMNS = 'from_node, relation, to_node, until';

const given = (parameter: string): string => `
  SELECT * FROM json_to_recordset(${parameter}) AS given ("from" text, relation text, "to" text, until timestamptz)`;

// A row that an upsert has inserted has no xmax.
const APPLY = `
  WITH removed AS (
    DELETE FROM ${TABLE} WHERE id = ANY(ARRAY(
      SELECT (SELECT id FROM ${TABLE} WHERE (from_node, relation, to_node) = (gone."from", gone.relation, gone."to"))
      FROM (${given('$1')}) AS gone))
    RETURNING 'removed' AS change, ${COLUMNS}
  ), added AS (
    INSERT INTO ${TABLE} AS stored (${COLUMNS}) ${given('$2')}
    ON CONFLICT (from_node, relation, to_node) DO UPDATE SET until = excluded.until
    WHERE stored.until IS DISTINCT FROM excluded.until
    RETURNING CASE WHEN xmax = 0 THEN 'added' ELSE 'changed' END AS change, ${COLUMNS}
  ), recorded AS (
    INSERT INTO ${HISTORY} (author, request_id, created_at, change, ${COLUMNS})
    SELECT $3, $4, $5, * FROM (TABLE removed UNION ALL TABLE added) AS made
    RETURNING change
  )
  SELECT change, count(*)::integer AS count FROM recorded GROUP BY change`;

const LINK = `'id', id::text, 'from', from_node, 'relation', relation, 'to', to_node, 'until', evaluator.iso(until)`;

type Row<Attributes> = Attributes & { readonly id: string };

@Injectable()
export class PostgresRelationshipStore extends RelationshipStore {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {
    super();
  }

  apply(
    { add, remove }: RelationshipChangeSet,
    { by, requestId }: Authorship,
  ): Promise<Omit<RelationshipTally, 'unchanged'>> {
    return this.database.transaction(async () => {
      // Writers take turns, so they cannot deadlock, and the history is in the order in which things happened.
      await this.database.lock('relationships');
      const values = [JSON.stringify(remove), JSON.stringify(add), by, requestId, this.clock.now()];
      const rows = await this.database.rows<{ change: RelationshipEvent['change']; count: number }>(APPLY, values);
      return {
        added: 0,
        changed: 0,
        removed: 0,
        ...Object.fromEntries(rows.map(({ change, count }) => [change, count])),
      };
    });
  }

  async list({ filter, ...paging }: RelationshipQuery, now: Date): Promise<Page<Resource<StoredRelationship>>> {
    const where = matching(filter);
    if (filter.expired !== undefined) where.given(filter.expired, `coalesce(until <= ${where.bind(now)}, false) = ?`);
    const page: Page<Row<Omit<StoredRelationship, 'expired'>>> = await searchPage(this.database, {
      ...{ table: TABLE, document: `json_build_object(${LINK})`, where, paging },
      sortColumns: { from: 'from_node', relation: 'relation', to: 'to_node', until: 'until' },
    });
    return mapPage(page, ({ id, ...link }) => {
      const expired = link.until !== null && Date.parse(link.until) <= now.getTime();
      return { id, attributes: { ...link, expired } };
    });
  }

  async history({ filter, ...paging }: HistoryQuery): Promise<Page<Resource<RelationshipEvent>>> {
    const where = matching(filter)
      .given(filter.change, 'change = ?')
      .given(filter.by, 'author = ?')
      .given(filter.since && new Date(filter.since), 'created_at >= ?')
      .given(filter.until && new Date(filter.until), 'created_at < ?');
    const document = `json_build_object(${LINK},
      'change', change, 'by', author, 'requestId', request_id, 'createdAt', evaluator.iso(created_at))`;
    const search = { table: HISTORY, document, where, paging, sortColumns: { createdAt: 'id' } };
    const page: Page<Row<RelationshipEvent>> = await searchPage(this.database, search);
    return mapPage(page, ({ id, ...attributes }) => ({ id, attributes }));
  }
}

function matching({ from, relation, to }: RelationshipQuery['filter']): Conditions {
  return new Conditions().given(from, 'from_node = ?').given(relation, 'relation = ?').given(to, 'to_node = ?');
}
