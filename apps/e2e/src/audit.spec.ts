import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { v7 } from 'uuid';
import { person, query, runCli, scratchFolder, startBylaw, until, type Api } from '#testing';
import { audit, claim, CLAIMS, exportedLines, overriding, reportOf, verifyLines, voteOn } from './test/audit.js';
import { eventsOf } from './test/orders.js';

let api: Api, overridden, approvalId: string, publicKey: string;
const sql = (text: string, values: unknown[] = []) => query(api.databaseUrl!, text, values);

beforeAll(async () => {
  api = await startBylaw();
  await api.publish(CLAIMS);
  overridden = await api.decide(claim('C-1', { amount: -5 }, overriding('lena', 'Paper copy seen')));
  ({ approvalId } = await api.decide(claim('C-2', { amount: 2000 })));
  await voteOn(api, approvalId, 'bo', 'Within budget');
  const decisions = Array.from({ length: 250 }, (_, n) => claim(`B-${n}`, { amount: 10 }, { action: 'create' }));
  await api.resource('POST', '/decisions/batch', { decisions });
  await Promise.all([1, 2, 3].map(() => api.decide(claim('C-3', { amount: 1 }), { key: 'thrice' })));
  ({ current: publicKey } = await api.resource('GET', '/audit/keys'));
});

test('decisions, votes and versions are sealed by themselves, and each checkpoint is published', async () => {
  const sealed = 253 + 1 + 2;
  const published = await until('the last seal', async () => {
    const checkpoints = await eventsOf(api, 'audit.checkpoint.signed');
    return checkpoints.some(({ size }) => size === sealed) && checkpoints;
  });
  const { code, stdout } = await audit(api, 'verify');
  expect([code, stdout]).toEqual([
    0,
    expect.stringContaining(`${sealed} entries under ${published.length} checkpoints`),
  ]);
  expect((await api.call('GET', '/api/v1/audit/export', undefined, { as: person('ann', 'bylaw:author') })).status).toBe(
    403,
  );
});

test("a decision's event is there at once, in order, by page and by id", async () => {
  const { id } = await api.decide(claim('C-4', { amount: 7, note: 'x' }));
  const all = (await api.resource('GET', '/events?sort=time&limit=1000')).filter(({ subject }) => subject === id);
  expect(all.map(({ type }) => type)).toEqual(['governance.decision.recorded', 'governance.notification.raised']);
  expect(await api.resource('GET', `/events/${all[0].id}`)).toEqual(all[0]);

  const logged = (await api.resource('GET', '/decisions?sort=createdAt&limit=1000')).map((one) => one.id);
  const page = async (more: string) =>
    (await api.call('GET', `/api/v1/events?filter[type]=${all[0].type}&${more}`)).json;
  const subjects = async (more: string) => (await page(more)).data.map(({ attributes }) => attributes.subject);
  expect((await page('limit=1')).pagination.total).toBe(logged.length);
  expect(await subjects('sort=time&limit=70&page=2')).toEqual(logged.slice(70, 140));
  expect(await subjects('limit=70&page=4')).toEqual(logged.toReversed().slice(210));
});

describe('what is done by SQL shows', () => {
  /** Runs `statement`, and puts `table` back as it was once the log has been verified. */
  async function tampering<Result>(table: string, statement: string, check: () => Promise<Result>): Promise<Result> {
    await reportOf(api);
    const quietly = (text: string) => sql(`SET session_replication_role = replica; ${text}`);
    await quietly(`CREATE TABLE saved AS TABLE ${table}; ${statement}`);
    const restore = `DELETE FROM ${table}; INSERT INTO ${table} OVERRIDING SYSTEM VALUE TABLE saved; DROP TABLE saved`;
    return check().finally(() => quietly(restore));
  }
  const update = (change: string) => `UPDATE evaluator.decisions SET ${change} WHERE record_id = 'C-1'`;
  const inJson = (column: string, from: string, to: string) =>
    `${column} = replace(${column}::text, '${from}', '${to}')::json`;
  const forged = v7();
  const copy = `INSERT INTO evaluator.decisions SELECT made.* FROM evaluator.decisions AS real,
    json_populate_record(real, '{"id": "${forged}", "key": null}') AS made WHERE real.record_id = 'C-1'`;
  const approvals = (change: string) => ['evaluator.approvals', `UPDATE evaluator.approvals SET ${change}`];
  const decisions = (statement: string) => ['evaluator.decisions', statement];
  const decision = () => overridden.id;

  test.each([
    ["an override's actor", decisions(update(`actor = 'max'`)), 'edited', decision],
    ['its reason', decisions(update(inJson('decision', 'Paper', 'No'))), 'edited', decision],
    ['a value', decisions(update(inJson('input', '-5', '5'))), 'edited', decision],
    ['a column that only filters read', decisions(update('overridden = false')), 'edited', decision],
    ['its place in time', decisions(update(`created_at = created_at + interval '1 hour'`)), 'edited', decision],
    ['a document out of shape', decisions(update(`decision = '7', input = NULL`)), 'edited', decision],
    ['a deletion', decisions(`DELETE FROM evaluator.decisions WHERE record_id = 'C-1'`), 'deleted', decision],
    ['an insertion', decisions(copy), 'inserted', () => forged],
    ['a comment', approvals(inJson('approval', 'Within', 'Over')), 'edited', () => `vote ${approvalId}:1`],
    ['a lost vote', approvals(`approval = approval::jsonb || '{"votes": []}'`), 'deleted', () => 'deleted'],
    [
      'a forged vote',
      approvals(
        `approval = replace(approval::text, '}],"expiresAt"', '},{"voter":"x","vote":"approve"}],"expiresAt"')::json`,
      ),
      'inserted',
      () => `vote ${approvalId}:2`,
    ],
    [
      'a rule of a version',
      ['registry.concept_revisions', `UPDATE registry.concept_revisions SET ${inJson('attributes', '1000', '9000')}`],
      'edited',
      () => 'model version 2',
    ],
    [
      'a lost checkpoint',
      ['evaluator.audit_checkpoints', 'DELETE FROM evaluator.audit_checkpoints WHERE number = 2'],
      'deleted',
      () => 'Checkpoint 2',
    ],
    [
      'the order under a checkpoint',
      [
        'evaluator.audit_checkpoints',
        `UPDATE evaluator.audit_checkpoints SET ids = ids[2] || (ids[1] || ids[3:]),
           hashes = substr(hashes, 33, 32) || substr(hashes, 1, 32) || substr(hashes, 65) WHERE cardinality(ids) > 100`,
      ],
      'reordered',
      () => 'were reordered',
    ],
  ])('%s', async (_name, [table, statement], fault, named) => {
    const { faults } = await tampering(table, statement, () => reportOf(api));
    expect(faults[0]).toMatchObject({ fault, message: expect.stringContaining(named()) });
  });

  test('a forged entry is not sealed by being queued', async () => {
    const queue = `INSERT INTO evaluator.audit_queue (signer, mac, ids, hashes)
      VALUES (decode('${publicKey.slice(0, 12)}', 'hex'), sha256('guess'), '{${forged}}', sha256(''))`;
    const { faults } = await tampering('evaluator.decisions', `${copy}; ${queue}`, () => reportOf(api));
    expect(faults).toMatchObject([{ fault: 'inserted', id: forged }]);
  });

  test('the command exits with 1 and names the first entry, and the log is sound once it is put back', async () => {
    const both = `UPDATE evaluator.decisions SET actor = 'max' WHERE record_id IN ('C-1', 'B-7')`;
    const { code, stdout } = await tampering('evaluator.decisions', both, () => audit(api, 'verify'));
    expect([code, stdout.split('\n')[1]]).toEqual([
      1,
      expect.stringMatching(`the decision ${overridden.id}, was edited`),
    ]);
    expect(await reportOf(api)).toMatchObject({ verified: true });
  });
});

describe('an export', () => {
  test('is verified offline, with the public key alone', async () => {
    const [file, pem] = ['audit.jsonl', 'key.pem'].map((name) => join(scratchFolder(), name));
    expect(await audit(api, 'export', file)).toMatchObject({ code: 0 });
    writeFileSync(pem, (await audit(api, 'keys', '--pem')).stdout);
    const verify = (...args: string[]) => runCli(['audit', 'verify', file, ...args]);
    expect(await verify('--public-key', pem)).toMatchObject({ code: 0 });
    expect(await verify()).toMatchObject({ code: 2, stderr: expect.stringContaining('--public-key') });
    writeFileSync(file, readFileSync(file, 'utf8').replace('Paper copy', 'No copy'));
    expect(await verify('--public-key', publicKey)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(overridden.id),
    });
  });

  test('shows every change to its lines', async () => {
    const lines = await exportedLines(api);
    const at = lines.findIndex(({ summary }) => summary?.recordId === 'B-5');
    const firstFault = (changed: unknown[], keys = [publicKey]) => verifyLines(changed, keys).faults[0];
    const { id } = lines[at];
    const reversed = (object: object) => Object.fromEntries(Object.entries(object).reverse());
    expect(
      firstFault(lines.with(at, reversed({ ...lines[at], summary: reversed(lines[at].summary) }))),
    ).toBeUndefined();
    expect(firstFault(lines.toSpliced(at, 1))).toMatchObject({ fault: 'deleted', id });
    expect(firstFault(lines.toSpliced(at, 0, lines[at]))).toMatchObject({ fault: 'inserted', id });
    expect(firstFault(lines.toSpliced(at, 2, lines[at + 1], lines[at]))).toMatchObject({ fault: 'reordered', id });
    expect(firstFault(lines.with(at, { ...lines[at], replaces: ['0'.repeat(64)] }))).toMatchObject({
      fault: 'edited',
      id,
    });
    expect(firstFault(lines.with(at, { ...lines[at], approved: true }))).toMatchObject({ fault: 'edited' });
    const lastCheckpoint = lines.findLastIndex(({ type }) => type === 'checkpoint');
    expect(firstFault(lines.slice(0, lastCheckpoint))).toMatchObject({ fault: 'cut' });
    expect(firstFault([...lines.slice(0, lastCheckpoint), lines.at(-1)])).toMatchObject({ fault: 'cut' });
    expect(firstFault(lines, ['0'.repeat(64)])).toMatchObject({ fault: 'untrusted' });
  });

  test('withholds what its reader may not see, and still verifies', async () => {
    await api.publish({
      entity: 'payee',
      fields: { iban: 'text' },
      governance: { fields: { iban: { visible_to: ['finance'] } } },
    });
    await api.decide({ entity: 'payee', actor: person('fi', 'finance'), record: { iban: 'DE-4711' } });
    const [open, closed] = [['finance'], []].map((roles) => ({ as: person('au', 'bylaw:auditor', ...roles) }));
    expect(JSON.stringify(await exportedLines(api, open))).toContain('DE-4711');
    const lines = await exportedLines(api, closed);
    expect(JSON.stringify(lines)).not.toContain('DE-4711');
    expect(verifyLines(lines, [publicKey])).toMatchObject({ verified: true, withheld: 1 });
  });
});

test('a commit does not wait for the lock of the outbox, nor for that of the seal', async () => {
  const { default: pg } = await import('pg');
  const holder = new pg.Client(api.databaseUrl);
  await holder.connect();
  try {
    await holder.query(
      `SELECT pg_advisory_lock(hashtextextended(name, 0)) FROM unnest('{evaluator.outbox,evaluator.audit}'::text[]) AS name`,
    );
    const { id } = await api.decide(claim('C-5', { amount: 1 }));
    await api.resource('POST', '/decisions/batch', { decisions: [claim('C-5', { amount: 2 }, { action: 'create' })] });
    expect(await api.resource('GET', '/decisions?filter[recordId]=C-5')).toMatchObject([{}, { id }]);
  } finally {
    await holder.end();
  }
});

test('replicas under two keys keep one chain, and a key that is unknown is not trusted', async () => {
  const replica = await startBylaw({
    DATABASE_URL: api.databaseUrl,
    BYLAW_AUDIT_KEY: randomUUID(),
    BYLAW_AUDIT_TRUSTED_KEYS: publicKey,
  });
  const before = await reportOf(replica);
  await Promise.all(Array.from({ length: 40 }, (_, n) => [api, replica][n % 2].decide(claim(`R-${n}`, { amount: 1 }))));
  await api.stop();
  expect(await reportOf(replica)).toMatchObject({ verified: true, entries: before.entries + 40 });
  const { current } = await replica.resource('GET', '/audit/keys');
  expect(verifyLines(await exportedLines(replica), [current]).faults).toMatchObject([{ fault: 'untrusted' }]);
  api = replica;
});

test('a cut tail shows against a checkpoint that was kept, and stays a gap', async () => {
  const { id } = await api.decide(claim('C-6', { amount: 1 }));
  const { last } = await reportOf(api);
  const kept = join(scratchFolder(), 'checkpoints.json');
  writeFileSync(kept, (await api.call('GET', '/api/v1/events?filter[type]=governance.audit.checkpoint.signed')).text);
  expect(await audit(api, 'verify', '--checkpoint', kept)).toMatchObject({ code: 0 });
  const { current, earlier } = await api.resource('GET', '/audit/keys');
  await api.stop();

  await sql(`DELETE FROM evaluator.decisions WHERE id = '${id}'; DELETE FROM evaluator.audit_checkpoints WHERE number = ${last.number};
    DELETE FROM evaluator.outbox WHERE event -> 'data' ->> 'number' = '${last.number}'`);
  api = await startBylaw({ DATABASE_URL: api.databaseUrl, BYLAW_AUDIT_TRUSTED_KEYS: [current, ...earlier].join() });
  expect(await audit(api, 'verify', '--checkpoint', kept)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('tail was cut'),
  });

  const second = await api.decide(claim('C-7', { amount: 1 }));
  await reportOf(api);
  await sql(
    `DELETE FROM evaluator.decisions WHERE id = '${second.id}'; DELETE FROM evaluator.audit_checkpoints WHERE number = ${last.number}`,
  );
  expect((await reportOf(api)).faults).toMatchObject([{ fault: 'deleted', entry: last.size }]);
});
