import { AffectedRows } from './affected-rows.js';
import type { Catalog } from './catalog.js';
import { ChangeTracker, type Sender } from './change-tracker.js';
import { effectOf, mappingsOf, targetsOf, type Concern } from './concern.js';
import { refuseUnjudged, type GovernedTable } from './governed-table.js';
import { KEY_COLUMN, type Connection, type Request } from './ports.js';
import { readCounters, writtenBetween, type RowCounters } from './row-counters.js';
import type { DataStatement, Truncation } from './sql/statement.js';
import { hasKey, keySql, tableSql, type Key } from './sql/text.js';
import { alsoReturning, aroundCondition, referenceOf, selectionOf, withInsertions } from './sql/write.js';
import type { Insertion, Write } from './sql/write.js';
import type { Transaction } from './transaction.js';

export interface Surroundings extends Sender {
  readonly connection: Connection;
  readonly transaction: Transaction;
  readonly catalog: Catalog;
  readonly tables: readonly GovernedTable[];
}

/** A write that reaches governed rows, with the keys of those that are locked and read for it. */
interface Target {
  readonly write: Write;
  readonly oid: string;
  keys: readonly Key[] | undefined;
}

/** A setting in which an upsert lists the rows that it met and was not yet allowed to change. */
const CONFLICTS = "'bylaw.conflicts'";
const UPSERT_ATTEMPTS = 5;

/**
 * Runs one statement so that every governed row which it changes becomes a pending change.
 *
 * The rows of an UPDATE or a DELETE are locked and read first, and the statement is then held to those rows, so no
 * concurrent write comes between `previous` and the change. An INSERT returns its keys. Where something else may have
 * written too, PostgreSQL's own counters say whether it did.
 */
export class Capture<Result> {
  private readonly tracker: ChangeTracker;
  private readonly inserted = new Map<string, number>();
  /** In shadow, some rows were given up on and have been reported. */
  private isPartial = false;
  private tracked = 0;
  private counters: RowCounters | undefined;

  private constructor(
    private readonly request: Request<Result>,
    private readonly concern: Concern,
    private readonly rows: AffectedRows,
    private readonly at: Surroundings,
  ) {
    const { connection, transaction, scope, operation } = at;
    this.tracker = new ChangeTracker(connection, transaction, rows, { scope, operation });
  }

  static async run<Result>(
    request: Request<Result>,
    statement: DataStatement | Truncation,
    concern: Concern,
    at: Surroundings,
  ): Promise<Result> {
    const names = targetsOf(statement).map(({ table }) => table);
    const rows = await AffectedRows.resolve(at.connection, at.catalog, at.tables, names, request.parameterCount);
    const opaquePart = concern.opaquePart ?? rows.indirectAmong(names);
    const capture = new Capture(request, { ...concern, opaquePart }, rows, at);
    const result = await (statement.kind === 'truncate' ? capture.truncate(statement) : capture.write(statement));
    if (capture.mustCount && !capture.isPartial) await capture.checkCounters();
    await at.transaction.judge((change) => capture.tracker.deletions.has(change));
    return result;
  }

  private async truncate(statement: Truncation): Promise<Result> {
    for (const { table, effect } of targetsOf(statement)) {
      const oid = this.rows.oidOf(table);
      if (!oid || this.rows.reachedBy(oid, effect).length === 0) continue;
      const reached = this.rows.reachedBy(oid, effect).flatMap(mappingsOf);
      // Row locks would not keep others from adding rows, which the TRUNCATE would then remove unjudged.
      const names = [table, ...reached.map((mapping) => mapping.table)].filter((each) => this.rows.oidOf(each));
      await this.at.connection.query(`LOCK TABLE ${names.map(tableSql).join(', ')} IN EXCLUSIVE MODE`);
      if (!(await this.rows.lock(this.rows.rowsWhere(table, 'true'), oid, effect))) this.isPartial = true;
    }
    await this.trackLocked();
    if (this.mustCount) this.counters = await this.readCounters();
    return this.request.run(statement.sql);
  }

  private async write({ sql, writes }: DataStatement): Promise<Result> {
    const targets = writes.flatMap((write): Target[] => {
      const oid = this.rows.oidOf(write.table);
      return oid && this.rows.reachedBy(oid, effectOf(write)).length > 0 ? [{ write, oid, keys: [] }] : [];
    });
    for (const target of targets) {
      if (target.write.verb === 'update' || target.write.verb === 'delete') await this.lock(sql, target);
    }
    await this.trackLocked();
    const main = targets.find(({ write }) => !write.isNested);
    const send = () => this.send(sql, targets, main);
    const { result, keys } = await (main?.write.verb === 'upsert' ? this.upsert(main, send) : send());

    if (main?.keys && main.write.verb !== 'delete') await this.noteReturned(main, keys);
    for (const { oid, effect, keys: changed } of this.rows.found) {
      if (effect.kind === 'update') await this.tracker.afterLines(oid, changed);
    }
    return result;
  }

  private async lock(sql: string, target: Target): Promise<void> {
    const { write, oid } = target;
    const select = (columns: string, closing: string) => {
      const selection = selectionOf(sql, write, columns);
      return this.request.select(`${selection.sql} ${closing}`, selection.parameters);
    };
    const source = { table: write.table, reference: referenceOf(write), select };
    target.keys = await this.rows.lock(source, oid, effectOf(write));
    this.isPartial ||= !target.keys;
    // Only the main write is made to return its keys, so these rows could not be found again.
    if (write.isNested && target.keys?.length && this.assignsKey(write, oid))
      await refuseUnjudged(this.rows.tablesIn(oid), 'it changes a key inside WITH. Do that by a plain UPDATE.');
  }

  private async trackLocked(): Promise<void> {
    for (const affected of this.rows.found.slice(this.tracked)) await this.tracker.before(affected);
    this.tracked = this.rows.found.length;
  }

  private async send(sql: string, targets: readonly Target[], main?: Target): Promise<{ result: Result; keys: Key[] }> {
    if (this.mustCount) this.counters = await this.readCounters();
    const insertions = targets.flatMap((target) => this.restrictionOf(target));
    if (!main?.keys || main.write.verb === 'delete') {
      return { result: await this.request.run(withInsertions(sql, insertions)), keys: [] };
    }
    const key = keySql(referenceOf(main.write), this.rows.keyColumns(main.oid));
    const returning = alsoReturning(main.write, `${key} AS ${KEY_COLUMN}`);
    return this.request.runForKeys(withInsertions(sql, [...insertions, returning]), main.write.hasReturning);
  }

  private restrictionOf({ write, oid, keys }: Target): Insertion[] {
    if (write.verb === 'insert' || !keys) return [];
    const [reference, columns] = [referenceOf(write), this.rows.keyColumns(oid)];
    const isLocked = hasKey(reference, columns, keys);
    if (write.verb !== 'upsert') return aroundCondition(write, `${isLocked} AND `, '');
    const listed = `concat(current_setting(${CONFLICTS}, true), ${keySql(reference, columns)}, E'\\n')`;
    return aroundCondition(
      write,
      `CASE WHEN ${isLocked} THEN `,
      ` ELSE set_config(${CONFLICTS}, ${listed}, true) IS NULL END`,
    );
  }

  /** Only PostgreSQL knows which rows conflict. So it is asked, and if any do, they are read and the write repeated. */
  private async upsert<Sent>(target: Target, send: () => Promise<Sent>): Promise<Sent> {
    const { connection } = this.at;
    const { write, oid } = target;
    for (let attempt = 1; ; attempt++) {
      await connection.query('SAVEPOINT bylaw_upsert');
      const sent = await send();
      const [setting] = await connection.query(`SELECT coalesce(current_setting(${CONFLICTS}, true), '') AS listed`);
      const conflicts = String(setting?.listed).split('\n').filter(Boolean);
      if (conflicts.length > 0) await connection.query('ROLLBACK TO SAVEPOINT bylaw_upsert');
      await connection.query('RELEASE SAVEPOINT bylaw_upsert');
      if (conflicts.length === 0) return sent;

      const source = this.rows.rowsWhere(write.table, hasKey('stored', this.rows.keyColumns(oid), conflicts));
      const locked = attempt < UPSERT_ATTEMPTS ? await this.rows.lock(source, oid, effectOf(write)) : undefined;
      if (attempt === UPSERT_ATTEMPTS) {
        const reason = 'the rows that its upsert conflicts with kept changing, or one of them is listed twice.';
        await refuseUnjudged(this.rows.reachedBy(oid, effectOf(write)), reason);
      }
      target.keys = locked && [...(target.keys ?? []), ...locked];
      this.isPartial ||= !locked;
      await this.trackLocked();
    }
  }

  private async noteReturned({ write, oid, keys = [] }: Target, returned: readonly Key[]): Promise<void> {
    const [locked, tables] = [new Set(keys), this.rows.tablesIn(oid)];
    const fresh = returned.filter((key) => !locked.has(key));
    const [[from], [to]] = [keys, fresh];
    // An upsert with a condition may also skip one row and insert another, which looks the same by their keys.
    const mayRekey = write.verb === 'update' || (this.assignsKey(write, oid) && write.condition.length === 0);
    if (from && to && keys.length === 1 && returned.length === 1 && mayRekey) {
      await this.tracker.rekey(oid, from, to);
    } else if (to && write.verb === 'update') {
      return refuseUnjudged(tables, 'it changes the keys of several rows, so none can be matched to what it was.');
    } else {
      this.inserted.set(oid, fresh.length);
    }
    if (tables.length === 0) return;
    if (await this.rows.areFewEnough(fresh.length, tables, write.table)) await this.tracker.after(oid, returned);
    else this.isPartial = true;
  }

  private assignsKey({ assigned }: Write, oid: string): boolean {
    return this.rows.keyColumns(oid).some((column) => assigned.includes(column));
  }

  private get mustCount(): boolean {
    const { opaquePart, firesTriggers, cascades } = this.concern;
    return opaquePart !== undefined || firesTriggers || cascades;
  }

  private get governedOids(): string[] {
    return [...new Set(this.rows.tables.flatMap(mappingsOf).flatMap(({ table }) => this.rows.oidOf(table) ?? []))];
  }

  private readCounters(): Promise<RowCounters | undefined> {
    return readCounters(this.at.connection, this.governedOids);
  }

  private async checkCounters(): Promise<void> {
    const [before, after] = [this.counters, await this.readCounters()];
    const { firesTriggers } = this.concern;
    const cascade = this.rows.skipsCascade ? 'a key that cascades to more than maxRows rows' : undefined;
    const opaquePart = this.concern.opaquePart ?? cascade;
    if (!before || !after) {
      const reason = `${opaquePart ?? ''} may write it, and with track_counts off PostgreSQL does not say whether it did.`;
      return opaquePart ? refuseUnjudged(this.rows.tables, reason) : undefined;
    }
    for (const oid of this.governedOids) {
      const found = this.rows.found.filter((affected) => affected.oid === oid);
      const known = found.reduce((sum, { keys }) => sum + keys.length, this.inserted.get(oid) ?? 0);
      if (found.some(({ effect }) => effect.kind === 'truncate') || writtenBetween(before, after, oid) <= known)
        continue;
      const tables = this.rows.tablesIn(oid);
      if (opaquePart) {
        const advice = 'Write them by a plain INSERT, UPDATE or DELETE.';
        await refuseUnjudged(
          tables,
          `it goes through ${opaquePart}, which does not say what rows it changes. ${advice}`,
        );
      } else if (firesTriggers) {
        for (const table of tables) await table.judge.passUnjudged(table, 'a database trigger made it.');
      } else {
        await refuseUnjudged(tables, 'a foreign key cascades to rows that this connection cannot read.');
      }
    }
  }
}
