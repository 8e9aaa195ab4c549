import { Injectable } from '@nestjs/common';
import { validate as isUuid } from 'uuid';
import type { Page, QueryOf, routes } from '#contracts';
import { Conditions, Database, searchPage, sqlMigration } from '#skeleton/database';
import { ReplayStore, type Ending, type Lease } from '../application/ports.js';
import type { Checkpoint, Draft, ReplayJob } from '../domain/job.js';

const TABLE = 'evaluator.replays';
const OPEN = `status IN ('pending', 'processing')`;
// Leases go by the database's clock, which all replicas share.
const LEASE_END = `now() + interval '15 seconds'`;

export const replayMigration = sqlMigration('CreateReplays1797550007000', {
  up: `
    CREATE TABLE ${TABLE} (
      id uuid PRIMARY KEY,
      status text NOT NULL,
      created_at timestamptz NOT NULL,
      updated_at timestamptz NOT NULL,
      terms json NOT NULL,
      draft json NOT NULL,
      checkpoint json NOT NULL,
      error text,
      lease uuid,
      lease_until timestamptz,
      attempts integer NOT NULL DEFAULT 0
    );
    CREATE INDEX open_replays ON ${TABLE} (created_at) WHERE ${OPEN};`,
  down: `DROP TABLE ${TABLE}`,
});

const STORED = `json_build_object('id', id, 'status', status, 'error', error, 'updatedAt', updated_at,
  'checkpoint', checkpoint, 'terms', terms)`;

type Changing = 'id' | 'status' | 'error' | 'updatedAt' | 'checkpoint';
type Stored = Pick<ReplayJob, Changing> & { readonly terms: Omit<ReplayJob, Changing> };

function jobOf({ terms, updatedAt, ...state }: Stored): ReplayJob {
  return { ...terms, ...state, updatedAt: new Date(updatedAt).toISOString() };
}

@Injectable()
export class PostgresReplayStore extends ReplayStore {
  constructor(private readonly database: Database) {
    super();
  }

  async add({ id, status, error, updatedAt, checkpoint, ...terms }: ReplayJob, draft: Draft): Promise<void> {
    await this.database.rows(`INSERT INTO ${TABLE} VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`, [
      ...[id, status, terms.createdAt, updatedAt],
      ...[terms, draft, checkpoint].map((document) => JSON.stringify(document)),
      error,
    ]);
  }

  async find(id: string): Promise<ReplayJob | undefined> {
    const stored = await this.read<Stored>(STORED, id);
    return stored && jobOf(stored);
  }

  draftOf(id: string): Promise<Draft | undefined> {
    return this.read('draft', id);
  }

  async list(query: QueryOf<typeof routes.listReplays>): Promise<Page<ReplayJob>> {
    const { items, total } = await searchPage<Stored, 'createdAt'>(this.database, {
      table: TABLE,
      document: STORED,
      where: new Conditions().given(query.filter.status, 'status = ?'),
      paging: query,
      sortColumns: { createdAt: 'created_at' },
    });
    return { items: items.map(jobOf), total };
  }

  async cancel(id: string): Promise<void> {
    if (!isUuid(id)) return;
    await this.database.rows(
      `UPDATE ${TABLE} SET status = 'cancelled', lease = NULL, updated_at = now() WHERE id = $1 AND ${OPEN}`,
      [id],
    );
  }

  async claim(): Promise<Lease | undefined> {
    const [row] = await this.database.rows<Omit<Lease, 'job'> & { stored: Stored }>(
      `UPDATE ${TABLE}
       SET status = 'processing', lease = gen_random_uuid(), lease_until = ${LEASE_END}, attempts = attempts + 1
       WHERE id = (
         SELECT id FROM ${TABLE} WHERE ${OPEN} AND (lease IS NULL OR lease_until < now())
         ORDER BY created_at LIMIT 1 FOR UPDATE SKIP LOCKED)
       RETURNING ${STORED} AS stored, lease AS token, attempts AS attempt`,
    );
    return row && { job: jobOf(row.stored), token: row.token, attempt: row.attempt };
  }

  async renew({ job, token }: Lease, checkpoint: Checkpoint): Promise<boolean> {
    const renewed = await this.database.rows(
      `UPDATE ${TABLE} SET checkpoint = $3, lease_until = ${LEASE_END}, updated_at = now()
       WHERE id = $1 AND lease = $2 RETURNING 1`,
      [job.id, token, JSON.stringify(checkpoint)],
    );
    return renewed.length > 0;
  }

  async release({ job, token }: Lease, checkpoint: Checkpoint, { status, error }: Ending): Promise<void> {
    await this.database.rows(
      `UPDATE ${TABLE} SET checkpoint = $3, status = $4, error = $5, lease = NULL, attempts = 0, updated_at = now()
       WHERE id = $1 AND lease = $2`,
      [job.id, token, JSON.stringify(checkpoint), status, error],
    );
  }

  private async read<Value>(expression: string, id: string): Promise<Value | undefined> {
    if (!isUuid(id)) return undefined;
    const sql = `SELECT ${expression} AS value FROM ${TABLE} WHERE id = $1`;
    return (await this.database.rows<{ value: Value }>(sql, [id]))[0]?.value;
  }
}
