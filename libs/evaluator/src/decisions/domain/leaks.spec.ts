import { ask, draft, modelOf, person, rule } from '../../test/support.js';
import { logEntryOf } from './decision.js';
import { storableOf } from './withhold.js';

const SECRET = 31337;
const staff = (control: object, more = {}) => ({
  entity: 'employee',
  fields: { base_pay: 'decimal', grade: 'integer', manager_id: { type: 'fk', to: 'employee' } },
  governance: { fields: { base_pay: control }, ...more },
});
const shows = (what: unknown) => JSON.stringify(what).includes(String(SECRET));

const PLACES = [
  { record: { basePay: SECRET } },
  { record: { base_pay: 1, BasePay: SECRET } },
  { record: { grade: 1, base_pai: SECRET } },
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
});
