import fc from 'fast-check';
import { Database } from '#skeleton/database';
import { outboxMigration } from '#skeleton/events';
import { idempotencyMigration } from '#skeleton/http';
import { createLogger } from '#skeleton/runtime';
import { createDatabase } from '#testing';
import { migrations } from '../../migrations.js';
import { findPaths } from '../application/find-paths.js';
import { walkOf } from '../domain/walk.js';
import { MemoryGraph } from './memory-graph.js';
import { PostgresGraph } from './postgres-graph.js';
import { PostgresRelationshipStore } from './postgres-relationship-store.js';

const NOW = '2026-03-01T12:00:00.000Z';
const JUST_AFTER = '2026-03-01T12:00:00.001Z';
let database: Database;

const link = (from, relation, to, until?) => ({ from, relation, to, until });
const many = (count, make) => Array.from({ length: count }, (_, n) => make(n));

async function inPostgres(add) {
  await database.rows('DELETE FROM evaluator.relationships');
  const store = new PostgresRelationshipStore(database, { now: () => new Date() });
  await store.apply({ add, remove: [] }, { by: 'test', requestId: 'r' });
  return new PostgresGraph(database);
}

/** The meaning of a path, worked out on sets of nodes, with no automaton. */
function reachable(links, from, via) {
  const across = (nodes, relation) =>
    links
      .filter((one) => one.relation === relation && one.until !== NOW && nodes.includes(one.from))
      .map(({ to }) => to);
  return via.split(' ').reduce(
    (nodes, [relation, repeat]) => {
      const reached = new Set(repeat === '*' ? nodes : across(nodes, relation));
      if (repeat) for (const node of reached) across([node], relation).forEach((next) => reached.add(next));
      return [...reached];
    },
    [from],
  );
}

beforeAll(async () => {
  const { url } = await createDatabase();
  const logger = createLogger('test', 'silent');
  const all = [outboxMigration('evaluator'), idempotencyMigration('evaluator'), ...migrations];
  database = await Database.connect({ url, schema: 'evaluator', migrations: all, poolSize: 4, logger });
});
afterAll(() => database.close());

describe.each([
  ['PostgreSQL', inPostgres],
  ['memory', async (links) => new MemoryGraph(links)],
])('the graph in %s', (_, graphOf) => {
  const find = async (graph, from, via, to) => (await findPaths(graph, [{ from, via, to }], NOW))[0];

  test('agrees with the definition on generated graphs, from either end, and shows real paths', async () => {
    const node = fc.constantFrom('n:1', 'n:2', 'n:a:b', 'n:a b', 'n:"é\\,{}', 'm:1');
    const relation = fc.constantFrom('a', 'b');
    const links = fc.uniqueArray(fc.tuple(node, relation, node, fc.constantFrom(null, null, NOW, JUST_AFTER)), {
      selector: (parts) => parts.slice(0, 3).join('|'),
      minLength: 4,
      maxLength: 16,
    });
    const step = fc.tuple(relation, fc.constantFrom('', '*', '+')).map((parts) => parts.join(''));
    const via = fc.array(step, { minLength: 1, maxLength: 4 }).map((steps) => steps.join(' '));
    const questions = fc.array(fc.record({ from: node, via, to: node }), { minLength: 25, maxLength: 25 });
    const seen = { true: 0, false: 0 };
    for (const [parts, asked] of fc.sample(fc.tuple(links, questions), { seed: 8, numRuns: 30 })) {
      const given = parts.map((one) => link(...one));
      const graph = await graphOf(given);
      const backward = await graph.walk(
        asked.map((question) => walkOf(question, 'backward')),
        NOW,
        1000,
      );
      for (const [index, answer] of (await findPaths(graph, asked, NOW)).entries()) {
        const { from, via, to, found, steps } = answer;
        expect(answer).toMatchObject({ found: reachable(given, from, via).includes(to) });
        seen[found]++;
        if (from !== to) expect(backward[index].some(({ arrived }) => arrived)).toBe(found);
        expect(given).toEqual(expect.arrayContaining(steps.map((one) => expect.objectContaining(one))));
        expect([from, ...steps.map((one) => one.to)]).toEqual([
          ...steps.map((one) => one.from),
          found ? to : answer.endsAt.node,
        ]);
        if (found) expect(reachable(steps, from, via)).toContain(to);
      }
    }
    expect(Math.min(seen.true, seen.false)).toBeGreaterThan(100);
  });

  test('names the step at which a path ends', async () => {
    const graph = await graphOf([link('user:u', 'in', 'team:a'), link('team:a', 'may', 'site:1', NOW)]);
    expect(await find(graph, 'user:u', 'in* may', 'site:1')).toMatchObject({
      found: false,
      steps: [{ from: 'user:u', relation: 'in', to: 'team:a' }],
      endsAt: { step: 2, relation: 'may', node: 'team:a', direction: 'forward' },
    });
    expect((await find(graph, 'user:v', 'in may', 'site:1')).endsAt).toMatchObject({ step: 1, node: 'user:v' });
  });

  test('follows a ring of 3000, and comes to an end on it', async () => {
    const graph = await graphOf(many(3000, (n) => link(`n:${n}`, 'next', `n:${(n + 1) % 3000}`)));
    expect((await find(graph, 'n:0', 'next+', 'n:0')).steps).toHaveLength(3000);
    expect((await find(graph, 'n:0', 'next+', 'n:other')).found).toBe(false);
  });

  test('goes round a hub from the other end', async () => {
    const hub = many(11_000, (n) => link('law:1', 'covers', `asset:${n}`));
    const graph = await graphOf([...hub, link('asset:9999', 'needs', 'duty:1')]);
    expect((await find(graph, 'law:1', 'covers needs', 'duty:1')).steps).toEqual([
      { from: 'law:1', relation: 'covers', to: 'asset:9999' },
      { from: 'asset:9999', relation: 'needs', to: 'duty:1' },
    ]);
    expect(await find(graph, 'law:1', 'covers needs', 'duty:2')).toMatchObject({
      found: false,
      endsAt: { step: 2, relation: 'needs', node: 'duty:2', direction: 'backward' },
    });
  });

  test('is unknown where both ends are too dense, however few their nodes', async () => {
    const clique = (type) =>
      many(105 ** 2, (n) => link(`${type}:${n % 105}`, 'knows', `${type}:${Math.floor(n / 105)}`));
    const graph = await graphOf([...clique('a'), ...clique('b')]);
    const question = { from: 'a:0', via: 'knows+', to: 'b:0' };
    expect(await findPaths(graph, [question], NOW)).toEqual([{ ...question, found: null, steps: [] }]);
    expect((await graph.walk([walkOf(question, 'forward')], NOW, 50))[0]).toHaveLength(51);
  });
});

test('PostgreSQL reads no more relationships than the bound, or than it takes to arrive', async () => {
  const graph = await inPostgres(many(5000, (n) => link('n:hub', 'to', `n:${n}`)));
  const rowsRead = (to: string) =>
    database.transaction(async () => {
      const sql = `SELECT (pg_stat_get_xact_tuples_returned(indrelid) + sum(pg_stat_get_xact_tuples_returned(indexrelid)))::int AS n
        FROM pg_index WHERE indrelid = 'evaluator.relationships'::regclass GROUP BY indrelid`;
      const [before] = await database.rows(sql);
      await graph.walk([walkOf({ from: 'n:hub', via: 'to+', to }, 'forward')], NOW, 100);
      return (await database.rows(sql))[0].n - before.n;
    });
  expect(await rowsRead('n:none')).toBe(101);
  expect(await rowsRead('n:4999')).toBeLessThan(4);
});
