import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  describeWith,
  exampleFile,
  freePort,
  opaPath,
  pythonPath,
  scratchFolder,
  startBylaw,
  startProcess,
  until,
  WORKSPACE,
  type Api,
} from '#testing';

const PAGE = readFileSync(join(WORKSPACE, 'docs/other-languages.md'), 'utf8');
const LATEST = '/api/v1/versions/latest/bundle';

let api: Api;
const example = (language: string): string => PAGE.split(`\`\`\`${language}\n`)[1].split('```')[0];
const access = () => ({ BYLAW_URL: api.url, BYLAW_TOKEN: api.token() });

beforeAll(async () => {
  api = await startBylaw({ BYLAW_ENGINE: 'builtin', BYLAW_ANALYTICS: 'off', BYLAW_ACCESS_LOG: 'on' });
  await api.publish(exampleFile('shipment.yaml'));
});

describeWith('pythonClient', 'a generated Python client', () => {
  const cwd = scratchFolder();
  async function python(...args: string[]): Promise<string> {
    const env = { ...access(), PATH: `${dirname(pythonPath())}:${process.env.PATH}`, NO_PROXY: '127.0.0.1' };
    const { code, stdout, stderr } = await startProcess(pythonPath(), args, { cwd, env }).ended;
    if (code !== 0) throw new Error(stdout + stderr);
    return stdout + stderr;
  }

  test('is made without a schema left out', async () => {
    const source = ['--url', `${api.url}/openapi.json`];
    const said = await python(
      '-m',
      'openapi_python_client',
      'generate',
      ...source,
      '--meta',
      'none',
      '--output-path',
      'bylaw_client',
    );
    expect(said).not.toMatch(/Unable to (process|parse) schema|Endpoint will not be generated/);
  });

  test("asks for a decision, by the manual's example", async () => {
    expect(await python('-c', example('python'))).toMatch(
      /^block False\n[^]*shipment-customer-on-hold: Customer account/,
    );
  });

  test('has typed batches and errors', async () => {
    const script = `${example('python')}
from bylaw_client.api.decisions import decide_batch
from bylaw_client.models import DecideBatchRequest
unknown = DecisionRequest(entity="nothing", action="create", record=JsonObject())
batch = decide_batch.sync(client=client, body=DecideBatchRequest([request, unknown]), x_idempotency_key="batch")
good, bad = batch.data.attributes.results
print(good.decision.outcome, bad.error.code, decide.sync(client=client, body=unknown, x_idempotency_key="one").error.details[0].code)`;
    expect(await python('-c', script)).toMatch(/\nblock VALIDATION_ERROR UNKNOWN_ENTITY\n$/);
  });
});

test('the latest bundle is 304 until the model changes', async () => {
  const ask = (etag = '') => api.call('GET', LATEST, undefined, { headers: { 'if-none-match': etag } });
  const { headers, bytes } = await ask();
  const etag = headers.get('etag');
  expect(bytes).toEqual((await api.call('GET', `/api/v1/versions/${await api.version()}/bundle`)).bytes);
  for (const known of [etag, `"other", W/${etag}`, '*'])
    expect(await ask(known)).toMatchObject({ status: 304, text: '' });
  await api.publish({ entity: 'pallet', fields: { height: 'integer' } });
  const changed = await ask(etag);
  expect([changed.status, changed.headers.get('etag') === etag]).toEqual([200, false]);
});

describeWith('opa', 'a stock OPA server', () => {
  test("follows the model, with the manual's configuration", async () => {
    const [cwd, address] = [scratchFolder(), `127.0.0.1:${await freePort()}`];
    writeFileSync(join(cwd, 'config.yaml'), example('yaml'));
    const logged = api.output().length;
    const args = ['run', '--server', '--skip-version-check', '--addr', address, '--config-file', 'config.yaml'];
    const opa = startProcess(opaPath(), args, { cwd, env: access() });
    const read = async (path: string) => {
      if (!opa.isRunning()) throw new Error(opa.output());
      return (await (await fetch(`http://${address}/v1/data/${path}`).catch(() => undefined))?.json())?.result;
    };
    const hasCurrent = async () =>
      (await read('system/bundles/bylaw/manifest/revision')) === String(await api.version());

    await until('the first bundle', hasCurrent);
    await until('a poll that gets 304', () => /"status":304/.test(api.output().slice(logged)));
    expect(await read('bylaw/crate/verdicts')).toBeUndefined();
    const rule = {
      id: 'heavy',
      scope: 'action',
      trigger: 'before_commit',
      when: 'kg > 20',
      outcome: 'block',
      message: 'Heavy.',
    };
    await api.publish({ entity: 'crate', fields: { kg: 'integer' }, governance: { rules: [rule] } });
    await until('the next bundle', hasCurrent);
    expect(await read('bylaw/crate/verdicts')).toEqual({ heavy: 'unknown' });
    expect((await opa.stop()).stderr).not.toContain('"level":"error"');
  });
});
