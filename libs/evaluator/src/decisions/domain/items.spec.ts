import { ask, draft, fired, modelOf, person, rule } from '../../test/support.js';
import { findingOf } from './disclose.js';

const line = { sku: 'text', price: 'decimal', cost: 'decimal', parts: { type: 'list', of: { n: 'integer' } } };
const bill = (governance, of: object = line, more = {}) =>
  modelOf({
    entity: 'bill',
    fields: { cap: 'decimal', note: 'text', lines: { type: 'list', of, ...more } },
    governance,
  });
const first = async (model, record, more = {}) =>
  (await ask(await model, { entity: 'bill', record, ...more })).findings[0];
const on = (when, lines, more = {}) => first(bill({ rules: [rule('r', { when, ...more })] }), { cap: 5, lines });
const priced = (...prices) => prices.map((price, index) => ({ sku: `S${index}`, price }));

describe('the items of a finding', () => {
  test.each([
    ['not (forall l in lines: (l.price >= 0))', [1, -1, 2, -3], [1, 3]],
    ['exists l in lines: (l.price > cap)', [9, 1], [0]],
    ['cap > 1 and (exists l in lines: (l.price > 8))', [1, 9], [1]],
    ['(exists l in lines: (l.price < 0)) or (cap > 9 and exists l in lines: (l.price > 8))', [9, -1], [1]],
    ['not (exists_unique l in lines: (l.price == 0))', [0, 1, 0], [0, 2]],
    ['count(l in lines where l.price > 5) > 1', [6, 1, 7], [0, 2]],
    ['exists l in lines: (l.price > 5)', [1, null], [1]],
    ['sum(l in lines: l.price) > 100', [1, null], [1]],
    ['exists a in lines: (exists b in lines: (a.price > b.price + 5))', [1, 9, 2], [1]],
    ['not (exists l in lines: (l.price > 100))', [1, 2], []],
  ])('%s on %j names %j', async (when, prices, indexes) => {
    const { items = [], itemCount = 0 } = await on(when, priced(...prices));
    expect([items.map(({ path }) => path), itemCount]).toEqual([
      indexes.map((index) => `lines[${index}]`),
      indexes.length,
    ]);
  });

  test('reach into nested lists, and a message may quote each level', async () => {
    const lines = [
      { sku: 'A', parts: [{ n: 1 }] },
      { sku: 'B', parts: [{ n: 1 }, { n: 0 }] },
    ];
    const { items, message } = await on('exists l in lines: (exists p in l.parts: (p.n < 1))', lines, {
      message: '{{l.sku}} has {{p.n}} of {{cap}}.',
    });
    expect(items).toEqual([
      { path: 'lines[1].parts[1]', because: [{ path: 'lines[1].parts[1].n', value: 0 }], message },
    ]);
    expect(message).toBe('B has 0 of 5.');
  });

  test('come with built-in checks and with wrong types', async () => {
    const model = await bill({}, { price: { type: 'decimal', required: true, constraints: { min: 0 } } });
    const { findings } = await ask(model, {
      entity: 'bill',
      record: { lines: [{ price: 'x' }, { price: -1 }, {}, 7] },
    });
    expect(findings.map(({ rule, items }) => [rule, items?.flatMap(({ because }) => because)])).toEqual([
      [
        'bill.lines.type',
        [
          { path: 'lines[0].price', value: 'x' },
          { path: 'lines[3]', value: 7 },
        ],
      ],
      [
        'bill.lines.required',
        [
          { path: 'lines[2].price', value: null },
          { path: 'lines[3].price', value: null },
        ],
      ],
      ['bill.lines.min', [{ path: 'lines[1].price', value: -1 }]],
    ]);
  });

  test('keep masks, and say nothing of a list that is hidden', async () => {
    const rules = [
      rule('r', { when: 'exists l in lines: (l.cost > l.price)', message: '{{l.sku}} costs {{l.cost}}.' }),
    ];
    const record = { lines: [{ sku: 'A', price: 1, cost: 31337 }] };
    const partly = await first(bill({ rules, fields: { 'lines[].cost': { visible_to: ['buyer'] } } }), record);
    expect(partly.items?.[0]).toMatchObject({
      message: 'A costs [hidden].',
      because: [{ value: '[hidden]', masked: true }, { value: 1 }],
    });
    const wholly = await first(bill({ rules, fields: { lines: { visible_to: ['buyer'] } } }), record);
    expect([wholly.items, wholly.itemCount, JSON.stringify([partly, wholly]).includes('31337')]).toEqual([
      undefined,
      undefined,
      false,
    ]);
  });
});

describe('the size of an answer', () => {
  test('follows what is wrong, not what was sent', async () => {
    const few = await on('exists l in lines: (l.price < 0)', priced(...Array(5000).fill(1), -1));
    expect([few.because[0].truncated, JSON.stringify(few).length < 2000]).toEqual([true, true]);
    const many = await on('exists l in lines: (l.price < 0)', priced(...Array(500).fill(-1)));
    expect([many.items?.length, many.itemCount]).toEqual([100, 500]);
  });

  test('a long text is cut between characters, and its mask shows nothing from the middle', async () => {
    const rules = [rule('r', { when: 'len(note) > 9', message: '{{note}}' })];
    const note = `a${'😀'.repeat(2000)}`;
    const { because, message } = await first(bill({ rules }), { note });
    expect([because[0].truncated, String(because[0].value).isWellFormed(), message.length < 1100]).toEqual([
      true,
      true,
      true,
    ]);
    const masked = await first(bill({ rules, fields: { note: { visible_to: ['x'], mask: 'last4' } } }), { note });
    expect(masked.because[0].value).toBe('[hidden]');
  });

  test('a value that was stored whole is cut when it is read', async () => {
    const [hit] = (await draft(await bill({ rules: [rule('r')] }), { entity: 'bill', record: {} })).decision.hits;
    const because = [{ read: { source: 'record', segments: ['note'] } as const, value: 'x'.repeat(9000) }];
    expect(findingOf({ ...hit, because }, []).because).toEqual([
      { path: 'note', value: 'x'.repeat(1000), truncated: true },
    ]);
  });
});

describe('objects', () => {
  const address = {
    type: 'object',
    fields: { country: { type: 'text', required: true, options: ['NO'] }, floor: { type: 'integer', default: 1 } },
  };
  const model = modelOf({
    entity: 'deal',
    fields: {
      seller: { type: 'object', fields: { address, vat_id: 'text' } },
      stops: { type: 'list', of: { address } },
      fees: { type: 'list', of: 'decimal', default: [] },
    },
    governance: {
      fields: { 'seller.vat_id': { immutable: true } },
      rules: [
        rule('high', { when: 'sum(fees) > 5 or seller.address.floor == 9' }),
        rule('first', { when: 'exists s in stops: (s.address.floor == 1)', on_unknown: 'skip' }),
      ],
    },
  });

  test.each([
    [{}, []],
    [{ seller: {} }, []],
    [{ seller: { address: {} } }, ['deal.seller.required']],
    [{ seller: { address: { Country: 'XX', floor: '9' } } }, ['deal.seller.options', 'high']],
    [{ seller: { address: 'here' } }, ['deal.seller.type', 'high']],
    [{ stops: [{ address: { country: 'NO' } }] }, ['first']],
  ])('%j gives %j', async (record, expected) => {
    expect(await fired(await model, { entity: 'deal', record })).toEqual(expected);
  });

  test('a control on a member leaves its neighbours free', async () => {
    const edit = async (seller) =>
      fired(await model, {
        entity: 'deal',
        action: 'update',
        previous: { seller: { vat_id: 'A' } },
        record: { seller },
      });
    expect([await edit({ vat_id: 'A', name: 'n' }), await edit({ vat_id: 'B' }), await edit(null)]).toEqual([
      [],
      ['deal.seller.vat_id.immutable'],
      ['deal.seller.vat_id.immutable'],
    ]);
  });
});

describe('a control on a member of items', () => {
  const model = bill(
    { fields: { 'lines[].cost': { editable_by: ['buyer'] } } },
    { sku: 'text', cost: { type: 'decimal', default: 0 } },
  );
  const [a, b] = [
    { id: 1, cost: 5 },
    { id: 2, cost: 7 },
  ];

  test.each([
    [[b, { ...a, sku: 'new' }, { id: 3 }], true],
    [[a, { ...b, cost: '7.0' }], true],
    [
      [
        { ...a, cost: 7 },
        { ...b, cost: 5 },
      ],
      false,
    ],
    [[a], false],
    [[a, b, { id: 3, cost: 1 }], false],
  ])('follows each item by its id: %j passes: %s', async (lines, allowed) => {
    const request = { entity: 'bill', action: 'update', previous: { lines: [a, b] }, record: { lines } };
    expect((await ask(await model, request)).allowed).toBe(allowed);
    expect((await ask(await model, { ...request, actor: person('b', 'buyer') })).allowed).toBe(true);
  });

  test('holds on a create, for anything but the default', async () => {
    expect(await first(model, { lines: [{}, { cost: 0 }, { cost: 2 }] })).toMatchObject({
      rule: 'bill.lines[].cost.editable_by',
      items: [{ path: 'lines[2]' }],
    });
  });
});
