import { Concealment } from '../secrets/instances.js';
import { compileSources, planSources } from './plan.js';

const hr = { visible_to: ['hr'] };
const labels = { owner: 'hr', classification: 'internal' };
const employee = {
  entity: 'employee',
  ...labels,
  fields: {
    team: 'text',
    salary: 'integer',
    iban: 'text',
    note: 'text',
    bonuses: { type: 'list', of: { year: 'integer', amount: 'integer' } },
  },
  governance: {
    fields: {
      salary: hr,
      iban: { ...hr, mask: 'last4' },
      note: { visible_when: "team == 'ops'" },
      'bonuses[].amount': hr,
    },
  },
};
const bonus = (year, amount = '[hidden]') => ({ year, amount });
const stored = { team: 'lab', salary: 91000, iban: 'DE8937043000', note: 'n', bonuses: [bonus(1, 11), bonus(2, 22)] };
const shown = { team: 'lab', salary: '[hidden]', iban: '****3000', note: '[hidden]', bonuses: [bonus(1), bonus(2)] };
const ada = (fields, of = 'employee') => ({ instance: 'ada', of, fields });
const files = (...documents) => [{ path: 'model.json', content: JSON.stringify(documents) }];
const { model } = compileSources(files(employee, ada(stored)));
const publish = (...documents) => planSources(model, files(...documents));
const fieldsIn = (plan) => plan.model.concepts.get('ada').attributes.fields;
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);
const seenBy = (roles, ...models) => new Concealment(models, { id: 'x', roles });

test('a reader gets stand-ins for what the controls hide from them', () => {
  const concept = model.concepts.get('ada');
  expect(seenBy([], model).concept(concept).attributes.fields).toEqual(shown);
  expect(seenBy(['hr'], model).concept(concept).attributes.fields).toEqual({ ...stored, note: '[hidden]' });
});

test('a diff says that a concealed value changes, even where the change also lifts the control', () => {
  const next = publish({ ...employee, governance: {} }, ada({ ...stored, salary: 1 })).model;
  const [{ differences }] = seenBy([], model, next).diff([model.concepts.get('ada')], [next.concepts.get('ada')]);
  expect(differences).toEqual([{ path: 'fields.salary', before: '[hidden]', after: '[hidden, changed]' }]);
});

test('publishing what was shown changes nothing, and an edit beside it keeps the stored values', () => {
  expect(publish(employee, ada(shown)).upserted).toEqual([]);
  expect(fieldsIn(publish(ada({ ...shown, team: 'ops' })))).toEqual({ ...stored, team: 'ops' });
});

test.each([
  ['moved', [bonus(2), bonus(1)], [bonus(2, 22), bonus(1, 11)]],
  ['removed', [bonus(2)], [bonus(2, 22)]],
  ['added', [bonus(0, 5), bonus(1), bonus(2)], [bonus(0, 5), bonus(1, 11), bonus(2, 22)]],
  ['edited', [bonus(7), bonus(2)], [bonus(7, 11), bonus(2, 22)]],
])('a value stays with its item where one is %s', (_, bonuses, expected) => {
  expect(fieldsIn(publish(ada({ ...shown, bonuses }))).bonuses).toEqual(expected);
});

test('a stand-in that stands for nothing is refused, and never stored', () => {
  expect(codes(publish(ada({ ...shown, bonuses: [bonus(7), bonus(8)] })))).toEqual([
    'CONCEALED_VALUE',
    'CONCEALED_VALUE',
  ]);
  expect(codes(publish({ ...ada({ iban: '****3000' }), instance: 'bob' }))).toEqual(['CONCEALED_VALUE']);
});

test('an instance does not take its values along to an entity without the controls', () => {
  const plan = publish({ entity: 'open', ...labels, fields: { note: 'text' } }, ada({ note: '[hidden]' }, 'open'));
  expect(codes(plan)).toEqual(['CONCEALED_VALUE']);
});

test('an export with stand-ins can be checked without a server', () => {
  expect(compileSources(files(employee, ada(shown)))).toMatchObject({ ok: true, diagnostics: [] });
});

test('a draft of a Policy is not told whether a restricted value violates it', () => {
  const policy = (expression) => codes(publish({ policy: 'p', expression }));
  expect(policy("forall i in instances: (i.team == 'ops')")).toEqual(['POLICY_VIOLATED']);
  expect(policy('forall i in instances: (i.salary < 5)')).toEqual([]);
});
