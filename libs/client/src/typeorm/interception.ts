// TypeORM's events do not say which rows a query builder changes, and cannot alter a statement. So its query runner is
// wrapped. The wrappers stand on TypeORM's prototypes, and do nothing for a data source that has no subscriber of ours.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { DataSource, EntityManager, ObjectLiteral, QueryBuilder, QueryResult, QueryRunner } from 'typeorm';
import { CatalogCache } from '../writes/catalog.js';
import { postgresConnection } from '../writes/connection.js';
import type { GovernedTable } from '../writes/governed-table.js';
import { Operation } from '../writes/operation.js';
import { KEY_COLUMN, type Connection, type Request, type Selected } from '../writes/ports.js';
import { Session, type GovernedDatabase } from '../writes/session.js';
import { rowAccessOf } from './row-store.js';

type Query = (this: QueryRunner, sql: string, parameters?: unknown[], isStructured?: boolean) => Promise<unknown>;
type Persist = (this: EntityManager, ...parameters: unknown[]) => Promise<unknown>;
type Execute = (this: QueryBuilder<ObjectLiteral>) => Promise<unknown>;

const PERSISTING = ['save', 'remove', 'softRemove', 'recover'] as const;

const wrapped = new WeakSet<object>();
const databases = new WeakMap<DataSource, GovernedDatabase>();
const sessions = new WeakMap<QueryRunner, Session>();
/** Whether the query builder that is running keeps its write from the listeners. */
const unannounced = new AsyncLocalStorage<boolean>();
const announcedOperations = new WeakSet<Operation>();

/** A save tells the listeners of its rows first, and then writes them by builders that tell them nothing. */
export function noteAnnouncement(): void {
  if (Operation.current) announcedOperations.add(Operation.current);
}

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
  const build = () => dataSource.createQueryBuilder();
  for (const builder of [build().insert(), build().update(), build().delete(), build().softDelete()]) {
    const builders = Object.getPrototypeOf(builder) as { execute: Execute };
    builders.execute = notingListeners(builders.execute);
  }
}

function notingListeners(execute: Execute): Execute {
  return function () {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- A host on TypeORM 0.3 has no other name for it.
    if (!databases.has(this.connection)) return execute.call(this);
    const { callListeners, insertFromSelect } = this.expressionMap;
    const operation = Operation.current;
    const isAnnounced = (callListeners && !insertFromSelect) || (operation && announcedOperations.has(operation));
    return unannounced.run(!isAnnounced, () => execute.call(this));
  };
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
  return postgresConnection({ ...rowAccessOf(manager), query: (sql) => select(send, sql), begin: () => send('BEGIN') });
}

/** Query builders ask for a structured result, and `query()` does not. */
function requestOf(send: Send, sql: string, parameters?: unknown[], isStructured?: boolean): Request<unknown> {
  return {
    sql,
    parameterCount: parameters?.length ?? 0,
    isRaw: !isStructured || unannounced.getStore() === true,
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
