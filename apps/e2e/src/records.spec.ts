import { person, query, startBylaw, type Api } from '#testing';
import { ended, replayOf } from './test/replays.js';

const gate = { scope: 'action', trigger: 'before_commit', outcome: 'block' };
const APP = { as: person('app', 'bylaw:service') };
const AUDITOR = person('audit', 'bylaw:auditor');

let api: Api;
beforeAll(async () => {
  api = await startBylaw({ BYLAW_DECIDERS: 'services' });
});

/** Every row of every table, as text. */
async function everythingStored() {
  const tables = await query(
    api.databaseUrl!,
    "SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')",
  );
  const rows = await Promise.all(tables.map(({ name }) => query(api.databaseUrl!, `SELECT t::text FROM ${name} t`)));
  return JSON.stringify(rows);
}

describe('log: never', () => {
  const account = {
    entity: 'account',
    fields: {
      pin: { type: 'text', log: 'never' },
      limit: 'integer',
      pin_copy: { type: 'text', denormalised: { source: 'pin' } },
    },
    governance: {
      rules: [
        {
          ...gate,
          id: 'raise',
          when: 'limit > 100 and len(pin) > 1',
          outcome: 'require_approval',
          approval: { roles: ['boss'] },
          message: 'For {{pin}}.',
        },
        {
          ...gate,
          id: 'tell',
          trigger: 'after_commit',
          when: 'len(pin) > 1',
          outcome: 'notify',
          message: 'Now {{pin}}.',
        },
      ],
    },
  };
  const save = (pin, more = {}) => ({
    entity: 'account',
    action: 'update',
    actor: person('Ann'),
    previous: { pin: 'hush-old', limit: 1 },
    record: { pin, limit: 500 },
    ...more,
  });
  beforeAll(() => api.publish(account));

  test('binds an approval to the value, and lets nobody approve their own in other capitals', async () => {
    const { approvalId } = await api.decide(save('hush-1'), APP);
    const vote = async (id) =>
      (await api.call('POST', `/api/v1/approvals/${approvalId}/votes`, { vote: 'approve' }, { as: person(id, 'boss') }))
        .status;
    expect(
      await api.resource('GET', '/approvals?filter[canVote]=true', undefined, { as: person('ANN', 'boss') }),
    ).toEqual([]);
    expect([await vote('ANN'), await vote('bo')]).toEqual([403, 201]);
    expect((await api.decide(save('hush-2', { approvalId }), APP)).allowed).toBe(false);
    expect((await api.decide(save('hush-1', { approvalId }), APP)).allowed).toBe(true);
  });

  test('gives the caller its patches and its form, also on a repeat, and stores neither', async () => {
    for (const checkpoint of ['after_commit', 'before_render']) {
      const ask = () => api.call('POST', '/api/v1/decisions', save('hush-3', { checkpoint }), { key: checkpoint });
      const [first, again] = [await ask(), await ask()];
      expect([first.text.includes('hush-3'), again.json.data]).toEqual([true, first.json.data]);
      expect([first, again].map(({ headers }) => headers.get('idempotent-replayed'))).toEqual([null, 'true']);
      expect(
        (await api.call('POST', '/api/v1/decisions', save('hush-4', { checkpoint }), { key: checkpoint })).status,
      ).toBe(409);
    }
    const request = save('hush-5', { checkpoint: 'after_commit' });
    const others = {
      'decisions/batch': { decisions: [request] },
      reconciliations: { entity: 'account', records: [{ recordId: 'A', record: request.record }] },
      trials: { files: [{ path: 'a.json', content: JSON.stringify(account) }], request },
    };
    for (const [path, body] of Object.entries(others)) {
      const ask = () => api.call('POST', `/api/v1/${path}`, body, { key: path });
      expect([path, (await ask()).text.includes('hush-5'), (await ask()).headers.get('idempotent-replayed')]).toEqual([
        path,
        true,
        'true',
      ]);
    }
    const stored = await everythingStored();
    expect([stored.includes('not logged'), stored.includes('hush-')]).toEqual([true, false]);
  });

  test('leaves a rule that reads it as it was in a replay, and a new one undecidable', async () => {
    const replay = (when) => {
      const rules = [...account.governance.rules, { ...gate, id: 'new', when }];
      return replayOf(api, {
        entity: 'account',
        files: [{ path: 'a.json', content: JSON.stringify({ ...account, governance: { rules } }) }],
      });
    };
    expect(await replay('limit < 0')).toMatchObject({ changed: 0, undecidable: 0 });
    expect(await replay("pin == 'hush-1'")).toMatchObject({ changed: 0, undecidable: 3 });
  });
});

test('an approval outlives a change in how its values are read', async () => {
  const claim = (type) => ({
    entity: 'claim',
    fields: { owner: type },
    governance: { rules: [{ ...gate, id: 'any-claim', outcome: 'require_approval', approval: { roles: ['boss'] } }] },
  });
  const request = { entity: 'claim', record: { Owner: 42 } };
  await api.publish(claim('json'));
  const { approvalId } = await api.decide(request, APP);
  await api.resource('POST', `/approvals/${approvalId}/votes`, { vote: 'approve' }, { as: person('bo', 'boss') });
  await api.publish(claim('fk'));
  const send = async (owner) => (await api.decide({ ...request, record: { owner }, approvalId }, APP)).allowed;
  expect([await send(43), await send('42'), await send(42)]).toEqual([false, true, false]);
});

describe('a replay by someone who may not see a field', () => {
  const fields = { iban: 'text', amount: 'integer' };
  const rules = [{ ...gate, id: 'domestic', when: "not (iban startswith 'NL')" }];
  const payee = (more = {}, extra: object[] = []) => ({
    entity: 'payee',
    fields,
    governance: { fields: { iban: { visible_to: ['finance'] } }, rules: [...rules, ...extra] },
    ...more,
  });
  const replay = async (draft, as = AUDITOR) => {
    const { id } = await api.resource(
      'POST',
      '/replays',
      { entity: 'payee', files: [{ path: 'p.json', content: JSON.stringify(draft) }] },
      { as },
    );
    const { newlyBlocked, newlyAllowed, undecidable } = await ended(api, id);
    return { newlyBlocked, newlyAllowed, undecidable };
  };
  const probe = (when, more = {}) => ({ ...gate, id: 'probe', when, ...more });
  beforeAll(async () => {
    await api.publish(payee());
    for (const iban of ['NL91', 'DE02']) await api.decide({ entity: 'payee', record: { iban, amount: 5 } }, APP);
  });

  test.each([
    ['a rule', (guess) => payee({}, [probe(`iban == '${guess}'`)])],
    [
      'a draft without the control',
      (guess) => payee({ governance: { rules: [...rules, probe(`iban == '${guess}'`)] } }),
    ],
    ['options', (guess) => payee({ fields: { ...fields, iban: { type: 'text', options: [guess] } } })],
    [
      'another spelling',
      (guess) => ({ entity: 'payee', fields: { IBAN: 'text' }, governance: { rules: [probe(`IBAN == '${guess}'`)] } }),
    ],
    ['a state', (guess) => payee({ fields: { ...fields, iban: 'workflow_state' } }, [probe('true', { to: [guess] })])],
  ])('learns nothing of it by %s', async (_, draftFor) => {
    const [right, wrong] = [await replay(draftFor('NL91')), await replay(draftFor('NL92'))];
    expect([right, right.undecidable > 0]).toEqual([wrong, true]);
  });

  test('still learns what other rules would do, and whoever may see it learns all', async () => {
    expect(await replay(payee({}, [probe('amount > 1')]))).toEqual({
      newlyBlocked: 1,
      newlyAllowed: 0,
      undecidable: 0,
    });
    expect(await replay(payee({}, [probe("iban == 'NL91'")]), person('f', 'bylaw:auditor', 'finance'))).toMatchObject({
      newlyBlocked: 1,
    });
  });
});

test('BYLAW_DECIDERS=services refuses a person decisions, batches and authorizations', async () => {
  await api.publish({ entity: 'note', fields: {} });
  const request = { entity: 'note', action: 'create', record: {} };
  const bodies = {
    decisions: request,
    'decisions/batch': { decisions: [request] },
    authorizations: { action: 'create', resource: 'note' },
  };
  for (const [path, body] of Object.entries(bodies)) {
    const status = async (as) => (await api.call('POST', `/api/v1/${path}`, body, { as })).status;
    expect([await status(person('u')), await status(APP.as)]).toEqual([403, 200]);
  }
});

test('a decision that did not keep its visible_when is read under the condition of its version', async () => {
  const offer = (visible_when: string) => ({
    entity: 'offer',
    fields: { grade: 'integer', pay: 'integer' },
    governance: { fields: { pay: { visible_when } } },
  });
  await api.publish(offer('grade < 5'));
  for (const grade of [1, 7]) await api.decide({ entity: 'offer', record: { grade, pay: 100 } }, APP);
  const stripped = await query(
    api.databaseUrl!,
    `UPDATE evaluator.decisions SET decision = (decision::jsonb #- '{restrictions,0,hiddenWhen}')::json
     WHERE entity = 'offer' AND decision::text LIKE '%hiddenWhen%' RETURNING id`,
  );
  await api.publish(offer('grade < 99'));
  const log = await api.resource('GET', '/decisions?filter[entity]=offer', undefined, { as: AUDITOR });
  expect([stripped.length, ...log.map(({ record }) => record)]).toEqual([2, { grade: 7 }, { grade: 1, pay: 100 }]);
});
