import { conceal } from '#language';
import { ask, change, draft, example, modelOf, ORDER, person, rule } from '../../test/support.js';
import { notificationsOf, recordedDetailsOf } from './announcements.js';
import { answerOf, logEntryOf } from './decision.js';

const [clerk, finance, auditor] = [person('ann'), person('fay', 'finance'), person('aud', 'bylaw:admin')];
const RESTRICTED = { visible_to: ['finance'] };

const payroll = (controls: object, employerControls: object = controls) =>
  modelOf([
    { entity: 'company', fields: { name: 'text', iban: 'text' }, governance: { fields: { iban: employerControls } } },
    {
      entity: 'staff',
      fields: { employer_id: { type: 'fk', to: 'company' }, pay: 'json', copy: 'text', open: 'boolean' },
      governance: {
        fields: { pay: controls },
        rules: [
          rule('quoting', {
            when: "pay.grade != 'x' and employer.iban != 'x' and employer is not null and previous.pay is not null",
            message: '{{pay}} {{pay.grade}} {{employer.iban}} {{employer}}',
            next: 'Look at {{previous.pay.grade}} and {{previous}}.',
          }),
          rule('telling', { outcome: 'notify', message: 'Now {{pay.grade}} at {{employer.name}}.' }),
          rule('copying', {
            scope: 'field',
            trigger: 'after_commit',
            outcome: 'refresh',
            field: 'copy',
            source: 'employer.iban',
          }),
        ],
      },
    },
  ]);

const raise = (more: object = {}) => ({
  ...{ entity: 'staff', action: 'update', actor: clerk },
  previous: { pay: { grade: 'SECRET-old' } },
  record: { pay: { grade: 'SECRET-new' } },
  context: { employer: { name: 'Acme', iban: 'SECRET-iban' } },
  ...more,
});

const leaks = (value: unknown) => JSON.stringify(value).match(/SECRET-\w+/g) ?? [];
const [restricted, open] = [await payroll(RESTRICTED), await payroll({})];

test('an explanation conceals restricted fields of the record and of related rows', async () => {
  const answer = await ask(restricted, raise());
  expect(leaks(answer)).toEqual([]);
  const quoting = answer.findings.find((finding) => finding.rule === 'quoting');
  expect(quoting?.message).toBe('[hidden] [hidden] [hidden] {"name":"Acme"}');
  expect(quoting?.because).toContainEqual({ path: 'pay.grade', value: '[hidden]', masked: true });
  expect(new Set(leaks(await ask(restricted, raise({ actor: finance })))).size).toBe(3);
});

test('events conceal them, whoever the actor is', async () => {
  const { decision } = await draft(restricted, raise({ actor: finance }));
  expect(leaks(recordedDetailsOf(decision))).toEqual([]);
  expect(notificationsOf(decision)).toMatchObject([{ message: 'Now [hidden] at Acme.' }]);
});

test.each([
  ['all along', restricted, restricted],
  ['only later', open, restricted],
  ['only at the time', restricted, open],
])('the log conceals a field that was restricted %s', async (_, then, today) => {
  for (const checkpoint of ['before_commit', 'after_commit']) {
    const { decision } = await draft(then, raise({ actor: finance, checkpoint }));
    const entry = logEntryOf(decision, auditor, today.book);
    expect(leaks(entry)).toEqual([]);
    expect(entry.changes).toEqual([{ field: 'pay', before: '[hidden]', after: '[hidden]' }]);
    expect(new Set(leaks(logEntryOf(decision, finance, today.book))).size).toBe(3);
  }
});

test('the log conceals them after the entity is gone', async () => {
  const { decision } = await draft(await payroll({ visible_when: 'open == true' }, RESTRICTED), raise());
  const { book } = await modelOf({ entity: 'other', fields: {} });
  expect(leaks(logEntryOf(decision, auditor, book))).toEqual([]);
});

test('a patch from a restricted source goes to a service, and not to a person', async () => {
  const request = raise({ checkpoint: 'after_commit' });
  expect((await ask(restricted, request)).patches).toEqual({ copy: 'SECRET-iban' });
  expect((await ask(restricted, request, clerk)).patches).toEqual({});
});

test('meeting a condition in the new record does not reveal the old value', async () => {
  const model = await payroll({ visible_when: 'open == true' }, RESTRICTED);
  const { decision } = await draft(model, raise({ record: { pay: { grade: 'new' }, open: true } }));
  expect(leaks([answerOf(decision), logEntryOf(decision, clerk, model.book)])).toEqual([]);
});

test('a restricted state stays out of the transition', async () => {
  const model = await modelOf({
    entity: 'doc',
    fields: { s: 'workflow_state' },
    governance: { fields: { s: RESTRICTED } },
  });
  const { decision } = await draft(model, { entity: 'doc', record: { s: 'SECRET-state' }, actor: finance });
  expect(leaks([recordedDetailsOf(decision), logEntryOf(decision, auditor, model.book)])).toEqual([]);
  expect(logEntryOf(decision, finance, model.book).transition).toEqual({ from: null, to: 'SECRET-state' });
});

describe('before_render', () => {
  test('describes each field for the actor and the state', async () => {
    const purchasing = await modelOf(example('purchasing'));
    const request = change({ status: 'submitted' }, {}, { checkpoint: 'before_render', previous: undefined });
    const { fields, record, findings } = await ask(purchasing, request);
    expect(fields).toMatchObject({
      total: { visible: true, editable: false, required: true, masked: false, classification: 'internal' },
      bank_account: { visible: true, editable: false, required: false, masked: true },
      quote: { editable: true, required: true },
      invoice_ref: { required: false },
      vendor_name_cached: { editable: false },
    });
    expect([record, findings]).toEqual([{ ...ORDER, status: 'submitted', bank_account: '****4300' }, []]);
  });

  test('removes a field without a mask, also where its condition is unknown', async () => {
    const model = await payroll({ visible_when: 'clearance > 2' }, {});
    const rendered = (context: object) => ask(model, raise({ checkpoint: 'before_render', context }));
    const hidden = await rendered({});
    expect([hidden.record, hidden.fields?.pay?.visible]).toEqual([{}, false]);
    expect((await rendered({ clearance: 3 })).record).toEqual({ pay: { grade: 'SECRET-new' } });
  });
});

test.each([
  ['last4', '12345678', '****5678'],
  ['last4', 12345678, '****5678'],
  ['last4', '1234', '****'],
  ['last4', 'a😀😀😀😀', '****😀😀😀😀'],
  ['last4', { pin: '12345678' }, '****'],
  ['first4', '12345678', '1234****'],
  ['email', 'maria@example.org', 'm****@example.org'],
  ['email', 'm@example.org', '****@example.org'],
  ['email', 'no address', '****'],
  ['full', 'anything', '****'],
] as const)('the mask %s turns %j into %j', (mask, value, expected) => {
  expect(conceal(value, { source: 'previous', segments: ['f'] }, [{ path: ['record', 'f'], mask }])).toBe(expected);
});
