import { draftOf, emptyModel, planChange, readSources } from '#language';
import { accepted, brief, expectFaults, plan, publish } from '../model/test/support.js';

const CLEAN = 'entity: café\ndescription: “Größe” in €\nfields:\n  größe: decimal\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['a byte-order mark', Buffer.from(`\uFEFF${CLEAN}`)],
  ['a byte-order mark in a string', `\uFEFF${CLEAN}`],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['UTF-16LE', utf16(`\uFEFF${CLEAN}`)],
  ['UTF-16BE', utf16(`\uFEFF${CLEAN}`).swap16()],
  ['UTF-16 without a mark', utf16(CLEAN)],
  ['Windows-1252', Buffer.from(CLEAN.replace('“', '\x93').replace('”', '\x94').replace('€', '\x80'), 'latin1')],
  ['keywords in any case', CLEAN.replace('entity', 'Entity').replace('fields', 'FIELDS').replace('decimal', 'Number')],
  [
    'JSON with tabs',
    JSON.stringify([{ entity: 'café', description: '“Größe” in €', fields: { größe: 'decimal' } }], null, '\t'),
  ],
  ['the wire form', '{name: café, type: entity, attributes: {description: “Größe” in €, fields: {größe: decimal}}}'],
])('a file with %s gives the same model', (_, content) => {
  expect(publish(content).upserted).toEqual(publish(CLEAN).upserted);
});

test('Windows-1252 draws a notice', () => {
  expect(brief(plan(Buffer.from('entity: caf\xe9', 'latin1')), 'info')).toEqual(['LEGACY_ENCODING 1:1']);
});

test.each([
  ['TAB_INDENT', 'entity: a\nfields:\n»\tb: text'],
  ['DUPLICATE_KEY', 'entity: a\nfields:\n  b: text\n  »b: integer'],
  ['DUPLICATE_KEY', '{"entity": "a", »"entity": "b"}'],
  ['BAD_INDENT', 'entity: a\nfields:\n    b: text\n»  c: text'],
  ['YAML_SYNTAX', 'policy: a\nmessage: »Note: this'],
  ['YAML_SYNTAX', 'policy: a\nmessage: {»{total}}'],
  ['YAML_SYNTAX', 'policy: a\nexpression: »!paid x'],
  ['BAD_CHARACTER', 'entity: a\nowner: x»\0'],
  ['BAD_CHARACTER', 'entity: a\nowner: »"x\\u0000"'],
  ['BAD_CHARACTER', 'entity: a\nowner: »"x\\ud800"'],
  ['INEXACT_NUMBER', 'flow: a\nquantity: »9007199254740993'],
  ['INEXACT_NUMBER', 'flow: a\nquantity: »0.10000000000000000001'],
  ['INEXACT_NUMBER', 'flow: a\nquantity: ».inf'],
  ['BAD_ALIAS', 'entity: a\nfields: »*none'],
  ['BAD_ALIAS', 'entity: a\nfields: &f {b: »*f}'],
  ['TOO_DEEP', `entity: a\nowner: ${'['.repeat(63)}»[${']'.repeat(64)}`],
  ['BAD_INDENT DUPLICATE_KEY', 'entity: a\nfields:\n»b:\ntype: text\nc:\n»type: text'],
  ['YAML_SYNTAX', '{"entity": "a"»'],
  ['UNKNOWN_DOCUMENT', '»entty: a'],
  ['UNKNOWN_DOCUMENT', '- entity: a\n- »just text'],
  ['BAD_NAME', '»entity:\nfields: {}'],
  ['NO_DOCUMENTS', '»# nothing'],
  ['BAD_VALUE UNKNOWN_KEY', 'entity: a\n»fields:\n»name: text'],
])('%s is placed: case %#', (codes, source) => {
  expect(expectFaults(source, codes).conflict).toBe(false);
});

test.each(['[', '{"a":', '- ', '? '])('a flood of %j is refused as too deep', (opening) => {
  const { diagnostics } = readSources([{ path: 'm.yaml', content: `${opening.repeat(20_000)}x\ny` }]);
  expect(diagnostics.map(({ code }) => code)).toContain('TOO_DEEP');
});

test('an alias bomb is refused', () => {
  const levels = Array.from({ length: 30 }, (_, i) => `l${i + 1}: &l${i + 1} [${Array(9).fill(`*l${i}`).join(', ')}]`);
  const { diagnostics } = readSources([{ path: 'm.yaml', content: ['entity: a', 'l0: &l0 x', ...levels].join('\n') }]);
  expect(diagnostics.map(({ code }) => code)).toEqual(['ALIAS_BOMB']);
});

test('anchors and merge keys work, and a fault is placed where it was written', () => {
  const source = 'entity: a\nfields:\n  b: &b {type: text, required: true}\n  c: {<<: *b, type: integer}\n  d: *b';
  const [b, c] = [
    { type: 'text', required: true },
    { type: 'integer', required: true },
  ];
  expect(publish(source).upserted[0].attributes.fields).toEqual({ b, c, d: b });
  expectFaults('entity: a\nfields:\n  b: &b {type: »»txt}\n  c: {<<: *b}', 'BAD_VALUE BAD_VALUE');
});

test.each(['', '%YAML 1.1\n---\n'])('NO and on stay text after %j', (head) => {
  const { upserted } = publish(`${head}entity: a\nfields:\n  on: {type: select, options: [NO, yes, 2026-01-01]}`);
  expect(upserted[0].attributes.fields.on.options).toEqual(['NO', 'yes', '2026-01-01']);
});

test.each([
  'expression: a == 1 and »nope(1)',
  `expression: "a == \\"\\u00e9\\" and »nope(1)"`,
  `expression: 'a == ''x'' and »nope(1)'`,
  'expression: |\n  a == 1 and\n    »nope(1)',
  'expression: >-\n  a == 1\n  and »nope(1)',
  'expression: a == 1\n  and »nope(1)',
])('a fault inside %j has its own column', (line) => {
  expectFaults(`policy: p\n${line}`, 'UNKNOWN_FUNCTION');
});

test.each([
  [{ name: 'string' }, ['name']],
  [{ owner: 'string', description: { type: 'text' } }, ['owner', 'description']],
  [{ fields: 'list' }, ['fields']],
  [{ owner: 'sales' }, []],
  [{ description: 'text', fields: { type: 'text' } }, ['type']],
  [{}, []],
])('the attributes %j have the fields %j', (attributes, fields) => {
  const { model } = accepted(planChange(emptyModel, { drafts: [draftOf({ name: 'a', type: 'Entity', attributes })] }));
  expect(model.program('a').fields.map(({ name }) => name)).toEqual(fields);
});

test('text that cannot be stored is refused on the wire too', () => {
  const drafts = [draftOf({ name: 'a', type: 'Entity', attributes: { 'b\0': 'text' } })];
  expect(brief(planChange(emptyModel, { drafts }))).toEqual(['BAD_CHARACTER 1:1']);
});
