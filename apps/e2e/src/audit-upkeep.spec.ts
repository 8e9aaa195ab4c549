import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDatabase, person, query, runCli, scratchFolder, startBylaw, until, WORKSPACE, type Api } from '#testing';
import { claim, CLAIMS, everyRow, exportedLines, reportOf, voteOn } from './test/audit.js';

/** A backup that the first release made, and what that release answered for the log and its events. */
const RELEASED = join(WORKSPACE, 'apps/e2e/src/test/first-release');
const released = JSON.parse(readFileSync(join(RELEASED, 'answers.json'), 'utf8'));

describe('the log of the first release', () => {
  const [SMALL_COPIES, LARGE_COPIES] = [2100, 3];
  let api: Api;

  beforeAll(async () => {
    const { url: DATABASE_URL } = await createDatabase();
    expect(await runCli(['backup', 'restore', join(RELEASED, 'log.backup')], { env: { DATABASE_URL } })).toMatchObject({
      code: 0,
    });
    const padded = (document: string, characters: string) =>
      `replace(${document}::text, '"amount":', '"pad":"' || repeat('x', ${characters}) || '","amount":')`;
    await query(
      DATABASE_URL,
      `INSERT INTO evaluator.decisions SELECT made.* FROM evaluator.decisions AS real, generate_series(1, ${SMALL_COPIES + LARGE_COPIES}) AS n,
         concat(left(real.id::text, 28), lpad(to_hex(n), 8, '0')) AS copy (id), LATERAL (SELECT n > ${SMALL_COPIES} AS large) AS size,
         json_populate_record(real, json_build_object('id', copy.id, 'key', NULL, 'record_id', CASE WHEN large THEN 'large' ELSE 'small' END,
           'decision', replace(${padded('real.decision', 'large::int * 17000000')}, real.id::text, copy.id)::json)) AS made
       WHERE real.logged AND real.record_id = 'C-2';
       INSERT INTO evaluator.approvals SELECT made.* FROM evaluator.approvals AS real, generate_series(1, ${LARGE_COPIES}) AS n,
         json_populate_record(real, json_build_object('id', left(real.id::text, 28) || lpad(to_hex(n), 8, '0'), 'record_id', 'large',
           'approval', regexp_replace(${padded('real.approval', '17000000')}, '"votes":\\[.*\\],"expiresAt"', '"votes":[],"expiresAt"')::json)) AS made`,
    );
    api = await startBylaw({ DATABASE_URL, BYLAW_IDEMPOTENCY_TTL: String(100 * 365 * 86_400) });
  });

  test('is sealed whole, with its votes and versions', async () => {
    expect(await reportOf(api, 'details=false')).toMatchObject({
      verified: true,
      entries: 3 + SMALL_COPIES + LARGE_COPIES + 2 + 2,
    });
  });

  test('reads as it did, remembers its keys, and goes on with the same events', async () => {
    for (const decision of released.decisions)
      expect(await api.resource('GET', `/decisions/${decision.id}`)).toMatchObject(decision);
    const as = person('größe-app', 'bylaw:service');
    const ask = (amount: number, key: string) =>
      api.call(
        'POST',
        '/api/v1/decisions',
        { entity: 'claim', action: 'create', recordId: 'C-2', record: { amount } },
        { as, key },
      );
    expect((await ask(5, 'logged')).json.data.id).toBe(released.decisions[1].id);
    expect([(await ask(6, 'logged')).status, (await ask(5, 'unlogged')).status]).toEqual([409, 409]);

    const {
      id,
      attributes: { now, engine },
    } = (await ask(5, 'new')).json.data;
    const like = released.events[1];
    expect(await api.resource('GET', '/events?filter[type]=governance.decision.recorded&sort=time')).toEqual([
      ...released.events,
      { ...like, id, subject: id, time: now, data: { ...like.data, decisionId: id, createdAt: now, engine } },
    ]);
  });

  test.each(['decisions', 'approvals'])('a page of huge %s comes in parts, and its links lose none', async (list) => {
    const sizes = [];
    for (let link = `/api/v1/${list}?filter[recordId]=large`; link;) {
      const { data, links, pagination } = (await api.call('GET', link)).json;
      expect(pagination.total).toBe(LARGE_COPIES);
      sizes.push(data.length);
      link = links.next;
    }
    expect(sizes).toEqual([2, 1]);
  });

  test('an export holds huge rows too', async () => {
    const { text } = await api.call('GET', '/api/v1/decisions/export?filter[recordId]=large');
    expect(text.split('\n').map((line) => line.length > 17_000_000)).toEqual([true, true, true, false]);
  });

  test('can be erased from, and takes no row of its layout on trust afterwards', async () => {
    await query(api.databaseUrl!, `DELETE FROM evaluator.approvals WHERE record_id = 'large'`);
    await api.resource('POST', '/audit/erasures', { actor: 'lena', reason: 'Left' });
    expect(
      await query(
        api.databaseUrl!,
        `SELECT FROM evaluator.decisions AS whole WHERE record_id = 'C-1' AND whole::text ~ 'lena|Paper'`,
      ),
    ).toEqual([]);
    const forged = released.decisions[1].id.replace(/.{8}$/, 'ffffffff');
    await query(
      api.databaseUrl!,
      `INSERT INTO evaluator.decisions SELECT made.* FROM evaluator.decisions AS real,
         json_populate_record(real, '{"id": "${forged}", "key": null}') AS made WHERE real.id = '${released.decisions[1].id}'`,
    );
    await api.stop();
    api = await startBylaw({ DATABASE_URL: api.databaseUrl });
    expect(await reportOf(api, 'details=false')).toMatchObject({
      erased: 1,
      faults: [{ fault: 'inserted', id: forged }],
    });
  });
});

test('retention keeps the log verifiable, spares what a reader needs, and hides no later deletion', async () => {
  const api = await startBylaw({ BYLAW_DECISION_RETENTION: '1', BYLAW_IDEMPOTENCY_TTL: '1' });
  const sql = (text: string) => query(api.databaseUrl!, text);
  await sql(`INSERT INTO evaluator.outbox_cursors (reader, type) VALUES ('slow', 'governance.decision.recorded')`);
  await api.publish(CLAIMS);
  const [open, closed] = await Promise.all(['open', 'closed'].map((id) => api.decide(claim(id, { amount: 2000 }))));
  await voteOn(api, open.approvalId, 'bo', 'Stays');
  await api.resource('POST', `/approvals/${closed.approvalId}/votes`, { vote: 'reject' }, { as: person('cy', 'boss') });
  const { last: sealed } = await reportOf(api);
  const lastEvent = `SELECT FROM evaluator.outbox WHERE event -> 'data' ->> 'number' = '${sealed.number}'`;
  await until('retention to pass them', async () => (await sql(lastEvent)).length === 0);
  expect(await api.resource('GET', '/decisions')).toHaveLength(2);

  await sql("DELETE FROM evaluator.outbox_cursors WHERE reader = 'slow'");
  await until('their seals to go', async () => {
    expect((await reportOf(api)).faults).toEqual([]);
    const rows = (await everyRow(api)).filter(({ table }) => !table.endsWith('idempotency_keys'));
    return !rows.some(({ row }) => row.includes(closed.id) || row.includes(closed.approvalId));
  });
  const kinds = (await exportedLines(api)).flatMap(({ type, kind }) => (type === 'entry' ? kind : []));
  expect(new Set(kinds)).toEqual(new Set(['model version', 'vote']));

  await sql(`DELETE FROM registry.concept_revisions; DELETE FROM evaluator.audit_entries WHERE ref = '2'`);
  const { last } = await reportOf(api);
  await until(
    'its checkpoint to go',
    async () => (await sql(`SELECT FROM evaluator.audit_checkpoints WHERE number <= ${last.number}`)).length === 0,
  );
  expect((await reportOf(api)).faults).toMatchObject([{ fault: 'deleted' }]);
});

test('with no settings, the key is in the data folder, and a restore or a new key keeps the log verifiable', async () => {
  const plain = { BYLAW_JWT_SECRET: '', BYLAW_ANALYTICS: 'off' };
  const first = await startBylaw(plain, { embedded: true });
  await first.publish(CLAIMS);
  await first.decide(claim('C-1', { amount: 1 }));
  const { current } = await first.resource('GET', '/audit/keys');
  await first.stop();
  const [file, BYLAW_DATA_DIR] = ['log.tar.gz', 'moved'].map((name) => join(scratchFolder(), name));
  await runCli(['backup', 'create', file, '--data-dir', first.dataDir]);
  expect((await runCli(['backup', 'restore', file, '--data-dir', BYLAW_DATA_DIR])).stdout).toContain(current);

  const moved = await startBylaw({ ...plain, BYLAW_DATA_DIR }, { embedded: true });
  await moved.decide(claim('C-2', { amount: 1 }));
  expect(await moved.resource('GET', '/audit/keys')).toMatchObject({ earlier: [current] });
  expect(readFileSync(join(BYLAW_DATA_DIR, 'audit.key'), 'utf8')).toMatch(/^[0-9a-f]{64}\n$/);
  expect(await runCli(['audit', 'verify', '--url', moved.url, '--data-dir', BYLAW_DATA_DIR])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('4 entries'),
  });
  await moved.stop();
});
