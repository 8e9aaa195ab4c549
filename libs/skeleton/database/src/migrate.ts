import type { DataSource, QueryRunner } from 'typeorm';
import type { Migration } from './data-source.js';

/** Runs the pending migrations of `source` in the transaction that is open. Replicas that start together take turns. */
export async function migrateWithin(runner: QueryRunner, source: DataSource, schema: string): Promise<void> {
  await lockMigrations(runner, schema);
  // CREATE SCHEMA IF NOT EXISTS needs a right on the database, even where an administrator has made the schema.
  const found = await runner.manager.query<unknown[]>('SELECT FROM pg_namespace WHERE nspname = $1', [schema]);
  if (found.length === 0) await runner.query(`CREATE SCHEMA "${schema}"`);
  const { MigrationExecutor } = await import('typeorm');
  const executor = new MigrationExecutor(source, runner);
  executor.transaction = 'none';
  await executor.executePendingMigrations();
}

export async function lockMigrations(runner: QueryRunner, schema: string): Promise<void> {
  await runner.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [`${schema}.migrations`]);
}

/** A migration written as SQL. TypeORM orders migrations by the 13-digit timestamp that ends their names. */
export function sqlMigration(name: string, steps: { up: string; down: string }): Migration {
  return class {
    readonly name = name;

    async up(runner: QueryRunner): Promise<void> {
      await runner.query(steps.up);
    }

    async down(runner: QueryRunner): Promise<void> {
      await runner.query(steps.down);
    }
  };
}
