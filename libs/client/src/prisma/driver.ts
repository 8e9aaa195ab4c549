// Prisma's query hooks see a call's arguments, and not the rows that its nested writes and cascades change. So its
// driver adapter is wrapped. The types are the part of `@prisma/driver-adapter-utils` that this relies on.
import { postgresConnection } from '../writes/connection.js';
import { Operation } from '../writes/operation.js';
import { KEY_COLUMN, type Connection, type Request } from '../writes/ports.js';
import { keyColumnsOf } from '../writes/rows.js';
import { Session, type GovernedDatabase } from '../writes/session.js';
import { hasKey, identifier, literal, tableSql } from '../writes/sql/text.js';
import type { StoredRow } from './options.js';

interface Query {
  readonly sql: string;
  readonly args: readonly unknown[];
  readonly argTypes: readonly unknown[];
}

interface ResultSet {
  readonly columnNames: readonly string[];
  readonly columnTypes: readonly unknown[];
  readonly rows: readonly (readonly unknown[])[];
}

interface Queryable {
  queryRaw(query: Query): Promise<ResultSet>;
  executeRaw(query: Query): Promise<number>;
}

interface DriverTransaction extends Queryable {
  readonly options: { readonly usePhantomQuery: boolean };
  /** These two only release the connection: Prisma has sent COMMIT or ROLLBACK before. */
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

export interface DriverAdapter extends Queryable {
  startTransaction(isolationLevel?: string): Promise<DriverTransaction>;
  getConnectionInfo?(): { readonly schemaName?: string };
}

type Run = <Result>(request: (target: () => Queryable) => Request<Result>) => Promise<Result>;

/** The operations whose SQL Prisma has written. Anything else counts as raw. */
export const modelOperations = new WeakSet<Operation>();

/** Makes every statement of an adapter, and of its transactions, pass a `Session`. */
export function governed(adapter: DriverAdapter, database: GovernedDatabase): DriverAdapter {
  const start = async (isolationLevel?: string): Promise<DriverTransaction> => {
    const transaction = await adapter.startTransaction(isolationLevel);
    if (!transaction.options.usePhantomQuery) return transaction;
    await transaction.rollback();
    throw new TypeError('Bylaw cannot see the commits of this driver adapter. Use @prisma/adapter-pg.');
  };

  /** A statement on the pool takes a connection of its own only if it needs a transaction. */
  const runOnPool: Run = async (request) => {
    let own: DriverTransaction | undefined;
    const target = (): Queryable => own ?? adapter;
    const begin = async (): Promise<unknown> => (own ? own.executeRaw(plain('BEGIN')) : (own = await start()));
    const session = new Session(database, connectionOf(target, begin), false);
    try {
      return await session.run(request(target));
    } finally {
      if (session.isInTransaction) await own?.executeRaw(plain('ROLLBACK')).catch(() => undefined);
      await own?.commit();
    }
  };

  return withQueries(adapter, runOnPool, {
    async startTransaction(isolationLevel?: string) {
      const transaction = await start(isolationLevel);
      const target = (): Queryable => transaction;
      const begin = (): Promise<unknown> => transaction.executeRaw(plain('BEGIN'));
      const session = new Session(database, connectionOf(target, begin), true);
      // After a timeout, a call may go on sending statements to a connection that is back in the pool.
      const run: Run = (request) => session.run(request(target), { needsTransaction: true });
      return withQueries(transaction, run, {});
    },
  });
}

/** The adapter's other methods, such as those for savepoints, call `executeRaw` on `this`, and so pass too. */
function withQueries<Target extends Queryable>(target: Target, run: Run, more: object): Target {
  const queries: Queryable = {
    queryRaw: (query) => run((on) => requestOf(on, query, (sent) => on().queryRaw(sent), withoutKeys)),
    executeRaw: (query) =>
      run((on) =>
        requestOf(
          on,
          query,
          (sent) => on().executeRaw(sent),
          ({ rows }) => rows.length,
        ),
      ),
  };
  return Object.assign(Object.create(target) as Target, queries, more);
}

function withoutKeys({ columnNames, columnTypes, rows }: ResultSet, hasReturning: boolean): ResultSet {
  const own = hasReturning ? rows.map((row) => row.slice(0, -1)) : [];
  return { columnNames: columnNames.slice(0, -1), columnTypes: columnTypes.slice(0, -1), rows: own };
}

function requestOf<Result>(
  target: () => Queryable,
  query: Query,
  send: (query: Query) => Promise<Result>,
  resultOf: (returned: ResultSet, hasReturning: boolean) => Result,
): Request<Result> {
  const operation = Operation.current;
  return {
    sql: query.sql,
    parameterCount: query.args.length,
    isRaw: !operation || !modelOperations.has(operation),
    run: (sql) => send({ ...query, sql }),
    async runForKeys(sql, hasReturning) {
      const returned = await target().queryRaw({ ...query, sql });
      const at = returned.columnNames.lastIndexOf(KEY_COLUMN);
      return { result: resultOf(returned, hasReturning), keys: returned.rows.map((row) => String(row[at])) };
    },
    select(sql, positions) {
      const pick = (values: readonly unknown[]): unknown[] => positions.map((position) => values[position]);
      return select(target(), { sql, args: pick(query.args), argTypes: pick(query.argTypes) });
    },
  };
}

const plain = (sql: string, args: readonly unknown[] = []): Query => ({
  sql,
  args,
  argTypes: args.map((value) => ({ scalarType: 'unknown', arity: Array.isArray(value) ? 'list' : 'scalar' })),
});

async function select(target: Queryable, query: Query): Promise<Record<string, unknown>[]> {
  const { columnNames, rows } = await target.queryRaw(query);
  return rows.map((row) => Object.fromEntries(columnNames.map((name, index) => [name, row[index]])));
}

function connectionOf(target: () => Queryable, begin: Connection['begin']): Connection {
  const query: StoredRow['query'] = (sql, ...parameters) => select(target(), plain(sql, parameters));
  return postgresConnection({
    query: (sql) => query(sql),
    begin,
    storedRow: (row) => ({ row, query }),
    async patch(mapping, key, _row, values) {
      const table = tableSql(mapping.table);
      const names = [...values.keys()].map(({ name }) => identifier(name)).join(', ');
      const json = JSON.stringify(Object.fromEntries([...values].map(([{ name }, value]) => [name, value])));
      await query(
        `UPDATE ${table} own SET (${names}) = (SELECT ${names} FROM jsonb_populate_record(own.*, ${literal(json)}))
         WHERE ${hasKey('own', keyColumnsOf(mapping), [key])}`,
      );
    },
  });
}
