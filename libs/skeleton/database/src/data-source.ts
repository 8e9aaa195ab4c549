import { EventEmitter } from 'node:events';
import type { QueryResult } from 'pg';
import type { DataSource, EntitySchema, MigrationInterface } from 'typeorm';

export type Migration = new () => MigrationInterface;

export interface Queryable {
  query(sql: string, parameters?: unknown[]): Promise<QueryResult>;
}

export interface SchemaOptions {
  readonly schema?: string;
  readonly migrations?: readonly Migration[];
  readonly entities?: readonly EntitySchema[];
}

/** TypeORM, sending its statements to `target`. It opens no connection of its own, so there is nothing to close. */
export async function dataSourceOver(
  target: Queryable,
  { schema, migrations = [], entities = [] }: SchemaOptions = {},
): Promise<DataSource> {
  // Loaded late, since threads and services that use no entities would wait for it too.
  const { DataSource } = await import('typeorm');

  /** As much of node-postgres's pool, and of its clients, as TypeORM uses. */
  class Pool extends EventEmitter {
    readonly query = target.query.bind(target);

    connect(lend: (error: undefined, client: Queryable, release: () => void) => void): void {
      lend(undefined, new Pool(), () => undefined);
    }

    end(done: () => void): void {
      done();
    }
  }

  return new DataSource({
    type: 'postgres',
    driver: { Pool },
    schema,
    migrations: [...migrations],
    entities: [...entities],
    installExtensions: false,
  }).initialize();
}
