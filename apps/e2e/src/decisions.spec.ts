import { events, routes } from '#contracts';
import { describeWith, exampleFile, person, query, startBylaw, type Api } from '#testing';
import { ACCOUNT, eventsOf, orderUpdate } from './test/orders.js';

const supervisor = person('sue', 'supervisor');
const cargo = (recordId: string, type: string, more: object = {}) => ({
  ...{ entity: 'shipment', action: 'create', recordId, record: { cargo_type: type, status: 'draft' } },
  ...{ context: { customer: { name: 'Initech', credit_status: 'good' } }, ...more },
});

function decisionsOn(engine: string) {
  let api: Api;
  const post = (body: unknown, options = {}, search = '') =>
    api.call('POST', `/api/v1/decisions${search}`, body, options);
  const logged = (filters: string) => api.resource('GET', `/decisions?${filters}`);

  beforeAll(async () => {
    api = await startBylaw({ BYLAW_ENGINE: engine });
    await api.publish(exampleFile('shipment.yaml'));
    await api.publish(exampleFile('purchasing.yaml'));
  });
  afterAll(() => api.stop());

  test('a block says what failed, why, what next and who may override; and it is in the log', async () => {
    const { json } = await post(cargo('S-1', 'DG'));
    expect(routes.decide.answer.schema.parse(json.data.attributes)).toMatchObject({
      ...{ outcome: 'block', allowed: false, engine, semanticVersion: 3 },
      findings: [
        {
          rule: 'shipment-dg-doc-required',
          message: 'DG declaration is required.',
          because: [
            { path: 'cargo_type', value: 'DG' },
            { path: 'dg_declaration', value: null },
          ],
          next: expect.stringContaining('dg_declaration'),
          override: { available: true, roles: ['admin', 'supervisor'], reasonRequired: true },
        },
      ],
    });
    const entry = routes.getDecision.answer.schema.parse(
      (await api.call('GET', json.data.links.self)).json.data.attributes,
    );
    expect(entry).toMatchObject({
      ...json.data.attributes,
      recordId: 'S-1',
      client: 'admin',
      transition: { to: 'draft' },
    });
    const [event] = (await eventsOf(api, 'decision.recorded')).filter(({ decisionId }) => decisionId === json.data.id);
    expect(events.decisionRecorded.data.parse(event).findings).toMatchObject([{ rule: 'shipment-dg-doc-required' }]);
  });

  test.each([3, 1])("a decision's event has every member, and users' text stays text in it (n = %d)", async (n) => {
    const text = `"},\\\n\u2028 $1 é😀`;
    const rules = [{ id: 'told-cap', scope: 'action', trigger: 'before_commit', when: 'n > 1', outcome: 'warn' }];
    const { semanticVersion } = await api.publish({ entity: 'told', fields: { n: 'integer' }, governance: { rules } });
    const asked = { entity: 'told', recordId: text, form: text, actor: { id: text }, record: { n } };
    const { now, engine } = await api.decide(asked);
    const [{ id }] = await api.resource('GET', '/decisions?filter[entity]=told&sort=-createdAt');
    expect(
      (await api.resource('GET', '/events?filter[type]=governance.decision.recorded')).find(
        ({ subject }) => subject === id,
      ),
    ).toEqual({
      ...{ specversion: '1.0', id, subject: id, time: now, datacontenttype: 'application/json' },
      ...{ source: events.decisionRecorded.source, type: events.decisionRecorded.type },
      data: {
        ...{ decisionId: id, createdAt: now, entity: 'told', action: 'create', checkpoint: 'before_commit' },
        ...{
          recordId: text,
          form: text,
          actor: text,
          client: 'admin',
          outcome: n > 1 ? 'warn' : 'allow',
          allowed: true,
        },
        ...{ semanticVersion, engine, transition: null, overridden: false, overrideRefused: false },
        findings: [
          {
            ...{ rule: 'told-cap', origin: 'written', outcome: 'warn', fields: ['n'], missing: [] },
            ...{ indeterminate: false, overridden: false, shadow: false },
          },
        ].filter(() => n > 1),
      },
    });
  });

  test('a decision asked after a publish sees it, and a stale or future pin is refused', async () => {
    for (const limit of [1, 5, 2]) {
      const rules = [{ id: 'cap', scope: 'form', trigger: 'validate', when: `n > ${limit}`, outcome: 'block' }];
      const { semanticVersion } = await api.publish({
        entity: 'capped',
        fields: { n: 'integer' },
        governance: { rules },
      });
      expect(await api.decide({ entity: 'capped', record: { n: 3 } })).toMatchObject({
        semanticVersion,
        allowed: limit > 3,
      });
    }
    const version = await api.version();
    const pinned = await Promise.all([-1, 0, 1].map((by) => post(cargo('S-2', 'dry'), {}, `?version=${version + by}`)));
    expect(pinned.map(({ status }) => status)).toEqual([409, 200, 400]);
  });

  test('overrides and refused attempts are recorded, with who, why and what changed', async () => {
    const attempt = (actor: object, reason: string) =>
      post(
        orderUpdate(
          'PO-1',
          { status: 'submitted' },
          { total: 900 },
          { actor, override: { rules: ['purchase_order.total.editable_in'], reason } },
        ),
      );
    const answers = [
      await attempt(person('ann'), 'Please'),
      await attempt(supervisor, ' '),
      await attempt(supervisor, 'New quote'),
    ];
    expect(answers.map(({ status }) => status)).toEqual([403, 400, 200]);
    expect(await logged('filter[recordId]=PO-1&filter[overridden]=true')).toMatchObject([
      {
        allowed: true,
        override: { by: 'sue', reason: 'New quote' },
        changes: [{ field: 'total', before: 800, after: 900 }],
      },
    ]);
    expect(await logged('filter[recordId]=PO-1&filter[refused]=true&sort=createdAt')).toMatchObject([
      { allowed: false, override: { by: 'ann', refusal: { code: 'FORBIDDEN' } } },
      { allowed: false, override: { by: 'sue', refusal: { code: 'VALIDATION_ERROR' } } },
    ]);
  });

  test('a form is rendered, and derived fields are patched', async () => {
    const rendered = await api.decide(orderUpdate('PO-2', {}, {}, { checkpoint: 'before_render' }));
    expect([rendered.record.bank_account, rendered.fields.total.editable]).toEqual(['****4300', true]);
    const lines = [{ quantity: 3, price: '19.99' }];
    const { patches } = await api.decide(orderUpdate('PO-2', {}, { lines }, { checkpoint: 'after_commit' }));
    expect(patches).toEqual({ line_total: 59.97, vendor_name_cached: 'Globex' });
  });

  test('the log is for auditors, and masks what they may not see', async () => {
    await api.decide(orderUpdate('PO-3', {}, { bank_account: 'GB0099998888' }));
    const read = (as) => api.call('GET', '/api/v1/decisions?filter[recordId]=PO-3', undefined, { as });
    expect((await read(person('ann'))).status).toBe(403);
    expect((await read(person('aud', 'bylaw:auditor'))).text).not.toMatch(/NL91|GB00/);
    expect((await read(person('aud', 'bylaw:auditor', 'finance'))).text).toContain(ACCOUNT);
    expect((await api.call('GET', '/api/v1/events?limit=1000')).text).not.toMatch(/NL91|GB00/);
  });

  test.each([
    ['an unknown entity', cargo('S-3', 'dry', { entity: 'shipmnt' }), 400, /Did you mean \\"shipment/],
    ['an update without previous', orderUpdate('S-3', {}, {}, { previous: undefined }), 400, /previous is required/],
    ['a NUL', cargo('S-3', 'a\0'), 400, /NUL/],
    ['an inexact number', '{"entity":"shipment","action":"create","record":{"n":9007199254740993}}', 400, /exactly/],
    ['too much', cargo('S-3', 'x'.repeat(2 ** 20)), 413, /1 MiB/],
  ])('%s is refused, and leaves no trace', async (_, body, status, cause) => {
    expect(await post(body)).toMatchObject({ status, text: expect.stringMatching(cause) });
    expect(await logged('filter[recordId]=S-3')).toEqual([]);
  });

  test('names that JavaScript or SQL knows are names like any other', async () => {
    const model = 'entity: constructor\nfields: {__proto__: {type: text, required: true}, toString: integer}';
    await api.publish(model);
    const ask = async (record: string) =>
      (await post(`{"entity":"constructor","action":"create","recordId":"?'; --","record":${record}}`)).json.data
        .attributes;
    expect((await ask('{}')).findings).toMatchObject([{ rule: 'constructor.__proto__.required' }]);
    expect((await ask('{"__proto__":"é"}')).allowed).toBe(true);
    const [{ changes }] = await logged(`filter[recordId]=${encodeURIComponent("?'; --")}&filter[outcome]=allow`);
    expect(changes).toEqual([{ field: '__proto__', before: null, after: 'é' }]);
  });

  test('a Policy or a rule is evaluated against data, or against the model itself', async () => {
    await api.publish([
      { policy: 'minimum', expression: 'amount >= 10', message: '{{amount}} is too little.' },
      { policy: 'named', expression: "exists e in entities: (e.name == 'shipment')" },
    ]);
    const evaluate = async (policyId: string, data: object) =>
      (await api.call('POST', '/policy/evaluate', { policyId, data })).json;
    expect(await evaluate('minimum', { amount: 9.5 })).toMatchObject({
      valid: false,
      engine,
      violations: [{ message: '9.5 is too little.' }],
    });
    expect(await evaluate('minimum', { amount: 10 })).toMatchObject({ valid: true, violations: [] });
    expect((await evaluate('minimum', {})).violations).toMatchObject([{ indeterminate: true, missing: ['amount'] }]);
    expect([(await evaluate('named', {})).valid, (await evaluate('named', { entities: [] })).valid]).toEqual([
      true,
      false,
    ]);
    expect((await evaluate('shipment-dg-doc-required', { cargo_type: 'DG' })).valid).toBe(false);
    const own = { actor: person('ann'), previous: { submitted_by: 'ann' } };
    expect((await evaluate('po-not-own-approval', own)).violations).toMatchObject([{ indeterminate: false }]);
    expect((await evaluate('minimun', {})).error).toMatchObject({
      code: 'NOT_FOUND',
      message: expect.stringContaining('"minimum"'),
    });
  });

  test.each([
    ['delete', 'purchase_order', 'manager', true],
    ['delete', 'purchase_order', 'clerk', false],
    ['reprint', 'purchase_order', 'clerk', true],
    ['read', 'purchase_order', 'clerk', true],
    ['delet', 'purchase_order', 'clerk', false],
    ['delete', 'nothing', 'manager', false],
  ])('%s on %s by a %s is authorised: %s', async (action, resource, role, allowed) => {
    const answer = await api.resource('POST', '/authorizations', { action, resource }, { as: person('pat', role) });
    expect([answer.allowed, answer.reason === undefined]).toEqual([allowed, allowed]);
  });

  test('in a batch a bad item fails alone, and a repeat logs nothing twice', async () => {
    const refused = cargo('B-1', 'DG', {
      actor: person('ann'),
      override: { rules: ['shipment-dg-doc-required'], reason: 'x' },
    });
    const decisions = [
      cargo('B-1', 'dry'),
      7,
      cargo('B-1', 'dry', { entity: 'nothing' }),
      refused,
      cargo('B-1', 'x'.repeat(2 ** 20)),
      cargo('B-1', 'dry\0'),
      cargo('B-1', 'DG'),
    ];
    const send = () => api.resource('POST', '/decisions/batch', { decisions }, { key: 'batch-1' });
    const { results } = await send();
    expect(results.map(({ status, decision }) => decision?.outcome ?? status)).toEqual([
      'allow',
      400,
      400,
      403,
      413,
      400,
      'block',
    ]);
    expect((await send()).results).toEqual(results);
    expect(await logged('filter[recordId]=B-1')).toHaveLength(3);
  });

  test('a batch holds 1000 decisions at most, and the export holds them all', async () => {
    const decisions = Array.from({ length: 1001 }, (_, index) => cargo(`E-${index}`, 'dry', { actor: person('bulk') }));
    expect(await api.call('POST', '/api/v1/decisions/batch', { decisions })).toMatchObject({
      status: 400,
      text: expect.stringContaining('1000'),
    });
    const { results } = await api.resource('POST', '/decisions/batch', { decisions: decisions.slice(1) });
    const { text } = await api.call('GET', '/api/v1/decisions/export?filter[actor]=bulk');
    expect(
      text
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line).id),
    ).toEqual(results.map(({ id }) => id));
    const { pagination } = (
      await api.call('GET', '/api/v1/decisions?filter[actor]=bulk&filter[entity]=shipment&page=3')
    ).json;
    expect(pagination).toEqual({ page: 3, limit: 20, total: 1000, totalPages: 50 });
  });

  test('CSV cells that look like formulas stay text', async () => {
    const override = { rules: ['purchase_order.total.editable_in'], reason: ' =SUM(A1), "so"\nthere' };
    await api.decide(
      orderUpdate('=1+1', { status: 'submitted' }, { total: 1 }, { actor: person('@sue', 'supervisor'), override }),
    );
    const { text, headers } = await api.call('GET', '/api/v1/decisions/export?format=csv&filter[actor]=%40sue');
    expect(headers.get('content-type')).toMatch(/^text\/csv/);
    expect(text).toMatch(
      /^id,createdAt,entity,recordId,.*\r\n.*,purchase_order,'=1\+1,before_commit,update,,'@sue,admin,allow,true,/,
    );
    expect(text).toContain(`,"' =SUM(A1), ""so""\nthere",`);
    expect(text).not.toContain(ACCOUNT);
  });

  test('reconciliation patches drift, and records it without the values', async () => {
    const stored = (recordId: string, name: string) => ({
      recordId,
      record: { vendor_name_cached: name },
      context: { vendor: { name: 'Globex' } },
    });
    const request = { entity: 'purchase_order', records: [stored('1', 'Globex'), stored('2', 'Globe')] };
    expect(await api.resource('POST', '/reconciliations', request)).toMatchObject({
      ...{ checked: 2, drifted: 1 },
      records: [{ drift: [] }, { patches: { vendor_name_cached: 'Globex' } }],
    });
    const [event] = await eventsOf(api, 'reconciliation.recorded');
    expect(event.drift).toEqual([{ recordId: '2', field: 'vendor_name_cached', resolution: 'refresh' }]);
  });

  test('a decision that cannot be stored is not given, and its neighbours are', async () => {
    await query(api.databaseUrl!, `ALTER TABLE evaluator.decisions ADD CHECK (record_id <> 'doomed')`);
    const answers = await Promise.all(['N-1', 'N-1', 'doomed', 'N-1', 'N-1'].map((id) => post(cargo(id, 'dry'))));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 503, 200, 200]);
    expect(await logged('filter[recordId]=N-1')).toHaveLength(4);
  });
}

describe('decisions on the built-in engine', () => decisionsOn('builtin'));
describeWith('opa', 'decisions on OPA WASM', () => decisionsOn('opa-wasm'));
