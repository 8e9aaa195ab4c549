import { Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { ModuleStore, type WasmModule } from '../application/ports.js';

/** A few older builds of a program are kept, for a quick restore and for replicas of the previous release. */
const KEPT_PER_PROGRAM = 8;

@Injectable()
export class PostgresModuleStore extends ModuleStore {
  constructor(private readonly database: Database) {
    super();
  }

  async wasmHashes(regoHashes: readonly string[]): Promise<Map<string, string>> {
    const rows = await this.database.rows<{ rego_hash: string; wasm_hash: string }>(
      `SELECT DISTINCT ON (rego_hash) rego_hash, wasm_hash FROM registry.modules, unnest(rego_hashes) AS rego_hash
       WHERE rego_hash = ANY($1) ORDER BY rego_hash, built_at DESC`,
      [regoHashes],
    );
    return new Map(rows.map((row) => [row.rego_hash, row.wasm_hash]));
  }

  async read(wasmHash: string): Promise<Uint8Array | undefined> {
    const [row] = await this.database.rows<{ wasm: Buffer }>('SELECT wasm FROM registry.modules WHERE wasm_hash = $1', [
      wasmHash,
    ]);
    return row?.wasm;
  }

  /** Rego that differs only in its comments can give the same module. */
  async add({ wasmHash, programs, regoHashes, wasm }: WasmModule): Promise<void> {
    await this.database.rows(
      `INSERT INTO registry.modules AS stored (wasm_hash, programs, rego_hashes, wasm) VALUES ($1, $2, $3, $4)
       ON CONFLICT (wasm_hash) DO UPDATE SET rego_hashes = ARRAY(SELECT DISTINCT unnest(stored.rego_hashes || $3))`,
      [wasmHash, programs, regoHashes, wasm],
    );
  }

  async prune(keptRegoHashes: readonly string[]): Promise<void> {
    await this.database.rows(
      `WITH builds AS (
         SELECT wasm_hash, row_number() OVER (PARTITION BY program ORDER BY built_at DESC) AS age
         FROM registry.modules, unnest(programs) AS program)
       DELETE FROM registry.modules
       WHERE wasm_hash IN (SELECT wasm_hash FROM builds GROUP BY wasm_hash HAVING min(age) > ${KEPT_PER_PROGRAM})
         AND NOT rego_hashes && $1`,
      [keptRegoHashes],
    );
  }
}
