// TypeORM's events do not say which rows a query builder changes, and cannot alter a statement. So its query runner is
// wrapped. The wrappers stand on TypeORM's prototypes, and do nothing for a data source that has no subscriber of ours.
import type { DataSource, EntityManager, QueryResult, QueryRunner } from 'typeorm';
import { CatalogCache } from '../writes/catalog.js';
import type { GovernedTable } from '../writes/governed-table.js';
import { Operation } from '../writes/operation.js';
import { KEY_COLUMN, type Connection, type Request, type Selected } from '../writes/ports.js';
import { propertiesOf } from '../writes/rows.js';
import { Session, type GovernedDatabase } from '../writes/session.js';
import type { EntityMapping } from './mapping.js';

type Query = (this: QueryRunner, sql: string, parameters?: unknown[], isStructured?: boolean) => Promise<unknown>;
type Persist = (this: EntityManager, ...parameters: unknown[]) => Promise<unknown>;

const PERSISTING = ['save', 'remove', 'softRemove', 'recover'] as const;

const wrapped = new WeakSet<object>();
const databases = new WeakMap<DataSource, GovernedDatabase>();
const sessions = new WeakMap<QueryRunner, Session>();

/** From here on, every statement of the data source passes a `Session`, for as long as `tablesOf` gives any table. */
export function intercept(dataSource: DataSource, tablesOf: (dataSource: DataSource) => GovernedTable[]): void {
  if (!databases.has(dataSource)) {
    databases.set(dataSource, {
      catalog: new CatalogCache(),
      get tables() {
        return tablesOf(dataSource);
      },
    });
  }
  // A query runner takes no connection until it is used.
  const runners = Object.getPrototypeOf(dataSource.createQueryRunner()) as { query: Query };
  if (wrapped.has(runners)) return;
  wrapped.add(runners);
  runners.query = governedQuery(runners.query);
  const managers = Object.getPrototypeOf(dataSource.createEntityManager()) as Record<string, Persist>;
  for (const name of PERSISTING) managers[name] = asOperation(managers[name] as Persist);
}

function databaseOf(manager: EntityManager): GovernedDatabase | undefined {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- A host on TypeORM 0.3 has no other name for it.
  const database = databases.get(manager.connection);
  return database && database.tables.length > 0 ? database : undefined;
}

function asOperation(persist: Persist): Persist {
  return function (...parameters) {
    const work = (): Promise<unknown> => persist.apply(this, parameters);
    return databaseOf(this) ? new Operation().run(work) : work();
  };
}

function governedQuery(query: Query): Query {
  return function (sql, parameters, isStructured) {
    const send: Send = (...sent) => query.apply(this, sent);
    let session = sessions.get(this);
    if (!session) {
      // The driver's own runners, such as that which sets up a connection, have no manager.
      const database = (this.manager as EntityManager | undefined) && databaseOf(this.manager);
      if (!database) return send(sql, parameters, isStructured);
      const { transactionDepth } = this as unknown as { transactionDepth: number };
      session = new Session(database, connectionOf(this, send), transactionDepth > 0);
      sessions.set(this, session);
    }
    return session.run(requestOf(send, sql, parameters, isStructured));
  };
}

type Send = (...sent: Parameters<Query>) => Promise<unknown>;

async function select(send: Send, sql: string, parameters?: unknown[]): Promise<Selected[]> {
  return ((await send(sql, parameters, true)) as QueryResult<Selected>).records;
}

function connectionOf({ manager }: QueryRunner, send: Send): Connection {
  return {
    query: (sql) => select(send, sql),
    begin: () => send('BEGIN'),
    storedRow: (row) => ({ row, manager }),
    async patch(mapping, _key, row, values) {
      const key = new Map(mapping.key.map((column) => [column, row.get(column)]));
      const update = manager.createQueryBuilder().update((mapping as EntityMapping).metadata.target);
      await update.set(propertiesOf(values)).whereInIds(propertiesOf(key)).callListeners(false).execute();
    },
  };
}

/** Query builders ask for a structured result, and `query()` does not. */
function requestOf(send: Send, sql: string, parameters?: unknown[], isStructured?: boolean): Request<unknown> {
  return {
    sql,
    parameterCount: parameters?.length ?? 0,
    isRaw: !isStructured,
    run: (text) => send(text, parameters, isStructured),
    select: (text, positions) =>
      select(
        send,
        text,
        positions.map((position) => parameters?.[position]),
      ),
    async runForKeys(text, hasReturning) {
      const result = (await send(text, parameters, true)) as QueryResult<Selected>;
      // `raw` holds the same array as `records`, so that is changed in place.
      const rows = result.records.splice(0);
      if (hasReturning) for (const { [KEY_COLUMN]: _key, ...own } of rows) result.records.push(own);
      return {
        result: isStructured ? result : (result.raw as unknown),
        keys: rows.map((row) => String(row[KEY_COLUMN])),
      };
    },
  };
}
