import { Rulebook } from '../../model/domain/rulebook.js';
import { ask, draft, modelOf, person, rule } from '../../test/support.js';
import { logEntryOf, withConditionsOf } from './decision.js';
import { storableOf } from './withhold.js';

const SECRET = 31337;
const staff = (control: object, more = {}) => ({
  entity: 'employee',
  fields: {
    base_pay: 'decimal',
    grade: 'integer',
    manager_id: { type: 'fk', to: 'employee' },
    mentor_id: { type: 'fk', to: 'employee', as: 'coach' },
  },
  governance: { fields: { base_pay: control }, ...more },
});
const shows = (what: unknown) => JSON.stringify(what).includes(String(SECRET));

const PLACES = [
  { record: { basePay: SECRET } },
  { record: { base_pay: 1, BasePay: SECRET } },
  { record: { grade: 1, base_pai: SECRET } },
  { record: { base_pay: null, base_pai: SECRET } },
  { record: { grade: 1, dataValues: { base_pay: SECRET }, _previousDataValues: { base_pay: SECRET } } },
  { record: { mentor_id: 2, mentor: { base_pay: SECRET } } },
  { record: { manager_id: 2, _embedded: { manager: { base_pay: SECRET } } } },
  { record: { data: { attributes: { base_pay: SECRET } } } },
  { record: { manager_id: 2, manager: { base_pay: SECRET } } },
  { record: { manager_id: 2, Manager: { manager: { basePay: SECRET } } } },
  { record: { manager_id: { base_pay: SECRET } } },
  { record: { grade: 1, team: { employees: [{ base_pay: SECRET }] } } },
  { record: { grade: 1 }, previous: { grade: 1, manager: { base_pay: SECRET } } },
  { record: { grade: 1 }, context: { manager: { dataValues: { base_pay: SECRET } } } },
];

test.each(PLACES)('a hidden value is concealed in %j', async (place) => {
  const model = await modelOf(staff({ visible_to: ['hr'] }));
  const request = { entity: 'employee', ...place };
  const { decision } = await draft(model, request);
  expect(shows(logEntryOf(decision, person('a', 'hr'), model.book))).toBe(true);
  expect(shows(logEntryOf(decision, person('a'), model.book))).toBe(false);
  expect(shows(await ask(model, { ...request, checkpoint: 'before_render' }))).toBe(false);
});

test.each(PLACES)('a value with log: never is not stored from %j', async (place) => {
  const model = await modelOf(
    staff({ log: 'never' }, { rules: [rule('r', { when: 'base_pay != 0', message: '{{base_pay}} {{manager}}' })] }),
  );
  for (const checkpoint of ['before_commit', 'before_render']) {
    const { decision } = await draft(model, { entity: 'employee', checkpoint, ...place });
    expect([shows(decision), shows(storableOf(decision))]).toEqual([true, false]);
  }
});

test.each([
  { lines: [{ costs: SECRET }] },
  { lines: { 0: { cost: SECRET } } },
  { lines: JSON.stringify([{ cost: SECRET }]) },
  { Lines: [JSON.stringify({ cost: SECRET })] },
  { 'lines[0][cost]': SECRET },
  { linnes: [{ cost: SECRET }] },
])('a restricted member is neither shown nor stored from %j', async (record) => {
  const fields = { lines: { type: 'list', of: { cost: 'decimal' } } };
  const decide = async (control) => {
    const model = await modelOf({ entity: 'order', fields, governance: { fields: { 'lines[].cost': control } } });
    return { ...model, ...(await draft(model, { entity: 'order', record })) };
  };
  const { decision, book } = await decide({ visible_to: ['buyer'] });
  expect([person('a'), person('a', 'buyer')].map((reader) => shows(logEntryOf(decision, reader, book)))).toEqual([
    false,
    true,
  ]);
  expect(shows(storableOf((await decide({ log: 'never' })).decision))).toBe(false);
});

test('the log says of such a value only whether it changed', async () => {
  const model = await modelOf(staff({ log: 'never' }));
  const changes = async (before, after) => {
    const { decision } = await draft(model, {
      entity: 'employee',
      action: 'update',
      previous: { base_pay: before },
      record: { base_pay: after },
    });
    return logEntryOf(storableOf(decision), person('a'), model.book).changes;
  };
  expect(await changes(1, 2)).toEqual([{ field: 'base_pay', before: '[not logged]', after: '[not logged, changed]' }]);
  expect([await changes(1, 1), await changes(null, 1)]).toEqual([
    [],
    [{ field: 'base_pay', before: null, after: '[not logged]' }],
  ]);
});

describe('once a condition is loosened', () => {
  const strict = staff({ visible_when: "grade < 5 or actor has_role 'hr'" });

  test.each([
    ['changed', staff({ visible_when: 'grade < 99' })],
    ['dropped', staff({})],
  ])('(%s) older decisions show what they showed', async (_, loose) => {
    const [then, now] = [await modelOf(strict), await modelOf(loose)];
    const seen = async (grade, ...roles) => {
      const { decision } = await draft(then, { entity: 'employee', record: { grade, base_pay: SECRET } });
      return shows(logEntryOf(JSON.parse(JSON.stringify(decision)), person('a', ...roles), now.book));
    };
    expect([await seen(7), await seen(7, 'hr'), await seen(1)]).toEqual([false, true, true]);
  });

  test.each([undefined, 9])('by a default (from %s), an older decision stays concealed', async (earlier) => {
    const withDefault = (grade) =>
      modelOf({ ...strict, fields: { ...strict.fields, grade: { type: 'integer', default: grade } } });
    const [then, now] = [await withDefault(earlier), await withDefault(1)];
    const seen = async (model) => {
      const { decision } = await draft(model, { entity: 'employee', record: { base_pay: SECRET } });
      return shows(logEntryOf(decision, person('a'), now.book));
    };
    expect([await seen(then), await seen(now)]).toEqual([false, true]);
  });

  test('a decision that did not keep its condition takes that of its version, and is concealed without it', async () => {
    const [then, loose] = [await modelOf(strict), await modelOf(staff({ visible_when: 'grade < 99' }))];
    const now = new Rulebook(then.book.semanticVersion + 1, loose.book.programs, {});
    const seen = async (grade) => {
      const { decision } = await draft(then, { entity: 'employee', record: { grade, base_pay: SECRET } });
      const old = { ...decision, restrictions: [{ path: ['record', 'base_pay'], conditional: true }] };
      const views = [
        [old, then.book],
        [withConditionsOf(then.book, old), now],
        [old, now],
      ] as const;
      return views.map(([one, book]) => shows(logEntryOf(one, person('a'), book)));
    };
    expect([await seen(7), await seen(1)]).toEqual([
      [false, false, false],
      [true, true, false],
    ]);
  });
});

describe('a finding that quotes the new value of a derived field', () => {
  const refresh = (field: string, source: string, more = {}) =>
    rule(field, { scope: 'field', trigger: 'after_commit', outcome: 'refresh', field, source, ...more });
  const decide = async (control: object) => {
    const when = "copy != '' and (true or reaches(node('team', copy), 'in', 'org:1'))";
    const rules = [refresh('copy', 'pin'), refresh('flag', 'true', { when, message: '{{copy}} {{shown}}' })];
    const model = await modelOf({
      entity: 'card',
      fields: { pin: 'text', copy: 'text', flag: 'boolean' },
      governance: { fields: { pin: control }, values: { shown: 'lower(copy)' }, rules },
    });
    const request = { entity: 'card', checkpoint: 'after_commit', record: { pin: String(SECRET) } };
    return { ...model, ...(await draft(model, request)) };
  };

  test('conceals it like the patch', async () => {
    const { decision, book } = await decide({ visible_to: ['hr'] });
    const seenBy = (reader) => shows(logEntryOf(decision, reader, book).findings[1]);
    expect([seenBy(person('a')), seenBy(person('a', 'hr'))]).toEqual([false, true]);
  });

  test('does not store it if its source is never logged', async () => {
    expect(shows(storableOf((await decide({ log: 'never' })).decision))).toBe(false);
  });
});
