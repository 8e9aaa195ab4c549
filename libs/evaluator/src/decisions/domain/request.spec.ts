import { ask, draft, example, fired, modelOf, person, rule } from '../../test/support.js';

const shipping = await modelOf(example('shipment'));
const DG = 'shipment-dg-doc-required';
const shipment = (record, more = {}) => ({
  entity: 'shipment',
  record,
  context: { customer: { credit_status: 'good' } },
  ...more,
});
const thing = (fields, governance = {}, more = {}) => modelOf({ entity: 'thing', fields, governance, ...more });
const about = (record, more = {}) => ({ entity: 'thing', record, ...more });

describe('the spelling of keys', () => {
  test.each(['cargoType', 'CARGO_TYPE', 'cargo-type', 'Cargo Type', 'cargotype'])(
    '%s is judged and logged as cargo_type',
    async (key) => {
      const { decision } = await draft(shipping, shipment({ [key]: 'DG' }));
      expect([decision.hits.map((hit) => hit.rule), decision.request.record]).toEqual([[DG], { cargo_type: 'DG' }]);
    },
  );

  test('so are the keys of previous, of items, of typed keys and of typed rows', async () => {
    const when =
      'previous.is_open and (exists l in lines: (l.unit_price > 9)) and extra.cost_centre == home_site.cost_centre';
    const model = await modelOf([
      { entity: 'site', fields: { cost_centre: 'text' } },
      {
        entity: 'thing',
        fields: {
          is_open: 'boolean',
          lines: { type: 'list', of: { unit_price: 'decimal' } },
          extra: 'json',
          home_site_id: { type: 'fk', to: 'site' },
        },
        governance: { fields: { extra: { keys: { cost_centre: 'text' } } }, rules: [rule('all', { when })] },
      },
    ]);
    const request = about(
      { lines: [{ unitPrice: 10 }], extra: { CostCentre: 'A', freeKey: 1 } },
      { action: 'update', previous: { isOpen: true }, context: { homeSite: { costCentre: 'A' } } },
    );
    const { decision } = await draft(model, request);
    expect(decision.hits).toMatchObject([{ rule: 'all', indeterminate: false }]);
    expect(decision.request.record.extra).toEqual({ cost_centre: 'A', freeKey: 1 });
  });

  test('two spellings may agree, and are refused if they do not', async () => {
    expect(await fired(shipping, shipment({ cargoType: 'DG', CargoType: 'DG' }))).toEqual([DG]);
    await expect(ask(shipping, shipment({ cargoType: 'DG', CargoType: 'bulk' }))).rejects.toMatchObject({
      code: 'VALIDATION_ERROR',
      message: expect.stringContaining('record.cargoType and record.CargoType'),
    });
  });

  test('the exact key wins, and one that contradicts it is pointed out', async () => {
    expect(await fired(shipping, shipment({ cargo_type: null, cargoType: 'DG' }))).toEqual(['shipment.undeclared']);
    expect(await fired(shipping, shipment({ cargo_type: 'bulk', cargoType: 'bulk' }))).toEqual([]);
  });

  test('of two fields that fold alike, each is read by its exact key alone', async () => {
    const model = await thing(
      { a_b: 'integer', ab: 'integer' },
      { rules: [rule('r', { when: 'a_b == 1 or ab == 1' })] },
    );
    expect(await fired(model, about({ aB: 1, ab: 2 }))).toEqual(['thing.undeclared']);
  });

  test('a key that a rule reads is never taken for another', async () => {
    const fields = { lines: { type: 'list', of: { is_banned: 'boolean' } } };
    const model = await thing(fields, { rules: [rule('r', { when: 'exists l in lines: (l.isBanned == true)' })] });
    expect(await fired(model, about({ lines: [{ isBanned: true }] }))).toEqual(['r']);
  });

  test('__proto__ is a key like any other', async () => {
    const { decision } = await draft(
      shipping,
      shipment(JSON.parse('{"__proto__": {"dg_declaration": "x"}, "cargoType": "DG"}')),
    );
    expect(decision.hits.map((hit) => hit.rule)).toEqual([DG]);
  });
});

describe('undeclared keys', () => {
  const fields = {
    ...{ amount: 'decimal', updated_by: 'text', created_at: 'datetime', line1: 'text', date: 'date', note: 'text' },
    lines: { type: 'list', of: { banned: 'boolean' } },
  };

  test.each([
    [{ amuont: 1 }, 'amuont', 'amount'],
    [{ created_et: 1 }, 'created_et', 'created_at'],
    [{ amounts: 1 }, 'amounts', 'amount'],
    [{ updatdBy: 'a' }, 'updatdBy', 'updated_by'],
    [{ lines: [{ banned: false }, { baned: true }] }, 'lines[1].baned', 'banned'],
  ])('%j is a near miss', async (record, path, meant) => {
    const { outcome, findings } = await ask(await thing(fields), about({ note: 'n', ...record }));
    expect([outcome, findings]).toMatchObject([
      'warn',
      [{ fields: [path], message: expect.stringContaining(`"${meant}"`), because: [] }],
    ]);
  });

  test('other keys, and a near miss of a field that is there, stay silent', async () => {
    const record = { amount: 1, amounts: 2, updated_at: 1, created_by: 1, line2: 1, rate: 1, name: 1, id: 1 };
    expect(await fired(await thing(fields), about(record))).toEqual([]);
  });

  test('a wrapped record is pointed out, and so is a wrapped previous', async () => {
    const model = await thing(fields);
    expect((await ask(model, about({ data: { amount: 1 } }))).findings[0].next).toContain('"data"');
    expect(await fired(model, about({ amount: 1 }, { action: 'update', previous: { data: { amount: 1 } } }))).toEqual([
      'thing.undeclared',
    ]);
    expect(await fired(await thing({}), about({ anything: 1 }))).toEqual([]);
  });

  test.each(['warn', 'block'])('undeclared: %s covers every key, but for the free keys of JSON', async (undeclared) => {
    const model = await thing({ ...fields, extra: 'json' }, { undeclared, fields: { extra: { keys: { a: 'text' } } } });
    const record = { amount: 1, id: 1, lines: [{ colour: 1 }], extra: { free: 1 } };
    expect((await ask(model, about(record))).findings).toMatchObject([
      { outcome: undeclared, fields: ['id', 'lines[0].colour'] },
    ]);
    expect((await ask(model, about(record, { checkpoint: 'after_commit' }))).outcome).toBe('warn');
  });
});

describe('blanks', () => {
  test.each([
    [''],
    [' \n'],
    [[]],
    [[null]],
    [{}],
    [false],
    [0],
    [['']],
    [{ name: '', size: 0 }],
    ['undefined'],
    [{ type: 'Buffer', data: [] }],
    [{ name: '', size: 0, type: 'application/octet-stream' }],
  ])('the file %j is null', async (file) => {
    expect(await fired(shipping, shipment({ cargo_type: 'DG', dg_declaration: file }))).toEqual([DG]);
  });

  test.each([['d.pdf'], [{ url: 'd' }], [['', 'd.pdf']], [7], [true]])('the file %j is there', async (file) => {
    expect(await fired(shipping, shipment({ cargo_type: 'DG', dg_declaration: file }))).toEqual([]);
  });

  test('an fk is text or a number, and empty text is null', async () => {
    const model = await thing({ owner: 'fk' }, { rules: [rule('none', { when: 'owner is null' })] });
    const results = await Promise.all(
      ['', 0, 'a', { id: 1 }, [1], true].map((owner) => fired(model, about({ owner }))),
    );
    expect(results).toEqual([['none'], [], [], ['thing.owner.type'], ['thing.owner.type'], ['thing.owner.type']]);
  });

  test('an empty list meets no demand, unless blanks are allowed', async () => {
    const files = { type: 'list', of: 'file' };
    const model = await thing(
      {
        a: { ...files, required: true },
        b: files,
        c: files,
        d: 'json',
        e: { ...files, required: true, allow_blank: true },
      },
      {
        fields: { b: { required_when: 'true' }, d: { required_keys: ['k'] } },
        rules: [rule('proof', { when: undefined, evidence: ['c'] })],
      },
    );
    for (const none of [[], ['']]) {
      expect(await fired(model, about({ a: none, b: none, c: none, d: { k: none }, e: none }))).toEqual([
        'thing.a.required',
        'thing.b.required_when',
        'thing.d.required_keys',
        'proof',
      ]);
    }
  });

  test('going from one blank to another is no change', async () => {
    const model = await thing(
      { a: 'text', b: 'list', c: 'fk' },
      { fields: { a: { immutable: true }, b: { immutable: true }, c: { immutable: true } } },
    );
    const edit = (previous, record) => fired(model, about(record, { action: 'update', previous }));
    expect(await edit({ c: 42 }, { a: '', b: [], c: '42' })).toEqual([]);
    expect(await edit({ a: 'x', b: [1], c: 1 }, { a: '', b: [], c: '' })).toHaveLength(3);
  });
});

describe('a look-up that failed', () => {
  test('leaves paths into the row unknown, but only where the fk is set', async () => {
    const { findings } = await ask(shipping, shipment({ customer_id: 1 }, { context: { customer: null } }));
    expect(findings).toMatchObject([{ indeterminate: true, missing: ['customer.credit_status'] }]);
    expect(await fired(shipping, shipment({ customer_id: '' }, { context: { customer: null } }))).toEqual([]);
  });

  test('is still null itself, and a row of a row can fail too', async () => {
    const rules = [rule('gone', { when: 'parent is null' }), rule('far', { when: 'parent.parent.on == true' })];
    const model = await thing({ on: 'boolean', parent_id: { type: 'fk', to: 'thing' } }, { rules });
    const withRow = (parent) => fired(model, about({ parent_id: 1 }, { context: { parent } }));
    expect(await withRow(null)).toEqual(['thing.parent_id.reference', 'gone', 'far']);
    expect([await withRow({ id: '1', parent_id: 2, parent: null }), await withRow({ id: 1, parent: null })]).toEqual([
      ['far'],
      [],
    ]);
  });
});

describe('ids', () => {
  const UUID = '0a1b2c3d-0000-4000-8000-00000000abcd';

  test.each([
    ['fk', 42, '42', true],
    ['fk', '42', 42, true],
    ['integer', 42, '42', true],
    ['text', UUID.toUpperCase(), UUID, true],
    ['fk', 42, '9', false],
    ['fk', 'Ann', 'ann', false],
    ['fk', '042', 42, false],
  ])('the %s %j and the actor %j are one: %s', async (type, by, id, same) => {
    const model = await thing({ by: type }, { rules: [rule('own', { when: 'actor.id == by' })] });
    const { findings } = await ask(model, about({ by }, { actor: { id } }));
    expect(findings.map(({ indeterminate }) => indeterminate)).toEqual(same ? [false] : []);
  });

  test.each([
    ['text', 'Ann@Example.com', 'ann@example.COM'],
    ['integer', 7, '7'],
    [{ type: 'list', of: 'fk' }, ['bo', 7], 7],
    ['list', ['BO'], 'bo'],
    [{ type: 'list', of: { name: 'text' } }, [{ id: 'Bo' }], 'bo'],
  ])('separation of duties knows the person in a %j', async (type, by, id) => {
    const model = await thing(
      { by: type },
      { rules: [rule('duties', { when: undefined, separation_of_duties: ['by'] })] },
    );
    const as = async (actor, record = { by }) =>
      (await ask(model, about(record, { actor }))).findings.map((one) => one.indeterminate);
    expect([await as({ id }), await as(person('other')), await as({ id }, {})]).toEqual([[false], [], []]);
  });
});

describe('values that stand where no rule looks', () => {
  const findingsOn = async (record) => {
    const when = "details.risk.risk_level == 'high' or (exists l in lines: (l.is_banned == true))";
    const fields = { id: 'integer', details: 'json', lines: { type: 'list', default: [] } };
    const { findings } = await ask(await thing(fields, { rules: [rule('risky', { when })] }), about(record));
    return findings.map(({ rule, fields }) => [rule, ...fields]);
  };

  test.each([
    ['details.risk.riskLevel', { details: { risk: { riskLevel: 'high' } } }],
    ['details.Risk', { details: { Risk: { risk_level: 'high' } } }],
    ['lines[1].isBanned', { lines: [{}, { isBanned: true }] }],
    ['details.risk.risk_level', { id: 1, 'details.risk.risk_level': 'high' }],
    ['attributes.lines', { id: 1, attributes: { lines: [{ is_banned: true }] } }],
  ])('draw a warning: %s', async (path, record) => {
    expect(await findingsOn(record)).toEqual([['thing.undeclared', path]]);
  });

  test.each([
    { details: { risk: { risk_level: 'low', riskLevel: 'high' }, other: 1 } },
    { details: '', lines: [{ is_bundled: true }] },
    { id: 1, data: { id: 2 }, vendor: { details: {} } },
  ])('are not suspected in %j', async (record) => {
    expect(await findingsOn(record)).toEqual([]);
  });
});
