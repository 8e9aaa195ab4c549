import { didYouMean, lookalikeIn } from '#language';
import { facts } from './expression/test/check.js';
import { expectFaults, publish } from './model/test/support.js';

const [NFC, NFD] = ['d\u00e9p\u00f4t', 'de\u0301po\u0302t'];
const CAUSE = String.raw`"de\u0301po\u0302t" here and "d\u00e9p\u00f4t" in the model`;

const entity = (fields, rule) => `entity: e
fields: { ${fields} }
governance: { rules: [{ id: r, scope: action, trigger: before_commit, outcome: block, ${rule} }] }`;

describe('a model', () => {
  test.each([
    entity(`${NFC}: text`, `when: 1 > 0 and »${NFD} is not null`),
    entity(`»${NFD}: text`, `when: ${NFC} is not null`),
    entity(`${NFC}: text, »${NFD}: text`, 'when: true'),
    entity(`lines: { type: list, of: { ${NFC}: text } }`, `when: "exists l in lines: (l.»${NFD} == 'x')"`),
    entity('s: workflow_state', `from: ${NFC}, to: [a, »${NFD}]`),
    `policy: p\nexpression: ${NFC} > 1 and »${NFD} is null`,
    `entity: ${NFC}\n---\nentity: »${NFD}`,
  ])('that writes one name in two ways is refused: case %#', (source) => {
    const { diagnostics } = expectFaults(source, 'LOOKALIKE_NAME');
    expect(diagnostics.find(({ code }) => code === 'LOOKALIKE_NAME').message).toContain(CAUSE);
  });

  test('cannot put a lookalike beside the stored concept that it means to replace', () => {
    expectFaults(`entity: »${NFC}`, 'LOOKALIKE_NAME', 'error', publish(`entity: ${NFD}`).model);
  });

  test('may test a value for both forms', () => {
    expect(publish(entity('a: text', `when: "a in ['${NFC}', '${NFD}']"`)).changedPolicies).toEqual(['r']);
  });
});

test('a suggestion names the cause', () => {
  expect(didYouMean(NFD, ['depot', NFC])).toContain(CAUSE);
});

describe.each([
  [NFC, NFD],
  [NFD, NFC],
  ['한'.normalize('NFC'), '한'.normalize('NFD')],
  ['vi\u1ec7t', 'vi\u00ea\u0323t'],
])('a request: case %#', (own, other) => {
  const when = `when: "${own} is not null or actor has_role '${own}'", to: ${own}`;
  const program = publish(entity(`${own}: text, s: workflow_state`, when)).model.program('e');

  test.each([
    [(name) => ({ record: { [name]: 1 } }), `record.${other}`],
    [(name) => ({ previous: { [name]: 1 } }), `previous.${other}`],
    [(name) => ({ context: { rows: [{}, { [name]: 1 }] } }), `context.rows[1].${other}`],
    [(name) => ({ actor: { id: 'u', roles: ['a', name] } }), 'actor.roles'],
    [(name) => ({ record: { s: name } }), 'record.s'],
    [(name) => ({ previous: { s: name } }), 'previous.s'],
  ])('must write names as the model does: case %#', (request, path) => {
    expect(lookalikeIn(program, facts(request(own)))).toBeUndefined();
    expect(lookalikeIn(program, facts(request(other)))).toEqual({ path, message: expect.stringMatching(/accents/) });
  });

  test('may hold any text', () => {
    expect(lookalikeIn(program, facts({ record: { [own]: other } }))).toBeUndefined();
  });
});
