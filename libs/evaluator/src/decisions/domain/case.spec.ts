import { ask, change, example, fired, modelOf, ORDER, person, rule } from '../../test/support.js';

const purchasing = await modelOf(example('purchasing'));
const step = (id: string, more: object) => rule(id, { scope: 'transition', trigger: 'before_transition', ...more });

describe('checkpoints', () => {
  const triggers = ['before_render', 'before_validate', 'before_transition', 'before_commit', 'after_commit'];
  const model = modelOf({
    entity: 'doc',
    fields: { status: 'workflow_state' },
    governance: { rules: triggers.map((trigger) => rule(trigger, { trigger, outcome: 'warn' })) },
  });

  test.each([
    ['before_render', 'b', ['before_render']],
    ['validate', 'b', ['before_validate']],
    ['before_transition', 'b', ['before_transition']],
    ['before_transition', 'a', []],
    [undefined, 'b', ['before_validate', 'before_transition', 'before_commit']],
    ['before_commit', 'a', ['before_validate', 'before_commit']],
    ['after_commit', 'b', ['after_commit']],
  ])('%s, from a to %s, runs %j', async (checkpoint, status, expected) => {
    const request = { entity: 'doc', checkpoint, action: 'update', previous: { status: 'a' }, record: { status } };
    expect(await fired(await model, request)).toEqual(expected);
  });
});

describe('names that the model lacks', () => {
  test.each([
    [{ entity: 'purchase_ordr' }, /no entity "purchase_ordr". Did you mean "purchase_order"/],
    [{ entity: 'constructor' }, /no entity "constructor"/],
    [{ action: 'updat' }, /no action "updat". Did you mean "update"/],
    [{ form: 'toString' }, /no form "toString". It has: entry/],
    [{ checkpoint: 'before_save' }, /checkpoint/],
    [{ prevous: {} }, /prevous is not known/],
  ])('%j is refused', async (more, message) => {
    await expect(ask(purchasing, change({}, {}, more))).rejects.toMatchObject({
      code: 'VALIDATION_ERROR',
      message: expect.stringMatching(message),
    });
  });

  test('a field whose accents are encoded otherwise is refused, not taken for absent', async () => {
    const governance = { rules: [rule('closed', { when: 'd\u00e9p\u00f4t is not null' })] };
    const model = await modelOf({ entity: 'doc', fields: { ['d\u00e9p\u00f4t']: 'text' }, governance });
    await expect(ask(model, { entity: 'doc', record: { ['de\u0301po\u0302t']: 'x' } })).rejects.toMatchObject({
      details: [{ code: 'LOOKALIKE_NAME' }],
    });
  });

  test('any form is a mere label where the entity declares none', async () => {
    const request = { entity: 'vendor', form: 'quick', record: { name: 'Acme' } };
    expect((await ask(purchasing, request)).outcome).toBe('allow');
  });
});

test('leaving the form out dodges no rule', async () => {
  const rules = [rule('long', { form: 'long' }), rule('short', { form: 'short' })];
  const model = await modelOf({
    entity: 'doc',
    fields: { a: 'text' },
    forms: { long: ['a'], short: ['a'] },
    governance: { rules },
  });
  expect(await fired(model, { entity: 'doc', record: {}, form: 'short' })).toEqual(['short']);
  expect(await fired(model, { entity: 'doc', record: {} })).toEqual(['long', 'short']);
});

describe('a missing previous', () => {
  test.each(['update', 'reprint'])('is refused on %s where a check needs it', async (action) => {
    await expect(ask(purchasing, change({}, {}, { action, previous: null }))).rejects.toMatchObject({
      details: [{ field: 'previous', code: 'REQUIRED' }],
    });
  });

  test('is needed only if a transition rule could apply', async () => {
    const shipment = await modelOf(example('shipment'));
    const request = { entity: 'shipment', action: 'update', context: { customer: { credit_status: 'ok' } } };
    expect((await ask(shipment, { ...request, record: { status: 'draft' } })).outcome).toBe('allow');
    await expect(ask(shipment, { ...request, record: { status: 'released' } })).rejects.toThrow(/previous is required/);
  });

  test('is never demanded for a shadow rule', async () => {
    const rules = [rule('quiet', { when: 'changed(a)', mode: 'shadow' })];
    const model = await modelOf({ entity: 'doc', fields: { a: 'text' }, governance: { rules } });
    expect(await fired(model, { entity: 'doc', action: 'update', record: {} })).toEqual([]);
  });
});

describe('a change of state', () => {
  const manager = person('max', 'manager');

  test.each(['update', 'reprint', 'delete'])('is checked under the action %s', async (action) => {
    expect(await fired(purchasing, change({}, { status: 'closed' }, { action, actor: manager }))).toEqual([
      'purchase_order.workflow',
    ]);
    const own = change({ status: 'submitted' }, { status: 'approved' }, { action, actor: person('ann', 'manager') });
    expect(await fired(purchasing, own)).toEqual(['po-not-own-approval']);
  });

  test.each([[undefined], [null], [''], ['Closed'], [7], [['closed']]])('to %j is blocked', async (status) => {
    for (const checkpoint of ['before_transition', 'before_commit']) {
      expect((await ask(purchasing, change({ status: 'approved' }, { status }, { checkpoint }))).outcome).toBe('block');
    }
  });

  test('from no state is one from the initial state', async () => {
    const request = change({ status: null, total: 20_000 }, { status: 'submitted' });
    expect(await fired(purchasing, request)).toEqual(['po-large-order']);
  });

  test('a create must start in the initial state, whatever previous it claims', async () => {
    const create = (status?: string) =>
      change({ status: 'submitted' }, { status }, { action: 'create', actor: manager });
    expect(await fired(purchasing, create('approved'))).toEqual(['purchase_order.workflow']);
    expect(await fired(purchasing, create('draft'))).toEqual([]);
    expect(await fired(purchasing, { ...create(), previous: undefined })).toEqual([]);
  });

  test('with no workflow, a record from nowhere faces the guards of the state it enters', async () => {
    const rules = [step('enter', { from: 'a', to: 'b' }), step('leave', { from: 'b' })];
    const model = await modelOf({ entity: 'doc', fields: { s: 'workflow_state' }, governance: { rules } });
    expect(await fired(model, { entity: 'doc', record: { s: 'b' } })).toEqual(['enter']);
    expect(await fired(model, { entity: 'doc', record: { s: 'a' } })).toEqual([]);
    const update = (from: unknown, to: unknown) => ({
      entity: 'doc',
      action: 'update',
      previous: { s: from },
      record: { s: to },
    });
    expect(await fired(model, update(undefined, 'b'))).toEqual(['enter']);
    expect(await fired(model, update('c', 'b'))).toEqual([]);
    expect(await fired(model, update('b', undefined))).toEqual(['leave']);
    expect(await fired(model, { ...update('a', ['b']), checkpoint: 'before_transition' })).toEqual(['doc.s.type']);
  });

  test('with a workflow, a create runs only the rules that ask for it', async () => {
    const rules = [step('any', {}), step('back', { from: 'b', to: 'a' }), step('enter', { to: 'a' })];
    const workflow = { initial: 'a', transitions: { a: ['b'], b: ['a'] } };
    const model = await modelOf({ entity: 'doc', fields: { s: 'workflow_state' }, workflow, governance: { rules } });
    expect(await fired(model, { entity: 'doc', record: {} })).toEqual(['enter']);
  });
});

describe('a delete', () => {
  test('skips field validation, and not the access list', async () => {
    const request = { entity: 'purchase_order', action: 'delete', record: { total: 'many' } };
    expect(await fired(purchasing, { ...request, actor: person('max', 'manager') })).toEqual([]);
    expect(await fired(purchasing, { ...request, actor: person('ann') })).toEqual(['purchase_order.access']);
  });

  test('is judged on the stored record, wherever the caller puts it', async () => {
    const rules = [
      rule('paid', { actions: ['delete'], when: 'paid == true' }),
      rule('final', { actions: ['delete'], from: 'final' }),
    ];
    const model = await modelOf({
      entity: 'doc',
      fields: { paid: 'boolean', s: 'workflow_state' },
      governance: { rules },
    });
    const stored = { paid: true, s: 'final' };
    expect(await fired(model, { entity: 'doc', action: 'delete', record: stored })).toEqual(['paid', 'final']);
    expect(await fired(model, { entity: 'doc', action: 'delete', record: {}, previous: stored })).toEqual([
      'paid',
      'final',
    ]);
    expect(await fired(model, { entity: 'doc', action: 'delete', record: { s: 'open' } })).toEqual([]);
  });
});

test('a field that an update leaves out has changed to null', async () => {
  const { total: _total, ...record } = { ...ORDER, status: 'submitted' };
  expect(await fired(purchasing, change({ status: 'submitted' }, {}, { record }))).toEqual([
    'purchase_order.total.required',
    'purchase_order.total.editable_in',
  ]);
});

test('equal values are no change', async () => {
  const before = { status: 'approved', details: { cost_centre: 'A1', note: 'x' } };
  expect(
    await fired(purchasing, change(before, { total: '500.00', details: { note: 'x', cost_centre: 'A1' } })),
  ).toEqual([]);
});

describe('keys that are left out, or null', () => {
  const guarded = modelOf({
    entity: 'doc',
    fields: { paid: 'boolean' },
    governance: { rules: [rule('paid', { actions: ['delete'], when: 'paid == true' })] },
  });

  test('null says what absence says', async () => {
    const nulls = { checkpoint: null, actor: { id: 'ann', roles: null } };
    expect(await fired(purchasing, change({}, { status: 'closed' }, nulls))).toEqual(['purchase_order.workflow']);
  });

  test('a delete is judged on previous alone, or on no row if no rule reads it', async () => {
    expect(await fired(await guarded, { entity: 'doc', action: 'delete', previous: { paid: true } })).toEqual(['paid']);
    expect(await fired(purchasing, { entity: 'purchase_order', action: 'delete' })).toEqual(['purchase_order.access']);
    await expect(ask(await guarded, { entity: 'doc', action: 'delete' })).rejects.toThrow(/previous is required: paid/);
  });

  test('an empty form can be rendered', async () => {
    const { fields } = await ask(purchasing, { entity: 'purchase_order', checkpoint: 'before_render' });
    expect(fields?.total).toMatchObject({ editable: true, required: true });
  });

  test('a save needs its record', async () => {
    await expect(ask(purchasing, change({}, {}, { record: null }))).rejects.toThrow(/record is required/);
  });
});

test.each(['after_commit', 'before_render'])('a rule that would stop a save only warns at %s', async (trigger) => {
  const approval = { outcome: 'require_approval', approval: { roles: ['boss'] } };
  const rules = [rule('block', { trigger }), rule('approve', { trigger, ...approval })];
  const model = await modelOf({ entity: 'doc', governance: { rules } });
  expect(await ask(model, { entity: 'doc', checkpoint: trigger, record: {} })).toMatchObject({
    outcome: 'warn',
    findings: [{ outcome: 'warn' }, { outcome: 'warn' }],
  });
});
