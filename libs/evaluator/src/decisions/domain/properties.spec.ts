import fc from 'fast-check';
import { ask, change, example, modelOf, ORDER, person, rule } from '../../test/support.js';

const SEEDED = { seed: Number(process.env.BYLAW_TEST_SEED ?? 13), numRuns: Number(process.env.BYLAW_TEST_RUNS ?? 60) };
const STATES = ['draft', 'open', 'done'];
const some = <Item>(items: Item[]) => fc.subarray(items, { minLength: 1 });

test('what before_render calls editable is just what before_commit lets change', async () => {
  const controls = fc.record(
    {
      editable_in: some(STATES),
      editable_by: some(['a', 'b']),
      visible_to: some(['a', 'b']),
      visible_when: fc.constantFrom('flag == true', "status != 'done'", "actor has_role 'a'", 'outside == 1'),
      states: fc.constantFrom(...STATES).map((state) => ({ [state]: { immutable: true } })),
    },
    { requiredKeys: [] },
  );
  const governance = fc.record(
    {
      control: fc.oneof(
        { weight: 6, arbitrary: controls },
        { weight: 1, arbitrary: fc.constantFrom({ immutable: true }, { editable: false }) },
      ),
      access: fc.dictionary(fc.constantFrom('create', 'update', 'reprint'), some(['a', 'b']), { maxKeys: 1 }),
      mode: fc.constantFrom('enforce', 'enforce', 'enforce', 'shadow'),
    },
    { requiredKeys: ['control'] },
  );
  const situation = fc.record({
    action: fc.constantFrom('create', 'update', 'reprint'),
    roles: fc.subarray(['a', 'b']),
    status: fc.constantFrom(...STATES),
    flag: fc.boolean(),
    stored: fc.constantFrom(null, '', 'old'),
  });
  const holding = { x: (x) => ({ x }), 'box.x': (x) => ({ box: { x } }), 'lines[].x': (x) => ({ lines: [{ x }] }) };
  const seen = new Set();

  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...Object.keys(holding)),
      governance,
      fc.array(situation, { minLength: 4 }),
      async (name, { control, ...rest }, situations) => {
        const model = await modelOf({
          entity: 'e',
          fields: {
            x: 'text',
            box: { type: 'object', fields: { x: 'text' } },
            lines: { type: 'list', of: { x: 'text' } },
            flag: 'boolean',
            status: 'workflow_state',
          },
          workflow: { initial: 'draft', transitions: { draft: ['open'], open: ['done', 'draft'] } },
          actions: ['reprint'],
          governance: { fields: { [name]: control }, ...rest },
        });
        for (const { action, roles, flag, stored, ...given } of situations) {
          const isNew = action === 'create';
          const status = isNew ? 'draft' : given.status;
          const record = { flag, status, ...holding[name](isNew ? null : stored) };
          const request = { entity: 'e', action, actor: person('u', ...roles), previous: isNew ? undefined : record };
          const { fields } = await ask(model, { ...request, checkpoint: 'before_render', record });
          const passes = async (changes) =>
            (await ask(model, { ...request, record: { ...record, ...changes } })).allowed;
          const moves = await Promise.all(
            STATES.filter((state) => state !== status).map((state) => passes({ status: state })),
          );
          expect([fields?.[name]?.editable, fields?.status?.editable]).toEqual([
            await passes(holding[name]('new')),
            moves.includes(true),
          ]);
          seen.add(fields?.[name]?.editable);
        }
      },
    ),
    SEEDED,
  );
  expect(seen).toEqual(new Set([true, false]));
});

describe('a request that is stopped, rewritten as forms, ORMs and JSON libraries would', () => {
  const UUID = '0a1b2c3d-0000-4000-8000-00000000abcd';
  const claim = {
    entity: 'claim',
    fields: {
      ...{ filed_by: 'fk', owner_id: { type: 'fk', required: true }, is_paid: { type: 'boolean', default: false } },
      scans: { type: 'list', of: 'file', required: true },
      claim_lines: {
        type: 'list',
        of: { unit_price: { type: 'decimal', constraints: { max: 100 } }, qty: 'integer', receipt_file: 'file' },
      },
      payee: { type: 'object', fields: { country_code: { type: 'text', options: ['NO'] } } },
    },
    governance: {
      fields: { is_paid: { editable_by: ['finance'] } },
      rules: [
        rule('own', { when: undefined, separation_of_duties: ['filed_by'] }),
        rule('self', { when: 'actor.id == owner_id' }),
        rule('receipt', {
          when: 'exists l in claim_lines: (l.qty > 5 and l.receipt_file is null)',
          on_unknown: 'skip',
        }),
      ],
    },
  };
  const model = modelOf([example('shipment'), example('purchasing'), JSON.stringify(claim)].join('\n---\n'));
  const shipment = (record, customer: object | null = { credit_status: 'good' }) => ({
    entity: 'shipment',
    record: { customer_id: 7, ...record },
    context: { customer },
  });
  const filed = (record, id: unknown = 'clerk') => ({
    entity: 'claim',
    actor: { id },
    record: { owner_id: 1, scans: ['s.pdf'], ...record },
  });
  const stopped = [
    shipment({ cargo_type: 'DG', dg_declaration: null }),
    shipment({}, { credit_status: 'hold' }),
    shipment({}, null),
    change({ status: 'submitted' }, { total: 900 }),
    change({}, { status: 'submitted', total: 20000 }),
    change({}, { status: 'submitted', quote: null }),
    change({}, { status: 'submitted', details: { cost_centre: null } }),
    change({}, { payment_terms: 'prepaid', invoice_ref: null }),
    change({}, { bank_account: 'other' }),
    change({}, { vendor_id: null }),
    change({}, { status: 'closed' }),
    change({ status: 'submitted', submitted_by: UUID }, { status: 'approved' }, { actor: person(UUID) }),
    filed({ filed_by: 42 }, 42),
    filed({ filed_by: UUID }, UUID),
    filed({ owner_id: 42 }, 42),
    filed({ scans: null }),
    filed({ is_paid: true }),
    filed({ claim_lines: [{ unit_price: 1 }, { unit_price: 100.5 }] }),
    filed({ claim_lines: [{ qty: 6, receipt_file: null }] }),
    filed({ payee: { country_code: 'XX' } }),
  ];

  const camel = (key) => key.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  const KEYS = [
    (key) => key,
    camel,
    (key) => key.toUpperCase(),
    (key) => key.replaceAll('_', '-'),
    (key) => key.replaceAll('_', ' '),
  ];
  const BLANKS = {
    file: ['', ' ', [], [null], {}, false, 0, { name: '', size: 0 }],
    list: [[], [null], ['']],
    other: ['', ' ', []],
  };
  const blanksOf = (key) =>
    /quote|declaration|file/.test(key) ? BLANKS.file : key === 'scans' ? BLANKS.list : BLANKS.other;

  function rewritten(value, pick, key = '') {
    if (value === null) return key === 'customer' ? null : pick([null, undefined, ...blanksOf(key)]);
    if (Array.isArray(value)) return value.map((item) => rewritten(item, pick));
    if (typeof value === 'number') return pick([value, String(value)]);
    if (typeof value === 'boolean') return pick([value, String(value), Number(value)]);
    if (typeof value === 'string') return value === UUID ? pick([value, value.toUpperCase()]) : value;
    if (typeof value !== 'object') return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, member]) => [pick(KEYS)(name), rewritten(member, pick, name)]),
    );
  }

  function asOrm(record, pick) {
    const { vendor_id: id, ...others } = record;
    const extras = { id: 1, updatedAt: '2026-01-01', __v: 0 };
    return pick([
      record,
      { ...record, ...extras },
      { ...record, vendor: { id } },
      { ...others, vendor: { id } },
      { data: record },
      { dataValues: record, isNewRecord: false },
    ]);
  }

  test('is stopped as it stands', async () => {
    for (const request of stopped)
      expect([request, (await ask(await model, request)).allowed]).toEqual([request, false]);
    expect((await ask(await model, filed({}))).findings).toEqual([]);
    expect((await ask(await model, change({}, ORDER))).findings).toEqual([]);
  });

  test('is never allowed without a finding', async () => {
    const loaded = await model;
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom<Record<string, object | undefined>>(...(stopped as [])),
        fc.infiniteStream(fc.nat()),
        async (request, choices) => {
          const pick = (options) => options[choices.next().value % options.length];
          const [record, previous] = [request.record, request.previous].map(
            (one) => one && rewritten(asOrm(one, pick), pick),
          );
          const actor = request.actor && { ...request.actor, id: rewritten((request.actor as { id }).id, pick) };
          const action = previous ? pick(['update', 'create', 'reprint']) : 'create';
          const labels = previous && { form: pick([undefined, 'entry']) };
          const sent = JSON.parse(
            JSON.stringify({
              ...request,
              ...labels,
              action,
              actor,
              record,
              previous,
              context: rewritten(request.context, pick),
            }),
          );
          const { allowed, findings } = await ask(loaded, sent);
          expect([sent, allowed && findings.every(({ rule }) => !rule.endsWith('.undeclared'))]).toEqual([sent, false]);
        },
      ),
      { ...SEEDED, numRuns: SEEDED.numRuns * 10 },
    );
  });
});
