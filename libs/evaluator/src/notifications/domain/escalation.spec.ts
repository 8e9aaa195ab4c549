import { draft, HOST, modelOf, NOW, person, rule } from '../../test/support.js';
import { count, EMPTY_WINDOW, escalationHitsOf } from './escalation.js';

const modelWith = (more: object = {}) =>
  modelOf({
    entity: 'doc',
    fields: {},
    governance: {
      rules: [rule('stop', more)],
      escalations: [{ id: 'again', rule: 'stop', after: 3, within: '10h', notify: ['supervisor'] }],
      overrides: { allowed_roles: ['supervisor'] },
    },
  });

test.each([
  [[0, 1], []],
  [[0, 1, 2, 3, 4, 5, 6], [2]],
  [[0, 6, 10, 15], [15]],
  [
    [0, 1, 2, 10, 11, 12, 13],
    [2, 12],
  ],
])('blocks at the hours %j notify at %j', async (hours, expected) => {
  const model = await modelWith();
  const raised = [];
  let window = EMPTY_WINDOW;
  for (const hour of hours) {
    const now = new Date(Date.parse(NOW) + hour * 3_600_000).toISOString();
    const { decision, entity } = await draft(model, { entity: 'doc', record: {} }, HOST, now);
    const counted = count(window, escalationHitsOf(decision, entity)[0]!);
    window = counted.window;
    if (counted.notification) raised.push(hour);
  }
  expect(raised).toEqual(expected);
});

test('a finding that is overridden or in shadow does not count', async () => {
  const override = { rules: ['stop'], reason: 'Agreed' };
  const drafts = [
    await draft(await modelWith(), { entity: 'doc', record: {}, override, actor: person('sue', 'supervisor') }),
    await draft(await modelWith({ mode: 'shadow' }), { entity: 'doc', record: {} }),
  ];
  expect(drafts.map(({ decision, entity }) => [decision.hits.length, escalationHitsOf(decision, entity)])).toEqual([
    [1, []],
    [1, []],
  ]);
});
