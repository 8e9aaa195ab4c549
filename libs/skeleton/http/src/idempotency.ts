import { reusedKey } from '#contracts';
import { sqlMigration, type Database, type Migration } from '#skeleton/database';
import type { KeyedHash, TransactionOptions } from '#skeleton/runtime';
import type { IdempotencyKey } from './call.js';
import type { Outcome } from './endpoints.js';

const KEYS_A_STEP = 1000;

export function idempotencyMigration(schema: string): Migration {
  return sqlMigration('CreateIdempotencyKeys1797550000001', {
    up: `
      CREATE TABLE ${schema}.idempotency_keys (
        client text NOT NULL,
        key text NOT NULL,
        fingerprint text NOT NULL,
        outcome json NOT NULL,
        created_at timestamptz NOT NULL DEFAULT now(),
        PRIMARY KEY (client, key)
      );
      CREATE INDEX idempotency_keys_by_age ON ${schema}.idempotency_keys (created_at);`,
    down: `DROP TABLE ${schema}.idempotency_keys`,
  });
}

/** Keeps the first answer to each key, in the same transaction as the change that it answers for. */
export class IdempotencyStore {
  private readonly table: string;

  constructor(
    private readonly database: Database,
    private readonly hash: KeyedHash,
  ) {
    this.table = `${database.schema}.idempotency_keys`;
  }

  /** A request that fails changes nothing and uses up no key. */
  once(
    { client, key, fingerprint }: IdempotencyKey,
    work: () => Promise<Outcome>,
    options?: TransactionOptions,
  ): Promise<Outcome> {
    return this.database.transaction(async () => {
      await this.database.lock(JSON.stringify([client, key]));
      const [first] = await this.database.rows<{ fingerprint: string; outcome: Outcome }>(
        `SELECT fingerprint, outcome FROM ${this.table} WHERE client = $1 AND key = $2`,
        [client, key],
      );
      if (first && first.fingerprint !== fingerprint && first.fingerprint !== this.hash.of(fingerprint))
        throw reusedKey(key);
      if (first) return { ...first.outcome, isRepeat: true };
      const outcome = await work();
      const { status, result, storable } = outcome;
      // A plain hash of the body would let a reader of this table guess what was left out.
      const [print, kept] = storable === undefined ? [fingerprint, result] : [this.hash.of(fingerprint), storable];
      await this.database.rows(
        `INSERT INTO ${this.table} (client, key, fingerprint, outcome) VALUES ($1, $2, $3, $4)`,
        [client, key, print, JSON.stringify({ status, result: kept })],
      );
      return outcome;
    }, options);
  }

  /** Drops the answers that a person asked for, or that name them. Answers how many there were. */
  async forgetPerson(id: string): Promise<number> {
    const sql = `DELETE FROM ${this.table} WHERE lower(client) = lower($1) OR strpos(outcome::text, $2) > 0 RETURNING 1`;
    return (await this.database.rows(sql, [id, JSON.stringify(id)])).length;
  }

  /** In steps, so that no backlog is too large for the deadline of a statement. */
  async forgetOlderThan(seconds: number): Promise<void> {
    const step = `DELETE FROM ${this.table} WHERE ctid = ANY(ARRAY(
      SELECT ctid FROM ${this.table} WHERE created_at < now() - make_interval(secs => $1) LIMIT ${KEYS_A_STEP}))
      RETURNING 1`;
    while ((await this.database.rows(step, [seconds])).length === KEYS_A_STEP);
  }
}
