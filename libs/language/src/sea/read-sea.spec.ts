import { stringify } from 'yaml';
import { CONCEPT_TYPES, diffConcepts, emptyModel, loadModel, planRestore, toDocuments } from '#language';
import { accepted, publish } from '../model/test/support.js';
import { DEPOT, expectErrors, planSea, publishSea } from './test/support.js';

const SOURCE = `${DEPOT}\nPolicy light as: moved < 3 "t"`;
const plan = publishSea(SOURCE);
const concepts = [...plan.model.concepts.values()];

test('gives every type of concept but tables', () => {
  expect(new Set(concepts.map(({ type }) => type))).toEqual(new Set(CONCEPT_TYPES.filter((type) => type !== 'Table')));
  expect(concepts.filter(({ type }) => type === 'Flow').map(({ name }) => name)).toEqual([
    'Gravel from Quarry to Depot',
    'Gravel from Quarry to Depot #2',
    'Sand from Depot to Café Müller',
    'Fee from Café Müller to Depot',
  ]);
});

test('keeps what it does not enforce as written, each with a notice', () => {
  const kept = concepts.filter(({ type }) => type === 'Declaration');
  expect(kept.map(({ attributes }) => attributes.text).join('\n')).toBe(DEPOT.slice(DEPOT.indexOf('record ')).trim());
  const notices = plan.diagnostics.filter(({ code }) => code === 'NOT_ENFORCED').map(({ message }) => message);
  expect(notices).toEqual(kept.map(({ name }) => expect.stringContaining(name)));
});

test('publishing the file again, or its export, changes nothing', () => {
  const stored = loadModel(JSON.parse(JSON.stringify(concepts)));
  const exported = stringify(concepts.flatMap(toDocuments));
  expect(publishSea(SOURCE, stored).model).toBe(stored);
  expect(publish(exported, stored).model).toBe(stored);
  expect(diffConcepts(concepts, publish(exported).upserted)).toEqual([]);
  expect(stored.program('light')).toEqual(plan.model.program('light'));
});

test('can be restored, and removed whole', () => {
  expect(accepted(planRestore(emptyModel, concepts)).model.world()).toEqual(plan.model.world());
  expect(accepted(planRestore(plan.model, [])).model.concepts.size).toBe(0);
});

test.each([
  ['a byte-order mark', Buffer.from(`\uFEFF${SOURCE}`)],
  ['UTF-16', Buffer.from(`\uFEFF${SOURCE}`, 'utf16le')],
  ['UTF-16 without a mark', Buffer.from(SOURCE, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(SOURCE, 'latin1')],
  ['spaces at the ends of lines', SOURCE.replaceAll('\n', ' \t\n')],
  ['no-break spaces', SOURCE.replace(/^Flow /gm, 'Flow\u00a0')],
  ['CRLF', SOURCE.replaceAll('\n', '\r\n')],
  [
    'keywords and types in capitals',
    SOURCE.replace(/^(?:Unit|Flow|Role|instance|export|@owner)\b|\b(?:key|int\b|uuid|quantity<|factor|min)/gm, (word) =>
      word.toUpperCase(),
    ),
  ],
])('a file with %s gives the same model', (_, content) => {
  expect(publishSea({ 'My Model.SEA': content }, plan.model).upserted).toEqual([]);
});

test('reports every faulty declaration at once', () => {
  const errors = expectErrors(
    `»Entitty "A"
Entity »B
Flow "R" from "A" »quantity 3
Policy a as: x >»
Policy b as: x = »“red”
Policy c as: x > 1 »annd y > 2
Mapping "m" for calm {
  Entity "A" »Node {}
  Entity "B" -> Node {}
}
Policy d as: »1 + 1
»@namespace "late"
Role »"Clerk
Role "Boss"`,
    'SEA_SYNTAX SEA_SYNTAX SEA_SYNTAX EXPRESSION_SYNTAX SEA_SYNTAX SEA_SYNTAX SEA_SYNTAX TYPE_MISMATCH SEA_SYNTAX SEA_SYNTAX',
  );
  expect(errors[0].suggestion).toBe('Did you mean "entity"?');
  expect(errors[4].message).toMatch(/Curly quotes/);
  expect(errors[5].suggestion).toBe('Did you mean "and"?');
  expect(errors[9].message).toMatch(/never closed/);
});

test('a name between three quotes is read as one line', () => {
  const { changedConcepts } = publishSea('Entity """\n  Head\n  Office\n""" instance hq of "Head Office"');
  expect(changedConcepts).toEqual(['Head Office', 'hq']);
});

test('a resource takes the word after it as its unit, unless that opens a declaration', () => {
  const { upserted } = publishSea(
    'Resource "A" record Resource "B" record R {} Resource "C" in x Resource "D" role in x Resource "E" Role "F"',
  );
  const units = upserted.filter(({ type }) => type === 'Resource').map(({ attributes }) => attributes.unit);
  expect(units).toEqual(['record', 'units', 'units', 'role', 'units']);
});

test.each([
  ['brackets', `Policy p as: ${'('.repeat(20_000)}`],
  ['sums', `Policy p as: forall f in flows: (${'1 + '.repeat(15_000)}1 > 0)`],
  ['negations', `Policy p as: ${'not '.repeat(30_000)}true`],
  ['lists', `instance a of "A" { b: ${'['.repeat(20_000)}`],
  ['quotes', '\\"\n'.repeat(100_000)],
  ['intervals', `Policy p as: ${'('.repeat(40)}now${' during interval("22:00", "06:00"))'.repeat(40)}`],
  ['groups', `Policy p as: group_by(f in flows: ${'a or '.repeat(2000)}a) { ${'count(f) > 0 and '.repeat(2000)}true }`],
  ['metrics', Array.from({ length: 40 }, (_, n) => `Metric "m${n}" as: m${n + 1} + m${n + 1}`).join('\n')],
])('refuses endless %s', (_, text) => expect(planSea(text).ok).toBe(false));
