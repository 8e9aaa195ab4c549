import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { parse, parseAllDocuments } from 'yaml';
import { compileSources, modelJsonSchema, toDocuments } from '../index.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const example = (name) => read(`../../../../examples/${name}.yaml`);
const isValid = new Ajv({ strictTypes: false }).compile(modelJsonSchema());
const faultsOf = (document) => (isValid(document) ? [] : isValid.errors);
const documentsOf = (text) => parseAllDocuments(text).map((document) => document.toJS());

test.each(['shipment', 'purchasing'])('accepts the example %s', (name) => {
  expect(faultsOf(documentsOf(example(name)))).toEqual([]);
});

test('accepts an export of every type of concept', () => {
  const { model } = compileSources([{ path: 'depot.sea', content: read('../sea/test/depot.sea') }]);
  expect(faultsOf([...model.concepts.values()].flatMap(toDocuments))).toEqual([]);
});

test('refuses each key of the examples once it is misspelt, unless it is a name that the author chose', () => {
  const CHOSEN = /^(fields|keys|states|transitions|forms|access|of)$/;
  const accepted = [];
  let tried = 0;
  const misspell = (document, node, path) => {
    for (const [key, value] of Object.entries(node ?? {})) {
      if (typeof value === 'object') misspell(document, value, [...path, key]);
      if (Array.isArray(node) || CHOSEN.test(path.at(-1) ?? '')) continue;
      tried += 1;
      node[`${key}x`] = value;
      delete node[key];
      if (isValid(document)) accepted.push([...path, key].join('.'));
      delete node[`${key}x`];
      node[key] = value;
    }
  };
  for (const document of ['shipment', 'purchasing'].map(example).flatMap(documentsOf)) misspell(document, document, []);
  expect(tried).toBeGreaterThan(100);
  expect(accepted).toEqual([]);
});

test.each([
  ['entity: a\nfields: { b: { type: text, denormalized: { source: c.d } } }', true],
  ['{ name: a, type: Entity, attributes: {} }', true],
  ['flow: f\nresource: r\nfrom: a\nto: b', true],
  ['entity: a\nfields: { b: txet }', false],
  ['governs: a\nrules: []', true],
  ['governs: a\nrules: []\ngovernance: {}', false],
  ['policy: p', false],
  ['entity: a\npolicy: p', false],
  ['{}', false],
])('%j is valid: %s', (text, expected) => {
  expect(isValid(parse(text))).toBe(expected);
});
