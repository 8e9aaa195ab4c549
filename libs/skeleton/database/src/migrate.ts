import { MigrationExecutor, type DataSource, type MigrationInterface, type QueryRunner } from 'typeorm';

/** Runs the pending migrations in one transaction. Replicas that start together take turns. */
export async function migrate(source: DataSource, schema: string): Promise<void> {
  await source.transaction(async (manager) => {
    await manager.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [`${schema}.migrations`]);
    // CREATE SCHEMA IF NOT EXISTS needs a right on the database, even where an administrator has made the schema.
    const found = await manager.query<unknown[]>('SELECT FROM pg_namespace WHERE nspname = $1', [schema]);
    if (found.length === 0) await manager.query(`CREATE SCHEMA "${schema}"`);
    await new MigrationExecutor(source, manager.queryRunner).executePendingMigrations();
  });
}

/** A migration written as SQL. TypeORM orders migrations by the 13-digit timestamp that ends their names. */
export function sqlMigration(name: string, steps: { up: string; down: string }): new () => MigrationInterface {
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
