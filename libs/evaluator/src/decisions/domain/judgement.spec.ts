import { ask, change, draft, example, fired, modelOf, NOW, person, rule } from '../../test/support.js';
import { judge } from '../application/judge.js';
import { notificationsOf } from './announcements.js';
import { frameCase } from './case.js';
import { isLogged } from './decision.js';
import { conclude } from './judgement.js';

const purchasing = await modelOf(example('purchasing'));
const docWith = (governance: object, fields: object = { n: 'integer' }) =>
  modelOf({ entity: 'doc', fields, governance });
const doc = (more: object = {}) => ({ entity: 'doc', record: {}, ...more });

describe('findings', () => {
  test('the strongest enforced one is the outcome, and all but those that are off are listed', async () => {
    const rules = [rule('w', { outcome: 'warn' }), rule('s', { mode: 'shadow' }), rule('o', { mode: 'off' })];
    expect(await ask(await docWith({ rules }), doc())).toMatchObject({
      outcome: 'warn',
      allowed: true,
      findings: [
        { rule: 'w', shadow: false },
        { rule: 's', shadow: true },
      ],
    });
  });

  test('unknown fires and names what is missing, unless the rule skips it', async () => {
    const rules = [rule('a', { when: 'c.limit < 5' }), rule('b', { when: 'c.limit < 5', on_unknown: 'skip' })];
    expect(await ask(await docWith({ rules }), doc())).toMatchObject({
      outcome: 'block',
      findings: [{ rule: 'a', indeterminate: true, missing: ['c.limit'], fields: ['c.limit'] }],
    });
  });

  test('the next step for an unknown is to send the fact, unless the author says otherwise', async () => {
    const rules = [rule('a', { when: 'c.late' }), rule('b', { when: 'c.late', next: 'Call accounts.' })];
    const { findings } = await ask(await docWith({ rules }), doc());
    expect(findings.map(({ next }) => next)).toEqual([
      'Send a valid value for c.late, and ask again.',
      'Call accounts.',
    ]);
  });

  test('an unknown notify rule is recorded and tells nobody', async () => {
    const model = await docWith({ rules: [rule('n', { when: 'c.late', outcome: 'notify', notify: ['ops'] })] });
    const { decision } = await draft(model, doc());
    expect([decision.hits.length, notificationsOf(decision)]).toEqual([1, []]);
    const known = await draft(model, doc({ context: { c: { late: true } } }));
    expect(notificationsOf(known.decision)).toMatchObject([{ rule: 'n', notify: ['ops'], message: 'n fired.' }]);
  });

  test('a value that only the message quotes may be missing', async () => {
    const model = await docWith({ rules: [rule('a', { message: '{{n}}, {{c.name}}, {{c.tags}}' })] });
    const { findings } = await ask(model, doc({ context: { c: { tags: ['x'] } } }));
    expect(findings).toMatchObject([{ message: '(empty), (unknown), ["x"]', indeterminate: false }]);
  });

  test('a wrong type is named down to the item', async () => {
    const { findings } = await ask(purchasing, change({}, { lines: [{ quantity: 1 }, { quantity: 1.5 }] }));
    expect(findings).toMatchObject([
      { rule: 'purchase_order.lines.type', message: 'lines[1].quantity must be a whole number.', fields: ['lines'] },
    ]);
  });

  test('a verdict that the engine leaves out is no pass', async () => {
    const model = await docWith({ rules: [rule('a', { when: 'n == 1' })] });
    const { decision } = await draft(model, doc());
    expect(conclude({ subject: frameCase(model.book, decision), verdicts: [] }).hits).toMatchObject([
      { rule: 'a', indeterminate: true },
    ]);
  });

  test('a stored decision is judged the same again', async () => {
    const { decision } = await draft(purchasing, change({ status: 'submitted' }, { status: 'approved', total: 1 }));
    const [again] = await judge(purchasing, JSON.parse(JSON.stringify(decision)));
    expect(again.hits).toHaveLength(2);
    expect(again.hits).toEqual(decision.hits);
  });
});

describe('who the actor is', () => {
  const ann = person('ann', 'intern');
  const model = docWith({ rules: [rule('no-interns', { when: "actor has_role 'intern'" })] });

  test.each([[person('bob')], [person('ann', 'intern', 'manager')], [{ ...ann, level: 9 }]])(
    'a person may not claim to be %j',
    async (actor) => {
      await expect(ask(await model, doc({ actor }), ann)).rejects.toMatchObject({ code: 'FORBIDDEN' });
    },
  );

  test('a person cannot shed a role', async () => {
    expect(await fired(await model, doc({ actor: person('ann') }), ann)).toEqual(['no-interns']);
  });
});

describe('overrides', () => {
  const boss = person('sue', 'supervisor');
  const model = docWith({
    access: { update: ['nobody'] },
    overrides: { enabled: true, allowed_roles: ['supervisor'], require_reason: true },
    rules: [
      rule('a'),
      rule('b', { when: 'n == 1' }),
      rule('firm', { when: 'n == 2', overridable: false }),
      rule('board', { when: 'n == 3', override_roles: ['director'] }),
      rule('signed', { when: 'n == 4', outcome: 'require_approval', approval: { roles: ['manager'] } }),
      rule('note', { when: 'n == 5', outcome: 'warn' }),
    ],
  });
  const attempt = async (n: unknown, rules: string[], more: object = {}, reason: unknown = 'Agreed by phone') =>
    draft(await model, doc({ record: { n }, previous: {}, actor: boss, override: { rules, reason }, ...more }));
  const cleared = async (...given: Parameters<typeof attempt>) =>
    (await attempt(...given)).decision.hits.filter(({ overridden }) => overridden).map((hit) => hit.rule);

  test('clear the named blocks that fired, and nothing else', async () => {
    expect(await cleared(1, ['a'])).toEqual(['a']);
    expect(await cleared(1, ['a', 'b'])).toEqual(['a', 'b']);
    expect(await cleared(5, ['b', 'note', 'no-such-rule'])).toEqual([]);
    expect(await cleared(3, ['board'], { actor: person('dee', 'director') })).toEqual(['board']);
  });

  test.each([
    ['without the role', 0, 'a', { actor: person('ann', 'bylaw:admin') }],
    ['without the role, though nothing fired', 0, 'b', { actor: person('ann') }],
    ["without the rule's own role", 3, 'board', {}],
    ['of a firm rule', 2, 'firm', {}],
    ['of an approval', 4, 'signed', {}],
    ['of a type finding', 'x', 'doc.n.type', {}],
    ['of an access list', 0, 'doc.access', { action: 'update' }],
  ])('are forbidden %s', async (_, n, id, more) => {
    const { decision } = await attempt(n, ['a', id], more);
    expect(decision.refusal?.code).toBe('FORBIDDEN');
    expect(decision.hits.some(({ overridden }) => overridden)).toBe(false);
  });

  test.each([[''], [' \n'], ['\u200b\u3164'], [null]])('need a reason, which %j is not', async (reason) => {
    expect((await attempt(0, ['a'], {}, reason)).decision.refusal?.code).toBe('VALIDATION_ERROR');
  });

  test('are forbidden where the entity has none', async () => {
    const { decision } = await draft(
      await docWith({ rules: [rule('a')] }),
      doc({ actor: boss, override: { rules: ['a'], reason: 'x' } }),
    );
    expect([decision.refusal?.code, decision.hits[0]?.override.available]).toEqual(['FORBIDDEN', false]);
  });

  test("in another's name are recorded under the real one", async () => {
    const request = doc({ actor: person('dee', 'supervisor'), override: { rules: ['a'], reason: 'x' } });
    const { decision } = await draft(await model, request, boss);
    expect(decision).toMatchObject({ actor: boss, refusal: { code: 'FORBIDDEN' }, hits: [{ overridden: false }] });
  });
});

describe('patches', () => {
  const refresh = (field: string, source: string, more: object = {}) =>
    rule(`${field}-sync`, { scope: 'field', trigger: 'after_commit', outcome: 'refresh', field, source, ...more });
  const after = (more: object) => doc({ checkpoint: 'after_commit', ...more });

  test('a derived field sees the new value of another, and stamps fit their field', async () => {
    const fields = { net: 'decimal', gross: 'decimal', seen_on: 'date', seen_at: 'datetime', seen_by: 'text' };
    const rules = [
      refresh('gross', 'net * 1.1'),
      refresh('net', 'sum(l in lines: l.price)'),
      ...[refresh('seen_on', 'now'), refresh('seen_at', 'now'), refresh('seen_by', 'actor.id')],
    ];
    const request = after({ record: { net: 99 }, context: { lines: [{ price: 0.1 }, { price: 0.2 }] } });
    const { patches } = await ask(await docWith({ rules }, fields), request);
    expect(patches).toMatchObject({ net: 0.3, gross: 0.33, seen_on: '2026-03-01', seen_by: 'host' });
    expect(new Date(String(patches.seen_at)).toISOString()).toBe(NOW);
  });

  test.each([[{}], [{ c: { n: 'seven' } }]])('a source of %j patches nothing, and says so', async (context) => {
    expect(await ask(await docWith({ rules: [refresh('n', 'c.n')] }), after({ context }))).toMatchObject({
      allowed: true,
      patches: expect.not.objectContaining({ n: expect.anything() }),
      findings: [{ indeterminate: true, missing: ['c.n'] }],
    });
  });

  test('a shadow refresh patches nothing', async () => {
    const model = await docWith({ rules: [refresh('n', '1', { mode: 'shadow' })] });
    expect((await ask(model, after({}))).patches).toEqual({});
  });

  test('a copy that was set by override survives that save', async () => {
    const fields = { name: { type: 'text', denormalised: { source: 'c.name', editable: false } } };
    const model = await docWith({ overrides: { allowed_roles: ['supervisor'] } }, fields);
    const request = after({
      record: { name: 'Mine' },
      context: { c: { name: 'Acme' } },
      actor: person('sue', 'supervisor'),
    });
    const override = { rules: ['doc.name.editable'], reason: 'Trading name' };
    expect((await ask(model, request)).patches).toEqual({ name: 'Acme' });
    expect((await ask(model, { ...request, override })).patches).toEqual({});
  });
});

describe('what is logged', () => {
  const rules = [
    rule('stop', { when: 'n == 1' }),
    rule('hint', { when: 'n == 2', outcome: 'warn' }),
    rule('trace', { when: 'n == 3', outcome: 'audit' }),
    rule('trial', { when: 'n == 4', mode: 'shadow' }),
  ];
  const override = { rules: ['stop'], reason: 'x' };
  const requests = {
    pass: { record: { n: 0 } },
    validated: { record: { n: 0 }, checkpoint: 'validate' },
    block: { record: { n: 1 } },
    hit: { record: { n: 2 } },
    audit: { record: { n: 3 } },
    shadow: { record: { n: 4 } },
    override: { record: { n: 1 }, override, actor: person('sue', 'supervisor') },
    refusal: { record: { n: 1 }, override },
  };

  test.each([
    [{}, ['validated']],
    [{ log_passes: false }, ['pass', 'validated']],
    [{ log_blocks: false }, ['validated', 'block']],
    [{ log_hits: false }, ['validated', 'hit']],
    [{ log_hits: false, log_passes: false }, ['pass', 'validated', 'hit', 'shadow']],
    [{ log_overrides: false }, ['validated', 'override']],
  ])('with %j, all but %j', async (audit, expected) => {
    const model = await docWith({ rules, audit, overrides: { allowed_roles: ['supervisor'] } });
    const left = [];
    for (const [name, request] of Object.entries(requests)) {
      const { decision, entity } = await draft(model, doc(request));
      if (!isLogged(decision, entity.audit)) left.push(name);
    }
    expect(left).toEqual(expected);
  });
});
