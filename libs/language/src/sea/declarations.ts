import { Member } from '../expression/parse/tokens.js';
import type { ConceptType } from '../model/concept.js';
import type { Cursor } from './cursor.js';
import { readFields } from './fields.js';
import { readFormula } from './read-formula.js';
import { startsDeclaration } from './starts.js';
import { type Declared, Link, type Part, Placed } from './syntax.js';
import { QUOTED_KEYWORDS } from './tokens.js';
import {
  type AnnotationReaders,
  mapOf,
  placed,
  readAnnotations,
  readMembers,
  readNumber,
  readTexts,
  readVersion,
} from './values.js';

/** Reads what follows a declaration's keyword. */
export type DeclarationReader = (cursor: Cursor) => Declared;

const link = (cursor: Cursor, type: ConceptType): Link =>
  new Link(cursor.quotedName(`the name of the ${type}`), [type]);
const text = (cursor: Cursor): Part => cursor.text().text;

function after<Value>(cursor: Cursor, words: string, read: () => Value): Value {
  cursor.expect(...words.split(' '));
  return read();
}

const namespaceOf = (cursor: Cursor): string | undefined =>
  cursor.accept('in') ? cursor.dottedName('a namespace').text : undefined;

const EVOLUTION: AnnotationReaders = {
  replaces: (cursor) => [cursor.quotedName().text, readVersion(cursor)].filter(Boolean).join(' v'),
  changes: readTexts,
};

const entity: DeclarationReader = (cursor) => {
  const [name, version, annotations] = [cursor.quotedName(), readVersion(cursor), readAnnotations(cursor, EVOLUTION)];
  const namespace = namespaceOf(cursor);
  return {
    type: 'Entity',
    name,
    namespace,
    body: { version, annotations, fields: cursor.accept('{') ? readFields(cursor) : {} },
  };
};

const NEVER_UNITS = [...QUOTED_KEYWORDS, 'instance', 'policy', 'import', 'export'];

const resource: DeclarationReader = (cursor) => {
  const [name, annotations] = [cursor.quotedName(), readAnnotations(cursor, EVOLUTION)];
  const isFree = cursor.peek() !== 'in' && !NEVER_UNITS.includes(cursor.peek()) && !startsDeclaration(cursor);
  const unit = cursor.sees(Member) && (isFree || cursor.peek(1) === 'in') ? placed(cursor.name()) : 'units';
  return { type: 'Resource', name, namespace: namespaceOf(cursor), body: { annotations, unit } };
};

const flow: DeclarationReader = (cursor) => {
  const [moved, annotations] = [link(cursor, 'Resource'), readAnnotations(cursor, EVOLUTION, true)];
  const [from, to] = [
    after(cursor, 'from', () => link(cursor, 'Entity')),
    after(cursor, 'to', () => link(cursor, 'Entity')),
  ];
  const quantity = cursor.accept('quantity') ? readNumber(cursor) : 0;
  const name = { text: `${moved.name.text} from ${from.name.text} to ${to.name.text}`, offset: moved.name.offset };
  return { type: 'Flow', name, body: { annotations, resource: moved, from, to, quantity } };
};

const relation: DeclarationReader = (cursor) => ({
  type: 'Relation',
  name: cursor.quotedName(),
  body: {
    subject: after(cursor, 'subject :', () => link(cursor, 'Role')),
    predicate: after(cursor, 'predicate :', () => placed(cursor.text())),
    object: after(cursor, 'object :', () => link(cursor, 'Role')),
    via: cursor.accept('via') ? after(cursor, ': flow', () => link(cursor, 'Resource')) : undefined,
  },
});

const binding: DeclarationReader = (cursor) => {
  const [role, to] = [link(cursor, 'Role'), after(cursor, 'for', () => link(cursor, 'Entity'))];
  return { type: 'Binding', name: { ...role.name, text: `${role.name.text} for ${to.name.text}` }, body: { role, to } };
};

const instance: DeclarationReader = (cursor) => {
  const name = cursor.name();
  const of = new Link(
    after(cursor, 'of', () => cursor.quotedName()),
    ['Entity', 'Resource'],
  );
  return { type: 'Instance', name, body: { of, fields: cursor.accept('{') ? readMembers(cursor) : {} } };
};

const unit: DeclarationReader = (cursor) => ({
  type: 'Unit',
  name: cursor.quotedName(),
  body: {
    dimension: after(cursor, 'of', () => placed(cursor.quotedName())),
    factor: after(cursor, 'factor', () => readNumber(cursor)),
    base: after(cursor, 'base', () => placed(cursor.quotedName())),
  },
});

const enumeration: DeclarationReader = (cursor) => {
  const name = cursor.name();
  cursor.expect('{');
  const members = cursor.until(
    '}',
    () => [cursor.name('a member, or "}"'), after(cursor, '=', () => text(cursor))] as const,
  );
  return { type: 'Enum', name, body: { members: mapOf(cursor, members) } };
};

const policy: DeclarationReader = (cursor) => {
  const name = cursor.name('the name of the policy, without quotes');
  const kind = cursor.accept('per') ? cursor.oneOf(['constraint', 'derivation', 'obligation']) : undefined;
  const { offset } = cursor;
  const modality = kind && cursor.oneOf(['obligation', 'prohibition', 'permission']);
  const priority = kind && after(cursor, 'priority', () => readNumber(cursor));
  const { rationale, tags } = readAnnotations(cursor, { rationale: (at) => readTexts(at).join(' '), tags: readTexts });
  const version = readVersion(cursor);
  const body = {
    expression: after(cursor, 'as :', () => readFormula(cursor)),
    modality: modality && new Placed(modality, offset),
    severity: modality === 'permission' ? 'info' : undefined,
    description: rationale,
    version,
    annotations: { kind, priority, tags },
  };
  return { type: 'Policy', name, body };
};

const duration = (cursor: Cursor): Part => `${cursor.number().text} ${cursor.text('a unit of time').text}`;
const MONITORING = {
  unit: text,
  severity: text,
  threshold: readNumber,
  target: readNumber,
  window: duration,
  refresh_interval: duration,
};

const metric: DeclarationReader = (cursor) => {
  const [name, expression] = [cursor.quotedName(), after(cursor, 'as :', () => readFormula(cursor))];
  const { unit: measuredIn, ...annotations } = readAnnotations(cursor, MONITORING);
  return { type: 'Metric', name, body: { expression, unit: measuredIn, annotations } };
};

/** The declarations that Bylaw gives a meaning to. */
export const DECLARATIONS: Readonly<Record<string, DeclarationReader>> = {
  entity,
  resource,
  flow,
  instance,
  policy,
  relation,
  metric,
  unit,
  role_binding: binding,
  enum: enumeration,
  role: (cursor) => ({ type: 'Role', name: cursor.quotedName(), namespace: namespaceOf(cursor), body: {} }),
  dimension: (cursor) => ({ type: 'Dimension', name: cursor.quotedName(), body: {} }),
  pattern: (cursor) => ({
    type: 'Pattern',
    name: cursor.quotedName(),
    body: { matches: after(cursor, 'matches', () => placed(cursor.text())) },
  }),
};
