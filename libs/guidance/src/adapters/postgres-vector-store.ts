import { Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { VectorStore, type Vector } from '../application/ports.js';

const TABLE = 'evaluator.vectors';

@Injectable()
export class PostgresVectorStore extends VectorStore {
  constructor(private readonly database: Database) {
    super();
  }

  async find(model: string, hashes: readonly string[]): Promise<Map<string, Vector>> {
    const rows = await this.database.rows<{ hash: string; vector: number[] }>(
      `SELECT hash, vector FROM ${TABLE} WHERE model = $1 AND hash = ANY($2)`,
      [model, hashes],
    );
    return new Map(rows.map(({ hash, vector }) => [hash, vector]));
  }

  async save(model: string, vectors: ReadonlyMap<string, Vector>): Promise<void> {
    await this.database.rows(
      `INSERT INTO ${TABLE} (model, hash, vector)
       SELECT $1, hash, vector FROM json_to_recordset($2) AS given (hash text, vector real[]) ORDER BY hash
       ON CONFLICT DO NOTHING`,
      [model, JSON.stringify([...vectors].map(([hash, vector]) => ({ hash, vector: vector.map(Math.fround) })))],
    );
  }

  async dropAllBut(hashes: readonly string[]): Promise<void> {
    await this.database.rows(`DELETE FROM ${TABLE} WHERE created_at < now() - interval '1 day' AND hash <> ALL($1)`, [
      hashes,
    ]);
  }
}
