import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { createDatabase, query } from '#testing';
import { folderWith } from './test/model-folder.js';

const rule = (id, keys) => `{ id: ${id}, scope: action, trigger: before_commit, outcome: block, ${keys} }`;
const guard = (id, keys) => `{ id: ${id}, scope: transition, trigger: before_transition, outcome: block, ${keys} }`;

const MODEL = `
entity: order
fields:
  qty: { type: integer, constraints: { min: 1 } }
  unit_price: decimal
  paid: boolean
  due: date
  tags: { type: list, of: { type: select, options: [gift, rush] } }
  vendor_id: fk
  status: workflow_state
context: { vendor: { rating: integer } }
workflow: { initial: draft, transitions: { draft: [sent], sent: [closed] } }
governance:
  fields: { qty: { editable_in: [draft] } }
  rules:
    - ${rule('dear', "when: unit_price > 1000, mode: shadow, message: 'Dear at {{unit_price}}'")}
    - ${rule('overdue', `when: "due before '2026-02-01' and not paid"`).replace('block', 'warn')}
    - ${rule('weak-vendor', 'when: qty > 5 and vendor.rating < 3')}
    - ${rule('bulk', `when: "qty > 100 and not actor has_role 'buyer'"`)}
    - ${rule('keep', 'actions: [delete]')}
    - ${rule('retired', 'mode: off, when: qty > 0')}
    - ${guard('paid-first', 'to: closed, require: paid')}
    - ${guard('priced', 'from: draft, require: unit_price > 0')}
`;

const CSV = `id,qty,unit_price,paid,due,tags,vendor_id,status
1,1,9.99,t,2026-01-31,{gift},1,closed
2,0,1234.50,f,2026-01-02,{},1,closed
3,9,-2.50,f,2026-02-01,"{gift,rush}",2,sent
4,2,5,t,2026-03-01,{slow},2,lost
`;
const BY_RULE = { 'order.qty.min': 1, dear: 1, overdue: 1, 'order.tags.options': 1, 'order.workflow': 1 };

const folder = folderWith({ 'model/order.yaml': MODEL, 'rows.csv': CSV });
const scan = (from, ...flags) => folder.json(['scan', 'model', '--entity', 'order', '--from', from, ...flags]);
const scanText = (name, content, ...flags) => (folder.write(name, content), scan(name, ...flags));
const reasonsOf = ({ unjudged }) => Object.fromEntries(unjudged.map(({ rule, reason }) => [rule, reason]));

describe('a file', () => {
  test('is judged in whatever state its rows are, with guards and unjudged rules apart', async () => {
    const { code, body } = await scan('rows.csv');
    expect([code, body.records, body.failing, body.byRule]).toEqual([1, 4, 2, BY_RULE]);
    expect([body.guards.failing, body.guards.byRule]).toEqual([2, { 'paid-first': 1, priced: 1 }]);
    expect(body.findings).toContainEqual({
      rule: 'dear',
      outcome: 'block',
      records: 1,
      first: 'line 3',
      message: 'Dear at 1234.5',
    });
    expect(reasonsOf(body)).toEqual({
      'weak-vendor': 'lacks vendor.rating',
      bulk: 'depends on who acts',
      keep: 'applies only to delete',
      'order.qty.editable_in': 'is about a change',
    });
    // In the other rows the quantity alone decides it.
    expect(body.unjudged[0]).toMatchObject({ rule: 'weak-vendor', records: 1 });
  });

  test('from a German spreadsheet gives the same', async () => {
    const sheet = `Aufträge;;
;;
ID;Qty;Preis;Paid;Due;Tags;Vendor ID;Status
1;1;9,99 €;WAHR;31.01.2026;{gift};1;closed
2;0;1.234,50 €;FALSCH;02.01.2026;{};1;closed
3;9;-2,50 €;FALSCH;01.02.2026;{gift,rush};2;sent
4;2;5,00 €;WAHR;01.03.2026;{slow};2;lost
`;
    const bytes = Buffer.from(`\ufeff${sheet}`, 'utf16le');
    expect((await scanText('sheet.txt', bytes, '--column', 'Preis=unit_price')).body.byRule).toEqual(BY_RULE);
  });

  test('in JSON Lines brings its facts, and may come on standard input', async () => {
    const lines = [
      { qty: 9, unitPrice: 1, paid: true, due: '2026-01-01 00:00:00', vendor: { rating: 2 } },
      { qty: 9, unitPrice: 1, paid: true, 'vendor.rating': 4 },
      { qty: 1, paid: true },
    ].map((line) => JSON.stringify(line));
    const { body } = await folder.json(['scan', 'model', '--from', '-'], lines.join('\n'));
    // The server blocks a rule that a null leaves unknown.
    expect([body.failing, body.byRule]).toEqual([2, { 'weak-vendor': 1, dear: 1 }]);
  });

  test('that lacks a column leaves the rules on it unjudged, which --require-all does not let pass', async () => {
    const { code, body } = await scanText('few.csv', 'qty,price\n1,5000\n');
    expect([code, reasonsOf(body).dear]).toEqual([0, 'lacks the column unit_price']);
    expect((await scan('few.csv', '--require-all')).code).toBe(1);
  });

  test('has its failing rows written as text that no spreadsheet runs', async () => {
    await scanText('notes.csv', 'qty,unit_price,note\n1,1,fine\n0,-2.50,=1+1\n', '--out', 'out/failing.csv');
    expect(parse(readFileSync(join(folder.cwd, 'out/failing.csv')))).toEqual([
      ['qty', 'unit_price', 'note', 'bylaw_line', 'bylaw_rules', 'bylaw_messages'],
      ['0', '-2.5', "'=1+1", '3', 'order.qty.min', 'qty must be at least 1.'],
    ]);
  });

  test.each([
    ['dates.csv', 'qty,due\n0,01/02/2026\n', /dates\.csv:2: "01\/02\/2026" may be .* --dates dmy/],
    ['twice.csv', 'qty,Qty\n1,2\n', /"qty" and "Qty" are both qty/],
    ['other.jsonl', '{"a":1}\n', /None of a is a field of order/],
    ['broken.jsonl', '{"qty":0}\n{"qty"\n', /broken\.jsonl:2: The line is not JSON/],
  ])('%s is refused, and leaves no list', async (name, content, message) => {
    const { code, body } = await scanText(name, content, '--out', 'none.csv');
    expect([code, body.error.message, existsSync(join(folder.cwd, 'none.csv'))]).toEqual([
      2,
      expect.stringMatching(message),
      false,
    ]);
  });

  test('is never overwritten', async () => {
    expect((await scan('rows.csv', '--out', './rows.csv')).code).toBe(2);
    expect(readFileSync(join(folder.cwd, 'rows.csv'), 'utf8')).toBe(CSV);
  });
});

describe('a database', () => {
  let url;
  beforeAll(async () => {
    ({ url } = await createDatabase());
    await query(
      url,
      `CREATE TABLE vendor AS SELECT * FROM (VALUES (1, 5), (2, 1)) v (id, rating);
       CREATE TABLE "order" (id int, qty int, "unitPrice" numeric, paid bool, due date, tags text[], vendor_id int, status text);
       INSERT INTO "order" VALUES (1, 1, 9.99, true, '2026-01-31', '{gift}', 1, 'closed'),
         (2, 0, 1000.00000000000000000001, false, '2026-01-02', '{}', 1, 'closed'),
         (3, 9, -2.5, false, '2026-02-01', '{gift,rush}', 2, 'sent'), (4, 2, 5, true, '2026-03-01', '{slow}', 2, 'lost');
       INSERT INTO "order" SELECT n, 1, 1, true, '2026-05-05', '{}', 1, 'draft' FROM generate_series(5, 2500) n`,
    );
  });

  test('gives what its export gives, with exact numbers', async () => {
    const { body } = await scan(url);
    expect([body.records, body.failing, body.byRule, body.findings[0].first]).toEqual([2500, 2, BY_RULE, 'id 2']);
  });

  test.each(['v.rating AS "vendor.rating"', 'to_jsonb(v) AS vendor'])('joins in the context by %s', async (fact) => {
    const { body } = await scan(
      url,
      '--query',
      `SELECT o.*, ${fact} FROM "order" o JOIN vendor v ON v.id = vendor_id;`,
    );
    expect([body.byRule['weak-vendor'], reasonsOf(body)['weak-vendor']]).toEqual([1, undefined]);
  });

  test('is only read', async () => {
    await query(url, `CREATE FUNCTION purge() RETURNS int LANGUAGE sql AS 'DELETE FROM vendor RETURNING id'`);
    const { code, body } = await scan(url, '--query', 'SELECT purge() AS qty');
    expect([code, body.error.message]).toEqual([2, expect.stringContaining('read-only')]);
    expect(await query(url, 'SELECT id FROM vendor')).toHaveLength(2);
  });
});
