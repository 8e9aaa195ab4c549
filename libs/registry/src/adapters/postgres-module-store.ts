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
      'SELECT rego_hash, wasm_hash FROM registry.modules WHERE rego_hash = ANY($1)',
      [regoHashes],
    );
    return new Map(rows.map((row) => [row.rego_hash, row.wasm_hash]));
  }

  async read(wasmHash: string): Promise<Uint8Array | undefined> {
    const [row] = await this.database.rows<{ wasm: Buffer }>(
      'SELECT wasm FROM registry.modules WHERE wasm_hash = $1 LIMIT 1',
      [wasmHash],
    );
    return row?.wasm;
  }

  async add({ regoHash, wasmHash, program, wasm }: WasmModule): Promise<void> {
    await this.database.rows(
      `WITH dropped AS (
         DELETE FROM registry.modules WHERE rego_hash IN (
           SELECT rego_hash FROM registry.modules WHERE program = $3 AND rego_hash <> $1
           ORDER BY built_at DESC OFFSET ${KEPT_PER_PROGRAM - 1}))
       INSERT INTO registry.modules (rego_hash, wasm_hash, program, wasm) VALUES ($1, $2, $3, $4)
       ON CONFLICT DO NOTHING`,
      [regoHash, wasmHash, program, wasm],
    );
  }
}
