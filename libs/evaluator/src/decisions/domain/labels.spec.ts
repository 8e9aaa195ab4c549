import { ask, change, draft, example, fired, modelOf, person, rule } from '../../test/support.js';
import { isLogged } from './decision.js';

const purchasing = await modelOf(example('purchasing'));

describe('a create that brings a stored record', () => {
  test('must pass as an update too, and each finding is listed once', async () => {
    const upsert = change(
      { status: 'approved' },
      { total: 900, status: 'draft', submitted_by: '' },
      { action: 'create' },
    );
    expect((await fired(purchasing, upsert)).sort()).toEqual(
      ['submitted_by.editable_in', 'submitted_by.required', 'total.editable_in', 'workflow'].map(
        (id) => `purchase_order.${id}`,
      ),
    );
  });

  test("needs the update's access list, unless previous is empty", async () => {
    const model = await modelOf({ entity: 'e', fields: { a: 'text' }, governance: { access: { update: ['boss'] } } });
    const results = [{ a: 'x' }, {}, { a: null }].map((previous) =>
      fired(model, { entity: 'e', record: { a: 'y' }, previous }),
    );
    expect(await Promise.all(results)).toEqual([['e.access'], [], []]);
  });

  test('can have the findings of either overridden', async () => {
    const model = await modelOf({
      entity: 'e',
      fields: { a: 'text' },
      governance: { fields: { a: { immutable: true } }, overrides: { allowed_roles: ['boss'] } },
    });
    const override = { rules: ['e.a.immutable'], reason: 'Why' };
    expect(
      (
        await ask(model, {
          entity: 'e',
          record: { a: 'y' },
          previous: { a: 'x' },
          actor: person('b', 'boss'),
          override,
        })
      ).allowed,
    ).toBe(true);
  });
});

describe('a form', () => {
  const model = modelOf({
    entity: 'memo',
    fields: { amount: 'decimal', note: 'text', both: 'text', kind: { type: 'text', default: 'a' } },
    forms: { money: ['amount', 'both', 'kind'], words: ['note', 'both'] },
    governance: { rules: [rule('money', { form: 'money' })] },
  });

  test.each([
    [{ action: 'update', previous: { amount: 5 }, record: { amount: 900 } }, ['money']],
    [{ action: 'update', previous: { amount: 5 }, record: { note: 'cleared' } }, ['money']],
    [{ action: 'update', previous: { amount: 5 }, record: { amount: '5.0', note: 'n', both: 'b' } }, []],
    [{ action: 'update', record: { amount: 900 } }, ['money']],
    [{ record: { amount: 900 } }, ['money']],
    [{ record: { note: 'n', amount: null } }, []],
  ])('brings in the rules of another on %j: %j', async (request, expected) => {
    expect(await fired(await model, { entity: 'memo', form: 'words', ...request })).toEqual(expected);
  });
});

test('an illegal step that is first seen after the commit is a warning, and is always logged', async () => {
  const quiet = { hits: false, blocks: false, overrides: false, passes: false };
  const { decision } = await draft(purchasing, change({}, { status: 'closed' }, { checkpoint: 'after_commit' }));
  expect(decision.hits.filter(({ origin }) => origin === 'workflow')).toMatchObject([{ outcome: 'warn' }]);
  expect(isLogged(decision, quiet)).toBe(true);
  expect(await fired(purchasing, change({}, { status: 'submitted' }, { checkpoint: 'after_commit' }))).not.toContain(
    'purchase_order.workflow',
  );
});

describe('an entity in shadow', () => {
  const model = modelOf({
    entity: 'e',
    fields: { qty: { type: 'integer', constraints: { min: 1 } }, day: 'date', pay: 'decimal', fixed: 'text' },
    governance: {
      mode: 'shadow',
      undeclared: 'block',
      access: { create: ['boss'] },
      fields: { pay: { visible_to: ['hr'] }, fixed: { immutable: true } },
      rules: [rule('r')],
    },
  });

  test('reports every kind of finding, and stops nothing', async () => {
    const { outcome, findings } = await ask(await model, { entity: 'e', record: { qty: 0, day: 'soon', other: 1 } });
    expect([outcome, findings.map(({ shadow }) => shadow)]).toEqual(['allow', [true, true, true, true, true]]);
    expect(await (await model).engine.isAllowed(person('u'), 'create', 'e')).toBe(true);
  });

  test('locks no field, but still hides', async () => {
    const { fields, record } = await ask(await model, {
      entity: 'e',
      action: 'update',
      checkpoint: 'before_render',
      record: { pay: 1, fixed: 'x' },
    });
    expect([fields?.fixed?.editable, record]).toEqual([true, { fixed: 'x' }]);
  });
});

describe('existing_faults: warn', () => {
  const qty = { type: 'integer', constraints: { min: 1 } };
  const model = modelOf({
    entity: 'e',
    fields: {
      qty,
      day: 'date',
      note: 'text',
      price: 'decimal',
      closed: 'boolean',
      lines: { type: 'list', of: { qty, note: 'text' } },
    },
    governance: {
      existing_faults: 'warn',
      rules: [
        rule('dear', { when: 'price > 100', on_unknown: 'skip' }),
        rule('frozen', { when: 'closed == true', actions: ['update'] }),
        rule('hold', { when: 'on_hold == true', on_unknown: 'skip' }),
      ],
    },
  });
  const line = (amount, note = '') => ({ qty: amount, note });

  test.each([
    [{ qty: 0 }, { note: 'a' }, 'warn'],
    [{ day: 'soon' }, { note: 'a' }, 'warn'],
    [{ price: 200 }, { price: '200.00' }, 'warn'],
    [{ lines: [line(0), line(1)] }, { lines: [line(5), line(0, 'moved'), line(2)] }, 'warn'],
    [{ qty: 1 }, { qty: 0 }, 'block'],
    [{ qty: 0 }, { qty: -5 }, 'block'],
    [{ day: 'soon' }, { day: 'later' }, 'block'],
    [{ lines: [line(0)] }, { lines: [line(0), line(0)] }, 'block'],
    [{ lines: [line(0)] }, { lines: [line(-1)] }, 'block'],
    [{ closed: true }, { note: 'a' }, 'block'],
  ])('from %j, a change of %j gets %s', async (previous, changes, outcome) => {
    expect(
      (await ask(await model, { entity: 'e', action: 'update', previous, record: { ...previous, ...changes } }))
        .outcome,
    ).toBe(outcome);
  });

  test('spares neither a rule about other facts nor a create', async () => {
    const record = { qty: 0 };
    expect(
      (await ask(await model, { entity: 'e', action: 'update', previous: {}, record: {}, context: { on_hold: true } }))
        .outcome,
    ).toBe('block');
    expect((await ask(await model, { entity: 'e', previous: record, record })).outcome).toBe('block');
  });
});

test("a refresh's condition reads the new value of a derived field, after a commit and in any order", async () => {
  const refresh = (id, when, source) =>
    rule(id, { when, source, scope: 'field', trigger: 'after_commit', outcome: 'refresh', field: 'discount' });
  const model = await modelOf({
    entity: 'basket',
    fields: {
      discount: 'decimal',
      price: 'decimal',
      total: { type: 'decimal', denormalised: { source: 'price * 2' } },
    },
    governance: { rules: [refresh('big', 'total >= 100', 'total * 0.1'), refresh('small', 'total < 100', '0')] },
  });
  const record = { price: 10, total: 200, discount: 20 };
  const { patches, findings } = await ask(model, {
    entity: 'basket',
    action: 'update',
    checkpoint: 'after_commit',
    previous: record,
    record,
  });
  expect(patches).toEqual({ total: 20, discount: 0 });
  expect(findings.at(-1)).toMatchObject({ rule: 'small', because: [{ path: 'total', value: 20 }] });
});

describe('existing_faults: warn still blocks', () => {
  const edit = async (one: object) => {
    const fields = { total: 'decimal', vendor: 'text', note: 'text' };
    const model = await modelOf([
      { table: 'authority', inputs: { total: 'decimal' }, outputs: { roles: 'list' }, rows: [['< 1000', ['lead']]] },
      { entity: 'order', fields, governance: { existing_faults: 'warn', rules: [rule('r', one)] } },
    ]);
    const previous = { total: 5000, vendor: 'v1' };
    return ask(model, { entity: 'order', action: 'update', previous, record: { ...previous, note: 'Urgent' } });
  };

  test('a change whose approvers are not known', async () => {
    const approval = { roles: "table('authority', total)" };
    expect((await edit({ when: 'total > 100', outcome: 'require_approval', approval })).outcome).toBe('block');
  });

  test('by a rule that asks the relationships', async () => {
    expect((await edit({ when: "reaches(node('vendor', vendor), 'banned_by', 'org:eu')" })).outcome).toBe('block');
  });
});
