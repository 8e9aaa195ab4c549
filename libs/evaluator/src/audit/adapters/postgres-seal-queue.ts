import { Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { Logger } from '#skeleton/runtime';
import { AuditKeys } from '../application/audit-keys.js';
import { SealQueue } from '../application/ports.js';
import { digestOf, type Leaf } from '../domain/entry.js';
import { pack, PACKED_LEAVES, unpack, type PackedLeaves } from './packed-leaves.js';

const TABLE = 'evaluator.audit_queue';
const LEAVES_A_CHECKPOINT = 2000;
const SIGNER_BYTES = 6;

const TAKE = `
  WITH taken AS (
    DELETE FROM ${TABLE} WHERE signer = $1 AND turn <= (
      SELECT max(turn) FROM (
        SELECT turn, sum(cardinality(ids)) OVER (ORDER BY turn) - cardinality(ids) AS before FROM ${TABLE} WHERE signer = $1
      ) AS counted WHERE before < ${LEAVES_A_CHECKPOINT})
    RETURNING *)
  SELECT mac, committed, ${PACKED_LEAVES} FROM taken ORDER BY turn`;

/**
 * The SQL that queues leaves along with their rows. It takes `valuesOf` from the parameter `first` on. `added` is a
 * relation whose one row has the `ids` that went in: they may be fewer, since a repeated key leaves its row out.
 */
export function queueing(first: number, added: string): string {
  const [signer, mac, ids, hashes] = [0, 1, 2, 3].map((place) => `$${first + place}`);
  return `
    INSERT INTO ${TABLE} (signer, mac, ids, hashes, committed)
    SELECT ${signer}, ${mac}, ${ids}::uuid[], ${hashes}, CASE WHEN cardinality(ids) < cardinality(${ids}::uuid[]) THEN ids END
    FROM ${added}`;
}

/** Each row bears a MAC, or else whoever can write to the database could have a forged entry sealed. */
@Injectable()
export class PostgresSealQueue extends SealQueue {
  /** The start of the public key. A row under another key is left to a replica that has it. */
  private readonly signer: Buffer;

  constructor(
    private readonly database: Database,
    private readonly keys: AuditKeys,
    private readonly logger: Logger,
  ) {
    super();
    this.signer = Buffer.from(keys.current.publicKey, 'hex').subarray(0, SIGNER_BYTES);
  }

  valuesOf(leaves: readonly Leaf[]): unknown[] {
    return [this.signer, this.macOf(leaves), ...pack(leaves)];
  }

  async add(leaves: readonly Leaf[]): Promise<void> {
    await this.database.rows(
      `INSERT INTO ${TABLE} (signer, mac, ids, hashes) VALUES ($1, $2, $3, $4)`,
      this.valuesOf(leaves),
    );
  }

  async hasWaiting(): Promise<boolean> {
    return (await this.database.rows(`SELECT FROM ${TABLE} WHERE signer = $1 LIMIT 1`, [this.signer])).length > 0;
  }

  async take(): Promise<{ leaves: Leaf[]; hasMore: boolean }> {
    const rows = await this.database.rows<PackedLeaves & { mac: Buffer; committed: string[] | null }>(TAKE, [
      this.signer,
    ]);
    let offered = 0;
    const leaves = rows.flatMap((row) => {
      const all = unpack(row);
      offered += all.length;
      if (!row.mac.equals(this.macOf(all))) {
        this.logger.error({ ids: all.map(({ id }) => id) }, 'Entries that Bylaw did not write were queued for sealing');
        return [];
      }
      const committed = row.committed && new Set(row.committed);
      return committed ? all.filter(({ id }) => committed.has(id)) : all;
    });
    return { leaves, hasMore: offered >= LEAVES_A_CHECKPOINT };
  }

  async oldest(): Promise<string | undefined> {
    return (await this.database.rows<{ id: string }>(`SELECT ids[1] AS id FROM ${TABLE} ORDER BY turn LIMIT 1`))[0]?.id;
  }

  private macOf(leaves: readonly Leaf[]): Buffer {
    return this.keys.current.mac(digestOf(leaves));
  }
}
