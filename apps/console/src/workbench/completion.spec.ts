import { suggestionsAfter } from './completion.js';

const ORDER = {
  name: 'order',
  fields: [
    { name: 'unit price', kind: 'number' },
    { name: 'terms', kind: 'text', options: ['net30'] },
    { name: 'lines', kind: 'list' },
  ],
  members: [{ name: 'lines[].cost', path: ['lines', 'cost'], inList: true, kind: 'number' }],
  declaredFacts: [{ source: 'context', path: ['vendor', 'rating'], kind: 'number' }],
  ...{ facts: [], actions: ['create'], forms: [], workflow: { states: ['draft'] } },
};
const START = 'entity: order\ngovernance:\n  values: { net: 1 }\n';
const RULE = `${START}  rules:\n    - id: cap\n      `;

test.each([
  [`${RULE}when: un`, '`unit price`', 'outcome'],
  [`${RULE}when: 1 > vendor.r`, 'vendor.rating', 'lines.cost'],
  [`${RULE}when: ne`, 'net', 'block'],
  [`${RULE}when: >-\n        rou`, 'round', 'outcome'],
  [`${RULE}require: forall l in lines: l.`, 'l.cost', 'block'],
  [`${RULE}when: terms in ['x', 'n`, 'net30', 'terms'],
  [`${RULE}message: It is {{te`, 'terms', 'round'],
  [`${RULE}outcome: b`, 'block', 'terms'],
  [`${RULE}to: [d`, 'draft', 'block'],
  [`${RULE}out`, 'outcome', 'fields'],
  [`${START}  fields:\n    li`, 'lines[].cost', 'outcome'],
  [`${START}  fields:\n    terms:\n      edit`, 'editable_by', 'outcome'],
  [`${START}  fields:\n    terms: { required_when: te`, 'terms', 'outcome'],
  [`${START}  mode: s`, 'shadow', 'off'],
])('%j can go on with %s, and not with %s', (text, offered, withheld) => {
  const labels = suggestionsAfter(text, text, [ORDER]).options.map(({ label }) => label);
  expect(labels).toContain(offered);
  expect(labels).not.toContain(withheld);
});

test('prose and comments are left in peace', () => {
  for (const text of [`${RULE}message: The te`, `${RULE}when: a # te`])
    expect(suggestionsAfter(text, text, [ORDER]).options).toEqual([]);
});
