import { PassThrough, Readable, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Database, sqlMigration } from '#skeleton/database';
import { outboxMigration } from '#skeleton/events';
import { idempotencyMigration } from '#skeleton/http';
import { createLogger } from '#skeleton/runtime';
import { createDatabase, query } from '#testing';
import { createBackup, restoreBackup, verifyBackup } from './index.js';

const awkward = sqlMigration('CreateAwkward1797560000000', {
  up: `
    CREATE TABLE shop.a (
      id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, gone int, "Wörter ""x""" text, b int,
      twice bigint GENERATED ALWAYS AS (id * 2) STORED, at timestamptz, ratio float8, bytes bytea, body json, span interval);
    ALTER TABLE shop.a DROP gone;
    CREATE TABLE shop.b (id serial PRIMARY KEY, a bigint REFERENCES shop.a, touched int DEFAULT 0);
    ALTER TABLE shop.a ADD FOREIGN KEY (b) REFERENCES shop.b;
    CREATE FUNCTION shop.touch() RETURNS trigger AS 'BEGIN NEW.touched = NEW.touched + 1; RETURN NEW; END' LANGUAGE plpgsql;
    CREATE TRIGGER touch BEFORE INSERT ON shop.b FOR EACH ROW EXECUTE FUNCTION shop.touch();
    CREATE TABLE shop."odd/name" (n int, filler text) PARTITION BY HASH (n);
    CREATE TABLE shop.half0 PARTITION OF shop."odd/name" FOR VALUES WITH (MODULUS 2, REMAINDER 0);
    CREATE TABLE shop.half1 PARTITION OF shop."odd/name" FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    INSERT INTO shop.b DEFAULT VALUES;`,
  down: '',
});
const later = sqlMigration('RenameTouched1797560000001', {
  up: 'ALTER TABLE shop.b RENAME touched TO visits',
  down: '',
});
const release1 = [outboxMigration('shop'), idempotencyMigration('shop'), awkward];

const migrate = async (url, migrations) =>
  (
    await Database.connect({ url, schema: 'shop', migrations, poolSize: 4, logger: createLogger('', 'silent') })
  ).close();
const restore = (url, bytes, migrations = release1) =>
  restoreBackup(url, new Map([['shop', migrations]]), Readable.from([bytes]));
const schemasOf = async (url) => query(url, `SELECT nspname FROM pg_namespace WHERE nspname IN ('shop', 'neighbour')`);
const edited = (from, to) => gzipSync(Buffer.from(gunzipSync(backup).toString('latin1').replace(from, to), 'latin1'));

let source: string;
let untouched: string;
let backup: Buffer;

beforeAll(async () => {
  [source, untouched] = [(await createDatabase()).url, (await createDatabase()).url];
  await migrate(source, release1);
  await query(
    source,
    `INSERT INTO shop.a ("Wörter ""x""", b, at, ratio, bytes, body, span) VALUES
       (E'needle\\t😀\\n\\\\.\\n\\\\N', 1, '2026-03-04 05:06:07.123456Z', 0.1::float8 + 0.2::float8, '\\x00ff', '{"z": 9007199254740993,  "a": 1}', '-1 day -2 hours'),
       (NULL, NULL, NULL, NULL, NULL, NULL, NULL), ('deleted', 1, NULL, NULL, NULL, NULL, NULL);
     DELETE FROM shop.a WHERE id = 3; UPDATE shop.b SET a = 1;
     INSERT INTO shop."odd/name" SELECT n, repeat('x', 1000) FROM generate_series(1, 9000) AS n;
     CREATE SCHEMA neighbour; CREATE TABLE neighbour.migrations (id int);
     ALTER DATABASE ${new URL(source).pathname.slice(1)} SET DateStyle = 'SQL, DMY';
     ALTER DATABASE ${new URL(source).pathname.slice(1)} SET IntervalStyle = sql_standard;
     ALTER DATABASE ${new URL(source).pathname.slice(1)} SET extra_float_digits = -3`,
  );
  const file = new PassThrough();
  [backup] = await Promise.all([buffer(file), createBackup(source, '1.0.0', file)]);
  await query(source, `ALTER DATABASE ${new URL(source).pathname.slice(1)} RESET ALL`);
});

test('every row comes back as it was, with sequences, keys and triggers working', async () => {
  const { url } = await createDatabase();
  const summary = await restore(url, backup);
  expect(summary.rows).toMatchObject({ 'shop.a': 2, 'shop.b': 1, 'shop.odd/name': 9000, 'shop.outbox': 0 });
  expect(await verifyBackup(Readable.from([backup]))).toEqual(summary);
  for (const table of ['a', 'b', '"odd/name"']) {
    const dump = `SELECT md5(string_agg(t::text, '' ORDER BY t::text)) FROM shop.${table} AS t`;
    expect(await query(url, dump)).toEqual(await query(source, dump));
  }
  expect(await schemasOf(url)).toEqual([{ nspname: 'shop' }]);
  expect(await query(url, 'INSERT INTO shop.a DEFAULT VALUES RETURNING id')).toEqual([{ id: '4' }]);
  expect(await query(url, 'INSERT INTO shop.b DEFAULT VALUES RETURNING *')).toEqual([{ id: 2, a: null, touched: 1 }]);
  await expect(query(url, 'INSERT INTO shop.b (a) VALUES (99)')).rejects.toThrow(/foreign key/);
});

test('a later release restores it, and migrates it at its start', async () => {
  const { url } = await createDatabase();
  await restore(url, backup, [...release1, later]);
  await migrate(url, [...release1, later]);
  expect(await query(url, 'SELECT visits FROM shop.b')).toEqual([{ visits: 1 }]);
});

test('an earlier release refuses it', async () => {
  await expect(restore(untouched, backup, release1.slice(0, 2))).rejects.toThrow(/CreateAwkward.*Bylaw 1.0.0 or later/);
});

test.each([
  ['an empty file', () => Buffer.alloc(0), /cut short/],
  ['another kind of file', () => Buffer.from('PGDMP and so on'), /not a Bylaw backup/],
  ['half of a file', () => backup.subarray(0, backup.length / 2), /cut short/],
  ['a file without its last byte', () => backup.subarray(0, -1), /cut short/],
  [
    'an archive without its checksums',
    () => gzipSync(gunzipSync(backup).subarray(0, gunzipSync(backup).lastIndexOf('SHA256SUMS'))),
    /ends before/,
  ],
  ['a changed value', () => edited('needle', 'noodle'), /checksum differs/],
  ['a later format', () => edited('"bylawBackup": 1', '"bylawBackup": 2'), /format 2/],
])('%s is refused, and nothing is changed', async (_, bytes, reason) => {
  await expect(verifyBackup(Readable.from([bytes()]))).rejects.toThrow(reason);
  await expect(restore(untouched, bytes())).rejects.toThrow(reason);
  expect(await schemasOf(untouched)).toEqual([]);
});

test('a database that is in use is refused', async () => {
  await expect(restore(source, backup)).rejects.toThrow(/not empty: it has tables in shop\./);
  expect(await query(source, 'SELECT FROM shop.a')).toHaveLength(2);
});

test('a backup fails where there is no data, or no room', async () => {
  await expect(createBackup(untouched, '1', new PassThrough())).rejects.toThrow(/holds no data of Bylaw/);
  let room = 2000;
  const full = new Writable({
    write: (chunk, _, done) => done((room -= chunk.length) < 0 ? new Error('No space') : null),
  });
  await expect(createBackup(source, '1', full)).rejects.toThrow('No space');
});
