import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { DuckDBInstance } from '@duckdb/node-api';
import { reportNameSchema, type ReportName } from '#contracts';
import { createLogger } from '#skeleton/runtime';
import { scratchFolder } from '#testing';
import { HISTORY, hour, linesOf } from '../../test/history.js';
import { DatabaseFile } from './database-file.js';
import { DuckDbWarehouse } from './warehouse.js';

const HOUR = 3600;
const optionsFor = (folder = scratchFolder()) => ({ folder, megabytes: 128, logger: createLogger('test', 'silent') });
const opened: DuckDbWarehouse[] = [];
afterAll(() => Promise.all(opened.map((warehouse) => warehouse.close())));

async function warehouseOf(batches: readonly (readonly object[])[], folder?: string) {
  const warehouse = new DuckDbWarehouse(optionsFor(folder));
  opened.push(warehouse);
  let position = 0;
  for (const batch of batches) {
    const events = linesOf(batch.map((event) => ({ position: ++position, event })));
    await warehouse.append([{ events, cursor: { position, eventId: `event ${position}`, whole: true } }]);
  }
  return warehouse;
}

const read = (warehouse: DuckDbWarehouse, name: ReportName, scope = {}, limit = 100) =>
  warehouse.report(name, { scope, interval: 'day', limit });

async function everyReport(warehouse: DuckDbWarehouse) {
  const tables = [];
  for (const name of reportNameSchema.options) tables.push(await read(warehouse, name));
  return tables;
}

describe('the reports of a known history', () => {
  let warehouse: DuckDbWarehouse;
  beforeAll(async () => {
    warehouse = await warehouseOf([HISTORY]);
  });

  async function figures(name: ReportName, columns: string, scope = {}) {
    const { rows } = await read(warehouse, name, scope);
    return rows.map((row: Record<string, unknown>) => columns.split(' ').map((column) => row[column]));
  }

  test('rule hits count a name once in a decision', async () => {
    const columns = 'rule hits blocked approvalsRequired warned overridden shadow indeterminate rate lastHitAt';
    expect(await figures('rule-hits', columns)).toEqual([
      ['limit', 6, 3, 0, 0, 3, 0, 0, 6 / 16, hour(26)],
      ['weak', 3, 0, 0, 3, 0, 0, 0, 3 / 16, hour(32)],
      ['claim.amount.required', 2, 2, 0, 0, 0, 0, 0, 2 / 4, hour(33)],
      ['large', 2, 0, 1, 0, 0, 0, 0, 2 / 16, hour(13)],
      ['quote', 2, 0, 0, 0, 0, 2, 0, 2 / 16, hour(26)],
      ['budget', 1, 1, 0, 0, 0, 0, 1, 1 / 4, hour(34)],
    ]);
  });

  test('blocked operations leave out what was overridden or in shadow', async () => {
    expect(await figures('blocked-operations', 'entity action rule blocked people records')).toEqual([
      ['claim', 'create', 'claim.amount.required', 2, 1, 0],
      ['order', 'create', 'limit', 2, 2, 2],
      ['claim', 'create', 'budget', 1, 1, 0],
      ['order', 'update', 'limit', 1, 1, 1],
    ]);
  });

  test('exception frequency', async () => {
    const columns = 'period entity decisions allowed warned approvalsRequired blocked overridden refusedOverrides rate';
    expect(await figures('exception-frequency', columns)).toEqual([
      [hour(0), 'claim', 2, 1, 0, 0, 1, 0, 0, 1 / 2],
      [hour(0), 'order', 9, 4, 2, 1, 2, 1, 1, 6 / 9],
      [hour(24), 'claim', 2, 0, 0, 0, 2, 0, 0, 1],
      [hour(24), 'order', 7, 5, 1, 0, 1, 2, 0, 4 / 7],
    ]);
  });

  test('override hotspots', async () => {
    expect(await figures('override-hotspots', 'rule actor overrides share')).toEqual([
      ['limit', 'sue', 2, 2 / 3],
      ['limit', 'sam', 1, 1 / 3],
    ]);
  });

  test('bottlenecks: a step counts once, a deleted record does not wait, and a wait ends at its first answer', async () => {
    const columns = 'name completed waiting averageSeconds medianSeconds p90Seconds maxSeconds';
    expect(await figures('process-bottlenecks', columns)).toEqual([
      // A, from hour 5 to 29. B and D are still there.
      ['sent', 1, 2, 24 * HOUR, 24 * HOUR, 24 * HOUR, 24 * HOUR],
      // Waits of 2 and 6 hours.
      ['large', 2, 1, 4 * HOUR, 4 * HOUR, 20_160, 6 * HOUR],
      // D for 1 hour, A for 4 and B for 10.
      ['draft', 3, 0, 5 * HOUR, 4 * HOUR, 31_680, 10 * HOUR],
      ['paid', 0, 1, null, null, null, null],
    ]);
  });

  test('a stay that began before the period is measured whole', async () => {
    expect(await figures('process-bottlenecks', 'name completed waiting maxSeconds', { since: hour(26) })).toEqual([
      ['sent', 1, 0, 24 * HOUR],
      ['paid', 0, 1, null],
    ]);
  });

  test('before and after the latest version, or the one named', async () => {
    const columns = 'rule version decisionsBefore hitsBefore decisionsAfter hitsAfter change';
    expect(await figures('version-comparison', columns, { entity: 'order' })).toEqual([
      [null, 3, 9, 3, 7, 1, 1 / 7 - 3 / 9],
      ['large', 3, 9, 2, 7, 0, -2 / 9],
      ['limit', 3, 9, 3, 7, 3, 3 / 7 - 3 / 9],
      ['weak', 3, 9, 2, 7, 1, 1 / 7 - 2 / 9],
      ['quote', 3, 9, 1, 7, 1, 1 / 7 - 1 / 9],
    ]);
    expect((await figures('version-comparison', columns, { version: 2 }))[0]).toEqual([null, 2, 0, 0, 4, 3, null]);
  });

  test('friction by form', async () => {
    expect(await figures('form-friction', 'form decisions blocked warned overridden rate topRule')).toEqual([
      ['desktop', 1, 1, 0, 0, 1, 'budget'],
      ['entry', 8, 2, 3, 2, 7 / 8, 'limit'],
      ['mobile', 3, 2, 0, 0, 2 / 3, 'claim.amount.required'],
    ]);
  });

  test('noise: a block and the override that follows it are one case', async () => {
    expect(await figures('noisy-rules', 'rule cases overridden ignored noise mostlyNoise')).toEqual([
      ['limit', 5, 3, 0, 3 / 5, true],
      ['weak', 2, 0, 1, 1 / 2, false],
    ]);
  });

  test('data quality', async () => {
    expect(await figures('data-quality', 'entity decisions faulty invalid indeterminate rate topField')).toEqual([
      ['claim', 4, 3, 2, 1, 3 / 4, 'amount'],
      ['order', 16, 0, 0, 0, 0, null],
    ]);
  });

  test('drift', async () => {
    expect(await figures('drift', 'field checked drifted refreshed flagged tolerated unknown rate')).toEqual([
      ['name', 40, 3, 3, 0, 1, 0, 3 / 40],
      ['rating', 40, 1, 0, 1, 0, 1, 1 / 40],
    ]);
  });

  test('a shadow rule would only have blocked what was allowed', async () => {
    expect(await figures('shadow-rules', 'rule hits wouldBlock rate')).toEqual([['quote', 2, 1, 2 / 16]]);
  });

  test.each([
    [{ since: hour(24) }, ['limit', 3 / 7]],
    [{ since: '2026-03-03T02:00:00+02:00', until: hour(26) }, ['limit', 1]],
    [{ version: 2, entity: 'order' }, ['limit', 3 / 9]],
  ])('the scope %j narrows hits and totals alike', async (scope, first) => {
    expect((await figures('rule-hits', 'rule rate', scope))[0]).toEqual(first);
  });

  test('a name is only ever a value', async () => {
    for (const name of reportNameSchema.options) {
      expect(await read(warehouse, name, { entity: `order' OR '1'='1` })).toEqual({ rows: [], totalRows: 0 });
    }
  });

  test('a limit says how many rows there are', async () => {
    expect(await read(warehouse, 'rule-hits', {}, 1)).toMatchObject({ rows: [{ rule: 'limit' }], totalRows: 6 });
  });

  test('repeats, another order and events that make no sense change no figure', async () => {
    const backwards = HISTORY.toReversed();
    const nonsense = [{}, { type: HISTORY[0]?.type, data: { decisionId: 'none', createdAt: 'soon', findings: 3 } }];
    const batches = [backwards.slice(0, 9), [...backwards.slice(4), ...nonsense, ...backwards], HISTORY];
    expect(await everyReport(await warehouseOf(batches))).toEqual(await everyReport(warehouse));
  });

  test.each([
    ['decisions', 16],
    ['findings', 13],
    ['approvals', 6],
    ['drift', 4],
  ] as const)('the Parquet file of %s holds its rows', async (table, rows) => {
    const path = join(scratchFolder(), 'export.parquet');
    writeFileSync(path, await buffer(await warehouse.parquet(table, { entity: 'order' })));
    const reader = await (await DuckDBInstance.create()).connect();
    const answer = await reader.runAndReadAll('SELECT count(*)::INT, typeof(min(time)) FROM read_parquet($1)', [path]);
    expect(answer.getRows()).toEqual([[rows, 'TIMESTAMP WITH TIME ZONE']]);
  });
});

describe('the file', () => {
  test('a batch that fails leaves nothing behind, and the cursor where it was', async () => {
    const warehouse = await warehouseOf([HISTORY.slice(0, 1)]);
    const events = linesOf(HISTORY.map((event) => ({ position: 2, event })));
    await expect(
      warehouse.append([{ events, cursor: { position: 2 ** 70, eventId: 'x', whole: true } }]),
    ).rejects.toThrow();
    expect(await warehouse.cursor()).toEqual({ position: 1, eventId: 'event 1', whole: true });
    expect((await read(warehouse, 'data-quality')).rows).toMatchObject([{ decisions: 1 }]);
  });

  test('outlives a restart; once damaged or deleted, it starts from nothing', async () => {
    const folder = scratchFolder();
    const warehouse = await warehouseOf([HISTORY], folder);
    await warehouse.close();
    expect((await warehouse.cursor()).position).toBe(HISTORY.length);
    rmSync(folder, { recursive: true });
    expect(await warehouse.cursor()).toEqual({ position: 0, eventId: null, whole: false });

    await warehouse.close();
    writeFileSync(join(folder, '0', 'ledger.duckdb'), 'not a database');
    expect((await warehouse.cursor()).position).toBe(0);
    expect(readdirSync(folder)).toEqual(['0']);
  });

  test('forgets what has left the log', async () => {
    const warehouse = await warehouseOf([HISTORY]);
    await warehouse.forgetBefore(12);
    expect((await read(warehouse, 'data-quality')).rows).toMatchObject([{ decisions: 2 }, { decisions: 7 }]);
  });

  test('a data folder that cannot be used is replaced by a temporary one', async () => {
    const blocker = join(scratchFolder(), 'a file');
    writeFileSync(blocker, '');
    expect((await (await warehouseOf([HISTORY], blocker)).cursor()).position).toBe(HISTORY.length);
  });

  test('its SQL reaches no other file', async () => {
    const [file, other] = [await DatabaseFile.open(optionsFor()), join(scratchFolder(), 'other.txt')];
    writeFileSync(other, 'text');
    await expect(file.rows('FROM read_text($other)', { other })).rejects.toThrow('disabled');
    await file.close();
  });
});
