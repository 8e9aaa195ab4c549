import { describeWith, startBylaw, type Api } from '#testing';

const gate = { scope: 'action', trigger: 'before_commit', outcome: 'block' };
const MODEL = {
  entity: 'order',
  fields: {
    site: 'text',
    pin: { type: 'text', log: 'never' },
    lines: { type: 'list', of: { n: 'integer' } },
    total: { type: 'decimal', denormalised: { source: 'sum(l in lines: l.n)' } },
  },
  governance: {
    rules: [
      { ...gate, id: 'negative', when: 'exists l in lines: (l.n < 0)' },
      {
        ...gate,
        id: 'pairs',
        actions: ['update'],
        when: 'exists a in lines: (exists b in lines: (a.n * b.n < a.n - 99999999))',
      },
      {
        ...gate,
        id: 'access',
        actions: ['create'],
        require: "reaches(node('user', actor.id), 'works_at', node('site', site))",
      },
    ],
  },
};
const lines = (length) => Array.from({ length }, (_, n) => ({ n }));

function suite(engine: string) {
  let api: Api;
  beforeAll(async () => {
    api = await startBylaw({ BYLAW_ENGINE: engine });
    await api.publish(MODEL);
    await api.resource('POST', '/relationships', { add: [{ from: 'user:admin', relation: 'works_at', to: 'site:a' }] });
  });
  const decide = (record, more = {}) => api.decide({ entity: 'order', record: { site: 'a', ...record }, ...more });

  test('a large decision is judged as a small one is, with its paths, and on each new version', async () => {
    const [small, large] = await Promise.all(
      [5, 5000].map((length) => decide({ site: 'b', pin: 'hush', lines: lines(length).with(3, { n: -1 }) })),
    );
    const told = ({ engine, findings }) => [engine, findings.map(({ rule, items, paths }) => ({ rule, items, paths }))];
    expect(told(large)).toEqual(told(small));
    expect([large.engine, large.findings.length]).toEqual([engine, 2]);
    expect((await api.resource('GET', `/decisions/${large.id}`)).record.pin).toBe('[not logged]');

    await api.publish({
      ...MODEL,
      description: 'Second',
      fields: { ...MODEL.fields, note: { type: 'text', required: true } },
    });
    expect((await decide({ lines: lines(5000) })).findings.map(({ rule }) => rule)).toEqual(['order.note.required']);
  });

  test('so are a Policy and a reconciliation', async () => {
    const { json } = await api.call('POST', '/policy/evaluate', {
      policyId: 'negative',
      data: { lines: lines(200).with(7, { n: -1 }) },
    });
    expect(json.violations[0].items[0].path).toBe('lines[7]');
    const { records } = await api.resource('POST', '/reconciliations', {
      entity: 'order',
      records: [{ recordId: 'O', record: { lines: lines(5000) } }],
    });
    expect(records[0].patches).toEqual({ total: 12_497_500 });
  });

  test('a refusal names the rule and the list', async () => {
    const { status, json } = await api.call('POST', '/api/v1/decisions', {
      entity: 'order',
      action: 'update',
      record: { lines: lines(5000) },
    });
    expect([status, json.error.message]).toEqual([413, expect.stringContaining('the rule "pairs" over lines')]);
  });
}

describe('on the built-in engine', () => suite('builtin'));
describeWith('opa', 'on OPA WASM', () => suite('opa-wasm'));
