import { Injectable } from '@nestjs/common';
import { events, type AuditCheckpoint } from '#contracts';
import { Database } from '#skeleton/database';
import { Outbox } from '#skeleton/events';
import { CheckpointStore } from '../application/ports.js';
import type { Seal } from '../domain/checkpoint.js';
import { pack, PACKED_LEAVES, unpack, type PackedLeaves } from './packed-leaves.js';

const TABLE = 'evaluator.audit_checkpoints';
const MOST_CHECKPOINTS = 200;
const MOST_HASH_BYTES = 4000 * 32;

const AFTER = `
  SELECT number::float8 AS place, checkpoint, ${PACKED_LEAVES} FROM (
    SELECT *, sum(octet_length(hashes)) OVER (ORDER BY number) - octet_length(hashes) AS before
    FROM (SELECT * FROM ${TABLE} WHERE $1::bigint IS NULL OR number > $1 ORDER BY number LIMIT ${MOST_CHECKPOINTS}) AS next
  ) AS counted WHERE before < ${MOST_HASH_BYTES} ORDER BY number`;

@Injectable()
export class PostgresCheckpointStore extends CheckpointStore {
  constructor(
    private readonly database: Database,
    private readonly outbox: Outbox,
  ) {
    super();
  }

  head(): Promise<AuditCheckpoint | undefined> {
    return this.newest('true');
  }

  lastOfRetention(): Promise<AuditCheckpoint | undefined> {
    return this.newest('of_retention');
  }

  async lastPublished(): Promise<AuditCheckpoint | undefined> {
    return (await this.outbox.newest(events.auditCheckpointSigned))?.data;
  }

  async after(place?: number): Promise<(Seal & { place: number })[]> {
    const rows = await this.database.rows<PackedLeaves & { place: number; checkpoint: AuditCheckpoint }>(AFTER, [
      place,
    ]);
    return rows.map((row) => ({ place: row.place, checkpoint: row.checkpoint, leaves: unpack(row) }));
  }

  async add({ checkpoint, leaves }: Seal): Promise<void> {
    const ids = leaves.map(({ id }) => id).sort();
    await this.database.rows(
      `INSERT INTO ${TABLE} (number, of_retention, lowest_id, highest_id, checkpoint, ids, hashes)
       VALUES ($1, $2, $3, $4, $5, $6, $7)`,
      [
        checkpoint.number,
        checkpoint.retention !== undefined,
        ids[0],
        ids.at(-1),
        JSON.stringify(checkpoint),
        ...pack(leaves),
      ],
    );
  }

  async removeThrough(place: number): Promise<void> {
    await this.database.rows(`DELETE FROM ${TABLE} WHERE number <= $1`, [place]);
  }

  /** The column's number counts, so that sealing goes on after a checkpoint that was tampered with. */
  private async newest(condition: string): Promise<AuditCheckpoint | undefined> {
    const [row] = await this.database.rows<{ place: number; checkpoint: AuditCheckpoint }>(
      `SELECT number::float8 AS place, checkpoint FROM ${TABLE} WHERE ${condition} ORDER BY number DESC LIMIT 1`,
    );
    return row && { ...row.checkpoint, number: row.place };
  }
}
