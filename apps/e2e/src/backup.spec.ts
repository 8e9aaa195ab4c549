import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import {
  createDatabase,
  exampleFile,
  person,
  query,
  runCli,
  scratchFolder,
  startBylaw,
  startCli,
  startProcess,
  until,
  WORKSPACE,
  type Api,
} from '#testing';
import { NO_RATE_LIMIT, startLoad } from './test/load.js';
import { orderUpdate } from './test/orders.js';

const folder = scratchFolder();
const file = join(folder, 'bylaw.tar.gz');
const largeOrder = orderUpdate('PO-1', { total: 25_000 }, { status: 'submitted' });
const change = { entity: 'site', fields: { name: 'text' } };

const backup = (args: string[], env = {}) => runCli(['backup', ...args], { env });
const vote = (api: Api, id: string, voter: string) =>
  api.resource('POST', `/approvals/${id}/votes`, { vote: 'approve' }, { as: person(voter, 'manager') });
const history = (api: Api) =>
  Promise.all(
    ['/versions', '/versions/2', '/concepts', '/approvals', '/decisions?filter[recordId]=PO-1'].map((path) =>
      api.resource('GET', path),
    ),
  );

let old: Api;
let before;
let movedUrl: string;

beforeAll(async () => {
  old = await startBylaw(NO_RATE_LIMIT, { embedded: true });
  await old.publish(exampleFile('purchasing.yaml'));
  const published = await old.publish(change, { key: 'publish-1' });
  const decision = await old.decide(largeOrder, { key: 'decide-1' });
  await vote(old, decision.approvalId, 'm1');
  before = { published, decision, history: await history(old) };
});

test('a snapshot of a busy embedded database moves to an external one', async () => {
  const load = startLoad(old);
  await until('some decisions', () => load.answered.length > 50);
  const answeredBefore = [...load.answered];
  expect(await backup(['create', file, '--data-dir', old.dataDir])).toMatchObject({ code: 0, stderr: '' });
  await load.stop();
  expect(load.failures).toEqual([]);
  expect(statSync(file).mode & 0o777).toBe(0o600);

  const { url: DATABASE_URL } = await createDatabase();
  expect(await backup(['restore', file], { DATABASE_URL })).toMatchObject({ code: 0, stderr: '' });
  const logged = (await query(DATABASE_URL, 'SELECT id::text FROM evaluator.decisions ORDER BY 1')).map(({ id }) => id);
  const announced = await query(
    DATABASE_URL,
    'SELECT unnest(subjects) AS id FROM evaluator.outbox UNION ALL SELECT unnest(subjects) FROM evaluator.outbox_intake',
  );
  expect(logged).toEqual(expect.arrayContaining(answeredBefore));
  // The two tables are read at different times, so only a snapshot keeps them in step.
  expect(announced.map(({ id }) => id).sort()).toEqual(logged.sort());

  movedUrl = DATABASE_URL;
  const moved = await startBylaw({ DATABASE_URL });
  expect(await moved.version()).toBe(3);
  expect(await history(moved)).toEqual(before.history);
  expect(await moved.publish(change, { key: 'publish-1' })).toEqual(before.published);
  expect(await moved.decide(largeOrder, { key: 'decide-1' })).toEqual(before.decision);
  const { approvalId } = before.decision;
  await vote(moved, approvalId, 'm2');
  expect(await moved.decide({ ...largeOrder, approvalId })).toMatchObject({ allowed: true });
  await moved.publish({ entity: 'depot', fields: {} });
  expect(await moved.decide({ entity: 'depot', record: {} })).toMatchObject({ semanticVersion: 4 });

  const again = await backup(['restore', file], { DATABASE_URL });
  expect(again).toMatchObject({ code: 1, stderr: expect.stringContaining('The database is not empty') });
  expect(await moved.version()).toBe(4);
});

test('a backup that is interrupted leaves no file, and one that is overtaken replaces none', async () => {
  const place = scratchFolder();
  const target = join(place, 'late.tar.gz');
  const blocker = new pg.Client(movedUrl);
  await blocker.connect();
  await blocker.query('BEGIN; LOCK TABLE registry.idempotency_keys');
  const start = () => startCli(['backup', 'create', target], { env: { DATABASE_URL: movedUrl } });
  const [interrupted, overtaken] = [await start(), await start()];
  await until('both drafts', () => readdirSync(place).length === 2);
  expect(await interrupted.stop('SIGINT')).toMatchObject({ signal: 'SIGINT' });
  writeFileSync(target, 'the first');
  await blocker.end();
  expect(await overtaken.ended).toMatchObject({ code: 1, stderr: expect.stringContaining('exists already') });
  expect([readdirSync(place), readFileSync(target, 'utf8')]).toEqual([['late.tar.gz'], 'the first']);
});

test("a stopped server's folder is copied to a new one through a pipe", async () => {
  await old.stop();
  const dataDir = join(scratchFolder(), 'data');
  const pipe = '"$0" "$1" backup create - --data-dir "$2" | "$0" "$1" backup restore - --data-dir "$3"';
  const cli = [process.execPath, join(WORKSPACE, 'apps/cli/bin/bylaw.js')];
  expect(await startProcess('sh', ['-c', pipe, ...cli, old.dataDir, dataDir]).ended).toMatchObject({ code: 0 });
  expect(await history(await startBylaw({ BYLAW_DATA_DIR: dataDir }, { embedded: true }))).toEqual(before.history);
});

test('a file that is cut short makes no data folder', async () => {
  const [cut, dataDir] = [join(scratchFolder(), 'cut.tar.gz'), join(scratchFolder(), 'data')];
  writeFileSync(cut, readFileSync(file).subarray(0, -100));
  const { code, stderr } = await backup(['restore', cut, '--data-dir', dataDir]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^bylaw: The file is cut short.*\n$/)]);
  expect(existsSync(dataDir)).toBe(false);
});

test('a backup that cannot be made leaves no file, and replaces none', async () => {
  const { url: DATABASE_URL } = await createDatabase();
  const other = join(folder, 'other.tar.gz');
  expect((await backup(['create', file], { DATABASE_URL })).stderr).toContain('exists already');
  expect((await backup(['create', other], { DATABASE_URL })).stderr).toContain('holds no data of Bylaw');
  expect((await backup(['create', other])).stderr).toContain('There is no database in .bylaw');
  expect(readdirSync(folder)).toEqual(['bylaw.tar.gz']);
  expect(JSON.parse((await backup(['verify', file, '--json'])).stdout).rows['registry.versions']).toBe(3);
});
