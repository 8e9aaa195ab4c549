import { statementsOf } from './statement.js';
import { hasKey, literal } from './text.js';
import { alsoReturning, aroundCondition, selectionOf, withInsertions } from './write.js';

const one = (sql) => statementsOf(sql)[0];
const writesOf = (sql) =>
  statementsOf(sql).flatMap(({ writes = [] }) =>
    writes.map(({ verb, table }) => `${verb} ${table.schema ?? ''}.${table.name}`),
  );

it.each([
  ['UPDATE Orders SET a = 1', ['update .orders']],
  ['update ONLY shop."Pub""lic" . "Orders" * AS o set a = 1', ['update Pub"lic.Orders']],
  ['DELETE/* a /* nested */ comment */FROM t', ['delete .t']],
  ['INSERT INTO t (a) VALUES (1) ON CONFLICT DO NOTHING', ['insert .t']],
  ['INSERT INTO t (a) SELECT a FROM u WHERE b ON CONFLICT (a) WHERE c DO UPDATE SET a = 2', ['upsert .t']],
  ['WITH a AS MATERIALIZED (DELETE FROM t), b (x) AS (SELECT 1) UPDATE u SET a = 1', ['delete .t', 'update .u']],
  ["SELECT E'\\'; ', '\\'; UPDATE t SET a = 1", ['update .t']],
  ["SELECT $a$ $$; UPDATE t SET a = 1 $a$, 'x''; DELETE FROM t' -- ; DELETE FROM t", []],
  ['SELECT t.update, 1 AS delete FROM t FOR NO KEY UPDATE OF t', []],
])('finds the writes of %s', (sql, expected) => {
  expect(writesOf(sql)).toEqual(expected);
  expect(statementsOf(sql).filter(({ opaquePart }) => opaquePart)).toEqual([]);
});

it.each([
  '(WITH d AS (DELETE FROM t RETURNING *) SELECT * FROM d)',
  'WITH d AS (DELETE FROM t RETURNING *) (SELECT * FROM d)',
  'WITH a AS (WITH b AS (SELECT 1) UPDATE t SET a = 1) SELECT 1',
  'WITH d AS (DELETE FROM t RETURNING id), e AS (TABLE d) DELETE FROM u USING e',
  'CREATE TABLE copy AS WITH d AS (DELETE FROM t RETURNING *) TABLE d',
  'UPDATE U&"\\0074" SET a = 1',
  'UPDATE t SET a = 1 WHERE CURRENT OF c',
  'COPY t FROM STDIN',
  'CALL p()',
  'EXECUTE prepared',
])('does not take %s for harmless', (sql) => expect(one(sql).opaquePart).toEqual(expect.any(String)));

it.each([
  ['END', { kind: 'commit', chains: false }],
  ['COMMIT AND CHAIN', { kind: 'commit', chains: true }],
  ['ABORT AND NO CHAIN', { kind: 'rollback', chains: false }],
  ['ROLLBACK WORK TO SAVEPOINT "A"', { kind: 'rollback-to', name: 'A' }],
  ['SAVEPOINT prepared', { kind: 'savepoint', name: 'prepared' }],
  ["PREPARE TRANSACTION 'x'", { kind: 'prepare' }],
  ["COMMIT PREPARED 'x'", { kind: 'other' }],
])('follows the transaction through %s', (sql, expected) => expect(one(sql)).toMatchObject(expected));

it('selects the rows of a write with just the parameters that this takes', () => {
  const sql = 'UPDATE t x SET (a, b) = ($1, $2), c = d IS DISTINCT FROM $1 FROM u WHERE x.id = $3 OR $2 RETURNING $4';
  const [write] = one(sql).writes;
  expect(write.assigned).toEqual(['a', 'b', 'c']);
  expect(selectionOf(sql, write, '*')).toEqual({
    sql: 'SELECT * FROM "t" AS "x" , u WHERE x.id = $1 OR $2',
    parameters: [2, 1],
  });
});

it.each([
  ['DELETE FROM t -- all', 'DELETE FROM t WHERE k AND true  RETURNING r -- all'],
  ['DELETE FROM t WHERE(a)OR b RETURNING *;', 'DELETE FROM t WHERE k AND ((a)OR b)  RETURNING *, r;'],
])('adds to %s', (sql, expected) => {
  const [write] = one(sql).writes;
  expect(withInsertions(sql, [...aroundCondition(write, 'k AND ', ''), alsoReturning(write, 'r')])).toBe(expected);
});

it('keeps a key as text', () => {
  expect(literal("a'; \\")).toBe("E'a''; \\\\'");
  expect(hasKey('t', ['a"', 'b'], ['["1", "x"]', '["2", null]'])).toBe(`((t."a""", t."b") = (E'1', E'x'))`);
});
